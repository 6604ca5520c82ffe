import json
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from stored_folders import commit_all, needs_git

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]


def specifiers(lines):
    return {canonicalize_name(r.name): r.specifier for r in map(Requirement, lines)}


def install(source, target):
    options = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir"]
    subprocess.run(
        [sys.executable, "-m", "pip", "install", *options, "--target", target, source], check=True
    )


def test_the_conda_environment_matches_pyproject():
    *packages, pip = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))["dependencies"]
    wanted = [*PROJECT["dependencies"], *EXTRAS["lab"], *EXTRAS["test"], *EXTRAS["dask"]]
    assert specifiers(packages) == specifiers(
        [*wanted, "pip", f"python{PROJECT['requires-python']}"]
    )
    assert pip == {"pip": ["-e ."]}


def test_the_lock_pins_every_dependency_and_names_no_address():
    text = (ROOT / "requirements.lock").read_text("utf-8")
    pins = specifiers(line for line in text.splitlines() if not line.startswith("#"))
    for name, allowed in specifiers(sum(EXTRAS.values(), PROJECT["dependencies"])).items():
        assert next(iter(pins[name])).version in allowed
    assert "/" not in text


@pytest.mark.slow
def test_a_wheel_reproduces_the_series_in_an_empty_folder(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    install(next(tmp_path.glob("*.whl")), tmp_path / "site")
    # A user's own "python3" kernel must not be the one that runs.
    stray = tmp_path / "jupyter/kernels/python3"
    stray.mkdir(parents=True)
    (stray / "kernel.json").write_text(
        json.dumps({"argv": ["no-such-python"], "display_name": "x"})
    )
    empty = tmp_path / "empty"
    empty.mkdir()
    env = os.environ | {
        "PYTHONPATH": str(tmp_path / "site"),
        "JUPYTER_PATH": str(tmp_path / "jupyter"),
    }

    def python(*arguments):
        done = subprocess.run(
            [sys.executable, *arguments], cwd=empty, env=env, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done

    assert python("-c", "from schedlib.runs.files import *; print(NOTEBOOKS)").stdout.startswith(
        str(tmp_path)
    )
    done = python("-m", "schedlib", "reproduce", "--out", "out")
    assert "costs 272 and is not optimal" in done.stdout and "239.5" in done.stdout
    assert "05_numerical_example" in done.stderr
    for made, stored in [("*.ipynb", "notebooks/*.ipynb"), ("figures/*", "figures/[!.]*")]:
        assert {p.name for p in (empty / "out").glob(made)} == {p.name for p in ROOT.glob(stored)}


@needs_git
def test_an_install_from_a_git_url_carries_the_notebooks(tmp_path):
    # Never point pip at the checkout itself: from a shallow, detached clone, pip's partial clone
    # starts git processes without end (git 2.39, pip 23.2).
    repository, site = tmp_path / "repository", tmp_path / "site"
    for folder in ("schedlib", "notebooks"):
        shutil.copytree(ROOT / folder, repository / folder)
    for file in ("pyproject.toml", "README.md", ".gitignore", ".gitattributes"):
        shutil.copy(ROOT / file, repository)
    commit_all(repository)
    install(f"git+{repository.as_uri()}", site)
    assert (site / "schedlib/notebooks/05_numerical_example.ipynb").is_file()
    assert (site / "schedlib/notebooks/data/paper_jobs.csv").is_file()
