"""Find the best split of the jobs among identical machines, without solving every split.

Take any job prices that add up to 0. Charging them changes no schedule's cost, and a machine with
k jobs then costs at least f(k): the sum over its positions of the cheapest job in each. So a split
costs at least the sum of its f(k). The prices of a solved split make that bound exact for the
split itself, and often close for those like it. Notebook 9 has an example.
"""

import heapq
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .assignment import assign
from .prices import cheapest
from .validation import Floats, Indices

#: Work is counted in matrix cells read. One step of the search takes as long as this many.
STEP_WORK = 10_000
KEPT_CELLS = 20_000_000  # the most numbers that one table holds on to: 160 MB
TIE = 1e-12  # a split that cannot save this share of the cost is not solved

Split = tuple[int, ...]
#: For a number of jobs k: the cost of each job in each of the positions of a machine with k jobs.
Columns = Callable[[int], Floats]


class Solved(NamedTuple):
    """A split at its best. `slots` holds the first machine's sequence, then the second's, ..."""

    cost: float
    sizes: Split
    slots: Indices
    job_prices: Floats


def solve_split(columns: Columns, sizes: Split) -> Solved:
    """One assignment problem, of all jobs to the positions of all machines."""
    matrix = np.hstack([columns(size) for size in sizes])
    slots, prices, cost = assign(matrix)
    return Solved(cost, sizes, slots, cheapest(matrix, prices)[1])


class Bounds:
    """What the job prices seen so far prove about the splits that could still win."""

    def __init__(self, columns: Columns, n: int, machines: int) -> None:
        self.columns, self.n, self.machines = columns, n, machines
        self.sizes = np.arange(1, n + 1)  # the numbers of jobs that a winning split might use
        #: For each set of prices, h and r: the least sum of f for r jobs on up to h machines.
        self.least = np.empty((0, machines + 1, n + 1))
        self.work = 0

    def add(self, job_prices: Floats, to_beat: float) -> None:
        """Take in one more set of prices."""
        n, sizes, charges = self.n, self.sizes, job_prices[:, None] - job_prices.mean()
        f = np.array([(self.columns(k) - charges).min(axis=0).sum() for k in sizes.tolist()])
        f -= sizes * np.abs(job_prices).max() * 1e-15  # so that rounding cannot lift a bound
        least = np.full(self.least.shape[1:], np.inf)
        least[:, 0] = 0
        rest = np.arange(n + 1)[:, None] - sizes
        for h in range(self.machines):
            with_one_more = np.where(rest >= 0, least[h, rest] + f, np.inf)
            least[h + 1, 1:] = with_one_more[1:].min(axis=1, initial=np.inf)
        self.sizes = sizes[f + least[-2, n - sizes] < to_beat]
        self.least = np.concatenate([self.least[-(KEPT_CELLS // least.size) :], [least]])
        self.work += n * int(sizes.sum()) + self.machines * rest.size + self.least.size

    def options(self, sizes: Split, to_beat: float) -> list[tuple[float, Split]]:
        """The ways to go on with one more machine, each with its bound. The lowest comes first."""
        left, free = self.n - sum(sizes), self.machines - len(sizes)
        fair_share = -(-left // free)
        following = np.arange(min((left, *sizes)), fair_share - 1, -1)
        f, rest = self.least[:, 1], self.least[:, free - 1]
        so_far = f[:, list(sizes)].sum(axis=1, keepdims=True)
        bounds = (so_far + f[:, following] + rest[:, left - following]).max(axis=0)
        found = [
            (b, (*sizes, k)) for b, k in zip(bounds.tolist(), following.tolist()) if b < to_beat
        ]
        self.work += STEP_WORK * (1 + len(found)) + len(f) * (len(sizes) + len(following))
        return sorted(found, key=lambda option: option[0])

    def of(self, sizes: Split) -> float:
        """The least cost of a split that begins with these sizes."""
        rest = self.least[:, self.machines - len(sizes), self.n - sum(sizes)]
        self.work += STEP_WORK
        return float((self.least[:, 1, list(sizes)].sum(axis=1) + rest).max())


def best_split(
    columns: Columns, n: int, machines: int, work_limit: float, finish: bool
) -> tuple[Solved, float]:
    """The best split found, and the least that any split can cost.

    Splits grow a machine at a time, busiest first. Each round takes the beginning with the lowest
    bound, completes it greedily and solves it; the options that it passes over wait their turn.
    Past the work limit the search stops, or with `finish` goes on without making new bounds.
    """
    even = tuple((n + h) // machines for h in reversed(range(machines)))
    best = solve_split(columns, even)
    bounds = Bounds(columns, n, machines)
    bounds.add(best.job_prices, best.cost)
    waiting = sorted((max(bound, 0), sizes) for bound, sizes in bounds.options((), best.cost))
    while waiting and waiting[0][0] < best.cost * (1 - TIE):
        if bounds.work > work_limit and not finish:
            return best, waiting[0][0]
        bound, sizes = heapq.heappop(waiting)
        if (latest := bounds.of(sizes)) > bound:  # newer prices know better
            heapq.heappush(waiting, (latest, sizes))
            continue
        while sum(sizes) < n and (options := bounds.options(sizes, best.cost)):
            sizes = options[0][1]
            for own, other in options[1:]:
                heapq.heappush(waiting, (max(own, bound), other))
        if sum(sizes) == n:
            found = solve_split(columns, sizes)
            between = (found.job_prices + best.job_prices) / 2  # for the splits between the two
            best = min(best, found, key=lambda split: split.cost)
            bounds.work += 50 * n * n  # about what an assignment takes
            if bounds.work <= work_limit:
                bounds.add(found.job_prices, best.cost)
                bounds.add(between, best.cost)
    return best, best.cost
