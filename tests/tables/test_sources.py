"""Frames, pasted text, open files and workbooks, and the limits on their size."""

import datetime
import io
import tracemalloc
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from schedlib import TableWarning, read_jobs
from schedlib.tables.sources import read_grids

pytestmark = pytest.mark.filterwarnings("error")
DATA = Path(__file__).parents[1] / "data/tables"
TEXT = "job,p\nJ3,5\nJ1,1.5\n"
COLUMNS = {"job": ["J3", "J1"], "p": [5, 1.5]}


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


@pytest.mark.parametrize(
    "source",
    [
        TEXT,
        io.StringIO(TEXT),
        io.BytesIO(TEXT.encode("utf-16")),
        COLUMNS,
        pd.DataFrame(COLUMNS, index=[7, 3]),
        pd.DataFrame(COLUMNS).set_index("job"),
        pd.DataFrame(COLUMNS).set_index("job").T,
        pd.DataFrame(COLUMNS).convert_dtypes(),
        pd.DataFrame(COLUMNS).to_dict("records"),
        pd.Series([5, 1.5], index=["J3", "J1"]),
        {"job": ["J3", "J1"], "p": np.array([300, 90], "m8[m]")},
    ],
)
def test_sources_in_python(source):
    jobs = read_jobs(source)
    assert (jobs.names, jobs.normal_time.tolist()) == (("J3", "J1"), [5, 1.5])


@pytest.mark.parametrize(
    "source", ["4\n7\n2,5\n", "4, 7, 2.5", "4 7 2.5", "4;7;2,5\n", [4, 7, 2.5], np.r_[4, 7, 2.5]]
)
def test_a_bare_list_of_times(source):
    assert read_jobs(source).normal_time.tolist() == [4, 7, 2.5]


@pytest.mark.parametrize("source", [{"p": [1, None, 3]}, {"job": [*"ABC"], "p": [1, np.nan, 3]}])
def test_a_missing_value_in_a_frame_is_refused(source):
    with pytest.raises(ValueError, match="the table: row 3"):
        read_jobs(source)


@pytest.mark.parametrize(
    "kind, first", [(int, 2024061200000021), (float, 2**53 - 2), (int, 10**18)]
)
def test_a_long_id_keeps_its_digits(kind, first):
    jobs = read_jobs(pd.DataFrame({"job": [kind(first), kind(first + 1)], "p": [5, 1.5]}))
    assert jobs.names == (str(first), str(first + 1))


def test_paths(tmp_path, monkeypatch):
    (tmp_path / "jobs.csv").write_text(TEXT)
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    assert read_jobs(path="~/jobs.csv").names == read_jobs(Path("~/jobs.csv")).names == ("J3", "J1")
    with pytest.raises(FileNotFoundError):
        read_jobs("~/my jobs, 2.csv")
    with pytest.raises(TypeError, match="one table"):
        read_jobs(TEXT, path="~/jobs.csv")


@pytest.mark.parametrize("name", ["jobs.ods", "jobs.xls"])
def test_other_workbooks(name):
    """Each has a title, an empty first column, a duration over a day and a hidden sheet."""
    jobs = read_jobs(DATA / name)
    assert (jobs.names, jobs.normal_time.tolist()) == (("Axle", "Büsh"), [1.5, 26.25])
    assert (jobs.resource_cost.tolist(), jobs.max_resource.tolist()) == ([12, 9.5], [2, 3])
    assert read_jobs(DATA / name, sheet="Old").normal_time.tolist() == [9]


def test_durations_in_xlsx():
    book = workbook(["p"], [datetime.time(0, 45)], [datetime.timedelta(hours=26, seconds=36)])
    assert read_jobs(saved(book)).normal_time.tolist() == pytest.approx([0.75, 26.01])


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
def test_more_than_a_day_in_a_cell_that_shows_only_the_clock(epoch):
    hours = [8, 24, 25, 50, 1450]
    book = workbook(["p"], *([x / 24] for x in hours))
    book.epoch = epoch
    for cell in book.active["A"]:
        cell.number_format = "h:mm"
    assert read_jobs(saved(book)).normal_time.tolist() == hours
    book.active["A4"].number_format = "d h:mm"
    with pytest.raises(ValueError, match=r"row 4.*format the cells as \[h\]:mm"):
        read_jobs(saved(book))
    book.active["A4"].number_format = "[h]:mm"
    assert read_jobs(saved(book)).normal_time.tolist() == hours


def test_missing_times_are_explained_with_the_headers_of_each_sheet():
    book = workbook(["shift", "early"], ["stations", 3])
    times = book.create_sheet("times")
    for row in ["task", "Model A", "Model B"], [1, 3, 4], [2, 6, 5]:
        times.append(row)
    with pytest.raises(ValueError, match="on 'times' the headers are .*'Model B'; on 'Sheet' the"):
        read_jobs(saved(book))


@pytest.mark.parametrize("top", [",,Batch,2\n,,,,0.1\n", "shift,early\nstations,3\n\n"])
def test_missing_times_are_explained_with_the_headers_and_not_a_stray_label(top):
    table = ",c1,c2,Mean cycle,Allowed\n\nFold,4,5,4.5,5\nFill,8,9,8.5,9\n\nTape\nMove,,,3,3.3\n"
    with pytest.raises(ValueError, match="the headers are 2 'c1', 3 'c2', 4 'Mean cycle'"):
        read_jobs(top + table)


def test_an_empty_template_on_another_sheet_is_no_second_table():
    book = workbook(["job", "time"], ["Lid", 5])
    template = book.create_sheet("Template")
    for row in ["Week", 12], [], ["job", "time"]:
        template.append(row)
    assert read_jobs(saved(book)).names == ("Lid",)


def test_a_hidden_sheet_is_the_last_resort():
    book = workbook(["Notes"])
    old = book.create_sheet("Old")
    old.sheet_state, old["A1"], old["A2"] = "hidden", "p", 9
    with pytest.warns(TableWarning, match="hidden sheet, 'Old'"):
        assert read_jobs(saved(book)).normal_time.tolist() == [9]
    book.active["A3"], book.active["A4"] = "p", 4
    assert read_jobs(saved(book)).normal_time.tolist() == [4]


def test_hidden_rows_are_named():
    book = workbook(["job", "p"], ["Lid", 5], ["Hub", 8], ["Rod", 2])
    book.active.row_dimensions[3].hidden = True
    with pytest.warns(TableWarning, match=r"filter, but read as jobs: row 3 \('Hub'\)\.$"):
        assert len(read_jobs(saved(book))) == 3


def test_a_percentage_is_a_number_but_no_learning_index():
    book = workbook(["p", "v", "a", "u", "learning"], [4, 1, 0.5, 1, -0.3])
    book.active["C2"].number_format = book.active["E2"].number_format = "0%"
    jobs = read_jobs(saved(book))
    assert (jobs.compression_rate[0], jobs.learning[0]) == (0.5, -0.3)
    book.active["E2"] = 0.8
    with pytest.raises(ValueError, match="row 2, column 5: .* not a percentage"):
        read_jobs(saved(book))


def test_a_huge_table_is_refused_before_it_is_split():
    with pytest.raises(ValueError, match="limit of 250,000 rows"):
        read_jobs("p\n" + "1\n" * 9_900_000)
    data = b"p," + b"1," * 9_900_000
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match="limit of 250,000 cells in one row"):
            read_jobs(data)
        assert tracemalloc.get_traced_memory()[1] < 4 * len(data)
    finally:
        tracemalloc.stop()


def test_the_released_steps_still_work_one_by_one():
    from schedlib.tables.cells import quantity
    from schedlib.tables.columns import choose_columns
    from schedlib.tables.layout import find_table
    from schedlib.tables.rows import only_jobs

    table = only_jobs(find_table("job,p\nLid,5 h\n# seen\n", None, None))
    assert choose_columns(table, {}, False) == {"job": 1, "normal_time": 2}
    assert [quantity(row[2]) for row in table.rows] == [({".": 5, ",": 5}, "h")]
    assert table.grid[2, 1] == ("Lid", 2, 1)


def test_grids_leave_out_a_wrong_delimiter_that_fails():
    assert list(dict(read_grids('a,b\n1,x;"y\n', None))) == ["\t", ","]
    with pytest.raises(ValueError, match="row 2: a quote is left open"):
        dict(read_grids('a,b\n1,"y\n', None))
