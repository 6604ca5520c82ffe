import errno
from pathlib import Path

import pytest

from schedlib.runs.files import RefreshableFolder, csv_bytes, write_files


def test_a_folder_is_refreshed_only_while_it_is_unedited(tmp_path):
    for content in (b"first", b"second"):
        RefreshableFolder(tmp_path, ["a"]).write({"a": content})
    assert (tmp_path / "a").read_bytes() == b"second"
    (tmp_path / "a").write_bytes(b"edited")
    with pytest.raises(ValueError, match="would be overwritten"):
        RefreshableFolder(tmp_path, ["a"])


def fill_the_disk(patch, method, calls):
    real, left = getattr(Path, method), iter(range(calls, -1, -1))

    def limited(path, argument):
        if next(left):
            return real(path, argument)
        path.touch()
        raise OSError(errno.ENOSPC, "No space left on device")

    patch.setattr(Path, method, limited)


@pytest.mark.parametrize("method", ["write_bytes", "replace"])
def test_a_failed_write_names_its_file_and_leaves_nothing(method, tmp_path, monkeypatch):
    fill_the_disk(monkeypatch, method, 1)
    with pytest.raises(OSError) as failure:
        write_files(tmp_path, {"a": b"1", "b": b"2", "c": b"3"})
    assert failure.value.filename == str(tmp_path / "b")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("calls", range(3))
def test_a_failed_refresh_keeps_the_old_files_and_can_be_tried_again(calls, tmp_path):
    RefreshableFolder(tmp_path, "ab").write({"a": b"old", "b": b"old"})
    with pytest.MonkeyPatch.context() as patch, pytest.raises(OSError):
        fill_the_disk(patch, "write_bytes", calls)
        RefreshableFolder(tmp_path, "ab").write({"a": b"new", "b": b"new"})
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes() == b"old"
    RefreshableFolder(tmp_path, "ab").write({"a": b"new", "b": b"new"})
    assert (tmp_path / "b").read_bytes() == b"new"


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", " @a", "\t=a"])
def test_text_that_a_spreadsheet_would_take_for_a_formula_is_marked(text):
    written = csv_bytes([{"job": text, "note": "a@b=c", "time": -1.5}]).decode("utf-8-sig")
    assert written.splitlines()[1] == f"'{text},a@b=c,-1.5"
