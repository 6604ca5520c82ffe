import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linear_sum_assignment

from schedlib import RULES, Costs, LinearJobs, cost_matrix, position_weights, solve
from schedlib.core.assignment import DIRECT_SIZE, THOROUGH_SIZE, assign
from schedlib.core.solver import match
from schedlib.instances import FAMILIES, random_linear
from schedlib.paper import COSTS

pytestmark = pytest.mark.filterwarnings("ignore::schedlib.AssumptionWarning")


def check_against_scipy(matrix):
    best = matrix[linear_sum_assignment(matrix)].sum()
    untouched = matrix.copy()
    sequence, prices, bound = assign(matrix)
    assert (matrix == untouched).all()
    assert sorted(sequence) == list(range(len(matrix)))
    certificate = prices.sum() + (matrix - prices).min(axis=1).sum()
    found = matrix[sequence, np.arange(len(matrix))].sum()
    assert [found, bound, certificate] == approx([best] * 3, rel=1e-11, abs=0)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
@pytest.mark.parametrize("n, rule", list(zip([DIRECT_SIZE + 1, 256, 333], RULES)))
def test_fast_path_equals_plain_scipy(family, scale, n, rule):
    jobs = random_linear(n, seed=n, family=family)
    check_against_scipy(scale * cost_matrix(jobs, position_weights(n, COSTS, rule)))


@pytest.mark.parametrize("rates", [(1, 2, 0.4, 0), (1, 1, 0, 0), (0, 2, 1, 0), (0, 0, 0, 0)])
@pytest.mark.parametrize("learning", [0, -0.3, 0.2])
def test_v_shapes_and_zero_rates(rates, learning):
    jobs = random_linear(601, seed=1, learning=learning)
    check_against_scipy(cost_matrix(jobs, position_weights(601, Costs(*rates), "CON")))


@pytest.mark.parametrize("n", [1, 2, 50, 301])
def test_a_matrix_with_no_structure(n):
    check_against_scipy(np.random.default_rng(n).uniform(1, 2, (n, n)))


def check_match(jobs, weights):
    """Prices that meet the cost prove it optimal, so no other solver is needed."""
    sequence, prices, bound = match(jobs, weights)
    matrix = cost_matrix(jobs, weights)
    assert sorted(sequence) == list(range(len(jobs)))
    found = matrix[sequence, np.arange(len(jobs))]
    certificate = prices.sum() + (matrix - prices).min(axis=1).sum()
    assert [bound, certificate] == approx([found.sum()] * 2, abs=1e-11 * np.abs(found).sum())


@pytest.mark.parametrize("family", FAMILIES)
def test_a_large_problem_ends_in_tight_prices(family):
    n = THOROUGH_SIZE + 3
    check_match(random_linear(n, 0, family), position_weights(n, Costs(1, 2, 0.4, 0.05), "SLK"))


@pytest.mark.parametrize("cases", [12, pytest.param(400, marks=pytest.mark.slow)])
def test_prices_are_tight_for_weights_of_any_sign_and_shape(cases):
    for seed in range(cases):
        rng = np.random.default_rng(seed)
        n = int(rng.integers(DIRECT_SIZE, 400))
        jobs = random_linear(n, seed, FAMILIES[seed % 6], rng.choice([0, -0.2, -1, 0.3]))
        shapes = [rng.normal(size=n), np.sin(np.arange(n) / 9), rng.integers(-1, 3, n)]
        shapes += [position_weights(n, Costs(*rng.choice([0, 0.1, 1], 4)), "CON") / n]
        check_match(jobs, 5.0 * n * shapes[rng.integers(4)])


def test_rows_that_are_equal_only_at_their_ends_keep_their_own_prices():
    matrix = np.random.default_rng(0).uniform(1, 2, (30, 60)).repeat(2, axis=0)
    matrix[:, [0, -1]] = 1.5
    check_against_scipy(matrix)


def test_a_worse_sequence_does_not_meet_the_bound(monkeypatch):
    matrix = cost_matrix(random_linear(150, 0, "ties"), position_weights(150, COSTS, "CON"))
    least = matrix[linear_sum_assignment(matrix)].sum()
    monkeypatch.setattr(
        "schedlib.core.prices.linear_sum_assignment",
        lambda cells: (None, np.roll(linear_sum_assignment(cells)[1], 1)),
    )
    sequence, _, bound = assign(matrix)
    assert bound <= least < matrix[sequence, np.arange(150)].sum()


@pytest.mark.parametrize("family", FAMILIES[:-1])
@pytest.mark.parametrize(
    "change",
    [
        {},
        {"min_time": 2},
        {"learning_floor": 0.5},
        {"learning": np.linspace(-1, 0.3, 150)},
        {"compression_rate": np.arange(150) % 3},
        {"resource_cost": 0},
        {"resource_cost": 1e300, "compression_rate": 1e-10, "max_resource": np.arange(150) % 2},
    ],
)
def test_the_quick_cells_are_what_the_best_resources_cost(family, change):
    jobs = replace(random_linear(150, 0, family), **change)
    weights = np.random.default_rng(0).integers(-2, 6, 150) * 150.0
    resource, time = jobs.allocate(np.arange(150)[:, None], np.arange(1, 151), weights)
    expected = weights * time + jobs.resource_cost[:, None] * resource
    np.testing.assert_allclose(cost_matrix(jobs, weights), expected, rtol=1e-14)


def test_a_subclass_that_allocates_in_its_own_way_is_followed():
    class Halved(LinearJobs):
        def allocate(self, job, position, weight):
            resource = super().allocate(job, position, weight)[0] / 2
            return resource, self.time(job, position, resource)

    jobs = Halved(np.arange(1, 151), resource_cost=np.arange(150) % 7, max_resource=0.2)
    best = solve(jobs, COSTS, "CON")
    assert best.resources.max() == approx(0.1) and best.lower_bound == approx(best.cost, rel=1e-12)


@pytest.mark.parametrize("odd_one", range(5))
def test_one_different_value_is_not_taken_for_equal_jobs(odd_one):
    data = np.array([[9.0], [5], [1], [2], [-0.2]]) * np.ones(4)
    data[odd_one, 0] *= 1.5
    check_match(LinearJobs(*data), position_weights(4, COSTS, "CON"))


def test_equal_jobs_need_no_matrix():
    best = solve(random_linear(100_000, 0, "identical"), COSTS, "CON")
    assert best.resources.any() and best.lower_bound == approx(best.cost, rel=1e-10)


def test_solve_keeps_within_twice_the_matrix_and_proves_its_cost():
    jobs = random_linear(1201, seed=0)
    tracemalloc.start()
    best = solve(jobs, COSTS, "CON")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * 8 * 1201**2
    assert best.lower_bound == approx(best.cost, rel=1e-12)


@pytest.mark.parametrize(
    "matrix, message", [(np.ones((2, 3)), "square"), ([[1, np.nan], [1, 1]], "invalid")]
)
def test_a_bad_matrix_is_refused(matrix, message):
    with pytest.raises(ValueError, match=message):
        assign(matrix)
