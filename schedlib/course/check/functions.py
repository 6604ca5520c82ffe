"""The check of a function that a student has written."""

import dis
import inspect
import traceback
import warnings
from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import takewhile
from types import CodeType
from typing import Any

import numpy as np

from .feedback import Feedback, Unreadable
from .problems import MOST_JOBS
from .reading import plain, unusable_form
from .showing import as_code, call_text, failure_text, raised
from .steps import STEPS, Judgement, Question, Step
from .watchdog import Outcome, is_own, watch

LEAST_SECONDS = 2.0  # of processor time for one call
GROWTH = 50  # a brute force may take this many times as long with one more job
DIAGNOSIS_JOBS = 4  # a slip is tested on all problems up to at least this size
#: The ladder calls a step's function `my_` and the step's name, except for these.
OTHER_NAMES = {"critical_position": "my_l_star", "assignment": "my_hungarian"}


@dataclass(frozen=True)
class Case:
    """A test case: the arguments of one call."""

    step: Step
    size: int
    arguments: tuple[Any, ...]

    @cached_property
    def question(self) -> Question:
        return self.step.question(*self.arguments)

    @property
    def rule(self) -> str | None:
        return next((x for x in self.arguments if isinstance(x, str)), None)


@dataclass(frozen=True)
class Trial:
    """The result of one call. `judgement` is None if it returned nothing that could be read."""

    case: Case
    arrays: bool
    outcome: Outcome
    judgement: Judgement | None = None
    wrong_form: str = ""
    notes: tuple[str, ...] = ()

    @property
    def passed(self) -> bool:
        return self.judgement is not None and not self.judgement.fault


def function(f: Callable[..., Any], step: str) -> Feedback:
    """Try a function on seeded problems of up to six jobs, the smallest first.

    Any right method passes, with any optimum among ties, in any usual container. A call that does
    not end is stopped after two seconds, or later if the smaller problems were slow as well.

    Parameters
    ----------
    f
        The function itself.
    step
        What it computes. These are the main steps, and `write_it_yourself.ipynb` has the others.

        - "cost": `f(times, due_dates, costs)` is (1) without resources.
        - "critical_position": `f(n, costs)` is (2).
        - "due_dates": `f(times, costs, rule)` is any optimal due dates, by position.
        - "weights": `f(n, costs, rule)` is the n weights.
        - "matrix": `f(jobs, weights)` is the c_ij, with a row for each job.
        - "assignment": `f(matrix)` is any cheapest sequence, of 0-based jobs.
        - "algorithm_1" and "algorithm_2": `f(jobs, costs, rule)` is any optimal
          `(sequence, resources, due_dates)`.

    Returns
    -------
    Feedback
        For a failure, it shows the smallest failing call, what came back, what was wanted, and
        any known slip that reproduces the results. An exception in `f` is such a failure.

    Raises
    ------
    ValueError
        If there is no such step.

    Examples
    --------
    >>> def my_l_star(n, costs):
    ...     gain = max(costs.tardiness - costs.due_date, 0)
    ...     return n * gain // (costs.earliness + costs.tardiness)
    >>> function(my_l_star, "critical_position")
    Not quite: you rounded l* down, but the ceiling rounds up.
      call      my_l_star(1, Costs(earliness=2, tardiness=7, due_date=3, completion=1))
      returned  0
      wanted    1
    """
    if not isinstance(step, str) or step not in STEPS:
        raise ValueError(f"step must be one of {', '.join(STEPS)}; got {step!r}")
    if refusal := _refusal(f, STEPS[step]):
        return refusal
    with warnings.catch_warnings(action="ignore"):
        trials = _until_failure(f, step, arrays=False)
        if isinstance(trials[-1].outcome.error, TypeError | AttributeError):
            # The function may have been written for NumPy. Judge it by the form that suits it.
            with_arrays = _until_failure(f, step, arrays=True)
            if with_arrays[-1].outcome.error is None or len(with_arrays) > len(trials):
                trials = with_arrays
        return _success(f, trials) if trials[-1].passed else _failure(f, step, trials[-1])


@cache
def cases_of(step: str, size: int) -> list[Case]:
    """A step's distinct test cases with this many jobs. They are the same in every run."""
    drawn = STEPS[step].problems(size, np.random.default_rng(size))
    return [Case(STEPS[step], size, x) for x in {repr(x): x for x in drawn}.values()]


def _refusal(f: Any, step: Step) -> Feedback | None:
    """Feedback if `f` is no function, takes other arguments or has no body; otherwise None."""
    if f is None or f is ...:
        return Feedback("not yet attempted", "put your function in place of the three dots")
    if not callable(f):
        return Feedback("not quite", "give the function itself, without calling it", readable=False)
    try:
        inspect.signature(f).bind(*step.arguments.split(", "))
    except TypeError:
        return Feedback("not quite", f"the function must take ({step.arguments})", readable=False)
    except ValueError:
        pass  # some built-in functions have no signature
    if inspect.isfunction(f) and _has_no_body(f):
        return Feedback("not yet attempted", f"{f.__name__} has no body yet, and so returns None")
    return None


def _has_no_body(f: Callable[..., Any]) -> bool:
    """Whether the function holds nothing but a docstring, `pass` or three dots."""
    idle = {"RESUME", "NOP", "LOAD_CONST", "RETURN_VALUE", "RETURN_CONST"}
    steps = [x for x in dis.get_instructions(f) if x.opname != "RESUME"]
    return all(x.opname in idle and x.argval in (None, ...) for x in steps)


def _trials(f: Callable[..., Any], step: str, arrays: bool, most_jobs: int) -> Iterator[Trial]:
    limit = LEAST_SECONDS
    for size in range(1, most_jobs + 1):
        seconds = []
        for case in cases_of(step, size):
            trial = _try(f, case, arrays, limit)
            seconds.append(trial.outcome.seconds)
            yield trial
        # Not the slowest call, which may have met an import or the garbage collector.
        limit = max(limit, GROWTH * float(np.quantile(seconds, 0.75, method="lower")))


def _until_failure(f: Callable[..., Any], step: str, arrays: bool) -> list[Trial]:
    trials = []
    for trial in _trials(f, step, arrays, MOST_JOBS):
        trials.append(trial)
        if not trial.passed:
            break
    return trials


def _try(f: Callable[..., Any], case: Case, arrays: bool, limit: float) -> Trial:
    arguments, returned = [_own_copy(x, arrays) for x in case.arguments], None

    def call() -> Any:
        nonlocal returned
        returned = f(*arguments)
        return plain(returned)  # a generator's code runs only here

    outcome = watch(call, limit)
    if outcome.error or outcome.endless:
        return Trial(case, arrays, outcome)
    try:
        judgement = case.question.judge(outcome.returned)
    except Unreadable as error:
        return Trial(case, arrays, outcome, wrong_form=str(error))
    notes = [judgement.note, unusable_form(returned, plain(case.question.wanted))]
    for name, before, after in zip(case.step.arguments.split(", "), case.arguments, arguments):
        if as_code(before) != as_code(after):
            notes.append(f"it changes its argument `{name}` in place")
    return Trial(case, arrays, outcome, judgement, notes=tuple(filter(None, notes)))


def _own_copy(argument: Any, arrays: bool) -> Any:
    """An argument that the student may change without harm to the problem."""
    if not isinstance(argument, list):
        return copy(argument)  # jobs and costs cannot be changed at all
    return np.array(argument) if arrays and argument else plain(argument)


def _is_borrowed(f: Callable[..., Any]) -> bool:
    return getattr(f, "__module__", None) == "schedlib.course.ladder"


def _success(f: Callable[..., Any], trials: list[Trial]) -> Feedback:
    if _is_borrowed(f):
        return Feedback("right", "but this function is borrowed, and not your own")
    notes = ["it needs NumPy arrays, and fails on lists"] if trials[-1].arrays else []
    notes += dict.fromkeys(note for trial in trials for note in trial.notes)
    return Feedback("right", f"but note that {', and that '.join(notes)}" if notes else "")


def _failure(f: Callable[..., Any], step: str, trial: Trial) -> Feedback:
    case, outcome = trial.case, trial.outcome
    stub = _stub_that_raised(outcome.error)
    if outcome.returned is ... or (stub and _is_untouched(stub)):
        name = stub.co_name if stub else "the function"
        return Feedback("not yet attempted", f"{name} is still to be written")
    if stub:
        headline = "it reached `raise NotImplementedError`; delete that line when your code is done"
    elif outcome.endless:
        headline = f"it seems to run for ever; {case.step.if_endless}"
    elif outcome.error:
        headline = raised(outcome.error, case.step.if_raised)
    elif outcome.returned is None:
        headline = "it returned None, but it must hand back its result with `return`"
    elif _varies(f, trial):
        headline = "the same call gives another result the next time"
    elif trial.judgement:
        headline = "; or ".join(_reproduced_slips(f, step, trial)) or trial.judgement.fault
    else:
        headline = trial.wrong_form
    call = call_text(f, case.arguments, trial.arrays)
    text = failure_text(headline, call, outcome, case.question, _faulty_rungs(f, step))
    return Feedback("not quite", text, readable=not trial.wrong_form)


def _stub_that_raised(error: BaseException | None) -> CodeType | None:
    """The student's function whose own `raise NotImplementedError` this is, if there is one."""
    if type(error) is not NotImplementedError:
        return None
    *_, (frame, _line) = traceback.walk_tb(error.__traceback__)
    return frame.f_code if is_own(frame) and type(error).__name__ in frame.f_code.co_names else None


def _is_untouched(stub: CodeType) -> bool:
    """Whether there is only the `raise`. Code behind it is not compiled, but its names are kept."""
    returns = any(x.opname.startswith("RETURN") for x in dis.get_instructions(stub))
    return len(stub.co_names) == 1 and stub.co_nlocals == stub.co_argcount and not returns


def _varies(f: Callable[..., Any], trial: Trial) -> bool:
    again = _try(f, trial.case, trial.arrays, LEAST_SECONDS).outcome
    is_data = isinstance(again.returned, int | float | list | tuple | dict)
    return is_data and as_code(again.returned) != as_code(trial.outcome.returned)


def _reproduced_slips(f: Callable[..., Any], step: str, failed: Trial) -> list[str]:
    """The slips that give every result of the function under this rule, right or wrong.

    One failure proves little, since on the smallest problems many slips give the same result.
    """
    assert failed.judgement is not None
    slips = [slip for slip, fits in failed.judgement.slips.items() if fits]
    for trial in _trials(f, step, failed.arrays, max(DIAGNOSIS_JOBS, failed.case.size)):
        if not slips or trial.outcome.endless:
            return []
        # A division by alpha + beta = 0 is a second fault, which says nothing about the first.
        divided = isinstance(trial.outcome.error, ZeroDivisionError)
        if trial.case.rule == failed.case.rule and not divided:
            fits = trial.judgement.slips if trial.judgement else {}
            # A slip that is not possible in a problem would have led to the right result there.
            slips = [slip for slip in slips if fits.get(slip, trial.passed)]
    return slips


def _faulty_rungs(f: Callable[..., Any], step: str) -> list[str]:
    """Check the earlier rungs that `f` calls by name, and quote each check that finds something."""
    codes = [f.__code__] if inspect.isfunction(f) else []
    for code in codes:  # a comprehension or an inner function has code of its own
        codes += filter(inspect.iscode, code.co_consts)
    found = []
    for earlier in takewhile(lambda other: other != step, STEPS):
        name = OTHER_NAMES.get(earlier, f"my_{earlier}")
        rung = f.__globals__.get(name) if any(name in x.co_names for x in codes) else None
        if rung and not _is_borrowed(rung) and (said := function(rung, earlier)).reason:
            found.append(f"{name}, whose own check says: {repr(said).splitlines()[0]}")
    return found
