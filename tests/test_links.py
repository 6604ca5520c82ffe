"""Links between the notebooks, in their text and their outputs, and the anchors that they need."""

import json
import re
import sys
from pathlib import Path
from urllib.parse import unquote, urlparse

import pytest
from jupyter_lab import jupyter_lab, open_notebook, scroll_to
from lessons import SERIES, tags
from nbformat.v4 import new_markdown_cell, new_notebook

from schedlib.derivation.errata import ERRATA
from schedlib.runs.series import copy_notebooks

#: The headings of the paper's statements and of the errata. Other headings may move.
RELEASED = json.loads((Path(__file__).parent / "data/releases/0.3/anchors.json").read_bytes())
LINK = re.compile(r"\]\(((?:[^()\s]|\([^()\s]*\))+)\)")  # an address may hold brackets, as (4) does
CODE = re.compile(r"```.*?```", re.DOTALL)


def markdown(notebook):
    """The text of the Markdown cells, and of the outputs that are Markdown, without code."""
    for cell in notebook.cells:
        shown = [o.get("data", {}).get("text/markdown", "") for o in cell.get("outputs", [])]
        for text in [cell.source] if cell.cell_type == "markdown" else shown:
            yield CODE.sub("", text)


def anchors(notebook):
    """Jupyter's name for each heading down to level 3. The site gives deeper ones no anchor."""
    text = "\n".join(CODE.sub("", c.source) for c in notebook.cells if c.cell_type == "markdown")
    headings = re.findall(r"^#{1,3} (.*)$", text, re.MULTILINE)
    return [heading.replace("`", "").strip().replace(" ", "-") for heading in headings]


def dead_links(name, series):
    for text in markdown(series[name]):
        for address in LINK.findall(re.sub(r"`[^`]*`|\$[^$]*\$", "", text)):
            url = urlparse(address)
            target, anchor = series.get(unquote(url.path) or name), unquote(url.fragment)
            if url.scheme or url.path.startswith("data/"):
                continue
            if target is None or (anchor and anchors(target).count(anchor) != 1):
                yield address


@pytest.mark.parametrize("name", SERIES)
def test_every_link_leads_to_one_heading_of_a_notebook(name):
    assert list(dead_links(name, SERIES)) == []


def test_a_dead_link_is_noticed():
    dead = ["b.ipynb", "#Equation-(5)", "#Twice", "#Deep", "a.ipynb#In-code"]
    headings = "## Equation (4)\n## Twice\n## Twice\n#### Deep\n```\n# In code\n```"
    links = " ".join(f"[link]({x})" for x in ["#Equation-(4)", "a.ipynb", *dead])
    notebook = new_notebook(cells=[new_markdown_cell(headings), new_markdown_cell(links)])
    assert list(dead_links("a.ipynb", {"a.ipynb": notebook})) == dead


def test_notebook_0_leads_to_every_other_notebook():
    linked = LINK.findall("\n".join(markdown(SERIES["00_start_here.ipynb"])))
    assert [name for name in SERIES if name not in linked] == ["00_start_here.ipynb"]


@pytest.mark.parametrize("name", RELEASED)
def test_every_statement_keeps_its_released_anchor(name):
    assert [x for x in RELEASED[name] if x not in anchors(SERIES[name])] == []


@pytest.mark.browser
def test_in_jupyterlab_a_verdict_leads_to_its_erratum_and_the_erratum_back(page, tmp_path):
    from playwright.sync_api import expect

    def follow(notebook, is_wanted, words, heading):
        index = next(i for i, cell in enumerate(SERIES[notebook].cells) if is_wanted(cell))
        scroll_to(page, index)
        page.locator("p").get_by_role("link", name=words, exact=True).first.click()
        expect(page.get_by_role("heading", name=heading)).to_be_in_viewport(timeout=60_000)

    folder, lesson = tmp_path / "series", "02_position_weights.ipynb"
    copy_notebooks(folder, solutions=True)
    with jupyter_lab([sys.executable, "-m", "jupyterlab"], folder) as address_of:
        open_notebook(page, address_of(lesson))
        misprint = ERRATA[10]
        follow(lesson, lambda cell: "eq-4" in tags(cell), misprint.in_short, misprint.heading)
        follow("06_errata.ipynb", lambda cell: "### 10." in cell.source, "(4)", "Equation (4)")
