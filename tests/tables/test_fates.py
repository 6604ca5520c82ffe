"""Wherever the header stands and whichever cells are spoiled, no job is lost in silence."""

import random
import warnings

import pytest

from schedlib import TableWarning, read_jobs
from schedlib.runs.files import NOTEBOOKS

NAMES = [*"ABJP7", "12", "J3", "#4", "Axle", "Bush", "Cam", "Cure", "Order_9", "齿轮"]
HEADERS = [
    ["job", "time"],
    ["Task", "Duration (h)", "note"],
    ["job", "p", "v", "a", "u"],
    ["Teil", "Dauer"],
    ["Teil", "Dauer", "Menge"],
]
SPOILED = ["tbd", "days", "h", "-", "?", "(4)", "n/a", "#N/A", ""]


def spoiled_table(rng):
    """The text, the options that read it, and each job's name under the words for its place."""
    header = rng.choice(HEADERS)
    names = rng.sample(NAMES, rng.randint(2, 6))
    rows = [[name, *(str(rng.randint(1, 9)) for _ in header[1:])] for name in names]
    for row in rng.sample(rows, rng.randint(0, 2)):
        # A name with nothing beside it is a title, if it stands before the header.
        row[1] = rng.choice(SPOILED if len(header) > 2 else SPOILED[:-1])
    is_known, is_turned = header[0] != "Teil", rng.random() < 0.25
    by_number = not is_turned and rng.random() < (0.2 if is_known else 0.6)
    lines = list(rows)
    if not by_number or rng.random() < 0.5:
        lines.insert(rng.choice([0, rng.randint(0, len(rows))]), header)
    word = "column" if is_turned else "row"
    places = {f"{word} {i} ": line[0] for i, line in enumerate(lines, 1) if line is not header}
    delimiter = rng.choice(",;\t")
    text = "".join(delimiter.join(line) + "\n" for line in (zip(*lines) if is_turned else lines))
    if by_number:
        return text, {"job": 1, "normal_time": 2}, places
    return text, {} if is_known else {"job": "Teil", "normal_time": "Dauer"}, places


def unaccounted(text, columns, places):
    """The jobs that were neither read nor named, or None if the table was refused."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            read = read_jobs(text, columns=columns).names or ()
        except ValueError:
            return None
    said = " ".join(str(x.message) for x in caught if str(x.message).startswith("Left out"))
    return [name for place, name in places.items() if name not in read and place not in said]


def test_each_job_is_read_or_named():
    rng, accepted = random.Random(0), 0
    for _ in range(1500):
        text, columns, places = spoiled_table(rng)
        lost = unaccounted(text, columns, places)
        assert not lost, (text, columns)
        accepted += lost is not None
    assert accepted > 500  # refusing everything would pass too


@pytest.mark.parametrize("text", ["job,time\nP,?\n7,#N/A\n", "Axle,5\nP,9\njob,time\n"])
def test_a_job_called_p_does_not_become_the_header_of_a_faulty_table(text):
    with pytest.raises(ValueError, match="is not a number|no jobs under the header"):
        read_jobs(text)


def test_the_workshop_with_its_header_sorted_in():
    lines = (NOTEBOOKS / "data/made_up_workshop.csv").read_text("utf-8").splitlines()[1:]
    with pytest.warns(TableWarning, match=r"before the header in row 17: row 1 .* \d+ more"):
        assert len(read_jobs("\n".join(sorted(lines, key=str.lower)))) == 14


@pytest.mark.filterwarnings("ignore:Not used", "ignore:Crashing")
@pytest.mark.parametrize(
    "text, columns, message",
    [
        ("Axle,4\njob,time\nHub,8\nRod,3\n", {}, r"title.*row 1 \('Axle'\).*move the header"),
        ("Time (h),40\n\njob,p\nHub,8\nRod,3\n", {}, r"title.*row 1 \('Time \(h\)'\)"),
        ("Axle,tbd\nHub,8\nRod,3\n", {"normal_time": 2}, r"the header.*row 1 \('Axle'\)"),
        ("tbd\n8\n3\n", {"normal_time": 1}, r"the header.*row 1 \('tbd'\)"),
        ("job,time\nCure,days\nHub,8\nRod,3\n", {}, r"units.*has no time: row 2 \('Cure'\)"),
        ("job,p,v,a,u\nCure,days\nHub,8,1,1,1\nRod,3,1,1,1\n", {}, r"units.*row 2 \('Cure'\)"),
        ("Part,4\nHub,8\nRod,3\n", {"normal_time": 2}, r"the header.*row 1 \('Part'\)"),
        ("Axle,tbd\nBush\njob,time\nHub,8\nRod,3\n", {}, r"title.*row 1 \('Axle'\)"),
        ("job,p,cost\nHub,8,1\nRod,3,2\nTotal,,3\n", {}, r"footer.*row 4 \('Total'\)"),
        ("job,p,cost\nHub,8,1\nRod,3,2\nTotal cost,-,3\nMean,,1.5\n", {}, "row 4 .*, row 5"),
    ],
)
def test_a_row_that_could_be_a_job_is_named(text, columns, message):
    with pytest.warns(TableWarning, match=f"Left out as .*{message}"):
        assert read_jobs(text, columns=columns).normal_time.tolist() == [8, 3]


@pytest.mark.filterwarnings("error:(?!Not used|Crashing)", "ignore:Not used", "ignore:Crashing")
@pytest.mark.parametrize(
    "text",
    [
        "Orders\njob,p\nHub,8\nRod,3\n",
        "Orders, week 12\njob,p,v,a,u\nHub,8,1,1,1\nRod,3,1,1,1\n",
        "Customer:,Acme\njob,p\nHub,8\nRod,3\n",
        "Author,Jo\nDate,2024-01-02\n\njob,p\nHub,8\nRod,3\n",
        "job,p\n-,h\nHub,8\nRod,3\n",
        "job,p\nUnit,h\nHub,8\nRod,3\n",
        "job,p\n(name),(h)\nHub,8\nRod,3\n",
        "p,Crash time,Slope\nh,h,EUR\n8,1,1\n3,1,1\n",
    ],
)
def test_a_heading_that_could_be_no_job_is_passed_over(text):
    assert read_jobs(text).normal_time.tolist() == [8, 3]


@pytest.mark.parametrize("text", ["Axle,4\nHub,8\njob,time\n", "Axle;4;1\nHub;8;1\njob;p;d\n"])
def test_a_header_under_all_the_jobs(text):
    with pytest.raises(ValueError, match="no jobs under the header, but above it are row 1"):
        read_jobs(text)


@pytest.mark.parametrize(
    "text, doubt",
    [
        ("job,p,Billing unit\nHub,8,day\nRod,3,hour\n", "Check that all times are in one unit"),
        ('job,p\nHub,8\nRod,3\n\n"Shifts,2,3\nweek,12"\n', "Left out as a footer"),
    ],
)
def test_a_guess_does_not_refuse_a_good_table(text, doubt):
    with pytest.warns(TableWarning) as caught:
        assert read_jobs(text).normal_time.tolist() == [8, 3]
    assert any(doubt in str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    "text, cause",
    [
        ("Observer,Jo,Time\n\nElement,Mean cycle,Rating\nHub,8,1\n", "2 'Mean cycle'"),
        ("job Processing time\nHub 8\nRod 3\n", "row 2 splits at spaces"),
        ("job,p,Time unit\nHub,8,day\nRod,3,hour\n", "holds both 'day' and 'hour'"),
    ],
)
def test_a_refusal_names_the_true_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        read_jobs(text)
