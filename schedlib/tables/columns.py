"""Decide which column holds what: as the caller says, or else as the headers do."""

import re
from collections import Counter
from collections.abc import Mapping
from itertools import chain

from .cells import Cell, quoted
from .headers import BRACKETS, FALLBACK_RANK, TIME_UNIT, recognise, role
from .quantities import readings
from .table import HOW_TO_CHOOSE, NO_LINE, Table, first_few

RESOURCE_COLUMNS = ("resource_cost", "compression_rate", "max_resource")
CRASH_COLUMNS = ("crash_time", "normal_cost", "crash_cost", "cost_slope")
COLUMNS = ("job", "normal_time", *RESOURCE_COLUMNS, "learning", *CRASH_COLUMNS)
#: The sets of columns that can describe the linear model, best first.
LINEAR_MODELS = (
    RESOURCE_COLUMNS,
    ("crash_time", "normal_cost", "crash_cost"),
    ("crash_time", "cost_slope"),
    ("crash_time", "resource_cost"),
)
WHY_UNUSED = {
    "due_date": " (this model assigns the due dates; they are not an input)",
    "weight": " (this model has no job weights; all jobs share the four cost rates)",
    "compression_rate": " (the convex model does not use it)",
    "max_resource": " (the convex model does not use it)",
    "crash_time": " (the convex model does not use it)",
}
_LATEX_MARKS = ("&", "\\\\")
Choices = Mapping[str, str | int | None]


def checked_choices(columns: Choices) -> Choices:
    """The `columns` option, with each value a header, a number, or None for no column."""
    if not isinstance(columns, Mapping) or not set(columns) <= set(COLUMNS):
        raise ValueError(f"columns must map some of {', '.join(COLUMNS)} to headers, got {columns}")
    texts = {name: " ".join(str(x).split()) if x is not None else "" for name, x in columns.items()}
    if "0" in texts.values() or texts.get("normal_time") == "":
        raise ValueError(f"columns count from 1, and normal_time needs one, got {columns}")
    return {name: int(text) if text.isdecimal() else text or None for name, text in texts.items()}


def locate_choices(table: Table, choices: Choices) -> dict[str, int]:
    """Where the columns are that the caller chose."""
    return {name: _locate(table, choice) for name, choice in choices.items() if choice is not None}


def choose_columns(table: Table, choices: Choices, convex: bool) -> dict[str, int]:
    """Where each needed column is. Those that are left over are named in a warning."""
    found = locate_choices(table, choices)
    # Plainer spellings come first, so that "job" wins over "id".
    ranked = sorted(table.header, key=lambda i: recognise(table.header[i].text) or ("", 0))
    free = [i for i in ranked if i not in found.values()]
    found |= _recognised(table, free, choices)
    found.setdefault("normal_time", table.times)
    unheaded = _unheaded(table, set(found.values()))
    if "job" not in choices and (names := _name_columns(table, free, unheaded)):
        found["job"] = names[0]

    model = _convex_columns(table, found) if convex else _linear_columns(table, found, choices)
    wanted = ("job", "normal_time", *model, "learning")
    columns = {name: found[name] for name in wanted if name in found}

    spare = [i for i in dict.fromkeys([*free, *found.values()]) if i not in columns.values()]
    if not isinstance(choices.get("normal_time"), str):
        _check_header_of_times(table, spare, is_chosen="normal_time" in choices)
    unheaded.pop(columns.get("job", -1), None)
    _name_the_unused(table, spare, list(unheaded.values()), found, convex)
    return columns


def _locate(table: Table, choice: str | int) -> int:
    if isinstance(choice, int):
        is_there = choice in table.header or any(choice in row for row in table.rows)
        found = [choice] if is_there else []
    else:
        found = [i for i, head in table.header.items() if head.text.casefold() == choice.casefold()]
    if len(found) != 1:
        cause = "several columns are headed" if found else "there is no column"
        raise ValueError(f"{cause} {choice!r}; {table.list_headers()}. Give a header or its number")
    return found[0]


def _recognised(table: Table, free: list[int], choices: Choices) -> dict[str, int]:
    """The columns of numbers whose headers are known. Two for one thing are refused."""
    found: dict[str, int] = {}
    for i in free:
        name, rank = recognise(table.header[i].text) or ("", 0)
        if name not in COLUMNS or name == "job" or name in choices:
            continue
        if found.setdefault(name, i) != i and rank < FALLBACK_RANK:
            first, second = table.header[found[name]], table.header[i]
            raise ValueError(
                f"both {first.text!r} ({first.place}) and {second.text!r} ({second.place}) "
                f"could be {name}; remove one, or choose with --column {name}=X or columns="
            )
    return found


def _filled(table: Table) -> Counter[int]:
    """How many jobs have a value in each column."""
    return Counter(chain.from_iterable(row.content for row in table.rows))


def _unheaded(table: Table, taken: set[int]) -> dict[int, Cell]:
    """The first cell of each column with no header. Past the last header, it is a split value."""
    filled = _filled(table)
    columns = filled.keys() - table.header.keys() - taken
    if not columns:
        return {}
    first_rows = {i: row for row in reversed(table.rows) for i in row.content if i in columns}
    first_cells = {i: first_rows[i][i] for i in sorted(columns)}
    last_header = max(table.header, default=max(columns))
    for i, cell in first_cells.items():
        if i > last_header and (table.turned or readings(cell) or filled[i] == len(table.rows)):
            raise ValueError(
                f"{cell.place}: {quoted(cell.value)} has no header; name its column or, if a "
                "comma split a number or a name, put that value in quotes"
            )
    return first_cells


def _name_columns(table: Table, free: list[int], unheaded: dict[int, Cell]) -> list[int]:
    """The columns that could name the jobs, best first."""

    def is_distinct(i: int) -> bool:
        return len(set(table.values(i)) - {""}) == len(table.rows)

    headed = [i for i in free if role(table.header[i].text) == "job"]
    fallback = [i for i in free if role(table.header[i].text, fallbacks=True) == "job"]
    fallback = [i for i in fallback if i not in headed]
    corner = _under_an_empty_corner(table, unheaded) if unheaded else []
    return [*filter(is_distinct, headed), *headed, *corner, *filter(is_distinct, fallback)]


def _under_an_empty_corner(table: Table, unheaded: dict[int, Cell]) -> list[int]:
    """Papers put no header above the jobs' names. Numbers there are names only along the top."""
    filled = _filled(table)
    complete = [i for i in unheaded if filled[i] == len(table.rows)]
    if table.turned:
        return complete + [i for i in unheaded if i < table.times]
    return [i for i in complete if not (readings(unheaded[i]) or unheaded[i].text in _LATEX_MARKS)]


def _convex_columns(table: Table, found: dict[str, int]) -> tuple[str, ...]:
    if "resource_cost" not in found:
        raise ValueError(
            f"the convex model needs a resource_cost column; {table.list_headers()}. Add one, or "
            "choose it with --column resource_cost=X or columns="
        )
    return ("resource_cost",)


def _linear_columns(table: Table, found: dict[str, int], choices: Choices) -> tuple[str, ...]:
    """The first complete set of columns for the resources, or none if the table has no part."""
    for names in LINEAR_MODELS:
        if found.keys() >= set(names):
            return names
    # A crashing column that nobody chose is only named in a warning: the times alone make sense.
    for name in (*RESOURCE_COLUMNS, *filter(choices.get, CRASH_COLUMNS)):
        if name in found:
            head = table.header.get(found[name])
            column = table.name_column(found[name]) + (f" ({head.place})" if head else "")
            convex = ", or set exponent for the convex model" if "resource_cost" in found else ""
            raise ValueError(
                f"{column} was taken for {name}, which also needs {_missing(name, found)}; "
                f"{table.list_headers()}. Add or choose what is missing, or leave it out with "
                f"--column {name}= or columns={{{name!r}: None}}{convex}"
            )
    return ()


def _missing(name: str, found: dict[str, int]) -> str:
    """What else the linear model needs, to make use of this column."""
    needs = next(names for names in LINEAR_MODELS if name in names)
    missing = " and ".join(other for other in needs if other not in found)
    return missing + (", or cost_slope" if name == "crash_time" else "")


def _check_header_of_times(table: Table, spare: list[int], is_chosen: bool) -> None:
    """Doubt a header such as 'Time (setup)', 'Time' under 'Waiting', or 'P/h' for a rate."""
    if not (head := table.header.get(table.times)):
        return
    words = [] if is_chosen else [text[1:-1] for text in re.findall(BRACKETS, head.text)]
    doubt = f"{head.place} is headed {quoted(head.value)}"
    if above := _word_above_the_times(table):
        words.append(above)
        doubt = f"column {head.column} is {quoted(f'{above} {head.text}')} in a two-row header"
    if not is_chosen and any(re.fullmatch("set.?up", word.lower()) for word in words):
        raise ValueError(f"{doubt}, which is not the processing time; choose that {HOW_TO_CHOOSE}")
    check = f"Check the column taken as the processing time: {doubt}"
    if not is_chosen and re.fullmatch(rf"p ?/ ?{TIME_UNIT}", head.text.lower()):
        rate = "If that is a rate, such as pieces per hour, choose the times"
        table.note(f"{check}. {rate} {HOW_TO_CHOOSE}.")
    has_rival = any(i in table.header and not recognise(table.header[i].text) for i in spare)
    if has_rival and not all(re.fullmatch(TIME_UNIT, word.lower()) for word in words):
        table.note(f"{check}.")


def _word_above_the_times(table: Table) -> str:
    """What the row above the header says over the times, unless it is the table's title."""
    number = table.header.number - 1
    above = next((line for line in table.grid.corner if line.number == number), NO_LINE)
    is_title = above.keys() & table.header.keys() == {min(table.header)}
    return "" if table.turned or is_title or table.times not in above else above[table.times].text


def _name_the_unused(
    table: Table, spare: list[int], unheaded: list[Cell], found: dict[str, int], convex: bool
) -> None:
    names = {i: role(head.text, fallbacks=True) for i, head in table.header.items()}
    names |= {i: name for name, i in found.items()}
    reasons = {i: _why_unused(names[i], found, convex) for i in spare}
    plain = [table.name_column(i) for i in spare if not reasons[i]]
    explained = [table.name_column(i) + reasons[i] for i in spare if reasons[i]]
    unused = [first_few(plain, "; "), first_few(explained, "; ", room=200)]
    if unheaded:
        others = f", and {len(unheaded) - 1:,} more such" if len(unheaded) > 1 else ""
        unused.append(f"the values with no header, from {unheaded[0].place}{others}")
    if any(unused):
        hint = " The jobs are called J1, J2, ...; to name them, head a column 'job'."
        table.note(f"Not used: {'; '.join(filter(None, unused))}.{'' if 'job' in found else hint}")


def _why_unused(name: str | None, found: dict[str, int], convex: bool) -> str:
    if name in ("due_date", "weight") or (convex and name in WHY_UNUSED):
        return WHY_UNUSED[name]
    if name == "crash_time" and name in found and "max_resource" not in found:
        return f" (it also needs {_missing(name, found)}; choose with --column NAME=X or columns=)"
    return ""
