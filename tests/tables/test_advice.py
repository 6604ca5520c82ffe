"""Each message that suggests a remedy is followed here, and must lead to the right jobs."""

import io
import re
import warnings
from typing import NamedTuple

import openpyxl
import pytest

from schedlib import read_jobs

TIMES = [5, 8, 1.5]
JOBS = "Lid,5\nHub,8\nRod,1.5\n"
ACROSS = "13 8 21 5 17 9 30 12\n410 380 520 290 610 330 700 450\n2 7 1 9 4 4 3 8\n"
ACROSS_TIMES = [13, 8, 21, 5, 17, 9, 30, 12]
PLAN = "Name,Duration,Outline Level\nLid,5,1\nHub,8,2\nRod,1.5,2\n"
LATEX = (
    "\\begin{tabular}{lr}\n\\hline\nJob & $p_j$ \\\\\n\\hline\n1 & 5 \\\\\n2 & 8 \\\\\n"
    "3 & 1.5 \\\\\n\\hline\n\\end{tabular}\n"
)


def outcome(source, **options):
    """The jobs, or None if they were refused, and every message."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            jobs = read_jobs(source, **options)
        except ValueError as error:
            return None, [str(error)]
    return jobs, [str(warning.message) for warning in caught]


class Step(NamedTuple):
    """A message, and what its reader does: edits to the text, and other options."""

    message: str
    edits: dict = {}
    options: dict | None = None


def choose(**columns):
    return {"columns": columns}


def case(name, text, *steps, times=TIMES, **options):
    return pytest.param(text, options, steps, times, id=name)


CASES = [
    # The header
    case(
        "an unknown header, by name",
        "Teil,Dauer\n" + JOBS,
        Step("2 'Dauer'. Choose the times", options=choose(normal_time="Dauer")),
    ),
    case(
        "an unknown header in Markdown, by the number shown",
        "| Part | Qty | Minutes |\n|---|---|---|\n| A | 12 | 5 |\n| B | 30 | 8 |\n| C | 64 | 1.5 |",
        Step("3 'Minutes'. Choose the times", options=choose(normal_time=3)),
    ),
    case(
        "two columns of times",
        "time,duration\n9,5\n9,8\n9,1.5\n",
        Step("choose with --column normal_time=X", options=choose(normal_time="duration")),
    ),
    case(
        "one header twice",
        "x,x\n9,5\n9,8\n9,1.5\n",
        Step("Give a header or its number", options=choose(normal_time=2)),
        **choose(normal_time="x"),
    ),
    case(
        "a set-up time",
        "Time (setup),Work\n1,5\n1,8\n1,1.5\n",
        Step("not the processing time; choose that", options=choose(normal_time="Work")),
    ),
    case(
        "an empty column",
        "Summary,Estimate,Spent,Votes\nOil,,5,0\nFix,,8,2\nCut,,1.5,1\n",
        Step("the column 'Estimate' is empty.*choose other", options=choose(normal_time="Spent")),
        **choose(normal_time="Estimate"),
    ),
    case(
        "a header of two rows, by number",
        "Task,Time,\n,Normal,Crash\nLid,5,4\nHub,8,6\nRod,1.5,1\n",
        Step("two rows.*--column normal_time=2$", options=choose(normal_time=2)),
    ),
    case(
        "a header of two rows, joined",
        "Task,Time\n,Normal\n" + JOBS,
        Step("two rows, join them", {"Time\n,Normal": "Normal time"}),
    ),
    case(
        "a column with no header",
        "job,p\nLid,5,1\nHub,8,2\nRod,1.5,3\n",
        Step("name its column", {"job,p": "job,p,line"}),
    ),
    case(
        "a comma in a number",
        "job,p\nLid,5\nHub,8\nRod,1,5\n",
        Step("put that value in quotes", {"1,5": '"1,5"'}),
    ),
    case("no names", "Teil,p\n" + JOBS, Step("head a column 'job'", {"Teil": "job"})),
    case(
        "LaTeX",
        LATEX,
        Step("LaTeX tables are not read", {r"(?m)^\\.*\n": "", "&": ",", r"\\\\": ""}),
    ),
    # The model's columns
    case(
        "a column taken for a rate",
        "p,a\n5,1\n8,1\n1.5,1\n",
        Step("leave it out with --column compression_rate=", options=choose(compression_rate="")),
    ),
    case(
        "a cost alone",
        "p,v\n5,1\n8,1\n1.5,1\n",
        Step("set exponent for the convex model", options={"exponent": 2}),
    ),
    case(
        "the convex model with no cost",
        "p,Preis\n5,1\n8,1\n1.5,1\n",
        Step("--column resource_cost=X", options={"exponent": 2, **choose(resource_cost=2)}),
        exponent=2,
    ),
    case(
        "a chosen crash time with no costs",
        "p,shortest,rush\n5,4,120\n8,5,80\n1.5,1,9\n",
        Step(
            "'shortest'.* crash_time, which also needs normal_cost and crash_cost, or cost_slope",
            options=choose(crash_time="shortest", cost_slope="rush"),
        ),
        **choose(crash_time="shortest"),
    ),
    case(
        "a crash time with one cost",
        "p,Crash time,Normal cost,Rush\n5,4,1,120\n8,5,1,80\n1.5,1,1,9\n",
        Step("it also needs crash_cost, or cost_slope; choose", options=choose(crash_cost="Rush")),
    ),
    case(
        "an empty column of indices",
        "p,learning\n5,\n8,\n1.5,\n",
        Step("the column 'learning' is empty; fill it in, or delete it", {",learning|,": ""}),
    ),
    case(
        "a learning rate",
        "p,learning\n5,80%\n8,80%\n1.5,80%\n",
        Step("80% is log2", {"80%": "-0.322"}),
    ),
    # Rows
    case(
        "a stray quote",
        'job,p,note\nLid,5,"rush\nHub,8,bore 2"\nRod,1.5,\n',
        Step("one quoted cell in row 2.*remove the stray quote", {'"rush': "rush"}),
    ),
    case(
        "a quote that is never closed",
        'job,p\nLid,5\n"Hub,8\nRod,1.5\n',
        Step("row 3: a quote is left open.*remove it", {'"': ""}),
    ),
    case(
        "uneven spaces",
        "job p\nLid 5\nHub 2 8\nRod 1.5\n",
        Step("separate the columns with commas", {r" (?=\S+\n)": ","}),
    ),
    case(
        "uneven spaces under a count",
        "3\n10 5 300\n70 8\n95 1.5 110\n",
        Step("separate the columns with commas", {" ": ","}),
        **choose(normal_time=2),
    ),
    case(
        "a comment",
        "job,p\n" + JOBS + "seen on Monday\n",
        Step("start it with '#'", {"seen": "#seen"}),
    ),
    case(
        "a second table",
        "job,p\n" + JOBS + "\njob,p\nFan,2\n",
        Step("keep one to a sheet", {"\njob,p\nFan,2\n": ""}),
    ),
    case(
        "a job called Total",
        "job,p\nTotal,5\nHub,8\nRod,1.5\n",
        Step("remove or rename it", {"Total": "Lid"}),
    ),
    case(
        "a job left out as a total",
        "job,p\n1,2\n2,3\n3,4\nrush,9\n",
        Step("move it in front of the last job", {"3,4\nrush,9": "rush,9\n3,4"}),
        times=[2, 3, 9, 4],
    ),
    case(
        "a job left out after a gap",
        "job,p\n" + JOBS + "\nFan,14.5\n",
        Step("move it in front of the last job", {"Rod,1.5\n\nFan,14.5": "Fan,14.5\nRod,1.5"}),
        times=[5, 8, 14.5, 1.5],
    ),
    case(
        "a job left out for an empty cell",
        "job,p,d\nLid,5,9\nHub,8,9\n\nRod,1.5,\n",
        Step("fill in its values and move it", {"Hub,8,9\n\nRod,1.5,": "Rod,1.5,9\nHub,8,9"}),
        times=[5, 1.5, 8],
    ),
    case(
        "a total read as a job",
        "job,p\n" + JOBS + "Summe,14.5\n",
        Step("delete it if it is a footer.*row 5", {"Summe.*": ""}),
    ),
    case(
        "a job left out as a summary",
        PLAN,
        Step("give that column another header", {"Outline Level": "Floor"}),
    ),
    case(
        "a summary read as a job",
        "job,p\nShed,14.5\n" + JOBS,
        Step("delete it if it is a summary.*row 2", {"Shed.*": ""}),
    ),
    # Benchmark files
    case(
        "a count above a list",
        "3\n5\n8\n1.5\n",
        Step("delete it if it is a count, since it equals the number", {"^3\n": ""}),
    ),
    case(
        "a count above rows",
        "3 2\n10 5 300\n70 8 140\n95 1.5 110\n",
        Step("Choose the times", options=choose(normal_time=2)),
    ),
    case(
        "a job left out as a count",
        "2,5\n70,8,140\n95,1.5,110\n",
        Step("give it as many values as the others", {"^2,5": "2,5,0"}),
        **choose(normal_time=2),
    ),
    case(
        "a count that does not fit",
        "4\n5 300\n8 140\n1.5 110\n",
        Step("row 1 looks like a count of jobs, but 3 follow; delete it", {"^4\n": ""}),
        Step("Choose the times", options=choose(normal_time=1)),
    ),
    case(
        "several instances",
        "2\n3\n5 3 6\n8 2 1\n1.5 1 1\n2\n7 1 1\n9 2 2\n",
        Step("several instances, and the second starts at row 6", {"2\n7 1 1\n9 2 2\n": ""}),
        Step("Choose the times", options=choose(normal_time=1)),
    ),
    case(
        "jobs across",
        ACROSS,
        Step(
            "may run across.*starts with p", {"^13": "p 13", "\n410": "\nx 410", "\n2": "\ny 2"}, {}
        ),
        times=ACROSS_TIMES,
        **choose(normal_time=1),
    ),
    case(
        "wide jobs that do run down",
        ACROSS,
        Step("add a header row, with p above the times", {"^13": "p x1 x2 x3 x4 x5 x6 x7\n13"}),
        times=[13, 410, 2],
    ),
    case(
        "a few jobs across",
        "5,8,1.5\n40,30,20\n",
        Step("Each row was read as a job", {"^5": "p,5", "\n40": "\ndue,40"}, {}),
        **choose(normal_time=1),
    ),
    case(
        "a count above times that wrap",
        "6\n5 8 1.5\n4 7 2\n",
        Step("count of jobs that run across", {"^6\n": "p ", "\n4": " 4"}),
        times=[*TIMES, 4, 7, 2],
    ),
    # Numbers
    case(
        "a decimal mark in doubt",
        "job;p\nLid;5\nHub;8\nRod;1,500\n",
        Step("set decimal", options={"decimal": ","}),
    ),
    case(
        "a unit column",
        "p,unit\n5,h\n8,h\n90,min\n",
        Step("convert the times to one unit and delete", {"90": "1.5", ",[a-z]+": ""}),
    ),
    case(
        "a unit column that is not about the times",
        "p,unit\n5,h\n8,h\n1.5,min\n",
        Step("state their unit in their header", {"^p": "p (h)"}),
    ),
    case(
        "a rate taken for the times",
        "Std min,P/h\n5,12\n8,7.5\n1.5,40\n",
        Step("'P/h'. If that is a rate.*choose the times", options=choose(normal_time="Std min")),
    ),
    case(
        "a header among the jobs",
        "Lid,5\njob,p\nHub,8\nRod,1.5\n",
        Step("move the header to the start", {"Lid,5\njob,p": "job,p\nLid,5"}),
    ),
    case(
        "a job taken for the header",
        "Lid,tbd\nHub,8\nRod,1.5\n",
        Step("give it a time, and a header above it", {"Lid,tbd": "job,p\nLid,5"}),
        **choose(normal_time=2),
    ),
    case(
        "a header that could be a job",
        "Teil,Dauer\n" + JOBS,
        Step("choose the times by their header", options=choose(normal_time="Dauer")),
        **choose(normal_time=2),
    ),
    case(
        "a job taken for units",
        "job,p\nLid,days\nHub,8\nRod,1.5\n",
        Step("line of units.*give it one", {"days": "5"}),
    ),
    case(
        "a job taken for a total",
        "job,p\nLid,5\nHub,8\nTotal station,\n",
        Step("is called a total.*give it a time", {"station,": "station,1.5"}),
    ),
    case(
        "a job taken for a comment",
        "job,p\nLid,5\n# Hub,8\nRod,1.5\n",
        Step("remove the '#'", {"# ": ""}),
    ),
    case(
        "two units in the header",
        "p (h),Crash time (min),Cost slope\n5,4,1\n8,6,1\n1.5,1,1\n",
        Step("convert them to one, and state that", {"min": "h"}),
    ),
    case(
        "hours among minutes",
        "time (mm:ss)\n5:00\n8:00\n1:01:30\n",
        Step("such as 62:30", {"1:01": "61"}),
        times=[5, 8, 61.5],
    ),
]


@pytest.mark.parametrize("text, options, steps, times", CASES)
def test_following_the_advice_gives_the_right_jobs(text, options, steps, times):
    for step in steps:
        _, messages = outcome(text, **options)
        assert any(re.search(step.message, message) for message in messages), messages
        assert max(map(len, messages)) < 400
        for pattern, replacement in step.edits.items():
            text = re.sub(pattern, replacement, text)
        options = options if step.options is None else step.options
    jobs, messages = outcome(text, **options)
    assert jobs is not None, messages
    assert jobs.normal_time.tolist() == times
    assert not any(re.search(steps[-1].message, message) for message in messages)


@pytest.mark.parametrize("encoding", ["cp932", "cp1251", "euc-kr"])
def test_following_the_advice_on_encodings(encoding):
    name = {"cp932": "歯車ケース", "cp1251": "Шестерня", "euc-kr": "기어상자"}[encoding]
    data = f"job,p\n{name},5\n".encode(encoding)
    assert "set encoding" in outcome(data)[1][0]
    assert read_jobs(data, encoding=encoding).names == (name,)
    assert read_jobs(data.decode(encoding).encode()).names == (name,)


def test_following_the_advice_on_sheets():
    book = openpyxl.Workbook()
    for name, time in ("May", 5), ("June", 8):
        sheet = book.create_sheet(name)
        sheet["A1"], sheet["A2"] = "p", time
    book.save(file := io.BytesIO())
    assert "['May', 'June']; set sheet" in outcome(file.getvalue())[1][0]
    assert read_jobs(file.getvalue(), sheet="June").normal_time.tolist() == [8]


def test_the_convex_model_is_suggested_only_where_it_would_work():
    assert "exponent" not in outcome("p,a\n5,1\n")[1][0]


WIDE = ",".join(f"Custom field number {i}" for i in range(300))


@pytest.mark.parametrize(
    "text, columns",
    [
        (WIDE + "\n" + "1," * 299 + "1\n", None),
        ("p," + WIDE + "\n" + "1," * 300 + "1\n", None),
        ("p,v," + WIDE + "\n" + "1," * 301 + "1\n", None),
        ("".join(f"{i}" + ",7" * 300 + "\n" for i in range(1, 4)), {"normal_time": 2}),
        ("job,p\nLid," + "x" * 5000 + "\n", None),
        ("job,p\nLid,5\n" + f"# {'x' * 500}\n" * 300, None),
    ],
    ids=["no times", "unused", "no model", "no header", "a long cell", "comments"],
)
def test_a_message_stays_short(text, columns):
    _, messages = outcome(text, columns=columns)
    assert 0 < max(map(len, messages)) < 520
