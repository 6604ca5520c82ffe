"""The check of a student's function, on right ones, wrong ones and ones that misbehave."""

import sys
import threading
import time
from dataclasses import astuple
from fractions import Fraction
from itertools import count

import numpy as np
import pytest
from course.check import student_functions as student

import schedlib
from schedlib import ConvexJobs, Costs, LinearJobs
from schedlib.course import check
from schedlib.course.check import functions
from schedlib.course.check.reading import plain
from schedlib.course.check.showing import as_code
from schedlib.course.check.steps import STEPS, Judgement, Question, Step

#: For each wrong function, words that its one diagnosis must have.
DIAGNOSES = {
    "cost_with_own_time_for_completion": "adds up all the times",
    "cost_with_earliness_and_tardiness_swapped": "swapped",
    "cost_without_max": "never negative",
    "cost_without_completion": "left out the completion term",
    "cost_with_one_due_date_paid": "every job pays",
    "cost_returned_inside_the_loop": "return after the loop",
    "cost_printed": "with `return`",
    "l_star_rounded_down": "rounded l* down",
    "l_star_rounded_to_nearest": "to the nearest",
    "l_star_as_floor_plus_one": "ceiling of a whole number",
    "l_star_below_zero": "never below 0",
    "l_star_dividing_by_zero": "ZeroDivisionError",
    "l_star_at_least_one": "0 if gamma >= beta",
    "due_dates_with_a_negative_slice": "index of -1",
    "due_dates_with_index_minus_one": "index of -1",
    "due_dates_with_slack_to_the_end": "not its end",
    "due_dates_without_own_time": "plus its own time",
    "due_dates_always_on_time": "all are due at 0",
    "due_dates_of_sorted_times": "you sorted",
    "due_dates_one_job_too_far": "one time too many",
    "weights_counted_from_zero": "counts from 1",
    "weights_one_short": "a list of 1 number",
    "weights_without_the_extra_gamma": "left out the gamma",
    "weights_with_the_misprint_in_4": "not n - j",
    "weights_with_gamma_for_epsilon": "smaller of beta and gamma",
    "weights_with_slk_early_up_to_l": "end at l* - 1",
    "weights_that_pile_up": "another result the next time",
    "linear_without_the_rate": "with the compression rate",
    "linear_buying_at_a_loss": "not where it is positive",
    "linear_learning_after_compression": "normal time only",
    "linear_with_time_first": "resource first",
    "repaired_time_only": "still pay",
    "repaired_by_buying_nothing": "buy the part that does",
    "not_repaired": "more than its time allows",
    "matrix_transposed": "other way round",
    "matrix_with_free_resources": "what the resource costs",
    "matrix_without_learning": "learning factor",
    "matrix_of_one_shared_row": "all one list",
    "matrix_of_integers": "whole numbers",
    "matrix_from_position_zero": "0.0 cannot be raised",
    "reduce_only_columns": "only the columns",
    "reduce_by_the_original_minima": "after the columns",
    "reduce_with_a_moving_minimum": "one price for each row",
    "tree_of_the_root_alone": "is searched too",
    "tree_that_overwrites": "round in a circle",
    "tree_that_takes_job_zero_for_none": "its row 0 has a zero",
    "tree_that_revisits": "run for ever",
    "update_only_the_rows": "added to the tree's columns",
    "update_by_the_least_of_the_rows": "outside its columns",
    "update_by_the_least_positive_entry": "in the tree's rows",
    "augment_one_step": "back to the root",
    "augment_the_whole_tree": "only the jobs on the path",
    "augment_stopping_at_column_zero": "column 0 counts as false",
    "augment_without_return": "with `return`",
    "greedy_assignment": "each position its cheapest job",
    "assignment_inverted": "each job's position",
    "assignment_counted_from_one": "count from 0",
    "cheapest_cell_of_each_column": "same cheapest job",
    "dearest_assignment": "dearest",
    "assignment_with_its_cost": "sequence alone",
    "hungarian_that_never_moves_a_price": "run for ever",
    "hungarian_with_a_short_path": "is missing",
    "factors_with_square_roots": "only if k = 1",
    "factors_without_brackets": "brackets",
    "factors_without_learning": "learning factor",
    "matching_large_with_large": "dearest",
    "matching_that_ignores_phi": "only sorted the thetas",
    "matching_by_index_of_value": "equal values",
    "matching_inverted": "each job's position",
    "convex_without_the_factor_k": "factor k",
    "convex_time_without_the_power": "power k",
    "convex_without_learning": "learning factor",
    "algorithm_1_with_resources_by_job": "not by job",
    "algorithm_1_with_dates_from_normal_times": "from the normal times",
    "algorithm_1_returning_times": "in place of the resources",
    "algorithm_1_always_con": "under CON",
    "algorithm_1_by_spt": "SPT",
    "algorithm_1_inverted": "each job's position",
    "algorithm_2_sorting_by_workload": "without the resource costs",
    "algorithm_2_sorting_by_weight": "without the learning factor",
    "algorithm_2_right_only_at_k_1": "factor k",
    "algorithm_2_returning_the_sequence": "three things",
}


def cases(listed):
    """The whole algorithms take the longest."""
    marks = {name: [pytest.mark.slow] * ("algorithm" in step) for name, (step, _) in listed.items()}
    return [pytest.param(*listed[name], id=name, marks=marks[name]) for name in listed]


def row(feedback, label):
    (line,) = [x for x in feedback.reason.splitlines() if x.startswith(f"  {label} ")]
    return line[12:]


def all_problems(step):
    return [x for size in range(1, 7) for x in functions.cases_of(step, size)]


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(functions, "LEAST_SECONDS", 0.25)


@pytest.mark.parametrize("step, f", cases(student.RIGHT))
def test_a_right_function_passes(step, f):
    assert check.function(f, step).verdict == "right"


@pytest.mark.parametrize("step, f", cases(student.WRONG))
def test_a_wrong_function_fails_and_its_slip_is_named(step, f, impatient):
    said = check.function(f, step)
    headline = said.reason.splitlines()[0]
    assert said.verdict == "not quite"
    assert DIAGNOSES[f.__name__] in headline and "; or " not in headline
    if "  returned" in said.reason and f is not student.weights_that_pile_up:
        pasted = eval(row(said, "call"), vars(student) | vars(schedlib))
        assert as_code(plain(pasted), 7) == row(said, "returned")


@pytest.mark.parametrize(
    "step, f",
    [
        ("critical_position", schedlib.critical_position),
        ("due_dates", schedlib.optimal_due_dates),
        ("weights", schedlib.position_weights),
        ("matrix", schedlib.cost_matrix),
        pytest.param("algorithm_1", schedlib.solve, marks=pytest.mark.slow),
        pytest.param("algorithm_2", schedlib.solve, marks=pytest.mark.slow),
        pytest.param("repaired_algorithm_1", schedlib.solve, marks=pytest.mark.slow),
    ],
)
def test_the_library_passes(step, f):
    assert check.function(f, step).verdict == "right"


@pytest.mark.slow
@pytest.mark.parametrize("step", STEPS)
def test_what_a_failure_calls_wanted_would_pass(step):
    for problem in all_problems(step):
        shown = eval(as_code(problem.question.wanted, 7))
        assert problem.question.judge(shown).fault == "", problem


@pytest.mark.slow
def test_the_papers_algorithm_fails_where_its_assumption_does():
    assert "time allows" in check.function(student.algorithm_1, "repaired_algorithm_1").reason


@pytest.mark.parametrize("step", ["algorithm_1", "algorithm_2"])
@pytest.mark.slow
def test_the_boundary_cases_are_among_the_problems(step):
    problems = [x.arguments for x in all_problems(step)]
    for rule in schedlib.RULES:
        cases = [(len(jobs), *astuple(costs)) for jobs, costs, x in problems if x == rule]
        larger = [case for case in cases if case[0] > 1]
        assert any(g > b for _, _, b, g, _ in larger) and any(g == b for _, _, b, g, _ in larger)
        assert any(b > g and n * (b - g) % (a + b) == 0 for n, a, b, g, _ in larger)
        assert all(any(case[rate] == 0 for case in larger) for rate in (1, 2, 3))
    assert max(len(jobs) for jobs, *_ in problems) == 6
    assert any(len(set(jobs.normal_time)) < len(jobs) for jobs, *_ in problems)
    if step == "algorithm_2":
        assert len({jobs.exponent for jobs, *_ in problems}) > 3
    else:
        assert not any(jobs.broken_assumption() for jobs, *_ in problems)


@pytest.mark.parametrize("n", range(1, 7))
def test_the_smallest_failure_is_shown(n):
    def my_weights(size, costs, rule):
        return [W + (size >= n) for W in student.weights(size, costs, rule)]

    said = check.function(my_weights, "weights")
    assert row(said, "call").startswith(f"my_weights({n}, Costs(")
    assert np.subtract(eval(row(said, "returned")), eval(row(said, "wanted"))).tolist() == [1] * n


@pytest.mark.slow
def test_a_fault_in_the_library_does_not_become_the_right_answer(monkeypatch):
    def faulty(n, costs, rule):
        return np.array(student.weights_with_the_misprint_in_4(n, costs, rule))

    for module in (schedlib.core.rules, schedlib.core.solver, check.slips):
        monkeypatch.setattr(module, "position_weights", faulty)
    monkeypatch.setattr(functions, "cases_of", functions.cases_of.__wrapped__)
    assert check.function(faulty, "weights").verdict == "not quite"
    assert check.function(student.weights, "weights").verdict == "right"


@pytest.mark.slow
@pytest.mark.parametrize(
    "step, f", [("matrix", student.matrix), ("convex_resource", student.convex)]
)
def test_a_rounded_result_is_told_to_keep_its_digits(step, f):
    said = check.function(lambda *x: np.round(f(*x), 2), step)
    assert said.reason.startswith("you rounded; keep every digit\n  call      f(")


@pytest.mark.parametrize("container", [tuple, iter, np.float32, lambda W: map(Fraction, W)])
@pytest.mark.slow
def test_any_usual_container(container):
    assert check.function(lambda *x: container(student.weights(*x)), "weights").verdict == "right"


def holding_itself():
    found = []
    found.append(found)
    return found


@pytest.mark.slow
@pytest.mark.parametrize("step", STEPS)
def test_nonsense_is_refused_without_an_exception(step):
    for result in ["x", [], {}, {"a": 1}, np.nan, 1j, count(), holding_itself(), print, [[], 1, 2]]:
        assert check.function(lambda *_, x=result: x, step).verdict == "not quite", result


def test_a_function_that_is_not_written_is_not_attempted():
    def documented(n, costs):
        """l*."""

    def dots(n, costs): ...

    def stub(n, costs):
        raise NotImplementedError

    for f in (..., documented, dots, stub, lambda n, costs: ...):
        assert check.function(f, "critical_position").verdict == "not yet attempted"


def test_a_wrong_use_is_explained():
    assert "without calling it" in check.function(3, "critical_position").reason
    assert "must take (n, costs, rule)" in check.function(student.weight, "weights").reason
    for step in ("weight", student.weights):
        with pytest.raises(ValueError, match="step must be one of cost, critical_position"):
            check.function(student.weights, step)


def test_an_exception_is_shown_at_the_students_lines_and_not_the_librarys():
    def helper(n):
        return np.ones(n).reshape(7, 7)

    def my_weights(n, costs, rule):
        return helper(np.max([n]))

    said = check.function(my_weights, "weights").reason.splitlines()
    assert said[0].startswith("it raised ValueError (cannot reshape")
    assert "in my_weights, line" in said[2] and said[2].endswith("return helper(np.max([n]))")
    assert "in helper, line" in said[3] and said[4].startswith("  wanted")


def test_endless_recursion_an_exit_and_a_change_to_the_jobs_are_reported():
    def again(matrix):
        return again(matrix)

    def halving(jobs, weights):
        jobs.normal_time[0] /= 2

    said = check.function(again, "assignment")
    assert "Recursion" in said.reason and row(said, "raised").endswith("return again(matrix)")
    assert "SystemExit" in check.function(lambda matrix: sys.exit(), "assignment").reason
    assert "work on a copy" in check.function(halving, "matrix").reason


def test_a_changed_argument_harms_no_later_check():
    said = check.function(student.cost_that_empties_its_lists_and_prints, "cost")
    assert (
        said.verdict == "right" and "`times` in" in said.reason and "`due_dates` in" in said.reason
    )
    assert repr(check.function(student.cost, "cost")) == "Right."


def test_only_the_failing_call_shows_what_it_printed(capsys):
    def chatty(n, costs):
        print("n is", n)
        return student.l_star(min(n, 2), costs)

    assert row(check.function(chatty, "critical_position"), "printed") == "n is 3"
    assert capsys.readouterr() == ("", "")


def test_a_function_for_arrays_is_judged_on_arrays():
    said = check.function(lambda c: c.argmin(axis=0), "assignment")
    assert "same cheapest job" in said.reason and "np.array([[" in row(said, "call")


def spins(matrix):
    while True: pass  # fmt: skip  # noqa: E701


def prints(matrix):
    while True:
        print("still here")


def sleeps(matrix):
    while True:
        time.sleep(0.001)


def loops_in_a_generator(matrix):
    yield spins(matrix)


def loops_around_a_helper(matrix):
    while student.hungarian(matrix):
        pass


def catches_exceptions(matrix):
    while True:
        try:
            spins(matrix)
        except Exception:
            continue


def catches_everything(matrix):
    while True:
        try:
            while True:
                try:  # noqa: SIM105
                    spins(matrix)
                except:  # noqa: E722
                    pass
        except BaseException:
            continue


@pytest.mark.parametrize(
    "f, innermost",
    [
        (spins, "spins"),
        (prints, "prints"),
        (sleeps, "sleeps"),
        (loops_in_a_generator, "spins"),
        (loops_around_a_helper, "loops_around_a_helper"),
        (catches_exceptions, "spins"),
    ],
)
def test_an_endless_loop_is_stopped(f, innermost, impatient):
    before, tracer = set(threading.enumerate()), sys.gettrace()
    said = check.function(f, "assignment")
    places = [line for line in said.reason.splitlines() if ", line " in line]
    assert "run for ever" in said.reason and f"in {innermost}, line" in places[-1]
    assert len(said.reason) < 1000 and sys.gettrace() is tracer
    for thread in set(threading.enumerate()) - before:
        thread.join(10)
        assert not thread.is_alive()


def test_a_loop_that_swallows_everything_is_put_to_sleep(impatient):
    before = set(threading.enumerate())
    assert "run for ever" in check.function(catches_everything, "assignment").reason
    (thread,) = set(threading.enumerate()) - before
    thread.join(0.3)
    assert sys._current_frames()[thread.ident].f_code.co_name == "wait"


def test_it_works_outside_the_main_thread_where_no_signal_arrives(impatient):
    said = []
    thread = threading.Thread(target=lambda: said.append(check.function(spins, "assignment")))
    thread.start()
    thread.join()
    assert "run for ever" in said[0].reason


def test_a_function_that_slows_down_as_brute_force_does_is_given_time(monkeypatch):
    limits = []

    def watch(call, limit):
        limits.append(limit)
        return functions.Outcome(call(), seconds=0.5)

    monkeypatch.setattr(functions, "watch", watch)
    assert check.function(student.l_star, "critical_position").verdict == "right"
    assert (limits[0], limits[-1]) == (2, 25)


@pytest.mark.slow
def test_a_slow_import_is_not_an_endless_loop(impatient, tmp_path, monkeypatch):
    (tmp_path / "slow_to_load.py").write_text("import time; time.sleep(1)", encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)

    def my_l_star(n, costs):
        import slow_to_load  # noqa: F401

        return student.l_star(n, costs)

    assert check.function(my_l_star, "critical_position").verdict == "right"


def test_a_teachers_own_step_gives_its_note_its_slip_and_its_advice(monkeypatch):
    def question(n):
        return Question(2 * n, lambda x: Judgement("no" * (x != 2 * n), {"half": x == n}, "so"))

    step = Step("n", lambda n, rng: [(n,)], question, if_raised={"by zero": "do not divide"})
    monkeypatch.setitem(STEPS, "double", step)
    assert repr(check.function(lambda n: 2 * n, "double")) == "Right, but note that so."
    assert check.function(lambda n: n, "double").reason.startswith("half\n")
    assert "do not divide" in check.function(lambda n: n / 0, "double").reason


def test_a_call_can_be_pasted():
    for value in (
        Costs(1, 2, 0.4, 3),
        LinearJobs([8, 12], 2.5, 2, 1, -0.2),
        ConvexJobs([3], 2, 0.5),
    ):
        assert repr(eval(as_code(value), vars(schedlib))) == repr(value)
