"""Feedback that would send a student the wrong way is worse than none."""

import pdb
from dataclasses import replace
from itertools import permutations
from math import ceil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from course.check import student_functions as student
from lessons import run

from schedlib import Costs, LinearJobs
from schedlib.course import check, ladder
from schedlib.course.check import functions, watchdog
from schedlib.course.ladder import RUNGS, borrow

FOUR, RATES = LinearJobs([3, 1, 4, 2]), Costs(2, 5, 1, 1)


def headline(f, step):
    return repr(check.function(f, step)).splitlines()[0]


def best(matrix):
    n = len(matrix)
    return list(min(permutations(range(n)), key=lambda s: sum(matrix[s[j]][j] for j in range(n))))


# A slip is named only if it reproduces what the function did.


def test_a_method_that_goes_on_after_augmenting_is_not_told_to_include_the_root():
    def goes_on(matrix):
        tableau, job_in = ladder.my_reduce(matrix), {}
        for root in range(len(matrix)):
            while True:
                predecessor = ladder.my_tree(tableau, job_in, root)
                if free := [col for col in predecessor if col not in job_in]:
                    job_in = ladder.my_augment(job_in, predecessor, free[0])
                else:
                    rows = [root] + [job_in[col] for col in predecessor]
                    tableau = ladder.my_update(tableau, rows, list(predecessor))

    said = headline(goes_on, "assignment")
    with pytest.raises(ValueError) as raised:  # its wording depends on the version of Python
        min([])
    assert said == f"Not quite: it raised ValueError ({raised.value})."


def test_a_dearer_sequence_is_told_only_its_cost():
    def never_moves_job_0(matrix):
        if len(matrix) < 4:
            return best(matrix)
        return [0] + [i + 1 for i in best([row[1:] for row in matrix[1:]])]

    said = headline(never_moves_job_0, "assignment")
    assert said.startswith("Not quite: that sequence costs") and ";" not in said


def whole_resource(jobs, i, j, W):
    u = int(student.linear(jobs, i, j, W)[0])
    return u, jobs.normal_time[i] * j**jobs.learning - jobs.compression_rate[i] * u


def test_a_slip_that_fits_the_failures_but_not_the_passes_is_not_named():
    assert headline(whole_resource, "linear_resource").startswith("Not quite: with that resource")


@pytest.mark.slow
def test_nor_is_it_named_in_a_whole_algorithm():
    def algorithm(jobs, costs, rule):
        order = student.algorithm_1(jobs, costs, rule)[0]
        return student.finish(jobs, costs, rule, order, whole_resource)

    assert "not the best resources" in headline(algorithm, "algorithm_1")


def test_a_slip_that_leaves_other_failures_unexplained_is_not_named():
    def all_at_the_end(times, costs, rule):
        return [sum(times)] * len(times) if rule == "CON" else student.due_dates(times, costs, rule)

    assert "these due dates cost" in headline(all_at_the_end, "due_dates")


def forgets_the_unchanged_entries(tableau, rows, columns):
    updated = np.array(student.update(tableau, rows, columns))
    return np.where(updated == tableau, 0, updated - tableau)


@pytest.mark.parametrize(
    "step, f, guess",
    [
        ("linear_resource", lambda jobs, i, j, W: (0, jobs.normal_time[i + 1]), "position"),
        ("linear_resource", lambda jobs, i, j, W: (0, i**jobs.learning), "counts from"),
        ("assignment", lambda matrix: [len(matrix)] * len(matrix), "subtract 1"),
        ("cost", lambda *x: student.cost(*x) + 0.004, "digit"),
        ("weights", lambda n, costs, rule: np.random.default_rng().random(n), "empty list"),
        ("update", forgets_the_unchanged_entries, "Delta"),
        ("reduce", lambda c: 0 * np.array(c), "before you change"),
    ],
)
def test_one_failure_that_looks_like_a_slip_is_not_enough(step, f, guess):
    said = headline(f, step)
    assert said.startswith("Not quite") and guess not in said


def test_a_slip_is_not_named_on_the_evidence_of_one_job():
    def raises_from_two_jobs_on(matrix):
        return [[1]][len(matrix) - 1]

    assert "subtract 1" not in headline(raises_from_two_jobs_on, "assignment")


def test_a_division_by_zero_rates_does_not_hide_a_slip():
    def unguarded(n, costs):
        return max(int(student.fraction(n, costs)), 0)

    assert "rounded l* down" in headline(unguarded, "critical_position")


def buys_if_the_net_cost_is_positive(jobs, i, j, W):
    u = jobs.max_resource[i] * (jobs.resource_cost[i] - W * jobs.compression_rate[i] > 0)
    return u, jobs.normal_time[i] * j**jobs.learning - jobs.compression_rate[i] * u


@pytest.mark.parametrize(
    "step, f, words",
    [
        ("linear_resource", buys_if_the_net_cost_is_positive, "not where it is positive"),
        ("linear_resource", lambda jobs, i, j, W: student.linear(jobs, i, j + 1, W), "already"),
        ("convex_resource", lambda jobs, i, j, W: student.convex(jobs, i, j + 1, W), "already"),
    ],
)
def test_nor_does_a_tie_or_a_negative_time(step, f, words):
    said = headline(f, step)
    assert words in said and "; or " not in said


def test_an_endless_loop_is_given_no_cause(monkeypatch):
    def never_pops(tableau, job_in, root):
        rows = [root]
        while rows:
            pass

    monkeypatch.setattr(functions, "LEAST_SECONDS", 0.25)
    assert "only once" not in headline(never_pops, "tree")


def test_an_earlier_rung_is_blamed_only_if_its_own_check_finds_something():
    def blames(l_star, source):
        names = {"my_l_star": l_star}
        exec(f"def my_due_dates(times, costs, rule): return {source}", names)
        return check.function(names["my_due_dates"], "due_dates").reason.partition("it uses")[2]

    wrong = "[sum(times[: my_l_star(len(times), costs)]) + 1] * len(times)"
    assert blames(student.l_star, wrong) == blames(borrow("critical_position"), wrong) == ""
    assert "rounded l* down" in blames(student.l_star_rounded_down, wrong)
    assert "expects an int" in blames(student.l_star_as_the_paper_has_it, wrong)


def test_the_check_knows_the_name_of_every_rung():
    for step, f in RUNGS.items():
        assert functions.OTHER_NAMES.get(step, f"my_{step}") == f.__name__


# "Right." means that the next rung can use the result.


@pytest.mark.parametrize(
    "step, convert, words",
    [
        ("assignment", lambda order: [float(i) for i in order], "float where"),
        ("assignment", lambda order: np.array(order, dtype=float), "expects an int"),
        ("weights", lambda W: (w for w in W), "generator where"),
        ("weights", lambda W: pd.Series(W, range(1, len(W) + 1)), "Series where"),
        ("weights", lambda W: list(map(str, W)), "expects a number"),
        ("matrix", pd.DataFrame, "DataFrame where"),
        ("matrix", lambda rows: [iter(row) for row in rows], "expects a list"),
        ("factors", lambda both: (both[0], iter(both[1])), "expects a list"),
    ],
)
def test_a_form_that_a_later_rung_cannot_use_gets_a_note(step, convert, words):
    said = check.function(lambda *x: convert(RUNGS[step](*x)), step)
    assert said.verdict == "right" and words in said.reason


@pytest.mark.slow
@pytest.mark.parametrize("convert", [tuple, np.array])
@pytest.mark.parametrize(
    "step", ["due_dates", "weights", "matrix", "reduce", "update", "assignment"]
)
def test_a_form_without_a_note_serves_the_later_rungs(step, convert, monkeypatch):
    def converted(*arguments):
        return convert(RUNGS[step](*arguments))

    assert headline(converted, step) == "Right."
    monkeypatch.setattr(ladder, RUNGS[step].__name__, converted)
    assert check.function(ladder.my_algorithm_1, "algorithm_1").verdict == "right"


def whole_rates(n, costs, rule):
    whole = replace(costs, earliness=int(costs.earliness), completion=int(costs.completion))
    return student.weights(n, whole, rule)


def whole_denominator(n, costs):
    gain = n * (costs.tardiness - costs.due_date)
    return ceil(gain / int(costs.earliness + costs.tardiness)) if gain > 0 else 0


def rounded_resource(*problem):
    resource, time = student.convex(*problem)
    return round(resource, 2), time


@pytest.mark.parametrize(
    "step, f",
    [
        ("cost", lambda *x: round(student.cost(*x), 2)),
        ("critical_position", whole_denominator),
        ("weights", whole_rates),
        ("convex_resource", rounded_resource),
        ("linear_resource", lambda jobs, i, j, W: student.linear(jobs, i, j, int(W))),
    ],
)
def test_a_function_that_loses_decimals_fails_on_its_own_rung(step, f):
    assert check.function(f, step).verdict == "not quite"


def test_augmenting_must_cope_with_a_tree_that_grew_past_the_free_column():
    def from_the_last_column(job_in, predecessor, free):
        return student.augment(job_in, predecessor, list(predecessor)[-1])

    assert check.function(from_the_last_column, "augment").verdict == "not quite"


# The real cause is named.


@pytest.mark.parametrize("gap", [[], [None], [-1]])
def test_a_function_that_leaves_out_a_job_is_wrong_and_not_unreadable(gap):
    def stops_one_short(matrix):
        return best(matrix)[:-1] + gap if len(matrix) > 3 else best(matrix)

    said = headline(stops_one_short, "assignment")
    assert said.startswith("Not quite") and "is missing" in said


@pytest.mark.parametrize("answer", ["J1, J4, J2", "j1-j4-j2", ["J1", "J4", "J4", "J3"], [1, 4, 2]])
def test_so_is_such_a_sequence_by_hand(answer):
    schedule = {"sequence": answer, "resources": 0, "due_dates": 6}
    for said in (
        check.sequence(answer, FOUR, RATES, "CON"),
        check.schedule(schedule, FOUR, RATES, "CON"),
    ):
        assert repr(said).startswith("Not quite: list each job once")


@pytest.mark.parametrize("order", ["J1, J2, J3", "J1, J2, J3, J5", None])
def test_a_mistyped_order_is_the_teachers_error(order):
    with pytest.raises(ValueError, match="order must"):
        check.cost(85, FOUR, RATES, "CON", order)
    with pytest.raises(ValueError, match="order must"):
        check.resources([0] * 4, FOUR, RATES, "CON", order)


def asks_for_input(matrix):
    input("Press Enter to start")
    return best(matrix)


def starts_a_debugger(matrix):
    pdb.Pdb().set_trace()
    return best(matrix)


@pytest.mark.parametrize("f", [asks_for_input, starts_a_debugger])
def test_a_prompt_is_called_a_prompt(f):
    said = check.function(f, "assignment")
    assert said.reason.startswith("it waits for the keyboard")
    assert f"in {f.__name__}, line" in said.reason


@pytest.mark.slow
def test_and_so_it_is_in_a_kernel():
    start = "import pdb\nfrom schedlib.course import check\n"
    sources = [
        f"{start}def f(n, costs):\n    {line}\n    return 1\ncheck.function(f, 'critical_position')"
        for line in ("input()", "pdb.set_trace()")
    ]
    for cell in run(sources):
        assert "it waits for the keyboard" in cell.outputs[-1].data["text/plain"]


def raises_last(n, costs):
    student.l_star(n, costs)
    raise NotImplementedError


def raises_first(n, costs):
    raise NotImplementedError
    return student.l_star(n, costs)


def raises_in_one_branch(n, costs):
    if n == 1:
        return student.l_star(n, costs)
    raise NotImplementedError


@pytest.mark.parametrize("f", [raises_last, raises_first, raises_in_one_branch])
def test_a_function_that_still_has_the_stubs_line_is_told_to_delete_it(f):
    said = headline(f, "critical_position")
    assert said.startswith("Not quite") and "delete" in said


def test_a_library_that_does_not_implement_something_is_no_stub():
    said = headline(lambda n, costs: pd.Timestamp(0).strptime("", ""), "critical_position")
    assert said.startswith("Not quite: it raised NotImplementedError") and "delete" not in said


def test_a_folder_whose_name_starts_like_the_package_holds_the_students_code(monkeypatch):
    # Beside an installed package, the folder would be in site-packages, and so a library.
    monkeypatch.setattr(watchdog, "LIBRARIES", (Path("/course/schedlib"),))
    file, names = "/course/schedlib-output/mine.py", {}
    exec(compile("def mine(matrix): return 1 / 0", file, "exec"), names)
    assert "in mine, line 1" in check.function(names["mine"], "assignment").reason


def test_borrowed_work_says_so_and_still_counts_as_right():
    said = check.function(borrow("critical_position"), "critical_position")
    assert said.verdict == "right" and "borrowed" in repr(said)
    assert headline(student.l_star, "critical_position") == "Right."
