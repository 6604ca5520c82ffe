"""Work out every point of a sweep, and gather the results."""

import json
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from itertools import count as count_from
from pathlib import Path
from typing import Any

from matplotlib import style
from tqdm import tqdm

from ...core.validation import count
from ...plots import image_bytes
from ..files import OUT_OF_MEMORY, RefreshableFolder, csv_bytes, digest, write_files
from ..line_ends import with_lf
from ..problem import proved_schedule
from ..records import REPORT, code_hash, schedule_record, summary_row
from ..report import Run, declared_parameters, prepare, verified
from ..verify.folders import first_fault
from .figure import summary_figure
from .sweep_file import Sweep, read_sweep
from .workers import Outcome, run_all, software

MAX_WORKERS = 64
MAX_WARNINGS = 10
Row = dict[str, Any]
Progress = Callable[[str], None]


def run_sweep(
    path: str | Path,
    out: str | Path,
    progress: Progress,
    workers: int = 1,
    scheduler: str | None = None,
    numbers_only: bool = False,
) -> int:
    """Run the points of a sweep file that `out` does not hold yet, and write the summary.

    Parameters
    ----------
    progress
        Is given each line of progress and each warning.
    workers, scheduler
        How many points run at once on this machine, or the address of a Dask cluster.
    numbers_only
        Solve a report's points in this process, and give them no folders.

    Returns
    -------
    int
        How many points failed. results.csv gives their errors.

    Raises
    ------
    ValueError
        If the sweep file is bad, or a summary in `out` has been edited. Nothing has run then.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from schedlib.runs.files import NOTEBOOKS
    >>> with TemporaryDirectory() as out:
    ...     run_sweep(NOTEBOOKS / "data/sweep_learning.yaml", out, print, numbers_only=True)
    0
    """
    path, out = Path(path), Path(out)
    sweep = read_sweep(path)
    count("workers", workers, MAX_WORKERS)
    if numbers_only and (scheduler or sweep.notebook != REPORT):
        raise ValueError("--numbers-only is for a report sweep on this machine")
    folder = RefreshableFolder(out, ["results.csv", "summary.png"])
    points = [_with_table_path(point, path.parent) for point in sweep.points]
    if numbers_only:
        outcomes = _solve_points(points, progress)
    else:
        outcomes = _run_points(sweep, points, out, progress, workers, scheduler)

    rows = [point | outcome for point, outcome in zip(sweep.points, outcomes)]
    for row in rows:  # the longest column goes last, where it pushes no other out of sight
        if "sequence" in row:
            row["sequence"] = row.pop("sequence")
    for text in _distinct_warnings(rows):
        progress(f"schedlib: warning: {text}")
    with style.context("default"):  # not the user's matplotlibrc
        summary = image_bytes(summary_figure(rows, sweep.varied))
    folder.write({"results.csv": csv_bytes(rows), "summary.png": summary})
    return sum(row["status"] != "ok" for row in rows)


def _with_table_path(point: Row, folder: Path) -> Row:
    return point | {"jobs": folder / point["jobs"]} if "jobs" in point else point


def _distinct_warnings(rows: list[Row]) -> list[str]:
    lines = (line for row in rows for line in row.get("warnings", "").splitlines())
    warnings = list(dict.fromkeys(lines))
    if len(warnings) > MAX_WARNINGS:
        warnings[MAX_WARNINGS:] = [f"results.csv holds {len(warnings) - MAX_WARNINGS} more"]
    return warnings


def _solve_points(points: list[Row], progress: Progress) -> list[Row]:
    defaults = {name: p.default for name, p in declared_parameters(REPORT).items()}

    def results(point: Row) -> Row:
        best, warnings = proved_schedule(defaults | point)
        return schedule_record(best) | {"warnings": warnings}

    outcomes = []
    with _progress_bar(len(points), progress) as (bar, _):
        for point in points:
            outcomes.append(_outcome(results, point) | {"folder": ""})
            bar.update()
    return outcomes


def _run_points(
    sweep: Sweep,
    points: list[Row],
    out: Path,
    progress: Progress,
    workers: int,
    scheduler: str | None,
) -> list[Row]:
    """Each point's columns, from its folder under `out`, which is made if it is not there."""
    ours = software()
    runs = [prepare(sweep.notebook, point) for point in points]
    places = [f"points/{_run_hash(run, ours)}" for run in runs]
    as_written = dict(zip(places, sweep.points))
    by_place = dict(zip(places, runs))  # two copies of one table share a place
    outcomes = {
        place: _outcome(_stored_results, out / place)
        for place, run in by_place.items()
        if _finished(out / place, run, progress)
    }
    waiting = {place: run for place, run in by_place.items() if place not in outcomes}
    progress(f"{len(by_place)} points: {len(outcomes)} already finished, {len(waiting)} to run")

    def store(place: str, future: Outcome) -> Row:
        write_files(out / place, verified(future.result()))
        return _stored_results(out / place)

    def keep(place: str, future: Outcome) -> None:
        outcomes[place] = _outcome(store, place, future)
        label = ", ".join(f"{name}={as_written[place][name]}" for name in sweep.varied)
        say(f"[{len(outcomes)}/{len(by_place)}] {label}: {outcomes[place].get('error', 'done')}")
        bar.update()

    if waiting:
        with _progress_bar(len(waiting), progress) as (bar, say):
            run_all(waiting, keep, say, workers, scheduler)
    return [outcomes[place] | {"folder": place} for place in places]


def _run_hash(run: Run, software: Mapping[str, str]) -> str:
    """The name of a point's folder: a hash of its notebook, parameters, table and software."""
    tables = {name: digest(with_lf(data)) for name, data in run.files.items()}
    return digest(json.dumps([run.source, run.parameters, tables, software]).encode())[:16]


def _finished(folder: Path, run: Run, progress: Progress) -> bool:
    """Whether this run's result is there and passes every check. Anything else is moved away."""
    if not any(folder.glob("*")):
        return False
    fault = first_fault(folder)
    if not fault and _holds(folder, run):
        return True
    aside = _set_aside(folder)
    progress(f"Moved {folder} to {aside}, as this check failed: {fault or 'it holds this point'}")
    return False


def _holds(folder: Path, run: Run) -> bool:
    """Whether a verified folder has this code's hash, and this run's parameters and table."""
    record = json.loads((folder / "record.json").read_bytes())
    return (
        record.get("code_sha256") == code_hash()
        and record["parameters"] == run.parameters
        and all(
            with_lf((folder / name).read_bytes()) == with_lf(data)
            for name, data in run.files.items()
        )
    )


def _set_aside(folder: Path) -> Path:
    shelf = folder.parents[1] / "set-aside"
    shelf.mkdir(exist_ok=True)
    places = (shelf / f"{folder.name}-{number}" for number in count_from(1))
    return folder.rename(next(place for place in places if not place.exists()))


def _stored_results(folder: Path) -> Row:
    return json.loads((folder / "record.json").read_bytes())["results"]


def _outcome(get_results: Callable[..., Row], *arguments: Any) -> Row:
    """A point's columns in results.csv. Whatever stops one point must not stop the others."""
    try:
        results = get_results(*arguments)
    except Exception as error:
        reason = OUT_OF_MEMORY if isinstance(error, MemoryError) else str(error) or repr(error)
        return {"status": "failed", "error": reason}
    return summary_row(results)


@contextmanager
def _progress_bar(total: int, progress: Progress) -> Iterator[tuple[tqdm, Progress]]:
    """A bar with the time left, on a terminal only, and a way to print lines above it."""

    def say(text: str) -> None:
        with tqdm.external_write_mode(sys.stderr):
            progress(text)

    with tqdm(total=total, unit="point", leave=False, disable=None, smoothing=0) as bar:
        yield bar, say
