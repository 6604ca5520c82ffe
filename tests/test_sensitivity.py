"""`schedlib.sensitivity`, against brute force and against the values that version 0.2 recorded."""

import json
import math
import re
import warnings
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest
import strategies
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from schedlib import (
    RULES,
    Costs,
    CustomJobs,
    LinearJobs,
    best_for_sequence,
    best_for_weights,
    brute_force,
    evaluate,
    sensitivity,
    solve,
    solve_parallel,
)
from schedlib.instances import random_linear
from schedlib.paper import COSTS, JOBS, convex_jobs
from schedlib.runs.records import recorded_schedule
from schedlib.sensitivity import RATES, one_at_a_time, optimal_range, regret

pytestmark = pytest.mark.filterwarnings("ignore::schedlib.AssumptionWarning")

INF = math.inf
GENTLE = replace(JOBS, learning=-0.2)
PLAN = solve(GENTLE, COSTS, "CON")


def loss(plan, parameter, job, value, optimum=brute_force):
    """What the plan loses when one coefficient has this value, found without the module."""
    jobs, costs = plan.jobs, plan.costs
    if job is None:
        costs = replace(costs, **{parameter: value})
    else:
        mine = np.arange(len(jobs)) == job
        jobs = replace(jobs, resource_cost=np.where(mine, value, jobs.resource_cost))
    kept = evaluate(jobs, costs, plan.sequence, plan.resources, plan.due_dates)
    return kept.cost - optimum(jobs, costs, plan.rule).cost


def check_ends(plan, parameter, job=None, optimum=brute_force, step=1e-4, rounding=1e-9):
    low, high = optimal_range(plan, parameter, job)
    today = getattr(plan.costs, parameter) if job is None else plan.jobs.resource_cost[job]
    assert 0 <= low <= today <= high
    inside = {low, min(low + step, high)}
    inside |= {1e4} if high == INF else {high, max(high - step, low)}
    outside = [high + step] * (high < INF) + [max(low - step, 0)] * (low > 0)
    for value in inside:
        assert loss(plan, parameter, job, value, optimum) <= rounding * (1 + value)
    for value in outside:
        assert loss(plan, parameter, job, value, optimum) > rounding


def check_one_range(problem, rule, which, solver):
    plan = solver(*problem, rule)
    if which in RATES:
        check_ends(plan, which)
    else:
        check_ends(plan, "resource_cost", which % len(plan))


# Brute force breaks ties in its own way, so it supplies other optimal plans.
CASES = (
    strategies.problems("linear", 4),
    strategies.rules,
    st.sampled_from([*RATES, 0, 3]),
    st.sampled_from([solve, brute_force]),
)


@settings(max_examples=50)
@given(*CASES)
def test_the_plan_is_optimal_just_inside_each_end_and_not_just_outside(
    problem, rule, which, solver
):
    check_one_range(problem, rule, which, solver)


@pytest.mark.slow
@settings(max_examples=300)
@given(*CASES)
def test_the_ends_of_many_more_ranges(problem, rule, which, solver):
    check_one_range(problem, rule, which, solver)


@pytest.mark.parametrize(
    "rule, ranges",
    [
        ("CON", [(2 / 3, 2), (4 / 3, 2.5), (0.275905, 0.8), (2.844882, INF)]),
        ("SLK", [(2 / 3, 2), (4 / 3, 2.5), (0.2, 0.8), (2.690935, INF)]),
        ("DIF", [(0, INF), (0.4, INF), (0.174695, 0.841673), (2.774695, 3.441673)]),
    ],
)
def test_the_ranges_of_the_papers_jobs(rule, ranges):
    plan = solve(GENTLE, COSTS, rule)
    for rate, ends in zip(RATES, ranges):
        assert optimal_range(plan, rate) == approx(ends, abs=1e-6)
        check_ends(plan, rate)


def test_a_job_is_given_by_index_or_by_name():
    for job, high in enumerate([15.647247, 21.285586, 14.752550, 20, 29.886711]):
        assert optimal_range(PLAN, "resource_cost", job) == approx((0, high), abs=1e-6)
        assert optimal_range(PLAN, "resource_cost", f"j{job + 1}") == approx((0, high), abs=1e-6)
        check_ends(PLAN, "resource_cost", job)


def test_a_far_end_is_not_taken_for_infinity():
    plan = solve(LinearJobs([5], 1e9, 1, 2), Costs(1, 2, 0.5, 3), "DIF")
    assert optimal_range(plan, "completion") == approx((0, 1e9 - 0.5), rel=1e-14)


def test_a_tie_puts_an_end_exactly_at_todays_value():
    plan = solve(random_linear(30, 0), COSTS, "CON")  # (2) gives exactly 16
    assert optimal_range(plan, "earliness")[0] == 1 and optimal_range(plan, "tardiness")[1] == 2


def test_a_resource_that_is_only_rounding_ends_no_range():
    jobs = LinearJobs([*[1] * 9, 30], 0.5, 1, 1, learning=-1, min_time=3)
    plan = solve(replace(jobs, normal_time=[*[1] * 9, np.nextafter(30, 31)]), COSTS, "DIF")
    assert 0 < plan.resources[-1] < 1e-14
    assert optimal_range(plan, "resource_cost", 9)[1] == INF


@pytest.mark.parametrize("time, money", [(1e-6, 1), (1e6, 1), (1, 1e-9), (1e3, 1e9)])
def test_the_units_do_not_matter(time, money):
    jobs = replace(
        GENTLE,
        normal_time=time * GENTLE.normal_time,
        compression_rate=time * GENTLE.compression_rate,
        resource_cost=money * GENTLE.resource_cost,
    )
    plan = solve(jobs, Costs(*(money / time * getattr(COSTS, rate) for rate in RATES)), "CON")
    for rate in RATES:
        ends = np.array(optimal_range(plan, rate)) * time / money
        assert ends == approx(optimal_range(PLAN, rate), rel=1e-9)


@pytest.mark.parametrize("rule", RULES)
def test_many_jobs_take_few_solves(rule):
    plan = solve(random_linear(301, 1), COSTS, rule)
    with patch.object(sensitivity, "solve", wraps=solve) as solver:
        for rate in RATES:
            check_ends(plan, rate, optimum=solve, rounding=2e-8)
    assert solver.call_count <= 3 * 8


@pytest.mark.parametrize(
    "plan, arguments, message",
    [
        (
            solve(convex_jobs(), COSTS, "CON"),
            ["tardiness"],
            "change continuously with the weights; use regret",
        ),
        (PLAN, ["learning"], "parameter must be earliness, .* got 'learning'"),
        (PLAN, ["resource_cost"], "say whose resource_cost"),
        (PLAN, ["resource_cost", 5], "index from 0 to 4"),
        (PLAN, ["resource_cost", "J9"], "no job is named 'J9'"),
        (PLAN, ["tardiness", 0], "job goes with resource_cost only"),
        (best_for_sequence(JOBS, COSTS, "CON", range(5)), ["tardiness"], "not optimal at its own"),
        (replace(PLAN, rule="DIF"), ["tardiness"], "not optimal at its own"),
        (replace(PLAN, costs=Costs(1, 9, 0.4, 3)), ["tardiness"], "not optimal at its own"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_question_with_no_range_is_refused(plan, arguments, message):
    with pytest.raises(ValueError, match=message):
        optimal_range(plan, *arguments)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("jobs", [JOBS, convex_jobs(2)], ids=["linear", "convex"])
def test_the_regret_of_a_wrong_rate(jobs, rule):
    plan = solve(jobs, COSTS, rule)
    assert regret(plan) == approx(0, abs=1e-9)
    lost = regret(plan, costs=replace(COSTS, due_date=3))
    assert lost == approx(loss(plan, "due_date", None, 3)) and lost > 1


@pytest.mark.parametrize("rule, due_dates", [("CON", [2, 2]), ("SLK", [0, 7]), ("DIF", [2, 8])])
def test_the_plan_keeps_its_promise_and_as_much_resource_as_fits(rule, due_dates):
    believed, costs = LinearJobs([5, 6], 1, 1, [3, 0]), Costs(2, 2, 0.4, 3)
    plan, truth = solve(believed, costs, rule), replace(believed, normal_time=[2.5, 7])
    if rule != "DIF":
        promised = [2, 2] if rule == "CON" else [2, 6]
        plan = replace(evaluate(believed, costs, [0, 1], [3, 0], promised), rule=rule)
    kept = evaluate(truth, costs, [0, 1], [2.5, 0], due_dates)
    assert regret(plan, truth) == approx(kept.cost - brute_force(truth, costs, rule).cost)


def test_custom_jobs_have_a_regret_but_no_range():
    jobs = CustomJobs(lambda job, position, u: [8, 12][job] / (1 + u), [9, 9], levels=[0, 1, 2])
    plan = solve(jobs, COSTS, "SLK")
    lost = regret(plan, costs=replace(COSTS, completion=0))
    assert lost == approx(loss(plan, "completion", None, 0)) and lost > 1
    with pytest.raises(ValueError, match="got CustomJobs; use regret"):
        optimal_range(plan, "completion")
    with pytest.raises(ValueError, match="LinearJobs or ConvexJobs"):
        one_at_a_time(plan)


def test_the_warning_about_the_jobs_is_not_repeated():
    plan = solve(JOBS, COSTS, "CON")
    with warnings.catch_warnings(record=True, action="always") as caught:
        regret(plan), optimal_range(plan, "earliness"), one_at_a_time(plan)
    assert not caught


NAMED = solve(LinearJobs([2, 3], names=["a", "b"]), COSTS, "CON")


@pytest.mark.parametrize(
    "arguments, message",
    [
        ([best_for_weights(GENTLE, [1] * 5)], "got a WeightedSchedule"),
        ([solve_parallel(GENTLE, COSTS, "CON", 2)], "got a ParallelSchedule"),
        ([evaluate(JOBS, COSTS, range(5), 0, 9)], "must name the rule"),
        ([replace(PLAN, rule="SLK")], "same slack, but it is"),
        ([replace(PLAN, due_dates=np.full(5, -1.0))], "due date must not be negative, got -1"),
        ([PLAN, COSTS], "jobs must be .* got a Costs"),
        ([PLAN, LinearJobs([1, 2])], "for 5 jobs, but jobs holds 2"),
        ([NAMED, LinearJobs([3, 2], names=["b", "a"])], "same order, but has 'b' for 'a'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_regret_refuses_what_it_cannot_compare(arguments, message):
    with pytest.raises(ValueError, match=message):
        regret(*arguments)


ASKING = [regret, one_at_a_time, lambda plan: optimal_range(plan, "tardiness")]


@pytest.mark.parametrize("ask", ASKING)
def test_a_negative_slack_is_refused_although_it_beats_the_optimum(ask):
    given = evaluate(LinearJobs([2, 3, 5]), Costs(1, 2, 5, 3), [0, 1, 2], 0, [0, 1, 3])
    assert (given.cost, solve(given.jobs, given.costs, "SLK").cost) == (97, 115)
    with pytest.raises(ValueError, match="slack must not be negative, got -2"):
        ask(replace(given, rule="SLK"))


@pytest.mark.parametrize("ask", ASKING[1:])
@pytest.mark.parametrize(
    "jobs, message",
    [
        (LinearJobs([2, 3], max_resource=0.5), "must be between 0 and 0.5"),
        (LinearJobs([2, 4], max_resource=1), "times do not follow"),
    ],
)
def test_a_plan_that_its_jobs_cannot_carry_out_is_refused(ask, jobs, message):
    plan = solve(LinearJobs([2, 3], max_resource=1), Costs(1, 0, 1, 3), "DIF")
    with pytest.raises(ValueError, match=message):
        ask(replace(plan, jobs=jobs))


@pytest.mark.parametrize(
    "path", sorted((Path(__file__).parent / "data/releases/0.2").rglob("record.json"))
)
def test_one_at_a_time_gives_what_a_released_report_recorded(path):
    record = json.loads(path.read_text(encoding="utf-8"))
    plan = recorded_schedule(record)
    assert one_at_a_time(plan) == [approx(row) for row in record["results"]["sensitivity"]]


def test_one_at_a_time_proves_each_optimum():
    def wrong(jobs, costs, rule):
        poor = best_for_sequence(jobs, costs, rule, range(5))
        return replace(poor, certificate=solve(jobs, costs, rule).certificate)

    with patch.object(sensitivity, "solve", wrong), pytest.raises(ValueError, match="proves a"):
        one_at_a_time(PLAN)


def test_the_example_in_the_manual(capsys):
    page = (Path(__file__).parents[1] / "docs/sensitivity.md").read_text(encoding="utf-8")
    code = re.search(r"```python\n(.*?)```", page, re.DOTALL)[1]
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall("  # (.*)", code)
