"""The Hungarian method for Lemma 5, tableau by tableau, in the six steps of its notebook.

It is the primal-dual method for the paper's programme P1. Job i has a dual price z_i, position j
has y_j, and a tableau holds the reduced costs c_ij - z_i - y_j. In every tableau no reduced cost
is negative and every assigned cell is a zero, so by weak duality a full assignment is optimal.

This version is for reading and for small matrices. `core/assignment.py` has the fast one.
"""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["Tableau", "tableaux"]


class Tableau(NamedTuple):
    """One stage of the method. Rows are jobs and columns are positions, both counted from 0.

    The properties give the fields under the names that the lessons use.

    Attributes
    ----------
    step
        What led here: reducing the "columns", reducing the "rows", or a price update ("shift").
    excess
        The reduced costs.
    job_prices, prices
        The dual prices z of the jobs and y of the positions.
    seats
        The job in each position that has one, once every augmenting path has been used.
    rows, columns, amount
        After a price update: the alternating tree that was stuck, and by how much its prices moved.
    """

    step: Literal["columns", "rows", "shift"]
    excess: NDArray[Any]
    job_prices: NDArray[Any]
    prices: NDArray[Any]
    seats: dict[int, int]
    rows: tuple[int, ...] = ()
    columns: tuple[int, ...] = ()
    amount: Any = 0

    @property
    def reduced_costs(self) -> NDArray[Any]:
        """c_ij - z_i - y_j."""
        return self.excess

    @property
    def position_prices(self) -> NDArray[Any]:
        """The dual prices y."""
        return self.prices

    @property
    def assignment(self) -> dict[int, int]:
        """The job in each position that has one."""
        return self.seats

    @property
    def delta(self) -> Any:
        """The amount of the price update that led here: the smallest uncovered entry."""
        return self.amount

    @property
    def bound(self) -> Any:
        """The sum of all prices, which no sequence can undercut."""
        return self.job_prices.sum() + self.prices.sum()


class _Tree(NamedTuple):
    """An alternating tree that reaches no free column. It has one row more than it has columns."""

    rows: tuple[int, ...]
    columns: tuple[int, ...]


def tableaux(matrix: ArrayLike) -> Iterator[Tableau]:
    """Solve an assignment problem as one would by hand.

    Parameters
    ----------
    matrix
        The costs c_ij, with a row for each job. Whole numbers and fractions stay exact. With
        floats, rounding can hide a zero and so add a tiny price update.

    Yields
    ------
    Tableau
        One for the columns, one for the rows, and one for each price update. The last assigns
        every job, and its bound is the least cost.

    Raises
    ------
    ValueError
        If the matrix is empty or not square, or a cost is not finite.

    Examples
    --------
    >>> *_, last = stages = list(tableaux([[90, 38, 8], [144, 63, 12], [156, 54, 16]]))
    >>> [(stage.step, stage.bound) for stage in stages]
    [('columns', 136), ('rows', 148), ('shift', 156)]
    >>> [last.assignment[position] for position in range(3)]
    [0, 2, 1]
    """
    costs = _square(matrix)
    y = costs.min(axis=0)
    reduced = costs - y
    yield Tableau("columns", reduced, 0 * y, y, {})

    z = reduced.min(axis=1)
    reduced = reduced - z[:, None]
    job_in: dict[int, int] = {}
    tree = _assign_on_zeros(reduced, job_in)
    yield Tableau("rows", reduced, z, y, dict(job_in))

    while tree:
        row_in_tree = np.isin(range(len(costs)), tree.rows)
        column_in_tree = np.isin(range(len(costs)), tree.columns)
        delta = reduced[row_in_tree][:, ~column_in_tree].min()
        rise, fall = row_in_tree.astype(object) * delta, column_in_tree.astype(object) * delta
        z, y = z + rise, y - fall
        # Updated, not recomputed from the costs, so that a zero stays exactly zero with floats too.
        reduced = reduced + (fall - rise[:, None])
        stuck, tree = tree, _assign_on_zeros(reduced, job_in)
        yield Tableau("shift", reduced, z, y, dict(job_in), stuck.rows, stuck.columns, delta)


def _square(matrix: ArrayLike) -> NDArray[Any]:
    """The matrix as Python's own numbers, which keep fractions exact."""
    costs = np.array(matrix, dtype=object)
    if costs.ndim != 2 or not 0 < len(costs) == costs.shape[1]:
        raise ValueError(f"the matrix must be square and not empty, got the shape {costs.shape}")
    if not all(abs(cost) < np.inf for cost in costs.flat):
        raise ValueError("every cost in the matrix must be finite")
    return costs


def _assign_on_zeros(reduced: NDArray[Any], job_in: dict[int, int]) -> _Tree | None:
    """Assign, in `job_in`, each job that has an augmenting path. Returns a stuck tree, if any."""
    unassigned = [job for job in range(len(reduced)) if job not in job_in.values()]
    stuck = [job for job in unassigned if not _augment(job, reduced, job_in, set())]
    if not stuck:
        return None
    # Grown afresh, since the jobs after this root have changed the assignment.
    root, columns = stuck[0], set[int]()
    _augment(root, reduced, job_in, columns)
    rows = [root, *(job_in[column] for column in columns)]
    return _Tree(tuple(sorted(rows)), tuple(sorted(columns)))


def _augment(job: int, reduced: NDArray[Any], job_in: dict[int, int], reached: set[int]) -> bool:
    """Grow the alternating tree from a job, depth first, and augment if it reaches a free column.

    Returns whether it did. `reached` collects the columns of the tree.
    """
    zeros = np.flatnonzero(reduced[job] == 0).tolist()
    free_first = sorted(zeros, key=lambda column: column in job_in)  # as one would by hand
    for column in free_first:
        if column in reached:
            continue
        reached.add(column)
        if column not in job_in or _augment(job_in[column], reduced, job_in, reached):
            job_in[column] = job
            return True
    return False
