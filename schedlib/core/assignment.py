"""The linear assignment problem P1: match jobs to positions at least cost, and prove the match.

SciPy's solver is slow on these matrices, because the same few positions are the cheapest for every
job, and so its augmenting paths are long. Subtracting a dual price from each position changes no
optimum, since each is filled exactly once, and near the optimal prices the paths are short. So
`samples.py` first estimates the prices. A large problem is then finished as a sparse one, in
`shortlists.py`, and any other by SciPy, in `prices.py`. The estimate affects speed alone.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .prices import PricedMatch, solve_whole
from .samples import estimate_job_prices
from .shortlists import solve_on_shortlists
from .validation import Floats, Indices, refuse_overflow

__all__ = ["Assignment", "assign", "assign_sorted", "match_sorted"]

DIRECT_SIZE = 100  # up to here SciPy needs no help
THOROUGH_SIZE = 1000  # from here a better estimate saves more time than it takes
MAX_SPREAD = 1e3  # cells up to this many times the optimum leave it at least ten digits


class Assignment(NamedTuple):
    """The job in each position, the dual price of each position, and the bound that they prove."""

    sequence: Indices
    prices: Floats
    lower_bound: float


def match_sorted(theta: Floats, phi: Floats) -> tuple[Indices, float]:
    """Lemma 7, the rearrangement inequality: the largest theta takes the smallest phi.

    Returns the 0-based job in each position, and the total of the products.

    Examples
    --------
    >>> sequence, total = match_sorted(np.array([3.0, 1, 2]), np.array([30.0, 20, 10]))
    >>> sequence.tolist(), total
    ([1, 2, 0], 100.0)
    """
    sequence, _, total = assign_sorted(theta, phi)
    return sequence, total


def assign_sorted(theta: Floats, phi: Floats) -> Assignment:
    """`assign` for the matrix of products theta_i * phi_j, by the sort of Lemma 7."""
    # A stable sort settles ties alike on every machine, but is slower on long, unordered data.
    jobs = np.argsort(theta, kind="stable" if len(theta) <= 10_000 else None)
    positions = np.argsort(-phi, kind="stable")
    rising, falling = theta[jobs], phi[positions]
    sequence, prices = np.empty_like(jobs), np.zeros(len(jobs))
    sequence[positions] = jobs
    # Each price leaves its job indifferent between its own position and the next cheaper one.
    prices[positions[-2::-1]] = np.cumsum((rising[:-1] * -np.diff(falling))[::-1])
    total = float((rising * falling).sum())
    refuse_overflow("the cost of the matching", total)
    return Assignment(sequence, prices, total)


def assign(matrix: ArrayLike, overwrite: bool = False) -> Assignment:
    """Solve the assignment problem P1 of Lemma 5 for a square matrix of jobs by positions.

    No assignment costs less than `prices.sum() + (matrix - prices).min(axis=1).sum()`, which is
    the `lower_bound`. A cell of `inf` forbids that job in that position. With `overwrite`, the
    matrix is used as working space instead of a copy.

    Returns
    -------
    Assignment
        The `sequence`, the positions' dual `prices` and the `lower_bound`.

    Raises
    ------
    ValueError
        If the matrix is empty, is not square, holds NaN or -inf, or forbids every assignment.

    Examples
    --------
    >>> best = assign([[4, 1, 3], [2, 0, 5], [3, 2, 2]])
    >>> best.sequence.tolist(), best.lower_bound
    ([1, 0, 2], 5.0)
    """
    cells = np.array(matrix, dtype=float, order="C", copy=None if overwrite else True)
    if cells.ndim != 2 or cells.shape[0] != cells.shape[1] or not cells.size:
        raise ValueError(f"matrix must be square and not empty, got shape {cells.shape}")
    best = solve_whole(cells, None) if len(cells) <= DIRECT_SIZE else _solve_capped(cells)
    duals = np.concatenate([best.prices, best.job_prices])
    refuse_overflow("the prices of the positions", np.abs(duals).sum())
    return Assignment(best.sequence, best.prices, math.fsum(duals.tolist()))


@np.errstate(all="ignore")
def _solve_capped(cells: Floats) -> PricedMatch:
    """Cap huge and infinite cells, since prices estimated from them would round away all others.

    An optimum that uses no capped cell is optimal for the true cells too, with the same prices.
    """
    largest, cap = cells.max(), MAX_SPREAD * abs(cells.min(axis=1)).sum()
    if largest > cap:  # one cheap position is enough to make every row's minimum small
        cap = max(cap, MAX_SPREAD * abs(cells.min(axis=0)).sum())
    while largest > cap:
        best = _solve_warm(np.minimum(cells, cap))
        if cells[best.sequence, np.arange(len(cells))].max() <= cap:
            return best
        cap = MAX_SPREAD * cells[cells > cap].min()
    return _solve_warm(cells) if np.isfinite(cap) else solve_whole(cells, None)


def _solve_warm(cells: Floats) -> PricedMatch:
    if len(cells) < THOROUGH_SIZE:
        return solve_whole(cells, estimate_job_prices(cells, starts=[2]))
    return solve_on_shortlists(cells) or solve_whole(cells, estimate_job_prices(cells))
