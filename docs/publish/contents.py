"""What the site and the book hold, in which order, and where they are built."""

from pathlib import Path

import nbformat

ROOT = Path(__file__).parents[2]
BUILD = ROOT / "build"
BOOK = BUILD / "book/schedlib.pdf"

# Patterns of notebook names. The book has the parts; the site has the templates too.
PARTS = {
    "The paper": ["0[0-6]_*"],
    "Beside the lessons": ["concordance", "hungarian_method", "write_it_yourself"],
    "Going further": ["0[7-9]_*", "[1-9][0-9]_*"],
    "Reference": ["appendix_*", "glossary", "bibliography"],
}
TEMPLATES = ["report", "worksheet"]
# Pages under docs/. Any other follows the manual's, in alphabetical order.
MANUAL = [
    "teaching",
    "worksheets",
    "job-tables",
    "reports",
    "sweeps",
    "sensitivity",
    "citing",
    "upgrading",
]
INTERNALS = ["api", "performance", "development", "site-and-book"]


def notebooks(patterns: list[str]) -> list[Path]:
    folder = ROOT / "notebooks"
    return [path for pattern in patterns for path in sorted(folder.glob(f"{pattern}.ipynb"))]


def side_bar() -> dict[str, list[str]]:
    """The site's pages by caption. Sphinx warns of a notebook that is in no group."""
    groups = {
        caption: [f"notebooks/{path.stem}" for path in notebooks(patterns)]
        for caption, patterns in (PARTS | {"Templates": TEMPLATES}).items()
    }
    others = sorted({page.stem for page in ROOT.glob("docs/*.md")} - {*MANUAL, *INTERNALS})
    return groups | {
        "Manual": [f"docs/{name}" for name in [*MANUAL, *others]],
        "For programmers": [f"docs/{name}" for name in INTERNALS],
    }


def tags(cell: nbformat.NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])


def jupyter_anchor(heading: str) -> str:
    """Jupyter's name for a heading, so that one link works in a notebook, the site and the book."""
    return heading.replace(" ", "-")
