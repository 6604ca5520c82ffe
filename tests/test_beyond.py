"""The functions and exercises of notebooks 9 to 11, on more than the examples that they show."""

import ast
import re
from dataclasses import replace
from itertools import permutations, product
from types import SimpleNamespace

import numpy as np
import pytest
from lessons import SERIES, runnable, solution_code, tagged, tags, value_of

from schedlib import (
    RULES,
    ConvexJobs,
    Costs,
    LinearJobs,
    best_for_sequence,
    best_for_weights,
    measure_weights,
    paper,
    position_weights,
    solve,
    solve_parallel,
)
from schedlib.instances import random_convex, random_linear

OPEN = "09_open_questions.ipynb"
BEYOND, WINDOWS = "10_beyond_the_paper.ipynb", "11_windows_and_budgets.ipynb"
JOBS = replace(paper.JOBS, learning=-0.2)
CON = position_weights(5, paper.COSTS, "CON")
pytestmark = pytest.mark.filterwarnings("ignore::schedlib.AssumptionWarning")


def lesson(name):
    """A lesson's imports, functions and jobs, without running its examples."""
    names = {}
    for cell in runnable(SERIES[name]):
        for node in ast.parse(cell.source).body:
            code = ast.unparse(node)
            if code.startswith(("import ", "from ", "def ", "jobs = ")):
                exec(code, names)
    return names


def prose(name):
    return "\n".join(cell.source for cell in SERIES[name].cells if cell.cell_type == "markdown")


@pytest.fixture(scope="module")
def beyond():
    """Notebook 10 with the functions of its solutions."""
    names = lesson(BEYOND)
    for cell in tagged(SERIES[BEYOND], "solution"):
        for node in ast.parse(solution_code(cell)).body:
            if isinstance(node, ast.FunctionDef | ast.ImportFrom):
                exec(ast.unparse(node), names)
    return SimpleNamespace(**names)


@pytest.fixture(scope="module")
def windows():
    return SimpleNamespace(**lesson(WINDOWS))


def awkward(seed, n):
    """Jobs and rates with zeros, ties and bounds that overshoot."""
    pick = np.random.default_rng(seed).choice
    per_job = [pick(values, n) for values in ([2, 5, 12], [0, 1, 4, 15], [0.5, 1, 3], [0, 1, 6])]
    jobs = LinearJobs(*per_job, learning=pick([0, -0.5, 0.3]), min_time=pick([0, 1.5]))
    return jobs, Costs(*pick([0, 0.4, 1, 2, 7], 4))


def window_cost(windows, jobs, costs, omega, rule):
    n = len(jobs)
    weights = [windows.my_window_weight(j, n, costs, omega, rule) for j in range(1, n + 1)]
    return best_for_weights(jobs, weights).cost


@pytest.mark.parametrize(
    "omega, expected",
    [(0.3, [444.3466, 442.5248, 420.0546]), (0.7, [485.4083, 475.4153, 429.3593])],
)
def test_windows_on_the_papers_jobs(windows, omega, expected):
    found = [window_cost(windows, JOBS, paper.COSTS, omega, rule) for rule in RULES]
    assert found == pytest.approx(expected, abs=5e-5)


def test_dif_has_no_use_for_a_window_dearer_than_a_later_promise(windows):
    found = window_cost(windows, JOBS, paper.COSTS, 0.7, "DIF")
    assert found == pytest.approx(solve(JOBS, paper.COSTS, "DIF").cost)


@pytest.mark.parametrize("cases", [8, pytest.param(80, marks=pytest.mark.slow)])
@pytest.mark.parametrize("rule", RULES)
def test_three_lines_agree_with_a_linear_programme_that_may_pause(windows, rule, cases):
    for seed in range(cases):
        jobs, costs = awkward(seed, 1 + seed % 4)
        omega = [0, 0.3, 0.7, 1, 3][seed % 5]
        expected = windows.by_definition(jobs, costs, omega, rule)
        assert window_cost(windows, jobs, costs, omega, rule) == pytest.approx(expected, abs=1e-6)


def test_a_makespan_rate_is_added_to_every_weight(beyond):
    least = beyond.my_brute_force(JOBS, lambda p: beyond.my_objective(p, b=0) + 5 * p.sum())
    assert [best_for_weights(JOBS, CON + 5).cost, least] == pytest.approx([642.5653] * 2, abs=5e-5)


@pytest.mark.parametrize("seed", range(4))
def test_set_ups_differences_and_deterioration_against_brute_force(beyond, seed):
    jobs, _ = awkward(seed, 3)
    for objective in (beyond.my_objective, beyond.my_differences, beyond.deteriorating):
        found = best_for_weights(jobs, measure_weights(objective, 3)).cost
        assert found == pytest.approx(beyond.my_brute_force(jobs, objective))


def test_the_formula_for_set_ups(beyond):
    paper_weights = position_weights(12, paper.COSTS, "CON")
    later = paper_weights.sum() - paper_weights.cumsum()
    assert measure_weights(beyond.my_objective, 12) == pytest.approx(paper_weights + 0.1 * later)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(6))
def test_a_set_up_costs_cons_weight_under_slk(rule, seed):
    _, costs = awkward(seed, 1)
    rates = costs.earliness, costs.tardiness, costs.due_date, costs.completion

    def objective(times):
        ends = np.cumsum(0.5 * (times.cumsum() - times) + times)
        own = times if rule == "SLK" else 0 * times
        due = own + np.append(0, ends - own)[:, None]
        terms = np.maximum(np.broadcast_arrays(due - ends, ends - due, due, ends), 0)
        each_job = np.tensordot(rates, terms, 1)
        return each_job.min(axis=0).sum() if rule == "DIF" else each_job.sum(axis=1).min()

    set_up = position_weights(5, costs, "CON" if rule == "SLK" else rule)
    expected = position_weights(5, costs, rule) + 0.5 * (set_up.sum() - set_up.cumsum())
    assert measure_weights(objective, 5) == pytest.approx(expected)


def test_pricing_the_plan_reveals_a_fine_that_the_trials_missed(beyond):
    plan = best_for_weights(LinearJobs([4, 4, 4.005]), measure_weights(beyond.with_fine, 3))
    assert beyond.with_fine(plan.processing_times) + plan.spending == pytest.approx(plan.cost + 100)


def test_a_fine_for_a_makespan_from_60_to_100_is_noticed(beyond):
    with pytest.raises(ValueError, match="no position weights"):
        measure_weights(lambda p: beyond.my_objective(p, b=0) + 100 * (60 < p.sum() < 100), 5)


def test_weights_do_not_add_when_objectives_share_a_due_date():
    early, tardy, both = (
        position_weights(3, Costs(*rates, 0, 0), "CON") for rates in [(1, 0), (0, 1), (1, 1)]
    )
    assert both.any() and not (early + tardy).any()


def test_the_table_in_which_learning_defeats_wspt():
    jobs, importance = LinearJobs([1, 2], learning=-1), np.array([1, 3])
    wspt = np.argsort(jobs.normal_time / importance)
    found = [importance[x] @ jobs.time(x, [1, 2], 0).cumsum() for x in (wspt, wspt[::-1])]
    printed = re.findall(r"^\| (?:B, A \(WSPT\)|A, B) \|.* = \D*([\d.]+)", prose(BEYOND), re.M)
    assert found == list(map(float, printed)) == [8.5, 7]


def test_how_often_learning_defeats_wspt():
    orders = np.array(list(permutations(range(5))))

    def wspt_misses(seed, learning):
        times, importance = np.random.default_rng(seed).uniform(1, 10, (2, 5))

        def cost(order):
            ends = (times[order] * np.arange(1.0, 6) ** learning).cumsum(axis=-1)
            return (importance[order] * ends).sum(axis=-1)

        return cost(np.argsort(times / importance)) > cost(orders).min() + 1e-9

    none, mild, strong = (sum(wspt_misses(seed, a) for seed in range(100)) for a in (0, -0.2, -1))
    assert none == 0
    assert f"in {mild} at $a = -0.2$ and in {strong} at $a = -1$" in prose(BEYOND)


@pytest.mark.parametrize("seed", range(8))
def test_rejection_against_brute_force(beyond, seed):
    jobs, costs = awkward(seed, 3)
    penalties = np.random.default_rng(seed).choice([0, 5, 30, 500], 3)
    expected = beyond.rejection_by_brute_force(jobs, costs, penalties)
    assert beyond.with_rejection(jobs, costs, penalties) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("learning, length", [*product([0.6, 0, -0.1], [0, 1.5, 40])])
def test_maintenance_against_brute_force(beyond, learning, length):
    jobs = LinearJobs([5, 12, 8], [4, 15, 30], [1, 3, 2], [3, 1, 2], learning)
    expected = beyond.maintenance_by_brute_force(jobs, length)
    assert beyond.with_maintenance(jobs, length) == pytest.approx(expected)


def test_true_times_under_deterioration(beyond):
    assert beyond.true_times([10, 4, 2], b=0.5).tolist() == [10, 4 + 5, 2 + 9.5]


def test_jobs_that_resources_cannot_shorten_need_no_special_care(beyond, windows):
    jobs = LinearJobs([1, 5], 1, compression_rate=[0, 1], max_resource=2, min_time=2)
    assert windows.my_linear_time_cost(jobs, np.array([2, 1]), 1) == pytest.approx(2 + 4)
    assert beyond.my_brute_force(jobs, lambda times: 2 * times.sum()) == 2 * 4 + 2


def test_the_uneven_split_of_the_papers_jobs_needs_both_learning_and_resources():
    def split(**change):
        plan = solve_parallel(replace(paper.JOBS, **change), paper.COSTS, "CON", 2)
        return [len(machine) for machine in plan.schedules]

    assert split() == [4, 1]
    assert split(learning=0) == split(max_resource=0) == [3, 2]


def test_how_often_the_sort_fails_when_each_job_has_its_own_index():
    def extra_cost(seed):
        indices = np.random.default_rng([seed, 1]).uniform(-0.3, -0.1, 5)
        own, mean = (replace(random_convex(5, seed), learning=a) for a in (indices, indices.mean()))
        order = solve(mean, paper.COSTS, "CON").sequence
        by_sort = best_for_sequence(own, paper.COSTS, "CON", order)
        return by_sort.cost / solve(own, paper.COSTS, "CON").cost - 1

    extra = np.array([extra_cost(seed) for seed in range(100)])
    assert f"missed the optimum in {(extra > 1e-9).sum()}." in prose(OPEN)
    assert f"never cost more than {np.ceil(100 * extra.max()):g}% extra" in prose(OPEN)


def splits_left_open(seed, learning):
    """How many splits of 12 jobs on 3 machines the even split's dual prices do not rule out."""
    names = lesson(OPEN)
    names["dozen"] = random_linear(12, seed, learning=learning)
    (cell,) = [cell for cell in runnable(SERIES[OPEN]) if "def columns" in cell.source]
    exec(cell.source.split("\n", 1)[1], names)  # its first line makes the lesson's own jobs
    return sum(bound < names["even"].cost * (1 - 1e-9) for bound in names["bound"].values())


@pytest.mark.slow
def test_how_many_splits_the_first_bound_leaves():
    mild, strong = ([splits_left_open(seed, a) for seed in range(15)] for a in (-0.2, -1))
    assert f"Over 15 seeds, between {min(mild)} and {max(mild)} remained" in prose(OPEN)
    assert f"ruled out no other split for {strong.count(18)} of the 15 seeds" in prose(OPEN)


@pytest.mark.slow
@pytest.mark.parametrize("rule, completion", [*product(RULES, [3, 0.05])])
def test_the_stronger_the_learning_the_less_a_second_machine_saves(rule, completion):
    costs = replace(paper.COSTS, completion=completion)
    for seed in range(15):
        same_jobs = [
            replace(random_linear(12, seed, learning=-1), learning=a) for a in (0, -0.4, -1)
        ]
        left = [
            solve_parallel(x, costs, rule, 2).cost / solve(x, costs, rule).cost for x in same_jobs
        ]
        assert left[0] < left[1] < left[2]


def test_the_table_of_two_jobs(beyond):
    argument = {"d": "due", "w": "importance", "r": "release"}
    text = prose(BEYOND).replace("*", "")
    rows = re.findall(r"\$([dwr]) = (\d), (\d)\$ \| (\d+) \| (\d+) \|", text)
    assert len(rows) == 6
    for symbol, a, b, *printed in rows:
        change = {argument[symbol]: (int(a), int(b))}
        assert [str(beyond.my_order_cost(x, **change)) for x in [(0, 1), (1, 0)]] == printed


@pytest.mark.parametrize("seed", range(5))
def test_the_programme_over_sets_against_every_order(beyond, seed):
    times, due, importance = np.random.default_rng(seed).integers(1, [[6], [15], [4]], (3, 5))
    orders = np.array(list(permutations(range(5))))
    tardiness = np.maximum(times[orders].cumsum(axis=1) - due[orders], 0)
    least = (importance[orders] * tardiness).sum(axis=1).min()
    assert beyond.my_least_tardiness(times, due, importance) == least


def greedy_time_cost(jobs, weights, budget, order):
    """For one order, a budget is a fractional knapsack: buy the best value for money first."""
    longest = jobs.time(order, np.arange(1, len(order) + 1), 0)
    rate, dearness = jobs.compression_rate[order], jobs.resource_cost[order]
    most = np.clip((longest - jobs.min_time) / rate, 0, jobs.max_resource[order])
    total = weights @ longest
    for j in np.argsort(dearness / np.maximum(weights * rate, 1e-12)):
        bought = min(most[j], budget / dearness[j]) if dearness[j] else most[j]
        total, budget = total - weights[j] * rate[j] * bought, budget - dearness[j] * bought
    return total


def test_budgets_on_the_papers_jobs(windows):
    found = [windows.my_linear_time_cost(JOBS, CON, budget) for budget in (0, 50, 100)]
    assert found == pytest.approx([564.9087, 459.7766, 395.6523], abs=5e-5)


def found_by_multipliers(jobs, weights):
    """(spending, time cost, order) of each schedule that some multiplier finds, dearest first."""

    def at(multiplier):
        dearer = replace(jobs, resource_cost=multiplier * jobs.resource_cost)
        plan = best_for_weights(dearer, weights)
        return plan.spending / multiplier, plan.cost - plan.spending, plan.sequence

    def between(dear, cheap):
        if dear[0] - cheap[0] < 1e-9:
            return []
        tie = (cheap[1] - dear[1]) / (dear[0] - cheap[0])  # any schedule between them wins here
        middle = at(tie)
        if middle[1] + tie * middle[0] > dear[1] + tie * dear[0] - 1e-7:
            return []
        return [*between(dear, middle), middle, *between(middle, cheap)]

    dearest, cheapest = at(1e-6), at(1e6)
    return [dearest, *between(dearest, cheapest), cheapest]


def test_no_multiplier_spends_between_68_and_28():
    spendings = [round(spending) for spending, _, _ in found_by_multipliers(JOBS, CON)]
    assert spendings == [169, 124, 113, 68, 28, 20, 0]


def test_no_multiplier_finds_the_order_with_a_in_the_middle():
    three = LinearJobs([7, 6, 3], resource_cost=1, max_resource=[5, 0, 0])
    orders = [order.tolist() for _, _, order in found_by_multipliers(three, [3, 2, 1])]
    assert orders == [[0, 2, 1], [2, 1, 0]]


@pytest.mark.slow
@pytest.mark.parametrize("family", ["mixed", "overshoot"])
def test_how_often_the_multipliers_find_the_best_order(family):
    hits = 0
    for seed, share in product(range(30), [0.25, 0.5, 0.75]):
        jobs = random_linear(5, seed, family)
        found = found_by_multipliers(jobs, CON)
        budget = share * found[0][0]
        least = min(greedy_time_cost(jobs, CON, budget, list(x)) for x in permutations(range(5)))
        reached = min(greedy_time_cost(jobs, CON, budget, order) for _, _, order in found)
        hits += reached < least * (1 + 1e-9)
    sentence = {"mixed": f"optimum in {hits} of the 90 cases", "overshoot": f"optimum in {hits}."}
    assert sentence[family] in prose(WINDOWS)


@pytest.mark.slow
def test_the_integer_programme_against_every_order(windows):
    for seed in range(60):
        (jobs, costs), budget = awkward(seed, 1 + seed % 5), [0, 2.5, 10, 40][seed % 4]
        weights = position_weights(len(jobs), costs, RULES[seed % 3])
        orders = map(list, permutations(range(len(jobs))))
        least = min(greedy_time_cost(jobs, weights, budget, order) for order in orders)
        assert windows.my_linear_time_cost(jobs, weights, budget) == pytest.approx(least, abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("exponent, learning", [(0.5, -1), (2, -1), (2, [0, -1, -0.3, 0.2, -2])])
def test_the_convex_closed_form_against_a_search(exponent, learning):
    convex = ConvexJobs(JOBS.normal_time, JOBS.resource_cost, exponent, learning)
    names = lesson(WINDOWS)
    names.update(convex=convex, weights=CON, free=best_for_weights(convex, CON))
    for budget in (20, 700):
        searched = names["searched_time_cost"](budget)
        assert names["my_convex_time_cost"](budget) == pytest.approx(searched, rel=1e-6)


MISTAKES = {
    OPEN: [
        ([5.99, 2.77, -0.45], "between 0 and 3"),
        (100, "both completion times"),
        ([8, 11], "the same job"),
    ],
    BEYOND: [
        ([4, 3, 2, 1], "does not wait for itself"),
        ([0, 3, 4, 3], "for completion times"),
        ([8, 10, 11, 11], "after it, not before"),
        ([True, False, False, False], "in (d)"),
        (72, "by time alone"),
        ([22, 17, 9, 2], "does not cost SLK's weight"),
        (490.91, "accepts every job"),
        (698.58, "the stop's own time"),
        ([537.88, 30.33], "leaves out the b t part"),
    ],
    WINDOWS: [
        ([5.75, 4.75, 3.75, 2.75], "all n jobs pay"),
        ([4, 4], "not the width"),
        (60, "the power k"),
        (32, "need not go last"),
        (37, "pay to wait"),
    ],
}


def exercises(name):
    """Each exercise's answer cell, or None, with the code of its solution."""
    blank = None
    for cell in SERIES[name].cells:
        if "exercise" in tags(cell):
            blank = cell
        elif "solution" in tags(cell):
            yield blank, solution_code(cell)
            blank = None


@pytest.mark.parametrize("name", MISTAKES)
def test_each_check_tells_right_from_blank_from_mistaken(name):
    names = lesson(name)
    checked = [(cell, solution) for cell, solution in exercises(name) if cell]
    for (cell, solution), (mistake, reason) in zip(checked, MISTAKES[name], strict=True):
        blank = re.search(r"(?m)^answer = .*$", cell.source)[0]
        unanswered, right, wrong = (
            value_of(cell.source.replace(blank, answer), dict(names))
            for answer in (blank, solution, f"answer = {mistake}")
        )
        assert (unanswered.verdict, right.verdict) == ("not yet attempted", "right")
        assert reason in wrong.reason


@pytest.mark.parametrize("name", MISTAKES)
def test_a_solution_without_a_check_checks_itself(name):
    names = lesson(name)
    proofs = [solution for cell, solution in exercises(name) if not cell]
    assert proofs and all("assert" in proof for proof in proofs)
    for proof in proofs:
        exec(proof, names)


def test_every_link_to_the_bibliography_has_its_heading():
    text = prose("bibliography.ipynb")
    headings = {title.replace(" ", "-") for title in re.findall(r"^### (.*)$", text, re.M)}
    series = "\n".join(cell.source for notebook in SERIES.values() for cell in notebook.cells)
    linked = set(re.findall(r"bibliography\.ipynb#([\w-]+)", series))
    assert linked and linked <= headings
    assert re.findall(r"^\[(\d+)\]", text, re.M) == [str(i) for i in range(1, 14)]
