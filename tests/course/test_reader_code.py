"""The functions that the reader builds in the lessons, on problems that the lessons do not show."""

from functools import cache

import numpy as np
import pytest
from lessons import definitions, named
from pytest import approx
from scipy.optimize import linprog

from schedlib import RULES, Costs, LinearJobs, critical_position, evaluate, position_weights, solve
from schedlib import symbolic as s
from schedlib.course.worked.tableaux import tableaux
from schedlib.instances import FAMILIES, random_convex, random_linear

pytestmark = pytest.mark.filterwarnings("ignore::schedlib.AssumptionWarning")


@cache
def lesson(prefix):
    return definitions(named(prefix))


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(24))
def test_the_readers_functions_agree_with_the_library(seed, rule):
    rng, n = np.random.default_rng(seed), seed % 12 + 1
    costs = Costs(*rng.choice([0, 0.1, 0.4, 1, 2, 7], 3), 0.5)
    times = rng.integers(1, 9, n).tolist()
    weights = [lesson("02")["my_weight"](j, n, costs, rule) for j in range(1, n + 1)]
    assert weights == approx(position_weights(n, costs, rule))
    due_dates = lesson("01")["my_due_dates"](times, costs, rule)
    priced = evaluate(LinearJobs(times), costs, range(n), 0, due_dates).cost
    assert lesson("01")["my_cost"](times, due_dates, costs) == approx(priced)
    assert priced == approx(np.dot(weights, times))
    for algorithm, jobs in [
        (lesson("03")["my_algorithm_1"], random_linear(n, seed, FAMILIES[seed % 5])),
        (lesson("04")["my_algorithm_2"], random_convex(n, seed, rng.uniform(0.3, 3))),
    ]:
        mine = evaluate(jobs, costs, *algorithm(jobs, costs, rule))
        assert mine.cost == approx(solve(jobs, costs, rule).cost)


@pytest.mark.parametrize("search", ["my_search", "my_fast_search"])
@pytest.mark.parametrize("seed", range(30))
def test_either_search_finds_an_optimum_and_prices_that_prove_it(seed, search, monkeypatch):
    rng, n, names = np.random.default_rng(seed), seed % 10 + 1, lesson("hungarian")
    cells = np.outer(rng.integers(1, 9, n), rng.integers(1, 9, n)) + rng.integers(-4, 4, (n, n))
    cells = cells * (0.1 if seed % 2 else 1)  # with tenths, a zero is only nearly 0
    monkeypatch.setitem(names, "my_search", names[search])
    sequence, y = names["my_hungarian"](cells.tolist())
    assert sorted(sequence) == list(range(n))
    assert cells[sequence, range(n)].sum() == approx(sum(y) + (cells - y).min(axis=1).sum())


def test_the_code_takes_the_steps_of_the_hand_example():
    names = lesson("hungarian")
    cells, first_boxes = names["four_by_four"], names["first_boxes"]
    _, start, _, end = tableaux(cells)
    z, y = names["my_starting_prices"](cells)
    assert (z, y) == (list(start.job_prices), list(start.position_prices))
    assert first_boxes == start.assignment
    free, predecessor, z, y = names["my_search"](cells, z, y, first_boxes, root=2)
    assert (z, y) == (list(end.job_prices), list(end.position_prices))
    assert names["my_augment"](first_boxes, predecessor, free) == end.assignment


def test_the_hand_example_s_bound_is_the_optimum_of_the_dual_programme():
    cells = np.array(lesson("hungarian")["four_by_four"])
    constraints = [[*row, *column] for row in np.eye(4) for column in np.eye(4)]  # z_i + y_j
    dual = linprog(-np.ones(8), constraints, cells.ravel(), bounds=(None, None))
    assert -dual.fun == approx(list(tableaux(cells))[-1].bound)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("due_date", [0.4, 3])
def test_the_printed_cases_of_lemma_6_give_the_solver_s_resources(rule, due_date):
    names, costs = lesson("04"), Costs(1, 2, due_date, 3)
    jobs, formula = names["five_jobs"], names["with_weights"](names["best_resource"], rule)
    best = solve(jobs, costs, rule)
    values = s.rate_values(costs) | {s.n: len(jobs), s.l: critical_position(len(jobs), costs)}
    values |= {s.k: jobs.exponent, s.a: jobs.learning, s.epsilon: min(2, due_date)}
    for position, job in enumerate(best.sequence, start=1):
        own = {s.v[s.j]: jobs.resource_cost[job], s.p_bar[s.j]: jobs.normal_time[job]}
        resource = formula.subs(own).subs(values | {s.j: position})
        assert float(resource) == approx(best.resources[position - 1])
