"""The releases: their commits, what the tests store of each, and their files from git."""

import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
STORED = ROOT / "tests/data/releases"
COMMITS = {"0.1": "c17c92f", "0.2": "9628801", "0.3": "e9fe87d"}


def from_history(*arguments, root=ROOT):
    """What this git command prints. The calling test skips where the history is not to be had."""
    if not shutil.which("git"):
        pytest.skip("needs git, to read a release from the history")
    if not (root / ".git").exists():
        pytest.skip("needs the history, which a downloaded copy lacks: use git clone")
    if _git(root, "rev-parse", "--is-shallow-repository").strip() == b"true":
        pytest.skip("needs the history, which a shallow clone lacks: run git fetch --unshallow")
    return _git(root, *arguments)


def _git(root, *arguments):
    return subprocess.check_output(["git", *arguments], cwd=root)
