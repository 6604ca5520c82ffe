"""The numbers of the chosen columns, as the arguments of a resource model."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ..core.validation import Sign, number
from .cells import Percentage, as_text, quoted
from .quantities import MARKS, parse_column
from .table import Table
from .units import check_units

SIGNS: dict[str, Sign] = {"normal_time": "positive", "learning": "finite"}
NOT_A_RATE = "learning is an index, not a percentage: 80% is log2(0.8) = -0.322"
Numbers = dict[str, list[float]]


class _Column:
    """A column of numbers, read with each decimal mark until the table has settled on one."""

    def __init__(self, table: Table, index: int) -> None:
        self.table, self.index = table, index
        self.values = table.filled_values(index)
        self.readings, self.units = parse_column(self.values)
        self.fits = ~np.isnan(self.readings)  # a row for each mark

    def place(self, job: int) -> str:
        return self.table.place(self.table.rows[job], self.index)

    def show(self, job: int) -> str:
        return f"{self.place(job)}: {quoted(self.values[job])}"

    def check_numbers_in_one_unit(self) -> None:
        if (job := _first(~self.fits.any(axis=0))) is not None:
            # A spreadsheet counts its days from 1900 or 1904, so 25 hours can arrive as a date.
            is_duration = as_text(self.values[job]).startswith(("1900-", "1904-"))
            hint = "; if it is a duration, format the cells as [h]:mm" if is_duration else ""
            raise ValueError(f"{self.show(job)} is not a number{hint}")
        if (job := _first([unit != self.units[0] for unit in self.units])) is not None:
            raise ValueError(f"{self.show(job)} is not in the unit of {quoted(self.values[0])}")

    def numbers(self, name: str, mark: str, sign: Sign) -> list[float]:
        numbers = self.readings[MARKS.index(mark)]
        for job in np.flatnonzero((numbers <= 0) | np.isinf(numbers)).tolist():  # others are fine
            try:
                number(name, float(numbers[job]), sign)
            except ValueError as error:
                raise ValueError(f"{self.place(job)}: {error}") from None
        return numbers.tolist()


def _first(flags: ArrayLike) -> int | None:
    """The index of the first true flag."""
    return next(map(int, np.flatnonzero(flags)), None)


def read_numbers(
    table: Table, columns: Mapping[str, int], decimal: str | None, convex: bool
) -> Numbers:
    """Every column's numbers, with a crashing table converted to the linear model."""
    read = {name: _Column(table, index) for name, index in columns.items()}
    if "learning" in read:
        _check_learning(read["learning"])
    for column in read.values():
        column.check_numbers_in_one_unit()
    check_units(table, columns)
    mark = _decimal_mark(list(read.values()), decimal, table.source)
    signs: dict[str, Sign] = {**SIGNS, "resource_cost": "positive"} if convex else SIGNS
    numbers = {
        name: column.numbers(name, mark, signs.get(name, "non-negative"))
        for name, column in read.items()
    }
    return _from_crashing(table, numbers) if "crash_time" in numbers else numbers


def _check_learning(column: _Column) -> None:
    """A learning rate of 80% is easily given where its index is wanted."""
    table = column.table
    for line in (table.header, *table.rows):
        value = line.content.get(column.index, "")
        if value > 0 if isinstance(value, Percentage) else "%" in as_text(value):
            raise ValueError(f"{line[column.index].place}: {NOT_A_RATE}")
    if (np.fmin(*column.readings) > 0.5).all():
        table.note(f"Every learning index is above 0.5, which means steep ageing; {NOT_A_RATE}.")


def _decimal_mark(columns: list[_Column], option: str | None, delimiter: str) -> str:
    """The one mark that fits every number. A single number such as 2,5 settles it."""
    shown = (
        (MARKS[column.fits[:, job].argmax()], column.show(job))
        for column in columns
        if (job := _first(~column.fits.all(axis=0))) is not None
    )
    mark, settled_by = (option, "the decimal option") if option else next(shown, ("", ""))
    for column in columns:
        if not mark:
            _refuse_two_readings(column, delimiter)
        elif (job := _first(~column.fits[MARKS.index(mark)])) is not None:
            raise ValueError(f"{column.show(job)} uses another decimal mark than {settled_by}")
    return mark or "."


def _refuse_two_readings(column: _Column, delimiter: str) -> None:
    """Refuse 1,234, and also 1.234 between semicolons, since those go with decimal commas."""
    with_point, with_comma = column.readings
    for job in np.flatnonzero(with_point != with_comma).tolist():
        if delimiter == ";" or "," in as_text(column.values[job]):
            raise ValueError(
                f"{column.show(job)} could be {with_point[job]:g} or {with_comma[job]:g}; "
                "set decimal to '.' or ','"
            )


def _from_crashing(table: Table, numbers: Numbers) -> Numbers:
    """Model (9) with time itself as the resource: a unit saves 1 and costs the cost slope."""

    def difference(more: str, less: str) -> list[float]:
        for row, a, b in zip(table.rows, numbers[more], numbers[less]):
            if a < b:
                raise ValueError(f"{table.line(row)}: {less} {b:g} is more than {more} {a:g}")
        return [a - b for a, b in zip(numbers[more], numbers[less])]

    saved = difference("normal_time", "crash_time")
    if "normal_cost" in numbers:
        extra = difference("crash_cost", "normal_cost")
        slope = [cost / time if time else 0 for cost, time in zip(extra, saved)]
        total = sum(numbers["normal_cost"])
        table.note(
            f"Crashing table: the normal cost, {total:,.10g} in all, is a constant left out of Z."
        )
    else:
        slope = numbers.get("cost_slope") or numbers["resource_cost"]
    kept: Numbers = {name: numbers[name] for name in ("normal_time", "learning") if name in numbers}
    return {**kept, "resource_cost": slope, "max_resource": saved}
