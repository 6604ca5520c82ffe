"""The check of a function that a student has written."""

import dis
import inspect
import warnings
from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from .feedback import Feedback, Unreadable, either
from .problems import MOST_JOBS
from .reading import plain
from .showing import call_text, earlier_rungs, failure_text, literal, raised
from .steps import STEPS, Judgement, Question, Step
from .watchdog import Outcome, watch

LEAST_SECONDS = 2.0  # of processor time for one call
GROWTH = 50  # a brute force may take this many times as long with one more job
DIAGNOSIS_JOBS = 4  # problems up to this size serve to tell slips apart


@dataclass(frozen=True)
class Case:
    """The arguments of one call."""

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
    """What came of one call. `judgement` is None if there was no result that could be judged."""

    problem: Case
    arrays: bool
    outcome: Outcome
    judgement: Judgement | None
    wrong_form: str
    changed: list[str]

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
        each known slip that fits. An exception in `f` is such a failure, with the student's line.

    Raises
    ------
    ValueError
        If there is no such step.

    Examples
    --------
    >>> def my_l_star(n, costs):
    ...     return n * (costs.tardiness - costs.due_date) // (costs.earliness + costs.tardiness)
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
        return _success(trials) if trials[-1].passed else _failure(f, step, trials[-1])


@cache
def problems_of(step: str, size: int) -> list[Case]:
    """A step's distinct problems with this many jobs. They are the same in every run."""
    drawn = STEPS[step].problems(size, np.random.default_rng(size))
    return [Case(STEPS[step], size, x) for x in {repr(x): x for x in drawn}.values()]


def _refusal(f: Any, step: Step) -> Feedback | None:
    """Feedback on something that is not worth calling."""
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
        for problem in problems_of(step, size):
            trial = _try(f, problem, arrays, limit)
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


def _try(f: Callable[..., Any], problem: Case, arrays: bool, limit: float) -> Trial:
    given = [_own_copy(x, arrays) for x in problem.arguments]
    outcome = watch(lambda: plain(f(*given)), limit)  # a generator's code runs only in `plain`
    if outcome.error or outcome.endless:
        return Trial(problem, arrays, outcome, None, "", [])
    names = problem.step.arguments.split(", ")
    changed = [
        name
        for name, before, after in zip(names, problem.arguments, given)
        if literal(before) != literal(after)
    ]
    try:
        return Trial(
            problem, arrays, outcome, problem.question.judge(outcome.returned), "", changed
        )
    except Unreadable as error:
        return Trial(problem, arrays, outcome, None, str(error), changed)


def _own_copy(argument: Any, arrays: bool) -> Any:
    """An argument that the student may change without harm to the problem."""
    if not isinstance(argument, list):
        return copy(argument)  # jobs and costs cannot be changed at all
    return np.array(argument) if arrays and argument else plain(argument)


def _success(trials: list[Trial]) -> Feedback:
    notes = ["it needs NumPy arrays, and fails on lists"] if trials[-1].arrays else []
    if changed := dict.fromkeys(name for trial in trials for name in trial.changed):
        notes.append(
            f"it changes {' and '.join(changed)} in place, which the caller may not expect"
        )
    notes += dict.fromkeys(x.judgement.note for x in trials if x.judgement and x.judgement.note)
    return Feedback("right", f"but note that {', and that '.join(notes)}" if notes else "")


def _failure(f: Callable[..., Any], step: str, trial: Trial) -> Feedback:
    problem, outcome = trial.problem, trial.outcome
    if isinstance(outcome.error, NotImplementedError) or outcome.returned is ...:
        name = outcome.lines[-1].name if outcome.lines else "the function"
        return Feedback("not yet attempted", f"{name} is still to be written")
    if outcome.endless:
        headline = f"it seems to run for ever; {problem.step.if_endless}"
    elif outcome.error:
        headline = raised(outcome.error, problem.arguments, problem.step.if_raised)
    elif outcome.returned is None:
        instead = "; printing it is not enough" if outcome.printed else ""
        headline = f"it returned None, so it needs a `return` with the result{instead}"
    elif _remembers(f, trial):
        headline = "the same call gives another result the next time; start from an empty list or 0"
    elif trial.judgement:
        headline = either(_likely_slips(f, step, trial)) or trial.judgement.fault
    else:
        headline = trial.wrong_form
    call = call_text(f, problem.arguments, trial.arrays)
    text = failure_text(headline, call, outcome, problem.question, earlier_rungs(f))
    return Feedback("not quite", text, readable=not trial.wrong_form)


def _remembers(f: Callable[..., Any], trial: Trial) -> bool:
    again = _try(f, trial.problem, trial.arrays, LEAST_SECONDS).outcome
    both_are_data = isinstance(again.returned, int | float | list | tuple | dict)
    return both_are_data and literal(again.returned) != literal(trial.outcome.returned)


def _likely_slips(f: Callable[..., Any], step: str, failed: Trial) -> list[str]:
    """The slips that explain the failure, and what the function does on other problems too.

    On the smallest problem many slips give the same result, so it cannot tell them apart alone.
    """
    assert failed.judgement is not None
    suspects = [reason for reason, fits in failed.judgement.slips.items() if fits]
    if not suspects:
        return []
    evidence = []
    for trial in _trials(f, step, failed.arrays, DIAGNOSIS_JOBS):
        if trial.outcome.endless:
            break
        if trial.judgement and trial.problem.rule == failed.problem.rule:
            evidence.append(trial.judgement)

    def explaining(judgements: list[Judgement]) -> list[str]:
        return [x for x in suspects if all(other.slips.get(x, True) for other in judgements)]

    # A slip that sits in one branch of the code explains the failures, but not the passes.
    return explaining(evidence) or explaining([x for x in evidence if x.fault])
