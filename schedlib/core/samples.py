"""Estimate the prices of an assignment problem from smaller ones, which have nearly the same.

A sample holds one job and one position in every few. The four quarters of a problem err in
opposite ways, so their mean is better than each.
"""

from collections.abc import Sequence

import numpy as np

from .prices import centred, cheapest, row_blocks, solve_whole
from .validation import Floats, Indices

QUARTERS = (1, 2, 0, 3)  # where each starts; the middle ones err least


def estimate_job_prices(matrix: Floats, starts: Sequence[int] = QUARTERS) -> Floats:
    """The jobs' prices at the position prices of these quarters, on average."""
    line, guess = _line_up(matrix, 4)
    found = [_wishes(matrix[:, start::4], line[start::4], guess)[1] for start in starts]
    return np.sum(found, axis=0) / len(found)


def estimate_match(matrix: Floats) -> tuple[Indices, Floats]:
    """A rough sequence that interleaves those of the quarters, and the positions' prices."""
    line, job_prices = _line_up(matrix, 4)
    sequence, estimates = np.empty_like(line), list[Floats]()
    for start in QUARTERS:
        places, jobs = np.arange(start, len(line), 4), _shuffled(line[start::4])
        cells, guess = matrix[:, start::4][jobs], job_prices[jobs]
        if estimates:  # the quarters before this one know better
            guess = cheapest(cells, np.mean(estimates, axis=0)[places])[1]
        best = solve_whole(cells, guess)
        sequence[places] = jobs = jobs[best.sequence]
        estimates.append(_lowest_prices(matrix, jobs, matrix[jobs, places] - centred(best.prices)))
    return sequence, np.mean(estimates, axis=0)


def _line_up(matrix: Floats, step: int) -> tuple[Indices, Floats]:
    """The jobs in order of the position that they want in a coarser sample, and their prices there.

    Every step-th job of this line presses on each stretch of positions just as the whole set does.
    """
    if len(matrix) > 64 * step:
        line, guess = _line_up(matrix, 3 * step)
        sample = slice(3 * step // 2, None, 3 * step)
        wanted, job_prices = _wishes(matrix[:, sample], line[sample], guess)
    else:  # a first guess at a job's price is its mean cost
        few = matrix[:, ::step]
        wanted, job_prices = cheapest(few, (few - few.mean(axis=1, keepdims=True)).min(axis=0))
    return np.lexsort((job_prices, wanted)), job_prices


def _wishes(columns: Floats, sample: Indices, job_prices: Floats) -> tuple[Indices, Floats]:
    """`cheapest` for all jobs, at the prices that these columns fetch among the sample."""
    jobs = _shuffled(sample)
    return cheapest(columns, centred(solve_whole(columns[jobs], job_prices[jobs]).prices))


def _shuffled(jobs: Indices) -> Indices:
    """In order, SciPy's paths are longer. Steps of the golden ratio spread the jobs evenly."""
    return jobs[np.argsort(np.arange(len(jobs)) * 0.618034 % 1)]


def _lowest_prices(matrix: Floats, jobs: Indices, job_prices: Floats) -> Floats:
    """For every position, the lowest price at which one of these jobs would take it."""
    lowest = np.full(len(matrix), np.inf)
    for rows in row_blocks(len(jobs), len(matrix)):
        asked = matrix[jobs[rows]]
        asked -= job_prices[rows, None]
        np.minimum(lowest, asked.min(axis=0), out=lowest)
    return lowest
