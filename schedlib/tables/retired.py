"""Released names that the reader has no use for. `old_paths.toml` serves them."""

from typing import Any

from .layout import locate_table
from .sources import open_grids
from .table import Table


def find_table(
    path: Any, encoding: str | None, sheet: str | None, times: str | int | None = None
) -> Table:
    """The one job table in a source. `times` is the header or the number of its time column."""
    return locate_table(dict(open_grids(path, encoding)), sheet, times)
