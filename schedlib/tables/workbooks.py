"""The sheets of an xlsx, ods or xls file.

A sheet can hold one stray cell a million rows down. Readers that fill in the empty cells then ask
for gigabytes, and calamine aborts the interpreter. So xlsx and ods are read cell by filled cell.
calamine reads xls, and an xlsx that openpyxl cannot open, but only after the file is measured.
"""

import io
import re
import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from functools import partial
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from .cells import (
    MAX_BYTES,
    MAX_CELLS,
    Grid,
    Percentage,
    Rows,
    TooLarge,
    Value,
    check_cell_count,
    tidy,
)

MAX_UNPACKED = 5 * MAX_BYTES
MAX_SPAN = 4 * MAX_CELLS  # calamine takes about 100 bytes for each cell, filled or not
_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def workbook_grids(data: bytes) -> list[tuple[str, Grid]]:
    """Each sheet under its name."""
    with _reading():
        if data.startswith(_COMPOUND_FILE):
            return _calamine_grids(data, _xls_span(data))
        archive = ZipFile(io.BytesIO(data))
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED:
            raise TooLarge(f"it unpacks to more than the limit of {MAX_UNPACKED // 10**6} MB")
        if "content.xml" in archive.namelist():
            return list(_ods_grids(archive))
        return _xlsx_grids(data, archive)


@contextmanager
def _reading() -> Iterator[None]:
    """A damaged workbook can fail anywhere inside the libraries. Their warnings are on styles."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (TooLarge, MemoryError):
        raise
    except BaseException as error:
        if not (isinstance(error, Exception) or type(error).__name__ == "PanicException"):
            raise  # a panic in calamine is no Exception, and its class cannot be imported
        cause = "cannot read it as an xlsx, xls or ods workbook, so it may be damaged"
        raise ValueError(f"{cause}: {error}") from None


def _unsaved(formula: str) -> str:
    """A formula that was never calculated must not pass for an empty cell."""
    return f"{formula[:18]} (a formula with no saved value)"


# xlsx

_XLSX_TEXTS = "xl/sharedStrings.xml"
# A cell with a format and no value. It can go if the next cell states its own place.
_XLSX_BLANK = re.compile(rb'<c r="[^>]*/>(?=<c r="|</row>)')
_XLSX_PLACE = re.compile(rb"<(?:[\w.-]+:)?(row|c)\b(?:[^>]*?\sr\s*=\s*.(\w*?)(\d+))?[^>]*?(/?)>")
_XLSX_CLOCK = re.compile("[^dy]*:[^dy]*", re.IGNORECASE)  # a format with a time and no date
_VALUES_ONLY = (
    "Only the values of this workbook could be read, so hidden rows, percent signs and formulas "
    "with no saved value went unseen. To have them checked, save it again as a plain xlsx."
)


def _xlsx_grids(data: bytes, archive: ZipFile) -> list[tuple[str, Grid]]:
    from openpyxl import load_workbook

    if _XLSX_TEXTS in archive.namelist():  # openpyxl reads them all as it opens the file
        check_cell_count(archive.read(_XLSX_TEXTS).count(b"si>") // 2)
    grids = []
    with suppress(Exception):  # openpyxl rejects an odd style, and finds no sheet in Strict XML
        for sheet in load_workbook(io.BytesIO(data), read_only=True).worksheets:
            hidden = sheet.sheet_state != "visible"
            grids.append((sheet.title, Grid(partial(_xlsx_rows, sheet), hidden)))
    if not grids:
        archive.getinfo("xl/workbook.xml")  # calamine would also open xlsb, which is not measured
        span = sum(_xlsx_span(archive.read(name)) for name in archive.namelist())
        grids = _calamine_grids(data, span)
        for _, grid in grids:
            grid.notes.append(_VALUES_ONLY)
    return grids


def _xlsx_span(xml: bytes) -> int:
    """How many cells a sheet has up to its farthest filled one, or 0 for another part."""
    from openpyxl.utils import column_index_from_string

    row = column = height = width = 0
    for match in _XLSX_PLACE.finditer(xml if b"sheetData" in xml else b""):
        tag, letters, digits, is_empty = match.groups()
        if tag == b"row":  # a row or a cell that states no place follows the one before
            row, column = int(digits or row + 1), 0
            continue
        column = column_index_from_string(letters.decode()) if letters else column + 1
        if not is_empty:
            height, width = max(height, int(digits or row)), max(width, column)
    return height * width


def _xlsx_rows(sheet: Any, grid: Grid) -> Rows:
    """openpyxl's public rows are padded to their last formatted cell, so its parser is used."""
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

    class Parser(WorkSheetParser):
        def parse_cell(self, element: Element) -> tuple[int, Value]:
            cell = super().parse_cell(element)
            value, formula = cell["value"], element.find(FORMULA_TAG)
            if value is None and cell["data_type"] == "n" and formula is not None:
                value = _unsaved(f"={formula.text or ''}")
            elif type(value) in (int, float) and "%" in ReadOnlyCell(sheet, **cell).number_format:
                value = Percentage(value)
            elif isinstance(value, datetime) and element.get("t") != "d":  # 25 hours shown as h:mm
                is_clock = _XLSX_CLOCK.fullmatch(ReadOnlyCell(sheet, **cell).number_format)
                value = timedelta(float(element.findtext(VALUE_TAG, ""))) if is_clock else value
            return cell["column"], tidy(value)

    with _reading():
        with sheet._get_source() as source:
            xml = _XLSX_BLANK.sub(b"", source.read())
        check_cell_count(xml.count(b"<c ") + xml.count(b"<c>") + xml.count(b":c "))
        book = sheet.parent
        parser = Parser(
            io.BytesIO(xml),
            sheet._shared_strings,
            data_only=True,
            epoch=book.epoch,
            date_formats=book._date_formats,
            timedelta_formats=book._timedelta_formats,
        )
        for number, cells in parser.parse():
            if parser.row_dimensions.pop(str(number), {}).get("hidden") in ("1", "true"):
                grid.hidden_rows.add(number)
            yield number, {column: value for column, value in cells if value != ""}


# ods

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_ISO_DURATION = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


class _OdsRow(NamedTuple):
    """The format stores a run of equal rows, or of equal cells, once."""

    numbers: range
    cells: list[tuple[range, Value]]
    hidden: bool


def _ods_grids(archive: ZipFile) -> Iterator[tuple[str, Grid]]:
    hidden_styles = set()
    rows: list[_OdsRow] = []
    numbers = range(1, 1)
    for _, element in iterparse(archive.open("content.xml")):
        if element.tag == f"{_STYLE}style":
            if element.find(f"*[@{_TABLE}display='false']") is not None:
                hidden_styles.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_TABLE}table-row":
            numbers = _next_run(numbers, element.get(f"{_TABLE}number-rows-repeated"))
            if cells := list(_ods_cells(element)):
                hidden = element.get(f"{_TABLE}visibility") in ("filter", "collapse")
                rows.append(_OdsRow(numbers, cells, hidden))
            element.clear()
        elif element.tag == f"{_TABLE}table":
            hidden = element.get(f"{_TABLE}style-name") in hidden_styles
            yield element.get(f"{_TABLE}name", ""), Grid(partial(_ods_rows, rows), hidden)
            rows, numbers = [], range(1, 1)


def _next_run(previous: range, repeated: str | None) -> range:
    return range(previous.stop, previous.stop + int(repeated or 1))


def _ods_cells(row: Element) -> Iterator[tuple[range, Value]]:
    columns = range(1, 1)
    for cell in row:
        columns = _next_run(columns, cell.get(f"{_TABLE}number-columns-repeated"))
        if (value := tidy(_ods_value(cell))) != "":
            yield columns, value


def _ods_value(cell: Element) -> Any:
    if number := cell.get(f"{_OFFICE}value"):
        is_percentage = cell.get(f"{_OFFICE}value-type") == "percentage"
        return Percentage(number) if is_percentage else float(number)
    if duration := _ISO_DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", "")):
        days, hours, minutes, seconds = map(float, duration.groups("0"))
        return timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
    if stored := cell.get(f"{_OFFICE}date-value") or cell.get(f"{_OFFICE}string-value"):
        return stored
    paragraphs = cell.findall(f"{_TEXT}p")  # not those of a comment, which lie deeper
    if not paragraphs and not cell.get(f"{_OFFICE}value-type"):
        formula = cell.get(f"{_TABLE}formula")
        return formula and _unsaved(formula.removeprefix("of:"))
    return " ".join(map(_ods_text, paragraphs))


def _ods_text(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_ods_text(part) + (part.tail or "") for part in element)


def _ods_rows(rows: list[_OdsRow], grid: Grid) -> Rows:
    with _reading():
        check_cell_count(sum(len(row.numbers) * len(run) for row in rows for run, _ in row.cells))
    for row in rows:
        grid.hidden_rows.update(row.numbers if row.hidden else ())
        content = {column: value for columns, value in row.cells for column in columns}
        for number in row.numbers:
            yield number, content


# xls, and whatever else calamine reads

# Each sheet's DIMENSIONS record: its type, its length, then the first and the end row and column.
_XLS_DIMENSIONS = re.compile(rb"\x00\x02\x0e\x00(..\x00\x00..[\x00\x01]\x00.\x00.[\x00\x01])", re.S)
_XLS_END, _XLS_RUN = b"\x0a\x00\x00\x00", 0xBD  # a run of numbers ends with its last column
_XLS_VALUES = {0x06, _XLS_RUN, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E}


def _xls_span(data: bytes) -> int:
    """How many cells the sheets have up to their farthest filled ones."""
    span = 0
    for match in _XLS_DIMENSIONS.finditer(data):
        _, rows, _, columns = struct.unpack("<IIHH", match[1])  # with the formatted blanks
        at, height, width = match.start(), 0, 0
        with suppress(struct.error):  # if the records are scattered, the stated size must serve
            while not data.startswith(_XLS_END, at):
                kind, length, row, column = struct.unpack_from("<4H", data, at)
                at += 4 + length
                if kind in _XLS_VALUES:
                    last = struct.unpack_from("<H", data, at - 2)[0] if kind == _XLS_RUN else column
                    height, width = max(height, row + 1), max(width, last + 1)
            rows, columns = min(rows, height), min(columns, width)
        span += rows * columns
    return span


def _calamine_grids(data: bytes, span: int) -> list[tuple[str, Grid]]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    if span > MAX_SPAN:
        raise TooLarge(
            f"its sheets reach too far: they span more than the limit of {MAX_SPAN:,} cells; "
            "delete the stray cells far from the table, or save it as a plain xlsx"
        )
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return [
        (x.name, Grid(partial(_calamine_rows, book, x.name), x.visible != SheetVisibleEnum.Visible))
        for x in book.sheets_metadata
    ]


def _calamine_rows(book: Any, name: str, _: Grid) -> Rows:
    with _reading():
        rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    for number, row in enumerate(rows, 1):
        filled = {column: tidy(value) for column, value in enumerate(row, 1) if value != ""}
        yield number, {column: value for column, value in filled.items() if value != ""}
