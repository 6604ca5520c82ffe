"""The checks of answers by hand: no right answer is called wrong, and no wrong one passes."""

import warnings
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate, permutations

import numpy as np
import pandas as pd
import pytest
import sympy
from course.check import student_functions as student

from schedlib import RULES, ConvexJobs, Costs, LinearJobs, brute_force, evaluate, paper, solve
from schedlib.course import check

pytestmark = pytest.mark.filterwarnings("ignore::schedlib.AssumptionWarning")

CLOSE = "Not quite: close; if you rounded, keep more digits."
RATES, FOUR = Costs(2, 5, 1, 1), LinearJobs([3, 1, 4, 2])
SQUARED = ConvexJobs([9, 25, 36], [9, 1, 1], exponent=2, learning=-1), Costs(13, 15, 3, 0), "SLK"


def plan(sequence, resources, due_dates):
    return {"sequence": sequence, "resources": resources, "due_dates": due_dates}


def passes(feedback):
    return feedback.verdict == "right"


def problems(count):
    """Problems with awkward numbers. Small whole rates give ties, and rates of 0."""
    rng = np.random.default_rng(22)
    for case in range(count):
        n, learning = int(rng.integers(1, 5)), rng.choice([0, -0.2, -0.322, -1])
        costs = Costs(*rng.integers(0, 4, 3), rng.integers(1, 4))
        times, prices, floor = rng.integers(8, 40, n), rng.integers(1, 9, n), 0.6 * (case % 5 == 0)
        if case % 2:
            jobs = ConvexJobs(times, prices, rng.choice([0.5, 1, 2, 3]), learning, None, floor)
        else:
            rates, limits = rng.integers(1, 4, n), rng.integers(0, 5, n)
            jobs = LinearJobs(times, 2 * prices, rates, limits, learning, learning_floor=floor)
        yield jobs, costs, RULES[case % 3]


def by_hand(jobs, costs, rule, order, decimals=2):
    """The resources, due dates and cost of a student who rounds each resource and each time."""
    W, resources, times = student.weights(len(jobs), costs, rule), [], []
    for j, i in enumerate(order, start=1):
        unaided = jobs.normal_time[i] * max(j**jobs.learning, jobs.learning_floor)
        v = jobs.resource_cost[i]
        if isinstance(jobs, ConvexJobs):
            k = jobs.exponent
            u = rounded((k * W[j - 1] * unaided**k / v) ** (1 / (k + 1)), decimals)
            p = (unaided / u) ** k
        else:
            a = jobs.compression_rate[i]
            u = rounded(min(jobs.max_resource[i], unaided / a) * (v < W[j - 1] * a), decimals)
            p = max(unaided - a * u, 0)
        resources.append(u)
        times.append(rounded(p, decimals))
    cost = np.dot(W, times) + jobs.resource_cost[order] @ resources
    return resources, student.due_dates(times, costs, rule), rounded(cost, decimals)


def rounded(number, decimals=2):
    return float(Decimal(f"{number:.10f}").quantize(Decimal(10) ** -decimals, "ROUND_HALF_UP"))


def test_due_dates_worked_from_rounded_resources_pass():
    honest = plan("J2, J3, J1", [31.5, 22.68, 1.82], [1.26, 1.26, 3.35])
    assert passes(check.schedule(honest, *SQUARED))
    coarse = plan("J2, J3, J1", [31.5, 22.7, 1.8], [1.3, 1.3, 3.4])
    assert repr(check.schedule(coarse, *SQUARED)) == CLOSE
    assert (
        "cost less" in check.schedule(honest | {"due_dates": [2.26, 2.26, 4.35]}, *SQUARED).reason
    )


def test_a_cost_worked_from_rounded_factors_passes_and_its_neighbours_do_not():
    assert passes(check.factors([[18.72, 8.55, 10.9], [2.92, 1.65, 0.69]], *SQUARED))
    said = {x: check.cost(x, *SQUARED, [1, 2, 3]) for x in (144.42, 144.19, 144.3, 144, 145, 150)}
    assert [x for x in said if passes(said[x])] == [144.42, 144.19]
    assert [x for x in said if repr(said[x]) == CLOSE] == [144.3, 144, 145]


@pytest.mark.parametrize("answer", [84, 86, 85.9])
def test_a_slip_in_whole_numbers_is_not_blamed_on_rounding(answer):
    assert "look again" in check.cost(answer, FOUR, RATES, "CON", "1 2 3 4").reason


@pytest.mark.parametrize("decimals", [2, 3])
def test_honest_working_passes(decimals):
    for jobs, costs, rule in problems(60):
        order = solve(jobs, costs, rule).sequence
        resources, dates, cost = by_hand(jobs, costs, rule, order, decimals)
        assert passes(check.schedule(plan(order, resources, dates), jobs, costs, rule))
        assert passes(check.resources(resources, jobs, costs, rule, order))
        assert passes(check.cost(cost, jobs, costs, rule, order))


@pytest.mark.slow
def test_a_changed_schedule_passes_only_if_it_is_still_optimal():
    rng, outcomes = np.random.default_rng(1), []
    for jobs, costs, rule in problems(36):
        best = brute_force(jobs, costs, rule)
        for change in ("sequence", "resource", "one date", "all dates"):
            order, amounts, dates = best.sequence, best.resources.copy(), best.due_dates.copy()
            step, place = rng.choice([-1, -0.25, 0.25, 1]), rng.integers(len(jobs))
            order = rng.permutation(order) if change == "sequence" else order
            amounts[place] += step * (change == "resource")
            dates[place] += step * (change == "one date")
            dates += step * (change == "all dates")
            said = check.schedule(plan(order, amounts, dates), jobs, costs, rule)
            assert passes(said) == is_optimal(best, order, amounts, dates), (jobs, costs, change)
            outcomes.append(passes(said))
    assert 12 < sum(outcomes) < len(outcomes) / 2


def is_optimal(best, order, amounts, dates):
    try:
        given = evaluate(best.jobs, best.costs, order, amounts, dates)
    except ValueError:
        return False
    shared = dates - given.processing_times * (best.rule == "SLK")
    obeys = best.rule == "DIF" or (np.ptp(shared) < 1e-5 and shared[0] > -1e-5)
    return obeys and given.cost <= best.cost * (1 + 1e-7)


@pytest.mark.slow
def test_a_cost_resource_or_cell_that_is_off_never_passes():
    for jobs, costs, rule in problems(30):
        best = solve(jobs, costs, rule)
        for off in (-0.03, 0.03):
            assert not passes(check.cost(best.cost * (1 + off), jobs, costs, rule, best.names))
            if isinstance(jobs, ConvexJobs):
                amounts = best.resources * (1 + off) + off
                assert not passes(check.resources(amounts, jobs, costs, rule, best.names))
    three = LinearJobs([12, 18, 24], [5, 9, 4], [1, 1, 2], [2, 3, 3], learning=-1)
    for off in (-1, -0.02, 0.02, 1):
        cells = [[90, 38, 8], [144, 63 + off, 12], [156, 54, 16]]
        assert not passes(check.matrix(cells, three, Costs(1, 4, 1, 1), "SLK"))


@pytest.mark.slow
def test_exactly_the_optimal_sequences_and_due_dates_pass():
    for jobs, costs, rule in problems(24):
        n, least = len(jobs), brute_force(jobs, costs, rule).cost
        for order in map(list, permutations(range(n))):
            optimal = by_hand(jobs, costs, rule, order, 9)[2] <= least * (1 + 1e-8)
            assert passes(check.sequence(order, jobs, costs, rule)) == optimal
        times = (jobs.normal_time % 4).tolist()  # some are 0
        least = student.cost(times, student.due_dates(times, costs, rule), costs)
        for shared in np.arange(-1, sum(times) + 2, 0.5):
            own = {"CON": [0] * n, "SLK": times, "DIF": list(accumulate([0, *times[:-1]]))}[rule]
            dates = np.add(own, shared)
            optimal = shared >= 0 and student.cost(times, dates, costs) == least
            assert passes(check.due_dates(dates, times, costs, rule)) == optimal


def test_a_time_may_be_zero_but_not_negative():
    times = solve(paper.JOBS, paper.COSTS, "CON").processing_times
    assert 0 in times and passes(check.due_dates(6.5, times, paper.COSTS, "CON"))
    assert "position 4 on time" in check.due_dates(7.5, times, paper.COSTS, "CON").reason
    with pytest.raises(ValueError, match="times of position 2 must be non-negative"):
        check.due_dates(1, [1, -1], RATES, "CON")


def test_a_tie_in_resources_ends_where_the_time_does():
    indifferent, costs = LinearJobs([3], 2, 1, 4), Costs(0, 2, 1, 1)
    said = [check.resources([u], indifferent, costs, "DIF", [1]) for u in (0, 3, 4)]
    assert list(map(passes, said)) == [True, True, False]


@pytest.mark.parametrize("k", [0.5, 1, 2, 3])
@pytest.mark.parametrize("floor", [0, 0.6])
def test_factors_for_any_exponent_and_floor(k, floor):
    jobs = ConvexJobs([9, 25, 36], [9, 1, 1], k, -1, learning_floor=floor)
    problem = jobs, Costs(13, 15, 3, 0), "SLK"
    theta = [size ** (k / (k + 1)) for size in (81, 25, 36)]
    phi = [(W * max(1 / j, floor) ** k) ** (1 / (k + 1)) for j, W in [(1, 25), (2, 18), (3, 3)]]
    assert passes(check.factors(np.round([theta, phi], 2), *problem))
    unfloored = [(W / j**k) ** (1 / (k + 1)) for j, W in [(1, 25), (2, 18), (3, 3)]]
    assert passes(check.factors([theta, unfloored], *problem)) == (floor == 0)
    if k != 1 and floor == 0:
        assert "only if k = 1" in check.factors([[9, 5, 6], [5, 3, 1]], *problem).reason


def test_factors_do_not_exist_if_each_job_learns_at_its_own_rate():
    with pytest.raises(ValueError, match="one learning index"):
        check.factors([[1, 1], [1, 1]], ConvexJobs([1, 2], 1, 1, [-1, 0]), RATES, "CON")


def test_rounded_prices_pass_and_others_do_not():
    rng = np.random.default_rng(3)
    for _ in range(20):
        job_prices, prices = rng.uniform(0, 50, (2, 6))
        ring = np.eye(6) + np.roll(np.eye(6), 1, axis=1)  # its zeros fix all the prices
        cells = job_prices[:, None] + prices + rng.uniform(1, 9, (6, 6)) * (ring == 0)
        assert passes(check.prices(prices.round(2), cells))
        assert repr(check.prices(prices.round(1), cells)) == CLOSE
        assert not passes(check.prices(prices + 0.04 * np.eye(6)[0], cells))
        assert "prove only" in check.prices(prices + np.eye(6)[0], cells).reason


@pytest.mark.parametrize(
    "answer",
    [
        *("J1, J4, J2, J3", "j1 j4 j2 j3", "J1-J4-J2-J3", "J1 -> J4 -> J2 -> J3", "1, 4, 2, 3"),
        *("1-4-2-3", "(J1, J4, J2, J3)", "['J1', 'J4', 'J2', 'J3']", ("j1", "J4", " j2", "J3")),
        *([1, 4, 2, 3], [0, 3, 1, 2], np.array([1.0, 4, 2, 3]), ["1", "4", "2", "3"]),
        pd.Series(["J1", "J4", "J2", "J3"]),
    ],
    ids=repr,
)
def test_a_sequence_in_any_usual_form(answer):
    assert passes(check.sequence(answer, FOUR, RATES, "CON"))
    assert not passes(check.sequence(answer, FOUR, RATES, "DIF"))


@pytest.mark.parametrize(
    "answer", ["5/3", " 5 / 3 ", "1.67", Fraction(5, 3), Decimal("1.667"), sympy.Rational(5, 3)]
)
def test_a_number_in_any_usual_form(answer):
    assert passes(check.value(answer, 5 / 3))
    assert passes(check.value([2, answer], [2, 5 / 3]))
    assert check.value(answer, 3).reason.startswith("look again")


def test_lists_and_tables_as_text_or_generators():
    for answer in ("3, 2, 5/3, 1, 0", "[3 2 5 / 3 1 0]", iter([3, 2, "5/3", 1, 0])):
        assert passes(check.resources(answer, paper.JOBS, paper.COSTS, "CON", "J1 J2 J5 J4 J3"))
    for answer in ("1 2; 3 −4", "[[1, 2], [3, -4]]", "1 2\n3 -4", pd.DataFrame([[1, 2], [3, -4]])):
        assert passes(check.value(answer, [[1, 2], [3, -4]]))
    best = solve(*SQUARED)
    assert passes(check.schedule(best, *SQUARED))
    assert passes(check.schedule((best.names, best.resources, best.due_dates), *SQUARED))


@pytest.mark.parametrize(
    "answer", ["five", "1/0", "nan", "1e999", 10**400, 1j, [], [[1], 2], {1, 2, 3, 4}, print]
)
def test_a_wrong_form_does_not_read_like_a_wrong_answer(answer):
    for said in (
        check.value(answer, 5),
        check.weights(answer, 4, RATES, "CON"),
        check.due_dates(answer, [3, 1, 4, 2], RATES, "CON"),
        check.sequence(answer, FOUR, RATES, "CON"),
        check.schedule(answer, FOUR, RATES, "CON"),
        check.schedule(plan("1 4 2 3", answer, 6), FOUR, RATES, "CON"),
    ):
        assert not passes(said) and not said.readable
        assert repr(said).startswith("Could not read that: ")
    assert check.value(4, 5).readable


def test_every_slip_that_fits_is_named_and_no_other():
    reasons = check.cost(71, FOUR, RATES, "SLK", "J1, J2, J3, J4").reason.split("; or ")
    assert len(reasons) == 2
    assert all(word in x for word, x in zip(["earliness", "own time"], reasons))
    assert check.value(2, 3, {"one": 2, "two": 4, "three": 2}).reason == "one; or three"


def test_a_check_does_not_warn_about_the_problem():
    best = solve(paper.JOBS, paper.COSTS, "CON")
    with warnings.catch_warnings(action="error"):
        assert passes(check.schedule(best, paper.JOBS, paper.COSTS, "CON"))


def test_jobs_with_a_time_of_their_own_are_judged_by_it():
    class WithSetUp(LinearJobs):
        def time(self, job, position, resource):
            return super().time(job, position, resource) + 1

        def allocate(self, job, position, weight):
            resource, time = super().allocate(job, position, weight)
            return resource, time + 1

    jobs = WithSetUp([3, 1, 4, 2])
    assert passes(check.schedule(plan("1 4 2 3", 0, 9), jobs, RATES, "CON"))
    assert not passes(check.schedule(plan("1 4 2 3", 0, 6), jobs, RATES, "CON"))


def test_a_value_may_follow_its_symbol_and_one_slip_is_named_once():
    assert passes(check.due_dates("d* = 8", [3, 1, 4, 2], RATES, "CON"))
    assert "; or" not in check.due_dates([11, 9, 12, 10], [3, 1, 4, 2], RATES, "SLK").reason
    assert "be negative" in check.due_dates([2, 0, 3, 1], [3, 1, 4, 2], RATES, "SLK").reason
