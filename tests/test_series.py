"""What nbval cannot see: stored outputs, folding, sliders, and a reader's edits."""

import re
import sys
from pathlib import Path
from types import ModuleType

import nbformat
import pytest
from lessons import COURSE, SERIES, definitions, named, run, runnable, solution_code, tagged, tags

from schedlib import plots, position_weights
from schedlib.runs.files import NOTEBOOKS
from schedlib.runs.runner import RunError, figures
from schedlib.runs.series import copy_notebooks
from schedlib.symbolic import rate_values

WITH_CODE = [name for name in SERIES if runnable(SERIES[name])]


@pytest.mark.parametrize("name", WITH_CODE)
def test_outputs_are_stored(name):
    """nbval compares nothing for a cell that has no stored run."""
    cells = tagged(SERIES[name], "install") + runnable(SERIES[name])
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    outputs = [output for cell in cells for output in cell.outputs]
    assert outputs and all(o.output_type != "error" and o.get("name") != "stderr" for o in outputs)
    for output in outputs:
        assert all(
            output.metadata[kind]["alt"]
            for kind in output.get("data", {})
            if kind.startswith("image")
        )


def test_figures_holds_exactly_what_the_notebooks_drew():
    root = NOTEBOOKS.parent
    drawn = {name: data for notebook in SERIES.values() for name, data in figures(notebook).items()}
    assert drawn == {f"figures/{p.name}": p.read_bytes() for p in root.glob("figures/[!.]*")}


@pytest.mark.parametrize("name", WITH_CODE)
def test_figure_code_is_folded_in_jupyterlab_as_on_the_site(name):
    for cell in runnable(SERIES[name]):
        folded = cell.metadata.get("jupyter", {}).get("source_hidden", False)
        assert folded == ("hide-input" in tags(cell))
        assert folded or "plt.subplots" not in cell.source


@pytest.mark.parametrize("name", COURSE)
def test_a_lesson_is_mostly_prose_and_pins_no_value(name):
    cells = [c for c in SERIES[name].cells if not {"hide-input", "hint", "solution"} & set(tags(c))]
    prose, code = (
        "".join(c.source for c in cells if c.cell_type == kind) for kind in ("markdown", "code")
    )
    assert len(prose) >= 2 * len(code)
    assert not any("assert " in cell.source for cell in runnable(SERIES[name]))


@pytest.mark.parametrize("name", COURSE)
def test_a_slider_opens_at_its_figure_and_needs_no_name_that_a_student_can_change(
    name, monkeypatch
):
    notebook, shown = SERIES[name], []
    (slider,) = tagged(notebook, "slider")
    assert {"skip-execution", "nbval-skip"} <= set(tags(slider))
    (static,) = [cell for cell in runnable(notebook) if "def draw_" in cell.source]
    monkeypatch.setattr(
        plots, "show", lambda figure, alt, _: shown.append(alt) or plots.plt.close()
    )
    names = definitions(notebook)
    names["slider"] = lambda draw, label, values, start: (draw, values, start)
    exec(static.source, names)
    draw, values, start = eval(slider.source, names)
    names.clear()
    for value in (start, values[-1]):
        draw(value)
    assert shown[0] == shown[1] == static.outputs[0].data["text/plain"] != shown[2]


@pytest.mark.parametrize("rule", ["CON", "SLK"])
def test_the_weights_fall_out_of_the_objective_in_notebook_2(rule):
    cells, names = named("02").cells, definitions(named("02"))
    (source,) = [cell.source for cell in cells if "by_position = " in cell.source]
    if rule == "SLK":  # the edit that the lesson suggests
        (due,) = re.findall("then due at `(.*?)`", "".join(cell.source for cell in cells))
        source = source.replace("sum(unknowns[:l_star])", due)
    exec(source, names)
    total = names["by_position"].subs(rate_values(names["costs"]))
    derived = [float(total.coeff(time)) for time in names["unknowns"]]
    assert derived == pytest.approx(position_weights(5, names["costs"], rule))


def test_the_student_edition_loses_the_solutions_and_nothing_else(tmp_path):
    copy_notebooks(tmp_path, solutions=False)
    for name, notebook in SERIES.items():
        student = nbformat.read(tmp_path / name, as_version=4).cells
        assert student == [cell for cell in notebook.cells if "solution" not in tags(cell)]
        assert not any("<summary>Solution" in cell.source for cell in student)


@pytest.mark.slow
@pytest.mark.parametrize("name", WITH_CODE)
def test_every_cell_runs_again_alike_and_then_the_solutions_run(name):
    cells, solutions = runnable(SERIES[name]), tagged(SERIES[name], "solution")
    # Backwards, so that each cell meets whatever the later ones have left behind.
    sources = [cell.source for cell in [*cells, *reversed(cells), *cells]]
    code = [solution_code(cell) for cell in solutions if "```python" in cell.source]
    done = run([*sources[: None if code else 2 * len(cells)], *code])
    for cell, first, again in zip(cells, done, done[2 * len(cells) - 1 :: -1]):
        if "nbval-ignore-output" not in tags(cell):
            shown = [[o.get("text") or o.data for o in x.outputs] for x in (first, again)]
            assert shown[0] == shown[1], cell.source


def test_a_failing_cell_stops_a_run():
    with pytest.raises(RunError, match="AssertionError in cell 1: no"):
        run(["assert False, 'no'"])


@pytest.mark.parametrize("page", ["README.md", "docs/teaching.md"])
def test_the_example_on_a_page(page, capsys):
    text = (Path(__file__).parents[1] / page).read_text(encoding="utf-8")
    code = re.search(r"```python\n(.*?)```", text, re.DOTALL)[1]
    exec(code, {})
    assert capsys.readouterr().out.strip() == code.rsplit("# ", 1)[1].strip()


@pytest.mark.parametrize("name", WITH_CODE)
def test_the_first_code_cell_says_how_to_install_a_missing_package(name, monkeypatch):
    first = next(cell for cell in SERIES[name].cells if cell.cell_type == "code")
    assert tagged(SERIES[name], "install") == [first]
    exec(first.source, {})
    # A checkout named schedlib in the working folder imports as an empty package.
    folder, older = ModuleType("schedlib"), ModuleType("schedlib")
    older.__version__ = "0.3.0"
    for unusable in (None, folder, older):
        monkeypatch.setitem(sys.modules, "schedlib", unusable)
        with pytest.raises(ImportError, match=r"(?s)%pip install \./.*\.whl.*restart the kernel"):
            exec(first.source, {})


def test_nothing_suggests_installing_the_package_by_its_bare_name():
    """It is not published, so that name would fetch someone else's code."""
    root = Path(__file__).parents[1]
    patterns = ["README.md", "docs/**/*.md", "notebooks/*.ipynb", "schedlib/**/*.py"]
    bare = re.compile(r"""(pip|conda) install +(-\S+ +)*["']?schedlib(?![-/\w])""")
    assert bare.search('pip install -U "schedlib[lab]"')
    paths = [path for pattern in patterns for path in root.glob(pattern)]
    assert [path.name for path in paths if bare.search(path.read_text("utf-8"))] == []


@pytest.mark.parametrize("name", WITH_CODE)
def test_no_code_is_folded_among_the_exercises(name):
    """Not every viewer folds, so a key kept there would show in the student edition."""
    section = ""
    for cell in SERIES[name].cells:
        if cell.cell_type == "markdown":
            section = [section, *re.findall("^## (.*)", cell.source, re.MULTILINE)][-1]
        assert not (section == "Exercises" and "hide-input" in tags(cell)), cell.source
