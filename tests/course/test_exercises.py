"""Every answer cell, on its folded solution, on a blank and on typical mistakes."""

import re
from copy import copy
from itertools import combinations

import numpy as np
import pytest
from lessons import definitions, named, solution_code, tags, value_of

from schedlib import ConvexJobs, Costs, LinearJobs, cost_matrix, solve
from schedlib.course import check
from schedlib.course.check import slips

pytestmark = pytest.mark.filterwarnings("ignore::schedlib.AssumptionWarning")


def plan(sequence, resources, due_dates):
    return {"sequence": sequence, "resources": resources, "due_dates": due_dates}


MISTAKES = {
    ("01", 1): [
        (2, "rounded l* down"),
        (24 / 11, "round the fraction up"),
        (4, "left out gamma"),
        ("x", "one number"),
    ],
    ("01", 2): [(3, "position 2 on time"), (11, "position 4 on time"), (9, "cost less")],
    ("01", 3): [(97, "every job pays for its due date"), (145, "left out the completion term")],
    ("01", 4): [
        ([10, 9, 13, 11], "not its end"),
        ([8] * 4, "same slack"),
        ([3] * 4, "that is the slack"),
        (4, "list of 4"),
    ],
    ("01", 5): [([2, 3, 8, 11], "compare gamma with beta")],
    ("01", 6): [([0.2, 0.8, 1.2, 2], "entry 3")],
    ("02", 1): [([40, 30, 20, 10], "smaller of beta and gamma"), ([4, 8, 12, 16], "reverse")],
    ("02", 2): [([12, 14, 16, 9], "completion term"), ([16, 17, 18, 19], "entry 4")],
    ("02", 3): [([16, 17, 18, 10], "these are CON's weights"), ([18, 19, 11, 1], "the gamma")],
    ("02", 4): [(169, "cost under CON"), (113, "the gamma"), (138, "the earliness term")],
    ("02", 5): [([2, 1, 4, 3], "SPT"), ([2, 3, 4, 1], "each job's position")],
    ("02", 6): [([44, 38, 32, 17], "entry 1")],
    ("03", 1): [
        ([1, 0, 3], "by position"),
        ([0, 0, 2], "not where it is positive"),
        ([0, 0, 0], "with the compression rate"),
        ([3, 1, 2], "not every resource pays"),
    ],
    ("03", 2): [
        ([[240, 105, 20], [96, 42, 8], [288, 126, 24]], "bought no resources"),
        ([[236, 96, 243], [103, 42, 90], [20, 8, 24]], "other way round"),
        ([[236, 103, 20], [96, 42, 8], [243, 99, 24]], "row 3, column 2"),
    ],
    ("03", 3): [
        (plan([2, 1, 3], [0, 1, 0], [24, 25, 24]), "the sequence saves 17"),
        (plan([2, 3, 1], [0, 3, 0], 12), "that is the slack"),
    ],
    ("03", 4): [(2.5, "look again")],
    ("hungarian", 1): [
        ([2, 1, 3], "shortest-first"),
        ([3, 1, 2], "each job's position"),
        ([1, 2, 3], "costs 96 more"),
        ([1, 1, 2], "once"),
    ],
    ("hungarian", 2): [([96, 42, 8], "prove only 174"), ([-96, -42, 24], "signs are reversed")],
    ("hungarian", 3): [
        (plan([2, 4, 3, 1], [1, 5, 0, 0], [22, 14, 12, 12]), "correcting the due dates saves 66"),
        (plan([2, 4, 3, 1], [1, 5, 0, 0], [58, 50, 48, 48]), "due dates saves 28"),
        (plan([2, 4, 3, 1], [1, 5, 0, 2], [44, 36, 34, 30]), "correcting the resources saves 8"),
        (plan([2, 4, 3, 1], [0, 1, 0, 5], 36), "list them by position"),
        (plan([2, 4, 3, 1], [1, 5, 0, 0], 22), "that is the slack"),
        (plan([2, 4, 3, 1], [1, 5, 0, 0], 36), "same slack"),
    ],
    ("04", 1): [
        ([[36, 9, 16], [2.08, 2, 1.26]], "learning factor"),
        ([[216, 27, 64], [2.08, 1.26, 0.61]], "power"),
        ([[14.7, 5.2, 8], [3, 2, 0.82]], "only if k = 1"),
    ],
    ("04", 2): [
        (84.09, "left out the constant of (18)"),
        (168.18, "only if k = 1"),
        (52.97, "left out the resource term"),
        (114.69, "best sequence"),
    ],
    ("04", 3): [
        ([10.48, 3.36, 4.76], "learning factor"),
        ([2.12, 2.29, 10.48], "by position"),
        ([8.32, 1.68, 1.82], "the factor k"),
    ],
    ("04", 4): [(["J1", "J2", "J3"], "shortest-first"), ([3, 1, 2], "each job's position")],
    ("04", 5): [(plan([1, 2, 3], [5, 15, 6], [3.6, 1.8 + 5 / 6, 3.8]), "the sequence saves 28")],
    ("04", 6): [(2, "only part of the cost"), (5 / 3, "keeping the old"), (1.26, "power")],
    ("05", 1): [
        ([3, 2, 2, 1, 0], "its time allows"),
        ([3, 2, 2, 1, 0], "learning factor"),
        ([3, 2, 0, 1, 0], "entry 3"),
    ],
    ("05", 2): [(plan([1, 2, 5, 4, 3], [3, 2, 0, 1, 0], 12), "the resources saves 31.6667")],
    ("05", 3): [(0.5, "negative"), (4 / 9, "solve for a"), (-0.57, "look again")],
}
#: How many exercises each lesson has.
LESSONS = {"01": 7, "02": 7, "03": 5, "04": 7, "05": 4, "hungarian": 3}


def exercises(lesson):
    """Each exercise's cells by their tag, under its number."""
    found, current = {}, {}
    for cell in named(lesson).cells:
        if heading := re.match(r"\*\*Exercise (\d+)", cell.source):
            current = found[int(heading[1])] = {}
        current |= dict.fromkeys(tags(cell), cell)
    return found


def feedback(cell, answer):
    """What the cell says with this line in place of its own, and no other cell run."""
    source, names = re.sub(r"(?m)^answer = .*$", lambda _: answer, cell.source), {}
    said = []
    names["print"] = said.append
    return value_of(source, names) or said[0]


@pytest.mark.parametrize("lesson", LESSONS)
def test_every_exercise_has_a_hint_and_a_solution_and_every_check_is_tested(lesson):
    found = exercises(lesson)
    assert list(found) == list(range(1, LESSONS[lesson] + 1))
    assert all({"hint", "solution"} <= set(cells) for cells in found.values())
    checked = [(lesson, number) for number, cells in found.items() if "exercise" in cells]
    assert checked == [key for key in MISTAKES if key[0] == lesson]


@pytest.mark.parametrize("lesson, number", MISTAKES)
def test_a_check_tells_right_from_blank_from_mistaken(lesson, number):
    cells = exercises(lesson)[number]
    cell = cells["exercise"]
    assert repr(feedback(cell, solution_code(cells["solution"]))) == "Right."
    blank = re.search(r"(?m)^answer = .*$", cell.source)[0]
    assert feedback(cell, blank).verdict == "not yet attempted"
    for mistake, reason in MISTAKES[lesson, number]:
        said = feedback(cell, f"answer = {mistake!r}")
        assert said.verdict == "not quite" and reason in said.reason


@pytest.mark.parametrize("lesson", ["01", "02", "03", "04", "05"])
def test_the_other_solutions_run(lesson):
    names = definitions(named(lesson)) if lesson != "05" else {}
    codes = [
        solution_code(x["solution"]) for x in exercises(lesson).values() if "exercise" not in x
    ]
    assert codes and all("assert" in code for code in codes)
    for code in codes:
        exec(code, dict(names))


def test_the_lines_that_03_says_to_run_print_the_costs_of_its_solution(capsys):
    (question,) = [cell for cell in named("03").cells if cell.source.startswith("**Exercise 5")]
    exec(solution_code(question), {})
    printed = re.findall(r"cost (.*)", capsys.readouterr().out)
    solution = exercises("03")[5]["solution"].source
    quoted = re.search(r"= (\S+)\$, and.*?= (\S+)\$\..*fall to (\S+) and (\S+),", solution)
    assert printed == list(quoted.groups())


def test_two_decimals_are_enough_for_a_whole_schedule():
    jobs, costs = ConvexJobs([10, 25, 36], [9, 1, 1], 2, -1), Costs(13, 15, 3, 0)
    best = solve(jobs, costs, "SLK")
    rounded = plan(best.names, best.resources.round(2), best.due_dates.round(2))
    assert check.schedule(rounded, jobs, costs, "SLK").verdict == "right"
    later = rounded | {"due_dates": rounded["due_dates"] + [0, 0.02, 0]}
    assert check.schedule(later, jobs, costs, "SLK").verdict == "not quite"


def test_two_decimals_are_enough_for_a_due_date():
    times, costs = [1 / 3, 1 / 3, 2 / 3, 2], Costs(2, 5, 1, 1)
    said = [check.due_dates(d, times, costs, "CON").verdict for d in (1.33, 1.34)]
    assert said == ["right", "not quite"]


def test_the_rule_may_be_in_lower_case():
    jobs, costs = LinearJobs([3]), Costs(2, 5, 1, 1)
    assert check.cost(6, jobs, costs, "con", [1]).verdict == "right"
    assert check.matrix([[6]], jobs, costs, "slk").verdict == "right"


def test_every_tied_optimum_passes():
    jobs, costs = LinearJobs([4, 6], 3, 1, [0, 4]), Costs(0, 2, 1, 1)
    said = [check.sequence(order, jobs, costs, "DIF") for order in (["J1", "J2"], [2, 1], [1, 0])]
    said += [check.due_dates(d, [5, 2, 5, 1, 2], Costs(1, 4, 1, 3), "CON") for d in (12, 12.5, 13)]
    indifferent = LinearJobs([9], 2, 1, 4)
    said += [check.resources([u], indifferent, costs, "DIF", [1]) for u in (0, 1.5, 4)]
    assert {x.verdict for x in said} == {"right"}
    assert check.resources([5], indifferent, costs, "DIF", [1]).verdict == "not quite"


def stands_alone(values):
    """Whether no two of these answers could be taken for each other at two decimals."""
    return not any(np.allclose(x, y, rtol=0, atol=0.02) for x, y in combinations(values, 2))


def test_the_known_slips_differ_on_the_data_of_03():
    names = {}
    exec(exercises("03")[1]["exercise"].source, names)
    jobs, weights, order = names["three"], np.array([8, 7, 2]), np.array([2, 0, 1])
    places = np.arange(1, 4)
    resources = slips.resource_slips(jobs, order, places, weights)
    cells = slips.matrix_slips(jobs, weights)
    # Under the bound of (9), Lemma 4 involves neither the learning factor nor the time left.
    del resources[slips.NO_LEARNING], resources[slips.PAST_ZERO], cells[slips.PAST_ZERO]
    assert stands_alone([jobs.allocate(order, places, weights)[0], *resources.values()])
    assert stands_alone([cost_matrix(jobs, weights), *cells.values()])


def test_the_known_slips_differ_on_the_data_of_04():
    names = {}
    exec(exercises("04")[1]["exercise"].source, names)
    jobs, weights, order = names["three"], np.array([9, 8, 2]), np.array([2, 0, 1])
    places = np.arange(1, 4)
    resources = slips.resource_slips(jobs, order, places, weights)
    factors = [[36, 9, 16], [2.08, 1.26, 0.61]]
    assert stands_alone([jobs.allocate(order, places, weights)[0], *resources.values()])
    assert stands_alone([factors, *slips.factor_slips(jobs, weights).values()])
    # The right cost is among these, as the cost under SLK.
    assert stands_alone(slips.cost_slips(jobs, Costs(2, 5, 1, 1), "SLK", order).values())


def test_04_accepts_the_rounded_work_that_its_solutions_quote():
    cells = exercises("04")
    assert feedback(cells[2]["exercise"], "answer = 159.01").verdict == "right"
    assert feedback(cells[6]["exercise"], "answer = 1.59").verdict == "right"
    whole = copy(cells[5]["exercise"])
    whole.source = whole.source.replace("exponent=1", "exponent=2")
    for due_dates, verdict in [([1.26, 1.26, 3.35], "right"), ([1.89, 1.89, 3.98], "not quite")]:
        answer = plan(["J2", "J3", "J1"], [31.5, 22.68, 1.82], due_dates)
        assert feedback(whole, f"answer = {answer}").verdict == verdict
