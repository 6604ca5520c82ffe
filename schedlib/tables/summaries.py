"""Tell the summary rows of a project plan from the tasks that they stand for."""

import math
import re
from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from ..core.validation import Floats
from .cells import Line, as_text
from .quantities import is_numeric
from .table import Fate, Table, label

# A summary spans its parts, which may overlap. So only the plan's outline can prove it one.
_OUTLINE_HEADER = re.compile(r"outline.?(level|number)|wbs(.?(code|number|no\.?|id))?|summary")


def summaries(table: Table, times: Floats, roles: Mapping[int, str]) -> Fate | None:
    """The rows that an outline column marks, or else those that may be summaries."""
    for column, head in table.header.items():
        if _OUTLINE_HEADER.fullmatch(head.text.lower()) and (marked := _marked(table, column)):
            evidence = f"heads the rows under it, as {head.text!r} shows"
            return Fate(marked, "a summary", evidence, "give that column another header")
    under_either_mark = np.fmin(*times).tolist()
    return _numbered_heads(table, roles) or _sums(table.rows, under_either_mark)


def _marked(table: Table, column: int) -> list[Line]:
    """The rows that say Yes under Summary, or whose next row lies deeper in the outline."""
    header = table.header[column].text.lower()
    values = [as_text(value).lower() for value in table.values(column)]
    if header == "summary":
        is_flag = {"yes", "no"} == set(values)
        return [row for row, value in zip(table.rows, values) if is_flag and value == "yes"]
    is_part = _is_deeper if header.endswith("level") else _is_numbered_under
    return [row for row, pair in zip(table.rows, pairwise(values)) if is_part(*pair)]


def _is_deeper(level: str, next_level: str) -> bool:
    return level.isdecimal() and next_level.isdecimal() and float(next_level) > float(level)


def _is_numbered_under(code: str, next_code: str) -> bool:
    """2.1 is part of 2, which some plans write as 2.0."""
    return bool(code) and next_code != code and next_code.startswith(f"{code.removesuffix('.0')}.")


def _numbered_heads(table: Table, roles: Mapping[int, str]) -> Fate | None:
    """A first column that runs 1, 1.1, 1.2 is probably an outline, whatever its header."""
    first_column = min(table.rows[0])
    if not table.header or roles.get(first_column, "job") != "job":
        return None
    codes = pairwise(map(as_text, table.values(first_column)))
    heads = [row for row, (code, below) in zip(table.rows, codes) if below == f"{code}.1"]
    return Fate(heads, "a summary", "is numbered as the head of the next rows") if heads else None


def _sums(rows: list[Line], times: list[float]) -> Fate | None:
    if heads := [rows[i] for i in _group_heads(times) if _is_named_apart(rows[i], rows[i + 1])]:
        return Fate(heads, "a summary", "is the sum of the rows under it")
    ends = [len(rows) - 1 - i for i in reversed(_group_heads(times[::-1]))]
    if len(ends) > 1 and all(_is_named_apart(rows[i], rows[i - 1]) for i in ends):
        return Fate([rows[i] for i in ends], "a summary", "is the sum of the rows above it")
    return None


def _group_heads(times: list[float], start: int = 0) -> list[int]:
    """Where each group starts, if the whole list is groups of a sum and then its parts.

    One row that equals the sum of the next few is chance. That all rows fit such groups is not.
    """
    heads, total = [start], 0.0
    for i in range(start + 1, len(times)):
        total += times[i] if i > heads[-1] else 0
        if i > heads[-1] + 1 and math.isclose(total, times[heads[-1]]):
            heads.append(i + 1)
            total = 0.0
    if heads.pop() == len(times) > 3:
        return heads
    heads = [] if start else _group_heads(times, 1)  # the first row may total all the groups
    return [0, *heads] if heads and math.isclose(times[0], sum(times[i] for i in heads)) else []


def _is_named_apart(row: Line, part: Line) -> bool:
    """Whether the two have names, and not from one series such as A, B or Task 1, Task 2."""

    def stem(line: Line) -> str:
        name = label(line)
        return "" if len(name) == 1 or is_numeric(name) else name.rstrip("0123456789")

    return stem(row) != stem(part)
