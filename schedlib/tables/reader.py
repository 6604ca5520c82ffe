"""Read a job table as people really save it."""

from typing import Any, NamedTuple

from ..core.convex import ConvexJobs
from ..core.linear import LinearJobs
from .columns import Choices, checked_choices, choose_columns, locate_choices
from .layout import locate_table
from .quantities import parse
from .rows import job_names, only_jobs
from .sources import is_path, open_grids
from .table import Table, warn
from .units import describe_unit
from .values import read_numbers

__all__ = ["JobTable", "read_jobs", "read_table"]


class JobTable(NamedTuple):
    """The jobs, and one line that says which column was taken for what."""

    jobs: LinearJobs | ConvexJobs
    columns_used: str


def read_jobs(
    source: Any = None,
    learning: float | None = None,
    min_time: float = 0,
    exponent: float | None = None,
    learning_floor: float = 0,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    columns: Choices | None = None,
    path: Any = None,
) -> LinearJobs | ConvexJobs:
    r"""Jobs from a table of up to 100,000 jobs and 20 MB.

    The columns are job, normal_time, resource_cost, compression_rate, max_resource and learning,
    or their usual other names. Only the times are required. A crashing table, with crash_time,
    normal_cost and crash_cost, is converted to the linear model.

    Parameters
    ----------
    source, path
        Either name for the table: the path of a text, xlsx, xls or ods file, an open file, its
        bytes or a Jupyter upload's content, pasted text, a DataFrame, a dict of columns or a list
        of times. An index of distinct strings names the jobs, and a named index is a column.
        Messages count a frame's headers as row 1.
    learning
        One index for all jobs, if the table has no such column. The default is no learning.
    min_time, learning_floor
        As for `LinearJobs`.
    exponent
        k of (14). Giving it selects the convex model.
    encoding, decimal, sheet
        The text encoding, the decimal mark ("." or ",") and the worksheet. They are needed only
        where the file leaves a doubt, and then the error says so. A hidden sheet is a last resort.
    columns
        Which column holds what, such as `{"normal_time": "PT", "job": 1}`: a header, a column
        number from 1, or None to use no column for it.

    Returns
    -------
    LinearJobs or ConvexJobs
        The jobs in the table's order; convex if `exponent` is given.

    Raises
    ------
    ValueError
        If the table is faulty, in doubt or past a limit. The message names the cause.
    OSError
        If the file cannot be opened.
    TypeError
        Unless exactly one of `source` and `path` is given.

    Warns
    -----
    TableWarning
        For the rows and columns that were left out, and for rows that may not be jobs.

    Examples
    --------
    >>> jobs = read_jobs("job;time\nLid;4,5\nHub;7", learning=-0.2)
    >>> jobs.names, jobs.normal_time.tolist()
    (('Lid', 'Hub'), [4.5, 7.0])
    """
    return read_table(**locals()).jobs


def read_table(
    source: Any = None,
    learning: float | None = None,
    min_time: float = 0,
    exponent: float | None = None,
    learning_floor: float = 0,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    columns: Choices | None = None,
    path: Any = None,
) -> JobTable:
    r"""As `read_jobs`, but also say which column was taken for what.

    Examples
    --------
    >>> read_table("Teil,Zeit\nNabe,7 min", columns={"job": 1, "normal_time": "Zeit"}).columns_used
    "Columns: job = 'Teil', normal_time = 'Zeit' in min"
    """
    if (source is None) == (path is None):
        raise TypeError("give one table, as source or as path")
    source, convex = path if source is None else source, exponent is not None
    _check_options(convex, min_time, decimal)
    choices = checked_choices(columns or {})
    sheet = None if sheet is None else str(sheet)

    try:
        grids = dict(open_grids(source, encoding))  # bytes, then cells
        table = locate_table(grids, sheet, choices.get("normal_time"))  # header
        table = only_jobs(table, locate_choices(table, choices))  # rows
        used = choose_columns(table, choices, convex)  # columns
        if "learning" in used and learning is not None:
            raise ValueError("learning is given both as a column and as an option; give one")
        names = job_names(table, used.get("job"))
        numeric = {name: column for name, column in used.items() if name != "job"}
        numbers = read_numbers(table, numeric, decimal, convex)  # numbers
    except ValueError as error:
        raise ValueError(f"{source if is_path(source) else 'the table'}: {error}") from None
    finally:
        parse.cache_clear()

    for note in table.grid.notes:
        warn(note)
    given: dict[str, Any] = {"learning": learning or 0, "learning_floor": learning_floor, **numbers}
    line = _columns_used(table, used)
    if exponent is None:
        return JobTable(LinearJobs(**given, min_time=min_time, names=names), line)
    return JobTable(ConvexJobs(**given, exponent=exponent, names=names), line)


def _check_options(convex: bool, min_time: float, decimal: str | None) -> None:
    if convex and min_time:
        raise ValueError(
            "min_time belongs to the linear model, but exponent selects the convex one"
        )
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', got {decimal!r}")


def _columns_used(table: Table, used: dict[str, int]) -> str:
    each = [
        f"{name} = {table.name_column(i)}{'' if name == 'job' else describe_unit(table, i)}"
        for name, i in used.items()
    ]
    return f"Columns: {', '.join(each)}"
