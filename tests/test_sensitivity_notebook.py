"""Notebook 7 says only what its own run shows, at the default parameters and at others."""

import ast
import re
from dataclasses import replace
from itertools import pairwise, permutations, product

import nbformat
import numpy as np
import pandas as pd
import pytest
from in_process import execute, run_cells
from lessons import named, runnable, tags
from pytest import approx
from scipy.optimize import minimize_scalar

from schedlib import (
    RULES,
    Costs,
    LinearJobs,
    best_for_sequence,
    brute_force,
    critical_position,
    evaluate,
    optimal_due_dates,
    position_weights,
    solve,
)
from schedlib.instances import FAMILIES, random_convex, random_linear
from schedlib.paper import COSTS, JOBS
from schedlib.runs.runner import RunError, published, run_notebook

pytestmark = pytest.mark.filterwarnings("ignore::schedlib.AssumptionWarning")

NOTEBOOK = named("07")
CODE = runnable(NOTEBOOK)
SMALL = {"n_jobs": 4, "replications": 2}
PROSE = "\n".join(cell.source for cell in NOTEBOOK.cells if cell.cell_type == "markdown")
#: Section 11's rows: a change of parameters, its two counts, and the sections that it upsets.
LIMITS = {
    change: rest
    for change, *rest in re.findall(r"(?m)^\| (`.*?) \| (.*?) \| (.*?) \| (.*?) \|", PROSE)
}
HARMLESS = re.search(r"With (`.*`), both counts are those of the defaults", PROSE)[1]
LIMITS |= dict.fromkeys(re.findall("`.*?`", HARMLESS), ["10 of 12", "320 of 320", "none"])


def run(solver=solve, **parameters):
    """The notebook's variables after a run."""
    return run_cells(NOTEBOOK, parameters, {"solve": solver})


def not_seen(names):
    return [(section, f) for section, f in names["findings"] if f.standing == names["NOT_SEEN"]]


def table_text(notebook):
    cell = next(cell for cell in notebook.cells if "findings_table = " in cell.source)
    return cell.outputs[0].data["text/plain"]


def table_rows(notebook):
    *rows, _caption = table_text(notebook).splitlines()
    return [row.split(" | ") for row in rows]


def announced(notebook):
    """The findings as each section shows them, in the form of the last table's rows."""
    section, rows = None, []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            section = [section, *re.findall(r"(?m)^## (\d+)\.", cell.source)][-1]
        for output in cell.get("outputs", []):
            text = output.get("data", {}).get("text/markdown", "")
            for standing, claim in re.findall(r"(?m)^\*\*(.*?)\.\*\* (.*?\.)(?: |$)", text):
                rows.append([section, claim, standing])
    return rows


@pytest.fixture(scope="module")
def small():
    return run(**SMALL)


@pytest.fixture(scope="module")
def defaults():
    return run()


def means(names, answers):
    return names["interval"](answers)[0]


def test_the_table_of_findings_lists_what_the_sections_found():
    rows = table_rows(NOTEBOOK)
    assert rows == announced(NOTEBOOK)
    assert {row[0] for row in rows} == set(map(str, range(1, 11)))
    assert published(NOTEBOOK)["results"]["observations_not_holding"] == 0


def test_the_released_results_keep_their_names_and_values(small):
    results = published(NOTEBOOK)["results"]
    costs = [f"mean_cost_{model}_{rule}" for model, rule in product(("linear", "convex"), RULES)]
    assert list(small["results"])[:9] == costs + [f"literal_failure_rate_{rule}" for rule in RULES]
    assert [round(results[name]) for name in costs] == [7517, 7284, 5949, 3590, 3514, 3159]


def test_a_sweep_records_its_warnings_in_the_released_words(small):
    assert [f.recorded_as or f.claim for _, f in small["findings"] if f.standing != "Proved"] == [
        "the CON weights only fall in the base regime, and rise to a peak just in time",
        "the rate with the largest term need not be the one to estimate with most care",
        "learning saves more in the linear model than in the convex one",
        "the cost grows with n to within 0.1 of the predicted power",
        "either of CON and SLK can win, the gap can be wide, and learning can move it either way",
        "a wrong index costs DIF more, relative to its own optimum, than CON or SLK",
        small["data_findings"][1].claim,  # a count, which is never a warning
        "a rough index is not always enough to order the jobs: the order can lose over 1%",
        "with noisy times, the order can cause most of the loss",
        "neither the order nor the resources are always the half that matters more",
        "at a = −1, bounds that are safe without learning mislead Algorithm 1 under every rule",
    ]
    warning = "Not observed: with noisy times, the order can cause most of the loss"
    assert warning in small["not_seen"]


def test_only_the_experiments_are_unfolded():
    for cell in CODE:
        if re.search(r"\b(import|assert|show\(|announce\()", cell.source):
            assert "hide-input" in tags(cell) and cell.metadata.jupyter.source_hidden


@pytest.mark.parametrize(
    "parameters, message",
    [
        ({"n_jobs": 201}, "n_jobs must be from 2 to 200"),
        ({"replications": 1}, "replications must be from 2 to 1000"),
        ({"seed": 1.5}, "seed must be a whole number"),
        ({"jobs": "jobs.csv"}, "run 12_your_own_jobs.ipynb"),
        ({"exponent": 0}, "exponent must be positive"),
        ({"learning": float("nan")}, "learning must be finite"),
        ({"earliness": -1}, "earliness must be 0 or from 0.001 to 1000"),
        ({"tardiness": "2"}, "tardiness must be 0 or from"),
        ({"jit_completion": 0, "due_date": 0}, "jit_completion must be positive if"),
    ],
)
def test_a_bad_parameter_is_refused_before_any_solve(parameters, message):
    with pytest.raises(ValueError, match=message):
        run(solver=None, **parameters)


@pytest.mark.parametrize("rule, rate", [("CON", "completion"), ("SLK", "due_date")])
def test_the_cost_is_straight_between_break_points_and_bends_at_each(small, rule, rate):
    x = np.array([0, *small["break_points"](JOBS, COSTS, rule, rate, 5), 5])
    middles = [(left + right) / 2 for left, right in pairwise(x)]
    ends, halfway = (
        np.array([solve(JOBS, replace(COSTS, **{rate: value}), rule).cost for value in values])
        for values in (x, middles)
    )
    assert halfway == approx((ends[:-1] + ends[1:]) / 2, rel=1e-9)  # concave, so straight
    assert len(x) > 3 and (np.diff(np.diff(ends) / np.diff(x)) < -1e-4).all()


def test_the_jump_that_leaves_no_bend_passes_a_job_of_no_length():
    before, after = (solve(JOBS, replace(COSTS, earliness=x), "CON") for x in (1.99, 2.01))
    assert (critical_position(5, before.costs), critical_position(5, after.costs)) == (3, 2)
    assert before.processing_times[2] == approx(0) and before.due_dates == approx(after.due_dates)


@pytest.mark.parametrize("costs", [COSTS, Costs(1, 5, 0.1, 0), Costs(0, 1, 3, 1)])
def test_l_star_jumps_at_the_listed_rates_and_nowhere_else(small, costs):
    for rate, jumps in small["jumps"](7, costs).items():
        x = [1e-6, *(float(jump) + side for jump in jumps for side in (-1e-6, 1e-6)), 1e6]
        steps = np.diff([critical_position(7, replace(costs, **{rate: value})) for value in x])
        assert not steps[::2].any() and steps[1::2].all()


def test_slk_only_moves_weight_when_the_due_date_rate_is_below_the_tardiness_rate():
    for n, alpha, beta, gamma in product((2, 5, 12), (0, 1, 5), (0.5, 2), (0, 0.4, 2, 3)):
        costs = Costs(alpha, beta, gamma, 1)
        moved = position_weights(n, costs, "SLK") - position_weights(n, costs, "CON")
        if gamma >= beta:
            assert moved.min() > -1e-9
        else:
            assert moved.sum() == approx(0, abs=1e-9)
            assert np.allclose(moved, 0) == (alpha == gamma == 0)


def test_slk_loses_to_con_below_the_tardiness_rate_only_with_learning(small):
    rng, con_wins = np.random.default_rng(0), {0: 0, -0.05: 0}
    for seed in range(200):
        alpha, beta, delta = 10 ** rng.uniform(-2, 2, 3)
        costs = Costs(alpha, beta, beta * rng.uniform() ** 2, delta * (seed % 3 > 0))
        n, family = int(rng.integers(2, 15)), FAMILIES[seed // 2 % len(FAMILIES)]
        for a in con_wins:
            jobs = random_convex(n, seed, 2, a) if seed % 2 else random_linear(n, seed, family, a)
            con_wins[a] += small["slk_over_con"](jobs, costs) > 1e-7
    assert con_wins[0] == 0 < con_wins[-0.05]


def test_limits_that_are_safe_in_the_last_position_never_mislead_algorithm_1(small):
    for seed, a, rule in product(range(10), (-0.2, -1, -3), RULES):
        error = small["literal_error"](random_linear(12, seed, "cheap", a), COSTS, rule)
        assert error == approx({"fails": 0, "shortfall": 0}, abs=1e-7)


def test_the_examples_of_section_8_and_how_common_they_are(small):
    gap, costs = small["slk_over_con"], Costs(1, 5, 0.1, 0)
    assert f"cost {gap(JOBS, Costs(1, 1, 0, 0)):.0f}% more under SLK" in PROSE
    alike = [random_linear(5, seed, learning=JOBS.learning) for seed in range(100)]
    wide = [gap(jobs, Costs(1, 1, 0, 0)) for jobs in alike]
    assert f"cost {min(wide):.0f} to {max(wide):.0f}% more" in PROSE
    regained = 0
    for seed in range(100):
        jobs = random_linear(12, seed, learning=-1.5)
        signs = np.sign([gap(replace(jobs, learning=a), costs) for a in (0, -0.5, -1, -1.5)])
        regained += -2 in np.diff(signs)
    assert f"for {regained} of the seeds 0 to 99" in PROSE


@pytest.mark.parametrize("rule", RULES)
def test_the_incurred_cost_is_that_of_running_the_plan_on_the_true_jobs(small, rule):
    truth, costs = small["instances"]["convex"][1], small["regimes"]["just-in-time"]
    plan = solve(replace(truth, learning=truth.learning + 0.2), costs, rule)
    due_dates = plan.due_dates
    if rule == "SLK":
        times = truth.time(plan.sequence, np.arange(1, len(truth) + 1), plan.resources)
        due_dates = due_dates - plan.processing_times + times
    paid = evaluate(truth, costs, plan.sequence, plan.resources, due_dates).cost
    incurred = small["incurred"](small["wrong_index"])
    assert incurred[0.2]["just-in-time", "convex", rule, 1] == approx(paid)


def test_equal_resources_get_their_best_order_and_amount(small):
    jobs, costs = random_convex(4, seed=3, exponent=2), Costs(1, 2, 0.4, 0.05)

    def cost(amount, order):
        times = jobs.time(np.array(order), np.arange(1, 5), amount)
        return evaluate(jobs, costs, order, amount, optimal_due_dates(times, costs, "SLK")).cost

    least = min(
        minimize_scalar(cost, bounds=(0.1, 500), args=(order,)).fun
        for order in permutations(range(4))
    )
    loss = small["rules_of_thumb"](jobs, costs, "SLK")["plain resources"]
    assert loss == approx(100 * (least / solve(jobs, costs, "SLK").cost - 1))


@pytest.mark.parametrize("rule", RULES)
def test_sequence_first_buys_the_best_resources_for_the_best_unaided_sequence(small, rule):
    jobs, costs = random_linear(5, seed=1, family="cheap"), Costs(1, 2, 0.4, 0.05)
    order = brute_force(replace(jobs, max_resource=0), costs, rule).sequence
    paid, least = best_for_sequence(jobs, costs, rule, order), brute_force(jobs, costs, rule)
    loss = small["rules_of_thumb"](jobs, costs, rule)["sequence first"]
    assert loss == approx(100 * (paid.cost / least.cost - 1)) and loss > 0.1


@pytest.mark.parametrize("rule", RULES)
def test_right_data_leave_no_regret(small, rule):
    for jobs in (JOBS, random_convex(5, seed=0)):
        regrets = small["plan_regret"](jobs, jobs, COSTS, rule)
        regrets |= small["rate_regret"](jobs, COSTS, rule, factor=1)
        assert list(regrets.values()) == approx([0] * 6, abs=1e-9)


def test_with_a_min_time_the_literal_algorithm_errs_with_no_negative_time(small):
    jobs = LinearJobs([5], resource_cost=1, max_resource=4)
    assert small["literal_error"](jobs, COSTS, "CON") == approx({"fails": 0, "shortfall": 0})
    floored = small["literal_error"](replace(jobs, min_time=3), COSTS, "CON")
    assert floored["fails"] == 0 and floored["shortfall"] > 30


def test_a_finding_that_the_run_does_not_bear_out_is_not_stated(small):
    assert not_seen(small)
    for _, finding in not_seen(small):
        shown = [
            *execute(f"announce([{finding!r}])", dict(small))[0].values(),
            *small["findings_table"].values(),
        ]
        for text in shown:
            assert f"This run does not show that {finding.claim}" in text
            assert finding.claim[0].upper() + finding.claim[1:] not in text


@pytest.mark.slow
@pytest.mark.parametrize(
    "section, fault",
    [
        (
            "rate",
            "solve = lambda j, c, r: best_for_sequence(j, c, r, solve_(j, c, r).sequence[::-1])",
        ),
        ("learning", "by_index = 1 / by_index"),
        ("exponent", "position_weights = lambda *case: 1.1 * position_weights_(*case)"),
        ("price", "spent = spent * price_factors"),
        ("price", "exponent = 2"),
        ("rule", "by_index = 1 / by_index"),
        ("rule", "map_rates = map_rates[::-1]"),
        ("order", "best_for_sequence = lambda j, c, r, s: best_for_sequence_(j, c, r, s[::-1])"),
        ("literal", "shortfall = shortfall - 1"),
        ("literal", "shortfall = shortfall + 1"),
    ],
)
def test_the_check_of_each_theorem_catches_a_fault(small, section, fault):
    (cell,) = [cell for cell in CODE if f"{section}_findings = [" in cell.source]
    kept = dict(small)
    try:
        small |= {f"{name}_": value for name, value in kept.items()}
        with pytest.raises(AssertionError, match="contradicts a theorem"):
            execute(f"{fault}\n{cell.source}", small)
    finally:
        small |= kept


@pytest.mark.slow
def test_break_points_agree_with_brute_force(small):
    for seed, rule, rate in product(range(3), RULES, small["RATES"]):
        jobs, costs = random_linear(4, seed, "ties", learning=-1), Costs(1, 2, 0.5, 0.25)
        x = np.array([0, *small["break_points"](jobs, costs, rule, rate, 4), 4])
        x = np.sort([*x, *(x[:-1] + x[1:]) / 2])
        Z = [brute_force(jobs, replace(costs, **{rate: value}), rule).cost for value in x]
        bends = np.diff(np.diff(Z) / np.diff(x))
        assert bends[::2] == approx(0, abs=1e-5) and (bends[1::2] < -1e-5).all()


@pytest.mark.slow
def test_the_advice_quotes_the_default_run(defaults):
    count, losses = defaults["count"], defaults["thumb_regrets"]["sequence first"]
    apart = means(defaults, losses)
    assert count(defaults["good_guide"]["half"]) == "10 of 12" and "10 of our 12 cases" in PROSE
    assert f"as few as {min(int(row[0].split()[0]) for row in LIMITS.values())} when" in PROSE
    assert count(defaults["dif_wins"][defaults["index_errors"]]) == "320 of 320"
    assert defaults["slk_wins"][0].all() and 0 < defaults["slk_wins"][-1.5].mean() < 1
    assert f"SLK won all {len(defaults['slk_wins'])} comparisons" in PROSE
    assert f"afterwards lost {apart.min():.0f} to {apart.max():.0f}% on average" in PROSE
    assert f"{losses.max():.0f}% on the worst instance" in PROSE
    for change in ("`n_jobs = 100`, `replications = 10`", "`earliness = 5`", "`tardiness = 10`"):
        won, played = map(int, LIMITS[change][1].split(" of "))
        assert won / played == approx(0.5, abs=0.05)

    def dif_wins(error):
        found = {x: defaults["regrets"](defaults["shifted_index"], x) for x in (-error, error)}
        return defaults["dif_is_cheapest"](pd.concat(found, axis=1)).sum().sum()

    assert f"only {dif_wins(0.3)} of the 320 comparisons when the index is wrong by 0.3" in PROSE
    assert f"in {dif_wins(0.4)} when it is wrong by 0.4" in PROSE


@pytest.mark.slow
def test_the_default_figures_show_what_the_text_says(defaults):
    under = defaults["under"]
    assert under("CON", defaults["good_guide"]["half"]).tolist() == [False, True, True, True]

    by_index = means(defaults, under("CON", defaults["by_index"]))
    rise = (by_index[0.15] - by_index[-0.3]) / by_index[0]
    assert (rise.xs("linear", level="model") > rise.xs("convex", level="model")).all()

    buys = under("CON", defaults["spent"]).xs("linear", level="model").gt(0).sum(axis=1)
    assert 0 < buys["just-in-time", 0] < buys["base", 0] < len(defaults["price_factors"])

    shortest = {"base": [1, 1], "just-in-time": [7, 6]}  # its median position under CON and SLK
    for (regime, costs), jobs in product(
        defaults["regimes"].items(), defaults["instances"].values()
    ):
        for rule, position in zip(("CON", "SLK"), shortest[regime], strict=True):
            times = [j.normal_time[list(solve(j, costs, rule).sequence)] for j in jobs]
            assert 1 + np.median(np.argmin(times, axis=1)) == position

    left = defaults["map_rates"] < defaults["tardiness"]
    for gap in defaults["maps"].values():
        assert (gap[-1, left] < 0).all() and (gap[0, left] > 0).mean() > 0.5

    for found in (defaults["wrong_index"], defaults["noisy_times"]):
        paid = defaults["incurred"](found)
        cost, rise = (means(defaults, x) for x in (paid, paid.sub(defaults["optima"], axis=0)))
        for rule in ("CON", "SLK"):
            assert (under("DIF", cost) < under(rule, cost)).all(axis=None)
            assert (under("DIF", rise) > under(rule, rise)).all(axis=None)

    fails, shortfall = (means(defaults, defaults[name]) for name in ("fails", "shortfall"))
    assert fails[-0.2]["base"].mean() == approx(0.5, abs=0.05)
    assert (shortfall[-0.2]["base"].round() == 1).all()
    assert (fails.loc["just-in-time"] <= fails.loc["base"]).all(axis=None)


@pytest.mark.slow
@pytest.mark.parametrize("change", LIMITS)
def test_each_row_of_section_11(change):
    parameters = {k: ast.literal_eval(v) for k, v in re.findall(r"`(\w+) = (.*?)`", change)}
    names = run(**parameters)
    under, errors = names["under"], names["index_errors"]
    sections = dict.fromkeys(str(section) for section, _ in not_seen(names))
    wins = names["dif_wins"][errors]
    counts = [names["count"](holds) for holds in (names["good_guide"]["half"], wins)]
    assert [*counts, ", ".join(sections) or "none"] == LIMITS[change]

    # What the last column says.
    sequence_loss = means(names, names["alone"][errors]).max(axis=None)
    if change == "`n_jobs = 5`":
        assert round(sequence_loss) == 1
    elif change == "`earliness = 5`":
        assert all(1 < names["peak"](costs) < 12 for costs in names["regimes"].values())
        paid = names["incurred"](names["wrong_index"])[0.2].unstack("rule")
        assert (paid.idxmax(axis=1) == "DIF").all()
    elif change == "`tardiness = 10`":
        regret = means(names, names["whole"]["index + 0.2"])
        assert wins["index − 0.2"].mean() < 0.1
        assert (under("DIF", regret) < under("CON", regret)).any()
    elif change == "`due_date = 3`":
        jobs, costs = names["instances"]["linear"][0], names["regimes"]["just-in-time"]
        assert names["peak"](costs) == 1
        assert not any(solve(jobs, costs, rule).due_dates.any() for rule in ("CON", "DIF"))
    elif parameters.get("due_date") == 0.001:
        case = "just-in-time", "linear", "DIF"
        assert not names["term_shares"]["resource"].sort_index()[case].any()
        assert not names["fails"].sort_index().loc[case].any(axis=None) and sequence_loss < 1
    elif change == "`exponent = 20`":
        saving = names["saving"]
        assert not wins.xs("convex", level="model").any(axis=None)
        assert names["clearly_positive"](saving["convex"] - saving["linear"])["just-in-time"].all()
    elif change == "`learning = -1.5`":
        assert (means(names, names["misfit"]).xs("linear", level="model") > 0.1).all()
        assert sequence_loss < 0.1 and (means(names, names["resources_matter_more"]) > 0).all()
        apart = means(names, names["thumb_regrets"]["sequence first"])
        assert (apart.xs("linear", level="model") < 0.5).all()


@pytest.mark.slow
@pytest.mark.parametrize(
    "parameters",
    [
        {"n_jobs": 2, "seed": 2**63},
        {"n_jobs": 200},
        {"learning": -5},
        {"learning": 3, "exponent": 0.001},
        {"exponent": 500},
        {"earliness": 0, "tardiness": 0, "due_date": 0},
        {"completion": 0, "jit_completion": 0},
        {"earliness": 1000, "tardiness": 1000, "due_date": 0.001, "completion": 0},
        {"earliness": 0.001, "tardiness": 0.001, "due_date": 1000, "completion": 1000},
    ],
    ids=str,
)
def test_it_runs_at_the_ends_of_its_ranges(parameters):
    names = run(**SMALL | parameters)
    assert np.isfinite(list(names["results"].values())).all()
    assert not re.search(r"\b(nan|inf)\b", names["shown"])


@pytest.mark.slow
@pytest.mark.parametrize("nudge", [-1e-11, 1e-11])
def test_no_finding_depends_on_a_tie(nudge):
    def solve_nudged(jobs, costs, rule):
        times = jobs.normal_time * (1 + nudge * np.arange(len(jobs)))
        nudged = replace(jobs, normal_time=times, learning=jobs.learning + nudge)
        return best_for_sequence(jobs, costs, rule, solve(nudged, costs, rule).sequence)

    names = run(solve_nudged)
    assert names["findings_table"]["text/plain"] == table_text(NOTEBOOK)
    stored = [
        o.data["text/html"] for c in CODE for o in c.outputs if "text/html" in o.get("data", {})
    ]
    values = list(names["table"](names["thumb_regrets"]).to_numpy().flat)
    assert values in [re.findall("<td>(.*?)</td>", html) for html in stored]
    for cell in CODE:
        for output in cell.outputs:
            if "text/markdown" in output.get("data", {}):
                assert output.data["text/plain"] in names["shown"]


@pytest.mark.slow
def test_every_cell_gives_the_same_output_when_run_again():
    again = [nbformat.v4.new_code_cell(cell.source) for cell in [*CODE, *reversed(CODE)]]
    notebook = nbformat.v4.new_notebook(cells=CODE + again, metadata=NOTEBOOK.metadata)
    executed, outputs = run_notebook(nbformat.writes(notebook)), {}
    for cell in executed.cells:
        shown = [output.get("data", output.get("text")) for output in cell.outputs]
        assert outputs.setdefault(cell.source, shown) == shown, cell.source
    assert table_rows(executed) == table_rows(NOTEBOOK)


@pytest.mark.slow
def test_the_table_of_findings_follows_the_parameters():
    executed = run_notebook(nbformat.writes(NOTEBOOK), SMALL | {"due_date": 3.0})
    rows, results = table_rows(executed), published(executed)["results"]
    assert rows == announced(executed) != table_rows(NOTEBOOK)
    failed = [row for row in rows if row[2] == "Not seen in this run"]
    assert len(failed) == results["observations_not_holding"] == len(results["warnings"]) > 0


@pytest.mark.slow
def test_papermill_stops_when_it_is_given_a_job_table():
    with pytest.raises(RunError, match="12_your_own_jobs.ipynb"):
        run_notebook(nbformat.writes(NOTEBOOK), {"jobs": "jobs.csv"})
