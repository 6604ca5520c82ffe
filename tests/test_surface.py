"""What is public is declared, and is all that the notebooks and the manual use."""

import ast
import importlib
import inspect
import re
from importlib.util import find_spec
from pathlib import Path

import pytest
from lessons import SERIES

import schedlib

ROOT = Path(__file__).parents[1]
API = (ROOT / "docs/api.md").read_text("utf-8")
#: The rows of the manual's table of public names.
LISTED = {
    module: re.findall(r"`(\w+)`", names)
    for module, names in re.findall(r"^\| `(schedlib[\w.]*)` \| (.*) \|$", API, re.MULTILINE)
}


def blocks(markdown):
    return re.findall(r"```python\n(.*?)```", markdown, re.DOTALL)


def code_of(cell):
    return [cell.source] if cell.cell_type == "code" else blocks(cell.source)


CODE = {
    **{name: [x for cell in SERIES[name].cells for x in code_of(cell)] for name in SERIES},
    **{
        page.name: blocks(page.read_text("utf-8"))
        for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    },
}


def is_module(path):
    parent = importlib.import_module(path.rpartition(".")[0])
    return hasattr(parent, "__path__") and find_spec(path) is not None


def names_used(sources):
    """Each (module, name) that is imported, or is reached as an attribute of an imported module."""
    nodes = [node for source in sources for node in ast.walk(ast.parse(source))]
    used, modules = set(), {}
    for node in nodes:
        if isinstance(node, ast.Import):
            modules |= {x.asname or x.name: x.name for x in node.names if "schedlib" in x.name}
        if isinstance(node, ast.ImportFrom) and node.module.startswith("schedlib"):
            for alias in node.names:
                if is_module(path := f"{node.module}.{alias.name}"):
                    modules[alias.asname or alias.name] = path
                else:
                    used.add((node.module, alias.name))
    for node in nodes:
        if isinstance(node, ast.Attribute) and (owner := ast.unparse(node.value)) in modules:
            used.add((modules[owner], node.attr))
    return {(module, name) for module, name in used if not name.startswith("__")}


def undeclared(sources):
    return sorted(f"{m}.{name}" for m, name in names_used(sources) if name not in LISTED.get(m, []))


@pytest.mark.parametrize("name", CODE)
def test_a_notebook_or_a_page_uses_only_public_names(name):
    assert undeclared(CODE[name]) == []


def test_a_private_name_is_noticed_however_it_is_reached():
    sources = [
        "from schedlib.core.solver import complete, solve",
        "from schedlib import plots\nplots.add_fallback_fonts(plots.gantt(x))",
        "import schedlib.core.prices as p\np.centred",
    ]
    assert undeclared(sources) == [
        "schedlib.core.prices.centred",
        "schedlib.core.solver.complete",
        "schedlib.plots.add_fallback_fonts",
    ]


def test_the_manual_lists_exactly_the_declared_names():
    declared = {}
    for file in (ROOT / "schedlib").rglob("*.py"):
        if re.search("^__all__", file.read_text("utf-8"), re.MULTILINE):
            path = ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
            module = importlib.import_module(path)
            assert [name for name in module.__all__ if not hasattr(module, name)] == []
            declared[path] = sorted(module.__all__)
    assert {module: sorted(names) for module, names in LISTED.items()} == declared


@pytest.mark.parametrize("name", schedlib.__all__)
def test_a_main_function_has_an_example_and_says_what_it_raises(name):
    if inspect.isfunction(function := getattr(schedlib, name)):
        assert ">>> " in function.__doc__ and "Raises" in function.__doc__


def test_the_readme_maps_every_folder_at_about_its_size():
    readme, package = (ROOT / "README.md").read_text("utf-8"), ROOT / "schedlib"
    stated = dict(re.findall(r"^\| `(\S+)` \| [^|]+ \| ([\d,]+) \|", readme, re.MULTILINE))
    files = {f"{x.parent.name}/": x.parent.rglob("*.py") for x in package.glob("*/__init__.py")}
    files["*.py"] = package.glob("*.py")
    counted = {name: sum(x.read_text("utf-8").count("\n") for x in files[name]) for name in files}
    stated = {name: int(lines.replace(",", "")) for name, lines in stated.items()}
    assert stated == pytest.approx(counted, rel=0.15)
