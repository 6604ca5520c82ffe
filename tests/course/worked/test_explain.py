"""The numbers are read back from the text that a student sees, and compared with brute force."""

import math
import re
from fractions import Fraction
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from strategies import problems, rules

from schedlib import (
    ConvexJobs,
    Costs,
    CustomJobs,
    LinearJobs,
    brute_force,
    cost_matrix,
    explain,
    position_weights,
    review,
    solve,
)
from schedlib.course.worked.document import MATHEMATICS, Document
from schedlib.course.worked.exact import exact, power, tex
from schedlib.paper import COSTS, JOBS, convex_jobs

pytestmark = pytest.mark.filterwarnings("ignore::schedlib.AssumptionWarning")
TABLEAU = r"$\bar c_{ij}$"
FUNCTIONS = {"sqrt": math.sqrt, "ceil": math.ceil, "min": min, "max": max}
any_problem = st.sampled_from(["linear", "convex"]).flatmap(problems)


def value(text):
    """A formula of the text form as a number, or None if it holds a symbol."""
    if re.search(r"[A-Za-z<>]", re.sub("|".join(FUNCTIONS), "", text)):
        return None
    code = re.sub(r"([\d)])\(", r"\1*(", text.replace("...", "").replace("^", "**"))
    return eval(code.strip(" .,[]"), FUNCTIONS)


def tables(worked, corner):
    """The cells of each table with this first heading, without the headings and the job names."""
    found = []
    for block in worked.markdown.split("\n\n"):
        if block.startswith(f"| {corner} |"):
            rows = [row.split("|")[2:-1] for row in block.split("\n")[2:]]
            found.append([[str(Document(cell.strip())) for cell in row] for row in rows])
    return found


def numbers(rows):
    return np.array([[value(cell.split("=")[-1] or "0") for cell in row] for row in rows], float)


def check_equations(worked):
    checked = 0
    for _, formula in MATHEMATICS.findall(worked.markdown):
        sides = [value(side) for side in str(Document(f"${formula}$")).split(" = ")]
        sides = [side for side in sides if side is not None]
        sizes = [*map(abs, sides), *map(float, re.findall(r"[\d.]+(?=\\ldots)", formula))]
        cut = 1e-4 * max(sizes) if "ldots" in formula else 1e-9
        for side in sides[1:]:
            assert side == approx(sides[0], rel=1e-12, abs=cut), formula
            checked += 1
    assert checked > len(worked.sequence)


def check_augmenting_paths(worked):
    """Each path runs over zeros from an unassigned job, by assigned cells, to a free position."""
    assigned, paths = {}, []
    for block in worked.markdown.split("\n\n"):
        if not block.startswith(f"| {TABLEAU} |"):
            paths = [re.findall(r"\d+", x) for x in re.findall(r"augmenting path\n(.*)", block)]
            updated = "Update the prices" in block
            continue
        *rows, _ = tables(Document(block), TABLEAU)[0]
        for path in paths:
            jobs, positions = ([int(x) - 1 for x in path[start::2]] for start in (0, 1))
            assert jobs[0] not in assigned.values()
            assert [assigned.get(j) for j in positions] == [*jobs[1:], None]
            assert {rows[i][j] for i, j in zip(jobs, positions)} == {"[0]"}
        before = len(assigned)
        assigned = {row.index("[0]"): i for i, row in enumerate(rows) if "[0]" in row}
        assert not updated or len(assigned) == before + len(paths)


def check_tableaux(worked, matrix):
    n, cut = len(matrix), 1e-4 * matrix.max() + 1e-12
    assert numbers(tables(worked, "$c_{ij}$")[0]) == approx(matrix, abs=cut)
    for rows in tables(worked, TABLEAU):
        shown = numbers(rows)
        assert shown[:n, :n] == approx(matrix - shown[:n, n:] - shown[n, :n], abs=cut)
        assert shown[:n, :n].min() >= 0
    assert [rows[i][j] for j, i in enumerate(worked.sequence)] == ["[0]"] * n
    check_augmenting_paths(worked)
    totals = matrix[np.array(list(permutations(range(n)))), range(n)].sum(axis=1)
    ties = np.isclose(totals, totals.min(), rtol=1e-12, atol=1e-12).sum()
    claim = f"one of {ties} optimal sequences" if ties > 1 else "the only optimal sequence"
    assert claim in worked.markdown


def check(jobs, costs, rule):
    worked = explain(jobs, costs, rule)
    least = brute_force(jobs, costs, rule).cost
    assert value(str(worked).rsplit(" = ", 1)[1]) == approx(least, rel=1e-5, abs=1e-9)
    assert float(worked.cost) == approx(least, abs=1e-9)
    assert review(jobs, costs, rule, worked.sequence, worked.resources, worked.due_dates).optimal
    assert worked.sequence == solve(jobs, costs, rule).sequence.tolist()
    check_equations(worked)
    weights = position_weights(len(jobs), costs, rule)
    assert numbers(tables(worked, "position $j$")[0])[:, 0] == approx(weights)
    if tables(worked, TABLEAU):
        check_tableaux(worked, cost_matrix(jobs, weights))
    assert len(re.findall(r"(?m)^STEP \d\. .*$", str(worked))) == 5
    assert not re.search(r"[$\\{}|#]", str(worked)) and str(worked).isascii()
    return worked


@settings(max_examples=30)
@given(any_problem, rules)
def test_every_printed_number_is_right(problem, rule):
    check(*problem, rule)


@pytest.mark.slow
@pytest.mark.parametrize("model", ["linear", "convex"])
@settings(max_examples=150)
@given(data=st.data())
def test_many_problems_of_up_to_eight_jobs(model, data):
    check(*data.draw(problems(model, largest=8)), data.draw(rules))


def test_the_papers_example_stays_in_fractions():
    worked = check(JOBS, COSTS, "con")
    assert (worked.cost, worked.sequence) == (Fraction(479, 2), [0, 4, 1, 3, 2])
    text = str(worked)
    assert "(5(2 - 0.4))/(1 + 2) = 8/3" in text and "104/3" in text and "..." not in text
    assert "Some times would then be negative" in text and "has no zero" in text


def test_a_wrong_number_would_be_noticed():
    worked = explain(JOBS, COSTS, "CON")
    for right, wrong in [("= 17$", "= 18$"), (r"\left(-25\right)", "25")]:
        planted = Document(worked.markdown.replace(right, wrong))
        vars(planted)["sequence"] = worked.sequence
        with pytest.raises(AssertionError):
            check_equations(planted)


def test_an_augmenting_path_is_spelt_out_and_a_wrong_one_would_be_noticed():
    jobs = LinearJobs([36, 48, 36, 24], [3, 5, 10, 9], [2, 2, 2, 1], [3, 5, 2, 3], learning=-1)
    worked = check(jobs, Costs(3, 6, 1, 0), "SLK")
    assert "J3 -> 4 -> J2 -> 3 -> J1 -> 2." in " ".join(str(worked).split())
    with pytest.raises(AssertionError):
        check_augmenting_paths(Document(worked.markdown.replace(r"$\to$ J2 $\to$ 3 ", "")))


@pytest.mark.parametrize(
    "jobs, costs, rule, words",
    [
        (JOBS, Costs(1, 2, 3, 1), "CON", "names no position"),
        (JOBS, Costs(1, 2, 2, 1), "SLK", "q = 0 position"),
        (JOBS, Costs(0, 0, 1, 1), "SLK", "divides by zero"),
        (JOBS, Costs(0, 0, 0, 0), "CON", "one of 120 optimal"),
        (JOBS, Costs(0.3, 0.4, 0.4 - 0.28, 1), "CON", "position 3 would do equally well"),
        (JOBS, Costs(1, 2, 3, 1), "DIF", "due at time 0"),
        (LinearJobs([9, 4], 1, 2, 4, -1, min_time=3), COSTS, "DIF", "max(0, pbar_i j^a - 3)"),
        (LinearJobs([9, 4, 5], learning=-1, learning_floor=0.4), COSTS, "CON", "max(j^a, 0.4)"),
        (LinearJobs(7), COSTS, "SLK", "n = 1 job without"),
        (convex_jobs(2), COSTS, "SLK", "2^(-2/3) + 2^(1/3) = 1.88988..."),
        (ConvexJobs([3, 4], 2, 0.5, [-0.5, 0]), COSTS, "CON", "Lemma 7 does not apply"),
    ],
)
def test_special_cases_are_put_into_words(jobs, costs, rule, words):
    assert words in " ".join(str(check(jobs, costs, rule)).split())


def test_irrational_costs_that_tie_count_as_equal():
    # W_j = j, so phi is sqrt(j) * sqrt(1 / j) in every position for the jobs that learn.
    worked = check(ConvexJobs([2, 3, 5, 7], 1, 1, [-1, -1, -1, 0]), Costs(1, 9, 0.25, 0), "CON")
    assert "one of 6 optimal" in worked.markdown and "10^" not in worked.markdown


def test_a_sequence_that_floats_cannot_tell_from_the_best_is_not_shown():
    for times in permutations([9e15, 9e15 + 1, 9e15 + 2]):
        for jobs in (LinearJobs(times, 1, 1, 1), ConvexJobs(times, 1)):
            assert [times[i] for i in explain(jobs, COSTS, "DIF").sequence] == sorted(times)


def test_job_names_stay_text():
    names = ["a|b", "$x$", "<b>&#36;", "**甲**", "", r"\(1\)", "<<n>>", "#\n\n% if"]
    worked = explain(LinearJobs(range(1, 9), names=names), COSTS, "CON")
    assert all(name in str(worked) for name in names)
    assert not any(name in worked._repr_markdown_() for name in filter(None, names))
    check_equations(worked)


@pytest.mark.parametrize(
    "jobs, costs, rule, message",
    [
        (LinearJobs(range(1, 10)), COSTS, "CON", "at most 8 jobs, got 9"),
        (CustomJobs(lambda i, r, u: 2 - u, [1], max_resource=1), COSTS, "CON", "only LinearJobs"),
        (convex_jobs(), Costs(1, 1, 0, 0), "DIF", "no optimum exists"),
        (JOBS, COSTS, "EDD", "rule must be"),
        (JOBS, (1, 2, 3, 4), "CON", "costs must be"),
    ],
)
def test_bad_input(jobs, costs, rule, message):
    with pytest.raises(ValueError, match=message):
        explain(jobs, costs, rule)


@pytest.mark.parametrize(
    "number, written",
    [
        (exact(0.1 + 0.2), "0.3"),
        (exact(-1 / 3), r"-\frac{1}{3}"),
        (exact(1200.0), "1200"),
        (exact(1234.56789), "1234.56789"),
        (exact(2.5e-9), r"2.5 \cdot 10^{-9}"),
        (power(Fraction(8, 27), Fraction(-2, 3)), "2.25"),
        (power(Fraction(2), Fraction(1, 2)) ** 2, "2"),
        (power(Fraction(3), Fraction(1, 2)), r"1.73205\ldots"),
        (power(Fraction(2), Fraction(1, 2)) * 10**7, r"1.41421\ldots \cdot 10^{7}"),
    ],
)
def test_numbers_are_exact_or_marked_as_cut_short(number, written):
    assert tex(number) == written


def test_the_manuals_examples(capsys):
    manual = (Path(__file__).parents[3] / "docs/worksheets.md").read_text(encoding="utf-8")
    code = "".join(re.findall(r"```python\n(.*?)```", manual, re.DOTALL))
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"  # (.*)", code)
