"""`schedlib verify` on the folders that the releases wrote. test_report.py has fresh ones."""

import copy
import json
import shutil
from functools import reduce
from operator import getitem
from pathlib import Path

import pytest
from stored_folders import (
    RELEASES,
    forge,
    lines,
    read_record,
    replace_in,
    stored,
    with_table,
    write_record,
)

from schedlib import best_for_sequence
from schedlib.cli import main
from schedlib.runs.files import MANIFEST, digest
from schedlib.runs.records import code_hash, recorded_schedule, schedule_record
from schedlib.runs.verify.folders import first_fault

REPORTS = ["0.1/report", "0.2/report"]
TABLE = (RELEASES / "0.1/report/jobs.csv").read_bytes()


@pytest.mark.parametrize(
    "name", [f"{x.name}/{y}" for x in sorted(RELEASES.glob("0.*")) for y in ("report", "sweep")]
)
def test_a_released_folder_verifies_with_no_kernel(name, capsys, monkeypatch):
    monkeypatch.setattr("papermill.execute_notebook", None)
    assert main(["verify", str(RELEASES / name)]) == 0
    out, err = capsys.readouterr()
    assert out.count("proves the schedule optimal") == (2 if "sweep" in name else 1)
    assert ("holds no hashes" in out, err) == (name.startswith("0.1"), "")


@pytest.mark.parametrize(
    "name, old, new, fault",
    [
        ("report/jobs.csv", "Gear,4", "Gear,5", "does not hold the recorded normal_time"),
        ("report/jobs.csv", "Gear,4,9", "Gear,4,8", "does not hold the recorded resource_cost"),
        ("report/jobs.csv", "Gear,4,9,1,1\n", "", "jobs.csv has been edited"),
        ("report/jobs.csv", "30,2,1\n", "30,2,1\nCog,1,1,1,1\n", "jobs.csv has been edited"),
        (
            "report/schedule.csv",
            "Gear",
            "Gears",
            "schedule.csv has 'Gears' as the job",
        ),
        ("report/report.html", "is 92.7", "is 29.7", "mismatch in report.html"),
        ("report/parameters.yaml", "SLK", "CON", "mismatch in parameters"),
        ("report/record.json", '"cost": 92.7', '"cost": 1.7', "schedule is said to cost 1.7"),
        ("report/record.json", '"resource": 1.0', '"resource": 2.0', "over its limit"),
        ("report/record.json", '"due_date": 6.0', '"due_date": 7.0', "slack is not kept"),
        ("report/record.json", '"earliness": 3.0', '"earliness": 0.0', "earliness does not follow"),
        ("report/record.json", '"DIF": 83', '"DIF": 38', "notebook gave: mismatch in results"),
        ("report/record.json", '"d48ac', '"00000', "parameters: mismatch in inputs_sha256"),
        ("report/record.json", '"format_version": 1', '"format_version": 3', "format_version 3"),
        ("report/record.json", '"results"', '"other"', "malformed"),
        ("report/record.json", "{", "[", "known format"),
        ("sweep/results.csv", "ok,96.17", "ok,69.17", "as recorded: mismatch in cost"),
        ("sweep/results.csv", "-0.5", "-0.6", "mismatch in results.csv"),
        ("sweep/points/85748b80e3773b4c/jobs.csv", "Gear", "Cog", "85748b80e3773b4c: the table"),
    ],
)
def test_an_edit_is_named_even_with_no_hashes(name, old, new, fault, tmp_path, capsys):
    replace_in(stored("0.1", tmp_path) / name, old, new)
    assert main(["verify", str(tmp_path / "0.1" / name.split("/")[0])]) == 1
    failed = [line for line in capsys.readouterr().out.splitlines() if line.startswith("FAILED")]
    assert fault in "\n".join(failed)


@pytest.mark.parametrize(
    "name",
    [
        *(f"report/{path.name}" for path in sorted((RELEASES / "0.1/report").iterdir())),
        *("sweep/results.csv", "sweep/summary.png", "sweep/points/85748b80e3773b4c/record.json"),
    ],
)
def test_a_missing_file_is_named(name, tmp_path):
    (stored("0.1", tmp_path) / name).unlink()
    assert Path(name).name in lines(tmp_path / "0.1" / name.split("/")[0], "FAILED")


def test_another_folder_is_bad_input(tmp_path, capsys):
    assert main(["verify", str(tmp_path)]) == 2
    assert "is not the folder of a report or of a sweep" in capsys.readouterr().err


@pytest.fixture(params=["loses a job", "refuses"])
def later_reader(request, monkeypatch):
    """A reader that takes the stored table differently, as a later release's may."""
    from schedlib.runs import problem

    def read(path, **options):
        if request.param == "refuses":
            raise ValueError(f"{path}: too old")
        return real(TABLE.decode().removesuffix("Cover,9,30,2,1\n"), **options)

    real = problem.read_jobs
    monkeypatch.setattr(problem, "read_jobs", read)
    return {"refuses": "(it is refused: too old)"}.get(request.param, "2 jobs, not the recorded 3")


@pytest.mark.parametrize(
    "name, evidence",
    [
        ("0.1/report", "an edit of the table cannot be ruled out"),
        ("0.2/report", "matches its hash"),
    ],
)
def test_a_report_outlives_the_reader_that_wrote_it(name, evidence, later_reader):
    assert lines(RELEASES / name, "FAILED") == ""
    skipped, passed = lines(RELEASES / name, "skipped"), lines(RELEASES / name, "ok")
    assert "this version reads jobs.csv differently" in skipped
    assert later_reader in skipped and evidence in skipped
    assert "proves the schedule optimal" in passed and "the table" not in passed


@pytest.mark.parametrize(
    "table",
    [
        TABLE.replace(b",", b";").replace(b";4;9", b";4,0;9"),
        b"Week 7\n\n" + TABLE.replace(b",", b"\t").replace(b"\n", b"\r\n\r\n"),
        b"job,Shaft,Gear,Cover\np,6,4,9\nv,4,9,3e1\na,1,1,2\nu,1,1,1",
        TABLE.replace(b"Gear,4", b'"Gear","4"'),
        TABLE.decode().encode("utf-16"),
    ],
    ids=["decimal comma", "title and gaps", "across", "quoted", "UTF-16"],
)
def test_no_layout_of_an_unhashed_table_is_taken_for_an_edit(table, later_reader, tmp_path):
    assert lines(with_table(stored("0.1/report", tmp_path), table), "FAILED") == ""


@pytest.mark.parametrize("new", ["Gear,5", "Gear, 4"], ids=["another time", "the same time"])
def test_an_edited_table_fails_wherever_its_hash_is_held(new, tmp_path):
    folder = stored("0.2/report", tmp_path)
    replace_in(folder / "jobs.csv", "Gear,4", new)
    assert "their hashes: mismatch in jobs.csv" in lines(folder, "FAILED")
    assert "differently" not in lines(folder, "skipped")


def test_a_record_of_this_very_code_is_held_to_its_reader(later_reader, tmp_path):
    folder = stored("0.2/report", tmp_path)
    write_record(folder, read_record(folder) | {"code_sha256": code_hash()})
    assert "the table gives the recorded inputs: mismatch in inputs" in lines(folder, "FAILED")


@pytest.mark.parametrize("name", REPORTS)
@pytest.mark.parametrize("notebook", ["./report.ipynb", "Report.ipynb", "07_sensitivity.ipynb"])
def test_no_other_name_for_the_notebook_switches_the_proof_off(name, notebook, tmp_path):
    folder = stored(name, tmp_path)
    if not (folder / notebook).exists():
        shutil.copy(folder / "report.ipynb", folder / notebook)
    write_record(folder, read_record(folder) | {"notebook": notebook})
    assert f"notebook is 'report.ipynb', not '{notebook}'" in lines(folder, "FAILED")


@pytest.mark.parametrize("name", read_record(RELEASES / "0.2/report")["files_sha256"])
def test_a_deleted_hash_is_a_failure(name, tmp_path):
    record = read_record(folder := stored("0.2/report", tmp_path))
    del record["files_sha256"][name]
    write_record(folder, record)
    assert f"the record lacks the hash of {name}" in lines(folder, "FAILED")


@pytest.mark.parametrize(
    "deleted, fault",
    [
        (["files_sha256"], "format version 1 has no certificate"),
        (["files_sha256", "certificate", "code_sha256", "notebook_sha256"], "notebook gave"),
    ],
)
def test_a_record_cannot_shed_its_hashes_by_claiming_to_be_older(deleted, fault, tmp_path):
    record = read_record(folder := stored("0.2/report", tmp_path)) | {"format_version": 1}
    write_record(folder, {key: value for key, value in record.items() if key not in deleted})
    assert fault in lines(folder, "FAILED")


def test_a_feasible_schedule_that_is_not_the_best_fails_the_proof(tmp_path):
    record = read_record(folder := stored("0.1/report", tmp_path))
    best = recorded_schedule(record)
    worse = best_for_sequence(best.jobs, best.costs, "SLK", best.sequence[::-1])
    record["results"] |= schedule_record(worse) | {"lower_bound": worse.cost}
    forge(folder, record)
    failed = lines(folder, "FAILED")
    assert "proves a bound of 92.7051" in failed and "feasible" not in failed


@pytest.mark.parametrize("name", REPORTS)
@pytest.mark.parametrize("bound", [1000, 92.7052, 1])
def test_the_lower_bound_must_be_the_cost(name, bound, tmp_path):
    record = read_record(folder := stored(name, tmp_path))
    record["results"]["lower_bound"] = bound
    forge(folder, record)
    assert f"lower_bound gives {bound}, but the least cost is 92.7051" in lines(folder, "FAILED")


def leaves(value, path=()):
    """The path to each value in a record. Of a list, the first item stands for all."""
    if isinstance(value, dict):
        return [leaf for key, item in value.items() for leaf in leaves(item, (*path, key))]
    return leaves(value[0], (*path, 0)) if value and isinstance(value, list) else [path]


def test_every_recorded_value_is_checked_or_said_not_to_be(tmp_path):
    original = read_record(folder := stored("0.2/report", tmp_path))
    original["results"]["unheard_of"] = original["unheard_of"] = 1
    forge(folder, original)
    assert lines(folder, "FAILED") == ""
    passed_in_silence = []
    for *path, key in leaves(original):
        record = copy.deepcopy(original)
        holder = reduce(getitem, path, record)
        value = holder[key]
        holder[key] = value + 100 if isinstance(value, int | float) else f"{value}x"
        if path == ["files_sha256"]:
            forge(folder, original)
            write_record(folder, record)
        else:
            forge(folder, record)
        field = ".".join([*path, key][:2]) if path[:1] == ["results"] else [*path, key][0]
        if not first_fault(folder):
            skipped = lines(folder, "skipped")
            is_reader_option = field == "parameters" and "differently" in skipped
            if field not in skipped.replace(",", "").split() and not is_reader_option:
                passed_in_silence.append([*path, key])
    assert passed_in_silence == []


@pytest.mark.parametrize(
    "old, new, fault",
    [
        (",-0.5,ok", ",-0.6,ok", "mismatch in learning"),
        ("\n1.0,", "\n2.0,", "mismatch in exponent"),
        ("Not used", "Used", "mismatch in warnings"),
        ("makespan", "profit", "mismatch in profit"),
        ("points/6656", "../6656", "not the name of a point's folder"),
    ],
)
def test_each_column_of_a_sweep_is_checked_against_its_point(old, new, fault, tmp_path):
    folder = stored("0.2/sweep", tmp_path)
    replace_in(folder / "results.csv", old, new)
    hashes = {name: digest((folder / name).read_bytes()) for name in ("results.csv", "summary.png")}
    (folder / MANIFEST).write_text(json.dumps(hashes), encoding="utf-8")
    assert fault in lines(folder, "FAILED")


def test_what_a_sweep_does_not_list_is_said_to_be_unchecked(tmp_path):
    folder = stored("0.2/sweep", tmp_path)
    shutil.copytree(RELEASES / "0.1/sweep/points", folder / "points", dirs_exist_ok=True)
    assert "2 folders in points/ are not listed" in lines(folder, "skipped")
    shutil.copytree(RELEASES / "0.2/report", folder, dirs_exist_ok=True)
    (folder / MANIFEST).unlink()
    assert "the files of a sweep are not checked" in lines(folder, "skipped")
