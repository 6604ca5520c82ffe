"""Read report.html and schedule.csv back, and compare what they show with the record.

Nothing here calls the code that wrote them, so a fault in that code cannot pass by being repeated.
The patterns fit the pages of every release.
"""

import html
import re
from decimal import Decimal
from pathlib import Path

from ..records import Record
from .results import COLUMNS
from .stored_files import read_rows

HEADLINE = re.compile(r">The least cost for the [^<]* under (\w+) is (\S+)\.[ <]")
SCHEDULE = re.compile(r"<tr[^>]*>\s*<th>position\b.*?</table>", re.DOTALL | re.IGNORECASE)


def check_page(folder: Path, record: Record) -> None:
    """The page's first sentence and its table of positions are the record's, after rounding."""
    results, page = record["results"], (folder / "report.html").read_text(encoding="utf-8")
    headline, table = HEADLINE.search(page), SCHEDULE.search(page)
    if not (headline and table):
        raise ValueError("report.html lacks the least cost or the schedule")
    rule, cost = headline.groups()
    if rule != results["rule"] or not _shows(cost, results["cost"], 1e-5 * results["cost"]):
        recorded = f"{results['cost']:.6g} under {results['rule']}"
        raise ValueError(f"report.html gives a cost of {cost} under {rule}, not {recorded}")
    header, *rows = (
        [html.unescape(cell) for cell in re.findall(r"<t[hd]\b[^>]*>(.*?)</t[hd]>", row)]
        for row in table[0].split("</tr>")[:-1]
    )
    names = [text.removesuffix(" j").lower().replace(" ", "_") for text in header]
    _compare("report.html", [dict(zip(names, row, strict=True)) for row in rows], results, 0.01)


def check_csv(folder: Path, record: Record) -> None:
    """schedule.csv holds the recorded schedule in full precision."""
    _compare("schedule.csv", read_rows(folder / "schedule.csv"), record["results"], 0)


def _compare(file: str, rows: list[dict[str, str]], results: Record, rounding: float) -> None:
    """`rounding` is the most that a number may be off, as a share of the largest of its kind."""
    recorded = results["schedule"]
    if len(rows) != len(recorded) or tuple(rows[0]) != COLUMNS:
        raise ValueError(f"{file} does not have the recorded columns and {len(recorded)} rows")
    most_resource = max(row["resource"] for row in recorded)
    latest = max(results["makespan"], *(row["due_date"] for row in recorded))
    for row, true in zip(rows, recorded):
        for name, text in row.items():
            limit = rounding * (most_resource if name == "resource" else latest)
            if not _shows(text, true[name], limit):
                place = f"as the {name} in position {true['position']}"
                raise ValueError(f"{file} has {text!r} {place}, not {true[name]!r}")


def _shows(text: str, value: str | float, limit: float) -> bool:
    """Whether a cell is this name, or this number to its last digit and within the limit."""
    if isinstance(value, str):
        return text in (value, f"'{value}")  # the mark that keeps a formula text
    shown = Decimal(text.replace("−", "-"))
    half_digit = Decimal("0.5").scaleb(int(shown.as_tuple().exponent))
    return float(shown) == value or abs(shown - Decimal(value)) <= min(half_digit, Decimal(limit))
