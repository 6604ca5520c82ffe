"""Build the static site in build/site. With --offline, MathJax is fetched by npm and included."""

import argparse
import shutil
import subprocess
import tarfile
from pathlib import Path

import nbformat
from sphinx.cmd.build import build_main

ROOT = Path(__file__).parents[1]
BUILD = ROOT / "build"
MATHJAX_VERSION = "3.2.2"


def jupyter_anchor(heading: str) -> str:
    """Jupyter's name for a heading, so that one link works in a notebook and on the site."""
    return heading.replace(" ", "-")


def contents(caption: str, pattern: str) -> str:
    return f"\n```{{toctree}}\n:hidden:\n:glob:\n:caption: {caption}\n\n{pattern}\n```\n"


def is_background(cell: nbformat.NotebookNode, notebook: str) -> bool:
    """Whether the site folds this code away: it draws a figure, or only its results matter."""
    if any(tag == "parameters" or tag.startswith("eq-") for tag in cell.metadata.get("tags", [])):
        return False
    return notebook in ("07_sensitivity", "report") or "plt.subplots" in cell.source


def gather(source: Path) -> None:
    """Copy the pages, and add the markup that only the site understands."""
    for folder in ("docs", "notebooks", "downloads", "_static"):
        (source / folder).mkdir(parents=True)
    shutil.copytree(ROOT / "figures", source / "figures")
    shutil.copy(ROOT / "docs/site.css", source / "_static")
    for page in ROOT.glob("docs/*.md"):
        shutil.copy(page, source / "docs")
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    index = readme + contents("The series", "notebooks/*") + contents("Look-up", "docs/*")
    (source / "index.md").write_text(index, encoding="utf-8")

    for path in ROOT.glob("notebooks/*.ipynb"):
        shutil.copy(path, source / "downloads")
        notebook = nbformat.read(path, as_version=4)
        for cell in notebook.cells:
            # Sphinx wraps mathematics that contains \\ in an environment that forbids \tag.
            if cell.cell_type == "markdown":
                cell.source = cell.source.replace(r" \\ ", r" \cr ")
            elif is_background(cell, path.stem):
                cell.metadata.setdefault("tags", []).append("hide-input")
        title, rest = notebook.cells[0].source.split("\n", 1)
        download = f"{{download}}`Download this notebook <../downloads/{path.name}>`"
        notebook.cells[0].source = f"{title}\n\n{download}\n{rest}"
        nbformat.write(notebook, source / "notebooks" / path.name)


def fetch_mathjax(static: Path) -> str:
    """Put one self-contained MathJax file among the static files, and return its name."""
    archive = BUILD / f"mathjax-{MATHJAX_VERSION}.tgz"
    if not archive.exists():
        if not (npm := shutil.which("npm")):
            raise SystemExit(f"The offline site needs npm, or MathJax's npm archive at {archive}")
        subprocess.run(
            [npm, "pack", "--silent", f"mathjax@{MATHJAX_VERSION}"], cwd=BUILD, check=True
        )
    with tarfile.open(archive) as package:
        (static / "mathjax.js").write_bytes(
            package.extractfile("package/es5/tex-svg-full.js").read()
        )
    return "mathjax.js"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--offline", action="store_true")
    offline = parser.parse_args().offline
    work, site = BUILD / "site-work", BUILD / "site"
    for folder in (work, site):
        shutil.rmtree(folder, ignore_errors=True)
    source = work / "source"
    gather(source)
    shutil.copy(ROOT / "docs/conf.py", source)
    mathjax = f"https://cdn.jsdelivr.net/npm/mathjax@{MATHJAX_VERSION}/es5/tex-svg-full.js"
    if offline:
        mathjax = fetch_mathjax(source / "_static")
    options = [
        "-W",
        "--keep-going",
        "-q",
        "-d",
        str(work / "doctrees"),
        "-D",
        f"mathjax_path={mathjax}",
    ]
    status = build_main([*options, str(source), str(work / "html")])
    if status == 0:
        (work / "html").rename(site)
        print(site / "index.html")
    return status


if __name__ == "__main__":
    raise SystemExit(main())
