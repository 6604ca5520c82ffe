"""The checks of answers worked by hand."""

import functools
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ...core import rules
from ...core.assignment import assign
from ...core.convex import ConvexJobs
from ...core.costs import RULES, Costs, rule_name
from ...core.linear import LinearJobs
from ...core.solver import best_for_sequence, cost_matrix, solve
from ...core.text import figure
from ...core.validation import AssumptionWarning, Floats, Indices, vector
from ...referees.evaluate import broken_rule
from ..review import review
from . import slips
from .comparing import diagnosis, difference
from .definitions import TIE, dual_bound, nearest_optimal_due_dates, optimal_prices_within
from .feedback import Feedback, Unreadable, WrongAnswer
from .reading import is_blank, plain, read_each_or_all, read_numbers, read_schedule, read_sequence
from .rounding import KEEP_DIGITS, NEAR_AMOUNT, TWO_DECIMALS, Rounding, agrees, carried, is_near
from .working import PaperJobs, Working, best_resources, unrounded

#: The intermediate results on the way from the data to a cell of the cost matrix.
CELL_WORKING = ("learning", "unaided", "resource", "time", "term")


def _exercise(judge: Callable[..., str]) -> Callable[..., Feedback]:
    """Turn a function that returns the fault, or "" for none, into one that returns `Feedback`."""

    @functools.wraps(judge)
    def check(answer: Any, *problem: Any, **more: Any) -> Feedback:
        answer = plain(answer)
        if is_blank(answer):
            return Feedback("not yet attempted", "put your answer in place of the three dots")
        try:
            # A warning about the problem's data would read like a complaint about the answer.
            with warnings.catch_warnings(action="ignore", category=AssumptionWarning):
                reason = judge(answer, *problem, **more)
        except Unreadable as error:
            return Feedback("not quite", str(error), readable=False)
        except WrongAnswer as error:
            reason = str(error)
        return Feedback("not quite", reason) if reason else Feedback("right")

    return check


@_exercise
def value(answer: Any, right: Any, mistakes: Mapping[str, Any] | None = None) -> str:
    """Any number, list or matrix. `mistakes` maps each known slip to the value that it gives.

    Returns
    -------
    Feedback
        Like every check. A wrong answer, or one in a wrong form, raises nothing.

    Examples
    --------
    >>> value("5/3", 1.6667)
    Right.
    >>> value(1.7, 5 / 3)
    Not quite: close; if you rounded, keep more digits.
    >>> value(0.6, 5 / 3, {"the fraction is upside down": 3 / 5})
    Not quite: the fraction is upside down.
    >>> value([5, 3], 5 / 3)
    Could not read that: give one number.
    """
    return difference(answer, np.array(right, dtype=float), mistakes or {})


@_exercise
def critical_position(answer: Any, n: int, costs: Costs) -> str:
    """l* of (2), as a `Feedback`.

    >>> critical_position(2, 4, Costs(2, 5, 1, 1))
    Not quite: you rounded l* down, but the ceiling rounds up.
    """
    right = rules.critical_position(n, costs)
    return difference(answer, right, slips.critical_position_slips(n, costs))


@_exercise
def due_dates(answer: Any, times: Sequence[float], costs: Costs, rule: str) -> str:
    """Any optimal due dates by position, as a `Feedback`. Except under SLK, one may stand for all.

    >>> due_dates(6.5, [5, 1.5, 0, 1, 1.8], Costs(1, 2, 0.4, 3), "CON")
    Right.
    """
    n, rule = len(times), rule_name(rule)
    own = vector("times", times, n, lambda i: f"position {i + 1}")
    given = (
        read_numbers(answer, (n,)) if rule == "SLK" else read_each_or_all(answer, n, "due dates")
    )
    nearest, *worked = (
        nearest_optimal_due_dates(given, p, costs, rule)
        for p in [own, *carried(lambda rounded: rounded("time", own), "time")]
    )
    mistakes = slips.due_date_slips(own, costs, rule)
    if rule != "DIF":
        mistakes |= slips.on_time_slips(own, costs, rule)
    # One working must explain all the due dates, since the rule ties them together.
    if any(agrees(given, nearest, [dates]).all() for dates in worked):
        return ""
    return (
        diagnosis(given, nearest, mistakes, worked)
        or broken_rule(given, own, rule, 2 * TWO_DECIMALS)
        or "other due dates cost less"
    )


@_exercise
def weights(answer: Any, n: int, costs: Costs, rule: str) -> str:
    """The weights of (4), (7) or (8), as a `Feedback`.

    >>> weights([8, 9, 10, 6], 4, Costs(2, 5, 1, 1), "SLK")
    Not quite: these are CON's weights.
    """
    right = rules.position_weights(n, costs, rule)
    return difference(answer, right, slips.weight_slips(n, costs, rule_name(rule)))


@_exercise
def cost(answer: Any, jobs: PaperJobs, costs: Costs, rule: str, order: Any) -> str:
    """The cost (1) of a sequence with its best resources and due dates, as a `Feedback`.

    >>> cost(85, LinearJobs([3, 1, 4, 2]), Costs(2, 5, 1, 1), "CON", "J1, J2, J3, J4")
    Right.
    """
    order, rule = _given_order(order, jobs), rule_name(rule)
    right = best_for_sequence(jobs, costs, rule, order).cost
    working = _working(jobs, costs, rule, order)
    worked = carried(lambda rounded: working.cells(rounded).sum(), *CELL_WORKING)
    if isinstance(jobs, ConvexJobs):
        worked += carried(working.cost_from_factors, "learning", "factor", "constant", "term")
    return difference(answer, right, slips.cost_slips(jobs, costs, rule, order), worked)


@_exercise
def matrix(answer: Any, jobs: LinearJobs, costs: Costs, rule: str) -> str:
    """The c_ij of Algorithm 1 with a row for each job, as a `Feedback`.

    >>> matrix([[12, 6], [20, 11]], LinearJobs([3, 5]), Costs(2, 5, 1, 1), "DIF")
    Not quite: look again at row 2, column 2; the hint may help.
    """
    W = {x: rules.position_weights(len(jobs), costs, x) for x in RULES}
    rule, places = rule_name(rule), np.arange(len(jobs))
    mistakes = {f"you used {x}'s weights": cost_matrix(jobs, W[x]) for x in RULES}
    mistakes |= slips.matrix_slips(jobs, W[rule])
    worked = carried(Working(jobs, places[:, None], places + 1, W[rule]).cells, *CELL_WORKING)
    return difference(answer, cost_matrix(jobs, W[rule]), mistakes, worked)


@_exercise
def prices(answer: Any, cells: Sequence[Sequence[float]]) -> str:
    """Any dual prices of the positions that prove this matrix's optimum, as a `Feedback`.

    >>> prices([3, 0], [[4, 1], [6, 2]])
    Right.
    """
    c, given = np.array(cells, dtype=float), read_numbers(answer, (len(cells),))

    def proves(y: Floats) -> bool:
        reached = dual_bound(c, y) >= assign(c).lower_bound - TWO_DECIMALS
        matrices = [c, *carried(lambda rounded: rounded("cell", c), "cell")]
        return reached or any(optimal_prices_within(TWO_DECIMALS, y, x) for x in matrices)

    if proves(given):
        return ""
    if proves(-given):
        return "the signs are reversed: a price is taken off each cell of its column"
    if optimal_prices_within(NEAR_AMOUNT, given, c):
        return KEEP_DIGITS
    return (
        f"these dual prices prove only {figure(dual_bound(c, given))}; "
        "lower those of the positions that too many jobs want"
    )


@_exercise
def factors(answer: Any, jobs: ConvexJobs, costs: Costs, rule: str) -> str:
    """Theta by job and phi by position from (19), in two lists, as a `Feedback`.

    Raises
    ------
    ValueError
        If the jobs learn at different rates, since phi then depends on the job.

    Examples
    --------
    >>> factors([[4, 9], [1.59, 1.26]], ConvexJobs([8, 27], 1, 2), Costs(2, 5, 1, 1), "DIF")
    Right.
    """
    working = _working(jobs, costs, rule, np.arange(len(jobs)))
    if jobs.factors(working.weight) is None:
        raise ValueError("(19) needs one learning index for all jobs, but these have their own")
    mistakes = slips.factor_slips(jobs, working.weight)
    worked = carried(working.factors, "learning")
    return difference(answer, working.factors(Rounding()), mistakes, worked)


@_exercise
def resources(answer: Any, jobs: PaperJobs, costs: Costs, rule: str, order: Any) -> str:
    """Any optimal resources for a sequence by position (Lemma 4 or 6), as a `Feedback`.

    >>> resources(["5/3"], LinearJobs([5], 1, 3, 2), Costs(2, 5, 1, 1), "DIF", ["J1"])
    Right.
    """
    order, given = _given_order(order, jobs), read_numbers(answer, (len(jobs),))
    working = _working(jobs, costs, rule, order)
    right, worked = best_resources(given, working)
    mistakes = {"list them by position, not by job": right[np.argsort(order)]}
    mistakes |= slips.resource_slips(jobs, order, working.position, working.weight)
    if isinstance(jobs, LinearJobs):
        for place in np.flatnonzero(right < jobs.max_resource[order]):
            reason = f"the limit does not fit in entry {place + 1}, but buy the part that does"
            mistakes[reason] = np.where(working.position == place + 1, 0, right)
    return difference(answer, right, mistakes, worked)


@_exercise
def sequence(answer: Any, jobs: PaperJobs, costs: Costs, rule: str) -> str:
    """Any optimal sequence, as a `Feedback`.

    >>> sequence("j1, j4, j2, j3", LinearJobs([3, 1, 4, 2]), Costs(2, 5, 1, 1), "CON")
    Right.
    """
    order, least = read_sequence(answer, jobs), solve(jobs, costs, rule).cost

    def loss(order: Indices) -> float:
        extra = best_for_sequence(jobs, costs, rule, order).cost - least
        return extra if extra > TIE * least else 0

    lost = loss(order)
    if not lost:
        return ""
    fits = {
        slips.SPT: (np.diff(jobs.normal_time[order]) >= 0).all(),
        slips.INVERSE: not loss(np.argsort(order)),
        "that is a best sequence backwards": not loss(order[::-1]),
        KEEP_DIGITS: lost <= 2 * TWO_DECIMALS and is_near(least + lost, least),
    }
    likely = "; or ".join(reason for reason in fits if fits[reason])
    return likely or f"that sequence costs {figure(lost)} more than the best one"


@_exercise
def schedule(answer: Any, jobs: PaperJobs, costs: Costs, rule: str) -> str:
    """Any optimal schedule, as a `Feedback`.

    The answer is a dict of its "sequence", and its "resources" and "due_dates" by position.

    >>> plan = {"sequence": "J2, J1", "resources": [0, 0], "due_dates": 3}
    >>> schedule(plan, LinearJobs([3, 1]), Costs(2, 5, 1, 1), "DIF")
    Not quite: correcting the due dates saves 10.
    """
    listed, amounts, dates = read_schedule(answer)
    order, rule = read_sequence(listed, jobs), rule_name(rule)
    amounts = read_each_or_all(amounts, len(jobs), "resources")
    dates = read_each_or_all(dates, len(jobs), "due dates")
    working = _working(jobs, costs, rule, order)

    def faults(matches: Callable[..., Any]) -> str:
        exact = unrounded(amounts, dates, working, costs, rule, matches)
        return _schedule_faults(jobs, costs, rule, order, *exact)

    if not faults(agrees):
        return ""
    return faults(is_near) or KEEP_DIGITS


def _given_order(order: Any, jobs: PaperJobs) -> Indices:
    """Read a sequence that the teacher has set. A fault in it is an error, not a wrong answer."""
    try:
        return read_sequence(order, jobs)
    except ValueError as error:
        raise ValueError(f"the problem's order must {error}; got {order!r}") from None


def _working(jobs: PaperJobs, costs: Costs, rule: str, order: Indices) -> Working:
    n = len(jobs)
    return Working(jobs, order, np.arange(1, n + 1), rules.position_weights(n, costs, rule))


def _schedule_faults(
    jobs: PaperJobs, costs: Costs, rule: str, order: Indices, amounts: Floats, dates: Floats
) -> str:
    found = review(jobs, costs, rule, order, amounts, dates)
    if not found.fault:
        losses = {name.replace("_", " "): x for name, x in found.losses.items() if x}
        return "; ".join(f"correcting the {name} saves {figure(x)}" for name, x in losses.items())
    # Wrong resources give wrong times, and those make even good due dates break the rule.
    if reason := resources(amounts, jobs, costs, rule, order).reason:
        return f"the resources come first: {reason}"
    times = _working(jobs, costs, rule, order).times(amounts, Rounding())
    return due_dates(dates, times, costs, rule).reason or found.fault
