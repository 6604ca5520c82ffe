"""What the stages pass on: a header with the rows under it, and how messages point into them."""

import inspect
import re
import warnings
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..core.validation import TableWarning
from .cells import Grid, Line, Value, quoted
from .quantities import is_number

MAX_TABLE_JOBS = 100_000
NO_LINE = Line(0, {})
HOW_TO_CHOOSE = (
    "with --column normal_time=X or columns={'normal_time': X}, where X is a header or a column "
    "number"
)


class Fate(NamedTuple):
    """What some rows are, if they are not jobs. With no `remedy` it is a doubt, and they stay."""

    rows: Sequence[Line]
    kind: str  # such as "a footer"
    evidence: str  # what each row does, such as "follows an empty line"
    remedy: str = ""  # what to do if a row that is left out is a job


class Table(NamedTuple):
    """A grid turned so that jobs run down the rows. Cells remember their place in the file."""

    confidence: tuple[float, ...]  # the evidence that this is the right way to read the source
    source: str  # the sheet's name, or the delimiter
    header: Line
    rows: list[Line]
    turned: bool
    times: int = 0  # the column of processing times, or 0 if it is not known
    grid: Grid = Grid()
    units: Line = NO_LINE  # a line between the header and the jobs
    above: Sequence[Line] = ()  # the lines above the header
    has_named_times: bool = False  # the header was found by the name of the times

    def note(self, doubt: str) -> None:
        """Keep a warning until the table is known to be readable."""
        self.grid.notes.append(doubt)

    def without(self, rows: Sequence[Line]) -> "Table":
        numbers = {row.number for row in rows}
        return self._replace(rows=[row for row in self.rows if row.number not in numbers])

    def values(self, column: int) -> list[Value]:
        """The column's value in each row, or "" where it has none."""
        return [row.content.get(column, "") for row in self.rows]

    def filled_values(self, column: int) -> list[Value]:
        """The same, where every job needs a value."""
        values = self.values(column)
        if "" not in values:
            return values
        if set(values) == {""}:
            raise ValueError(f"{self.say_empty(column)}; fill it in, or delete it")
        row = self.rows[values.index("")]
        is_prose = len(row) == 1 and " " in row.start
        hint = "; if this is a comment, start it with '#'" if is_prose else ""
        raise ValueError(f"{self.place(row, column)}: the value is missing{hint}")

    def number(self, row: Line) -> int:
        return row.number

    def line(self, row: Line) -> str:
        return f"{'column' if self.turned else 'row'} {row.number}"

    def place(self, row: Line, column: int) -> str:
        r, c = (column, row.number) if self.turned else (row.number, column)
        head = self.header.get(column)
        return f"row {r}, column {c}" + (f" ({quoted(head.value)})" if head else "")

    def name_column(self, column: int) -> str:
        """The column's header, or else its number."""
        if head := self.header.get(column):
            return quoted(head.value)
        return f"{'row' if self.turned else 'column'} {column}" if column else "the index"

    def say_empty(self, column: int) -> str:
        return f"the {'row' if self.turned else 'column'} {self.name_column(column)} is empty"

    def list_rows(self, rows: Sequence[Line]) -> str:
        return first_few([f"{self.line(row)} ({quoted(label(row))})" for row in rows], ", ")

    def list_headers(self) -> str:
        if not self.header:
            return "there is no header row"
        headers = [f"{i} {quoted(value)}" for i, value in self.header.content.items()]
        return f"the headers are {first_few(headers, ', ', room=200)}"


def first_few(items: list[str], separator: str, room: int = 100) -> str:
    """As many items as fit in about so many characters, and a count of the rest."""
    shown: list[str] = []
    for item in items:
        if len(separator.join(shown)) > room:
            return f"{separator.join(shown)} and {len(items) - len(shown):,} more"
        shown.append(item)
    return separator.join(shown)


def label(row: Line) -> str:
    """What a person would call the row: its first word, or else its first number."""
    return next((cell.text for cell in row.values() if not is_number(cell)), row.start)


def name_column(job: Line, roles: Mapping[int, str]) -> int | None:
    """The first column of names, or else the first whose meaning is unknown."""
    columns = [i for i in roles if roles[i] == "job"] + [i for i in job if i not in roles]
    return columns[0] if columns else None


def name_pattern(name: str) -> str:
    """The same text for all names of a series, such as A, B, C or J1, J2, J3."""
    if name[-1].isdigit():
        return "1"
    return "A" if re.fullmatch("[A-Za-z]", name) else name


def warn(message: str) -> None:
    """Warn at the line that asked for the table, however deep in the reader the doubt arose."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, TableWarning, stacklevel=level)
