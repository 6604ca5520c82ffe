"""Prove a schedule optimal from (1), with no l*, no formula for the weights and no Lemma 4 or 6.

The proof is weak duality: a feasible dual solution gives a cost that no schedule can beat. For any
Lagrange multiplier m_j from -alpha to beta, alpha E_j + beta T_j >= m_j (C_j - d_j). So

    Z >= sum (m_j + delta) C_j + sum (gamma - m_j) d_j + sum v u.

Due dates and slack are not negative, so their part can be dropped if the m_j add up to at most
n gamma (CON, SLK), or if none exceeds gamma (DIF). What is left is sum W_j p_[j] + sum v u, with
position weights W_j that follow from the multipliers. Let c_ij be the least that W_j p + v_i u can
be for job i in position j. Take any dual prices y_j of the positions, and give job i the price
z_i = min_j (c_ij - y_j). No reduced cost c_ij - z_i - y_j is then negative, so

    Z >= sum_i z_i + sum_j y_j.

The solver supplies the m_j and y_j as the schedule's certificate, and wrong ones can only lower
this bound. The code below reads the jobs' data and calls none of their methods.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..core.convex import ConvexJobs
from ..core.costs import RULES, Costs
from ..core.linear import LinearJobs
from ..core.schedule import Schedule
from ..core.validation import Floats

__all__ = ["MAX_CERTIFIED_JOBS", "certify", "checked_cost"]

#: The most jobs that `certify` takes. It looks at every job in every position.
MAX_CERTIFIED_JOBS = 20_000
TOLERANCE = 1e-9  # relative to the result
ROUNDING = 1e-14  # relative to the terms of a difference, which may dwarf its result
PaperJobs = LinearJobs | ConvexJobs


class Figures(NamedTuple):
    """The completion times, earliness, tardiness and costs that a schedule or record states."""

    completion_times: ArrayLike
    earliness: ArrayLike
    tardiness: ArrayLike
    breakdown: Mapping[str, float]
    cost: float


@np.errstate(all="ignore")
def certify(schedule: Schedule) -> float:
    """Prove a schedule optimal by weak duality, from `schedule.certificate`.

    Returns
    -------
    float
        The cost that no schedule can beat. It is the schedule's own cost, to nine digits or to
        within the rounding of (1).

    Raises
    ------
    ValueError
        If the schedule fails `checked_cost`, has no certificate, or does not meet the bound that
        its certificate gives. The message names the fault.

    Examples
    --------
    >>> from schedlib import solve
    >>> best = solve(LinearJobs([3, 1, 2]), Costs(1, 2, 0.5, 3), "DIF")
    >>> best.cost, round(certify(best), 6)
    (35.0, 35.0)
    """
    cost = checked_cost(schedule)
    bound = _dual_bound(schedule)
    _require(
        meets_bound(schedule, bound),
        f"the schedule costs {cost:.10g}, but its certificate proves a bound of {bound:.10g}",
    )
    return min(bound, cost)


@np.errstate(all="ignore")
def checked_cost(schedule: Schedule, stated: Figures | None = None) -> float:
    """A schedule's cost by (1), after checking its feasibility and each figure that it states.

    Parameters
    ----------
    stated
        The figures to check in place of the schedule's own, such as those of a stored report.

    Raises
    ------
    ValueError
        If the schedule is infeasible or breaks its rule, or if a completion time, an earliness, a
        tardiness, a term of (1) or their sum is not as stated.

    Examples
    --------
    >>> from schedlib import best_for_sequence
    >>> jobs, costs = LinearJobs([3, 1, 2]), Costs(1, 2, 0.5, 3)
    >>> checked_cost(best_for_sequence(jobs, costs, "DIF", [0, 1, 2]))
    45.5
    """
    _check_times(schedule)
    _check_due_dates(schedule)
    stated = stated or Figures(*(getattr(schedule, name) for name in Figures._fields))
    true = _figures(schedule)
    for what, said, value in [
        ("completion time", stated.completion_times, true.completion_times),
        ("earliness", stated.earliness, true.earliness),
        ("tardiness", stated.tardiness, true.tardiness),
    ]:
        agrees = np.isclose(said, value, rtol=TOLERANCE, atol=0)
        _require(agrees, f"the {what} does not follow from the times and due dates")
    _require(stated.breakdown.keys() == true.breakdown.keys(), "(1) has other terms than these")
    for term, cost in true.breakdown.items():
        _require_cost(f"the {term} term", stated.breakdown[term], cost)
    _require_cost("the schedule", stated.cost, true.cost)
    return true.cost


def meets_bound(schedule: Schedule, bound: float) -> bool:
    """Whether a bound is the schedule's cost, to nine digits or to within the rounding of (1)."""
    times = np.maximum(schedule.processing_times, _cancelling_times(schedule))
    rounding = _weight_rounding(len(times), schedule.costs) * times.sum()
    return bool(abs(schedule.cost - bound) <= TOLERANCE * schedule.cost + rounding)


def _check_times(schedule: Schedule) -> None:
    """Each job runs once, with a resource that is allowed, for the time that its model gives."""
    jobs, order = _paper_jobs(schedule), schedule.sequence
    u, p, d = schedule.resources, schedule.processing_times, schedule.due_dates
    n = len(jobs.normal_time)
    _require(sorted(order) == list(range(n)), "the sequence does not hold each job once")
    _require(u.shape == p.shape == d.shape == (n,), "each position needs one value of each kind")
    _require(u >= 0, "the resource is negative")
    learned, rounding = _learned(jobs, order), ROUNDING * _cancelling_times(schedule)
    if isinstance(jobs, ConvexJobs):
        time = (learned / u) ** jobs.exponent  # (14)
    else:
        time = learned - jobs.compression_rate[order] * u  # (9)
        _require(u <= jobs.max_resource[order] * (1 + ROUNDING), "the resource is over its limit")
        _require(time >= np.minimum(learned, jobs.min_time) - rounding, "the time is too short")
    _require(abs(p - time) <= TOLERANCE * p + rounding, "the time does not follow from the data")


def _check_due_dates(schedule: Schedule) -> None:
    """The due dates obey the rule. This repeats `broken_rule`, so that the proof stands alone."""
    p, d = schedule.processing_times, schedule.due_dates
    _require(schedule.rule in RULES, "the schedule names no due-date rule")
    if schedule.rule != "DIF":
        what, shared = ("slack", d - p) if schedule.rule == "SLK" else ("due date", d)
        _require(abs(shared - shared[0]) <= ROUNDING * d.max(), f"the common {what} is not kept")
        _require(shared >= -ROUNDING * d, f"the {what} is negative")
    _require(d >= 0, "the due date is negative")


def _figures(schedule: Schedule) -> Figures:
    """(1), term by term. It repeats `Schedule` on purpose, so that a slip there is noticed."""
    costs, due_dates = schedule.costs, schedule.due_dates
    completion_times = np.cumsum(schedule.processing_times)
    earliness = np.maximum(due_dates - completion_times, 0)
    tardiness = np.maximum(completion_times - due_dates, 0)
    resource_costs = schedule.jobs.resource_cost[schedule.sequence] * schedule.resources
    breakdown = {
        "earliness": costs.earliness * float(earliness.sum()),
        "tardiness": costs.tardiness * float(tardiness.sum()),
        "due_date": costs.due_date * float(due_dates.sum()),
        "completion": costs.completion * float(completion_times.sum()),
        "resource": float(resource_costs.sum()),
    }
    return Figures(completion_times, earliness, tardiness, breakdown, sum(breakdown.values()))


def _dual_bound(schedule: Schedule) -> float:
    """The sum of the z_i and the y_j."""
    jobs, n = _paper_jobs(schedule), len(schedule.sequence)
    _require(n <= MAX_CERTIFIED_JOBS, f"certify takes at most {MAX_CERTIFIED_JOBS:,} jobs")
    if schedule.certificate is None:
        raise ValueError("the schedule has no certificate; only solve supplies one")
    m, y = (np.asarray(part, dtype=float) for part in schedule.certificate)
    _require(m.shape == y.shape == (n,), f"the certificate needs {n} multipliers and prices")
    _require(np.isfinite(n * y), "the certificate's price is out of range")
    y = y - np.median(y)  # a common part cancels in the bound, and costs digits
    weights = _weights(m, schedule.costs, schedule.rule)
    z = np.array([np.min(_least_costs(jobs, job, weights) - y) for job in range(n)])
    _require(np.isfinite(n * z).all(), "the certificate gives no finite bound")
    z = np.nextafter(z, -np.inf)  # rounded down, so that huge prices cannot lift the bound
    return max(math.fsum([*z, *y]), 0.0)  # no term of (1) is negative


def _weights(m: Floats, costs: Costs, rule: str | None) -> Floats:
    """W_j, once the multipliers are seen to be feasible."""
    n, gamma, rounding = len(m), costs.due_date, _weight_rounding(len(m), costs)
    _require(
        (m >= -costs.earliness) & (m <= costs.tardiness),
        "the multiplier is not between -earliness and tardiness",
    )
    if rule == "DIF":
        _require(m <= gamma, "the multiplier is above the due_date rate")
    else:
        _require(m.sum() <= n * gamma + rounding, "the multipliers add up to over n * due_date")
    weights = np.cumsum((m + costs.completion)[::-1])[::-1]  # p_[j] is part of C_j to C_n
    if rule == "SLK":
        weights += gamma - m  # and of d_j
    return np.where(weights < -rounding, weights, np.maximum(weights, 0))


def _least_costs(jobs: PaperJobs, job: int, weights: Floats) -> Floats:
    """c_ij for one job: no resource makes W_j p + v u smaller."""
    learned, v = _learned(jobs, job), jobs.resource_cost[job]
    if isinstance(jobs, ConvexJobs):
        # W p + v u is the mean of (k + 1) W p and (k + 1) v u / k, with weights 1 and k. It is at
        # least their geometric mean, in which u cancels. A negative W has no bound, and gives NaN.
        k = jobs.exponent
        share = k / (k + 1)
        return (k + 1) * weights ** (1 / (k + 1)) * learned**share * (v / k) ** share
    rate = jobs.compression_rate[job]
    saved = np.clip(learned - jobs.min_time, 0, rate * jobs.max_resource[job])
    # A straight line is lowest at one of its ends.
    return np.minimum(weights * learned, weights * (learned - saved) + v * (saved / (rate or 1)))


def _learned(jobs: PaperJobs, job: Any) -> Floats:
    """The time after learning in positions 1 to n, of one job or of a job for each."""
    n = len(jobs.normal_time)
    factor = np.arange(1.0, n + 1) ** np.broadcast_to(jobs.learning, n)[job]
    return jobs.normal_time[job] * np.maximum(factor, jobs.learning_floor)


def _cancelling_times(schedule: Schedule) -> Floats:
    """Each compressed job's time before compression, which sets the rounding error of (9)."""
    jobs = _paper_jobs(schedule)
    compressed = isinstance(jobs, LinearJobs) & (schedule.resources > 0)
    return np.where(compressed, _learned(jobs, schedule.sequence), 0)


def _weight_rounding(n: int, costs: Costs) -> float:
    """How far rounding may move a W_j. It comes from the data, so no certificate can widen it."""
    lateness = min(costs.tardiness, costs.earliness + costs.due_date)
    return ROUNDING * n * (lateness + costs.completion)


def _paper_jobs(schedule: Schedule) -> PaperJobs:
    if not isinstance(schedule, Schedule) or not isinstance(schedule.jobs, PaperJobs):
        raise ValueError("only a one-machine Schedule of LinearJobs or ConvexJobs can be certified")
    return schedule.jobs


def _require_cost(what: str, said: float, cost: float) -> None:
    _require(
        math.isclose(said, cost, rel_tol=TOLERANCE),
        f"{what} is said to cost {said:.10g}, but (1) gives {cost:.10g}",
    )


def _require(holds: Any, fault: str) -> None:
    """Raise unless a condition holds, in every position if it has one value for each."""
    if not np.all(holds):
        raise ValueError(fault + (f" in position {np.argmin(holds) + 1}" if np.ndim(holds) else ""))
