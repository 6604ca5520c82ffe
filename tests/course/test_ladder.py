"""The notebook in which the student writes both algorithms, climbed in several ways."""

import ast
import doctest
import inspect
import re

import nbformat
import numpy as np
import pytest
from lessons import named, run, runnable, solution_code, tagged, tags, value_of

from schedlib.course.check.steps import STEPS
from schedlib.course.ladder import RUNGS, borrow
from schedlib.runs.series import copy_notebooks

pytestmark = pytest.mark.filterwarnings("ignore::schedlib.AssumptionWarning")

LADDER = named("write_it_yourself")
UNWRITTEN = "    raise NotImplementedError\n"


def step_of(stub):
    return re.search(r'check\.function\(\w+, "(\w+)"\)$', stub.source)[1]


STUBS = {step_of(cell): cell for cell in tagged(LADDER, "stub")}
CODED = [cell for cell in tagged(LADDER, "solution") if "```python" in cell.source]
SOLUTIONS = dict(zip(STUBS, map(solution_code, CODED), strict=True))


def solved(stub):
    return stub.source.replace(UNWRITTEN, SOLUTIONS[step_of(stub)].split("\n", 1)[1])


def borrowed(stub):
    return stub.source.replace("# my_", "my_")


def sources(notebook, fill):
    return [fill(cell) if "stub" in tags(cell) else cell.source for cell in runnable(notebook)]


def climb(notebook, fill):
    """What each step's check says, and the names that the cells leave."""
    names = {}
    said = [value_of(source, names) for source in sources(notebook, fill)]
    cells = zip(runnable(notebook), said)
    return {step_of(cell): x for cell, x in cells if "stub" in tags(cell)}, names


def assert_at_the_top(printed):
    before, after = printed.split("Not allowed")
    assert "position 3: J5, resource 2, time -1\n" in before
    assert after.endswith("This schedule is optimal: it costs 239.5.\n")


@pytest.fixture(scope="module")
def student_edition(tmp_path_factory):
    folder = tmp_path_factory.mktemp("student")
    copy_notebooks(folder, solutions=False)
    return nbformat.read(folder / "write_it_yourself.ipynb", as_version=4)


def test_every_step_has_a_stub_then_a_hint_then_a_solution():
    assert list(STUBS) == list(STEPS) == list(RUNGS)
    order = " ".join(tag for cell in LADDER.cells for tag in tags(cell))
    assert len(re.findall(r"stub (?:hint )+solution", order)) == len(STEPS)
    for step, stub in STUBS.items():
        assert stub.source.startswith(f"def {RUNGS[step].__name__}({STEPS[step].arguments}):")


def test_untouched_nothing_is_attempted(capsys):
    said, _ = climb(LADDER, lambda stub: stub.source)
    assert {feedback.verdict for feedback in said.values()} == {"not yet attempted"}
    assert capsys.readouterr().out.count("This cell waits") == 2


def test_the_solutions_climb_to_the_top_and_give_the_examples(capsys):
    said, names = climb(LADDER, solved)
    assert {repr(feedback) for feedback in said.values()} == {"Right."}
    assert_at_the_top(capsys.readouterr().out)
    for step in STEPS:
        *set_up, example = doctest.DocTestParser().get_examples(names[RUNGS[step].__name__].__doc__)
        scope = dict(names)
        exec("".join(line.source for line in set_up), scope)
        result, shown = eval(example.source, scope), ast.literal_eval(example.want)
        assert result == shown if isinstance(shown, dict) else np.allclose(result, shown), step


@pytest.mark.slow
def test_a_student_can_borrow_every_rung(student_edition, capsys):
    said, _ = climb(student_edition, borrowed)
    assert all(x.verdict == "right" and "borrowed" in x.reason for x in said.values())
    assert_at_the_top(capsys.readouterr().out)


@pytest.mark.slow
def test_later_rungs_call_the_students_own_and_a_borrowed_one_mends_them():
    def with_weights(fill):
        names = {}
        exec(runnable(LADDER)[0].source, names)
        for step in ["critical_position", "due_dates", "factors", "matching", "convex_resource"]:
            exec(SOLUTIONS[step], names)
        exec(fill(STUBS["weights"]), names)
        return value_of(solved(STUBS["algorithm_2"]), names)

    assert "my_weights is still to be written" in with_weights(lambda stub: stub.source).reason
    assert with_weights(lambda stub: solved(stub).replace("min(", "max(")).verdict == "not quite"
    assert with_weights(borrowed).verdict == "right"


def test_what_is_borrowed_is_the_solution():
    def statements(source):
        unannotated = re.sub(r": (int|RowByColumn)\b| -> float", "", source.split(":\n", 1)[1])
        return re.sub(r'^    """.*"""\n', "", unannotated)

    for step, solution in SOLUTIONS.items():
        assert statements(inspect.getsource(borrow(step))) == statements(solution)
    with pytest.raises(ValueError, match="step must be one of cost, "):
        borrow("my_cost")


def test_the_student_edition_shows_no_solution(student_edition):
    for stub in tagged(student_edition, "stub"):
        _docstring, body = ast.parse(stub.source).body[0].body
        assert isinstance(body, ast.Raise)
    outputs = [str(output) for cell in runnable(student_edition) for output in cell.outputs]
    text = "\n".join([*outputs, *(cell.source for cell in student_edition.cells)])
    for step, solution in SOLUTIONS.items():
        lines = [line.strip() for line in solution.splitlines()[1:]]
        assert sum(line in text for line in lines if len(line) > 24) <= 2, step  # a hint's idiom
    assert "time -1" not in text


@pytest.mark.slow
def test_in_a_kernel_a_failure_shows_the_students_line_and_the_climb_goes_on():
    def fill(stub):
        if step_of(stub) == "tree":
            return solved(stub).replace(" and col not in predecessor", "")
        if step_of(stub) == "reduce":
            return solved(stub).replace("row[col] - y[col]", "row[col] - y[col + 1]")
        return borrowed(stub) if step_of(stub) == "assignment" else solved(stub)

    outputs = [x for cell in run(sources(LADDER, fill)) for x in cell.outputs]
    shown = "".join(x.get("text") or x.data["text/plain"] + "\n" for x in outputs)
    assert re.search(r"raised    in my_reduce, line \d+: left = \[row\[col\] - y", shown)
    assert re.search(r"stopped   in my_tree, line \d+: \w", shown)
    assert_at_the_top(shown)


def changed(step, *edits):
    """What a rung's check says of its solution after these edits, with ours for the others."""
    names, source = {f.__name__: f for f in RUNGS.values()}, solved(STUBS[step])
    for old, new in zip(edits[::2], edits[1::2]):
        assert old in source
        source = source.replace(old, new)
    exec(runnable(LADDER)[0].source, names)
    return value_of(source, names)


SEQUENCE = "[job_in[col] for col in range(len(matrix))]"
MATRIX = "my_matrix(jobs, weights)"


@pytest.mark.parametrize(
    "step, edits, words",
    [
        ("critical_position", ["ceil(round(fraction, 9))", "min(n, 1 + int(fraction))"], "ties"),
        ("due_dates", ['rule == "SLK"', 'rule == "slk"'], "DIF's due dates, but the rule is 'SLK'"),
        ("due_dates", ["my_l_star(n, costs)", "my_l_star(n, costs) // 2"], "due dates cost"),
        ("linear_resource", ["j**jobs.learning", "(j ^ jobs.learning)"], "written with **"),
        ("linear_resource", ["- jobs.compression_rate[i] * r", "- 9 * r"], "time should be"),
        (
            "tree",
            ["return predecessor", "return {r: c for c, r in predecessor.items()}"],
            "columns are the keys",
        ),
        (
            "update",
            ["delta = min(", "delta = min(999, *(", "not in columns)", "not in columns))"],
            "change by Delta",
        ),
        ("update", ["+= delta", "-= delta"], "not subtracted"),
        ("augment", ["dict(job_in), free", "{}, free"], "jobs off the path stay"),
        ("assignment", [SEQUENCE, "job_in"], "as a list"),
        ("assignment", [SEQUENCE, "list(job_in.values())"], "sequence costs"),
        ("assignment", ["[root] + ", ""], "empty"),
        ("matching", ["return sequence", "return largest_theta_first"], "thetas downwards"),
        ("algorithm_1", [MATRIX, f"[list(map(round, x)) for x in {MATRIX}]"], "sequence costs"),
        ("algorithm_1", [MATRIX, f"[list(map(int, x)) for x in {MATRIX}]"], "sequence costs"),
        (
            "repaired_algorithm_1",
            ["[[cell(i, j) for j in range(1, n + 1)] for i in range(n)]", MATRIX],
            "the cost matrix needs the repair too",
        ),
    ],
)
@pytest.mark.slow
def test_a_slip_on_a_rung_is_explained(step, edits, words):
    said = changed(step, *edits)
    assert said.verdict == "not quite" and words in said.reason, said


def test_a_form_that_would_trip_a_later_rung_passes_with_a_note():
    said = changed("critical_position", "return ceil(", "return 1.0 * ceil(")
    assert said.verdict == "right" and "expects an int" in said.reason
    said = changed("weights", "return weights", "return dict(enumerate(weights, start=1))")
    assert said.verdict == "right" and "expects a list" in said.reason


def test_the_top_takes_a_sequence_of_names(capsys):
    def by_name(jobs, costs, rule):
        sequence, *rest = borrow("algorithm_1")(jobs, costs, rule)
        return [jobs.name(job) for job in sequence], *rest

    names = {"my_algorithm_1": by_name}
    for cell in runnable(LADDER):
        if "import borrow" in cell.source or "def run_on_the_example" in cell.source:
            exec(cell.source, names)
    assert "J5, resource 2, time -1" in capsys.readouterr().out
