"""Run a parameterised notebook, and turn the run into a folder of files."""

import ast
import tempfile
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
import yaml

from .files import NOTEBOOKS, csv_bytes, digest, json_bytes, refuse_existing, write_files
from .line_ends import is_mixed, with_lf
from .page import page
from .records import FORMAT_VERSION, REPORT, code_hash, versions
from .runner import figures, notebook_bytes, published, run_notebook
from .verify.folders import first_fault

__all__ = ["write_report"]

TABLE_SUFFIXES = (".tsv", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


class Parameter(NamedTuple):
    """The annotated type and the default of one line in a parameters cell."""

    kind: str
    default: Any


class Run(NamedTuple):
    """All that one execution needs. It names no path, so it can be sent to another machine."""

    name: str
    source: str
    parameters: dict[str, Any]
    files: dict[str, bytes]


@cache  # a sweep asks once per point, and stored figures make the text large
def _source(name: str) -> str:
    return (NOTEBOOKS / name).read_text(encoding="utf-8")


@cache
def declared_parameters(name: str) -> dict[str, Parameter]:
    """The parameters of a notebook in the series."""
    cells = nbformat.reads(_source(name), as_version=4).cells
    code = next(cell.source for cell in cells if "parameters" in cell.metadata.get("tags", []))
    return {
        ast.unparse(line.target): Parameter(
            ast.unparse(line.annotation), ast.literal_eval(line.value)
        )
        for line in ast.parse(code).body
        if isinstance(line, ast.AnnAssign) and line.value
    }


def prepare(name: str, parameters: Mapping[str, Any]) -> Run:
    """Fill in the defaults, and take a copy of the job table if there is one."""
    values = {key: p.default for key, p in declared_parameters(name).items()} | dict(parameters)
    files = {}
    if values.get("jobs"):
        table = Path(values["jobs"])
        if not table.is_file():
            raise ValueError(f"{table} is not a regular file, so the report cannot keep a copy")
        suffix = table.suffix.lower() if table.suffix.lower() in TABLE_SUFFIXES else ".csv"
        values["jobs"] = f"jobs{suffix}"
        files[values["jobs"]] = table.read_bytes()
    return Run(name, _source(name), values, files)


def execute(run: Run) -> dict[str, bytes]:
    """The files of one run. record.json comes last, so that it marks a complete folder."""
    notebook = run_notebook(run.source, run.parameters, run.files)
    record = {
        "format_version": FORMAT_VERSION,
        "notebook": run.name,
        "parameters": run.parameters,
        "versions": versions(),
        "code_sha256": code_hash(),
        "notebook_sha256": digest(run.source.encode()),
        **published(notebook),
    }
    files = {
        **run.files,
        run.name: notebook_bytes(notebook),
        "parameters.yaml": yaml.safe_dump(run.parameters, sort_keys=False).encode(),
    }
    if run.name == REPORT:
        files["report.html"] = page(notebook).encode()
        files["schedule.csv"] = csv_bytes(record["results"]["schedule"])
    else:
        files |= figures(notebook)
    record["files_sha256"] = {name: digest(data) for name, data in files.items()}
    # Git does not keep mixed line ends, and the hash of the bytes could then never be met.
    record["files_lf_sha256"] = {
        name: digest(with_lf(data)) for name, data in files.items() if is_mixed(data)
    }
    return files | {"record.json": json_bytes(record)}


def verified(files: dict[str, bytes]) -> dict[str, bytes]:
    """Return a run's files after they have passed `verify` in this process.

    The kernel's own checks are not enough, since system-wide start-up files can alter it.
    """
    with tempfile.TemporaryDirectory(prefix="schedlib-") as scratch:
        write_files(Path(scratch), files)
        if fault := first_fault(Path(scratch)):
            raise ValueError(f"the notebook's result was discarded, as this check failed: {fault}")
    return files


def write_report(parameters: Mapping[str, Any], out: str | Path) -> None:
    """Run report.ipynb and write its folder, as `schedlib report` does.

    Parameters
    ----------
    parameters
        Any of the notebook's parameters, such as `{"jobs": "jobs.csv", "rule": "SLK"}`.

    Raises
    ------
    ValueError
        If the input is bad, a file would be replaced, or the result fails a check of `verify`.
        No file is written then.

    Examples
    --------
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_report({"rule": "SLK"}, folder)
    ...     sorted(path.name for path in Path(folder).iterdir())
    ['parameters.yaml', 'record.json', 'report.html', 'report.ipynb', 'schedule.csv']
    """
    out, run = Path(out), prepare(REPORT, parameters)
    outputs = [run.name, "report.html", "schedule.csv", "record.json", "parameters.yaml"]
    # The table may already be there, as when the report goes into the folder that holds it.
    table = {name: digest(data) for name, data in run.files.items()}
    refuse_existing(out, [*outputs, *table], table)
    out.mkdir(parents=True, exist_ok=True)
    files = verified(execute(run))
    refuse_existing(out, files, table)  # the folder may have changed during the run
    write_files(out, files)
