import csv
import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace

import nbformat
import openpyxl
import pytest
from pytest import approx
from stored_folders import RELEASES, read_record

from schedlib import Costs, evaluate, solve
from schedlib.cli import main
from schedlib.runs import report as reports
from schedlib.runs.files import NOTEBOOKS, OUT_OF_MEMORY, PACKAGE, digest
from schedlib.runs.problem import proved_schedule
from schedlib.runs.records import code_hash, recorded_schedule
from schedlib.runs.runner import RunError, published, run_notebook

PAPER = str(NOTEBOOKS / "data/paper_jobs.csv")
ODD_NAMES = ["<b>x</b>", "=1+1", "$a_$", "齿轮"]
OPTIONS = ["--learning", "-1", "--column", "normal_time=PT", "--column", "job=1"]
DEFAULTS = {name: p.default for name, p in reports.declared_parameters("report.ipynb").items()}
slow = pytest.mark.slow


@pytest.mark.parametrize(
    "row, options, note",
    [
        ("4,1,1,3", {}, None),
        ("4,1,1,3", {"min_time": 0.5}, None),
        ("4,1,1,3", {"min_time": 2}, "min_time can stop compression"),
        ("4,99,1,4", {}, "leave 1 of 2 jobs no time"),
        ("4,99,1,3", {"learning": -1, "min_time": 0.01}, "stops at a time of 0.01"),
        ("4,99,1,3", {"learning": -1}, "Full compression would make"),
        ("4,1,1,3", {"learning": 0.1}, "ageing"),
    ],
)
def test_each_broken_assumption_is_noted_once(row, options, note, tmp_path):
    (tmp_path / "jobs.csv").write_text(f"p,v,a,u\n{row}\n9,1,1,1")
    _, notes = proved_schedule(DEFAULTS | {"jobs": tmp_path / "jobs.csv"} | options)
    assert [note in text for text in notes] == [True] * bool(note)


def test_a_name_that_papermill_made_a_number_is_never_guessed(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    for size, name in enumerate(["2024.1", "2024.10", "2025.10", "007"], 1):
        sheet = book.create_sheet(name)
        for value in ["time", *[1] * size]:
            sheet.append([value])
    book.save(tmp_path / "jobs.xlsx")
    (tmp_path / "00").write_text("time\n1")
    monkeypatch.chdir(tmp_path)

    def size(jobs="jobs.xlsx", **options):
        return len(proved_schedule(DEFAULTS | {"jobs": jobs, **options})[0])

    assert [size(sheet="2024.10"), size(sheet=2025.1), size(sheet=7), size(jobs=0)] == [2, 3, 4, 1]
    with pytest.raises(ValueError, match=r"fits \['2024.1', '2024.10'\].*-r sheet"):
        size(sheet=2024.10)


@pytest.mark.parametrize(
    "name, kept", [("a.ODS", "jobs.ods"), ("a.xls", "jobs.xls"), ("a", "jobs.csv")]
)
def test_a_table_is_kept_under_its_own_suffix(name, kept, tmp_path):
    (tmp_path / name).write_bytes(b"table")
    assert reports.prepare("report.ipynb", {"jobs": tmp_path / name}).files == {kept: b"table"}


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    table = folder / "my jobs.csv"
    rows = [f"{name},{4 + i},1,1,3,5" for i, name in enumerate(ODD_NAMES)]
    table.write_text("\n".join(["job,PT,v,a,u,due date", *rows]), encoding="utf-8")
    assert main(["report", str(table), *OPTIONS, "--out", str(folder / "out")]) == 0
    table.unlink()
    return folder / "out"


@pytest.fixture
def record(report):
    return json.loads((report / "record.json").read_bytes())


@slow
def test_the_record_and_the_schedule(report, record):
    assert record["format_version"] == 2
    assert record["inputs"]["jobs"]["names"] == ODD_NAMES
    assert record["parameters"]["learning"] == -1
    assert record["parameters"]["columns"] == {"normal_time": "PT", "job": "1"}
    assert len(record["inputs_sha256"]) == 64 and "scipy" in record["versions"]
    assert record["code_sha256"] == code_hash()
    assert record["notebook_sha256"] == digest((NOTEBOOKS / "report.ipynb").read_bytes())
    assert {*record["files_sha256"], "record.json"} == set(os.listdir(report))
    assert list(record["results"]["checks"].values()) == approx([record["results"]["cost"]] * 3)
    with (report / "schedule.csv").open(encoding="utf-8-sig") as file:
        names = [row["job"] for row in csv.DictReader(file)]
    assert names == [name.replace("=", "'=") for name in record["results"]["sequence"]]


@slow
@pytest.mark.filterwarnings("ignore::schedlib.AssumptionWarning")
def test_the_regret_of_the_whole_plan(record):
    rows = {row["change"]: row for row in record["results"]["sensitivity"]}
    assert all(x["keeping the plan, %"] >= x["keeping the sequence, %"] >= 0 for x in rows.values())
    plan, costs = recorded_schedule(record), Costs(1, 2, 0.4, 3)
    longer = replace(plan.jobs, normal_time=1.1 * plan.jobs.normal_time)
    kept = evaluate(longer, costs, plan.sequence, plan.resources, plan.due_dates).cost
    regret = 100 * (kept / solve(longer, costs, "CON").cost - 1)
    assert rows["normal_time +10%"]["keeping the plan, %"] == approx(regret, abs=1e-3)
    assert regret > 1


@slow
@pytest.mark.parametrize(
    "rule, phrases",
    [
        ("CON", ["tardiness costs between 1.33 and 2.5<", "completion time costs 2.84 or more"]),
        ("DIF", ["whatever earliness costs", "a later due date costs between 0.175 and 0.842"]),
    ],
)
def test_the_ranges_of_the_papers_example_are_put_into_words(rule, phrases):
    run = reports.prepare("report.ipynb", {"jobs": PAPER, "learning": -0.2, "rule": rule})
    files = reports.execute(run)
    assert [text for text in phrases if text not in files["report.html"].decode()] == []
    ranges = json.loads(files["record.json"])["results"]["ranges"]
    assert ranges["tardiness"] == (approx([4 / 3, 2.5]) if rule == "CON" else [approx(0.4), None])


@slow
def test_a_long_convex_schedule_gets_one_overview_and_no_ranges(tmp_path):
    (tmp_path / "jobs.csv").write_text("time,v\n" + "".join(f"{i},1\n" for i in range(1, 122)))
    reports.write_report({"jobs": tmp_path / "jobs.csv", "exponent": 2}, tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert re.findall(r'<img alt="(\w+)', page) == ["Bar", "Overview", "Tornado"]
    assert "has no ranges" in page and "<td>121</td>" in page


@slow
def test_the_values_that_the_last_release_recorded_are_unchanged():
    old = read_record(RELEASES / "0.2/report")
    table = {"jobs.csv": (RELEASES / "0.2/report/jobs.csv").read_bytes()}
    source = (NOTEBOOKS / "report.ipynb").read_text(encoding="utf-8")
    new = published(run_notebook(source, old["parameters"], table))
    del new["results"]["ranges"]
    for record in (old, new):  # the last digits may differ between machines
        record["results"] = json.loads(
            json.dumps(record["results"]), parse_float=lambda text: round(float(text), 9)
        )
    assert (new["inputs"], new["results"]) == (old["inputs"], old["results"])


@slow
def test_the_page_says_which_inputs_move_for_all_jobs_together(report):
    page = (report / "report.html").read_text(encoding="utf-8")
    assert ">All normal times +10%<" in page and ">All resource costs −10%<" in page


@slow
def test_the_page_escapes_names_and_carries_the_warnings(report):
    page = (report / "report.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;x&lt;/b&gt;" in page and "<b>x" not in page and "<script" not in page
    assert "Full compression would" in page and "this model assigns the due dates" in page
    assert [text for text in re.findall(r"<th\b.*?>(.*?)</th>", page) if "_" in text] == []


@slow
def test_the_notebooks_charts_are_png_alone(report):
    """An untrusted notebook shows no SVG, and with any in it, the LaTeX export needs Inkscape."""
    outputs = [
        o for c in nbformat.read(report / "report.ipynb", 4).cells for o in c.get("outputs", [])
    ]
    assert [kind for o in outputs for kind in o.data if "image" in kind] == ["image/png"] * 3


@slow
def test_the_folder_runs_again_with_plain_papermill(report, record, tmp_path):
    (tmp_path / "matplotlibrc").write_text("text.usetex: True")
    again, env = tmp_path / "again.ipynb", os.environ | {"MATPLOTLIBRC": str(tmp_path)}
    command = [sys.executable, "-m", "papermill", "report.ipynb", again, "-f", "parameters.yaml"]
    subprocess.run(command, cwd=report, check=True, capture_output=True, env=env)
    rerun = published(nbformat.read(again, 4))
    assert rerun == {key: record[key] for key in rerun} and "results" in rerun


@slow
def test_a_report_is_never_overwritten(report, capsys):
    before = {path: path.read_bytes() for path in report.iterdir()}
    assert main(["report", PAPER, "--out", str(report)]) == 2
    assert "would be overwritten" in capsys.readouterr().err
    assert {path: path.read_bytes() for path in report.iterdir()} == before


@slow
@pytest.mark.parametrize("name", ["report.html", "report.ipynb", "schedule.csv", "parameters.yaml"])
def test_verify_notices_any_change_to_a_file(name, report, tmp_path, capsys):
    folder = shutil.copytree(report, tmp_path / "copy")
    assert main(["verify", str(folder)]) == 0
    assert [line for line in capsys.readouterr().out.splitlines() if line[:2] != "ok"] == [
        "skipped compared with the notebook, but not recomputed: "
        "results.rules, results.sensitivity, results.ranges, results.warnings",
        "skipped not checked: versions, code_sha256, notebook_sha256",
    ]
    with (folder / name).open("a") as file:
        file.write("\n")
    assert main(["verify", str(folder)]) == 1
    assert f"their hashes: mismatch in {name}" in capsys.readouterr().out


@slow
def test_verify_checks_the_stored_certificate(report, record, tmp_path, capsys):
    record["certificate"]["prices"][0] += 100
    (shutil.copytree(report, tmp_path / "copy") / "record.json").write_text(json.dumps(record))
    assert main(["verify", str(tmp_path / "copy")]) == 1
    assert "FAILED  the certificate proves the schedule optimal" in capsys.readouterr().out


@slow
@pytest.mark.parametrize("home", ["personal", "unusable"])
def test_the_users_settings_change_no_file(home, report, tmp_path):
    (tmp_path / "unusable").touch()
    (tmp_path / "jobs.csv").write_text("time\n1")
    startup = tmp_path / "personal/.ipython/profile_default/startup/move.py"
    style = tmp_path / "personal/.config/matplotlib/matplotlibrc"
    for path, text in [
        (startup, f"import os; os.chdir({str(tmp_path)!r})"),
        (style, "text.usetex: True\nfigure.facecolor: black"),
    ]:
        path.parent.mkdir(parents=True)
        path.write_text(text)
    env = {k: v for k, v in os.environ.items() if not k.startswith(("XDG", "MPL", "IPYTHON"))}
    env |= {"HOME": str(tmp_path / home), "PYTHONSTARTUP": str(startup), "MPLBACKEND": "pdf"}
    arguments = ["report", report / "jobs.csv", *OPTIONS, "--out", tmp_path / "out"]
    subprocess.run([sys.executable, "-m", "schedlib", *arguments], env=env, check=True)
    for name in ("report.html", "schedule.csv"):
        assert (tmp_path / "out" / name).read_bytes() == (report / name).read_bytes()


@slow
def test_a_run_on_other_inputs_than_the_callers_is_discarded(tmp_path, monkeypatch, capsys):
    def misled(source, parameters, files):
        return run_notebook(source, parameters, {"jobs.csv": b"time\n1"})

    monkeypatch.setattr(reports, "run_notebook", misled)
    assert main(["report", PAPER, "--out", str(tmp_path)]) == 2
    assert "recorded inputs: mismatch in inputs" in capsys.readouterr().err
    assert os.listdir(tmp_path) == []


def one_cell(code):
    metadata = nbformat.read(NOTEBOOKS / "report.ipynb", 4).metadata
    cells = [nbformat.v4.new_code_cell(code)]
    return nbformat.writes(nbformat.v4.new_notebook(cells=cells, metadata=metadata))


@slow
def test_the_kernel_has_the_callers_schedlib_and_none_of_the_callers_settings(
    tmp_path, monkeypatch
):
    (tmp_path / "schedlib.py").touch()
    (tmp_path / "matplotlibrc").write_text("text.usetex: True")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("MATPLOTLIBRC", str(tmp_path))
    monkeypatch.setenv("PYTHONOPTIMIZE", "1")
    code = "import os, matplotlib, schedlib\n"
    code += (
        "print(*schedlib.__path__, matplotlib.rcParams['text.usetex'], __debug__, *os.listdir())"
    )
    (output,) = run_notebook(one_cell(code), files={"a.csv": b""}).cells[0].outputs
    assert output.text == f"{PACKAGE} False True a.csv\n"


@slow
def test_a_kernel_that_runs_out_of_memory_gives_one_message():
    with pytest.raises(RunError, match=f"^{OUT_OF_MEMORY}$"):
        run_notebook(one_cell("import numpy; numpy.empty(2**58)"))
