"""Identical parallel machines, by branch and bound: the second open question of section 5.

Fix the split, which is the number of jobs on each machine. Every position on every machine then
has a known weight, from (4), (7) or (8), and filling them all is one assignment problem like P1.
Every schedule has some split, so the best split's schedule is optimal. `split_search.py` finds it
by branch and bound with Lagrangian bounds, and gives the sources. This module supplies its cost
matrices, and turns its answer into schedules.

**Invariant.** The schedule returned is feasible, and no schedule costs less than its
`lower_bound`, even if the search is stopped early.
"""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import islice

import numpy as np

from .costs import Costs, rule_name
from .jobs import Jobs
from .rules import position_weights
from .schedule import Schedule, check_problem
from .solver import cell_costs, complete, match, warn_of_broken_assumption
from .split_search import KEPT_CELLS, Columns, Split, best_split, sizes_of_next_machine
from .validation import Floats, Indices, count, number, refuse_overflow

__all__ = ["ParallelSchedule", "WorkLimitWarning", "solve_parallel", "splits"]

MAX_MACHINES = 500
#: The most cells in the cost matrices of machines with 1 to n jobs: 999 jobs, or 79 custom ones.
MAX_CELLS = 500_000_000
#: A problem with at most this many splits, and MAX_CELLS cells in them, is always proved.
MAX_SPLITS = 20_000
#: For any other problem, the default `work_limit`.
WORK_LIMIT = 10_000_000_000


class WorkLimitWarning(UserWarning):
    """The search stopped before it had proved its best schedule optimal."""


@dataclass(frozen=True, eq=False, repr=False)
class ParallelSchedule:
    """One `Schedule` per machine, busiest first. An idle machine's schedule is empty.

    Attributes
    ----------
    schedules
        Their `sequence` arrays index the jobs as they were given.
    cost
        The sum of (1) over the machines.
    lower_bound
        The least that any schedule can cost. It is below `cost` if the work limit was reached,
        and None as for `Schedule`.
    """

    schedules: tuple[Schedule, ...]
    cost: float
    lower_bound: float | None

    def __repr__(self) -> str:
        parts = [f"Machine {i}. {schedule!r}" for i, schedule in enumerate(self.schedules, 1)]
        return "\n\n".join([f"Total cost {self.cost:.6g}", *parts])

    def _repr_html_(self) -> str:
        parts = [f"<b>Machine {i}</b>{s._repr_html_()}" for i, s in enumerate(self.schedules, 1)]
        return "".join([f"<p>Total cost {self.cost:.6g}</p>", *parts])


def splits(n: int, machines: int, largest: int | None = None) -> Iterator[Split]:
    """Every way to share n jobs among identical machines: the partitions of n.

    Yields
    ------
    tuple of int
        The number of jobs on each machine that is used, busiest first. None exceeds `largest`.

    Examples
    --------
    >>> list(splits(5, machines=2))
    [(5,), (4, 1), (3, 2)]
    """
    if n == 0:
        yield ()
        return
    for first in sizes_of_next_machine(n, machines, largest):
        for rest in splits(n - first, machines - 1, first):
            yield (first, *rest)


@np.errstate(all="ignore")
def solve_parallel(
    jobs: Jobs, costs: Costs, rule: str, machines: int, work_limit: float | None = None
) -> ParallelSchedule:
    """Minimise the sum of (1) over identical machines, by branch and bound.

    Each machine has its own learning and, under CON and SLK, its own due date or slack. One due
    date shared by all machines is not covered. A machine stays idle where that is cheapest.

    Parameters
    ----------
    jobs, costs, rule
        As for `solve`. Several machines take at most 999 jobs, or 79 `CustomJobs`.
    machines
        Their number, at most 500.
    work_limit
        Stop the search after this much work, counted in matrix cells. By default a problem with
        few splits is searched to the end, and any other has a limit of 1e10.

    Returns
    -------
    ParallelSchedule
        An optimal schedule or, if the work ran out, the best so far with its `lower_bound`.

    Raises
    ------
    ValueError
        If an argument is invalid or past its limit, or if no optimum exists.

    Warns
    -----
    WorkLimitWarning
        If the work ran out. It says how much cheaper an optimal schedule could be.

    Examples
    --------
    >>> from schedlib import Costs, LinearJobs
    >>> plan = solve_parallel(LinearJobs([4, 1, 2]), Costs(0, 0, 0, 1), "DIF", machines=2)
    >>> plan.cost, [len(schedule) for schedule in plan.schedules]
    (8.0, [2, 1])
    """
    check_problem(jobs, costs)
    rule, machines, n = rule_name(rule), count("machines", machines, MAX_MACHINES), len(jobs)
    positions = n * (n + 1) // 2  # on machines with 1, 2, ..., n jobs, as the first bounds need
    if machines > 1 and n * positions * jobs.cell_effort > MAX_CELLS:
        raise ValueError(f"several machines take at most 999 jobs, or 79 CustomJobs; got {n:,}")
    limit = WORK_LIMIT if work_limit is None else number("work_limit", work_limit)

    if machines == 1:  # one split, and `match` may be able to sort
        slots, _, bound = match(jobs, position_weights(n, costs, rule))
        sizes: Split = (n,)
        incumbent_cost = bound
    else:
        finish = work_limit is None and _has_few_splits(n, machines)
        columns = _columns(jobs, costs, rule)
        incumbent, bound = best_split(columns, n, min(machines, n), limit, finish)
        incumbent_cost, sizes, slots, _ = incumbent

    schedules = _schedules(jobs, costs, rule, machines, sizes, slots)
    cost = sum(schedule.cost for schedule in schedules)
    refuse_overflow("the schedule's cost", cost)
    warn_of_broken_assumption(jobs)
    if bound < incumbent_cost:  # not `cost`, which is priced afresh and may round differently
        gap = 1 - bound / incumbent_cost
        warnings.warn(
            f"The search reached its work_limit of {limit:g}. The schedule costs {cost:.6g}, and "
            f"an optimal one at most {100 * gap:.2g}% less.",
            WorkLimitWarning,
            stacklevel=3,
        )
    return ParallelSchedule(schedules, cost, bound if jobs.exact else None)


def _has_few_splits(n: int, machines: int) -> bool:
    """Whether even solving every split would be affordable."""
    affordable = min(MAX_SPLITS, MAX_CELLS // n**2)
    further_splits = islice(splits(n, machines), affordable, None)
    return next(further_splits, None) is None


def _columns(jobs: Jobs, costs: Costs, rule: str) -> Columns:
    """The function that gives the cost matrix of a machine with so many jobs."""
    n = len(jobs)
    every_job = np.arange(n)[:, None]

    def build(size: int) -> Floats:
        weights = position_weights(size, costs, rule)
        return cell_costs(jobs, every_job, np.arange(1, size + 1), weights)

    build_once = cache(build)

    def columns(size: int) -> Floats:
        cells_up_to_this_size = n * size**2 / 2
        return build_once(size) if cells_up_to_this_size <= KEPT_CELLS else build(size)

    return columns


def _schedules(
    jobs: Jobs, costs: Costs, rule: str, machines: int, sizes: Split, slots: Indices
) -> tuple[Schedule, ...]:
    """Cut the slots into one sequence per machine, and give each its resources and due dates."""
    busy = []
    for sequence in np.split(slots, np.cumsum(sizes)[:-1]):
        weights = position_weights(len(sequence), costs, rule)
        busy.append(complete(jobs, costs, rule, sequence, weights, None))
    nothing = np.zeros(0)
    idle = Schedule(jobs, costs, slots[:0], nothing, nothing, nothing, rule)
    return (*busy, *[idle] * (machines - len(busy)))
