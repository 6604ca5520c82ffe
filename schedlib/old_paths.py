"""Names that a release offered in one module, and that live in another.

Readers' notebooks and stored reports still import them from there. `old_paths.toml` lists each one,
and an import hook serves exactly those, so that no module has to carry its own past.
"""

import importlib
import sys
import tomllib
from collections.abc import Callable
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

_TABLE = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
#: For each module that has moved whole: its present path.
RENAMED: dict[str, str] = _TABLE["renamed"]
#: For each module that no longer exists: the modules that hold its names, and the names in each.
OLD_PATHS: dict[str, dict[str, list[str]]] = _TABLE["removed"]
#: The same for the names that have left a module which still exists.
MOVED_NAMES: dict[str, dict[str, list[str]]] = _TABLE["moved"]


def old_names(path: str) -> Callable[[str], Any]:
    """A module's `__getattr__`, which fetches each old name from its home when it is first used."""
    homes = _homes(path)

    def look_up(name: str) -> Any:
        if f"{path}.{name}".removeprefix("schedlib.") in RENAMED:
            return importlib.import_module(f"{path}.{name}")
        if name not in homes:
            raise AttributeError(f"module {path!r} has no attribute {name!r}")
        home, present_name = homes[name]
        return getattr(importlib.import_module(f"schedlib.{home}"), present_name)

    return look_up


def old_module(name: str) -> ModuleType:
    """The package's `__getattr__`, so that `schedlib.solver` works after a bare import."""
    if name not in OLD_PATHS:
        raise AttributeError(f"module 'schedlib' has no attribute {name!r}")
    return importlib.import_module(f"schedlib.{name}")


def _homes(path: str) -> dict[str, tuple[str, str]]:
    """For each old name of this module: the module that holds it, and its name there."""
    homes = {}
    for home, entries in (OLD_PATHS | MOVED_NAMES)[path.removeprefix("schedlib.")].items():
        for entry in entries:
            present_name, _, old_name = entry.partition(" as ")
            homes[old_name or present_name] = home, present_name
    return homes


class _RenamedModuleLoader(Loader):
    """Answers an import of the old path with the module itself, so that both share one state."""

    def exec_module(self, module: ModuleType) -> None:
        present_path = RENAMED[module.__name__.removeprefix("schedlib.")]
        sys.modules[module.__name__] = importlib.import_module(f"schedlib.{present_path}")


class _RemovedModuleLoader(Loader):
    """Makes a module that has no file, and nothing but its old names."""

    def exec_module(self, module: ModuleType) -> None:
        names = list(_homes(module.__name__))
        vars(module).update(
            __all__=names, __dir__=lambda: names, __getattr__=old_names(module.__name__)
        )


class _MovedNamesLoader(SourceFileLoader):
    """Loads a module's file as usual, and then adds the names that have left it."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = old_names(module.__name__)


class _OldPathFinder(MetaPathFinder):
    def find_spec(self, fullname: str, path: Any, target: Any = None) -> ModuleSpec | None:
        package, _, name = fullname.partition(".")
        if package != "schedlib" or name not in RENAMED | OLD_PATHS | MOVED_NAMES:
            return None
        if name in RENAMED:
            return ModuleSpec(fullname, _RenamedModuleLoader())
        spec = PathFinder.find_spec(fullname, path)
        if spec is None or spec.origin is None:
            return ModuleSpec(fullname, _RemovedModuleLoader())
        spec.loader = _MovedNamesLoader(fullname, spec.origin)
        return spec


sys.meta_path.insert(0, _OldPathFinder())
