"""Footers, comments and second tables are not jobs, and jobs are not footers."""

import pytest

from schedlib import TableWarning, read_jobs

pytestmark = pytest.mark.filterwarnings("error")
LETTERED = "job,p\nA,5\nB,8\nC,1.5\n"
WORDED = "job,p\nLid,5\nHub,8\nRod,1.5\n"
TIMES = [5, 8, 1.5]


def times_and_warnings(text):
    with pytest.warns(TableWarning) as caught:
        jobs = read_jobs(text)
    return jobs.normal_time.tolist(), " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    "text, reason",
    [
        (LETTERED + "Gesamt,14.5\n", "equals the sum"),
        (LETTERED + "Cmax,14.5\nMean flow,10.8\n", "row 5 ('Cmax'), row 6"),
        (WORDED + "Total processing time,14.5\n", "equals the sum"),
        (WORDED + "Makespan,14.5\n", "equals the sum"),
        (WORDED + ",14.5\n", "lacks a value"),
        (WORDED + "\nSumme,14.5\n", "follows an empty line"),
        (WORDED + "\nSource: the workshop\n", "follows an empty line"),
        ("job,p\nJ1,5\nJ2,8\nJ3,1.5\nTotal week 12,14.5\n", "equals the sum"),
        ("p,job\n5,A\n8,B\n1.5,C\n14.5,Ende\n", "equals the sum"),
        ("job;p\n1;5\n2;8\n3;1,5\nΣ;14,5\n", "equals the sum"),
        ("job,p\nA,5:00\nB,8:00\nC,1:30\nAll,14:30\n", "equals the sum"),
        ("p,d\n5,9\n8,20\n1.5,7\n14.5,\n", "lacks a value"),
        ("job,p,d\nLid,5,9\nHub,8,20\nRod,1.5,7\n\nalpha,1\nbeta,2\n", "row 6 ('alpha'), row 7"),
        ("job,A,B,C,All\np,5,8,1.5,14.5\n", "column 5"),
        ("job,p\nLid,5\n# Nut,3\nHub,8\nRod,1.5\n", "comment, since it starts with '#': row 3"),
        ("job,p\n#11,5\n#12,8\n#13,1.5\n# checked\n", "comment, since it starts with '#': row 5"),
        ("# in hours\n5\n8\n1.5\n", "a comment"),
    ],
)
def test_what_is_no_job_is_left_out_with_a_warning(text, reason):
    times, warned = times_and_warnings(text)
    assert times == TIMES
    assert "Left out" in warned and reason in warned


@pytest.mark.parametrize(
    "text, more, doubt",
    [
        (WORDED + "Fan,14.5\n", [14.5], "sum of the times above it: row 5 ('Fan')"),
        (LETTERED + "D,14.5\n", [14.5], "sum of the times above it: row 5 ('D')"),
        (LETTERED + "\nD,14.5\n", [14.5], "above it and follows an empty line: row 6 ('D')"),
        (
            WORDED + "Week one,14.5\nFan,2\n",
            [14.5, 2],
            "sum of the times above it: row 5 ('Week one')",
        ),
        (
            WORDED + "\nFan,14.5\nNut,2\n",
            [14.5, 2],
            "above it and follows an empty line: row 6 ('Fan')",
        ),
        (LETTERED + "\nalpha,1\nbeta,2\n", [1, 2], "is not named like a job: row 6 ('alpha')"),
        (LETTERED + "Cmax,16\n", [16], "is not named like a job"),
        (WORDED + "Average time,4.8\n", [4.8], "is not named like a job"),
        (WORDED + "#12,3\n", [3], "since it starts with '#': row 5"),
    ],
)
def test_a_doubtful_row_is_kept_with_a_warning(text, more, doubt):
    times, warned = times_and_warnings(text)
    assert times == TIMES + more
    assert "Read as" in warned and doubt in warned


@pytest.mark.parametrize(
    "text",
    [
        "job,p\nA,5\nB,8\n\nC,1.5\n",
        WORDED.replace("\n", "\n\n"),
        "job,p\n#11,5\n#12,8\n#13,1.5\n",
        "# made up\n# job p\nA 5\nB 8\nC 1.5\n",
    ],
)
def test_gaps_and_hashes_alone_raise_no_doubt(text):
    assert read_jobs(text).normal_time.tolist() == TIMES


@pytest.mark.parametrize(
    "text, message",
    [
        (WORDED + "job,p\nFan,2\n", "a second table starts at row 5"),
        (WORDED + "\nMachine,Speed\nM1,2\n", "a second table starts at row 6"),
        (WORDED + "\nWeek 2\njob,p\nFan,2\n", "a second table starts at row 7"),
        (WORDED + "checked on Monday\n", "row 5.*if this is a comment"),
        ("Task,Time,,Cost\n,Normal,Crash,Normal\nA,6,4,9\n", "row 2.*header takes two rows"),
        ("job,p\nA,n/a\nB,3\n", "'n/a' is not a number$"),
        ("p\n3\n#DIV/0!\n4\n", "'#DIV/0!' is not a number"),
        ("job p\nGear 7\nPump 2 4\n", "row 3 splits at spaces"),
    ],
)
def test_a_refusal_names_its_cause(text, message):
    with pytest.raises(ValueError, match=message):
        read_jobs(text)


def test_a_table_above_the_one_that_is_read_is_named():
    times, warned = times_and_warnings("job,p,note\nX,4,old\nY,2,old\n\n" + LETTERED)
    assert times == TIMES
    assert "before the header in row 5: row 1 ('job'), row 2 ('X'), row 3 ('Y')" in warned


def test_a_warning_points_at_the_caller():
    with pytest.warns(TableWarning) as caught:
        read_jobs(LETTERED + "Gesamt,14.5\n")
    assert caught[0].filename == __file__
