"""Prices on the positions: what each job wants at given prices, and which prices prove a match."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from .validation import Floats, Indices

BLOCK_CELLS = 2**15  # larger temporaries leave the cache, and go back to the system each time
MAX_SWEEPS = 200  # a handful suffice; any prices give a valid bound, so stopping early is safe


class PricedMatch(NamedTuple):
    """A sequence, and prices such that no cell is below its position's plus its job's."""

    sequence: Indices
    prices: Floats
    job_prices: Floats


def row_blocks(rows: int, columns: int) -> Iterator[slice]:
    """Slices that cover a matrix a few rows at a time."""
    height = max(1, BLOCK_CELLS // columns)
    return (slice(first, first + height) for first in range(0, rows, height))


def cheapest(matrix: Floats, prices: Floats) -> tuple[Indices, Floats]:
    """Each job's cheapest position at these prices, and what it costs there: the job's price."""
    wanted = np.concatenate(
        [(matrix[rows] - prices).argmin(axis=1) for rows in row_blocks(*matrix.shape)]
    )
    return wanted, matrix[np.arange(len(matrix)), wanted] - prices[wanted]


def centred(prices: Floats) -> Floats:
    """Prices are fixed only up to a constant. With a median of 0 they round the cells least."""
    return prices - np.sort(prices)[len(prices) // 2]


def solve_whole(cells: Floats, job_prices: Floats | None) -> PricedMatch:
    """SciPy's match, which a guess at the jobs' prices speeds up. It uses up `cells`."""
    if job_prices is None:
        job_prices = prices = np.zeros(len(cells))
    else:
        # Each position gets the lowest price at which some job takes it. That leaves equal jobs
        # tied over their whole stretch of positions, which SciPy settles at once.
        cells -= job_prices[:, None]
        prices = cells.min(axis=0)
        cells -= prices
    sequence = np.argsort(linear_sum_assignment(cells)[1])
    change, job_change = _proving_change(cells, sequence, prices)
    return PricedMatch(sequence, prices + change, job_prices + job_change)


def _proving_change(priced: Floats, sequence: Indices, estimate: Floats) -> tuple[Floats, Floats]:
    """The change of the positions' prices after which no job would rather move, and of the jobs'.

    It is a shortest-path problem over the positions. Bellman-Ford sweeps run up and down in order
    of price, because jobs move most readily between positions that are priced alike. In order of
    position, a V-shaped sequence would need hundreds of sweeps.
    """
    n = len(priced)
    own = priced[sequence, np.arange(n)]
    if estimate.any():
        change, order = _between_neighbours(priced, sequence), estimate.argsort(kind="stable")
    else:
        change, order = np.zeros(n), priced.sum(axis=0).argsort(kind="stable")
    noise = np.finfo(float).eps * (np.abs(estimate) + np.abs(own) + np.abs(change))
    # A job is content while it pays no more than its price. Equal jobs share one.
    kinds, job_prices = _first_equal_rows(priced), cheapest(priced, change)[1]
    holders = kinds[sequence]
    seats = [*zip(order.tolist(), *(x[order].tolist() for x in (holders, own, noise)))]
    for _ in range(MAX_SWEEPS):
        if not (own - change > job_prices[holders] + noise).any():
            break
        seats.reverse()
        for position, job, cost, rounding in seats:
            if (pays := cost - change.item(position)) > job_prices.item(job) + rounding:
                job_prices[job] = pays
                np.minimum(change, priced[job] - pays, out=change)
    return change, job_prices[kinds]


def _between_neighbours(matrix: Floats, sequence: Indices) -> Floats:
    """Prices at which no job would rather be one place earlier or later: a start for the sweeps."""
    left = np.arange(len(matrix) - 1)
    steps = [matrix[job, left + 1] - matrix[job, left] for job in (sequence[:-1], sequence[1:])]
    return centred(np.append(0, np.cumsum(steps[0] + steps[1]) / 2))


def _first_equal_rows(matrix: Floats) -> Indices:
    """For each row, the first with the same two ends if it is equal throughout, or else itself."""
    n, seen = len(matrix), dict[float, int]()
    ends = (matrix[:, 0] + matrix[:, -1]).tolist()
    first = np.array([seen.setdefault(key, row) for row, key in enumerate(ends)])
    if len(seen) > 0.9 * n:  # too few to repay the comparison
        return np.arange(n)
    same = [(matrix[rows] == matrix[first[rows]]).all(axis=1) for rows in row_blocks(n, n)]
    return np.where(np.concatenate(same), first, np.arange(n))
