import asyncio
import csv
import gc
import json
import os
import shutil
import signal
import subprocess
import sys
import time
import warnings
from pathlib import Path

import matplotlib
import pandas as pd
import pytest
from matplotlib import font_manager
from pytest import approx
from stored_folders import lines

from schedlib import ConvexJobs, Costs, solve
from schedlib.cli import main
from schedlib.plots import fonts, image_bytes
from schedlib.runs import records
from schedlib.runs.files import NOTEBOOKS, PACKAGE
from schedlib.runs.sweep.figure import summary_figure
from schedlib.runs.sweep.sweep_file import read_sweep

HEAD = "notebook: report\nparameters: {jobs: jobs.csv, completion: 1e-3}\n"
# The second point has no optimum.
THREE_POINTS = """
notebook: report
parameters: {jobs: jobs.csv, completion: 0, exponent: 1}
grid: {tardiness: [2, 0, 0.1]}
"""
RELEASE = Path(__file__).parents[2] / "data/releases/0.1"
slow = pytest.mark.slow
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals, terminals or resource limits")


def write_sweep(folder, text, times=(3, 1, 2)):
    (folder / "jobs.csv").write_text("time,v,a,u\n" + "".join(f"{time},1,1,0\n" for time in times))
    (folder / "sweep.yaml").write_text(text)
    return ["sweep", str(folder / "sweep.yaml"), "--out", str(folder / "out")]


def results(folder, out="out"):
    with (folder / out / "results.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@pytest.mark.parametrize(
    "text, message",
    [
        (HEAD + "grid: {lerning: [0]}", "unknown parameter 'lerning'; did you mean 'learning'?"),
        (HEAD + "gird: {learning: [0]}", "did you mean 'grid'?"),
        (HEAD + "grid: {learning: [fast]}", "learning must be a number, got 'fast'"),
        (HEAD + "grid: {learning: [yes]}", "learning must be a number, got 'yes'"),
        (HEAD + "grid: {rule: [[CON]]}", "rule must be text"),
        (HEAD + "grid: {min_time: [1:30]}", "min_time must be a number, got '1:30'"),
        (HEAD + "grid: {tardiness: [2, -1]}", "tardiness must be non-negative"),
        (HEAD + "grid: {exponent: [null, 0]}", "exponent must be positive"),
        (HEAD + "grid: {learning_floor: [1.5]}", "learning_floor must be from 0 to 1"),
        (HEAD + "grid: {decimal: [';']}", "unknown decimal mark"),
        (HEAD + "grid: {encoding: [utf-9]}", "unknown encoding"),
        ("notebook: sensitivity\ngrid: {n_jobs: [201]}", "n_jobs must be from 2 to 200"),
        (HEAD + "grid: {columns: [PT]}", "columns must be a mapping"),
        (HEAD + "grid: {columns: [{tme: PT}]}", "columns must map some of job, normal_time"),
        ("notebook: sensitivity\ngrid: {seed: [-1]}", "seed must be from 0"),
        (HEAD + "grid: {learning: 0}", "must be a list"),
        (HEAD + "grid: {learning: [0, 0.0]}", "lists a value twice"),
        (HEAD + "grid: {completion: [1]}", "both parameters and grid"),
        (HEAD + "grid:\n  rule: [CON]\n  rule: [SLK]", "line 4: 'rule' is given twice"),
        (HEAD + f"grid: {{learning: {[*range(40)]}, min_time: {[*range(40)]}}}", "limit is 1,000"),
        (HEAD + "format_version: 2\ngrid: {rule: [CON]}", "format_version 2 is unknown"),
        ("notebook: report\ngrid: {jobs: [none.csv]}", "none.csv is not a file"),
        ("notebook: report\ngrid: {rule: [CON]}", "needs the parameter jobs"),
        ("notebook: sensitivity\ngrid: {seed: [1.5]}", "seed must be a whole number"),
        ("notebook: errata\ngrid: {seed: [1]}", "unknown notebook"),
        ("notebook: mine/report.ipynb\ngrid: {rule: [CON]}", "unknown notebook"),
        (HEAD + "grid: {rule: [CON, SKL]}", "got 'SKL'"),
        ("grid: [", "sweep.yaml: while parsing"),
    ],
)
def test_mistakes_are_refused_before_anything_runs(text, message, tmp_path, capsys):
    assert main(write_sweep(tmp_path, text)) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_the_examples_are_valid():
    assert [len(read_sweep(p).points) for p in sorted(NOTEBOOKS.glob("data/*.yaml"))] == [12, 6]


def test_values_are_read_as_they_are_written(tmp_path):
    write_sweep(tmp_path, HEAD + "grid: {earliness: [010, 1_0.5, 0x10], sheet: [2024.10, no, ~]}")
    points = read_sweep(tmp_path / "sweep.yaml").points
    assert [point["earliness"] for point in points[::3]] == [10, 10.5, 16]
    assert [point["sheet"] for point in points[:3]] == ["2024.10", "no", None]
    write_sweep(tmp_path, "notebook: sensitivity\ngrid: {seed: [010, 08]}")
    assert read_sweep(tmp_path / "sweep.yaml").points == [{"seed": 10}, {"seed": 8}]


def test_the_code_hash_covers_every_source_file_in_every_folder(tmp_path, monkeypatch):
    hashes = [records.code_hash()]
    copy = shutil.copytree(PACKAGE, tmp_path / "copy", ignore=shutil.ignore_patterns("*.pyc"))
    monkeypatch.setattr(records, "PACKAGE", copy)
    assert records.code_hash() == hashes[0]
    for folder, _, names in os.walk(copy):
        for name in (name for name in names if name != "py.typed" and name[0] != "."):
            with open(Path(folder, name), "a") as source:
                source.write("#")
            hashes.append(records.code_hash())
    assert len(set(hashes)) == len(hashes) > 40


def test_numbers_only_starts_no_kernel_and_gives_the_released_numbers(tmp_path, monkeypatch):
    monkeypatch.setattr("papermill.execute_notebook", None)
    arguments = ["sweep", str(RELEASE / "sweep.yaml"), "--out", str(tmp_path / "out")]
    with matplotlib.rc_context({"text.usetex": True, "figure.facecolor": "black"}):
        assert main([*arguments, "--numbers-only"]) == 0
    assert matplotlib.image.imread(tmp_path / "out/summary.png")[0, 0].tolist() == [1, 1, 1, 1]
    assert not (tmp_path / "out/points").exists()
    assert main(["verify", str(tmp_path / "out")]) == 0
    for row, released in zip(results(tmp_path), results(RELEASE, "sweep"), strict=True):
        assert list(row) == [*released, "sequence"]
        point = json.loads((RELEASE / "sweep" / released["folder"] / "record.json").read_bytes())
        assert row["sequence"].split(", ") == point["results"]["sequence"]
        assert float(row["cost"]) == approx(float(released["cost"]))


@pytest.mark.parametrize(
    "names, cell",
    [
        (["=A", "B"], "'=A, B"),
        (["Nut, small", "Bolt, big"], "Nut, small; Bolt, big"),
        (["a, b", "c; d"], "a, b → c; d"),
        (["a, b", "c; →"], '["a, b", "c; →"]'),
        (["a" * 100_000, "b" * 100_000], None),
    ],
    ids=["formula", "commas", "semicolons", "every mark", "long"],
)
def test_the_sequence_keeps_any_names_apart(names, cell, tmp_path, monkeypatch):
    monkeypatch.setattr("schedlib.runs.sweep.points.image_bytes", lambda figure: b"")
    arguments = write_sweep(tmp_path, HEAD + "grid: {rule: [DIF]}")
    rows = "".join(f'"{name}",{time}\n' for time, name in enumerate(names, 1))
    (tmp_path / "jobs.csv").write_text("job,time\n" + rows, encoding="utf-8")
    assert main([*arguments, "--numbers-only"]) == main(["verify", str(tmp_path / "out")]) == 0
    assert pd.read_csv(tmp_path / "out/results.csv").sequence[0] == (cell or ", ".join(names))


def test_columns_can_be_swept(tmp_path):
    grid = "grid: {columns: [{normal_time: time}, {normal_time: 5}]}"
    arguments = write_sweep(tmp_path, HEAD + grid)
    (tmp_path / "jobs.csv").write_text("job,time,x,y,worst\nA,1,0,0,3")
    assert main([*arguments, "--numbers-only"]) == 0
    assert [float(row["makespan"]) for row in results(tmp_path)] == [1, 3]


def test_numbers_only_is_for_reports(tmp_path, capsys):
    arguments = write_sweep(tmp_path, "notebook: sensitivity\ngrid: {seed: [1]}")
    assert main([*arguments, "--numbers-only"]) == 2
    assert "is for a report sweep" in capsys.readouterr().err


@pytest.mark.parametrize("terminal", [True, False])
def test_a_terminal_gets_a_bar_with_the_time_left(terminal, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.setattr("schedlib.runs.sweep.points.image_bytes", lambda figure: b"")
    assert main([*write_sweep(tmp_path, THREE_POINTS), "--numbers-only"]) == 1
    assert ("0/3 [00:00<" in capsys.readouterr().err) == terminal


def places(tmp_path, monkeypatch, text, table):
    """The folders that a sweep chooses for its points. No notebook runs."""
    monkeypatch.setattr("schedlib.runs.sweep.workers.execute", lambda run: {})
    monkeypatch.setattr("schedlib.runs.sweep.points.image_bytes", lambda figure: b"")
    arguments = write_sweep(tmp_path, text)
    (tmp_path / "jobs.csv").write_bytes(table)
    main(arguments)
    return [row["folder"] for row in results(tmp_path)]


def test_a_points_folder_depends_on_its_tables_contents_but_not_its_line_ends(
    tmp_path, monkeypatch
):
    first, edited, from_windows = (
        places(tmp_path, monkeypatch, HEAD + "grid: {rule: [CON, SLK]}", table)
        for table in (b"time\n1\n2\n", b"time\n1\n3\n", b"time\r\n1\r\n2\r\n")
    )
    assert len({*first, *edited}) == 4 and from_windows == first


def test_no_point_inherits_the_closed_event_loop_of_the_one_before(tmp_path, monkeypatch):
    def execute(run):
        """Find an event loop as jupyter_core did before 5.7."""
        try:
            loop = asyncio.get_event_loop()
        except RuntimeError:
            asyncio.set_event_loop(loop := asyncio.new_event_loop())
        raise ValueError("closed" if loop.is_closed() else "open")

    monkeypatch.setattr("schedlib.runs.sweep.workers.execute", execute)
    monkeypatch.setattr("schedlib.runs.sweep.points.image_bytes", lambda figure: b"")
    main(write_sweep(tmp_path, THREE_POINTS))
    assert [row["error"] for row in results(tmp_path)] == ["open"] * 3


@pytest.fixture(scope="module")
def serial(tmp_path_factory):
    folder = tmp_path_factory.mktemp("serial")
    assert main(write_sweep(folder, THREE_POINTS)) == 1
    return folder


@slow
def test_one_failure_keeps_the_other_points(serial):
    rows = results(serial)
    assert [row["status"] for row in rows] == ["ok", "failed", "ok"]
    assert "a later due date never pays" in rows[2]["warnings"]
    assert "no optimum exists" in rows[1]["error"]
    assert float(rows[2]["cost"]) == approx(
        solve(ConvexJobs([3, 1, 2], 1), Costs(1, 0.1, 0.4, 0), "CON").cost
    )
    assert (serial / "out/summary.png").read_bytes().startswith(b"\x89PNG")
    assert main(["verify", str(serial / "out")]) == 0


@slow
def test_numbers_only_gives_the_same_table_and_figure(serial, tmp_path):
    assert main([*write_sweep(tmp_path, THREE_POINTS), "--numbers-only"]) == 1
    assert results(tmp_path) == [row | {"folder": ""} for row in results(serial)]
    assert (tmp_path / "out/summary.png").read_bytes() == (serial / "out/summary.png").read_bytes()


@slow
def test_workers_give_identical_files_and_leave_no_event_loop_open(serial, tmp_path):
    gc.collect()
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert main([*write_sweep(tmp_path, THREE_POINTS), "--workers", "3"]) == 1
        gc.collect()
    assert [str(w.message) for w in caught if "event loop" in str(w.message)] == []
    assert contents(tmp_path / "out") == contents(serial / "out")


@slow
@posix
@pytest.mark.parametrize("hard", [None, 100], ids=["raised", "fixed"])
def test_a_low_limit_on_open_files_loses_no_point(hard, tmp_path):
    import resource

    limits = (40, hard or resource.getrlimit(resource.RLIMIT_NOFILE)[1])
    arguments = write_sweep(tmp_path, HEAD + "grid: {earliness: [1, 2, 3]}")
    done = subprocess.run(
        [sys.executable, "-m", "schedlib", *arguments, "--workers", "3"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, limits),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert ("so 2 points run at once" in done.stderr) == bool(hard)


@slow
def test_resuming_redoes_a_damaged_point_and_keeps_what_was_there(serial, tmp_path, capsys):
    shutil.copytree(serial / "out", tmp_path / "out")
    first, _, last = (tmp_path / "out" / row["folder"] for row in results(serial))
    record = json.loads((first / "record.json").read_bytes())
    record["results"]["cost"] = 1.0
    (first / "record.json").write_text(json.dumps(record))
    (last / "report.html").unlink()
    assert main(["verify", str(tmp_path / "out")]) == 1
    assert main(write_sweep(tmp_path, THREE_POINTS)) == 1
    assert "0 already finished" in capsys.readouterr().err
    kept = tmp_path / f"out/set-aside/{first.name}-1/record.json"
    assert json.loads(kept.read_bytes()) == record
    shutil.rmtree(tmp_path / "out/set-aside")
    assert contents(tmp_path / "out") == contents(serial / "out")

    shutil.copytree(first, last, dirs_exist_ok=True)  # sound, but another point's
    assert main(write_sweep(tmp_path, THREE_POINTS)) == 1
    assert "1 already finished" in capsys.readouterr().err
    assert results(tmp_path) == results(serial)


@slow
def test_a_released_folder_resumes(tmp_path):
    out = shutil.copytree(RELEASE / "sweep", tmp_path / "out")
    assert main(["sweep", str(RELEASE / "sweep.yaml"), "--out", str(out), "--workers", "2"]) == 0
    assert contents(RELEASE / "sweep/points").items() < contents(out / "points").items()
    assert [float(row["cost"]) for row in results(tmp_path)] == approx([96.1704157, 116.0239937])
    assert main(["verify", str(out)]) == 0


def interrupt(arguments, when):
    """Press Ctrl-C once `when` returns, and give the rest of the standard error."""
    with subprocess.Popen(
        [sys.executable, "-m", "schedlib", *arguments],
        stderr=subprocess.PIPE,
        text=True,
        # A background shell ignores SIGINT, and its children would inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        when(process)
        process.send_signal(signal.SIGINT)
        rest = process.stderr.read()
    assert process.returncode == 130 and "Traceback" not in rest
    return rest


@slow
@posix
def test_resuming_reuses_only_points_whose_inputs_are_unchanged(tmp_path, capsys):
    arguments = write_sweep(tmp_path, HEAD + "grid: {rule: [CON, SLK, DIF]}")
    interrupt(arguments, lambda run: next(x for x in run.stderr if x.startswith("[1/3]")))
    finished = {path: path.stat().st_mtime_ns for path in tmp_path.glob("out/points/*/record.json")}
    assert 1 <= len(finished) < 3

    assert main(arguments) == 0
    assert f"{len(finished)} already finished" in capsys.readouterr().err
    assert {path: path.stat().st_mtime_ns for path in finished} == finished
    before = float(results(tmp_path)[0]["cost"])

    assert main(write_sweep(tmp_path, HEAD + "grid: {rule: [CON]}", times=(6, 2, 4))) == 0
    assert float(results(tmp_path)[0]["cost"]) == approx(2 * before)


@pytest.fixture
def cluster():
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster,
        cluster.get_client() as client,
    ):
        yield client


def until_busy(cluster, tasks):
    for _ in range(1200):
        if sum(map(len, cluster.processing().values())) == tasks:
            return
        time.sleep(0.1)
    raise TimeoutError


@slow
def test_a_dask_cluster_gives_identical_files(serial, cluster, tmp_path, monkeypatch):
    write_sweep(tmp_path, THREE_POINTS)
    monkeypatch.chdir(tmp_path)  # after the worker has started, so it cannot find these paths
    arguments = ["sweep", "sweep.yaml", "--out", "out", "--scheduler", cluster.scheduler.address]
    assert main(arguments) == 1
    assert contents(tmp_path / "out") == contents(serial / "out")


@slow
@posix
def test_ctrl_c_keeps_the_points_under_way_on_a_cluster(cluster, tmp_path):
    arguments = write_sweep(tmp_path, HEAD + "grid: {rule: [CON, SLK, DIF]}")
    arguments += ["--scheduler", cluster.scheduler.address]
    assert "finishing 2 under way" in interrupt(arguments, lambda _: until_busy(cluster, 2))
    assert len([*tmp_path.glob("out/points/*/record.json")]) == 2


@slow
def test_a_worker_with_another_scipy_files_nothing(cluster, tmp_path, monkeypatch):
    ours = records.versions() | {"scipy": "1.0"}
    monkeypatch.setattr("schedlib.runs.sweep.workers.versions", lambda: ours)
    arguments = write_sweep(tmp_path, HEAD + "grid: {rule: [CON]}")
    assert main([*arguments, "--scheduler", cluster.scheduler.address]) == 1
    assert "this worker has scipy" in results(tmp_path)[0]["error"]
    assert not (tmp_path / "out/points").exists()


@slow
@pytest.mark.parametrize("lost", ["worker", "scheduler"])
def test_a_sweep_gives_up_on_a_cluster_that_has_gone(lost, cluster, tmp_path):
    script = (
        "from schedlib.runs.sweep import workers; workers.PATIENCE = 2; import schedlib.__main__"
    )
    arguments = write_sweep(tmp_path, HEAD + "grid: {rule: [CON, SLK, DIF]}")
    command = [sys.executable, "-c", script, *arguments, "--scheduler", cluster.scheduler.address]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            until_busy(cluster, 2)
            cluster.cluster.scale(0) if lost == "worker" else cluster.cluster.close()
            err = process.communicate(timeout=120)[1]
        finally:
            process.kill()
    assert process.returncode == 2 and "has no workers left" in err, err
    assert "run again to resume" in err and "Traceback" not in err


@slow
def test_the_sensitivity_notebook_can_be_swept(tmp_path):
    text = "notebook: sensitivity\nparameters: {replications: 3, n_jobs: 4}\ngrid: {exponent: [2]}"
    assert main(write_sweep(tmp_path, text)) == 0
    (row,) = results(tmp_path)
    assert 0 < float(row["mean_cost_convex_DIF"]) < float(row["mean_cost_convex_CON"])
    assert "not recomputed: results" in lines(tmp_path / "out", "skipped")
    (tmp_path / "out" / row["folder"] / "figures/07_regret.png").write_bytes(b"")
    assert "the figures are the notebook's: mismatch" in lines(tmp_path / "out", "FAILED")


def test_the_summary_draws_a_line_per_setting_against_the_numeric_axis():
    rows = [
        {"jobs": name, "k": k, "status": "ok", "cost": 10.0 * k}
        for name in ("$a_$", "b")
        for k in (2, 1)
    ]
    figure = summary_figure(rows, ["jobs", "k"])
    assert [line.get_xydata().tolist() for line in figure.axes[0].lines] == [[[1, 10], [2, 20]]] * 2
    assert [(t.get_text(), t.get_parse_math()) for t in figure.legends[0].get_texts()] == [
        ("jobs=$a_$", False),
        ("jobs=b", False),
    ]


def test_the_summary_finds_a_font_that_matplotlib_has_not_listed(monkeypatch):
    fonts._family_with.cache_clear()  # an earlier test may have found the font already

    def has_chinese(path):
        try:
            return font_manager.get_font(path).get_char_index(ord("齿"))
        except (OSError, RuntimeError):
            return False

    if not any(map(has_chinese, font_manager.findSystemFonts())):
        pytest.skip("no Chinese font is installed")
    bundled = [f for f in font_manager.fontManager.ttflist if matplotlib.get_data_path() in f.fname]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", bundled)
    rows = [
        {"jobs": name, "sheet": sheet, "status": "ok", "cost": 1.0}
        for name in ("齿", "b")
        for sheet in ("轮", "c")
    ]
    with warnings.catch_warnings(action="error", category=UserWarning):  # as for a missing glyph
        assert image_bytes(summary_figure(rows, ["jobs", "sheet"]))
