"""Notebook 8: its stopwatch, on clocks that the test controls, and the claims in its prose."""

import json
import math
from itertools import count, product
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from lessons import named

from schedlib import Costs, cost_matrix, paper, position_weights, solve
from schedlib.core.assignment import assign
from schedlib.instances import random_linear
from schedlib.runs.files import NOTEBOOKS

PROSE = "\n".join(cell.source for cell in named("08").cells if cell.cell_type == "markdown")
RECORDED = json.loads((NOTEBOOKS / "data/benchmark.json").read_bytes())
pytestmark = pytest.mark.filterwarnings("ignore::schedlib.AssumptionWarning")


@pytest.mark.parametrize("tick", [1e-7, 0.0156])
def test_a_quick_call_is_timed_rightly_however_coarse_the_processors_clock(tick):
    microseconds = count()  # each look at a clock takes one

    def elapsed():
        return next(microseconds) / 1e6

    def millisecond():
        for _ in range(1000):
            elapsed()

    time = SimpleNamespace(
        perf_counter=elapsed, process_time=lambda: math.floor(elapsed() / tick) * tick
    )
    names = {"time": time, "np": np, "product": product, "repeats": 1}
    (cell,) = [cell for cell in named("08").cells if "def in_turns" in cell.source]
    exec(cell.source, names)
    assert (names["clock"] is time.process_time) == (tick < 1e-3)
    for _ in range(5):
        for _ in range(7):  # start between two ticks
            millisecond()
        seconds, _ = names["in_turns"]({"call": millisecond}, budget=1)["call"]
        assert seconds == pytest.approx(0.001, rel=0.01)


def recorded_seconds(experiment):
    return {(row["method"], row["n"]): row["seconds"] for row in RECORDED[experiment]}


def test_the_prose_reports_the_recorded_race():
    rows = pd.DataFrame(RECORDED["race"]).query("family != 'identical'")
    seconds = rows.pivot(index=["n", "family", "regime"], columns="method", values="seconds")
    ratio = seconds[["SciPy", "POT"]].min(axis=1) / seconds.solve
    median = ratio.groupby("n").median()
    assert ratio.min() > 1 and median.is_monotonic_increasing
    assert f"wins all {len(ratio)} cases" in PROSE
    assert f"is {median[200]:.1f} at 200 jobs and {median[4000]:.0f} at 4,000" in PROSE


def test_the_prose_reports_the_recorded_growth():
    growth, sorts = recorded_seconds("growth"), recorded_seconds("sorts")
    for largest in [("general solver", 160), ("POT", 4000), ("solve", 10_000)]:
        assert 2.4 < growth[largest] < 3  # "a little under three seconds"
    assert f"`solve` by {growth['solve', 10_000] / growth['solve', 5000]:.0f}." in PROSE
    assert (
        f"took {round(growth['general solver', 160] / growth['SciPy', 200], -2):g} times" in PROSE
    )
    assert f"A million convex jobs take {sorts['convex', 10**6]:.2f} seconds" in PROSE
    assert round(sorts["convex", 10**6] / sorts["argsort", 10**6]) == 5


def test_the_prose_reports_the_recorded_small_problems():
    milliseconds = {row["of"]: row["milliseconds a solve"] for row in RECORDED["tiny"]}
    per_second = round(1000 / milliseconds["five linear jobs"], -3)
    assert f"about {per_second:,.0f} linear problems" in PROSE


def test_the_prose_reports_the_recorded_searches():
    (hard,) = [row for row in RECORDED["machines"] if row["proved"] < 6]
    assert (hard["of"], hard["proved"]) == ("200 jobs on 10, a = -1", 4)
    assert f"Of the {6 * len(RECORDED['machines'])} recorded problems, only two" in PROSE
    assert f"at most about {hard['largest gap, %']:.3f}%" in PROSE


def test_the_general_solver_is_right_only_under_the_assumption_under_9():
    names = {}
    for cell in named("08").cells:
        if "import LinearConstraint" in cell.source or "def general_solver" in cell.source:
            exec(cell.source.replace("use_style()", ""), names)
    for family, seed in product(["mixed", "skewed", "cheap"], range(2)):
        jobs = random_linear(6, seed, family)
        found = [names["general_solver"](jobs, whole_numbers) for whole_numbers in (True, False)]
        assert found == pytest.approx([solve(jobs, paper.COSTS, "CON").cost] * 2)
    jobs = random_linear(8, 0, "overshoot")
    assert names["general_solver"](jobs) < solve(jobs, paper.COSTS, "CON").cost - 1


@pytest.mark.slow
@pytest.mark.parametrize("family", ["mixed", "skewed", "cheap", "overshoot", "ties"])
def test_how_many_jobs_a_shortlist_of_20_serves(family):
    positions, places = np.arange(400), np.linspace(0, 399, 100).astype(int)
    for costs, seed in product([paper.COSTS, Costs(1, 2, 0.4, 0.05)], range(4)):
        matrix = cost_matrix(random_linear(400, seed, family), position_weights(400, costs, "CON"))
        in_optimal_order = matrix[assign(matrix).sequence]
        prices = np.interp(positions, places, assign(in_optimal_order[places][:, places]).prices)
        shortlists = np.argsort(in_optimal_order - prices, axis=1)[:, :20]
        served = (shortlists == positions[:, None]).any(axis=1).mean()
        assert served < 2 / 3 if family == "ties" else served > 0.95
