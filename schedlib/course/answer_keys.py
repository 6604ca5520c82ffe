"""The answers to the exercises of notebooks 9 to 11, computed, with the usual mistakes.

They stand here because a folded cell would show them in the student edition.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np

from .. import paper
from ..core.assignment import assign
from ..core.costs import Costs
from ..core.rules import position_weights
from ..core.solver import cost_matrix
from ..core.validation import Floats
from ..core.weighted import best_for_weights
from ..referees.measure import measure_weights

__all__ = ["answer_key"]

POSITIONS = np.arange(1, 5)  # the exercises by hand have four jobs
LEARNERS = replace(paper.JOBS, learning=-0.2)


class Key(NamedTuple):
    """The right answer and, under each reason, the answer that a mistake leads to."""

    right: Any
    mistakes: dict[str, Any]


def answer_key(notebook: int, exercise: int) -> Key:
    """The last two arguments of `check.value` for this exercise.

    Raises a ValueError if the exercise has no key.

    >>> from schedlib.course import check
    >>> check.value(100, *answer_key(9, 2))
    Not quite: on one machine the short job's time counts in both completion times.
    """
    if (notebook, exercise) not in KEYS:
        raise ValueError(f"there is no key to exercise {exercise} of notebook {notebook}")
    return KEYS[notebook, exercise]()


# Notebook 9


def _exponential_decay() -> Key:
    rho, limit = 0.5, 3
    ratio = 10 * 4 / np.array([1, 5, 25])  # W times the unaided time, over v
    level = np.log(rho * ratio) / rho
    mistakes = {
        "the amount must lie between 0 and 3": level,
        "an amount cannot be negative": np.minimum(level, limit),
        "no more than 3 can be bought": np.maximum(level, 0),
        "divide the logarithm by rho": np.clip(rho * level, 0, limit),
        "the derivative brings down a factor rho": np.clip(np.log(ratio) / rho, 0, limit),
    }
    return Key(np.clip(level, 0, limit), mistakes)


def _idle_machine() -> Key:
    longer = 100
    mistakes = {"on one machine the short job's time counts in both completion times": longer}
    return Key(longer - longer / 2, mistakes)


def _lagrangian_bounds() -> Key:
    times, multipliers = np.array([1, 2, 4]), np.array([2, 3, 5])
    one, two, three = np.cumsum([(weight * times - multipliers).min() for weight in (1, 2, 3)])
    relaxed = np.array([two + one, three])
    least_costs = [times @ [2, 1, 1], times @ [3, 2, 1]]
    mistakes = {
        "add the sum of the prices": relaxed,
        "those are the least costs; in the bound, slots may take the same job": least_costs,
    }
    return Key(multipliers.sum() + relaxed, mistakes)


# Notebook 10


def _waiting_time() -> Key:
    j = POSITIONS
    return Key(4 - j, {"a job does not wait for itself": 5 - j, "they are in reverse order": j - 1})


def _differences_in_waiting() -> Key:
    j = POSITIONS
    return Key(j * (4 - j), {"those are for completion times": (j - 1) * (5 - j)})


def _later(weights: Floats) -> Floats:
    """For each position, the sum of the weights after it."""
    return weights.sum() - weights.cumsum()


def _set_ups_under_dif() -> Key:
    dif, b = position_weights(4, Costs(2, 5, 1, 1), "DIF"), 0.5
    mistakes = {
        "a job lengthens the set-ups after it, not before": dif + b * (dif.cumsum() - dif),
        "a job does not lengthen its own set-up": dif + b * (_later(dif) + dif),
    }
    return Key(dif + b * _later(dif), mistakes)


def _set_ups_under_slk() -> Key:
    con, slk = (position_weights(4, Costs(2, 5, 1, 1), rule) for rule in ("CON", "SLK"))
    b = 0.5
    all_slk, all_con = slk + b * _later(slk), con + b * _later(con)
    mistakes = {
        "a set-up is no part of a due date, so it does not cost SLK's weight": all_slk,
        "those are CON's weights; the job's own time still costs SLK's": all_con,
    }
    return Key(slk + b * _later(con), mistakes)


def _which_have_weights() -> Key:
    def has_weights(objective: Callable[[Floats], float]) -> bool:
        try:
            measure_weights(objective, 4)
        except ValueError:
            return False
        return True

    objectives: list[Callable[[Floats], float]] = [
        lambda times: np.ptp(times.cumsum()),
        lambda times: times.max(),
        lambda times: (times.cumsum() ** 2).sum(),
        lambda times: np.ptp(times.cumsum()) / 2,
    ]
    mistakes = {
        "in (d), find the best due date first": [1, 0, 0, 0],
        "in (b), add the times (1, 0) and (0, 1)": [1, 1, 0, 1],
    }
    return Key([float(has_weights(objective)) for objective in objectives], mistakes)


def _smiths_rule() -> Key:
    times, importance = np.array([3, 1, 4, 2]), np.array([6, 1, 2, 5])

    def cost_when_sorted_by(key: Any) -> float:
        order = np.argsort(key)
        return importance[order] @ times[order].cumsum()

    mistakes = {
        "you sorted by time alone": cost_when_sorted_by(times),
        "you sorted by weight alone": cost_when_sorted_by(-importance),
    }
    return Key(cost_when_sorted_by(times / importance), mistakes)


def _con_weights(n: int = 5) -> Floats:
    return position_weights(n, paper.COSTS, "CON")


def _rejection() -> Key:
    def least_cost(weights: Floats) -> float:
        """The optimum when len(weights) jobs are accepted, and the rest pay their penalties."""
        matrix = cost_matrix(LEARNERS, np.resize(weights, 5))
        matrix[:, len(weights) :] = np.array([60, 150, 70, 110, 160])[:, None]
        return assign(matrix).lower_bound

    counts = range(1, 6)
    with_five_jobs_weights = min(least_cost(_con_weights()[-kept:]) for kept in counts)
    mistakes = {
        "the weights depend on the number of jobs accepted": with_five_jobs_weights,
        "that accepts every job": least_cost(_con_weights()),
    }
    return Key(min(least_cost(_con_weights(kept)) for kept in counts), mistakes)


def _maintenance() -> Key:
    worn, weights, j = replace(paper.JOBS, learning=0.3), _con_weights(), np.arange(1, 6)
    ages = [np.where(j > before, j - before, j) for before in range(5)]
    with_free_stop = np.array([assign(cost_matrix(worn, weights, age)).lower_bound for age in ages])
    mistakes = {
        "the stop's own time costs something too": with_free_stop.min(),
        "that is the cost with no stop": with_free_stop[0],
    }
    return Key((with_free_stop + 2 * weights).min(), mistakes)


def _deterioration() -> Key:
    b, j = 0.1, np.arange(5)

    def optimum(growth: float) -> tuple[float, float, float]:
        """The cost, and the makespan with and without delays that compound by `growth` per job."""
        stretch = np.eye(5) + b * np.tri(5, k=-1) * growth ** (j[:, None] - j - 1.0)
        plan = best_for_weights(LEARNERS, _con_weights() @ stretch)
        return plan.cost, (stretch @ plan.processing_times).sum(), plan.processing_times.sum()

    cost, makespan, plans_makespan = optimum(1 + b)
    mistakes = {
        "processing_times leaves out the b t part": [cost, plans_makespan],
        "t includes the deterioration of the earlier jobs": optimum(1)[:2],
    }
    return Key([cost, makespan], mistakes)


# Notebook 11


def _window_costs() -> Floats:
    """Three rows by position: the early, the window and the tardy cost."""
    alpha, beta, gamma, omega, j = 2, 5, 1, 1.75, POSITIONS
    return np.array([alpha * (j - 1) + gamma * 4, np.full(4, omega * 4), beta * (5 - j)])


def _window_weights() -> Key:
    early, window, tardy = costs = _window_costs()
    smallest, completion = costs.min(axis=0), 5 - POSITIONS
    mistakes = {
        "you left out the completion term": smallest,
        "all n jobs pay for the width": np.minimum(smallest, window / 4) + completion,
        "you left out the window cost": np.minimum(early, tardy) + completion,
    }
    return Key(smallest + completion, mistakes)


def _window_ends() -> Key:
    times, cheapest_row = np.array([3, 1, 4, 2]), _window_costs().argmin(axis=0)
    opens, closes = times[cheapest_row == 0].sum(), times[cheapest_row <= 1].sum()
    return Key([opens, closes], {"give the closing time, not the width": [opens, closes - opens]})


def _convex_budget() -> Key:
    time_cost, spent, budget, k = 30, 60, 30, 2
    mistakes = {
        "the ratio of the budgets takes the power k": time_cost * (spent / budget),
        "a smaller budget raises the time cost": time_cost * (budget / spent) ** k,
        "the time cost leaves out the spending": time_cost * (spent / budget) ** k + budget,
    }
    return Key(time_cost * (spent / budget) ** k, mistakes)


def _linear_budget() -> Key:
    a, b, c = 9 - 3, 7, 4  # the budget all goes to A
    last, middle, first = np.array([[c, b, a], [c, a, b], [a, c, b]]) @ [3, 2, 1]
    mistakes = {"A need not go last": last, "A need not go first": first}
    return Key(min(last, middle, first), mistakes)


def _release_times() -> Key:
    times, releases = (6, 1, 4, 2), (0, 1, 3, 9)

    def total_completion(order: Sequence[int], releases: Sequence[int]) -> int:
        ends = [0]
        for job in order:
            ends.append(max(ends[-1], releases[job]) + times[job])
        return sum(ends)

    totals = {order: total_completion(order, releases) for order in permutations(range(4))}
    unreleased = min(total_completion(order, [0] * 4) for order in totals)
    starting_at_once = min(total for order, total in totals.items() if order[0] == 0)
    mistakes = {
        "a job cannot start before its release": unreleased,
        "it may pay to wait, although a job is ready": starting_at_once,
    }
    return Key(min(totals.values()), mistakes)


KEYS: dict[tuple[int, int], Callable[[], Key]] = {
    (9, 1): _exponential_decay,
    (9, 2): _idle_machine,
    (9, 4): _lagrangian_bounds,
    (10, 1): _waiting_time,
    (10, 2): _differences_in_waiting,
    (10, 3): _set_ups_under_dif,
    (10, 4): _which_have_weights,
    (10, 5): _smiths_rule,
    (10, 8): _set_ups_under_slk,
    (10, 9): _rejection,
    (10, 10): _maintenance,
    (10, 11): _deterioration,
    (11, 1): _window_weights,
    (11, 2): _window_ends,
    (11, 3): _convex_budget,
    (11, 4): _linear_budget,
    (11, 5): _release_times,
}
