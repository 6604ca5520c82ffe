"""The product in a real browser. `make browser-test` builds the book and the site first."""

import re
import sys
from pathlib import Path
from urllib.parse import unquote, urlparse
from urllib.request import url2pathname

import nbformat
import numpy as np
import pytest
from jupyter_lab import KERNEL, jupyter_lab, open_notebook, run_all, scroll_to
from PIL import Image

from schedlib.cli import main
from schedlib.runs.files import NOTEBOOKS

pytestmark = pytest.mark.browser
SITE = Path(__file__).parents[1] / "build/site"
PAGES = [
    "index.html",
    *(f"notebooks/{path.stem}.html" for path in sorted(NOTEBOOKS.glob("*.ipynb"))),
    *(f"docs/{path.stem}.html" for path in sorted(NOTEBOOKS.parent.glob("docs/*.md"))),
]
LESSONS = [path.stem for path in sorted(NOTEBOOKS.glob("[0-9]*.ipynb"))]


def cells_of(name):
    return nbformat.read(NOTEBOOKS / f"{name}.ipynb", as_version=4).cells


def tags(cell):
    return cell.metadata.get("tags", [])


SLIDERS = [
    (name, nth)
    for name in LESSONS
    for nth in range(sum("slider" in tags(cell) for cell in cells_of(name)))
]


def open_page(page, name):
    page.goto((SITE / name).as_uri())
    page.evaluate("window.MathJax?.startup?.promise")


def file_of(link):
    return Path(url2pathname(urlparse(link).path))


def broken_images(page):
    return page.evaluate(
        "[...document.images].filter(i => !i.naturalWidth || !i.alt).map(i => i.src.slice(0, 99))"
    )


@pytest.mark.parametrize("name", PAGES)
def test_a_site_page_has_no_raw_latex_and_nothing_broken(page, name):
    open_page(page, name)
    assert page.locator("mjx-container").count() >= page.locator(".math").count()
    assert page.locator("[data-mjx-error], [data-mml-node=mtext][fill=red]").count() == 0
    assert (broken_images(page), page.outside, page.failed) == ([], [], [])

    for link in page.evaluate(
        "[...document.querySelectorAll('a[href]:not(mjx-container a)')].map(a => a.href)"
    ):
        url = urlparse(link)
        if url.scheme == "file":
            target = file_of(link)
            assert target.is_file(), link
            assert not url.fragment or f'id="{unquote(url.fragment)}"' in target.read_text(
                encoding="utf-8"
            ), link

    page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
    clipped = "all => all.filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.textContent)"
    assert (
        page.locator(".math-wrapper, div.math, mjx-container[display]").evaluate_all(clipped) == []
    )
    page.evaluate("document.querySelectorAll('pre, code, mjx-container').forEach(e => e.remove())")
    assert re.findall(r".{0,20}(?:\$|\\[a-zA-Z(\[]).{0,20}", page.inner_text("article")) == []


def test_solutions_unfold_and_the_notebook_downloads(page):
    page.goto((SITE / "notebooks/01_due_dates.html").as_uri())
    solution = page.locator("details", has=page.get_by_text("Solution", exact=True)).first
    code = solution.locator("pre")
    assert not code.is_visible()
    solution.locator("summary").click()
    assert code.is_visible()
    link = page.locator("a.download").first.evaluate("a => a.href")
    assert file_of(link).read_bytes() == (NOTEBOOKS / "01_due_dates.ipynb").read_bytes()


def test_the_map_leads_to_an_equation_and_search_finds_a_page(page):
    page.goto((SITE / "notebooks/concordance.html").as_uri())
    page.get_by_role("link", name="(18)", exact=True).click()
    assert page.locator(":target h3").inner_text().startswith("Equation (18)")
    page.goto((SITE / "search.html").as_uri() + "?q=zigzag")
    assert "Convex resources" in page.locator("ul.search li a").first.inner_text()


@pytest.mark.parametrize("name", [*LESSONS, "hungarian_method"])
def test_the_site_folds_the_tagged_code_and_no_other(page, name):
    open_page(page, f"notebooks/{name}.html")
    code = [c for c in cells_of(name) if c.cell_type == "code" and "install" not in tags(c)]
    assert page.locator(".cell_input").evaluate_all("all => all.map(e => e.checkVisibility())") == [
        not {"hide-input", "exercise"} & set(tags(cell)) for cell in code
    ]
    assert "Not yet attempted" not in " ".join(page.locator(".cell_output").all_inner_texts())


def test_each_equation_is_shown_once_with_its_number(page):
    numbers = []
    for name in LESSONS[1:5]:
        open_page(page, f"notebooks/{name}.html")
        for label in page.locator("[data-labels] [id^='mjx-eqn:']").all():
            formula = label.locator("xpath=ancestor::mjx-container")
            tag, body = label.bounding_box(), formula.locator("[data-table] > g").bounding_box()
            edge = formula.bounding_box()
            assert body["x"] + body["width"] < tag["x"] <= edge["x"] + edge["width"] - tag["width"]
            numbers.append(label.get_attribute("id").removeprefix("mjx-eqn:"))
    assert sorted(int(number) for number in numbers if number.isdigit()) == list(range(1, 23))


def test_the_side_bar_leads_to_every_page_and_to_the_book(page):
    open_page(page, "notebooks/01_due_dates.html")
    links = page.locator(".sidebar-tree a").evaluate_all("all => all.map(a => a.href)")
    book, *pages = map(file_of, links)
    assert book.read_bytes() == (SITE.parent / "book/schedlib.pdf").read_bytes()
    assert sorted(pages) == sorted(SITE / name for name in PAGES[1:])
    assert [path.stem for path in pages if path.stem[0].isdigit()] == LESSONS


def test_each_of_the_four_core_lessons_has_a_slider():
    assert set(LESSONS[1:5]) <= {name for name, _ in SLIDERS}


def pixels(image):
    with Image.open(file_of(image.evaluate("image => image.src"))) as file:
        return np.asarray(file.convert("L").resize((700, 360)), dtype=float)


@pytest.mark.parametrize(("name", "nth"), SLIDERS)
def test_a_site_slider_opens_at_the_static_figure(page, name, nth):
    open_page(page, f"notebooks/{name}.html")
    slider = page.locator(".slider").nth(nth)
    static = pixels(slider.locator("xpath=preceding::img[not(@data-value)][1]"))
    # The stored figure may come from another matplotlib, so ask for the nearest, not for equality.
    frames = slider.locator("img").all()
    nearest = min(frames, key=lambda frame: np.abs(pixels(frame) - static).sum())
    assert [frame for frame in frames if frame.is_visible()] == [nearest]
    assert slider.locator("output").inner_text() == nearest.get_attribute("data-value")
    assert len({pixels(frame).tobytes() for frame in frames}) == len(frames)


@pytest.mark.parametrize(("name", "nth"), SLIDERS)
def test_a_site_slider_moves_by_keyboard_and_by_mouse(page, name, nth):
    open_page(page, f"notebooks/{name}.html")
    slider = page.locator(".slider").nth(nth)
    control = slider.get_by_role("slider", name=slider.locator("label").inner_text())
    values = slider.locator("img").evaluate_all("all => all.map(image => image.dataset.value)")
    assert len(values) > 2 and values == sorted(values, key=float)

    def shown():
        value = slider.locator("img:visible").get_attribute("data-value")
        assert value == slider.locator("output").inner_text()
        assert value == control.get_attribute("aria-valuetext")
        return value

    control.press("Home")
    for value in values:
        assert shown() == value
        control.press("ArrowRight")

    control.scroll_into_view_if_needed()
    control.hover()  # waits for the page to stop scrolling
    box = control.bounding_box()
    left, width, y = box["x"], box["width"], box["y"] + box["height"] / 2
    page.mouse.move(left + width - 5, y)
    page.mouse.down()
    page.mouse.move(left + width / 2, y, steps=3)
    assert shown() in values[1:-1]  # it redraws during the drag
    page.mouse.move(left, y, steps=3)
    page.mouse.up()
    assert shown() == values[0]
    assert (page.outside, page.failed) == ([], [])


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab") / "series"
    assert main(["notebooks", str(folder), "--without-solutions"]) == 0
    with jupyter_lab([sys.executable, "-m", "jupyterlab"], folder) as address_of:
        yield address_of


@pytest.mark.parametrize("name", sorted({name for name, _ in SLIDERS}))
def test_jupyterlab_folds_code_and_redraws_sliders_whatever_a_student_rebinds(page, lab, name):
    from playwright.sync_api import expect

    open_notebook(page, lab(f"{name}.ipynb"))
    cells = run_all(page)
    assert [o for c in cells for o in c.get("outputs", []) if o.output_type == "error"] == []

    for index, cell in enumerate(cells):
        if cell.cell_type == "code":
            folded, node = "hide-input" in tags(cell), scroll_to(page, index)
            expect(node.locator(".jp-InputPlaceholder")).to_be_visible(visible=folded)
            expect(node.locator(".cm-editor")).to_be_visible(visible=not folded)

    request = {"code": "n = 4; jobs = costs = weights = None"}
    reply = page.evaluate(f"request => {KERNEL}.requestExecute(request).done", request)
    assert reply["content"]["status"] == "ok"
    for index in (index for index, cell in enumerate(cells) if "slider" in tags(cell)):
        node = scroll_to(page, index)
        image = node.locator(".widget-interact img")
        before = image.get_attribute("src")
        node.locator(".noUi-handle").press("ArrowRight")
        expect(image).not_to_have_attribute("src", before, timeout=60_000)
        assert image.evaluate("image => image.decode().then(() => image.naturalWidth)") > 0
