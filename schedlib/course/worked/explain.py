"""A worked solution: the numbers of five_steps.py, in the words of wording/explain.jinja."""

from dataclasses import dataclass
from fractions import Fraction

from ...core.convex import ConvexJobs
from ...core.costs import Costs
from ...core.linear import LinearJobs
from ...core.schedule import check_problem
from ...core.solver import solve
from . import five_steps
from .document import Document, fill
from .exact import tidy
from .exact_problem import ExactLinearProblem, exact_problem

__all__ = ["MAX_EXPLAINED_JOBS", "Explanation", "explain"]

MAX_EXPLAINED_JOBS = 8  # step 3 counts the optima among all n! sequences


@dataclass(frozen=True, eq=False, repr=False)
class Explanation(Document):
    """A worked solution, and its results as in a `Schedule`, but as fractions."""

    sequence: list[int]
    resources: list[Fraction]
    processing_times: list[Fraction]
    due_dates: list[Fraction]
    cost: Fraction


def explain(jobs: LinearJobs | ConvexJobs, costs: Costs, rule: str) -> Explanation:
    """Work a problem of up to 8 jobs through the five steps of Algorithm 1 or 2, in fractions.

    The arguments are those of `solve`.

    Returns
    -------
    Explanation
        The working and its results. Jupyter typesets it, and `str()` gives it as text.

    Raises
    ------
    ValueError
        For more than 8 jobs, for `CustomJobs`, and for any problem that `solve` refuses.

    Examples
    --------
    >>> worked = explain(LinearJobs([6, 4, 9], learning=-1), Costs(1, 2, 0.4, 3), "CON")
    >>> worked.sequence, worked.cost
    ([1, 0, 2], Fraction(402, 5))
    >>> print(str(worked).splitlines()[-1].strip())
    Z = 1 * 3 + 2 * 3 + 0.4 * 21 + 3 * 21 + 0 = 80.4
    """
    check_problem(jobs, costs)
    if not isinstance(jobs, LinearJobs | ConvexJobs):
        raise ValueError("explain follows the paper, so it takes only LinearJobs or ConvexJobs")
    if len(jobs) > MAX_EXPLAINED_JOBS:
        raise ValueError(f"explain takes at most {MAX_EXPLAINED_JOBS} jobs, got {len(jobs):,}")
    # The solver refuses a problem with no optimum, and chooses among tied sequences.
    preferred = solve(jobs, costs, rule).sequence.tolist()
    problem = exact_problem(jobs, costs, rule)

    critical = five_steps.critical_position(problem)
    weights = five_steps.position_weights(problem)
    cells: five_steps.LinearCells | five_steps.ConvexCells
    matching: five_steps.SortedMatching | five_steps.HungarianMatching
    if isinstance(problem, ExactLinearProblem):
        cells = five_steps.linear_cells(problem, weights)
        matching = five_steps.match_by_hungarian_method(cells.cost, preferred)
        allocation = five_steps.linear_allocation(problem, cells, matching.sequence)
    else:
        cells = five_steps.convex_cells(problem, weights)
        if cells.sortable:
            matching = five_steps.match_by_sorting(cells, preferred)
        else:  # jobs that learn differently need Algorithm 1's step 3
            matching = five_steps.match_by_hungarian_method(cells.cost, preferred)
        allocation = five_steps.convex_allocation(problem, cells, weights, matching.sequence)
    pricing = five_steps.due_dates_and_cost(problem, critical.l_star, matching.sequence, allocation)

    markdown = fill(
        "explain",
        problem=problem,
        critical=critical,
        weights=weights,
        cells=cells,
        matching=matching,
        allocation=allocation,
        pricing=pricing,
    )
    return Explanation(
        markdown,
        matching.sequence,
        resources=list(map(tidy, allocation.resources)),
        processing_times=list(map(tidy, allocation.times)),
        due_dates=list(map(tidy, pricing.due_dates)),
        cost=pricing.cost,
    )
