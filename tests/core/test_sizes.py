"""The public functions behave alike on both sides of each size at which their method changes."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import linear_sum_assignment

from schedlib import (
    LinearJobs,
    best_for_weights,
    certify,
    cost_matrix,
    position_weights,
    solve,
    solve_parallel,
)
from schedlib.core import assignment
from schedlib.core.assignment import DIRECT_SIZE, THOROUGH_SIZE, assign, match_sorted
from schedlib.core.linear import FEW_JOBS
from schedlib.core.samples import COARSEST_SIZE, STEP
from schedlib.core.solver import cell_costs
from schedlib.instances import FAMILIES, random_linear
from schedlib.paper import COSTS
from schedlib.sensitivity import optimal_range, regret

pytestmark = pytest.mark.filterwarnings("ignore::schedlib.AssumptionWarning")
SMALL = [DIRECT_SIZE, DIRECT_SIZE + 1]
LARGE = [pytest.param(n, marks=pytest.mark.slow) for n in (THOROUGH_SIZE - 1, THOROUGH_SIZE)]
SIZES = [*SMALL, COARSEST_SIZE * STEP, COARSEST_SIZE * STEP + 1, *LARGE]


def matrix_of(jobs):
    return cost_matrix(jobs, position_weights(len(jobs), COSTS, "CON"))


def least_total(matrix):
    return matrix[linear_sum_assignment(matrix)].sum()


@pytest.mark.parametrize("n", SIZES)
@pytest.mark.parametrize("forbidden", [np.inf, 1e18])
@pytest.mark.parametrize("share", [0.1, 0.95])
def test_assign_avoids_forbidden_cells(share, forbidden, n):
    matrix = matrix_of(random_linear(n, 0))
    avoided = np.random.default_rng(0).random((n, n)) < share
    matrix[avoided & ~np.eye(n, dtype=bool)] = forbidden
    check_assign(matrix)


@pytest.mark.parametrize("n", SMALL)
@pytest.mark.parametrize("others", [1e9, 1e30, np.inf])
@pytest.mark.parametrize("shift", [0, -0.5])
def test_assign_uses_a_huge_cell_if_it_must(shift, others, n):
    matrix = np.random.default_rng(0).random((n, n)) + shift
    matrix[:2, 1:], matrix[0, 7] = others, 1e8  # two jobs want position 1
    check_assign(matrix)


@pytest.mark.parametrize("n", SMALL)
def test_assign_takes_a_free_job_beside_a_free_position(n):
    matrix = matrix_of(random_linear(n, 0))
    matrix[3] = matrix[:, 5] = 0
    check_assign(matrix)


def check_assign(matrix):
    """Prices that meet the cost prove it optimal, so no other solver is needed."""
    n = len(matrix)
    sequence, prices, bound = assign(matrix)
    proved = prices.sum() + (matrix - prices).min(axis=1).sum()
    found = matrix[sequence, np.arange(n)].sum()
    assert sorted(sequence) == list(range(n)) and [bound, proved] == approx([found] * 2, rel=1e-10)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("n", SIZES)
@pytest.mark.parametrize(
    "cells, value, message",
    [
        (np.s_[3, 5], np.nan, "invalid"),
        (np.s_[3, 5], -np.inf, "invalid"),
        (np.s_[3], np.inf, "infeasible"),
        (np.s_[:2, 1:], np.inf, "infeasible"),
    ],
)
def test_assign_refuses_the_same_matrices(cells, value, message, n):
    matrix = np.random.default_rng(0).random((n, n))
    matrix[cells] = value
    with pytest.raises(ValueError, match=message):
        assign(matrix)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("last_weight", [0, 5])
def test_ordinary_costs_are_solved_once_with_a_warm_start(family, last_weight, monkeypatch):
    started, real = [], assignment.estimate_job_prices
    monkeypatch.setattr(
        assignment, "estimate_job_prices", lambda *a, **k: started.append(1) or real(*a, **k)
    )
    assign(cost_matrix(random_linear(150, 0, family), np.linspace(750, last_weight, 150)))
    assert len(started) == 1


@pytest.mark.parametrize("n", [FEW_JOBS, FEW_JOBS + 1])
def test_cell_costs_broadcasts_any_arguments(n):
    jobs = random_linear(n, 0)
    for job, position, weight in product(
        [0, np.intp(7), [0, 1], np.arange(3)[:, None]],
        [1, [1, 2], np.arange(1, 4)[:, None]],
        [3.0, 900, np.array(3.0), [3, 900], np.full((4, 1, 1), 900.0), np.float32([3, 900])],
    ):
        resource, time = jobs.allocate(job, position, np.asarray(weight))
        expected = np.asarray(weight) * time + jobs.resource_cost[job] * resource
        cells = cell_costs(jobs, job, position, weight)
        assert np.shape(cells) == np.shape(expected) and cells == approx(expected, rel=1e-14)


@pytest.mark.parametrize("n", [*SMALL, 181, 182])  # one block of rows, and two
@pytest.mark.parametrize("kind", [list, np.array, pd.Series])
def test_cost_matrix_takes_any_list(kind, n):
    jobs, weights = random_linear(n, 0), np.arange(n, 0, -1)
    for positions in (1, kind([1] * n)):
        matrix = cost_matrix(jobs, kind(weights), positions)
        np.testing.assert_allclose(matrix, cost_matrix(replace(jobs, learning=0), weights), 1e-14)


@pytest.mark.parametrize("n", SIZES)
@pytest.mark.parametrize("index", [-0.2, 20])  # with 20, the first job's cells dwarf the optimum
def test_solve_is_proved_optimal(index, n):
    jobs = replace(random_linear(n, 0), learning=np.r_[index, np.full(n - 1, -0.2)])
    best = solve(jobs, COSTS, "CON")
    assert [certify(best), best.lower_bound] == approx([best.cost] * 2, rel=1e-10)


@pytest.mark.parametrize("n", SMALL)
def test_a_huge_job_in_a_free_position_leaves_the_others_their_digits(n):
    jobs = random_linear(n, 0)
    jobs, weights = replace(jobs, normal_time=np.r_[1e18, jobs.normal_time[1:]]), np.arange(n)[::-1]
    assert best_for_weights(jobs, weights).cost == approx(least_total(cost_matrix(jobs, weights)))


@pytest.mark.parametrize("n", SMALL)
def test_two_machines_get_the_best_of_all_splits(n):
    jobs = random_linear(n, 0)

    def columns(size):
        weights = position_weights(size, COSTS, "CON")
        return cell_costs(jobs, np.arange(n)[:, None], np.arange(1, size + 1), weights)

    splits = [np.hstack([columns(k), columns(n - k)]) for k in range(1, n // 2 + 1)]
    least = min(map(least_total, [*splits, columns(n)]))
    assert solve_parallel(jobs, COSTS, "CON", 2).cost == approx(least, rel=1e-12)


@pytest.mark.parametrize("n", SMALL)
def test_a_range_ends_where_the_regret_begins(n):
    plan = solve(random_linear(n, 0), COSTS, "CON")
    _, high = optimal_range(plan, "completion")
    at_end, beyond = (regret(plan, costs=replace(COSTS, completion=x)) for x in (high, high + 0.01))
    assert at_end < 1e-12 * plan.cost < beyond


@pytest.mark.parametrize("n", [10_000, 10_001])  # a stable sort, and a faster one
def test_tied_jobs_are_sorted(n):
    times = np.random.default_rng(0).integers(1, 9, n).astype(float)
    sequence, total = match_sorted(times, np.arange(n, 0.0, -1))
    assert (times[sequence] == np.sort(times)).all() and len(set(sequence)) == n
    assert total == np.sort(times).cumsum().sum()
    assert best_for_weights(LinearJobs(times), np.arange(n, 0, -1)).cost == total
