"""The independent checks. They work from (1), and use neither l* nor the closed-form weights."""

from collections.abc import Callable
from dataclasses import replace
from itertools import permutations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .custom import CustomJobs
from .jobs import ConvexJobs, Jobs, LinearJobs, no_convex_optimum
from .rules import Costs, rule_name
from .schedule import Schedule
from .solver import check_problem
from .validation import Floats, Indices, permutation, refuse_overflow, vector

#: The most jobs that `brute_force` takes. Each further job multiplies the work by n.
MAX_BRUTE_FORCE_JOBS = 9
TOLERANCE = 1e-9  # relative; lets a resource typed as a decimal sit on its limit
DueDates = Callable[[Floats], Floats]


@np.errstate(all="ignore")
def evaluate(
    jobs: Jobs, costs: Costs, sequence: ArrayLike, resources: ArrayLike, due_dates: ArrayLike
) -> Schedule:
    """Price any feasible schedule by (1), or say why it is infeasible.

    Parameters
    ----------
    sequence
        Each 0-based job index once, in order of processing.
    resources, due_dates
        One value per position; a scalar stands for all positions.
    """
    check_problem(jobs, costs)
    n = len(jobs)
    order = permutation(sequence, n)

    def label(i: int) -> str:
        return f"job {jobs.name(order[i])} in position {i + 1}"

    amounts = vector("resources", resources, n, label)
    dates = vector("due_dates", due_dates, n, label)
    positions = np.arange(1, n + 1)
    allowed, limits = _feasibility(jobs, order, positions, amounts)
    if not allowed.all():
        i = int(allowed.argmin())
        raise ValueError(f"resources of {label(i)} must be {limits(i)}, got {amounts[i]:.10g}")
    times = np.maximum(jobs.time(order, positions, amounts), 0)  # only rounding is cut off here
    return Schedule(jobs, costs, order, amounts, times, dates)


@np.errstate(all="ignore")
def brute_force(jobs: Jobs, costs: Costs, rule: str) -> Schedule:
    """Minimise (1) by trying every sequence with every candidate due date, for up to 9 jobs.

    (1) is piecewise linear in a due date, so the candidates are its kinks and 0. With a candidate
    fixed, no job changes between early and tardy, so (1) is linear in the times. Its slopes are
    measured by pricing one unit of time, and each job's resource is found by a grid search.
    """
    check_problem(jobs, costs)
    rule, n = rule_name(rule), len(jobs)
    if n > MAX_BRUTE_FORCE_JOBS:
        raise ValueError(
            f"brute_force takes at most {MAX_BRUTE_FORCE_JOBS} jobs, got {n}; use solve"
        )
    orders, places = np.array(list(permutations(range(n)))), np.arange(n)
    finalists = []
    for due_dates in _candidate_due_dates(n, rule):
        slopes = np.array(
            [Schedule(jobs, costs, places, np.zeros(n), p, due_dates(p)).cost for p in np.eye(n)]
        )
        amounts, cells = _search_resources(jobs, slopes)
        order = orders[cells[orders, places].sum(axis=1).argmin()]
        chosen = amounts[order, places]
        times = np.maximum(jobs.time(order, places + 1, chosen), 0)
        refuse_overflow("the processing times", times)
        finalists.append(evaluate(jobs, costs, order, chosen, due_dates(times)))
    return replace(min(finalists, key=lambda schedule: schedule.cost), rule=rule)


def _candidate_due_dates(n: int, rule: str) -> list[DueDates]:
    if rule == "DIF":
        return [np.zeros_like, np.cumsum]

    def after(m: int) -> DueDates:
        return lambda p: np.full(n, p[:m].sum()) if rule == "CON" else p + p[:m].sum()

    return [after(m) for m in range(n + 1)]


def _resource_range(jobs: Jobs, job: Indices, position: Indices) -> tuple[Floats, Floats]:
    """The least and most resource of linear or custom jobs, read off their definitions."""
    if isinstance(jobs, CustomJobs):
        low, high, _ = np.broadcast_arrays(jobs.min_resource[job], jobs.max_resource[job], position)
        return low, high
    assert isinstance(jobs, LinearJobs)
    rate = jobs.compression_rate[job]
    room = np.maximum(jobs.time(job, position, 0) - jobs.min_time, 0)
    high = np.minimum(jobs.max_resource[job], np.where(rate > 0, room / rate, np.inf))
    return np.zeros_like(high), high


def _feasibility(
    jobs: Jobs, job: Indices, position: Indices, amounts: Floats
) -> tuple[NDArray[np.bool], Callable[[int], str]]:
    """Which amounts are allowed, and a way to put one position's limits into words."""
    if isinstance(jobs, ConvexJobs):
        return amounts > 0, lambda i: "positive in the convex model"
    if isinstance(jobs, CustomJobs) and jobs.levels is not None:
        levels = jobs.levels
        allowed = np.isclose(amounts[:, None], levels, rtol=TOLERANCE, atol=0).any(axis=1)
        return np.asarray(allowed), lambda i: f"one of the levels {levels.tolist()}"
    low, high = _resource_range(jobs, job, position)

    def limits(i: int) -> str:
        reason = ""
        if isinstance(jobs, LinearJobs):
            reason = " (max_resource)"
            if high[i] < jobs.max_resource[job[i]]:
                reason = f" (more would compress its time below {jobs.min_time:g})"
        return f"between {low[i]:.10g} and {high[i]:.10g}{reason}"

    return (amounts >= low * (1 - TOLERANCE)) & (amounts <= high * (1 + TOLERANCE)), limits


def _search_resources(jobs: Jobs, slopes: Floats) -> tuple[Floats, Floats]:
    """The best resource and its cost for every job in every position, by ever finer grids."""
    n = len(jobs)
    job, position = np.arange(n)[:, None], np.arange(1, n + 1)

    def best_of(grid: Floats) -> tuple[Floats, Floats, Floats]:
        cost = slopes * jobs.time(job, position, grid) + jobs.resource_cost[job] * grid
        best = np.where(np.isnan(cost), np.inf, cost).argmin(axis=0)[None]
        return best, np.take_along_axis(grid, best, 0)[0], np.take_along_axis(cost, best, 0)[0]

    if isinstance(jobs, CustomJobs) and jobs.levels is not None:
        return best_of(jobs.levels[:, None, None] * np.ones((n, n)))[1:]
    if isinstance(jobs, ConvexJobs):
        if not slopes.all():
            raise no_convex_optimum(int(slopes.argmin()) + 1)
        spacing: Callable[..., Floats] = np.geomspace
        low, high = np.full((n, n), 1e-300), np.full((n, n), 1e300)
    else:
        spacing = np.linspace
        low, high = _resource_range(jobs, job, position)
    for _ in range(13):  # each round narrows the range eightfold
        grid = spacing(low, high, 17)
        best, amounts, cells = best_of(grid)
        low = np.take_along_axis(grid, np.maximum(best - 1, 0), 0)[0]
        high = np.take_along_axis(grid, np.minimum(best + 1, 16), 0)[0]
    return amounts, cells
