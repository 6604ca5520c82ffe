"""The verdicts on our copy of the paper, held against the checks, the errata and the lessons."""

import re
from dataclasses import replace

import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.display import display
from IPython.utils.capture import capture_output
from lessons import COURSE, SERIES, named

from schedlib.derivation.concordance import STATEMENTS, concordance
from schedlib.derivation.equations import equation
from schedlib.derivation.errata import ERRATA
from schedlib.derivation.our_copy import FIRST_LINES, FORMULAS, Change, read, read_all
from schedlib.derivation.refusals import refusal
from schedlib.derivation.verdicts import NOTATION, REFUSED, SAME, STRAY, UNREADABLE, judge, verdict

SECTIONS = {"Errors": "error", "Gaps": "gap", "Slips": "slip", "Damage": "damage"}
PASTED = [x for x in STATEMENTS if x.reading and not x.label]


def prose(notebook):
    return "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")


def shown_and_written(notebook):
    outputs = [o.get("data", {}) for cell in notebook.cells for o in cell.get("outputs", [])]
    return "\n".join([prose(notebook), *(x.get("text/markdown", "") for x in outputs)])


def of_kind(kind):
    return [erratum for erratum in ERRATA.values() if erratum.kind == kind]


def by_name(statement):
    return statement.name


@pytest.mark.parametrize("number", FORMULAS)
def test_the_verdict_is_what_the_checks_make_of_the_formula_as_it_is_copied(number):
    formula = FORMULAS[number]
    in_our_notation = replace(formula, changes=[x for x in formula.changes if not x.erratum])
    claims = read_all(in_our_notation.mended())
    found = verdict(number)
    if claims is None or refusal(number, claims):
        assert found.errata and found.summary in (STRAY, REFUSED, UNREADABLE)
        assert (found.summary == UNREADABLE) == (number == 13)
    else:
        assert found.summary == (NOTATION if formula.changes else SAME)


@pytest.mark.parametrize(
    "name, case",
    [
        ("The last line of (4)", "n = 1, l = 0"),
        *((f"Without the factor, ({number})", "n = 3, l = 3") for number in (7, 11, 16)),
    ],
)
def test_the_errata_give_the_smallest_counterexample_to_a_refused_formula(name, case):
    assert f"{name} first fails for {case}," in shown_and_written(named("06"))


@pytest.mark.parametrize("number", [5, 6, 7, 10, 11, 12, 13, 15, 16, 17, 18, 19])
def test_neither_notation_nor_damage_reaches_the_line_in_a_lesson(number):
    assert verdict(number).line() == "*As in the paper.*"


def test_a_line_blames_the_paper_and_does_not_call_a_wrong_answer_the_same():
    assert verdict(4).line().startswith("*As in the paper, except that it [seems to misprint")
    assert STATEMENTS[-1].verdict.line().startswith("*The paper [breaks its own assumption]")


@pytest.mark.parametrize("name", ["00_start_here.ipynb", *COURSE])
def test_a_lesson_says_nothing_of_the_damage_to_our_copy(name):
    text = shown_and_written(SERIES[name])
    assert "our copy" not in text.lower()
    assert [x.heading for x in of_kind("damage") if x.address in text] == []


@pytest.mark.parametrize("gap", of_kind("gap"), ids=lambda gap: gap.in_short)
def test_the_lessons_link_a_gap_once(gap):
    assert sum(shown_and_written(SERIES[name]).count(gap.address) for name in COURSE) == 1


def test_the_lines_above_the_faulty_ones_are_right():
    assert [refusal(x, read_all(lines)) for x, lines in FIRST_LINES.items()] == [None, None]


@pytest.mark.parametrize("text", ["(j - 1)χ(n)", "ȳ**a", "((n - j)", "cases((u[j] < 0))", "E"])
def test_stray_letters_and_brackets_are_no_formula(text):
    assert read(text) is None


def test_a_difference_that_the_errata_miss_or_invent_is_noticed():
    with pytest.raises(ValueError, match="the errata do not explain"):
        judge(4, replace(FORMULAS[4], changes=()))
    needless = Change(10, {"(n - j + 1)": "(n + 1 - j)"})
    with pytest.raises(ValueError, match="passes without a change"):
        judge(22, replace(FORMULAS[22], changes=(needless,)))


def test_jupyter_shows_the_formula_and_then_the_line():
    shown = equation(22, read_all(FORMULAS[22].lines))
    InteractiveShell.instance()
    try:
        with capture_output() as captured:
            display(shown)
    finally:
        InteractiveShell.clear_instance()
    formula, line = (output.data for output in captured.outputs)
    assert formula["text/latex"].endswith(r"\tag{22}$$")
    assert line == {"text/markdown": "*As in the paper.*"}


@pytest.mark.parametrize("number", ERRATA)
def test_an_entry_of_the_errata_agrees_with_the_verdicts_that_cite_it(number):
    erratum, text = ERRATA[number], prose(named("06"))
    before, entry = text.split(f"\n### {number}. ")
    section = re.findall(r"^## (.*)", before, re.MULTILINE)[-1]
    assert SECTIONS[section.split()[0]] == erratum.kind
    title, _, links_back = entry.splitlines()[:3]
    heading_above = before.rstrip().splitlines()[-1].removeprefix("## ")
    assert erratum.heading in (f"{number}. {title}", heading_above)
    assert f"| [{number}](#{erratum.address.split('#')[1]}) | {erratum.kind} |" in before

    citing = [x.name for x in STATEMENTS if number in x.verdict.errata]
    linked = [x.name for x in STATEMENTS if x.link in links_back]
    if erratum.kind == "gap":  # cited where it arises, while its entry lists all that it affects
        assert len(citing) == 1 and citing[0] in linked
    else:
        assert citing and citing == linked


def test_the_errata_have_no_other_entries():
    numbers = re.findall(r"^### (\d+)\. ", prose(named("06")), re.MULTILINE)
    assert list(map(int, numbers)) == list(ERRATA)


@pytest.mark.parametrize("statement", PASTED, ids=by_name)
def test_a_lesson_has_the_line_under_the_statements_own_heading(statement):
    headings = "|".join(re.escape(x.heading) for x in STATEMENTS)
    parts = re.split(rf"^#+ ({headings})$", prose(SERIES[statement.notebook]), flags=re.MULTILINE)
    assert statement.verdict.line() in parts[parts.index(statement.heading) + 1].splitlines()


def test_the_concordance_keeps_damage_in_a_column_of_its_own():
    rows = [row.split("|") for row in concordance().data.splitlines()[2:]]
    for statement, (*_, of_the_paper, of_our_copy, _) in zip(STATEMENTS, rows, strict=True):
        for erratum in (ERRATA[number] for number in statement.verdict.errata):
            found = erratum.address in of_the_paper, erratum.address in of_our_copy
            assert found == (erratum.kind != "damage", erratum.kind == "damage")


def test_the_stored_concordance_is_the_computed_one_and_leaves_nothing_out():
    assert concordance().data in shown_and_written(named("concordance"))
    names = [x.name for x in STATEMENTS]
    for form, last in [("({})", 22), ("Lemma {}", 7), ("Algorithm {}", 2), ("Theorem {}", 2)]:
        expected = [form.format(number) for number in range(1, last + 1)]
        assert [name for name in names if name in expected] == expected
