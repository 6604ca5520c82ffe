"""Tell a footer, such as a total or a note on the source, from the last jobs.

A real job can equal the sum of those above it, or follow an empty row, or have an odd name. So one
sign alone is only a doubt, and the row is kept. It takes at least two to leave a row out.
"""

import math
import re
from collections.abc import Mapping

import numpy as np

from ..core.validation import Floats
from .cells import Line, as_text
from .table import Fate, Table, name_column, name_pattern

FOOTER_REACH = 20  # a footer has at most this many rows
SUMMARY_ROW = re.compile(
    r"((grand|sub-?)?totals?(time|hours|duration)?|sum|average|mean|makespan|[合总小共]计|总和|平均)"
    r"([(（].*)?[:：]?",
    re.IGNORECASE,
)
IS_SUM, FOLLOWS_GAP = "equals the sum of the times above it", "follows an empty line"
LACKS_VALUES, ODD_NAME = "lacks a value that every job has", "is not named like a job"
IN_SERIES = "continues the jobs' names"  # as D does after A, B, C


def footer(table: Table, times: Floats, gaps: set[int], roles: Mapping[int, str]) -> Fate | None:
    """The footer, or else the first row that may start one.

    `times` has a row for each decimal mark, `gaps` holds the index of each row that follows an
    empty one, and `roles` says what the known columns hold.
    """
    rows, doubt = table.rows, None
    with np.errstate(all="ignore"):  # an infinite time is refused later, with its place
        sums = np.cumsum(times, axis=1)
    is_double_spaced = len(gaps) > len(rows) / 2
    for i in range(max(1, len(rows) - FOOTER_REACH), len(rows)):
        is_last, has_no_times = i == len(rows) - 1, np.isnan(times[:, i:]).all()
        # Among small whole numbers, the sum of two is too common to mean much.
        is_sum = i >= (2 if is_last else 3) and any(map(math.isclose, times[:, i], sums[:, i - 1]))
        follows_gap = i > 1 and i in gaps and not is_double_spaced
        if not (is_sum or follows_gap or is_last or has_no_times):
            continue
        looks = _compare(rows[:i], rows[i:], roles)
        signs = [IS_SUM] * is_sum + [FOLLOWS_GAP] * follows_gap + [looks] * bool(looks)
        if has_no_times and _are_totals(rows[i:], name_column(rows[0], roles)):
            return Fate(rows[i:], "a footer", "is called a total and has no time", "give it a time")
        evidence = " and ".join(sign for sign in signs if sign != IN_SERIES)
        if _prove_a_footer(signs, stands_alone=is_last and i > 2):
            fill = "fill in its values and " if looks == LACKS_VALUES else ""
            return Fate(rows[i:], "a footer", evidence, f"{fill}move it in front of the last job")
        if is_sum or looks == ODD_NAME or (follows_gap and looks != IN_SERIES):
            doubt = doubt or Fate([rows[i]], "a footer", evidence)
    return doubt


def _prove_a_footer(signs: list[str], stands_alone: bool) -> bool:
    if LACKS_VALUES in signs:
        return len(signs) > 1
    if ODD_NAME in signs:  # after a gap alone, the rows may be a second batch of jobs
        return IS_SUM in signs
    return signs == [IS_SUM, FOLLOWS_GAP] and stands_alone


def _compare(jobs: list[Line], rest: list[Line], roles: Mapping[int, str]) -> str:
    """The sign that the last rows give beside the jobs above them, or "" if they give none."""
    column = name_column(jobs[0], roles)
    patterns = set(map(name_pattern, _names(jobs, column)))
    is_series, are_totals = len(patterns) == 1, _are_totals(rest, column)
    if is_series and not are_totals and patterns & set(map(name_pattern, _names(rest, column))):
        return IN_SERIES
    # Only the known columns count: a real job may well have no remark.
    always_filled = {i for i in roles if all(i in job.content for job in jobs)}
    if all(always_filled - row.keys() for row in rest):
        return LACKS_VALUES
    return ODD_NAME if are_totals or (is_series and len(jobs) > 2) else ""


def _are_totals(rows: list[Line], column: int | None) -> bool:
    labels = _names(rows, column) or [row.start for row in rows]
    return all(SUMMARY_ROW.fullmatch(label.split()[0]) for label in labels)


def _names(rows: list[Line], column: int | None) -> list[str]:
    return [as_text(row.content[column]) for row in rows if column in row.content]
