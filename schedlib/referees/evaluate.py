"""Price a given schedule by (1), after checking that it is feasible."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..core.convex import ConvexJobs
from ..core.costs import Costs
from ..core.custom import CustomJobs
from ..core.jobs import Jobs
from ..core.linear import LinearJobs
from ..core.schedule import Schedule, check_problem
from ..core.sequences import job_indices
from ..core.validation import Floats, Indices, vector

__all__ = ["evaluate", "resource_range"]

TOLERANCE = 1e-9  # relative; lets a resource typed as a decimal sit on its limit


@np.errstate(all="ignore")
def evaluate(
    jobs: Jobs, costs: Costs, sequence: ArrayLike, resources: ArrayLike, due_dates: ArrayLike
) -> Schedule:
    """Price any feasible schedule by (1), or say why it is infeasible.

    Parameters
    ----------
    sequence
        Each job once, in order of processing: as 0-based indices, as names, or as one text such
        as "J2, J1".
    resources, due_dates
        One value per position; a scalar stands for all positions.

    Returns
    -------
    Schedule
        With its times, the five terms of (1) and their sum. It has no rule and no certificate.

    Raises
    ------
    ValueError
        If a job is unknown, repeated or missing, a resource is outside its limits, or a due date
        is negative. The message names the job.

    Examples
    --------
    >>> jobs, costs = LinearJobs([3, 1], names=["Shaft", "Gear"]), Costs(1, 2, 0.5, 3)
    >>> schedule = evaluate(jobs, costs, "Gear, Shaft", resources=0, due_dates=2)
    >>> schedule.completion_times.tolist(), schedule.cost
    ([1.0, 4.0], 22.0)
    """
    check_problem(jobs, costs)
    n = len(jobs)
    order = job_indices(jobs, sequence)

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


def broken_rule(due_dates: Floats, times: Floats, rule: str, tolerance: float) -> str:
    """How these due dates break the rule by more than the tolerance, or "" if they obey it."""
    what, values = ("slack", due_dates - times) if rule == "SLK" else ("due date", due_dates)
    if rule != "DIF" and np.ptp(values) > tolerance:
        other = np.argmax(abs(values - values[0]) > tolerance / 2)
        return (
            f"{rule} gives every job the same {what}, but it is {values[0]:.10g} in position 1 "
            f"and {values[other]:.10g} in position {other + 1}"
        )
    if values.min() < -tolerance:
        least = values.argmin()
        return f"the {what} must not be negative, got {values[least]:.10g} in position {least + 1}"
    return ""


@np.errstate(all="ignore")  # a compression rate may be 0
def resource_range(jobs: Jobs, job: Indices, position: Indices) -> tuple[Floats, Floats]:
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
    low, high = resource_range(jobs, job, position)

    def limits(i: int) -> str:
        reason = ""
        if isinstance(jobs, LinearJobs):
            reason = " (max_resource)"
            if high[i] < jobs.max_resource[job[i]]:
                reason = f" (more would compress its time below {jobs.min_time:g})"
        return f"between {low[i]:.10g} and {high[i]:.10g}{reason}"

    return (amounts >= low * (1 - TOLERANCE)) & (amounts <= high * (1 + TOLERANCE)), limits
