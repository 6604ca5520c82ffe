"""Read a job table as people really save it."""

import os
import re
import warnings
from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple

from .cells import DELIMITERS, Cell, Grid, read_grids, readings
from .headers import recognise
from .jobs import ConvexJobs, LinearJobs
from .validation import Sign, TableWarning, number

MAX_TABLE_JOBS = 100_000
HEADER_REACH = 100  # the header must begin within this many rows and columns
RESOURCE_COLUMNS = ("resource_cost", "compression_rate", "max_resource")
SIGNS: dict[str, Sign] = {"normal_time": "positive", "learning": "finite"}
WHY_UNUSED = {
    "due_date": " (this model assigns the due dates; they are not an input)",
    "weight": " (this model has no job weights; all jobs share the four cost rates)",
    "compression_rate": " (the convex model does not use it)",
    "max_resource": " (the convex model does not use it)",
}


class _Table(NamedTuple):
    """A grid turned so that jobs run down the rows. Cells remember their place in the file."""

    confidence: tuple[int, int, int]
    source: str
    header: dict[int, Cell]
    rows: list[dict[int, Cell]]
    turned: bool

    def place(self, row: dict[int, Cell], column: int) -> str:
        along, head = next(iter(row.values())), self.header[column]
        r, c = (head.row, along.column) if self.turned else (along.row, head.column)
        return f"row {r}, column {c} ({head.text!r})"


def read_jobs(
    path: str | os.PathLike[str],
    learning: float | None = None,
    min_time: float = 0,
    exponent: float | None = None,
    learning_floor: float = 0,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> LinearJobs | ConvexJobs:
    """Jobs from a CSV, TSV or xlsx table of up to 100,000 jobs and 20 MB.

    The columns are job, normal_time, resource_cost, compression_rate, max_resource and learning,
    or their usual other names. Only the times are required.

    Parameters
    ----------
    learning
        One index for all jobs, if the table has no such column. The default is no learning.
    min_time, learning_floor
        As for `LinearJobs`.
    exponent
        k of (14). Giving it selects the convex model.
    encoding, decimal, sheet
        The text encoding, the decimal mark ("." or ",") and the worksheet. They are needed only
        where the file leaves a doubt, and then the error says so.
    """
    if exponent is not None and min_time:
        raise ValueError(
            "min_time belongs to the linear model, but exponent selects the convex one"
        )
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', got {decimal!r}")
    try:
        table = _find_table(Path(path), encoding, sheet)
        columns, unused = _choose_columns(table, convex=exponent is not None)
        if "learning" in columns and learning is not None:
            raise ValueError("learning is given both as a column and as an option; give one")
        names = _names(table, columns.pop("job", None))
        values = _numbers(table, columns, decimal, convex=exponent is not None)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    if unused:
        warnings.warn(f"Not used: {'; '.join(unused)}.", TableWarning, stacklevel=2)
    given: dict[str, Any] = {"learning": learning or 0, "learning_floor": learning_floor, **values}
    if exponent is None:
        return LinearJobs(**given, min_time=min_time, names=names)
    return ConvexJobs(**given, exponent=exponent, names=names)


def _find_table(path: Path, encoding: str | None, sheet: str | None) -> _Table:
    found, sources = {}, []
    for source, grid in read_grids(path, encoding):
        sources.append(source)
        if sheet in (None, source) and (table := _best_header(grid, source)):
            found[source] = table
    is_text = set(sources) <= set(DELIMITERS)
    if sheet is not None and sheet not in sources:
        raise ValueError(
            f"no sheet is named {sheet!r}" + ("" if is_text else f"; it has {sources}")
        )
    if not found:
        raise ValueError(
            "no column of processing times was found; head it normal_time (or processing time, "
            "duration or p), and separate columns with commas, semicolons or tabs"
        )
    if len(found) > 1 and not is_text:
        raise ValueError(f"several sheets hold a job table: {list(found)}; set sheet")
    table = max(found.values(), key=lambda table: table.confidence)
    if not table.rows:
        raise ValueError("there are no jobs under the header")
    if len(table.rows) > MAX_TABLE_JOBS:
        raise ValueError(f"it has {len(table.rows):,} jobs; the limit is {MAX_TABLE_JOBS:,}")
    return table


def _best_header(grid: Grid, source: str) -> _Table | None:
    """The row or column that most looks like a header: it names the times, and numbers follow."""
    near = (cell for place, cell in grid.items() if max(place) <= HEADER_REACH)
    starts = [
        (cell, known[1])
        for cell in near
        if (known := recognise(cell.text)) and known[0] == "normal_time"
    ]
    tables = []
    for turned in (False, True) if starts else ():
        lines: dict[int, dict[int, Cell]] = defaultdict(dict)
        for (r, c), cell in grid.items():
            lines[c if turned else r][r if turned else c] = cell
        order = sorted(lines)
        for start, rank in starts:
            at, across = (start.column, start.row) if turned else (start.row, start.column)
            rows = [lines[i] for i in order if i > at]
            if rows and all(re.fullmatch(r"[(\[].*[)\]]", c.text) for c in rows[0].values()):
                del rows[0]  # the units, in a line of their own
            numeric = any(
                across in row and readings(row[across]) for row in rows[: 1 if turned else 3]
            )
            labels = list(lines[at].values())[:HEADER_REACH]
            named = len({known[0] for cell in labels if (known := recognise(cell.text))})
            is_data = any(readings(cell) for cell in labels)
            score = 0 if is_data and named < 2 else named + numeric
            tables.append(_Table((score, -rank, not turned), source, lines[at], rows, turned))
    return max(tables, key=lambda table: table.confidence, default=None)


def _choose_columns(table: _Table, convex: bool) -> tuple[dict[str, int], list[str]]:
    """Where each needed column is, and a description of each column that is left over."""
    wanted = {"job", "normal_time", "learning", *RESOURCE_COLUMNS[: 1 if convex else 3]}
    filled = {column: cell for row in reversed(table.rows) for column, cell in row.items()}
    known = {column: recognise(cell.text) or ("", 0) for column, cell in table.header.items()}
    columns: dict[str, int] = {}
    unused = []
    for column in sorted(known, key=known.__getitem__):
        name, head = known[column][0], table.header[column]
        if name in columns and name != "job":
            other = table.header[columns[name]]
            raise ValueError(
                f"both {other.text!r} ({other.place}) and {head.text!r} ({head.place}) "
                f"could be {name}; rename or remove one"
            )
        if name in wanted and name not in columns:
            columns[name] = column
        elif column in filled or not table.turned:  # a title lands among a turned table's labels
            unused.append(repr(head.text) + WHY_UNUSED.get(name, ""))
    for column in sorted(set(filled) - set(known)):
        cell = filled[column]
        if column > max(known) and (readings(cell) or table.turned):
            raise ValueError(
                f"{cell.place}: {cell.text!r} has no header; name its column or, if a comma "
                "split a number or a name, put that value in quotes"
            )
        if "job" not in columns and not readings(cell) and all(column in row for row in table.rows):
            columns["job"] = column  # papers leave the corner above the job names empty
            table.header[column] = _blank_header(table, cell)
        else:
            unused.append(f"the values with no header, from {cell.place}")

    needed = RESOURCE_COLUMNS[:1] if convex else RESOURCE_COLUMNS
    present = [table.header[columns[name]] for name in needed if name in columns]
    missing = " and ".join(name for name in needed if name not in columns)
    others = f" (not recognised: {', '.join(unused)})" if unused else ""
    if missing and convex:
        raise ValueError(f"the convex model needs a resource_cost column{others}")
    if missing and present:
        raise ValueError(
            f"{present[0].text!r} ({present[0].place}) also needs {missing}{others}; add what is "
            "missing, remove the resource columns, or set exponent for the convex model"
        )
    return columns, unused


def _blank_header(table: _Table, below: Cell) -> Cell:
    beside = next(iter(table.header.values()))
    row, column = (below.row, beside.column) if table.turned else (beside.row, below.column)
    return Cell("job", row, column)


def _cells(table: _Table, column: int) -> list[Cell]:
    for row in table.rows:
        if column not in row:
            raise ValueError(f"{table.place(row, column)}: the value is missing")
    return [row[column] for row in table.rows]


def _names(table: _Table, column: int | None) -> list[str] | None:
    for cell in table.rows[-1].values():
        if re.fullmatch(r"(grand )?totals?:?|sum:?|合计|总计", cell.text, re.IGNORECASE):
            raise ValueError(f"{cell.place}: {cell.text!r} looks like a sum, not a job; remove it")
    if column is None:
        return None
    first: dict[str, Cell] = {}
    for cell in _cells(table, column):
        if first.setdefault(cell.text, cell) is not cell:
            raise ValueError(f"{cell.place}: job {cell.text!r} is also in {first[cell.text].place}")
    return list(first)


def _numbers(
    table: _Table, columns: dict[str, int], decimal: str | None, convex: bool
) -> dict[str, list[float]]:
    """Every numeric column, read with the one decimal mark that fits the whole table."""
    parsed = {name: list(map(readings, _cells(table, column))) for name, column in columns.items()}
    marks, settled_by, doubt = {decimal} if decimal else {".", ","}, "the decimal option", None
    for name, column in columns.items():
        for row, found in zip(table.rows, parsed[name]):
            if found.keys() >= marks and len(set(found.values())) == 1:
                continue
            where = f"{table.place(row, column)}: {row[column].text!r}"
            if not found:
                raise ValueError(f"{where} is not a number")
            if not marks & found.keys():
                raise ValueError(f"{where} uses another decimal mark than {settled_by}")
            if len(found) == 1:
                marks, settled_by = set(found), where
            elif "," in row[column].text or table.source == ";":
                doubt = doubt or f"{where} could be {found['.']:g} or {found[',']:g}"
    if len(marks) == 2 and doubt:
        raise ValueError(f"{doubt}; set decimal to '.' or ','")
    mark = "." if "." in marks else ","
    signs: dict[str, Sign] = {**SIGNS, "resource_cost": "positive"} if convex else SIGNS
    return {
        name: [
            number(
                f"{table.place(row, column)}: {name}", found[mark], signs.get(name, "non-negative")
            )
            for row, found in zip(table.rows, parsed[name])
        ]
        for name, column in columns.items()
    }
