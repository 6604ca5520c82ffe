"""The printed book, read back with poppler. `make browser-test` builds it first."""

import json
import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from PIL import Image

from schedlib.runs.files import NOTEBOOKS

pytestmark = pytest.mark.browser
ROOT = Path(__file__).parents[1]
BOOK = ROOT / "build/book/schedlib.pdf"
ORDER = [
    *("0[0-6]_*", "concordance", "hungarian_method", "write_it_yourself", "0[7-9]_*", "1?_*"),
    *("appendix_checks", "glossary", "bibliography"),
]
CHAPTERS = [path for pattern in ORDER for path in sorted(NOTEBOOKS.glob(f"{pattern}.ipynb"))]
SIDE_MARGIN = 23 / 210  # of the page's width
RAW_LATEX = re.compile(r"\$\$|\\[(\[]|\\(?:frac|sum|tag|begin|alpha|beta|gamma|delta|bar|left)\b")


def poppler(*command):
    return subprocess.run(command, capture_output=True, check=True, encoding="utf-8").stdout


def pages_of(book):
    """The text of each page, by its number."""
    return dict(enumerate(poppler("pdftotext", "-raw", book, "-").split("\f")[:-1], 1))


def letters(text):
    return "".join(filter(str.isalnum, text))


def cells_tagged(tag, path):
    cells = nbformat.read(path, as_version=4).cells
    return [cell for cell in cells if tag in cell.metadata.get("tags", [])]


def title_of(path):
    return nbformat.read(path, as_version=4).cells[0].source.splitlines()[0].removeprefix("# ")


@pytest.fixture(scope="module")
def pages():
    return pages_of(BOOK)


@pytest.fixture(scope="module")
def starts(pages):
    """The first page of each chapter, whose text begins: running head, page number, title."""
    return {
        title: min(n for n in pages if letters(pages[n]).startswith(letters(f"{title}{n}{title}")))
        for title in [*map(title_of, CHAPTERS), "Hints", "Solutions"]
    }


def test_the_contents_give_each_chapter_its_page(pages, starts):
    left_out = {path.stem for path in set(NOTEBOOKS.glob("*.ipynb")) - set(CHAPTERS)}
    assert left_out == {"report", "worksheet"}
    assert list(starts.values()) == sorted(starts.values())
    contents = letters("".join(pages[n] for n in range(2, min(starts.values()))))
    for title, number in starts.items():
        assert letters(f"{title} {number}") in contents


def test_the_glossary_takes_at_most_two_pages(starts):
    assert starts["Bibliography"] - starts["Glossary"] <= 2


def test_each_chapter_has_a_bookmark(starts):
    from pypdf import PdfReader

    reader = PdfReader(BOOK)
    marks = [mark for mark in reader.outline if not isinstance(mark, list)]
    assert starts.items() <= {(m.title, reader.get_destination_page_number(m) + 1) for m in marks}


def test_each_page_after_the_title_has_its_number(pages):
    for number in list(pages)[1:]:
        foot = ["-f", str(number), "-l", str(number), "-y", "780", "-W", "600", "-H", "60"]
        assert poppler("pdftotext", *foot, BOOK, "-").split() == [str(number)]


def test_each_link_leads_to_the_page_that_it_names(pages):
    from pypdf import PdfReader

    reader = PdfReader(BOOK)
    places = reader.named_destinations
    for page in reader.pages:
        for link in (annotation.get_object() for annotation in page.get("/Annots", [])):
            assert link.get("/Dest") in places or link["/A"]["/URI"].startswith("http")

    document = ElementTree.fromstring(poppler("pdftohtml", "-xml", "-i", "-stdout", BOOK))
    references = [
        (found[1], link.get("href").split("#")[1])
        for link in document.iter("a")
        if (found := re.search(r"\b(?:page|p\.)\s(\d+)\W*$", "".join(link.itertext())))
    ]
    assert len(references) > 100
    assert [(named, reached) for named, reached in references if named != reached] == []


@pytest.mark.parametrize(("kind", "chapter"), [("hint", "Hints"), ("solution", "Solutions")])
def test_hints_and_solutions_are_at_the_back_and_point_to_their_exercises(
    pages, starts, kind, chapter
):
    count = sum(len(cells_tagged(kind, path)) for path in CHAPTERS)
    end = starts["Solutions"] if kind == "hint" else len(pages) + 1
    answers = [
        (number, label, int(origin))
        for number in range(starts[chapter], end)
        for label, origin in re.findall(r"^(.*) \(page (\d+)\)\.", pages[number], re.MULTILINE)
    ]
    assert len(answers) == count > 0
    for number, label, origin in answers:
        pointers = rf"{kind.title()}: page (\d+)"
        if label.startswith("Exercise"):
            assert re.search(pointers, pages[origin].split(f"{label} (")[1])[1] == str(number)
        else:  # a function to write, which may have several hints
            assert str(number) in re.findall(pointers, pages[origin])


def test_folded_code_and_answer_cells_are_left_out(pages):
    text = letters("".join(pages.values()))
    for path in CHAPTERS:
        for cell in cells_tagged("hide-input", path) + cells_tagged("exercise", path):
            assert letters(cell.source) not in text or len(cell.source) < 60, path.name
    assert "Notyetattempted" not in text
    for cell in cells_tagged("eq-4", NOTEBOOKS / "02_position_weights.ipynb"):
        assert letters(cell.source) in text


def test_no_latex_is_left_raw(pages):
    assert [number for number, text in pages.items() if RAW_LATEX.search(text)] == []


def test_no_ink_is_in_the_side_margins_and_no_page_is_shrunk_or_empty(tmp_path):
    poppler("pdftoppm", "-gray", "-r", "36", BOOK, tmp_path / "page")
    for file in sorted(tmp_path.iterdir()):
        with Image.open(file) as image:
            ink = np.asarray(image) < 250
        margin = int(SIDE_MARGIN * ink.shape[1]) - 1
        assert not ink[:, :margin].any() and not ink[:, -margin:].any(), file.name
        assert ink[margin:-margin].any(), file.name
    # Chromium hides an overflow by shrinking every page. Prose is 11 points.
    sizes = poppler("pdftohtml", "-xml", "-i", "-stdout", "-zoom", "3", "-l", "1", BOOK)
    assert 'size="33"' in sizes


def test_the_chinese_terms_are_printed_in_embedded_fonts(pages):
    source = "".join(
        json.dumps(json.loads(path.read_bytes()), ensure_ascii=False) for path in CHAPTERS
    )
    chinese = set(re.findall(r"[\u4e00-\u9fff]", source))
    assert len(chinese) > 20 and chinese <= set("".join(pages.values()))
    fonts = poppler("pdffonts", BOOK).splitlines()[2:]
    assert {line.split()[-5] for line in fonts} == {"yes"}


@pytest.fixture
def build(tmp_path, monkeypatch):
    """Print a book of one small chapter."""
    monkeypatch.syspath_prepend(ROOT / "docs")
    import build_book

    def build(*cells):
        path = tmp_path / "01_trial.ipynb"
        nbformat.write(new_notebook(cells=[new_markdown_cell("# 1. Trial"), *cells]), path)
        build_book.build({"Part": [path]}, tmp_path / "book.pdf")
        return pages_of(tmp_path / "book.pdf")

    return build


def output(mime, data):
    shown = new_output("display_data", {mime: data})
    return new_code_cell("hidden()", outputs=[shown], metadata={"tags": ["hide-input"]})


def test_what_would_print_badly_is_named_and_no_book_is_written(build, tmp_path):
    wide, table = "x + " * 60, "|" + "column|" * 30 + "\n|" + "-|" * 30
    faults = [
        (new_code_cell(f"code = {wide}1"), 'too wide .* "code'),
        (new_markdown_cell(f"Formula\n\n$${wide} 1 \\tag{{1}}$$"), 'too wide .* "Formula'),
        (new_markdown_cell(f"Inline ${wide} 1$"), 'too wide .* "Inline'),
        (new_markdown_cell(f"Table\n\n{table}"), 'too wide .* "Table'),
        (output("text/latex", r"$$\nosuchcommand$$"), "bad LaTeX .*nosuchcommand"),
        (new_markdown_cell(r"Unclosed $\alpha"), 'not typeset.* "Unclosed'),
        (new_markdown_cell("Picture ![lost](lost.png)"), 'does not load.* "Picture'),
        (new_markdown_cell("工件 \U0003fffd"), "No installed font has \U0003fffd\\."),
    ]
    with pytest.raises(SystemExit) as refusal:
        build(*(cell for cell, _ in faults))
    assert [fault for _, fault in faults if not re.search(fault, str(refusal.value))] == []
    assert not (tmp_path / "book.pdf").exists()


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        (new_markdown_cell("[gone](#No-such-heading)"), "links to #No-such-heading"),
        (new_markdown_cell("[gone](no_such.ipynb)"), "links to no_such.ipynb"),
        (new_markdown_cell("42", metadata={"tags": ["solution"]}), "before this solution"),
        (new_code_cell("pass", metadata={"tags": ["slider"]}), "one call of plots.slider"),
    ],
)
def test_a_notebook_that_breaks_a_convention_is_refused(build, cell, message):
    with pytest.raises(SystemExit, match=message):
        build(cell)


def test_a_stub_is_printed_and_its_solution_goes_by_its_heading(build):
    stub = new_code_cell("def my_cost(): ...", metadata={"tags": ["stub"]})
    stub.outputs = [new_output("stream", text="Not yet attempted")]
    solution = new_markdown_cell("Add it up.", metadata={"tags": ["solution"]})
    link = output("text/markdown", "See [the rung](#Rung-1.-A-job's-cost).")
    printed = build(new_markdown_cell("## Rung 1. A job's cost"), stub, solution, link)
    assert "def my_cost" in printed[3] and "attempted" not in printed[3]
    assert "Solution: page 4" in printed[3] and re.search(r"the rung p\.\s3", printed[3])
    assert "Rung 1. A job’s cost (page 3)." in printed[4]


def test_slightly_wide_things_shrink_and_text_stays_text(build):
    line = "wide = " + "1234567890" * 11
    page = build(
        new_code_cell(line),
        output("text/plain", "<b>$5</b> " + "and so on " * 40 + "to the end"),
        output("text/markdown", "| Job | Time |\n|-|-|\n| A | $x$ |"),
        new_markdown_cell("See [the manual](../docs/teaching.md)."),
    )[3]
    assert line in page and "<b>$5</b>" in page and "end" in page
    assert "Job Time" in page and "the manual (docs/teaching.md)" in page
    assert "hidden()" not in page
