"""What was released keeps working: its names, its notebooks and the files that it wrote."""

import importlib
import inspect
import json
import pickle
import subprocess
import sys
from importlib.metadata import version
from operator import attrgetter

import nbformat
import pytest
import yaml
from releases import COMMITS, STORED, from_history
from stored_folders import commit_all, git, needs_git

import schedlib
from schedlib.cli import main
from schedlib.old_paths import OLD_PATHS, RENAMED
from schedlib.runs.runner import published, run_notebook

NAMES = {release: json.loads((STORED / release / "names.json").read_bytes()) for release in COMMITS}
NOTEBOOKS = {
    "0.1": [
        *("00_start_here", "01_due_dates", "02_position_weights", "03_linear_resources"),
        *("04_convex_resources", "05_numerical_example", "06_errata", "07_sensitivity"),
        *("08_scaling", "09_open_questions", "report"),
    ]
}
NOTEBOOKS["0.2"] = [
    *NOTEBOOKS["0.1"],
    *("10_beyond_the_paper", "11_windows_and_budgets", "appendix_checks", "bibliography"),
    "worksheet",
]
NOTEBOOKS["0.3"] = [*NOTEBOOKS["0.2"], "12_your_own_jobs", "glossary", "write_it_yourself"]


def each(by_release):
    return [(release, item) for release, items in by_release.items() for item in items]


@pytest.mark.parametrize("release, path", each(NAMES))
def test_every_released_name_imports(release, path):
    module = importlib.import_module(path)
    assert [name for name in NAMES[release][path] if not hasattr(module, name)] == []


@pytest.mark.parametrize("release", ["0.2", "0.3"])
def test_every_released_function_takes_its_arguments(release):
    """In the stored lists, "name=" has a default and "*name" is keyword-only."""
    refused = []
    for label, arguments in json.loads((STORED / release / "arguments.json").read_bytes()).items():
        path, name = label.split(":")
        signature = inspect.signature(attrgetter(name)(importlib.import_module(path)))
        positional = [x.rstrip("=") for x in arguments if not x.startswith("*")]
        keywords = {x.strip("*="): None for x in arguments if x.startswith("*")}
        required = [x for x in arguments if not x.endswith("=")]
        try:
            signature.bind(*required)
            if set(signature.bind(*positional, **keywords).arguments) != {*positional, *keywords}:
                raise TypeError("the arguments have other names")
            if list(signature.bind(*positional).arguments) != positional:
                raise TypeError("the arguments have another order")
        except TypeError as error:
            refused.append(f"{label}: {error}")
    assert refused == []


def test_an_old_path_gives_the_very_same_objects():
    from schedlib.cells import MAX_CELLS as in_a_table
    from schedlib.parallel import MAX_CELLS as in_all_splits

    assert in_a_table == schedlib.tables.cells.MAX_CELLS != in_all_splits
    assert pickle.loads(b"cschedlib.jobs\nLinearJobs\n.") is schedlib.LinearJobs
    with pytest.raises(ImportError):
        from schedlib.jobs import no_such_name  # noqa: F401
    with pytest.raises(ModuleNotFoundError):
        import schedlib.no_such_module as _  # noqa: F401


def test_old_paths_work_as_attributes_and_with_a_star():
    script = "import schedlib; schedlib.solver.solve; from schedlib.rules import *; print(RULES[0])"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "CON\n"


@pytest.mark.parametrize("old, present", RENAMED.items())
def test_a_module_that_moved_whole_is_the_same_by_import_and_as_an_attribute(
    old, present, monkeypatch
):
    module = importlib.import_module(f"schedlib.{present}")
    assert importlib.import_module(f"schedlib.{old}") is module
    package, name = old.split(".")
    # Undo the import, which has bound the attribute.
    monkeypatch.delitem(sys.modules, f"schedlib.{old}")
    monkeypatch.delitem(vars(sys.modules[f"schedlib.{package}"]), name)
    assert attrgetter(old)(schedlib) is module


@pytest.mark.parametrize("name", OLD_PATHS)
def test_a_removed_module_has_exactly_the_names_that_it_was_released_with(name):
    path = f"schedlib.{name}"
    released = {name for names in NAMES.values() for name in names.get(path, [])}
    assert dir(importlib.import_module(path)) == sorted(released)


def test_a_typo_in_an_old_path_fails_without_importing_anything():
    script = (
        "import sys, schedlib.jobs as jobs, schedlib.tables as tables; before = set(sys.modules);"
        "print(hasattr(jobs, 'run_sweep'), hasattr(tables, 'typo'), set(sys.modules) - before)"
    )
    output = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert output == "False False set()\n"


def test_the_version_is_the_same_everywhere(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out == f"schedlib {version('schedlib')}\n"


@needs_git
def test_the_history_is_read_from_a_full_clone_and_skipped_elsewhere(tmp_path):
    full, shallow = tmp_path / "full", tmp_path / "shallow"
    full.mkdir()
    (full / "notes.txt").write_bytes(b"released")
    with pytest.raises(pytest.skip.Exception, match="downloaded copy"):
        from_history("show", "HEAD:notes.txt", root=full)
    commit_all(full)
    assert from_history("show", "HEAD:notes.txt", root=full) == b"released"
    git(tmp_path, "clone", "--depth", "1", full.as_uri(), shallow)
    with pytest.raises(pytest.skip.Exception, match="shallow clone"):
        from_history("show", "HEAD:notes.txt", root=shallow)


@pytest.mark.release
@pytest.mark.parametrize("release, name", each(NOTEBOOKS))
def test_a_released_notebook_runs_unchanged(release, name):
    blob = f"{COMMITS[release]}:notebooks/{name}.ipynb"
    source = from_history("show", blob).decode()
    before, after = nbformat.reads(source, as_version=4).cells, run_notebook(source).cells
    assert [bool(cell.get("outputs")) for cell in after] == [
        bool(cell.get("outputs")) for cell in before
    ]


@pytest.mark.release
@pytest.mark.parametrize("release, kind", each(dict.fromkeys(COMMITS, ["report", "sweep"])))
def test_a_stored_folder_verifies(release, kind, capsys):
    assert main(["verify", str(STORED / release / kind)]) == 0
    assert "proves the schedule optimal" in capsys.readouterr().out


@pytest.mark.release
def test_stored_answers_are_still_optimal_and_their_format_is_still_written(tmp_path):
    stored = json.loads((STORED / "0.2/answers.json").read_bytes())
    for sheet in stored["sheets"]:
        inputs = sheet["inputs"]
        jobs, costs = schedlib.LinearJobs(**inputs["jobs"]), schedlib.Costs(**inputs["costs"])
        best = schedlib.solve(jobs, costs, sheet["rule"])
        assert (best.names, best.cost) == (sheet["sequence"], pytest.approx(sheet["cost"]))
    assert main(["worksheets", "--count", "2", "--seed", "1", "--out", str(tmp_path)]) == 0
    assert json.loads((tmp_path / "keys/answers.json").read_bytes()) == stored


@pytest.mark.release
@pytest.mark.parametrize(
    "record",
    sorted(STORED.rglob("record.json")),
    ids=lambda path: path.parent.relative_to(STORED).as_posix(),
)
def test_a_stored_report_runs_again_with_the_same_result(record):
    folder, stored = record.parent, json.loads(record.read_bytes())
    again = run_notebook(
        (folder / "report.ipynb").read_text(encoding="utf-8"),
        yaml.safe_load((folder / "parameters.yaml").read_bytes()),
        {"jobs.csv": (folder / "jobs.csv").read_bytes()},
    )
    results = published(again)
    assert results["inputs_sha256"] == stored["inputs_sha256"]
    assert results["results"]["cost"] == pytest.approx(stored["results"]["cost"])
    assert results["results"]["sequence"] == stored["results"]["sequence"]
