"""Units are not converted, so a table that states two for the same kind of value is refused."""

import re
from collections.abc import Mapping

from .cells import as_text, quoted
from .headers import UNIT_WORD, role
from .quantities import CLOCK, is_number, quantity
from .table import Table


def _spellings(**units: str) -> dict[str, str]:
    return {word: unit for unit, words in units.items() for word in words.split()}


TIMES = _spellings(
    seconds="s sec secs second seconds 秒",
    minutes="m min mins minute minutes mm:ss m:ss min:sec 分 分钟",
    hours="h hr hrs hour hours std hh:mm h:mm hh:mm:ss h:mm:ss 小时",
    days="d day days 天",
    weeks="w wk wks week weeks 周",
    months="mo month months 月",
)
MONEY = _spellings(dollars="$ usd", euros="€ eur", pounds="£ gbp", yen="¥ jpy cny rmb 元")
_PER = re.compile(r"/|(?<![a-z])per(?![a-z])", re.IGNORECASE)


def check_units(table: Table, columns: Mapping[str, int]) -> None:
    """Refuse a column of mixed units, and columns whose units do not fit together."""
    _check_unit_columns(table, columns)
    for column in columns.values():
        _check_clock_forms(table, column)
    slope = "cost_slope" if "cost_slope" in columns else "resource_cost"
    rate = slope if "crash_time" in columns else "compression_rate"
    in_time = ["normal_time", "crash_time", rate]
    for names, words in (in_time, TIMES), (["normal_cost", "crash_cost"], MONEY):
        stated = {
            table.name_column(columns[name]): unit
            for name in names
            if name in columns and (unit := _stated_unit(table, name, columns[name], words))
        }
        if len(set(stated.values())) > 1:
            each = ", ".join(f"{column} in {unit}" for column, unit in stated.items())
            raise ValueError(
                f"the columns are in different units: {each}; convert them to one, and state that"
            )


def describe_unit(table: Table, column: int) -> str:
    """The unit that the cells carry, in words that can follow the column's name."""
    first = table.rows[0][column]
    readings, unit = quantity(first)
    if unit == CLOCK and _labelled_unit(table, column) not in ("", "hours"):
        return f" with {first.text} as {readings['.']:g}"
    return f" in {unit}" if unit else ""


def _labels(table: Table, column: int) -> list[str]:
    """What the line of units, and then the header, say about a column."""
    unit, head = table.units.get(column), table.header.get(column)
    return ([f"({unit.text})"] if unit else []) + ([head.text] if head else [])


def _labelled_unit(table: Table, column: int) -> str:
    return next(filter(None, (_unit_in(label, TIMES) for label in _labels(table, column))), "")


def _stated_unit(table: Table, name: str, column: int, words: Mapping[str, str]) -> str:
    """The unit in a column's cells or above them. Of a rate, only the unit of time counts."""
    _, in_cells = quantity(table.rows[0][column])
    labels = _labels(table, column)
    labels.insert(len(labels) if in_cells == CLOCK else 0, f"({in_cells})")
    if name in ("cost_slope", "resource_cost"):  # money per time
        labels = [f"({_PER.split(label)[-1]}" for label in labels if _PER.search(label)]
    elif name == "compression_rate":  # time per resource
        labels = [_PER.split(label)[0] for label in labels]
    elif in_cells and in_cells != CLOCK:
        return words.get(in_cells.lower(), in_cells)
    return next(filter(None, (_unit_in(label, words) for label in labels)), "")


def _unit_in(label: str, words: Mapping[str, str]) -> str:
    """A label gives its unit as the last word in brackets, or as its own last word."""
    bracketed = re.findall(r"[(\[（【]+([^)\]）】/]*)", label)
    for text in (*bracketed, label):
        last = re.findall(r"[^\W\d_]+(?::[^\W\d_]+)*|[$€£¥]", text)[-1:]
        is_symbol = text is label and last != ["h"] and len("".join(last)) == 1  # as in t_s
        if last and not is_symbol and (unit := _unit_named(last[0], words)):
            return unit
    return ""


def _unit_named(word: str, words: Mapping[str, str]) -> str:
    """A lone capital is no unit: M is a size, H a priority and D a duration."""
    return words.get(word if len(word) == 1 else word.lower(), "")


def _check_unit_columns(table: Table, columns: Mapping[str, int]) -> None:
    """A column of words such as h and min may give the unit of each row's time."""
    times_state_a_unit = bool(_stated_unit(table, "normal_time", table.times, TIMES))
    for column in {*table.header, *table.rows[0]} - set(columns.values()):
        head = table.header[column].text if column in table.header else ""
        is_headed_unit = bool(re.search(UNIT_WORD, head.lower()))
        units = {} if role(head) else _units_down(table, column, is_headed_unit)
        other_word = units.pop("", None)
        if len(units) < 2 or (not is_headed_unit and (other_word or times_state_a_unit)):
            continue
        first, second, *_ = map(quoted, units.values())
        mix = f"the unit column {table.name_column(column)} holds both {first} and {second}"
        before, owner = column - 1, re.split(UNIT_WORD, head.lower())[0]  # as in "Billing unit"
        is_for_others = before not in columns.values() and is_number(table.rows[0].get(before))
        is_for_others |= owner.endswith((" ", "_")) and role(owner) != "normal_time"
        may_be_amounts = other_word or "m" in units.values()  # pieces, or metres
        if is_headed_unit and not (times_state_a_unit or is_for_others or may_be_amounts):
            raise ValueError(
                f"{mix}; convert the times to one unit and delete that column or, if it is not "
                "about the times, state their unit in their header"
            )
        table.note(f"Check that all times are in one unit: {mix}.")


def _units_down(table: Table, column: int, is_headed_unit: bool) -> dict[str, str]:
    """How each unit of time is spelled in a column. Any other word is listed under no unit."""
    units: dict[str, str] = {}
    for text in map(as_text, filter(None, dict.fromkeys(table.values(column)))):
        word = text.removesuffix("(s)").removesuffix(".")
        units.setdefault(_unit_named(word.lower() if is_headed_unit else word, TIMES), text)
        if "" in units and not is_headed_unit:
            break
    return units


def _check_clock_forms(table: Table, column: int) -> None:
    """Under mm:ss, 1:30 is in minutes but 1:02:30 is in hours."""
    _, unit = quantity(table.rows[0][column])
    if unit == CLOCK and _labelled_unit(table, column) == "minutes":
        forms = {as_text(value).count(":"): value for value in table.values(column)}
        if forms.keys() >= {1, 2}:
            raise ValueError(
                f"{table.name_column(column)} holds both {quoted(forms[1])} and "
                f"{quoted(forms[2])}; write all as minutes and seconds, such as 62:30"
            )
