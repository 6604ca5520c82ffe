"""Branch and bound, with Lagrangian bounds, over the splits of n jobs among identical machines.

The sources are Land and Doig (1960) for branch and bound, and Fisher (1981) for Lagrangian
relaxation. Notebook 9 works through an example.

**Invariant.** The incumbent is the best split solved so far. Every cheaper split begins with an
open node, and costs at least that node's bound. So the incumbent is optimal once no open node's
bound is below its cost.

**Branching.** A split lists the number of jobs on each machine, busiest first, without the idle
ones. A node is the beginning of a split, and its children add one more machine. A leaf is a whole
split, whose best schedule is one assignment problem.

**Bounding.** Relax the constraints "each job is used once", with a Lagrange multiplier z_i for
job i. Each position then takes its cheapest job, even if another position takes the same one.
If c_ij(k) is the cost of job i in position j of a machine with k jobs, any split costs at least

    sum_i z_i + sum over its machines of f(k),    where f(k) = sum_j min_i (c_ij(k) - z_i).

That holds for any z. The dual prices of a solved leaf make the bound exact for that leaf, and
often close for splits like it, so they serve as the multipliers.
"""

import heapq
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .assignment import assign
from .prices import cheapest
from .validation import Floats, Indices

__all__ = ["Solved", "solve_split"]

# Work is counted in matrix cells read, so that a limit means the same on every computer.
STEP_WORK = 10_000  # Python's overhead for one node takes as long as this many cells
ASSIGNMENT_PASSES = 50  # an assignment problem takes as long as reading its matrix this often
KEPT_CELLS = 20_000_000  # 160 MB for all tables of bounds, and as much for cost matrices
TIE = 1e-12  # a node that cannot save this share of the incumbent's cost is pruned

#: Numbers of jobs on machines, busiest first: a whole split, or the beginning of one.
Split = tuple[int, ...]
#: A lower bound and the beginning that it is for. In a heap, the lowest bound comes first.
Node = tuple[float, Split]
#: For a number of jobs k, the matrix c_ij(k): n jobs by the k positions of one machine.
Columns = Callable[[int], Floats]


class Solved(NamedTuple):
    """A split with its best schedule.

    Attributes
    ----------
    cost
        The least cost of any schedule with this split.
    sizes
        The split.
    slots
        The 0-based job in each position: the first machine's sequence, then the second's, ...
    job_prices
        The dual price of each job in the split's assignment problem.
    """

    cost: float
    sizes: Split
    slots: Indices
    job_prices: Floats


def solve_split(columns: Columns, sizes: Split) -> Solved:
    """The best schedule with one split: assign all jobs to the positions of all machines.

    Parameters
    ----------
    columns
        `columns(k)` gives each job's cost in each position of a machine with k jobs.
    sizes
        The number of jobs on each machine that is used.

    Raises
    ------
    ValueError
        If the sizes do not add up to the number of jobs.

    Examples
    --------
    The total completion time of three jobs. The shortest goes first on the busier machine.

    >>> def columns(k):
    ...     return np.outer([4, 1, 2], range(k, 0, -1))
    >>> leaf = solve_split(columns, (2, 1))
    >>> leaf.cost, int(leaf.slots[0])
    (8.0, 1)
    """
    matrix = np.hstack([columns(size) for size in sizes])
    slots, position_prices, _ = assign(matrix)
    # Not the prices' lower bound: an incumbent that seemed too cheap would prune better splits.
    cost = math.fsum(matrix[slots, np.arange(len(slots))].tolist())
    _, job_prices = cheapest(matrix, position_prices)
    return Solved(cost, sizes, slots, job_prices)


class Bounds:
    """Lagrangian bounds on nodes: the highest that any set of multipliers gives.

    Attributes
    ----------
    tables
        One table for each set of multipliers, oldest first. `tables[t, h, r]` is the least sum
        of f for r jobs on at most h machines, among the sizes that were still useful. So
        `tables[t, 1, k]` is f(k) itself. The multipliers are shifted to add up to 0, which
        leaves a whole split's bound as it was, and removes the term sum_i z_i.
    useful_sizes
        The numbers of jobs that a machine may have in a split that beats the incumbent. Later
        tables take f as infinite for all others, which saves computing it.
    work
        The work of the whole search so far, in matrix cells.
    """

    def __init__(self, columns: Columns, n: int, machines: int) -> None:
        self.columns, self.n, self.machines = columns, n, machines
        self.tables = np.empty((0, machines + 1, n + 1))
        self.useful_sizes = np.arange(1, n + 1)
        self.work = 0

    def add(self, job_prices: Floats, to_beat: float) -> None:
        """Add the table for these multipliers, and drop the sizes that cannot beat `to_beat`."""
        sizes = self.useful_sizes
        f = self._machine_bounds(job_prices)
        table = self._least_sums(f)

        other_machines = table[self.machines - 1, self.n - sizes]
        self.useful_sizes = sizes[f + other_machines < to_beat]

        room = KEPT_CELLS // table.size  # forgetting a table weakens bounds, but they stay valid
        self.tables = np.concatenate([self.tables[-room:], [table]])

        self.work += self.n * int(sizes.sum())  # for f
        self.work += self.machines * (self.n + 1) * len(sizes)  # for the table
        self.work += self.tables.size  # for the copy

    def _machine_bounds(self, job_prices: Floats) -> Floats:
        """f(k) for each useful size k."""
        multipliers = job_prices[:, None] - job_prices.mean()
        f = [(self.columns(k) - multipliers).min(axis=0).sum() for k in self.useful_sizes.tolist()]
        # Each of the k terms may be rounded upwards, and a bound must never be too high.
        rounding = self.useful_sizes * np.abs(job_prices).max() * 1e-15
        return np.array(f) - rounding

    def _least_sums(self, f: Floats) -> Floats:
        """One table, by dynamic programming: table[h, r] = min_k f(k) + table[h - 1, r - k].

        It ignores the rule that sizes never rise along a split, which can only weaken a bound.
        """
        table = np.full((self.machines + 1, self.n + 1), np.inf)
        table[:, 0] = 0  # machines may stay idle
        jobs_left = np.arange(1, self.n + 1)[:, None] - self.useful_sizes  # r - k, a row for each r
        for h in range(1, self.machines + 1):
            sums = np.where(jobs_left >= 0, f + table[h - 1, jobs_left], np.inf)
            table[h, 1:] = sums.min(axis=1, initial=np.inf)
        return table

    def of(self, sizes: Split) -> float:
        """A lower bound for every split that begins with these sizes and beats the incumbent."""
        jobs_left, machines_left = self.n - sum(sizes), self.machines - len(sizes)
        chosen = self.tables[:, 1, list(sizes)].sum(axis=1)
        remaining = self.tables[:, machines_left, jobs_left]
        self.work += STEP_WORK
        return float((chosen + remaining).max())

    def children(self, sizes: Split, to_beat: float) -> list[Node]:
        """Branch: the children of a node whose bounds are below `to_beat`, lowest bound first."""
        jobs_left, machines_left = self.n - sum(sizes), self.machines - len(sizes)
        allowed = sizes_of_next_machine(jobs_left, machines_left, sizes[-1] if sizes else None)
        next_sizes = np.arange(allowed.start, allowed.stop, allowed.step)

        # `of` for all children at once, with a row for each table and a column for each child.
        f = self.tables[:, 1]
        chosen = f[:, list(sizes)].sum(axis=1, keepdims=True) + f[:, next_sizes]
        remaining = self.tables[:, machines_left - 1, jobs_left - next_sizes]
        bounds = (chosen + remaining).max(axis=0)

        children = [
            (bound, (*sizes, size))
            for bound, size in zip(bounds.tolist(), next_sizes.tolist())
            if bound < to_beat
        ]
        self.work += STEP_WORK * (1 + len(children))
        self.work += len(self.tables) * (len(sizes) + len(next_sizes))
        return sorted(children, key=lambda child: child[0])

    options = children  # its name in version 0.2


def sizes_of_next_machine(jobs_left: int, machines_left: int, largest: int | None) -> range:
    """How many jobs the next machine may take, from most to fewest.

    Sizes never rise along a split. So it takes no more than `largest`, the size of the machine
    before it if there is one, and no less than an even share of the jobs left.
    """
    even_share = math.ceil(jobs_left / machines_left)
    return range(min(jobs_left, largest or jobs_left), even_share - 1, -1)


def best_split(
    columns: Columns, n: int, machines: int, work_limit: float, finish: bool
) -> tuple[Solved, float]:
    """Best-first branch and bound, with a dive towards a leaf from each node that it takes up.

    Only leaves give better incumbents and new multipliers, so each round heads straight for one.
    It may find every way down pruned.

    Parameters
    ----------
    columns
        As for `solve_split`. No cost may be negative.
    n, machines
        The numbers of jobs and of machines, with `machines <= n`.
    work_limit
        After this much work, in matrix cells, no more tables of bounds are made.
    finish
        Whether the search then goes on to the end with the tables that it has, or stops.

    Returns
    -------
    incumbent : Solved
        The best split found.
    lower_bound : float
        The least that any split can cost. It is the incumbent's cost unless the search stopped.
    """
    share, extra = divmod(n, machines)
    most_even = (share + 1,) * extra + (share,) * (machines - extra)
    incumbent = solve_split(columns, most_even)
    bounds = Bounds(columns, n, machines)
    bounds.add(incumbent.job_prices, incumbent.cost)
    # A Lagrangian bound may be negative, but no cost is.
    open_nodes = [(max(bound, 0), sizes) for bound, sizes in bounds.children((), incumbent.cost)]
    heapq.heapify(open_nodes)

    while open_nodes:
        bound, sizes = heapq.heappop(open_nodes)
        if bound >= incumbent.cost * (1 - TIE):
            break  # this is the lowest bound, so every other open node is pruned too
        if bounds.work > work_limit and not finish:
            return incumbent, bound

        # Tables added since the node was opened may lift its bound above another node's.
        latest_bound = bounds.of(sizes)
        if latest_bound > bound:
            heapq.heappush(open_nodes, (latest_bound, sizes))
            continue

        leaf = _dive((bound, sizes), bounds, incumbent.cost, open_nodes)
        if leaf is None:
            continue
        solved = solve_split(columns, leaf)
        bounds.work += ASSIGNMENT_PASSES * n * n
        # Prices halfway between those of two splits tend to bound the splits between them well.
        halfway_prices = (solved.job_prices + incumbent.job_prices) / 2
        if solved.cost < incumbent.cost:
            incumbent = solved
        if bounds.work <= work_limit:
            bounds.add(solved.job_prices, incumbent.cost)
            bounds.add(halfway_prices, incumbent.cost)
    return incumbent, incumbent.cost


def _dive(start: Node, bounds: Bounds, to_beat: float, open_nodes: list[Node]) -> Split | None:
    """Follow the child with the lowest bound down to a leaf, and push its siblings on the heap.

    Returns the leaf, or None if the dive meets a node whose children are all pruned.
    """
    start_bound, sizes = start
    while sum(sizes) < bounds.n:
        children = bounds.children(sizes, to_beat)
        if not children:
            return None
        _, sizes = children[0]
        for bound, sibling in children[1:]:
            # The start's bound holds for all below it, and may come from a forgotten table.
            heapq.heappush(open_nodes, (max(bound, start_bound), sibling))
    return sizes
