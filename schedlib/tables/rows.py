"""Give every filled row one fate: a job, a title, the header, units, a comment, a count, a footer
or a summary. Other modules find the rows of each kind, but only `settle` leaves any out.
"""

import re
from collections.abc import Mapping

import numpy as np

from ..core.validation import Floats
from .cells import Line, TooLarge, as_text, quoted
from .delimited import SPACES
from .footers import SUMMARY_ROW, footer
from .headerless import check_direction, count_up, counts
from .headers import BRACKETS, UNIT_WORD, recognise, role
from .quantities import is_number, parse_column
from .summaries import summaries
from .table import HOW_TO_CHOOSE, MAX_TABLE_JOBS, Fate, Table, name_column

_STARTS_WITH_HASH = re.compile("#(?!N/A|[A-Z/0]+[!?]|#+$)")  # but is no spreadsheet's error
_LABEL = re.compile(rf"(?i)^(# |\W+$|({BRACKETS}|{UNIT_WORD})$)|[:：]$")  # "Customer:", "(name)"


def only_jobs(table: Table, chosen: Mapping[str, int] | None = None) -> Table:
    """The table without the rows that are not jobs. `chosen` holds the caller's columns."""
    filled_lines = {row.number for row in table.rows}
    roles = _known_columns(table, chosen or {})
    table = settle(table, _comments(table))
    table = settle(table, counts(table))
    _refuse_no_jobs(table)
    check_direction(table)
    gaps = {i for i, row in enumerate(table.rows) if i and row.number - 1 not in filled_lines}
    times, _ = parse_column(table.values(table.times))
    _refuse_other_headers(table, times, gaps)
    table = settle(table, footer(table, times, gaps, roles))
    table = settle(table, summaries(table, times[:, : len(table.rows)], roles))
    settle_heading(table, roles)
    _refuse_uneven_spacing(table)
    if len(table.rows) > MAX_TABLE_JOBS:
        raise TooLarge(f"it has {len(table.rows):,} jobs; the limit is {MAX_TABLE_JOBS:,}")
    hidden = [row for row in table.rows if row.number in table.grid.hidden_rows]
    if hidden and not table.turned:
        table.note(f"Hidden, perhaps by a filter, but read as jobs: {table.list_rows(hidden)}.")
    return table


def settle(table: Table, fate: Fate | None) -> Table:
    """Name the rows in a warning, and leave them out unless their fate is only a doubt."""
    if not (fate and fate.rows):
        return table
    rows, kind, evidence, remedy = fate
    it, one = ("it", "it") if len(rows) == 1 else ("each", "one")
    why = f"{kind}, since {it} {evidence}: {table.list_rows(rows)}."
    if not remedy:
        table.note(f"Read as a job, but delete {it} if it is {why}")
        return table
    table.note(f"Left out as {why} If {one} is a job, {remedy}.")
    return table.without(rows)


def settle_heading(table: Table, roles: Mapping[int, str]) -> None:
    """The titles, the header and the units are named only if they could be jobs instead."""
    job, header = table.rows[0], table.header
    names, words = name_column(job, roles), [cell.text for cell in header.values()]

    def has_a_name(row: Line) -> bool:
        if names is None or names not in row or (names not in roles and is_number(job[names])):
            return False
        return not _LABEL.search(row[names].text)

    def could_be_a_job(row: Line) -> bool:
        """It has a number where a job has one, or is filled as a job is, with no gap under it."""
        if any(is_number(row.get(i)) and is_number(job[i]) for i in job):
            return True
        has_gap = header.number - row.number > sum(x.number >= row.number for x in table.above)
        return not has_gap and has_a_name(row) and row.keys() >= roles.keys() & job.keys()

    if any(map(could_be_a_job, table.above)):
        evidence = f"stands before the header in {table.line(header)}"
        settle(table, Fate(table.above, "a title", evidence, "move the header to the start"))
    has_known_word = any(len(word) > 1 and recognise(word) for word in words)
    has_a_time = is_number(header.get(table.times)) and not count_up(words[1:])
    if min(job) in header and (has_a_time or not (has_known_word or table.has_named_times)):
        remedy = "give it a time, and a header above it; if not, choose the times by their header"
        settle(table, Fate([header], "the header", "stands where one would", remedy))
    if has_a_name(table.units):
        settle(table, Fate([table.units], "a line of units", "has no time", "give it one"))


def job_names(table: Table, column: int | None) -> list[str] | None:
    """The jobs' names, which differ, and of which none is a word such as Total."""
    names = None if column is None else list(map(as_text, table.filled_values(column)))
    first_rows: dict[str, Line] = {}
    for name, row in zip(names or [row.start for row in table.rows], table.rows):
        if SUMMARY_ROW.fullmatch(name.replace(" ", "")):
            place = row[min(row) if column is None else column].place
            raise ValueError(f"{place}: {quoted(name)} looks like a sum; remove or rename it")
        if column is not None and (first := first_rows.setdefault(name, row)) is not row:
            raise ValueError(
                f"{row[column].place}: job {quoted(name)} is also in {first[column].place}"
            )
    return names


def _known_columns(table: Table, chosen: Mapping[str, int]) -> dict[int, str]:
    """What each column holds, as far as the caller or its header says."""
    roles = {column: name for name, column in chosen.items()} | {table.times: "normal_time"}
    for column, head in table.header.items():
        if name := role(head.text):
            roles.setdefault(column, name)
    return roles


def _comments(table: Table) -> Fate:
    """The rows that start with #, but for jobs: '#12' with a time, or '# Bush' if all are so."""
    marked = [row for row in table.rows if _STARTS_WITH_HASH.match(row.start)]
    timed = [row for row in marked if is_number(row.get(table.times))]
    if timed and len(timed) < sum(is_number(row.get(table.times)) for row in table.rows):
        timed = [row for row in timed if not re.match("#+ ", row.start)]
        settle(table, Fate(timed, "a comment", "starts with '#'"))
    jobs = {row.number for row in timed}
    comments = [row for row in marked if row.number not in jobs]
    return Fate(comments, "a comment", "starts with '#'", "remove the '#'")


def _refuse_no_jobs(table: Table) -> None:
    if not table.rows:
        above = f", but above it are {table.list_rows(table.above)}" if table.above else ""
        raise ValueError(f"there are no jobs under the header{above}")
    if not any(table.times in row for row in table.rows):
        _refuse_uneven_spacing(table)  # spaces may have cut "Processing time" in two
        raise ValueError(
            f"{table.say_empty(table.times)}; {table.list_headers()}. Fill it in, or choose other "
            f"times {HOW_TO_CHOOSE}"
        )


def _refuse_other_headers(table: Table, times: Floats, gaps: set[int]) -> None:
    """Refuse a second table, and a header that runs on into a second row."""
    has_no_time = np.isnan(np.fmin(*times))
    for i in np.flatnonzero(has_no_time[:-1]):
        row, below = table.rows[i], table.rows[i + 1]
        if table.times not in row or any(map(is_number, row.values())):
            continue
        word = row[table.times].text
        if i in gaps or (i and role(word)):
            raise ValueError(f"a second table starts at {table.line(row)}; keep one to a sheet")
        is_like_a_job = row.keys() == below.keys() and sum(map(is_number, below.values())) == 1
        if i == 0 and not has_no_time[1] and not is_like_a_job:
            choose = f", or choose the times by number, as with --column normal_time={table.times}"
            raise ValueError(
                f"{table.place(row, table.times)}: {quoted(word)} is not a number. If the header "
                f"takes two rows, join them{'' if table.turned else choose}"
            )


def _refuse_uneven_spacing(table: Table) -> None:
    """Refuse rows of unequal length between spaces, where an empty cell shifts the next values."""
    if table.source not in SPACES:
        return
    width = len(table.header or table.rows[0])
    for row in table.rows:
        if len(row) != width:
            raise ValueError(
                f"{table.line(row)} splits at spaces into another number of values than the "
                "first row; separate the columns with commas or tabs"
            )
