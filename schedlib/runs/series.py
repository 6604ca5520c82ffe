"""The notebook series as a whole: run it, and hand it out."""

import time
from collections.abc import Callable
from pathlib import Path

import nbformat

from .files import NOTEBOOKS, RefreshableFolder, refuse_existing, write_files
from .runner import RunError, figures, notebook_bytes, published, run_notebook


def reproduce(out: str | Path, progress: Callable[[str], None]) -> str:
    """Run every notebook, write it and its figures to `out`, and return the computed verdict."""
    paths = sorted(NOTEBOOKS.glob("*.ipynb"))
    folder = RefreshableFolder(Path(out), [path.name for path in paths])
    results: dict[str, str] = {}
    for i, path in enumerate(paths, 1):
        progress(f"[{i}/{len(paths)}] {path.name}")
        started = time.perf_counter()
        try:
            executed = run_notebook(path.read_text(encoding="utf-8"))
        except RunError as error:
            raise RunError(f"{path.name} failed: {error}") from None
        drawn = figures(executed)
        folder.write({path.name: notebook_bytes(executed), **drawn})
        results |= published(executed)
        progress(f"    done in {time.perf_counter() - started:.0f} s; figures: {len(drawn)}")
    folder.write({"verdict.txt": f"{results['verdict']}\n".encode()})
    return results["verdict"]


def copy_notebooks(out: str | Path, solutions: bool = True) -> tuple[list[str], list[str]]:
    """Copy the series and its data. Returns the files written, and the differing ones kept."""
    files = {
        f"data/{path.name}": path.read_bytes()
        for path in sorted(NOTEBOOKS.glob("data/*.*"))
        if path.is_file()
    }
    for path in sorted(NOTEBOOKS.glob("*.ipynb")):
        notebook = nbformat.read(path, as_version=4)
        if not solutions:
            notebook.cells = [
                c for c in notebook.cells if "solution" not in c.metadata.get("tags", [])
            ]
        files[path.name] = notebook_bytes(notebook)
    out = Path(out)
    refuse_existing(out, [])
    new = {name: data for name, data in files.items() if not (out / name).exists()}
    kept = [name for name in files if name not in new and (out / name).read_bytes() != files[name]]
    write_files(out, new)
    return list(new), kept
