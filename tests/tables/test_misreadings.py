"""Kinds of table in which a job is easily lost or invented, and their harmless look-alikes."""

import csv
import io
from itertools import product

import pytest

from schedlib import TableWarning, read_jobs
from schedlib.tables.reader import read_table

pytestmark = [
    pytest.mark.filterwarnings("ignore:Not used"),
    pytest.mark.filterwarnings("error:(?!Not used)"),
]


def times(text, **columns):
    return read_jobs(text, columns=columns).normal_time.tolist()


# Quotes


@pytest.mark.parametrize("delimiter", ",;\t| ")
@pytest.mark.parametrize("closing", ['bore2"', '2"pipe', '"big"', 'x"'])
def test_a_stray_quote_swallows_no_job(delimiter, closing):
    for rows_apart, opens_in, closes_in in product((1, 2), (0, 2), (0, 2)):
        rows = [["job", "p", "note"], *([name, "4", "plain"] for name in ("Lid", "Hub", "Rod"))]
        rows[1][opens_in], rows[1 + rows_apart][closes_in] = '"rush', closing
        # Some of these are well-formed CSV, and get a warning, which is an error here.
        with pytest.raises((ValueError, TableWarning), match="row 2: a quote is|cell in row 2"):
            read_jobs("\n".join(map(delimiter.join, rows)))


def test_a_stray_quote_in_a_short_row():
    with pytest.raises(ValueError, match="row 2: a quote is left open"):
        read_jobs('p;job;qty\n1;"Lid\n9;2" pipe;3\n')


@pytest.mark.parametrize(
    "text, row",
    [
        ('job,p,note\nB,4,"\nC,5,"\nD,6,x', 2),
        ('job,p,"note\nLid,5,bore 2"\nHub,8,\n', 1),
        ('job,p,"note\nbore 2",5,x\nHub,8,y\n', 1),
        ("p;note\n" + "1,5;a, b, c\n" * 500 + '2;"rush\n3;bore 2"\n1;a, b, c\n', 502),
    ],
)
def test_a_stray_quote_in_the_header_or_far_down(text, row):
    with pytest.warns(TableWarning, match=f"one quoted cell in row {row}"):
        read_jobs(text)


def test_a_header_of_several_lines_under_a_title_is_no_stray_quote():
    with pytest.warns(TableWarning):
        assert times('Week,12\n\nTask,Duration,"Est\n(old)",2024\nLid,7,3,3\n') == [7]


def test_a_well_quoted_note_that_looks_like_rows_is_read():
    with pytest.warns(TableWarning, match="one quoted cell in row 2"):
        assert times('job,time,notes\nA,2,"Parts needed:\nbolts, 4\nnuts, 8"\nB,3,\n') == [2, 3]


@pytest.mark.parametrize("note", ["a\nb", "x, y\nz", "12, Main St\nTown", "size\n3", 'a "b"\n2"'])
def test_a_note_of_several_lines_is_one_cell(note):
    file = io.StringIO()
    rows = [["Lid, large\nblue", 5, note, 3], ["Hub", 8, note, 7]]
    csv.writer(file).writerows([["job", "time\n(h)", "note", "qty"], *rows])
    assert times(file.getvalue()) == [5, 8]


# Benchmark files


@pytest.mark.parametrize("delimiter", ", \t;")
@pytest.mark.parametrize("top", ["4", "4 3", "3 4", "1\n4"])
@pytest.mark.parametrize("column, expected", [(1, [10, 70, 95, 30]), (2, [15, 8, 21, 6])])
def test_a_count_of_jobs_is_no_job(delimiter, top, column, expected):
    text = f"{top}\n10 15 30\n70 8 14\n95 21 11\n30 6 20\n".replace(" ", delimiter)
    with pytest.warns(TableWarning, match="Left out as a count of the jobs.*: row 1"):
        assert times(text, normal_time=column) == expected


def test_a_count_does_not_turn_two_columns_into_decimals():
    with pytest.warns(TableWarning, match="Left out as a count"):
        assert times("3\n10,15\n70,8\n95,21\n", normal_time=1) == [10, 70, 95]


@pytest.mark.parametrize(
    "text, columns",
    [
        ("5\n14\n7\n22\n9\n6\n", {}),
        ("5 14 7 22 9 6", {}),
        ("2\n5\n14\n7\n22\n9\n6\n", {}),
        ("3 2\n10 15\n70 8\n95 21\n", {"normal_time": 2}),
        ("id,p,d\n3,2\n10,15,1\n70,8,1\n95,21,1\n", {}),
    ],
)
def test_a_count_that_could_be_a_job_is_questioned(text, columns):
    with pytest.warns(TableWarning, match="equals the number of jobs after it"):
        times(text, **columns)


@pytest.mark.parametrize(
    "source, columns, expected",
    [
        ([3, 5, 8, 2], {}, [3, 5, 8, 2]),
        ("p\n3\n5\n8\n2\n", {}, [3, 5, 8, 2]),
        ("1,3\n2,5,9\n3,8,9\n4,2,9\n", {"normal_time": 2}, [3, 5, 8, 2]),
        ("1 3 1 1 1 1 1 1\n2 5 1 1 1 1 1 1\n", {"normal_time": 2}, [3, 5]),
    ],
)
def test_what_only_resembles_a_benchmark_file(source, columns, expected):
    assert times(source, **columns) == expected


@pytest.mark.parametrize("columns", [{}, {"normal_time": 1}])
@pytest.mark.parametrize(
    "text, cause",
    [
        ("4\n13 8 21 5\n41 38 52 29\n", "count of jobs that run across"),
        ("2,3\n5,3,6\n8,2,1\n2,3\n7,1,1\n9,2,2\n", "several instances"),
        ("3\n5 3 6\n3\n7 1 1\n", "several instances"),
    ],
)
def test_a_benchmark_file_that_is_not_a_table_is_refused(text, cause, columns):
    with pytest.raises(ValueError, match=cause):
        times(text, **columns)


def test_wide_bare_numbers_are_refused_or_if_the_times_were_chosen_questioned():
    text = "13 8 21 5 17 9 30\n41 38 52 29 61 33 70\n"
    with pytest.raises(ValueError, match="the jobs may run across the rows"):
        times(text)
    with pytest.warns(TableWarning) as caught:
        assert times(text, normal_time=1) == [13, 41]
    assert "the jobs may run across the rows" in str(caught[0].message)
    assert max(len(str(warning.message)) for warning in caught) < 300


def test_a_short_first_row_that_counts_nothing_is_read():
    with pytest.warns(TableWarning, match="delete it if it is a count of the jobs"):
        assert times("4;\n5;300\n8;140\n", normal_time=1) == [4, 5, 8]


def test_latex_that_splits_evenly_is_read_by_number():
    with pytest.warns(TableWarning, match="each & counts as a column"):
        assert times("1 & 4 & 2 \\\\\n2 & 7 & 1 \\\\\n", normal_time=3) == [4, 7]


def test_numbered_headers_may_be_jobs():
    with pytest.warns(TableWarning, match="may run across"):
        times("Job,1,2,3\nDauer,4,5,6\n", normal_time=2)


def test_numbers_are_not_taken_as_a_header_in_silence():
    with pytest.warns(TableWarning, match=r"Left out as the header.*row 1 \('3 2'\)"):
        assert times("3 2\n11\n5\n7\n", normal_time=1) == [11, 5, 7]


# Project plans


def plan(header, marks, durations=(9, 4, 2, 4, 3)):
    rows = zip(marks.split(), ["Shed", "Shell", "Base", "Walls", "Roof"], durations)
    return f"{header},Name,Duration\n" + "".join(f"{m},{n},{d} days\n" for m, n, d in rows)


@pytest.mark.parametrize(
    "header, marks",
    [
        ("Outline Level", "1 2 3 3 2"),
        ("Outline_Level", "0 1 2 2 1"),
        ("WBS", "1 1.1 1.1.1 1.1.2 1.2"),
        ("Outline Number", "1.0 1.1 1.1.1 1.1.2 1.2"),
        ("Summary", "Yes Yes No No No"),
    ],
)
def test_summary_rows_are_left_out_even_if_their_parts_overlap(header, marks):
    with pytest.warns(TableWarning, match=r"a summary.*row 2 \('(Shed|Yes)'\), row 3"):
        jobs = read_jobs(plan(header, marks))
    assert (jobs.names, jobs.normal_time.tolist()) == (("Base", "Walls", "Roof"), [2, 4, 3])


@pytest.mark.parametrize(
    "text, rows",
    [
        (plan("No", "1 1.1 1.2 2 3"), "head of the next rows: row 2"),
        (plan("Level", "1 2 2 2 2", (13, 4, 2, 4, 3)), "sum of the rows under it: row 2"),
        ("job,p\nShell,6\nA,2\nB,4\nFinish,8\nC,3\nD,5\n", "under it: row 2 .*, row 5"),
        ("job,p\nAll,14\nShell,6\nA,2\nB,4\nEnd,8\nC,3\nD,5\n", "row 2 .*, row 3 .*, row 6"),
        ("job,p\nA,2\nB,4\nShell,6\nC,3\nD,5\nFinish,8\n", "above it: row 4 .*, row 7"),
    ],
)
def test_rows_that_only_look_like_summaries_are_kept_and_questioned(text, rows):
    with pytest.warns(TableWarning, match=f"if it is a summary.*{rows}"):
        assert len(times(text)) == text.count("\n") - 1


@pytest.mark.parametrize(
    "text",
    [
        plan("Level", "1 2 1 3 2"),
        plan("WBS", "1.1 1.10 1.2 2.1 21"),
        "job,p\nA,9\nB,2\nC,4\nD,3\n",
        "job,p\nLid,6\nHub,2\nRod,4\nFan,5\n",
    ],
)
def test_what_is_no_summary(text):
    assert len(times(text)) == text.count("\n") - 1


def test_estimated_days():
    assert times("Name,Duration\nSurvey,3 days?\nOrder,1 day?\nBuild,2 days\n") == [3, 1, 2]


# Markdown


@pytest.mark.parametrize("rule", ["|---|---|---|", "|-|:-:|--:|", "+-----+-----+-----+"])
@pytest.mark.parametrize("indent", ["", "    "])
def test_markdown_columns_count_from_the_first_cell(rule, indent):
    lines = ["| Part | Qty | Minutes |", rule, "| **Hub** | 12 | 4 |", "| `Rim` | 30 | *7* |"]
    text = "Orders\n\n" + "".join(f"{indent}{line}\n" for line in lines)
    jobs, used = read_table(text, columns={"normal_time": 3})
    assert (jobs.names, jobs.normal_time.tolist()) == (("Hub", "Rim"), [4, 7])
    assert used == "Columns: job = 'Part', normal_time = 'Minutes'"


def test_bars_that_are_not_markdown():
    jobs = read_jobs("|x|PT\n*A*|9|4\nB|9|7\n", columns={"normal_time": 3})
    assert (jobs.names, jobs.normal_time.tolist()) == (("*A*", "B"), [4, 7])


# Units


@pytest.mark.parametrize(
    "text, message",
    [
        ("job,time,unit\nA,2,h\nB,45,min\n", "'unit' holds both 'h' and 'min'"),
        ("job,UoM,time\nA,H,2\nC,MIN,45\n", "holds both 'H' and 'MIN'"),
        ("job,A,B\ntime,2,45\nunit,h,min\n", "holds both"),
        ("Normal time (h),Crash time [min],Slope\n60,45,1\n", r"\(h\)' in hours, .* in minutes"),
        ("duration_days,crash_time_hours,Slope\n60,45,1\n", "different units"),
        ("p,Crash time,Slope\nh,min,EUR\n60,45,1\n", "different units"),
        ("p (h),Crash time,Slope\n60,45 min,1\n", "different units"),
        ("p (weeks),Crash time,Crash cost per day\n6,4,1\n", "in weeks, .* in days"),
        ("p (h),v,a (min/unit),u\n6,4,1,1\n", "different units"),
        ("p,Crash time,Normal cost (EUR),Crash cost ($)\n6,4,1,2\n", "in euros, .* in dollars"),
    ],
)
def test_mixed_units_are_refused(text, message):
    with pytest.raises(ValueError, match=message):
        read_jobs(text)


@pytest.mark.parametrize(
    "text",
    [
        "p,unit\n6,h\n6,Hours\n",
        "p,size\n6,S\n6,M\n",
        "Duration (h),Every\n6,month\n6,week\n",
        "p (hours),Crash time [h],Crash cost ($/h)\n6,4,1\n6,4,1\n",
        "Normal time (days),Crash time (M),Slope\n6,4,1\n6,4,1\n",
        "p (min),v (€/h),a (min/h),u (h)\n6,4,1,1\n6,4,1,1\n",
    ],
)
def test_units_that_agree(text):
    assert times(text) == [6, 6]


@pytest.mark.parametrize(
    "text",
    [
        "p,wait,unit\n6,2,h\n7,45,min\n",
        "p,Maß\n6,days\n7,hours\n",
        "p,UoM\n6,m\n7,h\n",
        "p (h),unit\n6,day\n7,week\n",
    ],
)
def test_units_that_may_not_be_those_of_the_times_are_only_questioned(text):
    with pytest.warns(TableWarning, match="Check that all times are in one unit"):
        assert times(text) == [6, 7]


@pytest.mark.parametrize("top", ["time (mm:ss)", "time [min]", "time\n(mm:ss)"])
def test_minutes_and_seconds_are_not_called_hours(top):
    jobs, used = read_table(f"{top}\n1:30\n0:45\n")
    assert jobs.normal_time.tolist() == [1.5, 0.75]
    assert used.endswith("with 1:30 as 1.5") and "hour" not in used


# Chosen columns


@pytest.mark.parametrize("name", ["crash_time", "normal_cost", "crash_cost", "cost_slope"])
def test_a_chosen_crashing_column_needs_the_others(name):
    with pytest.raises(ValueError, match=f"'x' .* was taken for {name}, which also needs"):
        times("p,x\n6,4\n", **{name: "x"})


def test_a_chosen_column_that_the_model_has_no_use_for_is_named():
    with pytest.warns(TableWarning, match=r"Not used: 'x' \(the convex model"):
        read_jobs("p,v,x\n6,1,4\n", exponent=1, columns={"crash_time": "x"})


@pytest.mark.parametrize("columns", [("Dauer", "Preis"), (2, 3)])
def test_a_footer_under_chosen_columns(columns):
    text = "Part;Dauer;Preis\nAchse;4,5;3\nNabe;7;2\nRad;2;9\nSumme;13,5;\n"
    chosen = dict(zip(["normal_time", "resource_cost"], columns))
    with pytest.warns(TableWarning, match="Left out as a footer.*row 5"):
        assert read_jobs(text, exponent=2, columns=chosen).normal_time.tolist() == [4.5, 7, 2]


def test_a_crashing_cost_is_a_crash_cost():
    with pytest.warns(TableWarning, match="Crashing table"):
        jobs = read_jobs("Normal Time,Crash Time,Normal Cost,Crashing Cost\n6,4,500,900\n")
    assert (jobs.resource_cost[0], jobs.max_resource[0]) == (200, 2)


# Causes


@pytest.mark.parametrize("columns", [{}, {"normal_time": 2}, {"normal_time": "Duration"}])
def test_a_second_header_row_with_no_word_for_the_times(columns):
    text = "Task,Duration,Crash,Cost\n,,time,slope\nCut,5,3,40\nDrill,8,6,25\n"
    with pytest.warns(TableWarning, match="The header takes two rows"):
        jobs = read_jobs(text, columns=columns)
    assert (jobs.names, jobs.normal_time.tolist()) == (("Cut", "Drill"), [5, 8])
    assert (jobs.resource_cost.tolist(), jobs.max_resource.tolist()) == ([40, 25], [2, 2])


@pytest.mark.parametrize(
    "text, columns, cause",
    [
        ("job,time,qty\nA,,1\nB,,2\n", {}, "the column 'time' is empty"),
        ("job,Est,qty\nA,,1\nB,,2\n", {"normal_time": 2}, "the column 'Est' is empty"),
        ("job,A,B\ntime,,\nqty,1,2\n", {}, "the row 'time' is empty"),
        ("job,p,note\nLid,,rush\nHub,8,\n", {}, "row 2, column 2.*missing"),
        ("\\toprule\nJob & p \\\\\n\\midrule\n1 & 4 \\\\\n", {}, "LaTeX"),
        ("1 & 4 & 2 \\\\\n2 & 7 & 1 \\\\\n", {}, "LaTeX"),
        ("<table>\n<tr><td>4</td></tr>\n</table>\n", {}, "HTML and XML are not read"),
    ],
)
def test_a_refusal_names_the_real_cause(text, columns, cause):
    with pytest.raises(ValueError, match=cause):
        times(text, **columns)


@pytest.mark.parametrize("buffer", [memoryview, bytearray])
def test_the_content_of_a_jupyter_upload(buffer):
    assert times(buffer(b"job,p\nLid,5\nHub,8\n")) == [5, 8]
