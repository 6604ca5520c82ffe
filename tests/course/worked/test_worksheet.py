"""Each promise of docs/worksheets.md about a problem, checked by the referees."""

from itertools import permutations, product

import numpy as np
import pytest
from pytest import approx

from schedlib import RULES, LinearJobs, best_for_sequence, brute_force, evaluate, explain
from schedlib.course.worked import worksheet
from schedlib.course.worked.worksheet import worksheet_problem, worksheet_problems
from schedlib.runs.records import inputs_record

pytestmark = pytest.mark.filterwarnings("error")
KINDS = list(product(RULES, ["linear", "convex"]))


def whole(values):
    return np.allclose(values, np.round(values), rtol=0, atol=1e-5)


def check(jobs, costs, rule):
    n, best, worked = len(jobs), brute_force(jobs, costs, rule), explain(jobs, costs, rule)
    assert (worked.sequence, worked.cost) == (best.sequence.tolist(), approx(best.cost))
    totals = sorted(best_for_sequence(jobs, costs, rule, o).cost for o in permutations(range(n)))
    assert totals[0] == approx(best.cost) and totals[1] > best.cost + 1e-4
    assert len(set(jobs.normal_time)) == n
    assert worked.sequence not in (np.argsort(jobs.normal_time).tolist(), list(range(n)))

    data = [*jobs.normal_time, *jobs.resource_cost, *vars(costs).values()]
    assert whole(data) and min(data) > 0 and max(data) < 100 and jobs.learning < 0
    assert whole(best.resources) and worked.cost.denominator == 1
    assert whole(np.delete(best.processing_times, 4) if n > 4 else best.processing_times)
    if isinstance(jobs, LinearJobs):
        assert (jobs.time(np.arange(n), n, jobs.max_resource) > 0).all()
        assert 0 < np.count_nonzero(worked.resources) < n
        assert 1 <= worked.markdown.count("Update the prices") <= {3: 2, 4: 3, 5: 6, 6: 10}[n]
    else:
        assert whole(best.processing_times)
    if rule != "DIF":
        assert best.earliness.max() > 0 and best.tardiness.max() > 0
        for change in (-0.1, 0.1):
            moved = evaluate(jobs, costs, best.sequence, best.resources, best.due_dates + change)
            assert moved.cost > best.cost + 1e-4


@pytest.mark.parametrize("rule, model", KINDS)
def test_a_problem_of_each_kind(rule, model):
    for problem in worksheet_problems(2, 0, rule, model):
        check(*problem)


@pytest.mark.slow
@pytest.mark.parametrize("rule, model", KINDS)
@pytest.mark.parametrize("n_jobs, seeds", [(3, 30), (4, 50), (5, 15), (6, 5)])
def test_many_seeds(rule, model, n_jobs, seeds):
    for seed in range(seeds):
        for problem in worksheet_problems(2, seed, rule, model, n_jobs):
            check(*problem)


def inputs(*arguments):
    return [inputs_record(*p[:2])["inputs_sha256"] for p in worksheet_problems(*arguments)]


def test_a_seed_gives_the_same_problems_and_a_larger_class_keeps_them():
    three = inputs(3, 1)
    assert inputs(2, 1) == three[:2] and len({*three, *inputs(1, -1)}) == 4
    assert inputs_record(*worksheet_problem(1, number=3)[:2])["inputs_sha256"] == three[2]
    with pytest.raises(ValueError, match="number must be at most 500"):
        worksheet_problem(1, number=501)


def test_no_one_guess_solves_most_of_a_class():
    patterns = [
        tuple(np.argsort(p.jobs.normal_time[explain(*p).sequence]))
        for p in worksheet_problems(12, 1)
    ]
    assert max(map(patterns.count, patterns)) <= 6


def test_a_request_that_cannot_be_met_says_so(monkeypatch):
    (first,) = worksheet_problems(1, 1)
    monkeypatch.setattr(worksheet, "MAX_DRAWS", 20)
    monkeypatch.setattr(worksheet, "PATIENCE", 0)
    monkeypatch.setattr(worksheet, "_costs", lambda *_: first.costs)
    monkeypatch.setattr(worksheet, "_linear_jobs", lambda *_: first.jobs)
    with pytest.raises(ValueError, match="only 1 different linear CON problems of 4 jobs, not 2"):
        list(worksheet_problems(2, 1))


@pytest.mark.parametrize(
    "change, message",
    [
        ({"count": 0}, "count must be a whole number of at least 1"),
        ({"count": 501}, "count must be at most 500"),
        ({"seed": 1.5}, "seed must be a whole number"),
        ({"rule": "EDD"}, "rule must be"),
        ({"model": "concave"}, "model must be linear or convex"),
        ({"n_jobs": 2}, "from 3 to 6"),
        ({"n_jobs": 7}, "from 3 to 6"),
    ],
)
def test_bad_input_is_refused_at_once(change, message):
    with pytest.raises(ValueError, match=message):
        worksheet_problems(**{"count": 1, "seed": 1} | change)
