"""Bare numbers, as in benchmark files: counts of jobs, several instances, and jobs across."""

import re
from collections import Counter
from itertools import pairwise

from .cells import Line
from .delimited import SPACES
from .quantities import is_number
from .table import Fate, Table

MOST_COLUMNS = 6  # a job has a name, a time, three resource values and a learning index
HOW_TO_TURN = (
    "put the times in one row that starts with p, start any other row with a word, and choose no "
    "column"
)


def is_whole_numbers(line: Line) -> bool:
    return all(cell.text.isdecimal() for cell in line.values())


def counts(table: Table) -> Fate | None:
    """The short lines at the top that count the jobs, the machines or the instances."""
    short = [] if table.header else _short_lines(table.rows)
    _refuse_several_instances(table, short)
    top = _possible_counts(table.rows, short)
    jobs = table.rows[len(top) :]
    if not top:
        return _count_as_wide_as_a_job(table)
    if any(_states(line, len(jobs)) for line in top):
        return Fate(top, "a count of the jobs", "is short", "give it as many values as the others")
    if table.source not in SPACES and table.times in top[-1]:
        return Fate(top, "a count of the jobs", f"is short, though {len(jobs):,} jobs follow")
    cause = f"{table.line(top[-1])} looks like a count of jobs"
    if any(_states(top[-1], count) for count in (len(jobs[0]), sum(map(len, jobs)))):
        raise ValueError(f"{cause} that run across the rows; delete it, {HOW_TO_TURN}")
    raise ValueError(
        f"{cause}, but {len(jobs):,} follow; delete it if no job is missing, or fill in its values"
    )


def _short_lines(rows: list[Line]) -> list[int]:
    """Which rows start with a few whole numbers, and then end before a job's row does."""
    ends = [max(row.content) for row in rows]
    lengths = Counter(ends)
    usual = max(lengths, key=lambda end: end * lengths[end], default=0)
    return [i for i, end in enumerate(ends) if end < usual and is_whole_numbers(rows[i])]


def _possible_counts(rows: list[Line], short: list[int]) -> list[Line]:
    """The short lines at the top, unless they are like a later job, or numbered as a job is."""
    top = [rows[i] for position, i in enumerate(short) if i == position]
    if not top or any(len(rows[i]) <= len(top[-1]) for i in short[len(top) :]):
        return []
    return [] if len(top[0]) > 1 and count_up([row.start for row in rows[:3]]) else top


def _states(line: Line, count: int) -> bool:
    return any(cell.text == str(count) for cell in line.values())


def _refuse_several_instances(table: Table, short: list[int]) -> None:
    """An instance is a count and then that many rows, or rows of that many values."""
    rows = table.rows
    blocks = [(i, end) for i, end in pairwise([*short, len(rows)]) if end > i + 1]
    are_counted = all(
        _states(rows[i], end - i - 1) or rows[i].start == str(len(rows[i + 1])) for i, end in blocks
    )
    if len(blocks) > 1 and short[0] == 0 and are_counted:
        second = table.line(rows[blocks[1][0]])
        raise ValueError(
            f"it holds several instances, and the second starts at {second}; keep one to a file"
        )


def _count_as_wide_as_a_job(table: Table) -> Fate | None:
    """In a list of times, a count looks like a job. A count of machines may come before it."""
    rows = table.rows
    for i, (row, below) in enumerate(zip(rows[:2], rows[1:-1])):
        is_typed = isinstance(row.content[min(row)], str)  # a list in Python holds no count
        stands_out = not table.header or len(row) < len(below)
        if not (is_typed and stands_out and all(map(is_number, row.values()))):
            break
        if row.start.split(",")[0] == str(len(rows) - 1 - i) and (i == 0 or len(row) == 1):
            return Fate([row], "a count", "equals the number of jobs after it")
    return None


def check_direction(table: Table) -> None:
    """Jobs outnumber their parameters, so many numbers in few rows suggest jobs that run across.

    Headers that are words settle the matter, and so do jobs that are numbered down the side.
    """
    is_headed = table.header and not count_up([cell.text for cell in table.header.values()][1:])
    if table.turned or is_headed or count_up([row.start for row in table.rows[:3]]):
        return
    first = table.rows[0]
    width = sum(map(is_number, first.values()))
    is_flat, is_wide = width > len(table.rows), width > MOST_COLUMNS
    doubt = f"row {first.number} has {width:,} numbers, so the jobs may run across the rows"
    # The numbers alone cannot tell, so a caller who has chosen the times is only warned.
    if is_flat and is_wide and width == len(first) and not table.times:
        raise ValueError(
            f"{doubt}. If so, {HOW_TO_TURN}. If they run down, add a header row, with p above the "
            "times"
        )
    if is_flat or is_wide:
        table.note(f"Each row was read as a job, but {doubt}. If so, {HOW_TO_TURN}.")


def count_up(names: list[str]) -> bool:
    """Whether the names begin 1, 2, 3, or J1, J2, J3, or A, B, C."""
    counters = ",".join(re.sub(r"^\D+(?=\d)", "", name).upper() for name in names[:3])
    return counters in ("0,1", "0,1,2", "1,2", "1,2,3", "A,B", "A,B,C")
