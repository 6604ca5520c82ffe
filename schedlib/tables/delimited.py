"""Split text into cells, once for each delimiter that it might use."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice

from .cells import INVISIBLE, MAX_CELLS, Grid, OpenQuote, Rows, TooLarge
from .quantities import is_numeric

MAX_LINE = 250_000  # the most rows in a text, and the most cells in one of them
DELIMITERS = "\t;,|"
SPACES = ("  ", " ")  # two or more come first, so that a name can hold one
END_MARK = "\x00end\x00"
_MARKDOWN_RULE = re.compile(r"^(?=.*-)(?=.*\|)[-:+| \t]+$", re.MULTILINE)
_MARKDOWN_EMPHASIS = re.compile(r"(?<![^|\n]) *(\*{1,3}|__|`)([^|\n*`]+)\1 *(?![^|\n])")


def text_grids(text: str) -> Iterator[tuple[str, Grid]]:
    """A grid for each delimiter that occurs. Tabs always give one, for a single column."""
    text = INVISIBLE.sub("", text).replace("\r\n", "\n").replace("\r", "\n")
    last_line_end = text.find("\n", len(text.rstrip(" \t\n,;")))
    if last_line_end >= 0:
        text = text[:last_line_end]  # a spreadsheet can add a million empty rows
    _check_size(text)
    delimiters = [mark for mark in DELIMITERS if mark == "\t" or mark in text]
    if any(" " in line and set(DELIMITERS).isdisjoint(line) for line in _first_lines(text)):
        delimiters += SPACES
    for delimiter in delimiters:
        yield delimiter, Grid(partial(_rows, text, delimiter))


def _first_lines(text: str) -> list[str]:
    return text[:10_000].split("\n")


def _check_size(text: str) -> None:
    """Splitting takes many times the text's memory, so the limits are checked before it."""
    if text.count("\n") >= MAX_LINE:
        filled_lines = re.finditer(r"[^\s,;].*", text)
        if text.count("\n") > MAX_CELLS or any(islice(filled_lines, MAX_LINE, None)):
            raise TooLarge(f"it has more than the limit of {MAX_LINE:,} rows")
    for long_line in re.finditer(f"^.{{{MAX_LINE},}}", text, re.MULTILINE):
        if any(text.count(mark, *long_line.span()) > MAX_LINE for mark in DELIMITERS + " "):
            raise TooLarge(f"it has more than the limit of {MAX_LINE:,} cells in one row")


def _rows(text: str, delimiter: str, grid: Grid) -> Rows:
    if delimiter in SPACES:
        text, delimiter = _spaces_as_tabs(text, delimiter), "\t"
    elif delimiter == "|":
        text = _without_markdown(text)
    for number, record in enumerate(_records(text, delimiter, grid.joined_rows), 1):
        content = {}
        for column, cell in enumerate(record, 1):
            if words := cell.split():
                content[column] = " ".join(words)
        yield number, content  # type: ignore[misc]


def _spaces_as_tabs(text: str, spaces: str) -> str:
    """An indent is no delimiter, and nor is the space after the # of a comment."""
    text = re.sub(r"^[ \t]+", "", text.replace("\xa0", " "), flags=re.MULTILINE)
    return re.sub(f"(?<!#){spaces}+", "\t", text)


def _without_markdown(text: str) -> str:
    """The bar that opens every row is no delimiter, and the stars of **A** are not in its name."""
    lines = [line for line in _first_lines(text) if "|" in line]
    is_framed = all(line.lstrip().startswith("|") for line in lines)
    if is_framed or any(map(_MARKDOWN_RULE.match, lines)):
        text = _MARKDOWN_EMPHASIS.sub(r"\2", _MARKDOWN_RULE.sub("", text))
    return re.sub(r"^[ \t]*\|", "", text, flags=re.MULTILINE) if is_framed else text


def _records(text: str, delimiter: str, joined_rows: set[int]) -> Iterator[list[str]]:
    """The rows as the csv module reads them, up to a quote that cannot have been meant."""
    # csv does not report a quote that is never closed, but such a quote swallows the end mark.
    lines = io.StringIO(f"{text}\n{END_MARK}").readlines()
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number, start, widest = 1, 0, 0
    with suppress(csv.Error):  # the swallowed text can pass csv's limit for a cell
        for record in reader:
            end = reader.line_num
            if end == len(lines):
                if record == [END_MARK]:
                    return
                break
            if end > start + 1:
                if _closes_inside_a_cell(lines[start:end], delimiter):
                    break
                # A stray quote can join the start of one job to the end of another.
                first, last = (lines[i].strip().split(delimiter) for i in (start, end - 1))
                is_too_wide = len(record) > max(widest, len(last)) and any(map(is_numeric, last))
                if is_too_wide or any(_holds_a_row(x, delimiter, len(record)) for x in record):
                    joined_rows.add(number)
                    is_lone = len(record) == 1 and lines[start - 1].strip()  # a note follows a gap
                    if widest > 1 and (is_too_wide or is_lone) and any(map(is_numeric, first)):
                        break
            yield record
            number, start = number + 1, end
            if len(record) > widest:
                widest = len(record)
    raise OpenQuote(f"row {number}: a quote is left open, or a cell is far too long; remove it")


def _closes_inside_a_cell(lines: list[str], delimiter: str) -> bool:
    """A quote that was meant is closed at the end of its cell, unlike that of 2" pipe."""
    unpadded = [re.sub(rf'" +(?=[{delimiter}\n])', '"', line) for line in lines]
    try:
        next(csv.reader(unpadded, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return True
    return False


def _holds_a_row(cell: str, delimiter: str, width: int) -> bool:
    """Whether a cell has several lines, a number, and a row's delimiters or an end such as 2"."""
    if "\n" not in cell or delimiter not in cell:
        return False
    has_number = any(is_numeric(part.strip()) for part in re.split(f"[{delimiter}\n]", cell))
    return has_number and (cell.count(delimiter) >= width - 1 or cell[-1].isdigit())
