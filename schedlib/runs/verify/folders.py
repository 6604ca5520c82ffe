"""The checks that a report's folder and a sweep's folder get.

Whatever a folder records is either checked, or named in a line with the status "skipped".
"""

import json
import re
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ..files import MANIFEST, csv_cell, has_hash
from ..records import REPORT, Record, summary_row
from .exports import check_csv, check_page
from .job_table import changed_reading
from .results import CHECKED_RESULTS, check_inputs, check_optimum, check_schedule
from .stored_files import (
    check_figures,
    check_hashes,
    check_notebook,
    check_outputs,
    read_record,
    read_rows,
    require_same,
)

SUMMARY_FILES = ("results.csv", "summary.png")
#: The keys of record.json that are checked in every run, and those that a report adds.
CHECKED_KEYS = {
    *("format_version", "notebook", "parameters", "results"),
    *("files_sha256", "files_lf_sha256"),
}
CHECKED_REPORT_KEYS = {"inputs", "inputs_sha256", "certificate"}


class Check(NamedTuple):
    """One line of `schedlib verify`. The status is "ok", "skipped" or "FAILED"."""

    status: str
    text: str


def verify(folder: str | Path) -> Iterator[Check]:
    """Check a report's folder, or a sweep's folder and each point that it lists.

    Yields
    ------
    Check
        One for each claim. A damaged folder gives the status "FAILED", and no exception.

    Raises
    ------
    ValueError
        If the folder is neither a report's nor a sweep's.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     _ = Path(folder, "record.json").write_text('{"format_version": 9, "notebook": ""}')
    ...     print(*next(verify(folder)))
    FAILED record.json is in a known format: this release cannot read format_version 9
    """
    folder = Path(folder)
    is_run = any((folder / name).exists() for name in ("record.json", "parameters.yaml"))
    is_sweep = any((folder / name).exists() for name in (*SUMMARY_FILES, "points"))
    if not (is_run or is_sweep):
        raise ValueError(f"{folder} is not the folder of a report or of a sweep")
    if is_run:
        yield from _verify_run(folder)
    if is_sweep and is_run and not (folder / MANIFEST).exists():  # they may be the user's own
        yield Check("skipped", f"the files of a sweep are not checked, as {MANIFEST} is missing")
    elif is_sweep:
        yield from _verify_sweep(folder)


def first_fault(folder: Path) -> str | None:
    """The text of the first check that one run's folder fails, or None."""
    return next((text for status, text in _verify_run(folder) if status == "FAILED"), None)


def _verify_run(folder: Path) -> Iterator[Check]:
    readable = _check("record.json is in a known format", read_record, folder)
    yield readable
    if readable.status != "ok":
        return
    record = read_record(folder)
    if record["format_version"] == 1:
        yield Check("skipped", "format version 1 holds no hashes, so an edit can go unseen")
    else:
        yield _check("the files match their hashes", check_hashes, folder, record)
    yield _check("the record is what the notebook gave", check_notebook, folder, record)
    if record["notebook"] == REPORT:
        yield from _verify_report(folder, record)
    else:
        yield _check("the figures are the notebook's", check_figures, folder, record)
    yield from _not_checked(record)


def _verify_report(folder: Path, record: Record) -> Iterator[Check]:
    yield _check("the inputs match their hash and the parameters", check_inputs, record)
    yield _check("the table gives the recorded inputs", changed_reading, folder, record)
    yield _check("the schedule is feasible and priced by (1)", check_schedule, record)
    yield _check("the page shows each output of the notebook", check_outputs, folder, record)
    yield _check("the page shows the recorded cost and schedule", check_page, folder, record)
    yield _check("the CSV holds the recorded schedule", check_csv, folder, record)
    has_none = record["format_version"] == 1
    source = "a new certificate (format version 1 holds none)" if has_none else "the certificate"
    yield _check(f"{source} proves the schedule optimal", check_optimum, record)


def _not_checked(record: Record) -> Iterator[Check]:
    """The "skipped" lines that name each key of the record that no check covers."""
    results, checked_keys = record.get("results"), CHECKED_KEYS
    left = ["results"]
    if record["notebook"] == REPORT and isinstance(results, dict):
        checked_keys = CHECKED_KEYS | CHECKED_REPORT_KEYS
        left = [f"results.{key}" for key in results if key not in CHECKED_RESULTS]
    if left:
        yield Check("skipped", f"compared with the notebook, but not recomputed: {', '.join(left)}")
    if keys := [key for key in record if key not in checked_keys]:
        yield Check("skipped", f"not checked: {', '.join(keys)}")


def _verify_sweep(folder: Path) -> Iterator[Check]:
    rows: list[dict[str, str]] = []

    def check_summary() -> None:
        rows.extend(read_rows(folder / "results.csv"))  # checked below even if a hash is wrong
        hashes = json.loads((folder / MANIFEST).read_bytes())
        for name in SUMMARY_FILES:
            if not has_hash((folder / name).read_bytes(), hashes.get(name, "")):
                raise ValueError(f"mismatch in {name}")

    yield _check("results.csv and summary.png match their hashes", check_summary)
    yield Check("skipped", "summary.png is not drawn again, and the tables' names are not checked")
    stored = [row for row in rows if row.get("status") == "ok" and row.get("folder")]
    if missing := len(rows) - len(stored):
        yield Check("skipped", f"{missing} points failed or are numbers only, and have no record")
    on_disk = {f"points/{path.name}" for path in folder.glob("points/*/")}
    if unlisted := on_disk - {row["folder"] for row in stored}:
        yield Check("skipped", f"{len(unlisted)} folders in points/ are not listed in results.csv")
    for row in stored:
        for status, text in _verify_point(folder, row):
            yield Check(status, f"{row['folder']}: {text}")


def _verify_point(folder: Path, row: Record) -> Iterator[Check]:
    if not re.fullmatch(r"points/\w+", row["folder"]):
        yield Check("FAILED", "this is not the name of a point's folder")
        return
    point = folder / row["folder"]
    yield from _verify_run(point)
    yield _check("its row of results.csv is as recorded", _check_row, point, row)


def _check_row(point: Path, row: Record) -> None:
    record = read_record(point)
    results = summary_row(record["results"])
    if "sequence" not in row:  # releases 0.1 and 0.2 wrote no such column
        results.pop("sequence", None)
    known = record["parameters"] | results
    # The record knows the table only by the name of its copy.
    columns = [name for name in {**row, **results} if name not in ("jobs", "folder")]
    require_same({name: csv_cell(known.get(name)) for name in columns}, row)


def _check(claim: str, test: Callable[..., object], *arguments: Any) -> Check:
    """Run a test. It raises at a fault, and may return a text that says why it cannot tell."""
    try:
        with warnings.catch_warnings(action="ignore"):  # the report has given them
            outcome = test(*arguments)
    except MemoryError:
        raise
    except (ValueError, OSError) as error:
        return Check("FAILED", f"{claim}: {error}")
    except Exception as error:  # a damaged file can fail in any way
        return Check("FAILED", f"{claim}: malformed ({error!r})")
    return Check("skipped", outcome) if isinstance(outcome, str) else Check("ok", claim)
