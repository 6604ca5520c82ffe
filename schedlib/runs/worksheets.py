"""A class's worksheets and their keys, as HTML that needs no network."""

import html
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from latex2mathml.converter import convert
from nbconvert.filters import markdown2html_mistune

from ..core.text import figure
from ..course.worked.document import MATHEMATICS, Document, fill
from ..course.worked.explain import Explanation, explain
from ..course.worked.worksheet import Problem, worksheet_problems
from .files import json_bytes, refuse_existing, write_files
from .records import inputs_record

__all__ = ["write_worksheets"]

ANSWERS_FORMAT_VERSION = 1
NAME_LINE = "Name: " + "_" * 36


class Section(NamedTuple):
    """One sheet or key, as HTML. `aside` stands to the right of the heading."""

    heading: str
    aside: str
    body: str


def write_worksheets(
    out: str | Path,
    count: int,
    seed: int,
    rule: str = "CON",
    model: str = "linear",
    n_jobs: int = 4,
    progress: Callable[[str], None] = lambda message: None,
) -> None:
    """Write sheets/ for the students, and keys/ for the teacher. No existing file is replaced.

    `count` to `n_jobs` are the arguments of `worksheet_problems`. `progress` gets a line for each
    sheet. Nothing is returned.

    Raises
    ------
    ValueError
        If `out` already holds worksheets, or the problems cannot be made. Nothing is written then.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as out:
    ...     write_worksheets(out, count=1, seed=1)
    ...     sorted(path.name for path in Path(out).rglob("*.*"))
    ['all_sheets.html', 'answers.json', 'key_01.html', 'sheet_01.html']
    """
    out, problems = Path(out), worksheet_problems(count, seed, rule, model, n_jobs)
    refuse_existing(out, ["sheets", "keys", "all_sheets.html"])  # two classes must never mix
    digits = max(len(str(count)), 2)  # so that the files sort by their numbers
    files, sheets, answers = {}, [], []
    for number, problem in enumerate(problems, 1):
        worked, label = explain(*problem), str(number).zfill(digits)
        answer = {"number": number, "seed": int(seed), **_answer(problem, worked)}
        in_short = f"Sequence {', '.join(answer['sequence'])}; cost {figure(answer['cost'])}"
        sheet = Section(f"Worksheet {number}", NAME_LINE, _html(problem.sheet(grids=True)))
        key = Section(f"Key to worksheet {number}", in_short, _html(worked))
        files[f"sheets/sheet_{label}.html"] = _page("sheet", sheet.heading, [sheet])
        files[f"keys/key_{label}.html"] = _page("key", key.heading, [key])
        sheets.append(sheet)
        answers.append(answer)
        progress(f"[{number}/{count}] sheet_{label}.html")
    files["all_sheets.html"] = _page("sheet", "Worksheets", sheets)
    record = {"format_version": ANSWERS_FORMAT_VERSION, "sheets": answers}
    files["keys/answers.json"] = json_bytes(record)
    refuse_existing(out, files)  # the folder may have changed during the run
    write_files(out, files)


def _answer(problem: Problem, worked: Explanation) -> dict[str, Any]:
    by_position = ("resources", "processing_times", "due_dates")
    return {
        "inputs": inputs_record(problem.jobs, problem.costs)["inputs"],
        "rule": problem.rule,
        "cost": float(worked.cost),
        "sequence": [problem.jobs.name(job) for job in worked.sequence],
        **{name: list(map(float, getattr(worked, name))) for name in by_position},
    }


def _page(kind: str, title: str, sections: list[Section]) -> bytes:
    return fill("page", kind=kind, title=title, sections=sections).encode()


def _html(document: Document) -> str:
    # A formula keeps the stop after it, or a line could begin with that stop.
    formula = re.compile(f"{MATHEMATICS.pattern}([.,:]?)")
    text = markdown2html_mistune(document.markdown)
    return formula.sub(lambda found: _mathml(*found.groups()), text)


@cache
def _mathml(dollars: str, formula: str, stop: str) -> str:
    # Braces keep a minus sign from being spaced like a subtraction.
    formula = re.sub(r"(= |\()(-[\d.]+)", r"\1{\2}", html.unescape(formula))
    mathml = convert(formula, display="block" if dollars == "$$" else "inline")
    return f'<span class="formula">{mathml}{stop}</span>'
