"""Tell what kind of source a table is: a path, an open file, text, a workbook or a frame."""

import os
import re
from collections.abc import Iterator
from typing import Any

from .cells import MAX_BYTES, Grid, OpenQuote, Rows, TooLarge, check_cell_count, tidy
from .decoding import decode
from .delimited import DELIMITERS, SPACES, text_grids
from .workbooks import is_workbook, workbook_grids

__all__ = ["read_grids"]


def is_path(source: Any) -> bool:
    """A string is pasted text if it has several lines, or is a list of numbers."""
    if isinstance(source, str):
        return os.path.exists(source) or not re.search(r"\n|^[\d.]+[,;\s][\d.,;\s]+$", source)
    return isinstance(source, os.PathLike)


def read_grids(path: Any, encoding: str | None) -> Iterator[tuple[str, Grid]]:
    r"""Each way to read a source, for a table of any kind.

    Yields
    ------
    (str, Grid)
        A sheet's name or a delimiter, and the filled cells by row and column.

    Raises
    ------
    ValueError
        If the source cannot be decoded or split, or is past a limit.

    Examples
    --------
    >>> dict(read_grids("job,p\nLid,4", None))[","][2, 1]
    Cell(value='Lid', row=2, column=1)
    """
    grids = dict(open_grids(path, encoding))
    for name, grid in grids.items():
        try:
            if not is_sheet(name):
                grid.load()
        except OpenQuote:  # a wrong delimiter may well fail, and splits no line before it does
            if len(grids) == 1 or any(len(line) > 1 for line in grid.corner):
                raise
        else:
            yield name, grid


def is_sheet(name: str) -> bool:
    """Whether a grid's name is that of a worksheet, and not a delimiter."""
    return name not in (*DELIMITERS, *SPACES)


def open_grids(path: Any, encoding: str | None) -> Iterator[tuple[str, Grid]]:
    """A grid per sheet, or per delimiter, under that name. None of them is read yet."""
    data = _contents(path)
    if not isinstance(data, str | bytes):
        yield "\t", _frame_grid(data)
    elif len(data) > MAX_BYTES:
        raise TooLarge(f"the file is larger than the limit of {MAX_BYTES // 10**6} MB")
    elif isinstance(data, str):
        yield from text_grids(data)
    elif is_workbook(data):
        yield from workbook_grids(data)
    else:
        yield from text_grids(decode(data, encoding))


def _contents(source: Any) -> Any:
    """What a file or a buffer holds, up to just past the limit. Anything else stays as it is."""
    if is_path(source):
        with open(os.path.expanduser(source), "rb") as file:
            return file.read(MAX_BYTES + 1)
    if hasattr(source, "read"):
        return source.read(MAX_BYTES + 1)
    if isinstance(source, bytearray | memoryview) and memoryview(source).format in ("B", "c"):
        return bytes(source[: MAX_BYTES + 1])  # as a Jupyter upload gives
    return source


def _frame_grid(source: Any) -> Grid:
    """The headers are row 1, and an index that is more than row numbers is column 0."""
    import pandas as pd

    frame = pd.DataFrame(source)
    check_cell_count(frame.size)
    index = frame.index
    has_labels = index.name is not None or (index.inferred_type == "string" and index.is_unique)
    header = [" ".join(map(str, label)) if type(label) is tuple else label for label in frame]
    missing = None if len(header) > 1 else "NaN"  # alone, it would pass for an empty row
    rows = list(frame.astype(object).where(frame.notna(), missing).itertuples(has_labels, None))
    if has_labels:
        rows.insert(0, [index.name, *(["normal_time"] if header == [0] else header)])
    elif header != list(range(len(header))):
        rows.insert(0, header)

    def read_rows(_: Grid) -> Rows:
        for number, row in enumerate(rows, 1):
            cells = enumerate(map(tidy, row), 0 if has_labels else 1)
            yield number, {column: value for column, value in cells if value != ""}

    return Grid(read_rows)
