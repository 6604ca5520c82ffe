"""Notebook 12 from top to bottom, on a user's own tables and logs."""

from dataclasses import replace
from datetime import timedelta

import nbformat
import openpyxl
import pandas as pd
import pytest
from in_process import run_cells
from lessons import named
from made_up_logs import HEADER, draw_log, workshop_logs
from pytest import approx

from schedlib import ConvexJobs, LinearJobs, solve
from schedlib.runs.files import NOTEBOOKS
from schedlib.runs.report import declared_parameters
from schedlib.runs.runner import RunError, figures, run_notebook

pytestmark = pytest.mark.filterwarnings("ignore::schedlib.AssumptionWarning")

NOTEBOOK = named("12")
NAMES, TIMES, PRICES = ["Shaft", "$x_$", "<b>", "Gear"], [6, 4, 9, 7], [4, 9, 3, 5]
TABLES = {
    "times": {"job": NAMES, "normal_time": TIMES},
    "convex": {"job": NAMES, "normal_time": TIMES, "resource_cost": PRICES},
}
TABLES["linear"] = TABLES["convex"] | {"compression_rate": [1] * 4, "max_resource": [2] * 4}
LINEAR = LinearJobs(TIMES, PRICES, [1.2, 0.5, 1.5, 0.8], 2, -0.2, names=NAMES)
TRUTHS = {
    "times": LinearJobs(TIMES, learning=-0.2, names=NAMES),
    "convex": ConvexJobs(TIMES, PRICES, 0.7, -0.2, NAMES),
    "linear": LINEAR,
}
READ, FITTED = "def load_log", "def describe_fit"


def run(folder, model="linear", log=None, until=None, **parameters):
    pd.DataFrame(TABLES[model]).to_csv(folder / "jobs.csv", index=False)
    given = {"jobs": str(folder / "jobs.csv"), "exponent": 1 if model == "convex" else None}
    if log is not None:
        (folder / "log.csv").write_bytes(log.encode())
        given["timing_log"] = str(folder / "log.csv")
    return run_cells(NOTEBOOK, given | parameters, until=until)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    log = draw_log(LINEAR, 12, seed=0, never_helped=["Gear"], scatter=0.02)
    return run(tmp_path_factory.mktemp("shop"), log=f"{log}Cog,1,0,2\n")


def test_the_parameters_are_the_reports_and_a_log():
    ours = dict(declared_parameters("12_your_own_jobs.ipynb"))
    assert ours.pop("timing_log") == ("str", "")
    assert ours == declared_parameters("report.ipynb")


def test_the_made_up_logs_come_from_the_truth_that_the_notebook_states():
    for name, text in workshop_logs().items():
        assert (NOTEBOOKS / "data" / name).read_text(encoding="utf-8") == text


def test_the_fit_finds_the_rates_that_were_tried_and_names_the_other(study):
    fitted = study["fitted_shop"]
    assert fitted.learning == approx(-0.2, abs=0.01)
    assert fitted.compression_rate == approx([1.2, 0.5, 1.5, 1], abs=0.06)
    assert list(study["untried"]) == [3] and fitted.compression_rate[3] == 1
    assert "Gear" in study["shown"].split("rate not measured")[1]


def test_a_row_that_was_left_out_is_named_in_the_study(study):
    assert "Left out, with no time or no job of the table: row 50 ('Cog')" in study["shown"]


def test_a_users_study_says_nothing_of_the_default_data(study):
    prose = [cell.source for cell in NOTEBOOK.cells if cell.cell_type == "markdown"]
    for words in ("made-up", "default data", "true value"):
        assert words not in " ".join([*prose, study["shown"]])


@pytest.mark.parametrize("model, estimate", [("convex", [-0.2, 0.7]), ("times", [-0.2])])
def test_the_other_models(model, estimate, tmp_path):
    names = run(tmp_path, model, draw_log(TRUTHS[model], 12, seed=0, scatter=0.02), rule="slk")
    assert names["estimate"][: len(estimate)] == approx(estimate, abs=0.02)
    assert names["new_plan"].cost == approx(solve(TRUTHS[model], names["costs"], "SLK").cost, 0.02)
    assert ("stays optimal while" in names["shown"]) == (model == "times")


def test_a_table_alone_gets_its_plan_listed_and_never_the_made_up_log(tmp_path):
    names = run(tmp_path, earliness=0, tardiness=0, due_date=0, completion=0)
    assert names["log"] is None and "No timing log" in names["shown"]
    assert all(name in names["shown"].split("completion_time")[1] for name in NAMES)
    assert "left panel" not in names["shown"]


@pytest.mark.parametrize(
    "model, log, message",
    [
        ("times", HEADER + "\nGear,0,0,5", "log.csv: row 2: the position must be a whole number"),
        ("times", HEADER + "\nGear,1,0,5\nGear,1.5,0,5", "row 3: the position must be a whole"),
        ("times", HEADER + "\nGear,1,0,0", "row 2: the time must be positive"),
        ("times", HEADER + "\nGear,1,0,5" * 2001, "at most 2,000 rows, got 2,001"),
        ("times", HEADER + "\nGear,1,0,5\nGear,2,0,4", "2 rows, but needs at least 6"),
        ("times", HEADER + "\nGear,1,0,5" * 9, "cannot determine the learning index"),
        ("convex", HEADER + "\nGear,1,0,5", "row 2: a convex job needs a positive resource"),
        ("convex", "job,position,time\nGear,1,5", "row 2: a convex job needs a positive resource"),
        ("convex", HEADER + "\nGear,1,1,5\nGear,2,2,6\nGear,2,1,4" * 4, "resources shorten a job"),
    ],
    ids=lambda value: value[:40],
)
def test_a_log_that_cannot_be_used_is_refused(model, log, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        run(tmp_path, model, log, until=FITTED)


def test_duration_cells_are_brought_to_the_minutes_of_the_table(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["job", "position", "time (mm:ss)"])
    for position, minutes in (1, 7), (2, 6), (3, 5.5):
        book.active.append(["Gear", position, timedelta(minutes=minutes)])
    book.save(tmp_path / "log.xlsx")
    names = run(tmp_path, "times", until=READ, timing_log=str(tmp_path / "log.xlsx"))
    assert list(names["log"].time) == approx([7, 6, 5.5]) and "multiplied by 60" in names["shown"]


@pytest.mark.parametrize("factor, converted", [(60, True), (24, False), (1 / 24, False)])
def test_only_a_power_of_sixty_is_converted_and_another_unit_is_questioned(
    factor, converted, tmp_path
):
    truth = replace(TRUTHS["times"], normal_time=[factor * time for time in TIMES])
    shown = run(tmp_path, "times", draw_log(truth, 8, seed=0), until=FITTED)["shown"]
    assert ("divided by 60" in shown) == ("another unit" in shown) == converted
    assert ("in different units?" in shown) != converted


def test_too_many_jobs_are_refused(tmp_path):
    (tmp_path / "many.csv").write_text("time\n" + "5\n" * 201, encoding="utf-8")
    with pytest.raises(ValueError, match="at most 200 jobs, got 201"):
        run_cells(NOTEBOOK, {"jobs": str(tmp_path / "many.csv")}, {"solve": None})


@pytest.mark.slow
def test_under_papermill_names_stay_text_and_a_bad_row_stops_the_run():
    table, log = pd.DataFrame(TABLES["linear"]).to_csv(index=False), draw_log(LINEAR, 4, seed=0)
    source, parameters = nbformat.writes(NOTEBOOK), {"jobs": "a.csv", "timing_log": "b.csv"}
    done = run_notebook(source, parameters, {"a.csv": table.encode(), "b.csv": log.encode()})
    outputs = [output for cell in done.cells for output in cell.get("outputs", [])]
    html = "".join(output.data.get("text/html", "") for output in outputs)
    assert "&lt;b&gt;" in html and "<b>" not in html
    assert figures(done).keys() == figures(NOTEBOOK).keys()
    with pytest.raises(RunError, match="b.csv: row 18: the position must be a whole number"):
        run_notebook(
            source, parameters, {"a.csv": table.encode(), "b.csv": f"{log}Gear,0,0,2".encode()}
        )
