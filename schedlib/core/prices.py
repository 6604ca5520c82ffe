"""Dual prices of the assignment problem P1, and how to recover them from an optimal assignment.

The dual of P1 has a price z_i for each job and a price y_j for each position. In this package
`prices` are the y_j, and `job_prices` the z_i. The *reduced cost* of a cell is c_ij - z_i - y_j.

Method: SciPy returns an optimal assignment but no duals. They are shortest-path distances in that
assignment's residual graph, and the Bellman-Ford algorithm finds them.

Source: hungarian_method.ipynb, and Burkard, Dell'Amico and Martello (2009) in the bibliography.

Invariant: the prices are dual feasible, that is, no reduced cost is negative. So by weak duality
their sum is a lower bound. It meets the assignment's cost once every assigned cell has a reduced
cost of 0, which is complementary slackness.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from .validation import Floats, Indices

BLOCK_CELLS = 2**15  # larger temporaries leave the cache, and go back to the system each time
MAX_SWEEPS = 200  # a handful suffice; stopping early leaves a bound that is weaker, but valid


class PricedMatch(NamedTuple):
    """An assignment, as the job in each position, with the dual prices y_j and z_i."""

    sequence: Indices
    prices: Floats
    job_prices: Floats


def row_blocks(rows: int, columns: int) -> Iterator[slice]:
    """Slices that cover a matrix a few rows at a time."""
    height = max(1, BLOCK_CELLS // columns)
    return (slice(first, first + height) for first in range(0, rows, height))


def row_fingerprints(matrix: Floats) -> Floats:
    """A quick number for each row. Equal rows have the same one, and others seldom do."""
    return matrix[:, 0] + matrix[:, -1]


def cheapest(matrix: Floats, prices: Floats) -> tuple[Indices, Floats]:
    """For each job, the position j with the least c_ij - y_j, and that least value.

    The value is the highest z_i that is dual feasible with these y_j.
    """
    best = np.concatenate(
        [(matrix[rows] - prices).argmin(axis=1) for rows in row_blocks(*matrix.shape)]
    )
    return best, matrix[np.arange(len(matrix)), best] - prices[best]


def centred(prices: Floats) -> Floats:
    """Prices are fixed only up to a constant. With a median of 0 they round the cells least."""
    return prices - np.sort(prices)[len(prices) // 2]


def solve_whole(cells: Floats, job_prices: Floats | None) -> PricedMatch:
    """An optimal assignment of the dense matrix by SciPy, with its dual prices.

    `job_prices` is an estimate of the z_i, which serves as a warm start: `cells` is overwritten
    with the reduced costs at that estimate, and those have the same optimal assignments.
    """
    if job_prices is None:
        job_prices = prices = np.zeros(len(cells))
    else:
        # Column reduction: each position gets its highest feasible price. That leaves equal jobs
        # tied over their whole stretch of positions, which SciPy settles at once.
        cells -= job_prices[:, None]
        prices = cells.min(axis=0)
        cells -= prices
    sequence = np.argsort(linear_sum_assignment(cells)[1])
    # The original matrix's duals are the estimate plus those of the reduced matrix.
    corrections, job_corrections = _optimal_duals(cells, sequence, subtracted=prices)
    return PricedMatch(sequence, prices + corrections, job_prices + job_corrections)


def _optimal_duals(cells: Floats, sequence: Indices, subtracted: Floats) -> tuple[Floats, Floats]:
    """The y_j and z_i of `cells` that prove the optimal `sequence`, by Bellman-Ford.

    If job i is assigned to position j, complementary slackness asks for z_i = c_ij - y_j, and then
    feasibility for y_k <= y_j + c_ik - c_ij in every position k. These are the conditions on
    shortest-path distances y, with an arc from j to k that costs as much as moving job i there.
    The sequence is optimal, so there is no negative cycle, and relaxing the arcs comes to an end.

    `subtracted` holds the position prices that were already taken off `cells`, or zeros. They only
    order the sweeps, and tell the size of the rounding errors.
    """
    assigned_costs = cells[sequence, np.arange(len(cells))]
    # Shortest paths mostly join positions of similar price, so the sweeps run in order of price.
    # In order of position, a V-shaped sequence would need hundreds of sweeps.
    if subtracted.any():
        prices, rough_prices = _prices_from_neighbours(cells, sequence), subtracted
    else:
        prices, rough_prices = np.zeros(len(cells)), cells.sum(axis=0)
    order = rough_prices.argsort(kind="stable")
    rounding = np.finfo(float).eps * (np.abs(subtracted) + np.abs(assigned_costs) + np.abs(prices))

    # Equal jobs have equal prices at the optimum, so the first of each group stands for them all.
    representative = _first_equal_rows(cells)
    assigned_jobs = representative[sequence]
    _, job_prices = cheapest(cells, prices)

    # The inner loop is faster on Python's own numbers than on NumPy's.
    by_position = (np.arange(len(cells)), assigned_jobs, assigned_costs, rounding)
    sweep = list(zip(*(values[order].tolist() for values in by_position)))
    for _ in range(MAX_SWEEPS):
        slack_remains = assigned_costs - prices > job_prices[assigned_jobs] + rounding
        if not slack_remains.any():
            break
        sweep.reverse()  # down and up by turns, since paths run both ways
        for position, job, cost, tolerance in sweep:
            tight_price = cost - prices.item(position)
            if tight_price > job_prices.item(job) + tolerance:
                # Raise z_i to make the assigned cell tight, and lower each y_k that this violates.
                job_prices[job] = tight_price
                np.minimum(prices, cells[job] - tight_price, out=prices)
    return prices, job_prices[representative]


def _prices_from_neighbours(matrix: Floats, sequence: Indices) -> Floats:
    """Position prices at which no job gains by moving one place earlier or later.

    The step y_(j+1) - y_j may be at most what the job in j would pay more in j + 1, and must be at
    least the same difference for the job in j + 1. We take the middle.
    """
    here, following = np.arange(len(matrix) - 1), np.arange(1, len(matrix))
    at_most = matrix[sequence[here], following] - matrix[sequence[here], here]
    at_least = matrix[sequence[following], following] - matrix[sequence[following], here]
    return centred(np.append(0, np.cumsum(at_most + at_least) / 2))


def _first_equal_rows(matrix: Floats) -> Indices:
    """For each row, an earlier row that equals it, or else itself. A miss costs only time."""
    n = len(matrix)
    first_with: dict[float, int] = {}
    fingerprints = row_fingerprints(matrix).tolist()
    first = np.array([first_with.setdefault(key, row) for row, key in enumerate(fingerprints)])
    if len(first_with) > 0.9 * n:  # too few equal rows to repay the comparison
        return np.arange(n)
    equal = [(matrix[rows] == matrix[first[rows]]).all(axis=1) for rows in row_blocks(n, n)]
    return np.where(np.concatenate(equal), first, np.arange(n))
