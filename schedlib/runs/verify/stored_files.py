"""Check that the files of one run agree with its record. Each function raises if they do not."""

import io
import json
from pathlib import Path

import nbformat
import pandas as pd
import yaml

from ..files import digest, has_hash
from ..line_ends import mixed_forms, with_lf
from ..page import output_html
from ..records import FORMAT_VERSION, REPORT, Record
from ..runner import Notebook, figures, published

NEW_IN_FORMAT_2 = {"certificate", "code_sha256", "notebook_sha256", "files_sha256"}


def read_record(folder: Path) -> Record:
    """Load record.json. Refuse a version or a file name that would switch a check off."""
    record = json.loads((folder / "record.json").read_bytes())
    version, notebook = record["format_version"], record["notebook"]
    if version not in (1, FORMAT_VERSION):
        raise ValueError(f"this release cannot read format_version {version!r}")
    if version == 1 and (later := NEW_IN_FORMAT_2 & record.keys()):
        raise ValueError(f"format version 1 has no {min(later)}")
    if notebook != REPORT and ("certificate" in record or (folder / "report.html").exists()):
        raise ValueError(f"a report's notebook is {REPORT!r}, not {notebook!r}")
    for name in (notebook, record["parameters"].get("jobs") or ""):
        if Path(name).name != name:
            raise ValueError(f"{name!r} is not the name of a file in the folder")
    return record


def check_hashes(folder: Path, record: Record) -> None:
    """Each file of the run has a hash in the record, and matches it apart from its line ends."""
    hashes, notebook = record["files_sha256"], record["notebook"]
    exports = ["report.html", "schedule.csv"]
    made = exports if notebook == REPORT else figures(_notebook(folder, record))
    for name in [record["parameters"].get("jobs"), notebook, "parameters.yaml", *made]:
        if name and name not in hashes:
            raise ValueError(f"the record lacks the hash of {name}")
    for name in hashes:
        if not is_unedited(folder, record, name):
            raise ValueError(f"mismatch in {name}")


def is_unedited(folder: Path, record: Record, name: str) -> bool:
    """Whether a file matches the record's hash of it, apart from its line ends."""
    data, sha256 = (folder / name).read_bytes(), record["files_sha256"][name]
    if has_hash(data, sha256):
        return True
    if "files_lf_sha256" in record:
        return digest(with_lf(data)) == record["files_lf_sha256"].get(name)
    # Release 0.2 kept only the hash of the bytes, and a user's table may have had any line ends.
    return name == record["parameters"].get("jobs") and sha256 in map(digest, mixed_forms(data))


def check_notebook(folder: Path, record: Record) -> None:
    """The executed notebook got the recorded parameters, and gave the recorded results."""
    notebook = _notebook(folder, record)
    require_same({"results": None, **published(notebook)}, record)
    in_the_file = yaml.safe_load((folder / "parameters.yaml").read_bytes())
    for parameters in (notebook.metadata.papermill.parameters, in_the_file):
        require_same({"parameters": parameters}, record)


def check_outputs(folder: Path, record: Record) -> None:
    """The page shows each output of the notebook in turn."""
    page, place = with_lf((folder / "report.html").read_bytes()), 0
    for cell in _notebook(folder, record).cells:
        for output in output_html(cell):
            place = page.find(with_lf(output.encode()), place)
            if place < 0:
                raise ValueError("mismatch in report.html")


def check_figures(folder: Path, record: Record) -> None:
    """The files under figures/ are the figures in the executed notebook."""
    for name, data in figures(_notebook(folder, record)).items():
        if with_lf((folder / name).read_bytes()) != with_lf(data):
            raise ValueError(f"mismatch in {name}")


def require_same(expected: Record, found: Record) -> None:
    """Raise unless `found` has each of these values."""
    for name, value in expected.items():
        if found[name] != value:
            shown = f": {found[name]!r} against {value!r}" if isinstance(value, int | float) else ""
            raise ValueError(f"mismatch in {name}{shown}")


def read_rows(path: Path) -> list[dict[str, str]]:
    """A CSV file's rows. The sequence of many jobs is too long a cell for the csv module."""
    text = io.StringIO(path.read_text(encoding="utf-8-sig"))  # with LF, also inside a cell
    header, *rows = pd.read_csv(text, header=None, dtype=str, na_filter=False).to_numpy().tolist()
    return [dict(zip(header, row)) for row in rows]


def _notebook(folder: Path, record: Record) -> Notebook:
    return nbformat.v4.reads((folder / record["notebook"]).read_text(encoding="utf-8"))
