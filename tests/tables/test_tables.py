import datetime

import numpy as np
import openpyxl
import pytest

from schedlib import ConvexJobs, TableWarning, read_jobs
from schedlib.paper import JOBS
from schedlib.runs.files import NOTEBOOKS

pytestmark = pytest.mark.filterwarnings("error")
HEADER = ["job", "normal_time", "resource_cost", "compression_rate", "max_resource"]
ROWS = [["Größe", 8.5, 15, 1, 3], ["Pump, large", 1200, 10, 0.25, 2], ["Café", 9, 14, 1, 0]]
CHINESE = ["工件", "正常加工时间（小时）", "资源单位费用", "压缩速度", "资源量的上界"]


def text(header=HEADER, rows=ROWS, delimiter=",", decimal=".", end="\n", turned=False):
    def cell(value):
        if isinstance(value, str):
            return f'"{value}"' if delimiter in value else value
        return cell(str(value).replace(".", decimal))

    lines = zip(header, *rows) if turned else [header, *rows]
    return "".join(delimiter.join(map(cell, line)) + end for line in lines)


@pytest.fixture
def read(tmp_path):
    def write_and_read(content, saved_as="utf-8", **options):
        path = tmp_path / "jobs.csv"
        path.write_bytes(content.encode(saved_as) if isinstance(content, str) else content)
        return read_jobs(path, **options)

    return write_and_read


def as_rows(jobs):
    columns = [jobs.names, *(getattr(jobs, name).tolist() for name in HEADER[1:])]
    return [list(row) for row in zip(*columns)]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
@pytest.mark.parametrize(
    "delimiter, decimal, end",
    [(",", ".", "\n"), (";", ",", "\r\n"), ("\t", ",", "\r"), (",", ",", "\n")],
)
@pytest.mark.parametrize("turned", [False, True])
def test_ways_of_saving(read, encoding, delimiter, decimal, end, turned):
    content = f"Orders, week 12{end}{end}" + text(
        delimiter=delimiter, decimal=decimal, end=end, turned=turned
    )
    assert as_rows(read(content + delimiter * 4 + end, encoding)) == ROWS


@pytest.mark.parametrize(
    "header",
    [
        [
            " JOB ",
            "Processing time (h)",
            "Resource Cost [EUR]",
            "compression-rate",
            "Max. resource",
        ],
        ["Task", "duration_hours", "unit cost", "Compression rate a_j", "upper bound"],
        ["name", "p", "v", "a", "u"],
        ["", "p̄_j", "$v_j$", "a_j", "ū_j"],
        CHINESE,
    ],
)
@pytest.mark.parametrize("turned", [False, True])
def test_other_headers(read, header, turned):
    assert as_rows(read(text(header, turned=turned))) == ROWS


def test_gbk(read):
    rows = [["齿轮", 8, 15, 1, 3], ["轴A", 12, 10, 2, 2]]
    assert as_rows(read(text(CHINESE, rows), "gbk")) == rows
    with pytest.warns(TableWarning, match="Read as GBK"):
        assert as_rows(read(text(HEADER, rows), "gbk")) == rows


@pytest.mark.parametrize(
    "content, times",
    [
        ("p\n3\n\n 4 \n", [3, 4]),
        ("p,3,4,5", [3, 4, 5]),
        ("duration\n1,5\n2\n", [1.5, 2]),
        ("Duration\n\njob,duration\nA,3\n", [3]),
        ("job,time\n,(h)\nA,3\n", [3]),
        ("job,time\na,3\np,4\nv,5\nu,6\n", [3, 4, 5, 6]),
        ("job,1,2\ntime,7,8\n", [7, 8]),
        ("job,p\nSetup,3\nTime,5\n", [3, 5]),
        ("Processing times\njob,1,2\np,3,5\n", [3, 5]),
        ("Processing times\njob,p\n1,3\n2,5\n", [3, 5]),
        ("Processing times\nPart,P\nA,3\nB,5\n", [3, 5]),
        ("job,Setup,Time\nP,3,5\n", [3, 5]),
        ("Jobs\n,101,102\np,3,5\n", [3, 5]),
        ("工件,加工时间\n,（小时）\nA,3\n", [3]),
        ("p,j\n8,1\n12,2\n", [8, 12]),
        ("job;Time, h\nA;1,5\n", [1.5]),
        ("job;time\nA;1.234,5\nB;1,234\n", [1234.5, 1.234]),
        ('job,time\nA,"1,234.5"\nB,1.234\nC,1e2\n', [1234.5, 1.234, 100]),
    ],
)
def test_only_the_times_are_needed(read, content, times):
    jobs = read(content)
    assert jobs.normal_time.tolist() == times
    assert not jobs.max_resource.any()


@pytest.mark.parametrize(
    "content, message",
    [
        ("", "no column of processing times"),
        ("job,time\n", "no jobs"),
        ("job,normal_time,resource_cost,compression_rate,max_resource\n", "no jobs"),
        ("job,time\nA,3\nB,soon\n", r"row 3, column 2 \('time'\): 'soon' is not a number"),
        ("job,A,B\ntime,3,\n", r"row 2, column 3 \('time'\): the value is missing"),
        ("job,time\nA,nan\n", "row 2, column 2.*not a number"),
        ("job,time\nA,1e999\n", "row 2, column 2.*finite"),
        ("job,time\nA,0\n", "row 2, column 2.*positive"),
        ("job,time\nA,1\nA,2\n", "row 3, column 1: job 'A' is also in row 2"),
        ("job,time\nA,1\nTotal,1\n", "row 3, column 1.*sum"),
        ("job,time\n合 计：,1\nA,1\n", "row 2, column 1.*sum"),
        ("time\tnote\n1\t30\tx\n", "row 2, column 3: 'x' has no header"),
        ("time,Learning (%)\n3,80\n", "not a percentage"),
        ("job,time\nA,1,5\n", "row 2, column 3: '5' has no header"),
        ("job;time\nA;1,234\n", "row 2, column 2.*could be 1234 or 1.234"),
        ("job;time\nA;1.234\nB;2\n", "row 2, column 2.*could be 1.234 or 1234"),
        ("job;time\nA;1,5\nB;2.5\n", "row 3, column 2.*another decimal mark than row 2"),
        ("job,time,duration\nA,1,2\n", "both 'duration' .row 1, column 3. and 'time'"),
        (
            "time,max_resource\n1,2\n",
            "'max_resource' .row 1, column 2. was taken .* needs resource_cost and",
        ),
        ('time,job\n1,A\n2,"B\n3,C\n', "row 3: a quote is left open"),
        ("job,time\n轴A,1\n".encode("gbk"), "cannot tell the encoding of the text in row 2"),
        ("job,time\nCafé,1\n".encode() + b"\xe9,2\n", "cannot tell the encoding"),
        (b"PK\x03\x04 broken", "cannot read it as an xlsx"),
        (b"\xd0\xcf\x11\xe0", "cannot read it as an xlsx, xls"),
        pytest.param(b"p\n" + b"1\n" * 100_001, "the limit is 100,000", id="too many jobs"),
        pytest.param(b" " * 20_000_001, "limit of 20 MB", id="too large"),
    ],
)
def test_problems_are_located(read, content, message):
    with pytest.raises(ValueError, match=f"jobs.csv: .*{message}"):
        read(content)


@pytest.mark.parametrize("header", [",normal_time", "#,Duration (h)"])
def test_a_column_of_row_numbers_is_not_taken_for_a_decimal_part(read, header):
    with pytest.warns(TableWarning, match="head a column 'job'"):
        assert read(f"{header}\n0,8\n1,12\n").normal_time.tolist() == [8, 12]


def test_a_formula_that_was_never_calculated_is_refused(tmp_path):
    book = openpyxl.Workbook()
    for value in ("time", 3, "=1+2", 4):
        book.active.append([value])
    book.save(tmp_path / "jobs.xlsx")
    with pytest.raises(ValueError, match="row 3, column 1.*no saved value"):
        read_jobs(tmp_path / "jobs.xlsx")


def test_options_settle_doubts(read):
    assert read("job;time\nA;1,234\n", decimal=",").normal_time[0] == 1.234
    assert read("job;time\nA;1,234\n", decimal=".").normal_time[0] == 1234
    assert read("job,time\n轴A,1\n", "gbk", encoding="gbk").names == ("轴A",)


def test_unused_columns_are_explained(read):
    with pytest.warns(TableWarning) as caught:
        read("job,time,Due date,weight,colour\nA,1,5,2,red\n")
    (message,) = [str(warning.message) for warning in caught]
    assert "'Due date' (this model assigns the due dates" in message
    assert "'weight' (this model has no job weights" in message
    assert "'colour'" in message


def test_the_convex_model_and_a_learning_column(read):
    content = "time,resource_cost,learning\n4,1,−0.5\n3,2,0\n"
    jobs = read(content, exponent=2, learning_floor=0.5)
    assert isinstance(jobs, ConvexJobs)
    assert (jobs.exponent, jobs.learning_floor, jobs.learning.tolist()) == (2, 0.5, [-0.5, 0])
    with pytest.raises(ValueError, match="both as a column and as an option"):
        read(content, exponent=2, learning=-1)
    with pytest.raises(ValueError, match="needs a resource_cost column"):
        read("time\n4\n", exponent=1)
    with pytest.raises(ValueError, match="min_time belongs to the linear model"):
        read(content, exponent=1, min_time=1)


def test_workbooks(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "jobs.xlsx"
    book.active.append(["Notes only"])
    for row in [["Orders"], [], HEADER, *ROWS]:
        (book["May"] if "May" in book else book.create_sheet("May")).append([None, *row])
    book.save(path)
    assert as_rows(read_jobs(path)) == ROWS

    june = book.create_sheet("June")
    june.append(["duration"])
    june.append([datetime.time(1, 30)])
    book.save(path)
    with pytest.raises(ValueError, match="several sheets.*May.*June"):
        read_jobs(path)
    assert read_jobs(path, sheet="June").normal_time.tolist() == [1.5]
    assert as_rows(read_jobs(path, sheet="May")) == ROWS


def test_the_shipped_tables():
    shipped = read_jobs(NOTEBOOKS / "data/paper_jobs.csv")
    assert all(np.array_equal(getattr(shipped, name), getattr(JOBS, name)) for name in HEADER[1:])
    assert len(read_jobs(NOTEBOOKS / "data/made_up_workshop.csv")) == 30
