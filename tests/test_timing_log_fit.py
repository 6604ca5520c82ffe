"""What notebook 12 concludes from a log, and its advice, against truths that are known."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from timing_log_study import (
    CASES,
    INDEX,
    JOBS,
    WARNINGS,
    Case,
    Fitter,
    draw,
    study,
    table_for,
    true_jobs,
)

from schedlib import Costs, best_for_sequence, solve
from schedlib.sensitivity import RATES, regret

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning", "error::RuntimeWarning")

PLAIN, COSTS = Case(), Costs(1, 2, 0.4, 3)
TRUTH = true_jobs(PLAIN)


@pytest.fixture(scope="module")
def fitter():
    return Fitter()


@pytest.fixture(scope="module")
def convex_fitter():
    return Fitter(exponent=1)


def sample(case, seed=0):
    """A table and a log."""
    rng, truth = np.random.default_rng(seed), true_jobs(case)
    log = draw(case, truth, rng)
    return table_for(case, truth, log, rng), log


def exact_times(truth, log):
    return truth.time(log.job.to_numpy(), log.position.to_numpy(), log.resource.to_numpy())


def fitted(names):
    return names["shop_with"](names["estimate"])


@pytest.mark.parametrize("table", ["padded", "averages", "scattered"])
@pytest.mark.parametrize("convex", [False, True], ids=["linear", "convex"])
def test_a_wrong_table_is_reported_and_does_not_bias_the_fit(table, convex, fitter, convex_fitter):
    case = Case(table, convex=convex, runs=12)
    shop, log = sample(case)
    names = (convex_fitter if convex else fitter).fit(
        shop, log.assign(time=exact_times(true_jobs(case), log))
    )
    assert fitted(names).learning == approx(INDEX, abs=1e-4)
    assert fitted(names).normal_time == approx(TRUTH.normal_time, rel=1e-3)
    assert WARNINGS["Table"] in names["said"]


def test_a_right_table_and_an_exact_log_raise_no_alarm(fitter):
    shop, log = sample(Case(runs=12))
    said = fitter.fit(shop, log.assign(time=exact_times(TRUTH, log)))["said"]
    assert said.startswith("The log gives a learning index of −0.2,")
    assert not any(words in said for words in [*WARNINGS.values(), "on trust", "short"])


def test_padding_of_fifteen_per_cent_is_usually_noticed(fitter):
    said = [fitter.fit(*sample(Case("padded"), seed))["said"] for seed in range(20)]
    assert sum(WARNINGS["Table"] in text for text in said) >= 14


@pytest.mark.parametrize("table, sign", [("padded", -1), ("averages", +1)])
def test_trusted_padding_passes_for_learning_and_trusted_averages_hide_it(table, sign, fitter):
    said = fitter.fit(*sample(Case(table, runs=12)))["said"]
    trusting = said.split("would have given an index of ")[1].split()[0].rstrip(".")
    assert sign * (float(trusting.replace("−", "-")) - INDEX) > 0.04


def test_one_sequence_is_fitted_with_the_tables_times_and_says_so(fitter):
    shop, log = sample(Case(one_sequence=True))
    names = fitter.fit(shop, log)
    assert fitted(names).learning == approx(INDEX, abs=0.03)
    assert fitted(names).normal_time == approx(shop.normal_time)
    assert "only one position" in names["said"] and "taken on trust" in names["said"]


def test_a_short_log_says_what_it_cannot_do(fitter):
    shop, log = sample(PLAIN)
    said = fitter.fit(shop, log.head(15))["said"]
    assert "The log is short" in said and "cannot separate learning from the normal times" in said


def test_a_job_with_no_rows_keeps_the_tables_time_and_is_named(fitter):
    shop, log = sample(Case("padded"))
    names = fitter.fit(shop, log[log.job != 2])
    assert fitted(names).normal_time[2] == approx(shop.normal_time[2])
    assert "no rows for J3," in names["said"]


def test_a_resource_that_never_varied_is_not_given_a_fitted_effect(fitter, convex_fitter):
    shop, log = sample(PLAIN)
    names = fitter.fit(shop, log.assign(resource=log.resource.where(log.job != 0, 1)))
    assert fitted(names).compression_rate[0] == shop.compression_rate[0]
    assert "cannot determine the compression rate of J1" in names["said"]
    shop, log = sample(Case(convex=True))
    names = convex_fitter.fit(shop, log[log.resource == 2])
    assert fitted(names).exponent == 1 and "cannot determine the exponent" in names["said"]


def test_the_rate_of_a_job_that_was_never_helped_is_named_as_trusted(fitter):
    shop, log = sample(PLAIN)
    said = fitter.fit(shop, log[(log.job != 0) | (log.resource == 0)])["said"]
    assert "cannot determine the compression rate of J1" in said


def test_a_row_within_the_noise_is_not_called_a_typing_error(fitter):
    said = " ".join(fitter.fit(*sample(Case(runs=2), seed))["said"] for seed in range(10))
    assert WARNINGS["Row"] in said and "typing error" not in said


def test_a_mistyped_row_is_named_with_the_index_that_the_others_give(fitter):
    shop, log = sample(PLAIN)
    without = fitter.fit(shop, log.drop(24))
    log.loc[24, "time"] *= 10
    said = fitter.fit(shop, log)["said"]
    assert "One row moves the answer. In row 24," in said
    assert said.index("typing error") < said.index("The table's times")  # it may explain that
    assert f"the index would be {without['digits'](without['estimate'][0])}," in said


def test_the_advised_floor_removes_the_bend_and_corrects_the_index(fitter):
    case = Case(index=-0.3, floor=4**-0.3, runs=24)
    shop, log = sample(case)
    before = fitter.fit(shop, log)
    floor = float(before["said"].split("learning_floor = ")[1][:4])
    assert floor == approx(case.floor, abs=0.05) and before["estimate"][0] > -0.2
    assert WARNINGS["Table"] in before["said"] and "even a right table" in before["said"]
    assert np.median(fitted(before).normal_time / TRUTH.normal_time) < 0.95
    after = Fitter(learning_floor=floor).fit(replace(shop, learning_floor=floor), log)
    assert WARNINGS["Bend"] not in after["said"]
    assert -0.4 < after["estimate"][0] < before["estimate"][0] - 0.05


def test_with_an_early_floor_the_fit_does_not_settle_on_a_shallow_index(fitter):
    case = Case(index=-0.5, floor=0.6)
    shop, log = sample(case)
    log["time"] = exact_times(true_jobs(case), log)
    assert "learning_floor = 0.60" in fitter.fit(shop, log)["said"]
    names = Fitter(learning_floor=0.6).fit(replace(shop, learning_floor=0.6), log)
    assert fitted(names).learning == approx(-0.5, abs=1e-3)


def test_an_index_that_the_floor_hides_is_not_stated_with_confidence():
    case = Case(index=-2, floor=0.6)
    shop, log = sample(case)
    log["time"] = exact_times(true_jobs(case), log)
    said = Fitter(learning_floor=0.9).fit(replace(shop, learning_floor=0.9), log)["said"]
    assert "any steeper index fits as well" in said


# The advice of sections 2, 4 and 5


@pytest.mark.parametrize("rule", ["CON", "SLK", "DIF"])
@pytest.mark.parametrize("convex", [False, True], ids=["linear", "convex"])
def test_the_regret_never_falls_as_a_rate_moves_away(rule, convex):
    plan = solve(true_jobs(Case(convex=convex)), COSTS, rule)
    for rate in RATES:
        for end in (0.02, 50):
            values = getattr(COSTS, rate) * np.geomspace(1, end, 8)
            regrets = [regret(plan, costs=replace(COSTS, **{rate: x})) for x in values]
            assert np.diff(regrets).min() >= -1e-9 * plan.cost


def test_two_errors_can_cost_more_than_the_sum_of_their_regrets():
    plan, errors = solve(TRUTH, COSTS, "CON"), {"earliness": 0.5, "tardiness": 4}
    apart = sum(regret(plan, costs=replace(COSTS, **{x: errors[x]})) for x in errors)
    assert regret(plan, costs=replace(COSTS, **errors)) > 1.1 * apart


def test_convex_resources_follow_the_weights_and_resource_costs_but_not_every_rate():
    jobs = true_jobs(Case(convex=True))
    today = solve(jobs, COSTS, "DIF").resources
    dearer = replace(jobs, resource_cost=1.0001 * jobs.resource_cost)
    assert (solve(dearer, COSTS, "DIF").resources < today).all()
    assert (solve(jobs, replace(COSTS, completion=3.0001), "DIF").resources > today).all()
    assert (solve(jobs, replace(COSTS, earliness=9), "DIF").resources == today).all()


def test_a_rate_between_half_and_twice_the_tables_costs_no_more_than_at_those_ends():
    plan = solve(TRUTH, COSTS, "CON")
    for job in range(JOBS):
        scales = [np.where(np.arange(JOBS) == job, x, 1) for x in np.geomspace(0.5, 2, 9)]
        shops = [replace(TRUTH, compression_rate=x * TRUTH.compression_rate) for x in scales]
        low, *between, high = (regret(plan, shop) for shop in shops)
        assert max(between) <= max(low, high) + 1e-9


def test_a_plan_can_keep_the_best_sequence_and_still_lose_much():
    costs = Costs(1, 20, 0.4, 0.3)
    plan = solve(replace(TRUTH, normal_time=0.98 * TRUTH.normal_time), costs, "DIF")
    least = solve(TRUTH, costs, "DIF").cost
    assert best_for_sequence(TRUTH, costs, "DIF", plan.sequence).cost == approx(least)
    assert regret(plan, TRUTH) > 0.2 * least


def test_bad_days_that_cut_runs_short_pass_for_learning(fitter):
    shop, log = sample(Case(index=0, runs=40))
    bad_day = log.index // JOBS % 2 == 1
    log["time"] *= np.where(bad_day, 1.3, 1)
    assert fitter.fit(shop, log)["estimate"][0] == approx(0, abs=0.02)
    assert fitter.fit(shop, log[~bad_day | (log.position <= 6)])["estimate"][0] < -0.04


def test_a_floor_on_the_time_and_help_in_trouble_both_make_resources_look_weak(fitter):
    shop, log = sample(Case(runs=40))

    def strength(time):
        rates = fitted(fitter.fit(shop, log.assign(time=time))).compression_rate
        return rates @ TRUTH.max_resource / (TRUTH.compression_rate @ TRUTH.max_resource)

    assert strength(log.time) == approx(1, abs=0.1)
    assert strength(np.maximum(log.time, 3)) < 0.9
    assert strength(log.time * np.where(log.resource > 0, 1.15, 1)) < 0.9


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["They are averages of the log", "An index of -0.3, up to position 4"]
)
def test_the_manuals_table_is_what_the_study_prints(name):
    manual = (Path(__file__).parents[1] / "docs/sensitivity.md").read_text("utf-8")
    (row,) = [line for line in manual.splitlines() if line.startswith(f"| {name} |")]
    for stated, found in zip(row.split("|")[2:-1], study(CASES[name]).values(), strict=True):
        close = 0.05 if "%" in found else 2  # another SciPy may turn a borderline log
        assert float(stated.strip(" %")) == approx(float(found.strip("%")), abs=close)
