"""Where the notebooks are, and how to write files without losing anyone's work."""

import csv
import hashlib
import io
import json
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from .line_ends import usual_forms

__all__ = ["NOTEBOOKS"]

PACKAGE = Path(__file__).parents[1]
#: Inside the package when it came from a wheel, beside it in a checkout.
NOTEBOOKS = (
    PACKAGE / "notebooks" if (PACKAGE / "notebooks").is_dir() else PACKAGE.parent / "notebooks"
)
MANIFEST = ".schedlib-files.json"
OUT_OF_MEMORY = "ran out of memory; close other programs, or use fewer jobs or workers"


def digest(data: bytes) -> str:
    """The SHA-256 hash, in hexadecimal."""
    return hashlib.sha256(data).hexdigest()


def has_hash(data: bytes, sha256: str) -> bool:
    """Whether a file has this hash, or had it before git changed its line ends."""
    return sha256 in map(digest, usual_forms(data))


def json_bytes(value: Any) -> bytes:
    """Strict, readable JSON."""
    return (json.dumps(value, indent=2, ensure_ascii=False, allow_nan=False) + "\n").encode()


def csv_bytes(rows: Sequence[Mapping[str, Any]]) -> bytes:
    """CSV that a spreadsheet opens with its characters intact and no text taken for a formula."""
    headers = list(dict.fromkeys(key for row in rows for key in row))
    text = io.StringIO()
    writer = csv.DictWriter(text, headers)
    writer.writeheader()
    writer.writerows({key: csv_cell(value) for key, value in row.items()} for row in rows)
    return text.getvalue().encode("utf-8-sig")


def csv_cell(value: Any) -> str:
    """A value as `csv_bytes` writes it."""
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return "" if value is None else str(value)


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write all the files or none, so that a full disk leaves nothing in the way of a retry."""
    staged: dict[Path, Path] = {}
    new = [folder / name for name in files if not (folder / name).exists()]
    try:
        for name, data in files.items():
            path = folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            staged[path] = path.with_name(f".{path.name}.partial")
            staged[path].write_bytes(data)
        for path, partial in staged.items():
            partial.replace(path)
    except BaseException as error:
        for leftover in (*staged.values(), *new):
            with suppress(OSError):
                leftover.unlink()
        if isinstance(error, OSError) and error.strerror:
            error.filename = error.filename or str(path)
        raise


def refuse_existing(
    folder: Path, names: Iterable[str], ours: Mapping[str, str] | None = None
) -> None:
    """Raise if a name is taken, unless the file still has the hash under which we wrote it."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file, not a folder")
    for name in names:
        path = folder / name
        is_ours = ours and path.is_file() and digest(path.read_bytes()) == ours.get(name)
        if path.exists() and not is_ours:
            raise ValueError(f"{path} would be overwritten; move it, or choose another folder")


class RefreshableFolder:
    """A folder whose files may be made again, as long as nobody has edited them since."""

    def __init__(self, path: Path, names: Iterable[str]) -> None:
        self.path, manifest = path, path / MANIFEST
        try:
            self.hashes: dict[str, str] = dict(json.loads(manifest.read_bytes()))
        except (OSError, ValueError, TypeError):
            self.hashes = {}  # then nothing in the folder counts as ours
        for name, sha256 in self.hashes.items():  # changed line ends do not count as an edit
            if (path / name).is_file() and has_hash(data := (path / name).read_bytes(), sha256):
                self.hashes[name] = digest(data)
        refuse_existing(path, [*names, *self.hashes], self.hashes)
        path.mkdir(parents=True, exist_ok=True)

    def write(self, files: Mapping[str, bytes]) -> None:
        """Write these files and remember them as ours."""
        refuse_existing(self.path, files, self.hashes)
        hashes = self.hashes | {name: digest(data) for name, data in files.items()}
        write_files(self.path, {**files, MANIFEST: json_bytes(hashes)})
        self.hashes = hashes
