"""Right answers found from (1) and the models alone, with neither l* nor the closed-form weights.

A student's formula is judged by these, so that it is not merely compared with ours.
"""

import math
from functools import cache
from itertools import permutations

import numpy as np
from numpy.typing import ArrayLike

from ...core.assignment import assign
from ...core.convex import ConvexJobs
from ...core.costs import Costs
from ...core.linear import LinearJobs
from ...core.validation import Floats, Indices, frozen
from ...referees.evaluate import resource_range

TIE = 1e-12  # costs this close, relative to their size, differ by floating point alone


def objective_terms(times: ArrayLike, due_dates: ArrayLike, costs: Costs) -> dict[str, float]:
    """The four terms of (1) that do not involve resources."""
    completion = np.cumsum(times)
    lateness = completion - np.asarray(due_dates)
    return {
        "earliness": costs.earliness * float(np.maximum(-lateness, 0).sum()),
        "tardiness": costs.tardiness * float(np.maximum(lateness, 0).sum()),
        "due date": costs.due_date * float(np.sum(due_dates)),
        "completion": costs.completion * float(completion.sum()),
    }


def objective(times: ArrayLike, due_dates: ArrayLike, costs: Costs) -> float:
    """(1) without the resources."""
    return sum(objective_terms(times, due_dates, costs).values())


def nearest_optimal_due_dates(given: Floats, times: Floats, costs: Costs, rule: str) -> Floats:
    """Of all optimal due dates, those that are closest to the given ones."""
    if rule == "DIF":  # each job is a problem of its own, with a common due date
        ranges = [_optimal_range(C, 0 * C, costs) for C in np.cumsum(times)[:, None]]
        return np.clip(given, *np.transpose(ranges))
    own = times * (rule == "SLK")
    shared = given - own
    return own + np.clip((shared.min() + shared.max()) / 2, *_optimal_range(times, own, costs))


def best_due_dates(times: Floats, costs: Costs, rule: str) -> Floats:
    """The earliest optimal due dates."""
    return nearest_optimal_due_dates(np.zeros(len(times)), times, costs, rule)


@cache
def measured_weights(n: int, costs: Costs, rule: str) -> Floats:
    """What one more unit of time in each position adds to (1), at the best due dates."""
    lengths = np.vstack([np.ones(n), 1 + np.eye(n)])
    before, *after = (objective(p, best_due_dates(p, costs, rule), costs) for p in lengths)
    return frozen((np.array(after) - before).round(9))


def _optimal_range(times: Floats, own: Floats, costs: Costs) -> tuple[float, float]:
    """The least and the greatest x >= 0 for which the due dates `own + x` minimise (1).

    The cost is convex and piecewise linear in x, so both lie at kinks, unless it ends level.
    """
    kinks = np.append(0, np.cumsum(times) - own)
    cost = np.array([objective(times, own + x, costs) for x in kinks])
    best = kinks[cost <= cost.min() + TIE * cost.max()]
    ends_level = costs.earliness == costs.due_date == 0
    return best.min(), math.inf if ends_level else best.max()


def nearest_optimal_resources(
    given: Floats, jobs: LinearJobs, job: Indices, position: Indices, weight: Floats
) -> Floats:
    """The optimal linear resources closest to the given ones. At a net cost of 0, any will do."""
    none, most = resource_range(jobs, job, position)
    paid, saved = jobs.resource_cost[job], weight * jobs.compression_rate[job]
    level = np.isclose(paid, saved, rtol=TIE, atol=0)
    return np.where(level, np.clip(given, none, most), np.where(paid < saved, most, none))


def searched_resource(jobs: ConvexJobs, job: int, position: int, weight: float) -> float:
    """The convex resource that minimises W p + v u, by bisection on the sign of the slope."""
    low, high = 1e-9, 1e9
    for _ in range(50):
        middle = math.sqrt(low * high)
        either_side = middle * np.array([1 - 1e-5, 1 + 1e-5])
        cost = (
            weight * jobs.time(job, position, either_side) + jobs.resource_cost[job] * either_side
        )
        low, high = (middle, high) if cost[1] < cost[0] else (low, middle)
    return middle


def total(cells: ArrayLike, sequences: ArrayLike) -> Floats:
    """The sum of the cells of one sequence, or of each of several."""
    matrix = np.asarray(cells, dtype=float)
    return matrix[np.asarray(sequences), np.arange(len(matrix))].sum(axis=-1)


def cheapest_sequence(cells: ArrayLike) -> list[int]:
    """The assignment problem by brute force."""
    sequences = np.array(list(permutations(range(np.shape(cells)[0]))))
    return sequences[total(cells, sequences).argmin()].tolist()


def alternating_tree(
    tableau: list[list[float]], job_in: dict[int, int], root: int
) -> dict[int, int]:
    """The predecessor of each column that an alternating path from the root reaches."""
    predecessor: dict[int, int] = {}
    rows = [root]
    for row in rows:
        for column, reduced_cost in enumerate(tableau[row]):
            if reduced_cost == 0 and column not in predecessor:
                predecessor[column] = row
                if column in job_in:
                    rows.append(job_in[column])
    return predecessor


def dual_bound(cells: Floats, prices: Floats) -> float:
    """The lower bound of weak duality that these prices of the positions give."""
    return float(prices.sum() + (cells - prices).min(axis=1).sum())


def optimal_prices_within(tolerance: float, given: Floats, cells: Floats) -> bool:
    """Whether moving each price by at most the tolerance can make them prove the optimum.

    Prices are optimal if no job of an optimal sequence prefers another position. These are
    difference constraints, and Bellman-Ford finds their greatest solution below a given ceiling.
    """
    assigned = cells[assign(cells).sequence]
    cost_of_moving = assigned - assigned.diagonal()[:, None]
    highest = given + tolerance
    for _ in given:
        highest = (highest[:, None] + cost_of_moving).min(axis=0)
    return bool((highest >= given - tolerance).all())
