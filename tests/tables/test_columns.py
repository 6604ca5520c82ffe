"""Which column holds what, which way the table runs, units, and crashing tables."""

from string import ascii_uppercase

import pytest

from schedlib import TableWarning, read_jobs
from schedlib.tables.reader import read_table

pytestmark = [
    pytest.mark.filterwarnings("ignore:Not used"),
    pytest.mark.filterwarnings("error:(?!Not used)"),
]
CRASHING = "Activity,Normal time,Crash time,Normal cost,Crash cost\n"


@pytest.mark.parametrize(
    "text, columns",
    [
        ("Activity,PT\nLid,5\nHub,1.5\n", None),
        ("工件,加工時間\nLid,5\nHub,1.5\n", None),
        ("job,PT,duration\nLid,9,5\nHub,9,1.5\n", None),
        ("name,id,p\nPaint,Lid,5\nPaint,Hub,1.5\n", None),
        (",Activity,p\nLid,cut,5\nHub,turn,1.5\n", None),
        ("job p\nLid 5\nHub 1,5\n", None),
        ("  Job   Processing time\n  Lid   5\n  Hub   1.5\n", None),
        ("job Lid Hub\np 5 1.5\n", None),
        ("| job | p |\n|---|---|\n| Lid | 5 |\n| Hub | 1.5 |\n", None),
        ("```csv\njob,p\n\x1b[32mLid\x1b[0m,5\nHub,1.5\n```\n", None),
        ("p\tj\tnote\n5\tLid\ta|b\n1.5\tHub\tc, d\n", None),
        ("job,p\nLid,5:00\nHub,01:30:00\n", None),
        ("job,p\nLid,5 days\nHub,1.5 day\n", None),
        ("job;p\nLid;5 Std.\nHub;1,5 Std.\n", None),
        ("job,p,cost\n,min,EUR\nLid,5,3\nHub,1.5,3\n", None),
        ("job,p,cost\n,-,$\nLid,5,3\nHub,1.5,3\n", None),
        ("Auftrag;Dauer\nLid;5\nHub;1,5\n", {"normal_time": "dauer", "job": "Auftrag"}),
        ("Plan\n\nPart,Dauer\n,h\nLid,5\nHub,1.5\n", {"normal_time": "2", "job": 1}),
        ("Auftrag,Lid,Hub\nDauer,5,1.5\n", {"normal_time": "Dauer", "job": "Auftrag"}),
        ("Lid,9,5\nHub,9,1.5\n", {"normal_time": 3}),
        ("Job,1,2\nLid,9,5\nHub,9,1.5\n", {"normal_time": 3}),
        ("job,time,duration\nLid,5,9\nHub,1.5,9\n", {"normal_time": "time"}),
        (",Setup,Run\njob,time,time\nLid,9,5\nHub,9,1.5\n", {"normal_time": 3}),
        ("job,p,a,b\nLid,5,2,3\nHub,1.5,1,5\n", {"compression_rate": None}),
        ("job,p,a,b\nLid,5,2,3\nHub,1.5,1,5\n", {"compression_rate": ""}),
    ],
)
def test_the_same_two_jobs(text, columns):
    jobs = read_jobs(text, columns=columns)
    assert (jobs.names, jobs.normal_time.tolist()) == (("Lid", "Hub"), [5, 1.5])


@pytest.mark.parametrize(
    "text, columns, message",
    [
        ("Plan\nAuftrag;Dauer\nA;4,5\n", None, "headers are 1 'Auftrag', 2 'Dauer'.*--column"),
        ("Processing times\nJob,Dauer\nA,4\n", None, "headers are 1 'Job', 2 'Dauer'"),
        ("1,4\n2,7\n", None, "there is no header row.*--column"),
        ("1\n3\n14 3 6\n9 2 11\n8 1 1\n", None, r"no header row \(split at spaces\)"),
        ("1\n2\n14 3 6\n9 2 11\n8 1 1\n", {"normal_time": 1}, "row 2 looks like a count of jobs"),
        ("job,p\nA,4\n", {"normal_time": "PT"}, "no times under 'PT'; the headers are 1 'job'"),
        ("job,p\nA,4\n", {"normal_time": 5}, "no times under 5; the headers are 1 'job'"),
        ("job,p\nA,4\n", {"learning": "L"}, "there is no column 'L'"),
        ("job,x,x\nA,4,5\n", {"normal_time": "x"}, "several columns are headed 'x'"),
        ("job,p\nA,4\n", {"time": "p"}, "must map some of job, normal_time"),
        ("job,p\nA,4\n", {"job": 0}, "count from 1"),
        ("Job,Dauer\nA,\nB,3\n", {"normal_time": 2}, "row 2, column 2.*missing"),
        ("job,p,a,b\n1,4,2,3\n", None, "'a' .* was taken for compression_rate.*leave it out"),
        ("Job,Time [Set-up],Work\nA,1,5\n", None, "not the processing time"),
        (",Setup,Work\nJob,time,hours\nA,1,5\n", None, "'Setup time' in a two-row header"),
        (",A,,C\np,3,4,5\n", None, "row 1, column 3: the value is missing"),
        (",A,\np,3,4\n", None, "row 1, column 3: the value is missing"),
        ("job,p\nA,2h\nB,30min\n", None, "'30min' is not in the unit of '2h'"),
        ("job,p\nA,1:30\nB,2\n", None, "'2' is not in the unit of '1:30'"),
        ("job,p\nA,1:75\n", None, "'1:75' is not a number"),
        ("p,learning\n2,80%\n", None, "not a percentage"),
        (CRASHING + "A,6,7,1,2\n", None, "row 2: crash_time 7 is more than normal_time 6"),
        (CRASHING + "A,6,4,10,2\n", None, "row 2: normal_cost 10 is more than crash_cost 2"),
        (CRASHING + "A,6 h,4 min,1,2\n", None, "different units"),
    ],
)
def test_a_refusal_shows_the_way_out(text, columns, message):
    with pytest.raises(ValueError, match=message):
        read_jobs(text, columns=columns)


@pytest.mark.parametrize(
    "text, doubt",
    [
        ("Job,Time (changeover),Work\nA,1,5\n", r"is headed 'Time \(changeover\)'"),
        ("Job,Time (incl. setup),Cost\nA,1,5\n", r"is headed 'Time \(incl. setup\)'"),
        (",Waiting,Work\nJob,time,hours\nA,1,5\n", "'Waiting time' in a two-row header"),
        ("p,learning\n1,0.8\n", "steep ageing"),
    ],
)
def test_a_doubtful_column_gives_a_warning(text, doubt):
    with pytest.warns(TableWarning, match=doubt):
        assert read_jobs(text).normal_time.tolist() == [1]


@pytest.mark.parametrize(
    "names", [ascii_uppercase[:16], ascii_uppercase.lower(), "PQR", "PQ", "MPX"]
)
def test_lettered_jobs_do_not_turn_the_table(names):
    body = "".join(f"{name},{10 + i},1,1\n" for i, name in enumerate(names))
    across = f"Job,{','.join(names)}\np,{','.join(str(10 + i) for i in range(len(names)))}\n"
    for text in ("Job,Duration,Men,Cost\n" + body, across):
        jobs = read_jobs(text)
        assert jobs.names == tuple(names)
        assert jobs.normal_time.tolist() == list(range(10, 10 + len(names)))
    if len(names) > 2:
        with pytest.raises(ValueError, match="headers are 1 'Job', 2 'Dauer'"):
            read_jobs("Job,Dauer,Leute,Kosten\n" + body)


@pytest.mark.parametrize("top", ["J,1,2", "J,A,B", "J,J1,J2"])
def test_lettered_parameters_do(top):
    assert read_jobs(f"{top}\nR,0,2\nP,5,7\nQ,1,1\n").normal_time.tolist() == [5, 7]


def test_a_crashing_table_is_the_linear_model():
    rows = 'Dig,8,5,"$2,000","$2,600"\nPour,3,3,$500,$500\nCure,10,6,$90,$100\n'
    with pytest.warns(TableWarning, match="normal cost, 2,590 in all, is a constant left out of Z"):
        jobs = read_jobs(CRASHING + rows)
    assert jobs.names == ("Dig", "Pour", "Cure")
    assert jobs.time(slice(None), 1, jobs.max_resource).tolist() == [5, 3, 6]
    assert (jobs.resource_cost * jobs.max_resource).tolist() == [600, 0, 10]
    assert jobs.compression_rate.tolist() == [1, 1, 1]


@pytest.mark.parametrize("slope", ["Cost slope", "Crash cost per day", "Crash cost ($/day)"])
def test_a_cost_per_day_is_not_a_crash_cost(slope):
    jobs = read_jobs(f"Task,Normal time,Crash time,Normal cost,{slope}\nDig,8,5,20,50\n")
    assert (jobs.resource_cost[0], jobs.max_resource[0]) == (50, 3)


def test_a_two_row_crashing_header_by_number():
    text = "Task,Time,,Cost,\n,Normal,Crash,Normal,Crash\nDig,8,5,20,50\n"
    columns = {"normal_time": 2, "crash_time": 3, "normal_cost": 4, "crash_cost": 5}
    with pytest.warns(TableWarning, match="constant"):
        jobs = read_jobs(text, columns=columns)
    assert (jobs.names, jobs.resource_cost[0], jobs.max_resource[0]) == (("Dig",), 10, 3)


def test_one_line_says_which_column_was_taken_for_what():
    jobs, line = read_table(";PT;v;a;u\nLid;1:30;12,50 €;1;1\n")
    assert jobs.resource_cost[0] == 12.5
    assert line == (
        "Columns: job = column 1, normal_time = 'PT' in hours, resource_cost = 'v' in €, "
        "compression_rate = 'a', max_resource = 'u'"
    )
