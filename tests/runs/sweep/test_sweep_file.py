"""What a sweep file may name, and what its summary draws."""

import pytest

from schedlib.runs.files import NOTEBOOKS
from schedlib.runs.sweep.figure import summary_figure
from schedlib.runs.sweep.sweep_file import read_sweep


def read(folder, text):
    (folder / "sweep.yaml").write_text(text)
    return read_sweep(folder / "sweep.yaml")


@pytest.mark.parametrize("ours", [b"\n", b"\r\n"])
@pytest.mark.parametrize("theirs", [b"\n", b"\r\n"])
def test_a_copy_of_the_notebook_may_differ_in_its_line_ends_only(
    ours, theirs, tmp_path, monkeypatch
):
    name = "07_sensitivity.ipynb"
    lines, text = (NOTEBOOKS / name).read_bytes().splitlines(), "\ngrid: {seed: [1]}"
    (tmp_path / "package").mkdir()
    (tmp_path / "package" / name).write_bytes(ours.join(lines))
    monkeypatch.setattr("schedlib.runs.sweep.sweep_file.NOTEBOOKS", tmp_path / "package")
    (tmp_path / name).write_bytes(theirs.join(lines))
    assert read(tmp_path, f"notebook: {name}{text}").notebook == name
    (tmp_path / name).write_bytes(theirs.join(lines).replace(b"= 2012", b"= 2013"))
    with pytest.raises(ValueError, match="runs the package's own notebook"):
        read(tmp_path, f"notebook: {name}{text}")


@pytest.mark.parametrize(
    "text", ["grid: {jobs: [a.csv]}", "parameters: {jobs: a.csv}\ngrid: {seed: [1]}"]
)
def test_a_table_for_notebook_7_is_sent_to_notebook_12(text, tmp_path):
    with pytest.raises(ValueError, match=r"did you mean 'n_jobs'\?.* 12_your_own_jobs.ipynb"):
        read(tmp_path, f"notebook: sensitivity\n{text}")


def test_only_notebook_7_limits_the_rates(tmp_path):
    with pytest.raises(ValueError, match="tardiness must be 0 or from 0.001 to 1000, got 5000"):
        read(tmp_path, "notebook: sensitivity\ngrid: {tardiness: [0, 5000]}")
    (tmp_path / "a.csv").write_text("3\n4\n")
    sweep = read(tmp_path, "notebook: report\ngrid: {tardiness: [0, 5000], jobs: [a.csv]}")
    assert [point["tardiness"] for point in sweep.points] == [0, 5000]


def test_the_summary_draws_only_numbers_that_every_point_has():
    rows = [
        {"rule": "CON", "status": "ok", "sequence": "a, b", "critical_position": 2, "cost": 3.0},
        {"rule": "DIF", "status": "ok", "sequence": "b, a", "cost": 2.0},
    ]
    first, *others = summary_figure(rows, ["rule"]).axes
    assert (first.get_ylabel(), list(first.lines[0].get_ydata())) == ("cost", [3, 2])
    assert not any(ax.lines for ax in others)
