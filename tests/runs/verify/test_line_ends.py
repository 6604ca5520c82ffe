"""Stored folders after a real commit and clone, with git converting their line ends."""

import shutil
from itertools import product

import openpyxl
import pytest
from stored_folders import (
    lines,
    needs_git,
    read_record,
    replace_in,
    stored,
    through_git,
    with_table,
)

from schedlib.cli import main
from schedlib.runs.files import RefreshableFolder, csv_bytes, digest, has_hash
from schedlib.runs.line_ends import mixed_forms, with_lf

ROWS = [b"job,p,v,a,u", b"Shaft,6,4,1,1", b"Gear,4,9,1,1", b"Cover,9,30,2,1"]
TABLES = {
    "LF": b"\n".join(ROWS) + b"\n",
    "CRLF": b"\r\n".join(ROWS) + b"\r\n",
    "mixed": b"%s\r\n%s\n%s\r\n%s\n" % tuple(ROWS),
    "CR": b"\r".join(ROWS),
    "UTF-16": b"\r\n".join(ROWS).decode().encode("utf-16"),
}
CLONES = ["true", "false"]  # core.autocrlf on Windows, and elsewhere


def test_every_mix_of_sixteen_line_ends_can_be_restored():
    mixes = {b"a".join(ends) for ends in product([b"\n", b"\r\n"], repeat=16)}
    assert mixes - set(mixed_forms(b"a".join([b"\n"] * 16))) == {
        b"a".join([end] * 16) for end in (b"\n", b"\r\n")
    }


def test_rows_added_to_a_long_table_on_another_system_can_be_restored():
    row = b"Pump housing 0001,19.5,42.25,0.625,4.5"
    table = (row + b"\r\n") * 1990 + (row + b"\n") * 11
    assert table in mixed_forms(with_lf(table))


def test_a_csv_file_with_several_lines_in_a_cell_can_be_restored():
    data = csv_bytes([{"warnings": 'One "thing".\nAnother.', "cost": 1}] * 50)
    assert has_hash(with_lf(data), digest(data))
    assert has_hash(with_lf(data).replace(b"\n", b"\r\n"), digest(data))


@pytest.mark.parametrize("data", [b"PK\x03\x04\x00\r\n", b"a\rb\r\n"])
def test_what_git_leaves_alone_must_match_byte_for_byte(data):
    assert not has_hash(data.replace(b"\r\n", b"\n"), digest(data))


def test_new_line_ends_do_not_make_a_file_someone_elses(tmp_path):
    RefreshableFolder(tmp_path, ["a"]).write({"a": b"old\n"})
    (tmp_path / "a").write_bytes(b"old\r\n")
    RefreshableFolder(tmp_path, ["a"]).write({"a": b"new\n"})
    assert (tmp_path / "a").read_bytes() == b"new\n"


@needs_git
@pytest.mark.parametrize("autocrlf", CLONES)
def test_released_folders_verify_after_a_clone(autocrlf, tmp_path):
    names = [f"{release}/{kind}" for release in ("0.1", "0.2") for kind in ("report", "sweep")]
    for name in names:
        stored(name, tmp_path / "first")
    for kind, table in TABLES.items():
        with_table(stored("0.2/report", tmp_path / "first" / kind), table)
        names.append(f"{kind}/0.2/report")
    clone = through_git(tmp_path / "first", tmp_path / "clone", autocrlf)
    assert (clone / "mixed/0.2/report/jobs.csv").read_bytes() != TABLES["mixed"]
    for name in names:
        assert lines(clone / name, "FAILED") == ""
        assert "differently" not in lines(clone / name, "skipped")
    replace_in(clone / "mixed/0.2/report/jobs.csv", "Gear,", "Gear, ")
    assert "mismatch in jobs.csv" in lines(clone / "mixed/0.2/report", "FAILED")


@needs_git
@pytest.mark.slow
def test_fresh_folders_verify_and_resume_after_a_clone(tmp_path, capsys):
    (first := tmp_path / "first").mkdir()
    # Too many switches for any search, and two warnings, so results.csv has mixed line ends too.
    rows = (b"%d,x%s" % (i, b"\r\n" if i % 2 else b"\n") for i in range(1, 31))
    (first / "mixed.csv").write_bytes(b"time,colour\n" + b"".join(rows))
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row.decode().split(","))
    book.save(first / "book.xlsx")
    grid = b"notebook: report\nparameters: {learning: 0.1}\ngrid: {jobs: [mixed.csv, book.xlsx]}\n"
    (first / "sweep.yaml").write_bytes(grid)

    def sweep(folder):
        assert main(["sweep", str(folder / "sweep.yaml"), "--out", str(folder / "out")]) == 0
        return capsys.readouterr().err

    sweep(first)
    point = next(first.glob("out/points/*/jobs.csv")).parent  # which is a whole report
    assert list(read_record(point)["files_lf_sha256"]) == ["jobs.csv"]
    for autocrlf in CLONES:
        copy = shutil.copytree(first, tmp_path / f"copy-{autocrlf}")
        clone = through_git(copy, tmp_path / autocrlf, autocrlf)
        for name in ("mixed.csv", "out/results.csv"):
            assert (clone / name).read_bytes() != (first / name).read_bytes()
        assert lines(clone / "out", "FAILED") == ""
        assert "2 already finished" in sweep(clone)
        assert lines(clone / "out", "FAILED") == ""
        replace_in(clone / point.relative_to(first) / "jobs.csv", "1,x", "1,y")
        assert "mismatch in jobs.csv" in lines(clone / "out", "FAILED")


@needs_git
@pytest.mark.parametrize("release", ["0.1", "0.2"])
def test_a_released_sweep_can_be_run_again_after_a_clone(release, tmp_path, monkeypatch):
    monkeypatch.setattr("schedlib.runs.sweep.points.image_bytes", lambda figure: b"")
    clone = through_git(stored(release, tmp_path), tmp_path / "clone")
    arguments = ["sweep", str(clone / "sweep.yaml"), "--out", str(clone / "sweep")]
    replace_in(clone / "sweep/results.csv", "ok", "OK")
    assert main([*arguments, "--numbers-only"]) == 2
    replace_in(clone / "sweep/results.csv", "OK", "ok")
    assert main([*arguments, "--numbers-only"]) == 0
