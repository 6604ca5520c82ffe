"""Algorithms 1 and 2: weights, then a matching of jobs to positions, then the schedule."""

import math
import warnings

import numpy as np
from numpy.typing import ArrayLike

from .assignment import Assignment, assign, assign_sorted
from .costs import Costs, rule_name
from .jobs import Jobs
from .prices import row_blocks
from .rules import lateness_multipliers, optimal_due_dates, position_weights
from .schedule import Certificate, Schedule, check_problem
from .sequences import job_indices
from .validation import AssumptionWarning, Floats, Indices, refuse_overflow, vector

__all__ = ["best_for_sequence", "cell_costs", "cost_matrix", "solve"]

#: The most jobs for which a cost matrix is built. At this size it takes 3.2 GB.
MAX_MATRIX_JOBS = 20_000


@np.errstate(all="ignore")
def solve(jobs: Jobs, costs: Costs, rule: str) -> Schedule:
    """The sequence, resources and due dates that minimise (1).

    Where each cost is a job factor times a position factor, this is Algorithm 2, a sort.
    Otherwise it is Algorithm 1, an assignment problem, for up to 20,000 jobs.

    Parameters
    ----------
    jobs
        `LinearJobs`, `ConvexJobs` or `CustomJobs`.
    costs
        The four cost rates.
    rule
        "CON", "SLK" or "DIF", in any letter case.

    Returns
    -------
    Schedule
        An optimal schedule, with the certificate that `certify` checks.

    Raises
    ------
    ValueError
        If an argument is of the wrong kind, there are too many jobs, no optimum exists (convex jobs
        with a weight of 0), or the numbers overflow.

    Warns
    -----
    AssumptionWarning
        If full compression would make a time negative. Compression then stops at 0.

    Examples
    --------
    >>> from schedlib import Costs, LinearJobs
    >>> jobs = LinearJobs([6, 4, 9], resource_cost=4, max_resource=[1, 0, 0], learning=-1)
    >>> best = solve(jobs, Costs(1, 2, 0.4, 3), "CON")
    >>> best.names, round(best.cost, 1)
    (['J2', 'J1', 'J3'], 76.2)
    """
    check_problem(jobs, costs)
    rule = rule_name(rule)
    weights = position_weights(len(jobs), costs, rule)
    sequence, prices, bound = match(jobs, weights)
    certificate = Certificate(lateness_multipliers(len(jobs), costs, rule), prices)
    schedule = complete(jobs, costs, rule, sequence, weights, bound, certificate)
    warn_of_broken_assumption(jobs)
    return schedule


def match(jobs: Jobs, weights: Floats) -> Assignment:
    """Steps 2 and 3 of both algorithms: the best job for each position, by a sort if possible."""
    factors = jobs.factors(weights)
    if factors is not None:
        return assign_sorted(*factors)
    if jobs.all_equal():  # then one row is the whole matrix, and its cells serve as the prices
        n = len(jobs)
        row = cell_costs(jobs, np.zeros(1, np.intp), np.arange(1, n + 1), weights)
        return Assignment(np.arange(n), row, float(row.sum()))
    return assign(cost_matrix(jobs, weights), overwrite=True)


def cell_costs(jobs: Jobs, job: Indices, position: Indices, weight: Floats) -> Floats:
    """A job's least cost in a position of this weight. The arguments broadcast together."""
    cells = jobs.least_cost(job, position, np.asarray(weight))
    refuse_overflow("the cost matrix", cells)
    return cells


@np.errstate(all="ignore")
def cost_matrix(jobs: Jobs, weights: Floats, positions: Indices | None = None) -> Floats:
    """The c_ij of Algorithm 1, jobs by positions: each job's least cost at each weight.

    `positions` gives each column's position on its machine; it is 1..n by default. Raises a
    ValueError above 20,000 jobs, or unless there is one finite weight for each position.

    >>> from schedlib import LinearJobs
    >>> cost_matrix(LinearJobs([6, 4], learning=-1), [3, 2]).tolist()
    [[18.0, 6.0], [12.0, 4.0]]
    """
    n = len(jobs)
    if n > MAX_MATRIX_JOBS:
        raise ValueError(
            f"{n:,} jobs need a cost matrix of {8 * n * n / 1e9:,.1f} GB; "
            f"the limit is {MAX_MATRIX_JOBS:,} jobs"
        )
    weights = vector("weights", weights, n, lambda i: f"position {i + 1}", "finite")
    positions = np.arange(1, n + 1) if positions is None else positions
    matrix = np.empty((n, n))
    all_jobs = np.arange(n)[:, None]
    for rows in row_blocks(n, n):
        matrix[rows] = cell_costs(jobs, all_jobs[rows], positions, weights)
    return matrix


@np.errstate(all="ignore")
def best_for_sequence(jobs: Jobs, costs: Costs, rule: str, sequence: ArrayLike) -> Schedule:
    """Steps 4 and 5 of both algorithms: the best resources and due dates for a given sequence.

    Parameters
    ----------
    sequence
        The jobs in order of processing: their names, or their 0-based indices.

    Returns
    -------
    Schedule
        The best schedule in this order. It has no `lower_bound`.

    Raises
    ------
    ValueError
        If the sequence does not hold each job once, and as `solve` does.

    Examples
    --------
    >>> from schedlib import Costs, LinearJobs
    >>> schedule = best_for_sequence(LinearJobs([6, 4]), Costs(1, 2, 0.5, 3), "DIF", "J1, J2")
    >>> schedule.due_dates.tolist(), schedule.cost
    ([6.0, 10.0], 56.0)
    """
    check_problem(jobs, costs)
    rule, n = rule_name(rule), len(jobs)
    weights = position_weights(n, costs, rule)
    return complete(jobs, costs, rule, job_indices(jobs, sequence), weights, None)


def complete(
    jobs: Jobs,
    costs: Costs,
    rule: str,
    sequence: Indices,
    weights: Floats,
    bound: float | None,
    certificate: Certificate | None = None,
) -> Schedule:
    """`best_for_sequence` for checked arguments. The sequence may hold only some of the jobs."""
    resources, times = jobs.allocate(sequence, np.arange(1.0, len(sequence) + 1), weights)
    refuse_overflow("the processing times", times)
    due_dates = optimal_due_dates(times, costs, rule)
    proof = (bound, certificate) if jobs.exact else (None, None)
    schedule = Schedule(jobs, costs, sequence, resources, times, due_dates, rule, *proof)
    weighted = float((weights * times).sum()) + schedule.breakdown["resource"]
    if not math.isclose(weighted, schedule.cost, rel_tol=1e-6):
        raise ValueError(
            "the times or cost rates span too many orders of magnitude to price the schedule: "
            f"rounding gives {schedule.cost:.6g} from (1) but {weighted:.6g} from the weights"
        )
    return schedule


def warn_of_broken_assumption(jobs: Jobs) -> None:
    """Emit one AssumptionWarning, if one is due, at the line that called the solver."""
    if message := jobs.broken_assumption():
        warnings.warn(message, AssumptionWarning, stacklevel=4)
