"""A large assignment problem, solved as a sparse subproblem with pricing against the full matrix.

Method: near the optimal dual prices, a job's optimal cell is almost always among a few of its
cheapest, its *shortlist*. The Hungarian method, in its shortest augmenting path form, solves the
problem on those cells alone. Then comes *pricing*, as in column generation: one pass over the full
matrix looks for cells of negative reduced cost. If there is none, the assignment is optimal.
Otherwise the jobs that have one get longer shortlists and are unassigned, and the method goes on.

Source: hungarian_method.ipynb, notebook 8, and Jonker and Volgenant (1987) in the bibliography.

Invariant: each assigned job has the cell of least c_ij - y_j on its shortlist. With that least
value as its price z_i, no listed cell has a negative reduced cost, and each assigned cell has 0.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from .prices import PricedMatch, centred, cheapest, row_fingerprints
from .samples import estimate_match
from .validation import Floats, Indices

STRETCHES = 8  # a job may be cheap in distant positions, as on the two sides of peaked weights
NEAR = 8  # how many places apart two positions may be, and still count as alike
MIN_SHARE_NEAR = 0.8  # of the jobs, whose rough position must be near one of their cheapest
MAX_SEARCHES = 80  # some twenty are usual; by this many, SciPy is the better bet
NOISE = 1e-14  # the relative rounding that a price gathers in those searches
MAX_EQUAL_JOBS = 12  # larger groups, on average, spread beyond their shortlists
EMPTY = -1  # the partner of a position with no job assigned, or of a job with no position


class _Shortlists(NamedTuple):
    """The listed cells, sorted by job, as in a compressed sparse row matrix."""

    job: Indices
    position: Indices
    cost: Floats
    row_starts: Indices


def solve_on_shortlists(matrix: Floats) -> PricedMatch | None:
    """An optimal assignment with its dual prices, or None if shortlists do not suit this matrix."""
    n = len(matrix)
    distinct_jobs = len(np.unique(row_fingerprints(matrix)))
    if n > MAX_EQUAL_JOBS * distinct_jobs:
        return None
    rough_sequence, prices = estimate_match(matrix)
    rough_positions = np.argsort(rough_sequence)
    candidates = _cheapest_by_stretch(matrix, prices)[:3]
    if np.mean(np.abs(candidates - rough_positions).min(axis=0) <= NEAR) < MIN_SHARE_NEAR:
        return None  # neighbouring positions are unlike each other, as with random weights

    shortlists = _listed(matrix, _first_cells(rough_positions, candidates, prices))
    sequence = np.full(n, EMPTY)
    sequence[candidates[0]] = np.arange(n)  # jobs with the same cheapest position: one is assigned
    for _ in range(MAX_SEARCHES + 1):  # one extra turn, to price the last search's result
        if EMPTY not in sequence:
            best_positions, job_prices = cheapest(matrix, prices)  # pricing
            violated = _violates_slackness(matrix, PricedMatch(sequence, prices, job_prices))
            if not violated.any():
                return PricedMatch(sequence, prices, job_prices)
            jobs = sequence[violated]
            shortlists = _extended(matrix, shortlists, jobs, _around(n, best_positions[jobs], NEAR))
            sequence[violated] = EMPTY
        reduced_costs = _reduced_costs(shortlists, prices)
        if not np.isfinite(reduced_costs).all():
            return None
        prices = prices + _augment(sequence, shortlists, reduced_costs)
    return None


def _reduced_costs(shortlists: _Shortlists, prices: Floats) -> Floats:
    """c_ij - z_i - y_j of each listed cell, where z_i makes the least on each shortlist 0."""
    reduced = shortlists.cost - prices[shortlists.position]
    job_prices = np.minimum.reduceat(reduced, shortlists.row_starts)
    reduced -= job_prices[shortlists.job]
    return reduced


def _violates_slackness(matrix: Floats, match: PricedMatch) -> NDArray[np.bool]:
    """For each position, whether its assigned cell has a reduced cost above 0, beyond rounding."""
    sequence, prices, job_prices = match
    costs = matrix[sequence, np.arange(len(matrix))]
    rounding = NOISE * (np.abs(costs) + np.abs(prices))
    return ~(costs - prices <= job_prices[sequence] + rounding)  # so that NaN is a violation


def _augment(sequence: Indices, shortlists: _Shortlists, reduced_costs: Floats) -> Floats:
    """One search of the Hungarian method, from all unassigned jobs at once.

    Dijkstra's algorithm grows an alternating tree from each unassigned job. The trees share no
    node, so each one that reaches an empty position gives an augmenting path, to the nearest such
    position. `sequence` is augmented along them all, in place. The result is what to add to the
    y_j, so that those paths have a reduced cost of 0 and no listed cell has a negative one.
    """
    n = len(sequence)
    # An assigned cell has a reduced cost of 0, so reaching a position is reaching the job in it,
    # and one node serves both. Nodes 0 to n - 1 are the jobs; an empty position j is node n + j.
    node_of_position = np.where(sequence == EMPTY, n + np.arange(n), sequence).astype(np.int32)
    position_of_node = np.full(2 * n, EMPTY)
    position_of_node[node_of_position] = np.arange(n)
    unassigned_jobs = np.flatnonzero(position_of_node[:n] == EMPTY)

    # Each listed cell is an arc from its job to its position's node. Empty positions have no arcs.
    # SciPy takes a stored zero for an arc of length 0, which is what a tight cell needs.
    no_arcs = np.full(n + 1, len(reduced_costs))
    row_starts = np.append(shortlists.row_starts, no_arcs).astype(np.int32)
    arcs = (reduced_costs, node_of_position[shortlists.position], row_starts)
    distance, predecessor, root = dijkstra(
        csr_array(arcs, shape=(2 * n, 2 * n)),
        indices=unassigned_jobs,
        min_only=True,  # each node joins its nearest root alone, so the trees are disjoint
        return_predecessors=True,
    )

    reached_empty = n + np.flatnonzero(root[n:] >= 0)
    nearest_first = reached_empty[np.argsort(distance[reached_empty], kind="stable")]
    _, first_in_each_tree = np.unique(root[nearest_first], return_index=True)
    path_ends = nearest_first[first_in_each_tree]
    for node in path_ends.tolist():
        while (job := predecessor.item(node)) >= 0:  # a root has no predecessor
            sequence[position_of_node.item(node)] = job
            node = job

    # The dual update adds each position's distance, capped at the longest path used. Capped
    # distances still obey the triangle inequality, and unreached positions get a finite one.
    longest_path = distance[path_ends].max()
    return centred(np.minimum(distance[node_of_position], longest_path))


def _cheapest_by_stretch(matrix: Floats, prices: Floats) -> Indices:
    """Each job's cheapest position in each stretch: a column for each job, its best on top."""
    positions, costs = [], []
    for stretch in np.array_split(np.arange(len(matrix)), STRETCHES):
        best, cost = cheapest(matrix[:, stretch[0] : stretch[-1] + 1], prices[stretch])
        positions.append(stretch[best])
        costs.append(cost)
    best_first = np.argsort(costs, axis=0, kind="stable")
    return np.take_along_axis(np.array(positions), best_first, axis=0)


def _first_cells(rough_positions: Indices, candidates: Indices, prices: Floats) -> Indices:
    """The cells near a job's rough position and its candidates. The reaches affect speed alone."""
    n, (best, second, third) = len(prices), candidates
    by_price = np.argsort(prices, kind="stable")
    price_rank = np.argsort(by_price)
    positions = [
        _around(n, rough_positions, 3),  # these hold the rough sequence, so an assignment exists
        _around(n, best, 5),
        _around(n, second, 2),
        _around(n, third, 1),
        by_price[_around(n, price_rank[best], 3)],  # near a peak, these lie just across it
    ]
    return _flat_indices(n, np.arange(n), np.hstack(positions))


def _extended(
    matrix: Floats, shortlists: _Shortlists, jobs: Indices, positions: Indices
) -> _Shortlists:
    """The shortlists, with a further row of `positions` for each of these jobs."""
    n = len(matrix)
    old_cells = n * shortlists.job + shortlists.position
    return _listed(matrix, np.concatenate([old_cells, _flat_indices(n, jobs, positions)]))


def _listed(matrix: Floats, cells: Indices) -> _Shortlists:
    """The shortlists that hold these flat indices, each once."""
    n, cells = len(matrix), np.sort(cells)
    cells = cells[np.diff(cells, prepend=-1) > 0]  # np.unique takes several times as long
    job, position = np.divmod(cells, n)
    return _Shortlists(job, position, matrix[job, position], np.searchsorted(job, np.arange(n)))


def _around(n: int, centres: Indices, reach: int) -> Indices:
    """For each centre, a row of the positions within this reach of it."""
    return np.clip(centres[:, None] + np.arange(-reach, reach + 1), 0, n - 1)


def _flat_indices(n: int, jobs: Indices, positions: Indices) -> Indices:
    """Where each job's row of `positions` lies in the flattened matrix."""
    return (n * jobs[:, None] + positions).ravel()
