"""Reports that each release's own code writes here, on tables that later readers take otherwise."""

import io
import os
import subprocess
import sys
import zipfile

import openpyxl
import pytest
from releases import COMMITS, from_history
from stored_folders import lines, read_record, through_git

from schedlib.cli import main

pytestmark = pytest.mark.release
CRASHING = b"job,normal_time,crash_time,normal_cost,crash_cost\nA,5,3,100,120\nB,4,3,50,52\n"
RUSH = b"job,time\r\n1,2\r\n2,3\n3,4\r\nrush,9\n"


def workbook():
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in [("job", "time"), ("A", 2), ("B", 3)]:
        book.active.append(row)
    book.save(data)
    return data.getvalue()


def released_report(release, name, table, folder):
    archive = from_history("archive", "--format=zip", COMMITS[release], "schedlib", "notebooks")
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder / "code")
    (folder / name).write_bytes(table)
    command = [sys.executable, "-m", "schedlib", "report", name, "--out", "report"]
    env = os.environ | {"PYTHONPATH": str(folder / "code")}
    subprocess.run(command, cwd=folder, env=env, check=True, capture_output=True)
    return folder / "report"


@pytest.mark.parametrize(
    "release, name, table, times",
    [
        ("0.1", "jobs.csv", CRASHING, [5, 4]),
        ("0.1", "jobs.csv", RUSH, [2, 3, 4, 9]),
        ("0.2", "jobs.csv", RUSH, [2, 3, 4]),
        ("0.2", "jobs.xlsx", workbook(), [2, 3]),
        ("0.3", "jobs.xlsx", workbook(), [2, 3]),
    ],
    ids=["0.1 crashing", "0.1 rush", "0.2 rush", "0.2 workbook", "0.3 workbook"],
)
def test_an_untouched_report_verifies_here_and_in_a_clone(release, name, table, times, tmp_path):
    folder = released_report(release, name, table, tmp_path)
    assert read_record(folder)["inputs"]["jobs"]["normal_time"] == times
    for place in (folder, through_git(folder, tmp_path / "clone")):
        assert main(["verify", str(place)]) == 0
        assert "proves the schedule optimal" in lines(place, "ok")
        if table == CRASHING:
            assert "this version reads jobs.csv differently" in lines(place, "skipped")
