"""A timing log may be written in every way that a job table may."""

import re
from datetime import timedelta

import openpyxl
import pytest

from schedlib import LinearJobs, TableWarning
from schedlib.tables.timing_log import read_timing_log

pytestmark = pytest.mark.filterwarnings("error::schedlib.TableWarning")

JOBS = LinearJobs([6, 4], names=["Drive shaft", "Gear"])
HEADER = "job,position,resource,time"
ROWS = [["job", "position", "time"], ["Gear", 1, 4], ["Gear", 2, 3]]


@pytest.fixture
def read(tmp_path):
    def read(text, saved_as="utf-8", **options):
        (tmp_path / "log.csv").write_bytes(text.encode(saved_as))
        return read_timing_log(str(tmp_path / "log.csv"), JOBS, **options)

    return read


@pytest.fixture
def read_book(tmp_path):
    def read_book(sheets, hidden=(), hidden_row=None):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            sheet.sheet_state = "hidden" if name in hidden else "visible"
            for row in rows:
                sheet.append(row)
            if hidden_row:
                sheet.row_dimensions[hidden_row].hidden = True
        book.save(tmp_path / "log.xlsx")
        return read_timing_log(str(tmp_path / "log.xlsx"), JOBS)

    return read_book


def test_each_row_stands_under_its_number_in_the_file(read):
    log = read(f"March\n{HEADER}\ngear,1,0.5,4\n\nDrive shaft,2,0,5\nGear,3,0,3.5\n")
    assert list(log) == HEADER.split(",") and list(log.index) == [3, 5, 6]
    assert log.to_numpy().tolist() == [[1, 1, 0.5, 4], [0, 2, 0, 5], [1, 3, 0, 3.5]]


@pytest.mark.parametrize(
    "text",
    [
        "job,position,time (mm:ss)\nGear,2,4:15",
        "job;position;time\nGear;2;4,25 h",
        "Task,Position,Duration\nGear,2,4.25",
        "job,position,time\n,,(min)\nGear,2,4.25",
        "job\tposition\tactual time\nGear\t2\t4.25",
        "job position time\nGear 2 4.25",
        "Date;Observed time (h);Position;JOB;Resource\r\n1 May;4,25;2;gear;0\r\n",
        "order,job,position,resource,normal time,observed_time\n17,Gear,2,0,4,4.25",
        "job,position,resource,p_j,pbar,processing time\nGear,2,0,4,4,4.25",
    ],
)
def test_the_ways_to_write_one_row(read, text):
    assert read(text, saved_as="utf-16").to_numpy().tolist() == [[1, 2, 0, 4.25]]


@pytest.mark.parametrize(
    "row", ["# new tool", "# Gear,2,0,4", "Total,,,9", "Cog,2,0,5", "Gear,2,0,", "Gear,2,0,n/a"]
)
def test_a_row_that_times_no_job_of_the_table_is_left_out_by_name(read, row):
    with pytest.warns(TableWarning, match=rf"Left out.*: row 4 \('{row.split(',')[0]}'\)\.$"):
        log = read(f"{HEADER}\nGear,1,0,4\nDrive shaft,2,0,5\n{row}\n")
    assert list(log.time) == [4, 5]


def test_the_job_table_may_stand_above_the_log(read):
    with pytest.warns(TableWarning, match="before the header in row 4"):
        assert list(read("job,time\nGear,4\n\njob,position,time\nGear,1,5").time) == [5]


def test_the_headers_may_be_repeated_above_each_run(read):
    with pytest.warns(TableWarning, match=r"row 4 \('job'\)"):
        assert list(read(f"{HEADER}\nGear,1,0,4\n\n{HEADER}\nGear,2,0,3\n").time) == [4, 3]


def test_a_column_that_may_hold_the_resources_is_not_passed_over_in_silence(read):
    with pytest.warns(TableWarning, match="No column is headed resource.*'help'"):
        assert list(read("job,position,help,time\nGear,1,2,5").resource) == [0]


@pytest.mark.parametrize(
    "text, message",
    [
        ("", "no row holds the headers job, position and time"),
        ("job,time\nGear,5", "no row holds the headers job, position and time"),
        ("job,position,time,time (h)\nGear,1,2,5", "keep only one of 'time' and 'time (h)'"),
        (HEADER, "no row has both a time and a job of the table, such as 'Drive shaft'"),
        (f"{HEADER}\nCog,1,0,5", "no row has both a time and a job of the table"),
        (f"{HEADER}\nGear,2,0,5,25", "row 2 has more cells than the header"),
        (f"{HEADER}\nGear,2,0,4.o5", "row 2, column 4 ('time'): '4.o5' is not a number"),
        (f"{HEADER}\nGear,2,0,1e999", "row 2, column 4 ('time'): time must be finite"),
        (f"{HEADER}\nGear,2,-1,5", "row 2, column 3 ('resource'): resource must be non-negative"),
        (f"{HEADER}\nGear,1,1,5\nGear,2,,5", "row 3, column 3 ('resource'): the value is missing"),
        (f"{HEADER}\nGear,1,0,1 h\nGear,2,0,50 min", "'50 min' is not in the unit of '1 h'"),
        (f'{HEADER}\nGear,2,0,"5,250"', "'5,250' could be 5250 or 5.25; set decimal"),
    ],
)
def test_a_faulty_log_is_refused_with_its_name_and_the_cause(read, text, message):
    with pytest.raises(ValueError, match=f"log.csv: .*{re.escape(message)}"):
        read(text)


def test_the_options_settle_a_doubt(read):
    log = read(f'Größen\n{HEADER}\nGear,2,0,"5,250"', "cp850", encoding="cp850", decimal=",")
    assert list(log.time) == [5.25]


def test_duration_cells_are_hours(read_book):
    assert list(read_book({"log": [ROWS[0], ["Gear", 1, timedelta(minutes=90)]]}).time) == [1.5]


def test_the_job_table_and_a_hidden_log_are_passed_over(read_book):
    sheets = {"jobs": [["job", "time"], ["Gear", 9]], "old": ROWS[:2], "log": ROWS}
    assert list(read_book(sheets, hidden=["old"]).time) == [4, 3]


@pytest.mark.parametrize(
    "sheets, options, message",
    [
        ({"May": ROWS, "June": ROWS[:2]}, {}, "Only the sheet 'May' was read.*'June'"),
        ({"notes": [["none"]], "old": ROWS}, {"hidden": ["old"]}, "log was .* hidden sheet, 'old'"),
        ({"log": ROWS}, {"hidden_row": 3}, r"Hidden, perhaps by a filter.*row 3 \('Gear'\)"),
    ],
)
def test_what_a_workbook_hides_or_also_holds_is_named(read_book, sheets, options, message):
    with pytest.warns(TableWarning, match=message):
        assert list(read_book(sheets, **options).time) == [4, 3]


@pytest.mark.parametrize(
    "text, message",
    [
        ("Gear,1,4\njob,position,time\nGear,2,3\n", r"before the header .* row 1 \('Gear'\)"),
        ('job,position,resource,time,note\nGear,1,0,3,"rush\nGear,2,0,4,2"\n', "one quoted cell"),
    ],
)
def test_a_timing_above_the_header_or_inside_quotes_is_named(read, text, message):
    with pytest.warns(TableWarning, match=message):
        assert read(text).time.tolist() == [3]
