"""A page or a CSV that misstates the record fails, even if its notebook and its hash agree."""

import re

import nbformat
import numpy as np
import pytest
from in_process import execute
from stored_folders import forge, lines, read_record, stored, write_record

from schedlib import RULES, ConvexJobs, LinearJobs, solve
from schedlib.paper import COSTS
from schedlib.runs import report
from schedlib.runs.files import NOTEBOOKS, csv_bytes, digest
from schedlib.runs.records import schedule_record
from schedlib.runs.verify.exports import check_csv, check_page

RELEASES = ["0.1", "0.2", "0.3"]


def rewritten(release, file, pattern, new, tmp_path):
    """A released report, as a writer with this fault would have stored it."""
    record = read_record(folder := stored(f"{release}/report", tmp_path))
    for name in {file, "report.ipynb" if file == "report.html" else file}:
        text, count = re.subn(pattern, new, (folder / name).read_bytes().decode())
        assert count or name != file
        (folder / name).write_bytes(text.encode())
        if "files_sha256" in record:
            record["files_sha256"][name] = digest(text.encode())
    write_record(folder, record)
    return folder


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.parametrize(
    "file, pattern, new, fault",
    [
        ("report.html", r"is 92\.7051", "is 92.7052", "cost of 92.7052 under SLK, not 92.7051"),
        ("report.html", r"is 92\.7051", "is 93", "cost of 93 under SLK"),
        ("report.html", "under SLK is", "under CON is", "under CON, not 92.7051 under SLK"),
        ("report.html", "The least cost for", "The cost for", "lacks the least cost"),
        ("report.html", ">Gear</td>", ">Cover</td>", "has 'Cover' as the job in position 1"),
        ("report.html", r">5\.196\d*<", ">5.197<", "'5.197' as the processing_time"),
        ("report.html", r">5\.196\d*<", ">5<", "'5' as the processing_time in position 3"),
        ("report.html", r"(?i)<th>due.date</th>", "<th>Slack</th>", "the recorded columns"),
        ("schedule.csv", r"2,Shaft.*\n", "", "does not have the recorded columns and 3 rows"),
        (
            "schedule.csv",
            r"(3,Cover.*\n)",
            r"\1\1",
            "does not have the recorded columns and 3 rows",
        ),
        ("schedule.csv", r"5\.196\d*", "5.196", "'5.196' as the processing_time in position 3"),
        ("schedule.csv", "earliness,tardiness", "tardiness,earliness", "the recorded columns"),
        ("schedule.csv", r"(?m)^(\d),", r"\1,\1,", "the CSV holds the recorded schedule"),
    ],
)
def test_a_misstatement_is_the_only_failure(release, file, pattern, new, fault, tmp_path):
    (failure,) = lines(rewritten(release, file, pattern, new, tmp_path), "FAILED").splitlines()
    assert fault in failure


def test_a_csv_writer_that_loses_a_job_is_not_its_own_judge(tmp_path, monkeypatch):
    monkeypatch.setattr("csv.DictWriter.writerows", lambda self, rows: self.writerow(next(rows)))
    forge(folder := stored("0.3/report", tmp_path), read_record(folder))
    assert "schedule.csv does not have" in lines(folder, "FAILED")


@pytest.mark.slow
@pytest.mark.parametrize(
    "old, new, fault",
    [
        ("{figure(best.cost)}", "{figure(0.8 * best.cost)}", "report.html gives a cost of"),
        ('"Job": best.names', '"Job": sorted(best.names)', "as the job in position 1"),
    ],
)
def test_a_fault_in_the_notebook_stops_the_report(old, new, fault, tmp_path, monkeypatch):
    notebook = nbformat.read(NOTEBOOKS / "report.ipynb", 4)
    (cell,) = [cell for cell in notebook.cells if old in cell.source]
    cell.source = cell.source.replace(old, new)
    monkeypatch.setattr(report, "_source", lambda name: nbformat.writes(notebook))
    with pytest.raises(ValueError, match=fault):
        report.write_report({}, tmp_path)
    assert list(tmp_path.iterdir()) == []


NAMES = [
    "<td>x</td>",
    "=1+1",
    "@a",
    "'b",
    "&amp;",
    "nan",
    "007",
    "齿轮",
    'a, "b"',
    "is 1.",
]


@pytest.mark.parametrize("cases", [25, pytest.param(1000, marks=pytest.mark.slow)])
def test_an_honest_page_passes_at_any_scale_and_with_any_names(cases, tmp_path):
    """The notebook's own cells write the sentence and the table."""
    cells = [cell.source for cell in nbformat.read(NOTEBOOKS / "report.ipynb", 4).cells]
    wanted = ["import base64", "def say", "def aligned", "The least cost for", "rows = best"]
    code = [next(source for source in cells if text in source) for text in wanted]
    code[-1] = code[-1][code[-1].index(wanted[-1]) :]
    shown, names = [], {}
    execute("\n".join(code[:3]), names)
    names["display"] = lambda data, raw: shown.append(data["text/html"])
    for seed in range(cases):
        rng, n = np.random.default_rng(seed), seed % len(NAMES) + 1
        scale, unit = 10.0 ** rng.integers(-9, 16, 2)
        times = scale * 10 ** rng.uniform(0, rng.choice([1, 6]), n).round(rng.choice([0, 9]))
        jobs = LinearJobs(times, scale / unit, times / unit / 2, unit, names=NAMES[:n])
        best = solve(ConvexJobs(times, unit) if seed % 4 == 0 else jobs, COSTS, RULES[seed % 3])
        shown.clear()
        given = {"best": best, "costs": COSTS, "jobs": "", "n": n, "positions": range(1, n + 1)}
        exec("\n".join(code[3:]), names | given)
        record = {"results": schedule_record(best)}
        (tmp_path / "report.html").write_text("\n".join(shown), encoding="utf-8")
        (tmp_path / "schedule.csv").write_bytes(csv_bytes(record["results"]["schedule"]))
        assert check_page(tmp_path, record) is check_csv(tmp_path, record) is None
