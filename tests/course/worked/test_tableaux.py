"""The tableaux of the Hungarian method: what its notebook claims of each, and of the last."""

from fractions import Fraction
from itertools import pairwise, permutations

import numpy as np
import pytest

from schedlib.course.worked.tableaux import Tableau, tableaux


def crowded_matrix(seed):
    """Nearly a product of two factors, so that the jobs compete for the same positions."""
    rng, n = np.random.default_rng(seed), seed % 6 + 1
    cells = np.outer(rng.integers(1, 9, n), rng.integers(1, 9, n)) + rng.integers(0, 4, (n, n))
    return cells.astype(object) * Fraction(1, 3)


@pytest.mark.parametrize("seed", range(60))
def test_the_last_tableau_assigns_an_optimum_and_its_prices_prove_it(seed):
    matrix = crowded_matrix(seed)
    stages, n = list(tableaux(matrix)), len(matrix)
    for stage in stages:
        reduced = stage.reduced_costs
        assert (reduced == matrix - stage.job_prices[:, None] - stage.position_prices).all()
        assert reduced.min() == 0
        assert all(reduced[job, place] == 0 for place, job in stage.assignment.items())
    last = stages[-1]
    least = min(matrix[order, range(n)].sum() for order in permutations(range(n)))
    assert sorted(last.assignment.values()) == list(range(n))
    assert sum(matrix[job, place] for place, job in last.assignment.items()) == least
    assert last.bound == least


def test_a_stuck_tree_covers_the_zeros_with_one_line_too_few():
    updates = [
        pair for seed in range(60) for pair in pairwise(list(tableaux(crowded_matrix(seed)))[1:])
    ]
    assert len(updates) > 60
    for before, after in updates:
        n = len(before.reduced_costs)
        assert (n - len(after.rows)) + len(after.columns) == n - 1
        uncovered = np.delete(before.reduced_costs[list(after.rows)], after.columns, axis=1)
        assert 0 < uncovered.min() == after.delta == after.bound - before.bound


def test_the_fields_keep_their_names_and_their_order():
    *_, last = tableaux([[90, 38, 8], [144, 63, 12], [156, 54, 16]])
    fields = ("step", "excess", "job_prices", "prices", "seats", "rows", "columns", "amount")
    assert Tableau._fields == fields
    assert (last.step, last.rows, last.columns, last.amount) == ("shift", (1, 2), (2,), 8)
    assert last._replace(seats={0: 1}).assignment == {0: 1}


@pytest.mark.parametrize(
    "matrix, cause",
    [([], "square"), ([[1, 2]], "square"), ([[1, 2], [3]], "square"), ([[np.nan]], "finite")],
)
def test_a_matrix_that_is_no_assignment_problem_is_refused(matrix, cause):
    with pytest.raises(ValueError, match=cause):
        next(tableaux(matrix))
