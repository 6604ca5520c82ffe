"""Faults planted in the solver, on 30 jobs. Each worsens the schedule, and must stop the report."""

from pathlib import Path
from types import SimpleNamespace

import nbformat
import numpy as np
import pytest
from stored_folders import forge, lines, read_record, stored

from schedlib import RULES, ConvexJobs, LinearJobs, Schedule, solve
from schedlib.cli import main
from schedlib.core import rules, solver
from schedlib.runs.files import NOTEBOOKS
from schedlib.runs.problem import load_problem
from schedlib.runs.records import recorded_schedule, schedule_record
from schedlib.runs.runner import RunError, run_notebook

pytestmark = pytest.mark.filterwarnings("ignore::schedlib.TableWarning")
WORKSHOP = str(NOTEBOOKS / "data/made_up_workshop.csv")
LINEAR, CONVEX = {"learning": -0.2}, {"learning": -0.2, "exponent": 2}


def alter(patch, owner, name, change):
    real = getattr(owner, name)
    patch.setattr(owner, name, lambda *args, **options: change(real(*args, **options)))


def l_halved(patch):
    alter(patch, rules, "critical_position", lambda l: l // 2)


def l_one_too_early(patch):
    alter(patch, rules, "critical_position", lambda l: l - 1)


def weights_reversed(patch):
    alter(patch, solver, "position_weights", lambda weights: weights[::-1].copy())


def lemma_4_inverted(patch):
    def allocate(jobs, job, position, weight):
        rate = jobs.compression_rate[job]
        amount = jobs.max_resource[job] * (weight * rate < jobs.resource_cost[job])
        return amount, jobs.time(job, position, amount)

    patch.setattr(LinearJobs, "allocate", allocate)


def lemma_6_with_a_weight_too_high(patch):
    real = ConvexJobs.allocate
    patch.setattr(ConvexJobs, "allocate", lambda jobs, i, r, w: real(jobs, i, r, 1.01 * w))


def sort_by_the_wrong_factor(patch):
    real = ConvexJobs.factors
    patch.setattr(ConvexJobs, "factors", lambda jobs, w: (jobs.normal_time, real(jobs, w)[1]))


def two_jobs_swapped(patch):
    swap = np.r_[0:28, 29, 28]
    alter(patch, solver, "match", lambda best: best._replace(sequence=best.sequence[swap]))


def due_dates_a_little_late(patch):
    alter(patch, solver, "optimal_due_dates", lambda dates: dates + 1e-4)


FAULTS = [
    (l_halved, "CON", LINEAR),
    (l_one_too_early, "SLK", CONVEX),
    *((weights_reversed, rule, model) for rule in RULES for model in (LINEAR, CONVEX)),
    (lemma_4_inverted, "CON", {}),
    (lemma_6_with_a_weight_too_high, "DIF", CONVEX),
    (sort_by_the_wrong_factor, "SLK", CONVEX),
    (two_jobs_swapped, "CON", LINEAR),
    (two_jobs_swapped, "CON", CONVEX),
    (due_dates_a_little_late, "DIF", LINEAR),
]


@pytest.mark.parametrize("plant, rule, model", FAULTS)
def test_the_referee_stops_the_report(plant, rule, model, monkeypatch, tmp_path, capsys):
    problem = load_problem(WORKSHOP, 1, 2, 0.4, 3, **model)
    least = solve(*problem, rule).cost
    plant(monkeypatch)
    # The solver's own cross-check is switched off, so that the referee alone must notice.
    monkeypatch.setattr(solver, "math", SimpleNamespace(isclose=lambda *_, **__: True))
    assert solve(*problem, rule).cost > least * (1 + 1e-8)
    options = [f"--{name}={value}" for name, value in model.items()]
    assert main(["report", WORKSHOP, "--rule", rule, *options, "--out", str(tmp_path / "o")]) == 2
    assert "failed its proof" in capsys.readouterr().err
    assert not (tmp_path / "o").exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    "plant, rule",
    [(l_halved, "CON"), (lemma_4_inverted, "CON"), (l_halved, "DIF")],
    ids=["l*", "Lemma 4", "l* in the rules compared"],
)
def test_the_notebook_stops_by_itself(plant, rule):
    notebook = nbformat.read(NOTEBOOKS / "report.ipynb", as_version=4)
    code = f"import runpy, pytest, sys; sys.path.append({str(Path(__file__).parents[2])!r})\n"
    code += f"runpy.run_path({__file__!r})[{plant.__name__!r}]"
    notebook.cells.insert(0, nbformat.v4.new_code_cell(f"{code}(pytest.MonkeyPatch())"))
    with pytest.raises(RunError, match="certificate proves a bound of|the multipliers add up"):
        run_notebook(nbformat.writes(notebook), {"rule": rule})


def terms_swapped(schedule):
    terms = schedule.breakdown
    terms.update(earliness=terms["tardiness"], tardiness=terms["earliness"])


def start_times_stored(schedule):
    vars(schedule)["completion_times"] = schedule.completion_times - schedule.processing_times


@pytest.mark.parametrize(
    "spoil, fault",
    [
        (terms_swapped, "earliness term is said to"),
        (start_times_stored, "completion time does not"),
    ],
)
def test_a_fault_in_schedule_that_keeps_the_total_is_caught(
    spoil, fault, monkeypatch, tmp_path, capsys
):
    real = Schedule.__post_init__
    monkeypatch.setattr(Schedule, "__post_init__", lambda self: (real(self), spoil(self)))
    assert main(["report", WORKSHOP, "--out", str(tmp_path / "o")]) == 2
    assert fault in capsys.readouterr().err
    # A record that such code wrote is refused too, even by that code.
    record = read_record(folder := stored("0.2/report", tmp_path))
    record["results"] |= schedule_record(recorded_schedule(record))
    forge(folder, record)
    assert fault in lines(folder, "FAILED")
