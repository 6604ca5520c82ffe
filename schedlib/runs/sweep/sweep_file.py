"""Read a sweep's YAML file, and refuse wrong names, types and values before anything runs."""

import codecs
import contextlib
import difflib
import math
from collections.abc import Collection
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from ...core.costs import rule_name
from ...core.validation import Sign, number
from ...tables.cells import MAX_BYTES
from ...tables.columns import checked_choices
from ..files import NOTEBOOKS
from ..line_ends import with_lf
from ..report import Parameter, declared_parameters
from ..study_limits import COUNT_RANGES, OWN_JOBS, check_limit

FORMAT_VERSION = 1
MAX_POINTS = 1_000
MAX_FILE_BYTES = 100_000
NOTEBOOK_NAMES = {"report": "report.ipynb", "sensitivity": "07_sensitivity.ipynb"}
SIGNS: dict[str, Sign] = {"learning": "finite", "exponent": "positive"}  # others: non-negative
RANGES = {"learning_floor": (0, 1), **COUNT_RANGES}


class Sweep(NamedTuple):
    """A notebook, the parameters that vary, and each point's parameters as they were written."""

    notebook: str
    varied: list[str]
    points: list[dict[str, Any]]


class _AsWritten(yaml.SafeLoader):
    """Leaves each value as text for its parameter to read: YAML takes 010 for 8, 1:30 for 90."""

    yaml_implicit_resolvers = {
        first: [(tag, form) for tag, form in resolvers if tag.endswith((":null", ":merge"))]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def construct_mapping(self, node: Any, deep: bool = False) -> dict[Any, Any]:
        """YAML keeps the last of two equal keys in silence, which would drop half a grid."""
        keys = [key.value for key, _ in node.value]
        for key, _ in node.value:
            if keys.count(key.value) > 1:
                raise ValueError(f"line {key.start_mark.line + 1}: {key.value!r} is given twice")
        return super().construct_mapping(node, deep)


def read_sweep(path: Path) -> Sweep:
    """The checked sweep. Job tables are named relative to the file."""
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            raise ValueError(f"a sweep file may have at most {MAX_FILE_BYTES:,} bytes")
        return _sweep(yaml.load(path.read_bytes(), _AsWritten), path.parent)
    except (ValueError, yaml.YAMLError) as error:
        raise ValueError(f"{path}: {' '.join(str(error).split())}") from None


def _sweep(spec: Any, folder: Path) -> Sweep:
    _check_keys(spec)
    notebook = _notebook(str(spec.get("notebook")), folder)
    fixed, grid = spec.get("parameters") or {}, spec.get("grid")
    _check_grid(grid, fixed)
    written = grid | {name: [value] for name, value in fixed.items()}
    axes = {name: _axis(notebook, name, values) for name, values in written.items()}
    if notebook == NOTEBOOK_NAMES["report"]:
        _check_tables(axes.get("jobs", []), folder)
    points = [dict(zip(axes, values)) for values in product(*axes.values())]
    return Sweep(notebook, list(grid), points)


def _check_keys(spec: Any) -> None:
    if not isinstance(spec, dict):
        raise ValueError("expected the keys notebook and grid")
    version = _numeral(spec.get("format_version", FORMAT_VERSION))
    if version != FORMAT_VERSION:
        raise ValueError(f"format_version {version!r} is unknown; this release reads 1")
    for key in spec:
        _require_known("key", key, ("format_version", "notebook", "parameters", "grid"))


def _notebook(written: str, folder: Path) -> str:
    """The file name of the package's notebook that the sweep names, in short or by its file."""
    name = written.removeprefix("notebooks/").removeprefix("07_").removesuffix(".ipynb")
    _require_known("notebook", name, NOTEBOOK_NAMES)
    ours, copy = NOTEBOOKS / NOTEBOOK_NAMES[name], folder / written
    # Whoever names an edited copy expects its edits to run. Git may change only its line ends.
    if copy.is_file() and with_lf(copy.read_bytes()) != with_lf(ours.read_bytes()):
        raise ValueError(f"a sweep runs the package's own notebook, not {copy}; write {name!r}")
    return ours.name


def _check_grid(grid: Any, fixed: Any) -> None:
    if not isinstance(fixed, dict):
        raise ValueError("parameters must give a value for each name, as in 'rule: CON'")
    if not isinstance(grid, dict) or not grid:
        raise ValueError("grid must give a list for each name, as in 'learning: [0, -0.1]'")
    for name, values in grid.items():
        if not isinstance(values, list) or not values:
            raise ValueError(f"grid: {name} must be a list of one or more values, got {values!r}")
        if name in fixed:
            raise ValueError(f"{name} is in both parameters and grid")
    size = math.prod(len(values) for values in grid.values())
    if size > MAX_POINTS:
        raise ValueError(f"the grid has {size:,} points; the limit is {MAX_POINTS:,}")


def _axis(notebook: str, name: str, written: list[Any]) -> list[Any]:
    """One parameter's values, each of its type and within its limits."""
    declared, is_study = declared_parameters(notebook), notebook == NOTEBOOK_NAMES["sensitivity"]
    if is_study and name == "jobs":
        raise ValueError(f"unknown parameter 'jobs'; did you mean 'n_jobs'? A sweep of {OWN_JOBS}")
    _require_known("parameter", name, declared)
    values = [_typed(name, value, declared[name]) for value in written]
    for value in values:
        if is_study:
            check_limit(name, value)
        if values.count(value) > 1:
            raise ValueError(f"grid: {name} lists a value twice")
    return values


def _check_tables(names: list[str], folder: Path) -> None:
    if not names:
        raise ValueError("a report sweep needs the parameter jobs, the path of a job table")
    for name in names:
        table = folder / name
        if not table.is_file() or table.stat().st_size > MAX_BYTES:
            raise ValueError(f"jobs: {table} is not a file of at most {MAX_BYTES // 10**6} MB")


def _require_known(what: str, name: Any, known: Collection[str]) -> None:
    if name not in known:
        close = difflib.get_close_matches(str(name), known, n=1)
        hint = f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(known)}"
        raise ValueError(f"unknown {what} {name!r}; {hint}")


def _typed(name: str, value: Any, parameter: Parameter) -> Any:
    if value is None and parameter.default is None:
        return None
    if parameter.kind == "float":
        value = number(name, _numeral(value), SIGNS.get(name, "non-negative"))
    elif parameter.kind == "int":
        value = _numeral(value)
    if type(value).__name__ != parameter.kind:
        expected = {"int": "a whole number", "str": "text", "dict": "a mapping"}[parameter.kind]
        raise ValueError(f"{name} must be {expected}, got {value!r}")
    _check_value(name, value)
    return rule_name(value) if name == "rule" else value


def _check_value(name: str, value: Any) -> None:
    """Refuse a value of the right type that could only fail at every point that has it."""
    if name in RANGES:
        low, high = RANGES[name]
        if not low <= value <= high:
            raise ValueError(f"{name} must be from {low} to {high}, got {value}")
    if name == "columns":
        checked_choices(value)
    if name == "decimal":
        _require_known("decimal mark", value, (".", ","))
    if name == "encoding":
        try:
            codecs.lookup(value)
        except LookupError as error:
            raise ValueError(error) from None


def _numeral(value: Any) -> Any:
    """The number that a text spells, or else the value unchanged."""
    if isinstance(value, str):
        for read in (int, float, partial(int, base=0)):  # the last takes 0x10
            with contextlib.suppress(ValueError):
                return read(value)
    return value
