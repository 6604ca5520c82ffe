"""Each public function that takes a path takes it as a string too."""

import os

import pytest
from stored_folders import RELEASES

from schedlib import read_jobs
from schedlib.runs import report, series
from schedlib.runs.problem import load_problem, table_path
from schedlib.runs.sweep import run_sweep
from schedlib.runs.verify import verify
from schedlib.runs.worksheets import write_worksheets
from schedlib.tables.reader import read_table
from schedlib.tables.sources import read_grids

STORED = RELEASES / "0.3"


def test_reading():
    table = str(STORED / "jobs.csv")
    assert len(read_jobs(table)) == len(read_table(table)[0]) == 3
    assert len(load_problem(table, 1, 2, 0.4, 3)[0]) == 3
    assert list(read_grids(table, None)) == list(read_grids(table_path(table), None)) != []


@pytest.mark.parametrize("name", ["report", "sweep"])
def test_verify(name):
    assert list(verify(str(STORED / name))) == list(verify(STORED / name))


def test_write_report(tmp_path, monkeypatch):
    files = {path.name: path.read_bytes() for path in (STORED / "report").iterdir()}
    monkeypatch.setattr(report, "execute", lambda run: files)
    report.write_report({"jobs": str(STORED / "jobs.csv")}, str(tmp_path / "out"))
    assert sorted(os.listdir(tmp_path / "out")) == sorted(files)


def test_run_sweep(tmp_path):
    assert run_sweep(str(STORED / "sweep.yaml"), str(tmp_path), print, numbers_only=True) == 0
    assert (tmp_path / "results.csv").is_file()


def test_write_worksheets(tmp_path):
    write_worksheets(str(tmp_path), count=1, seed=1)
    assert (tmp_path / "all_sheets.html").is_file()


def test_the_series(tmp_path, monkeypatch):
    monkeypatch.setattr(series, "NOTEBOOKS", STORED / "report")
    monkeypatch.setattr(series, "run_notebook", lambda source: series.nbformat.reads(source, 4))
    monkeypatch.setattr(series, "published", lambda notebook: {"verdict": "sound"})
    assert series.copy_notebooks(str(tmp_path / "copy")) == (["report.ipynb"], [])
    assert series.reproduce(str(tmp_path / "run"), print) == "sound"
    assert (tmp_path / "run/verdict.txt").is_file()
