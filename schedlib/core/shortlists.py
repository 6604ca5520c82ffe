"""Finish a large assignment problem on a shortlist of a few positions for each job.

Near the right prices, a job ends up close to a position that it already likes. So the Hungarian
method of Lemma 5 runs on those cells alone. One pass over the whole matrix then either proves the
match, or finds jobs that would rather be elsewhere. Their lists grow, and they are seated again.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from .prices import PricedMatch, centred, cheapest
from .samples import estimate_match
from .validation import Floats, Indices

STRETCHES = 8  # a job may like distant positions equally, as on the two sides of peaked weights
MAX_SEARCHES = 80  # some twenty are usual; by this many, SciPy is the better bet
NOISE = 1e-14  # the relative rounding that a price gathers in those searches
MAX_EQUAL_JOBS = 12  # larger groups, on average, spread beyond their shortlists
EMPTY = -1


def solve_on_shortlists(matrix: Floats) -> PricedMatch | None:
    """The best match, or None if shortlists do not suit this matrix."""
    n = len(matrix)
    if len(np.unique(matrix[:, 0] + matrix[:, -1])) * MAX_EQUAL_JOBS < n:
        return None
    rough_sequence, prices = estimate_match(matrix)
    rough_places, favourites = np.argsort(rough_sequence), _favourites(matrix, prices)[:3]
    if np.mean(np.abs(favourites - rough_places).min(axis=0) <= 8) < 0.8:
        return None  # neighbouring positions are unlike each other, as with random weights
    cells = _first_shortlists(rough_places, favourites, prices)
    jobs = positions = np.arange(n)
    sequence, searches = np.full(n, EMPTY), 0
    sequence[favourites[0]] = jobs  # of those who want the same position, all but one wait
    while True:
        job, position = np.divmod(cells, n)
        costs, starts = matrix[job, position], np.searchsorted(job, jobs)
        while EMPTY in sequence:
            regrets = costs - prices[position]
            regrets -= np.minimum.reduceat(regrets, starts)[job]
            if (searches := searches + 1) > MAX_SEARCHES or not np.isfinite(regrets).all():
                return None
            prices = prices + _seat_more(sequence, starts, position, regrets)
        wanted, job_prices = cheapest(matrix, prices)
        own = matrix[sequence, positions]
        content = own - prices <= job_prices[sequence] + NOISE * (np.abs(own) + np.abs(prices))
        if content.all():
            return PricedMatch(sequence, prices, job_prices)
        movers = sequence[~content]
        cells = _distinct(cells, _cells(n, movers, _around(n, wanted[movers], 8)))
        sequence[~content] = EMPTY


def _seat_more(sequence: Indices, starts: Indices, position: Indices, regrets: Floats) -> Floats:
    """One search of the Hungarian method, from all waiting jobs at once. It fills in `sequence`.

    A job may push another out of a listed position, at the regret that it would have there. Each
    waiting job that is the nearest to some empty position gets a seat by that chain of pushes.
    The result is the change of prices that makes those chains free, and no regret negative.
    """
    n = len(sequence)
    # The nodes are the jobs, and then the empty positions, which push nobody.
    node = np.where(sequence == EMPTY, np.arange(n, 2 * n), sequence).astype(np.int32)
    place = np.full(2 * n, EMPTY)
    place[node] = np.arange(n)
    starts = np.append(starts, np.full(n + 1, len(regrets))).astype(np.int32)
    distance, pusher, source = dijkstra(
        csr_array((regrets, node[position], starts), shape=(2 * n, 2 * n)),
        indices=np.flatnonzero(place[:n] == EMPTY),
        min_only=True,
        return_predecessors=True,
    )
    ends = n + np.flatnonzero(source[n:] >= 0)
    ends = ends[np.argsort(distance[ends], kind="stable")]
    ends = ends[np.unique(source[ends], return_index=True)[1]]
    for pushed in ends.tolist():
        while (job := pusher.item(pushed)) >= 0:
            sequence[place.item(pushed)] = job
            pushed = job
    return centred(np.minimum(distance[node], distance[ends].max()))


def _favourites(matrix: Floats, prices: Floats) -> Indices:
    """Each job's cheapest position in each stretch of positions. The best of them come first."""
    found, costs = [], []
    for stretch in np.array_split(np.arange(len(matrix)), STRETCHES):
        wanted, cost = cheapest(matrix[:, stretch[0] : stretch[-1] + 1], prices[stretch])
        found.append(stretch[wanted])
        costs.append(cost)
    return np.take_along_axis(np.array(found), np.argsort(costs, axis=0, kind="stable"), axis=0)


def _first_shortlists(rough_places: Indices, favourites: Indices, prices: Floats) -> Indices:
    """The cells near a job's rough place and its favourites. The reaches affect speed alone."""
    n, (best, second, third) = len(prices), favourites
    by_price = np.argsort(prices, kind="stable")
    positions = [
        _around(n, rough_places, 3),  # these hold each position, so every job can be seated
        _around(n, best, 5),
        _around(n, second, 2),
        _around(n, third, 1),
        by_price[_around(n, np.argsort(by_price)[best], 3)],  # near a peak, just across it
    ]
    return _distinct(_cells(n, np.arange(n), np.hstack(positions)))


def _around(n: int, centres: Indices, reach: int) -> Indices:
    return np.clip(centres[:, None] + np.arange(-reach, reach + 1), 0, n - 1)


def _cells(n: int, jobs: Indices, positions: Indices) -> Indices:
    """The numbers of these cells, if the matrix is counted row by row."""
    return (n * jobs[:, None] + positions).ravel()


def _distinct(*lists: Indices) -> Indices:
    cells = np.sort(np.concatenate(lists))  # np.unique takes several times as long
    return cells[np.diff(cells, prepend=-1) > 0]
