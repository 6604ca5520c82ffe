"""The steps that match jobs to positions: the parts of the Hungarian method, and Lemma 7."""

from contextlib import suppress
from functools import partial
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ....core.validation import Floats, Indices
from .. import slips
from ..definitions import TIE, alternating_tree, cheapest_sequence, total
from ..feedback import Unreadable
from ..problems import MOST_JOBS
from ..reading import read_numbers
from .judgement import TOLERANCE, Question, ask, fitting, one_answer, same

Table = list[list[float]]
RowByColumn = dict[int, int]

DEAREST = "that is the dearest sequence, and not the cheapest"
WRONG_DELTA = "the entries must change by Delta, the least in the tree's rows outside its columns"


def reduce(matrix: Table) -> Question:
    """Any tableau of reduced costs with a zero in every row and column, and nothing below 0."""
    c = np.array(matrix, dtype=float)
    columns_done, rows_done = c - c.min(axis=0), c - c.min(axis=1, keepdims=True)
    mistakes = {
        "you reduced only the columns": columns_done,
        "you reduced only the rows": rows_done,
        "take each row's smallest entry after the columns are reduced": (
            columns_done + rows_done - c
        ),
    }
    wanted = columns_done - columns_done.min(axis=1, keepdims=True)
    return ask(wanted, partial(_tableau_fault, c), partial(fitting, mistakes), ties=True)


def _tableau_fault(cells: Floats, tableau: Floats) -> str:
    taken = cells - tableau
    if not same(taken + taken[0, 0], taken[:, :1] + taken[:1]):
        return "the entries must fall by one price for each row and one for each column"
    if tableau.min() < -TOLERANCE:
        return "a reduced cost must not be negative"
    for line, least in [("column", tableau.min(axis=0)), ("row", tableau.min(axis=1))]:
        if least.max() > TOLERANCE:
            return f"{line} {least.argmax()} has no zero"
    return ""


def tree(tableau: Table, job_in: RowByColumn, root: int) -> Question:
    """Any alternating tree that reaches a free column, or that can grow no further."""
    wanted = alternating_tree(tableau, job_in, root)
    first_row = {column: root for column, entry in enumerate(tableau[root]) if entry == 0}
    mistakes = {
        "the row of a reached column's job joins the tree, and is searched too": first_row,
        "the columns are the keys, and the rows are the values": lambda given: (
            bool(given) == bool(wanted) and not any(tableau[row][given[row]] for row in given)
        ),
    }
    fault = partial(_tree_fault, tableau, job_in, root)
    read = partial(_read_rows_by_column, len(tableau))
    return ask(wanted, fault, partial(fitting, mistakes), ties=True, read=read)


def _tree_fault(tableau: Table, job_in: RowByColumn, root: int, predecessor: RowByColumn) -> str:
    rows = [root, *(job_in[column] for column in predecessor if column in job_in)]
    for column, row in predecessor.items():
        if tableau[row][column] != 0:
            return f"row {row} has no zero in column {column}, so it is not its predecessor"
        if row not in rows:
            return f"row {row} is not in the tree, so it is not the predecessor of column {column}"
    for column in predecessor:
        if _path(job_in, predecessor, column) is None:
            return f"the way back from column {column} goes round in a circle, and not to the root"
    if predecessor.keys() <= job_in.keys():
        for row, column in np.argwhere(np.equal(tableau, 0)):
            if row in rows and column not in predecessor:
                return f"the tree can still grow: its row {row} has a zero in column {column}"
    return ""


def _path(job_in: RowByColumn, predecessor: RowByColumn, end: int) -> list[int] | None:
    """The columns on the way from this one back to the root, or None if the way is a circle."""
    column_of, path = {row: column for column, row in job_in.items()}, [end]
    while predecessor[path[-1]] in column_of:
        if len(path) > len(predecessor):
            return None
        path.append(column_of[predecessor[path[-1]]])
    return path


def _read_rows_by_column(n: int, returned: Any) -> RowByColumn:
    if isinstance(returned, dict):
        numbers = [*returned, *returned.values()]
        if all(isinstance(x, Integral) and 0 <= int(x) < n for x in numbers):
            return returned
    raise Unreadable("give a dict of the form {column: row}, with both counted from 0")


def update(tableau: Table, rows: list[int], columns: list[int]) -> Question:
    """The tableau after the price update for a tree that is stuck."""
    entries, places = np.array(tableau, dtype=float), range(len(tableau))
    in_rows, in_columns = np.isin(places, rows)[:, None], np.isin(places, columns)
    uncovered, change = in_rows & ~in_columns, in_columns.astype(int) - in_rows
    delta = entries[uncovered].min()
    mistakes = {
        "Delta must also be added to the tree's columns": entries - delta * in_rows,
        "Delta must also be added where a column of the tree meets a row outside it": (
            entries - delta * uncovered
        ),
        "where a row and a column of the tree cross, nothing changes": (
            entries + delta * (in_columns.astype(int) - uncovered)
        ),
        "subtract from the rows and add to the columns": entries - delta * change,
        "Delta is added to the tree's columns, not subtracted": lambda given: any(
            same(given, entries - delta * uncovered - delta * in_columns * times_subtracted)
            for times_subtracted in (~in_rows, 1 + in_rows)
        ),
        WRONG_DELTA: lambda given: same(
            given, entries + max((entries - given)[uncovered][0], 0) * change
        ),
    }
    return one_answer(entries + delta * change, mistakes)


def augment(job_in: RowByColumn, predecessor: RowByColumn, free: int) -> Question:
    """The assignment after every job on the augmenting path has moved."""
    path = _path(job_in, predecessor, free) or []

    def moved(columns: list[int]) -> RowByColumn:
        return dict(sorted((job_in | {column: predecessor[column] for column in columns}).items()))

    mistakes = {
        "follow the path all the way back to the root": moved([free]),
        "only the jobs on the path move, not all those in the tree": moved(list(predecessor)),
        "jobs off the path stay, so start from a copy of job_in": {
            column: predecessor[column] for column in path
        },
        "the root must be assigned too": moved(path[:-1]),
        "column 0 counts as false in Python; test with `is None` or with `in`": moved(
            path[: path.index(0, 1)] if 0 in path[1:] else path
        ),
    }

    def fault(given: RowByColumn) -> str:
        wrong = [column for column, _ in given.items() ^ moved(path).items()]
        return f"the entry for column {min(wrong)} is wrong" if wrong else ""

    read = partial(_read_rows_by_column, MOST_JOBS)
    return ask(moved(path), fault, partial(fitting, mistakes), read=read)


def assignment(matrix: ArrayLike, own_slips: slips.Slips | None = None) -> Question:
    """Any cheapest sequence. A step with `own_slips` is tested for those, not the greedy ones."""
    cells = np.array(matrix, dtype=float)
    wanted = cheapest_sequence(cells)
    least, most = total(cells, wanted), total(cells, cheapest_sequence(-cells))
    n, mistakes = len(cells), own_slips or _greedy_slips(cells)

    def fault(order: Indices) -> str:
        if (broken := sequence_fault(order, n)) or not _dearer(total(cells, order), least):
            return broken
        return f"that sequence costs {total(cells, order):.10g}, and the best {least:.10g}"

    def fits(order: Indices) -> dict[str, bool]:
        found = fitting(mistakes, order) | counts_from_one(order, n)
        if not sequence_fault(order, n):
            found[slips.INVERSE] = not _dearer(total(cells, np.argsort(order)), least)
            found[DEAREST] = not _dearer(most, total(cells, order))
        return found

    return ask(wanted, fault, fits, ties=True, read=read_indices)


def _dearer(cost: Any, other: Any) -> bool:
    return bool(cost > other * (1 + TIE))


def _greedy_slips(cells: Floats) -> slips.Slips:
    def greedy(lines: Floats) -> list[int]:
        taken: list[int] = []
        for line in lines:
            taken.append(next(x for x in np.argsort(line, kind="stable") if x not in taken))
        return taken

    loses = "is greedy, and can lose"
    return {
        f"to give each position its cheapest job that is left {loses}": greedy(cells.T),
        f"to give each job its cheapest position that is left {loses}": np.argsort(greedy(cells)),
        "two positions can have the same cheapest job": cells.argmin(axis=0),
    }


def matching(thetas: list[float], phis: list[float]) -> Question:
    """Any sequence with the least sum of products."""

    def arranged_as(values: list[float]) -> Any:
        return lambda order: same(np.take(thetas, order, mode="clip"), values)

    ignoring = "the phis need a sort of their own, since they are in no order"
    falling, ranks = sorted(thetas, reverse=True), [sorted(phis).index(phi) for phi in phis]
    mistakes = {
        f"you only sorted the thetas upwards; {ignoring}": arranged_as(falling[::-1]),
        f"you only sorted the thetas downwards; {ignoring}": arranged_as(falling),
        "`index` finds the first of two equal values each time; sort the indices instead": [
            thetas.index(falling[rank]) for rank in ranks
        ],
    }
    return assignment(np.outer(thetas, phis), mistakes)


def read_indices(returned: Any) -> Indices:
    """The job numbers in a list, which may yet fail to be a sequence. None is an empty position."""
    if isinstance(returned, list | tuple):
        filled = [job for job in returned if job is not None]
        with suppress(Unreadable):
            given = read_numbers(filled, (len(filled),))
            if (given == given.round()).all() and (abs(given) < 2**31).all():
                return given.astype(np.intp)
    raise Unreadable("give the sequence alone, as a list of job numbers that count from 0")


def counts_from_one(order: Indices, n: int) -> dict[str, bool]:
    """Whether the sequence shows the slip of numbering the jobs from 1."""
    return {"jobs count from 0, so subtract 1 from each": sorted(order) == list(range(1, n + 1))}


def sequence_fault(order: Indices, n: int) -> str:
    """Why these numbers are not each 0-based job once, or "" if they are."""
    if missing := set(range(n)) - set(order.tolist()):
        return f"each job must appear once, but job {min(missing)} is missing"
    return f"the sequence has {len(order)} entries, and must have {n}" if len(order) > n else ""
