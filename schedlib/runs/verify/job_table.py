"""Compare a report's job table with its recorded inputs.

The reader of tables changes between releases. So where it gives other inputs than the recorded
ones, the question is whether the table has changed or the reader has.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, zip_longest
from pathlib import Path

from ..line_ends import with_lf
from ..problem import load_problem, table_path
from ..records import Record, code_hash, inputs_record
from .stored_files import is_unedited

#: What release 0.1 took for a column that the table lacks. Learning is then not a list at all.
ABSENT_COLUMNS = {"resource_cost": 0, "compression_rate": 1, "max_resource": 0}
#: ASCII with no quotes, which can be split into cells without any release's reader.
PLAIN_TEXT = re.compile(r"[\t\n !#-~]*")


def changed_reading(folder: Path, record: Record) -> str | None:
    """How this version reads the table differently, in words; None if it reads it as recorded.

    Raises a ValueError if the difference shows a fault: the table was edited, or this very code
    wrote the record.
    """
    name = record["parameters"]["jobs"]
    table = folder / table_path(name)
    data = table.read_bytes()
    difference = _difference(table, record)
    if difference is None:
        return None
    if record.get("code_sha256") == code_hash():
        raise ValueError(f"mismatch in inputs ({difference})")
    if not name:
        evidence = "The report is on the made-up workshop, and keeps no copy of it"
    elif record["format_version"] > 1:
        if not is_unedited(folder, record, name):
            raise ValueError(f"{name} has been edited ({difference})")
        evidence = "The table matches its hash"
    elif column := _lost_column(data, record):
        raise ValueError(f"{name} has been edited: it does not hold the recorded {column}")
    else:
        evidence = "Format version 1 holds no hash, so an edit of the table cannot be ruled out"
    return (
        f"this version reads {table.name} differently ({difference}). {evidence}. "
        "The proof is about the recorded inputs"
    )


def _difference(table: Path, record: Record) -> str | None:
    """The first way in which the table, read by this version, is not the recorded jobs."""
    options = {**record["parameters"], "jobs": table}
    del options["rule"]
    try:
        found = inputs_record(*load_problem(**options))["inputs"]["jobs"]
    except MemoryError:
        raise
    except Exception as error:  # however the reader fails, the stored proof stands
        return f"it is refused: {str(error).removeprefix(f'{table}: ')}"
    recorded = record["inputs"]["jobs"]
    if len(found["names"]) != len(recorded["names"]):
        return f"{len(found['names'])} jobs, not the recorded {len(recorded['names'])}"
    changed = [column for column in recorded if found.get(column) != recorded[column]]
    return f"other values of {', '.join(changed)}" if changed else None


def _lost_column(data: bytes, record: Record) -> str | None:
    """A recorded column that release 0.1 cannot have read from this table, if one can be shown.

    That release took each row under the header for a job, and converted nothing. So each column
    that it recorded is the end of a column of the table, or of a row if the jobs run across.
    """
    text = with_lf(data).decode("utf-8-sig", "replace")
    if record["parameters"]["encoding"] or not PLAIN_TEXT.fullmatch(text):
        return None
    lines = [line for delimiter in ",;\t" for line in _rows_and_columns(text, delimiter)]
    for column, values in record["inputs"]["jobs"].items():
        if _was_read(column, values) and not any(_ends_with(line, values) for line in lines):
            return column
    return None


def _rows_and_columns(text: str, delimiter: str) -> Iterator[list[str]]:
    """Each row and then each column, without its empty cells, and with runs of spaces made one."""
    rows = [line.split(delimiter) for line in text.split("\n")]
    for cells in chain(rows, zip_longest(*rows, fillvalue="")):
        yield [" ".join(cell.split()) for cell in cells if cell.strip()]


def _was_read(column: str, values: object) -> bool:
    """Whether these values must have come from the table, and not from an option or a default."""
    if not isinstance(values, list):
        return False
    if column == "names":
        return values != [f"J{i + 1}" for i in range(len(values))]
    return set(values) != {ABSENT_COLUMNS.get(column)}


def _ends_with(cells: Sequence[str], values: Sequence[str | float]) -> bool:
    pairs = zip(reversed(cells), reversed(values))
    return len(cells) >= len(values) and all(value in _meanings(cell) for cell, value in pairs)


def _meanings(cell: str) -> Iterator[str | float]:
    """The cell as a name, and as a number with a decimal point or a decimal comma."""
    yield cell
    for grouping in (", '", ". '"):
        with suppress(ValueError):
            yield float(re.sub(f"[{grouping}]", "", cell).replace(",", "."))
