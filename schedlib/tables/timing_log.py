"""Read a log of past work. It is found and parsed like a job table, but its jobs repeat."""

import re
from contextlib import suppress

import pandas as pd

from ..core.jobs import Jobs
from ..core.sequences import job_index
from .cells import Grid, Line, as_text
from .headers import recognise, role
from .layout import read_to_end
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
        if "resource" not in columns and len(table.header) > 3:
            table.note(f"No column is headed resource, so none is assumed; {table.list_headers()}.")
        roles = {column: name for name, column in columns.items()}
        table, indices = _only_timed_jobs(table, columns.pop("job"), jobs)
        settle_heading(table, roles)
        log = {"job": indices, "resource": 0.0} | read_numbers(table, columns, decimal, False)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    for note in table.grid.notes:
        warn(note)
    return pd.DataFrame(log, columns=["job", "position", "resource", "time"])


def _log_role(header: str) -> str | None:
    """The column of a log that a header such as "Observed time (h)" names."""
    words = re.sub(r"^(observed|actual)[ _]|[(\[].*", "", header.lower()).strip(" _")
    if words in ("position", "resource"):
        return words
    name = role(words, fallbacks=True)
    if name == "normal_time" and not re.match("normal|base|正常|bar|p(?!roc)", words):
        return "time"  # a column headed "normal time" or "p" was copied from the job table
    return name if name == "job" else None


def _is_header(line: Line) -> bool:
    return {_log_role(cell.text) for cell in line.values()} >= {"job", "position", "time"}


def _columns(header: Line) -> dict[str, int]:
    """Where each column stands. Several may name the job, and then the plainest header wins."""
    columns: dict[str, int] = {}
    for i in sorted(header, key=lambda i: recognise(header[i].text) or ("", 0)):
        if name := _log_role(header[i].text):
            first = columns.setdefault(name, i)
            if first != i and name != "job":
                raise ValueError(f"keep only one of {header[first].text!r} and {header[i].text!r}")
    return columns


def _locate_log(grids: dict[str, Grid]) -> Table:
    """The first sheet or delimiter that shows the headers. Visible sheets come first."""
    with_a_log = [name for name, grid in grids.items() if any(map(_is_header, grid.corner))]
    if not with_a_log:
        raise ValueError("no row holds the headers job, position and time")
    visible = [name for name in with_a_log if not grids[name].hidden]
    source, *others = visible or with_a_log[:1]
    grid = grids[source]
    header = next(filter(_is_header, grid.corner))
    times = _columns(header)["time"]
    table = read_to_end(Table((), source, header, [], False, times, grid, has_named_times=True))
    if grid.hidden:
        table.note(f"The log was read from a hidden sheet, {source!r}.")
    if others and is_sheet(source):
        table.note(f"Only the sheet {source!r} was read, and not {', '.join(map(repr, others))}.")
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
