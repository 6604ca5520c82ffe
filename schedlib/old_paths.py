"""The module paths of version 0.1, which readers' notebooks and stored reports still import."""

import importlib
import sys
from collections.abc import Callable
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from itertools import chain
from types import ModuleType
from typing import Any

#: Each old module, and the modules that now hold what it defined.
OLD_PATHS = {
    "validation": ["core.validation"],
    "rules": ["core.rules", "core.costs"],
    "jobs": ["core.jobs", "core.linear", "core.convex"],
    "custom": ["core.custom"],
    "assignment": ["core.assignment", "core.prices"],
    "schedule": ["core.schedule"],
    "solver": ["core.solver"],
    "parallel": ["core.parallel"],
    "evaluation": ["referees.evaluate", "referees.brute_force"],
    "audit": ["course.literal"],
    "cells": ["tables.cells", "tables.sources"],
    "headers": ["tables.headers"],
    "table_layout": ["tables.layout"],
    "tables": ["tables.reader", "tables.columns", "tables.rows"],
    "files": ["runs.files"],
    "records": ["runs.records", "runs.problem"],
    "runner": ["runs.runner"],
    "series": ["runs.series"],
    "report": ["runs.report", "runs.page"],
    "sweep_file": ["runs.sweep_file"],
    "sweep_figure": ["runs.sweep_figure"],
    "sweep": ["runs.sweep"],
}


def old_names(path: str) -> Callable[[str], Any]:
    """A module's `__getattr__`, which finds the names that this path once had."""
    homes = OLD_PATHS[path.removeprefix("schedlib.")]

    def look_up(name: str) -> Any:
        if name == "__all__":
            return [x for home in homes for x in vars(_load(home)) if not x.startswith("_")]
        if not name.startswith("__"):
            # The other homes come second: an old module also offered the names that it imported.
            for module in map(_load, chain(homes, *OLD_PATHS.values())):
                if name in vars(module):
                    return vars(module)[name]
        raise AttributeError(f"module {path!r} has no attribute {name!r}")

    return look_up


def old_module(name: str) -> ModuleType:
    """The package's `__getattr__`, so that `schedlib.solver` works after a bare import."""
    if name not in OLD_PATHS:
        raise AttributeError(f"module 'schedlib' has no attribute {name!r}")
    return _load(name)


def _load(name: str) -> ModuleType:
    return importlib.import_module(f"schedlib.{name}")


class _OldPaths(MetaPathFinder, Loader):
    def find_spec(self, fullname: str, path: Any, target: Any = None) -> ModuleSpec | None:
        package, _, name = fullname.partition(".")
        return ModuleSpec(fullname, self) if package == "schedlib" and name in OLD_PATHS else None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = old_names(module.__name__)


sys.meta_path.append(_OldPaths())  # last, so that a real module always wins
