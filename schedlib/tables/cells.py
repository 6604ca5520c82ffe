"""The cells of a sheet or a text, which remember their place in the file."""

import re
from collections import UserDict
from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import closing
from datetime import timedelta
from functools import cached_property
from numbers import Integral, Real
from typing import Any, NamedTuple

MAX_BYTES = 20_000_000
MAX_CELLS = 2_000_000
HEADER_REACH = 100  # the header must begin within this many rows and columns
CORNER = 2 * HEADER_REACH  # so this many show the header, and enough of the jobs to judge it
# Colour codes and marks that pasting leaves behind.
INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1b\u200b\u200e\u200f\ufeff]")
_RULE = re.compile(r"[-=:+]{3,}|```\w*")  # a line drawn in text, or a code fence

Value = str | float
#: Each row's number, and its values by column. An empty cell has no entry.
Rows = Generator[tuple[int, dict[int, Value]], None, None]


class TooLarge(ValueError):
    """A source is past one of the limits."""


class OpenQuote(ValueError):
    """A quote swallows rows, at least if the text is split at this delimiter."""


class Percentage(float):
    """A number that its spreadsheet shows with a % sign."""


class Cell(NamedTuple):
    """A value with its row and column in the file, both counted from 1."""

    value: Value
    row: int
    column: int

    @property
    def place(self) -> str:
        return f"row {self.row}, column {self.column}"

    @property
    def text(self) -> str:
        return as_text(self.value)


class Line(Mapping[int, Cell]):
    """The filled cells of a row of the file or, if it is `turned`, of a column.

    Indexing it makes a `Cell`. That costs more than reading the value did, so whatever visits
    every job uses the bare values in `content`.
    """

    __slots__ = ("number", "content", "turned")

    def __init__(self, number: int, content: dict[int, Value], turned: bool = False) -> None:
        self.number, self.content, self.turned = number, content, turned

    def __getitem__(self, i: int) -> Cell:
        row, column = (i, self.number) if self.turned else (self.number, i)
        return Cell(self.content[i], row, column)

    def __contains__(self, i: object) -> bool:
        return i in self.content

    def __iter__(self) -> Iterator[int]:
        return iter(self.content)

    def __len__(self) -> int:
        return len(self.content)

    @property
    def start(self) -> str:
        """The text of the first cell."""
        return as_text(next(iter(self.content.values())))


def _no_rows(_: "Grid") -> Rows:
    yield from ()


class Grid(UserDict[tuple[int, int], Cell]):
    """A worksheet, or a text split at one delimiter: its filled cells by row and column.

    A source has several grids and only one is wanted, so nothing is read until it is asked for.
    """

    def __init__(self, read_rows: Callable[..., Rows] = _no_rows, hidden: bool = False) -> None:
        self._read_rows = read_rows  # it is given this grid, to record what else it notices
        self.hidden = hidden
        self.hidden_rows: set[int] = set()
        self.joined_rows: set[int] = set()  # a quoted cell in each holds lines that look like rows
        self.notes: list[str] = []
        self.open_quote: OpenQuote | None = None  # what cut the corner short

    def lines(self) -> Generator[Line, None, None]:
        """The rows that hold more than a drawn line."""
        cells = 0
        with closing(self._read_rows(self)) as rows:
            for number, content in rows:
                cells += len(content)
                check_cell_count(cells)
                if not is_blank(content):
                    yield Line(number, content)

    @cached_property
    def corner(self) -> list[Line]:
        """The start of the first lines, which is enough to find the header."""
        corner: list[Line] = []
        try:
            with closing(self.lines()) as lines:
                for _, line in zip(range(CORNER), lines):
                    corner.append(Line(line.number, dict([*line.content.items()][:CORNER])))
        except OpenQuote as error:  # it matters only if the delimiter turns out to be right
            self.open_quote = error
        return corner

    @cached_property
    def data(self) -> dict[tuple[int, int], Cell]:  # type: ignore[override]
        return self.load()

    def load(self) -> dict[tuple[int, int], Cell]:
        """Read every cell now."""
        self.data = {
            (cell.row, cell.column): cell for line in self.lines() for cell in line.values()
        }
        return self.data


def check_cell_count(cells: int) -> None:
    if cells > MAX_CELLS:
        raise TooLarge(f"the table has more than the limit of {MAX_CELLS:,} cells")


def is_blank(content: dict[int, Value]) -> bool:
    """Whether a line holds nothing, or is only drawn with dashes."""
    for value in content.values():  # noqa: SIM110, since all() is slower and every row comes here
        if not (isinstance(value, str) and _RULE.fullmatch(value)):
            return False
    return True


def turn(lines: list[Line]) -> list[Line]:
    """The columns of these rows."""
    columns: dict[int, dict[int, Value]] = {}
    for line in lines:
        for column, value in line.content.items():
            columns.setdefault(column, {})[line.number] = value
    return [Line(i, columns[i], turned=True) for i in sorted(columns) if not is_blank(columns[i])]


def tidy(value: Any) -> Value:
    """A value from a workbook or a frame as a number, or as text on one line; "" if it is empty."""
    if isinstance(value, float):
        return value
    if isinstance(value, Integral) and abs(int(value)) >= 10**15:
        return str(value)  # a float would round it, and it may be a job's id
    if isinstance(value, Real) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, timedelta) and value >= timedelta(0):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return "" if value is None else " ".join(INVISIBLE.sub("", str(value)).split())


def as_text(value: Value) -> str:
    """Fifteen digits hide a float's rounding, but a whole number of sixteen is shown in full."""
    if isinstance(value, str):
        return value
    return f"{value:.0f}" if 1e15 <= value <= 2**53 else f"{value:.15g}"


def quoted(value: Value) -> str:
    """A cell for a message, cut short if it is long."""
    text = as_text(value)
    return repr(text if len(text) <= 50 else text[:47] + "...")
