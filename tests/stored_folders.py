"""Folders that the releases wrote, and ways to verify, forge and clone them."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from schedlib.runs.files import csv_bytes, digest
from schedlib.runs.verify import verify

RELEASES = Path(__file__).parent / "data/releases"
needs_git = pytest.mark.skipif(not shutil.which("git"), reason="needs git")


def stored(name, tmp_path):
    """A copy of a folder such as "0.2/report"."""
    return shutil.copytree(RELEASES / name, tmp_path / name)


def lines(folder, status):
    return "\n".join(check.text for check in verify(folder) if check.status == status)


def replace_in(path, old, new):
    data = path.read_bytes()
    assert old.encode() in data
    path.write_bytes(data.replace(old.encode(), new.encode(), 1))


def read_record(folder):
    return json.loads((folder / "record.json").read_bytes())


def write_record(folder, record):
    (folder / "record.json").write_text(json.dumps(record), encoding="utf-8")


def forge(folder, record):
    """Store this record as a faulty program would: the notebook, the CSV and the hashes agree."""
    notebook = json.loads((folder / "report.ipynb").read_bytes())
    published = notebook["cells"][-1]["outputs"][-1]["metadata"]["schedlib_results"]
    published.update({key: record[key] for key in published})
    notebook["metadata"]["papermill"]["parameters"] = record["parameters"]
    (folder / "report.ipynb").write_text(json.dumps(notebook), encoding="utf-8")
    (folder / "parameters.yaml").write_text(json.dumps(record["parameters"]), encoding="utf-8")
    (folder / "schedule.csv").write_bytes(csv_bytes(record["results"]["schedule"]))
    for name in record.get("files_sha256", []):
        record["files_sha256"][name] = digest((folder / name).read_bytes())
    write_record(folder, record)


def with_table(folder, table):
    """The report as its release would write it for another table that it read alike."""
    (folder / "jobs.csv").write_bytes(table)
    forge(folder, read_record(folder))
    return folder


def git(folder, *arguments, autocrlf="true"):
    """Run git with Windows' usual line ends, and with none of the user's own settings."""
    env = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    env |= {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}
    settings = [f"core.autocrlf={autocrlf}", "user.name=test", "user.email=test@example.org"]
    options = [part for setting in settings for part in ("-c", setting)]
    command = ["git", *options, *arguments]
    subprocess.run(command, cwd=folder, env=env, check=True, capture_output=True)


def commit_all(folder):
    """Make the folder a complete repository with one commit."""
    git(folder, "init")
    git(folder, "add", ".")
    git(folder, "commit", "-m", "Store the files")


def through_git(folder, clone, autocrlf="true"):
    """Commit a folder with Windows' usual setting, and clone it with this one."""
    commit_all(folder)
    git(folder, "clone", ".", clone, autocrlf=autocrlf)
    return clone
