"""Read a log of past work. It is found and parsed like a job table, but its jobs repeat."""

import re
from contextlib import suppress

import pandas as pd

from ..core.jobs import Jobs
from ..core.sequences import job_index
from .cells import Grid, Line, as_text
from .headers import recognise, role
from .layout import locate_table
from .rows import settle_heading
from .sources import is_sheet, open_grids
from .table import Table, warn
from .values import read_numbers

__all__ = ["read_timing_log"]


def read_timing_log(
    path: str, jobs: Jobs, *, encoding: str | None = None, decimal: str | None = None
) -> pd.DataFrame:
    """Each row's job (as an index), position, resource and time, under its number in the file."""
    try:
        table = _locate_log(dict(open_grids(path, encoding)))
        columns = _columns(table.header)
        roles = {column: name for name, column in columns.items()}
        table, indices = _only_timed_jobs(table, columns.pop("job"), jobs)
        settle_heading(table, roles)
        log = {"job": indices, "resource": 0.0} | read_numbers(table, columns, decimal, False)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    for note in table.grid.notes:
        warn(note)
    return pd.DataFrame(log, columns=["job", "position", "resource", "time"])


def _columns(line: Line) -> dict[str, int]:
    """The columns that these headers name, or nothing if they are not the headers of a log."""
    found: dict[str, list[int]] = {}
    for i, cell in line.items():
        words = re.sub(r"^(observed|actual)[ _]|\s*[(\[].*", "", cell.text.lower())
        name = role(words, fallbacks=True)
        if name == "normal_time" and not words.startswith(("normal", "base")):
            found.setdefault("time", []).append(i)
        elif name == "job" or words in ("position", "resource"):
            found.setdefault(name or words, []).append(i)
    if not found.keys() >= {"job", "position", "time"}:
        return {}
    found["job"] = [min(found["job"], key=lambda i: recognise(line[i].text) or ("", 0))]  # plainest
    if rivals := [repr(line[i].text) for same in found.values() if len(same) > 1 for i in same]:
        raise ValueError(f"keep only one of {' and '.join(rivals)}")
    return {name: column for name, (column,) in found.items()}


def _locate_log(grids: dict[str, Grid]) -> Table:
    """The first sheet or delimiter that shows the headers. Visible sheets come first."""
    headers = {name: next(filter(_columns, grid.corner), None) for name, grid in grids.items()}
    found = sorted(filter(headers.get, grids), key=lambda name: grids[name].hidden)
    if not found or not (header := headers[found[0]]):
        raise ValueError("no row holds the headers job, position and time")
    times = header[_columns(header)["time"]].text
    table = locate_table({found[0]: grids[found[0]]}, None, times)
    if not _columns(table.header):
        raise ValueError(f"another table is headed {times!r} too; keep one to a sheet")
    if others := [name for name in found[1:] if is_sheet(name) and not grids[name].hidden]:
        table.note(f"Only the sheet {found[0]!r} was read, though {others} also hold a log.")
    if "resource" not in _columns(header) and len(header) > 3:
        table.note(f"No column is headed resource, so no job had any; {table.list_headers()}.")
    return table


def _only_timed_jobs(table: Table, names: int, jobs: Jobs) -> tuple[Table, pd.Series]:
    """Leave out what is no timing of one of these jobs, which includes comments and totals."""
    indices = {}
    for row in table.rows:
        if re.search(r"\d", as_text(row.content.get(table.times, ""))):
            with suppress(ValueError):
                indices[row.number] = job_index(jobs, as_text(row.content.get(names, "")))
        if row.number in indices and max(row) > max(table.header):  # as after a decimal comma
            raise ValueError(f"{table.line(row)} has more cells than the header")
    if not indices:
        raise ValueError(f"no row has both a time and a job of the table, such as {jobs.name(0)!r}")
    if rest := [row for row in table.rows if row.number not in indices]:
        table.note(f"Left out, with no time or no job of the table: {table.list_rows(rest)}.")
    if hidden := [row for row in table.without(rest).rows if row.number in table.grid.hidden_rows]:
        table.note(f"Hidden, perhaps by a filter, but read: {table.list_rows(hidden)}.")
    return table.without(rest), pd.Series(indices)
