"""Find the job table in a source: its delimiter or sheet, its header, and which way it runs.

Two searches look at the corner of each grid: one for a cell that names the times, and one for where
the numbers begin. Their candidates are ranked by kind, and within a kind by the search's own
evidence. Only the winner's grid is read to its end.
"""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from itertools import islice, pairwise
from typing import NamedTuple, NoReturn

from .cells import CORNER, HEADER_REACH, Cell, Grid, Line, TooLarge, turn
from .delimited import SPACES
from .headerless import check_direction, counts, is_whole_numbers
from .headers import BRACKETS, TIME_UNIT, role
from .quantities import is_number, readings
from .rows import settle
from .sources import is_sheet
from .table import HOW_TO_CHOOSE, MAX_TABLE_JOBS, NO_LINE, Table, first_few, name_pattern

#: The kinds of candidate, worst first. A stray name is a title or a job called as the times are.
NOTHING, A_STRAY_NAME, NUMBERS, A_HEADER = range(4)
_LATEX = re.compile(r"^\\(begin\{|hline|toprule)|&.*\\\\( ?\\\w+)?$")


class HeaderEvidence(NamedTuple):
    """That a cell which names the times stands in the header. Earlier fields count for more."""

    is_words: bool  # its line is not a line of data
    has_times: bool  # numbers follow it
    has_bare_times: bool  # with no unit; a wrong delimiter can make a name look like one
    has_delimiter: bool  # the text was not split at spaces
    is_one_header: bool  # it is not two headers with a comma between them
    is_usual_name: bool  # it is not a fallback, such as PT
    known_share: float  # of the cells in its line
    is_a_word: bool  # a lone "p" may be a job's name
    known_headers: int
    runs_down: bool


class ShapeEvidence(NamedTuple):
    """That a grid was split at the right delimiter. Earlier fields count for more."""

    has_chosen_column: bool
    regular_share: float  # of its lines that have the usual width
    has_several_columns: bool


def locate_table(grids: dict[str, Grid], sheet: str | None, time_choice: str | int | None) -> Table:
    """The one job table in the grids. The caller may have chosen its sheet and its times."""
    grids = _only_the_sheet(grids, sheet)
    candidates = []
    for grid_name, grid in grids.items():
        if _corner(grid, grid_name, has_others=len(grids) > 1):
            candidates.append(_by_shape(grid, grid_name, time_choice))
            if not isinstance(time_choice, int):
                candidates += _by_name(grid, grid_name, time_choice)
    best_kind = max((kind for kind, _ in candidates), default=NOTHING)
    rivals = [table for kind, table in candidates if kind == best_kind]
    table = max(rivals, key=lambda t: (not t.grid.hidden, t.confidence), default=None)

    if table is None or not table.times:
        for grid in grids.values():
            if grid.open_quote:
                raise grid.open_quote
    if table is None:
        raise ValueError("no column of processing times was found: it is empty")
    _refuse_latex(table)
    if not table.times:
        _explain_missing_times(table, time_choice, [x for _, x in candidates if not x.times])
    alike = [other for other in rivals if other.times and other.grid.hidden == table.grid.hidden]
    if len(sheets := list(dict.fromkeys(x.source for x in alike if is_sheet(x.source)))) > 1:
        raise ValueError(f"several sheets hold a job table: {sheets}; set sheet")
    if table.grid.hidden and sheet is None:
        table.note(f"The jobs were read from a hidden sheet, {table.source!r}.")
    return read_to_end(table)


def _only_the_sheet(grids: dict[str, Grid], sheet: str | None) -> dict[str, Grid]:
    sheets = list(filter(is_sheet, grids))
    if sheet is not None and sheet not in sheets:
        raise ValueError(f"no sheet is named {sheet!r}" + (f"; it has {sheets}" if sheets else ""))
    return grids if sheet is None else {sheet: grids[sheet]}


def _corner(grid: Grid, grid_name: str, has_others: bool) -> list[Line]:
    """The grid's first lines. A sheet that is too large is refused, as it may hold the jobs."""
    try:
        return grid.corner
    except TooLarge as error:
        if not (has_others and is_sheet(grid_name)):
            raise
        advice = "if the jobs are elsewhere, set sheet"
        raise TooLarge(f"on {grid_name!r}, {error}; {advice}") from None


def _under(table: Table, lines: list[Line], header: int) -> Table:
    """The table whose header is the line with this number, or which has none if that is 0."""
    rows = [line for line in lines if line.number > header]
    units = rows.pop(0) if rows and _is_units(rows[0], table.times) else NO_LINE
    head = next((line for line in lines if line.number == header), NO_LINE)
    above = [line for line in lines if line.number < header]
    return table._replace(header=head, rows=rows, units=units, above=above)


def _is_units(line: Line, times: int) -> bool:
    """Whether a line has only brackets, or has a unit for the times and no number."""
    if all(re.fullmatch(BRACKETS, cell.text) for cell in line.values()):
        return True
    unit = rf"\W?{TIME_UNIT}\W?" + ("|-" if min(line) == times > 1 else "")
    has_unit = times in line and re.fullmatch(unit, line[times].text.lower())
    return bool(has_unit) and not any(map(readings, line.values()))


# Candidates under a cell that names the times


def _by_name(grid: Grid, grid_name: str, name: str | None) -> Iterator[tuple[int, Table]]:
    """Try each cell that names the times as part of a header row, and of a header column."""
    top = [line for line in grid.corner if line.number <= HEADER_REACH]
    near = [line[column] for line in top for column in line if column <= HEADER_REACH]
    starts = [cell for cell in near if _names_the_times(cell, name)][:HEADER_REACH]
    found = []
    # Only numbers can show that a table is turned. Without them it is a header with no jobs.
    for turned in (False, True) if starts and any(map(is_number, near)) else (False,):
        lines = turn(grid.corner) if turned else grid.corner
        for start in starts:
            header, times = (start.column, start.row) if turned else (start.row, start.column)
            table = _under(Table((), grid_name, NO_LINE, [], turned, times, grid), lines, header)
            found.append(table._replace(has_named_times=True))
    for table in found:
        if name or not _is_a_job_called_p(table, found):
            evidence = _header_evidence(table)
            kind = A_STRAY_NAME if _is_stray(table, evidence) else A_HEADER
            yield kind, table._replace(confidence=evidence)


def _names_the_times(cell: Cell, name: str | None) -> bool:
    if name:
        return cell.text.casefold() == name.casefold()
    return role(cell.text, fallbacks=True) == "normal_time"


def _is_a_job_called_p(table: Table, others: list[Table]) -> bool:
    """Whether the letter that seems to head the times is only the name of a job, as in A to P."""
    p = table.header[table.times].text
    if p == "P" and any(_lists_a_job_called_p(other, table) for other in others):
        return True
    if not table.turned or p not in ("p", "P"):
        return False
    across = [row[min(row)] for row in table.rows]
    if {name_pattern(cell.text) for cell in across} in ({"A"}, {"1"}) or any(map(readings, across)):
        return False  # the jobs are listed along the top
    down = [cell.text for cell in table.header.values()][1:]
    letters = [text for text in down if len(text) == 1 and text.isupper() == p.isupper()]
    unknown = sum(not role(letter) for letter in letters)
    if p == "p":  # tables of symbols often have r and q too
        return unknown > 2
    has_other_times = any(_names_the_times(cell, None) for cell in across)
    return unknown >= min(len(across), 2) or (has_other_times and len(letters) == len(down) > 1)


def _lists_a_job_called_p(table: Table, rival: Table) -> bool:
    """Whether the cell that heads the rival's times is a job's name under this table's header."""
    p = rival.header[rival.times]
    roles = {i: name for i, cell in table.header.items() if cell != p and (name := role(cell.text))}
    if roles.get(p.row if table.turned else p.column) != "job" or table.times not in roles:
        return False
    # A sound table with a row P and a job called Time would look the same from the side.
    is_faulty = rival.units or rival.turned == table.turned or any(len(x) > 1 for x in table.above)
    return bool(is_faulty) and len(roles) > len(table.header) / 2


def _header_evidence(table: Table) -> HeaderEvidence:
    start, labels = table.header[table.times], list(table.header.values())[:HEADER_REACH]
    known = len({"normal_time", *(role(cell.text) for cell in labels if cell != start)} - {None})
    # A lone name must be followed by a time at once, or any title would pass for the header.
    first_rows = table.rows[: 3 if known > 1 else 1]
    times = [row[table.times] for row in first_rows if table.times in row]
    return HeaderEvidence(
        is_words=known > 1 or not any(map(readings, labels)),
        has_times=any(map(is_number, times)),
        has_bare_times=any(map(readings, times)),
        has_delimiter=table.source not in SPACES,
        is_one_header="," not in re.sub(BRACKETS, "", start.text),
        is_usual_name=role(start.text) == "normal_time",
        known_share=known / len(labels),
        is_a_word=len(start.text) > 1,
        known_headers=known,
        runs_down=not table.turned,
    )


def _is_stray(table: Table, evidence: HeaderEvidence) -> bool:
    """Whether the name of the times is a title, or a job's name, rather than a header."""
    if table.above and not (evidence.is_words or evidence.is_a_word):
        return True
    if evidence.has_times:
        return False
    # With no times after it, it is a title unless it stands among other headers.
    if not table.turned:
        touching = (line for line in table.above if line.number == table.header.number - 1)
        is_under_its_jobs = any(is_number(line.get(table.times)) for line in touching)
        has_gap = bool(table.rows) and table.rows[0].number > table.header.number + 1
        is_label = evidence.known_headers == 1 and (has_gap or len(table.header) == 1)
        return is_label or not (table.rows or is_under_its_jobs)
    known = [i for i, cell in table.header.items() if i != table.times and role(cell.text)]
    times = [row[table.times] for row in table.rows if table.times in row]
    if not times:
        return all(i > table.times for i in known)
    return not known and not any(map(is_number, times))  # these words are a header row


# The candidate that goes by where the numbers begin


def _by_shape(grid: Grid, grid_name: str, time_choice: str | int | None) -> tuple[int, Table]:
    """The table whose header is the last line of words before the numbers begin."""
    top = [line for line in grid.corner[:HEADER_REACH] if len(line) > 1 or line.start[:2] != "# "]
    column = time_choice if isinstance(time_choice, int) else 0
    if not any(is_number(line.get(column)) for line in top):
        column = 0
    data = {line.number for line in top if _is_data(line, column)}
    header = _last_words_before(top, data, column)
    evidence = _shape_evidence(top, header, data, column)
    table = Table(evidence, grid_name, NO_LINE, [], turned=False, times=column, grid=grid)
    table = _under(table, grid.corner, header)
    if time_choice is None:
        table = _as_list_of_times(table, top)
    is_numeric = data and (evidence.has_several_columns or column or not header)
    return NUMBERS if is_numeric else NOTHING, table


def _shape_evidence(top: list[Line], header: int, data: set[int], column: int) -> ShapeEvidence:
    """The right delimiter gives lines of one width, with numbers in them."""
    # A count has no commas, which would favour reading 1,4 and 2,7 under it as single numbers.
    body = top[1:] if column and _may_count_the_jobs(top) else top
    widths = Counter(len(line) for line in body if line.number in data | {header})
    regular, width = max(((lines, width) for width, lines in widths.items()), default=(0, 0))
    return ShapeEvidence(bool(column), regular / max(len(body), 1), width > 1)


def _is_data(line: Line, column: int) -> bool:
    """Whether the line has a number in this column, or in any. 'Job, 1, 2, 3' is a header."""
    has_number = is_number(line.get(column)) if column else any(map(is_number, line.values()))
    return has_number and not (len(line.start) > 1 and role(line.start) == "job")


def _last_words_before(top: list[Line], data: set[int], column: int) -> int:
    """The number of the line of words that heads the data, or 0 if there is none."""
    lines = [line for line in top if column in line or not column]
    # A line such as "Part, Hours" gives units only if a line as wide stands above it.
    units = {b.number for a, b in pairwise(lines) if len(a) >= len(b) and _is_units(b, column)}
    lines = [line for line in lines if line.number not in units]
    widths = {line.number: len(line) for line in top if line.number in data}
    headers = [
        line
        for line, below in pairwise(lines)
        if below.number in data and line.number not in data
        # Words directly under a job are a faulty job, but a stray number is far shorter than one.
        if 2 * widths.get(line.number - 1, 0) < len(line)
    ]
    if not headers:
        return lines[0].number if lines and not data else 0
    return (headers[0] if column else max(headers, key=len)).number  # settings are narrower


def _may_count_the_jobs(lines: list[Line]) -> bool:
    """Whether the first line is a lone whole number that equals the number of lines under it."""
    if len(lines) < 2 or len(lines[0]) > 1 or not is_whole_numbers(lines[0]):
        return False
    return min(float(lines[0].start), HEADER_REACH - 1) == len(lines) - 1


def _as_list_of_times(table: Table, top: list[Line]) -> Table:
    """If the grid is a single column or a single row of numbers, take those as the times."""
    if not top or not all(is_number(cell) for line in top for cell in line.values()):
        return table
    columns = {column for line in top for column in line}
    if len(columns) == 1:
        return table._replace(times=min(columns))
    if len(table.grid.corner) == 1:
        return table._replace(turned=True, times=top[0].number)
    return table


# The winner


def _refuse_latex(table: Table) -> None:
    """Refuse LaTeX, unless its rows split at spaces into equal columns that include the times."""
    lines = table.grid.corner
    if any(_LATEX.search(" ".join(cell.text for cell in line.values())) for line in lines):
        is_regular = len({len(line) for line in (table.header, *table.rows) if line}) == 1
        if not table.times or (table.source in SPACES and (table.turned or not is_regular)):
            raise ValueError(
                "LaTeX tables are not read; keep only the header and the jobs, replace each & "
                "with a comma, and delete each \\\\"
            )
        if table.source in SPACES and not table.has_named_times:
            table.note("Check the number of the column: in LaTeX, each & counts as a column too.")


def _explain_missing_times(table: Table, choice: str | int | None, tables: list[Table]) -> NoReturn:
    """Name whatever would still be wrong once the times were chosen, or else say how to choose."""
    if re.match(r"<(\?xml|!doctype|html|table)", table.grid.corner[0].start, re.IGNORECASE):
        raise ValueError("HTML and XML are not read; open it in a spreadsheet and save it as xlsx")
    if table.rows and not table.header:
        whole = read_to_end(table)
        check_direction(settle(whole, counts(whole)))
    if choice is None:
        cause = "no column of processing times was found"
    elif isinstance(choice, int) and choice in table.header and not any(table.values(choice)):
        cause = table.say_empty(choice)
    else:
        cause = f"there are no times under {choice!r}"
    split = " (split at spaces)" if table.source in SPACES else ""
    largest_first = sorted(tables, key=lambda x: -sum(map(len, x.rows)))
    sheets = [f"on {x.source!r} {x.list_headers()}" for x in largest_first if is_sheet(x.source)]
    headers = first_few(sheets, "; ") or table.list_headers()
    raise ValueError(f"{cause}; {headers}{split}. Choose the times {HOW_TO_CHOOSE}")


def read_to_end(table: Table) -> Table:
    """The table that was found in the corner, read to the end of its grid."""
    most = MAX_TABLE_JOBS + CORNER  # with room for titles and footers
    with closing(table.grid.lines()) as all_lines:
        lines = list(islice(all_lines, most + 1))
    if table.turned and len(lines) <= most:
        lines = turn(lines)
    if len(lines) > most:
        raise TooLarge(f"it has too many jobs; the limit is {MAX_TABLE_JOBS:,}")
    table = _under(table, lines, table.header.number)
    if joined := first_few([f"row {i}" for i in sorted(table.grid.joined_rows)], ", "):
        doubt = f"Lines that look like jobs were read as one quoted cell in {joined}"
        table.note(f"{doubt}. If they are jobs, remove the stray quote.")
    if not table.header:
        return table
    return _without_title(table) if table.turned else _with_second_header_row(table)


def _with_second_header_row(table: Table) -> Table:
    """Join the first row to the header, if it holds only words and has no name and no time."""
    if len(table.rows) < 2:
        return table
    header, below = table.header, table.rows[0]
    names = [i for i, cell in header.items() if role(cell.text, fallbacks=True) == "job"]
    job_columns = (table.times, min(*header, *table.rows[1]), *names)
    if any(i in below for i in job_columns) or any(map(is_number, below.values())):
        return table
    joined = dict(header.content)
    for i, cell in below.items():
        upper = header[i].text if i in header else ""
        both = f"{upper} {cell.text}".strip()
        if role(both, fallbacks=True) or not role(upper, fallbacks=True):
            joined[i] = both
    table.note(f"The header takes two rows, so row {below.number} was read as part of it.")
    header = Line(header.number, dict(sorted(joined.items())))
    return table._replace(header=header, rows=table.rows[1:], units=below)


def _without_title(table: Table) -> Table:
    """Drop the title of a turned table, which turning has made a first column with few values."""
    filled = Counter(i for row in table.rows for i in row)
    known = [i for i, cell in table.header.items() if filled[i] and role(cell.text)]
    first = min([table.times, *known])
    title = {i for i in range(first) if filled[i] < len(table.rows)}
    if filled[first - 1] > 1 or (len(table.rows) == 2 and first - 1 not in table.header):
        title.discard(first - 1)  # the jobs' names, though some are missing

    def trimmed(line: Line) -> Line:
        content = {i: value for i, value in line.content.items() if i not in title}
        return Line(line.number, content, turned=True)

    rows = [row for row in map(trimmed, table.rows) if row]
    above = [line for line in map(trimmed, table.above) if line]
    return table._replace(header=trimmed(table.header), rows=rows, above=above)
