"""A warm start for the assignment problem: dual prices estimated from smaller problems.

Method: multilevel, or coarse-to-fine. A *sample* is the square subproblem on every k-th position
and every k-th job, with the jobs sorted by where they are likely to go. Its dual prices are close
to those of the whole problem. The sorting comes from a sample three times as coarse, and so on
down. A *quarter* is one of the four disjoint samples with k = 4. Their errors tend to cancel, so
the mean of their prices is better than each.

Source: notebook 8, "Why `solve` is faster", which shows one level of it.

Invariant: the quarters hold each job and each position once, so the rough sequence is a true
sequence. Any prices will do as a warm start, so a poor estimate of them costs only time.
"""

from collections.abc import Sequence

import numpy as np

from .prices import centred, cheapest, row_blocks, solve_whole
from .validation import Floats, Indices

QUARTERS = (1, 2, 0, 3)  # the first position of each; the middle ones err least
STEP = len(QUARTERS)
COARSENING = 3  # each level's step, over that of the level above it
COARSEST_SIZE = 64  # a sample this small needs no coarser one


def estimate_job_prices(matrix: Floats, starts: Sequence[int] = QUARTERS) -> Floats:
    """An estimate of the z_i: the mean of those from the quarters with these first positions."""
    order, warm_start = _jobs_by_likely_position(matrix, STEP)
    estimates = [
        _price_by_sample(matrix, order, slice(start, None, STEP), warm_start)[1] for start in starts
    ]
    return np.sum(estimates, axis=0) / len(estimates)


def estimate_match(matrix: Floats) -> tuple[Indices, Floats]:
    """A rough sequence that interleaves the optima of the quarters, and an estimate of the y_j."""
    order, job_prices = _jobs_by_likely_position(matrix, STEP)
    sequence = np.empty_like(order)
    estimates: list[Floats] = []
    for start in QUARTERS:
        positions, jobs = np.arange(start, len(order), STEP), _scattered(order[start::STEP])
        quarter = matrix[:, start::STEP][jobs]
        if estimates:  # the quarters already solved know better than the coarser sample
            _, warm_start = cheapest(quarter, np.mean(estimates, axis=0)[positions])
        else:
            warm_start = job_prices[jobs]
        best = solve_whole(quarter, warm_start)
        assigned = jobs[best.sequence]
        sequence[positions] = assigned
        # Complementary slackness gives these jobs' prices, and they in turn price every position.
        assigned_prices = matrix[assigned, positions] - centred(best.prices)
        estimates.append(_feasible_position_prices(matrix, assigned, assigned_prices))
    return sequence, np.mean(estimates, axis=0)


def _jobs_by_likely_position(matrix: Floats, step: int) -> tuple[Indices, Floats]:
    """All jobs, sorted well enough to take every step-th as a sample, and a guess at their z_i.

    Jobs go by their cheapest position at the prices of a coarser sample. So every step-th job is a
    stratified sample: each stretch of positions gets about as many jobs as it has sampled columns.
    """
    if len(matrix) > COARSEST_SIZE * step:
        coarser = COARSENING * step
        order, warm_start = _jobs_by_likely_position(matrix, coarser)
        middle_sample = slice(coarser // 2, None, coarser)
        best_column, job_prices = _price_by_sample(matrix, order, middle_sample, warm_start)
    else:  # the base case: take each job's mean cost for its price, and reduce the columns
        columns = matrix[:, ::step]
        prices = (columns - columns.mean(axis=1, keepdims=True)).min(axis=0)
        best_column, job_prices = cheapest(columns, prices)
    # Many jobs share a best column. Ordering those by price keeps similar jobs together.
    return np.lexsort((job_prices, best_column)), job_prices


def _price_by_sample(
    matrix: Floats, order: Indices, sample: slice, warm_start: Floats
) -> tuple[Indices, Floats]:
    """Solve one sample. At its y_j, every job gets its cheapest sampled column, and its z_i."""
    columns, jobs = matrix[:, sample], _scattered(order[sample])
    prices = solve_whole(columns[jobs], warm_start[jobs]).prices
    return cheapest(columns, centred(prices))


def _scattered(jobs: Indices) -> Indices:
    """The jobs in a fixed, well-mixed order. Sorted rows lengthen SciPy's augmenting paths."""
    golden_ratio_steps = np.arange(len(jobs)) * 0.618034 % 1
    return jobs[np.argsort(golden_ratio_steps)]


def _feasible_position_prices(matrix: Floats, jobs: Indices, job_prices: Floats) -> Floats:
    """For every position, the least c_ij - z_i among these jobs: its highest feasible y_j."""
    prices = np.full(len(matrix), np.inf)
    for rows in row_blocks(len(jobs), len(matrix)):
        block = matrix[jobs[rows]]
        block -= job_prices[rows, None]
        np.minimum(prices, block.min(axis=0), out=prices)
    return prices
