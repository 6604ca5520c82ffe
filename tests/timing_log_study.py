"""How often notebook 12 is right, on logs drawn from a known truth.

Run this file to print the table in docs/sensitivity.md. The cells that fit a log and report on it
are taken from the notebook, and are run again for each log.
"""

import warnings
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from in_process import run_cells
from lessons import named
from made_up_logs import WORKSHOP

from schedlib import ConvexJobs, LinearJobs, read_jobs, solve

NOTEBOOK = named("12")
JOBS, INDEX, SCATTER = 12, -0.2, 0.12
REFITS = 19  # the fewest that give a 90% interval
WARNINGS = {"Table": "disagree with the log", "Bend": "residuals bend", "Row": "One row moves"}
REGRETS = ("Regret", "Table's plan")


class Case(NamedTuple):
    """How a shop, its table and its log differ from the plain case."""

    table: str = "right"  # or "padded", "averages" or "scattered"
    index: float = INDEX
    floor: float = 0
    convex: bool = False
    runs: int = 6
    one_sequence: bool = False
    day_scatter: float = 0
    mistyped: bool = False


CASES = {
    "The table's times are right": Case(),
    "They are padded by 15%": Case("padded"),
    "They are averages of the log": Case("averages"),
    "Each is off by about 15%": Case("scattered"),
    "Padded, and no learning": Case("padded", index=0),
    "Padded, and convex jobs": Case("padded", convex=True),
    "Right, and only 2 runs": Case(runs=2),
    "Padded, and 24 runs": Case("padded", runs=24),
    "An index of -0.3, up to position 4": Case(index=-0.3, floor=4**-0.3),
    "One time is ten times too long": Case(mistyped=True),
    "Whole runs vary by 10%": Case(day_scatter=0.1),
    "One sequence, right times": Case(one_sequence=True),
    "One sequence, averages": Case("averages", one_sequence=True),
}


def true_jobs(case):
    """The first jobs of the made-up workshop."""
    shop = read_jobs(WORKSHOP)
    times, prices = shop.normal_time[:JOBS], shop.resource_cost[:JOBS]
    if case.convex:
        return ConvexJobs(times, prices, 0.8, case.index)
    rates, limits = 0.8 * shop.compression_rate[:JOBS], shop.max_resource[:JOBS]
    return LinearJobs(times, prices, rates, limits, case.index, learning_floor=case.floor)


def draw(case, truth, rng):
    """A log, in which each run does every job once."""
    orders = [rng.permutation(JOBS) for _ in range(case.runs)]
    job = np.concatenate(orders[:1] * case.runs if case.one_sequence else orders)
    position = np.tile(np.arange(1, JOBS + 1), case.runs)
    if case.convex:
        resource = rng.choice([1.0, 2, 3, 4], len(job))
    else:
        resource = rng.choice([0, 0.5, 1], len(job)) * truth.max_resource[job]
    days = rng.normal(0, case.day_scatter, case.runs).repeat(JOBS)
    time = truth.time(job, position, resource) * np.exp(rng.normal(days, SCATTER))
    if case.mistyped:
        time[rng.integers(len(time))] *= 10
    return pd.DataFrame({"job": job, "position": position, "resource": resource, "time": time})


def table_for(case, truth, log, rng):
    """The job table. It knows of no learning, and overstates what resources do."""
    times = {
        "right": truth.normal_time,
        "padded": 1.15 * truth.normal_time,
        "averages": log.groupby("job").time.mean().to_numpy(),
        "scattered": truth.normal_time * np.exp(rng.normal(0, 0.15, JOBS)),
    }[case.table]
    effect = {"exponent": 1} if case.convex else {"compression_rate": truth.compression_rate / 0.8}
    return replace(truth, normal_time=times, learning=0, learning_floor=0, **effect)


class Fitter:
    """The notebook's own cells, to be run on one table and log after another."""

    CELLS = ["def choose_unknowns", "def fit(", "estimate = fit(rows, observed", "def describe_fit"]

    def __init__(self, **parameters):
        sources = [cell.source for cell in NOTEBOOK.cells if cell.cell_type == "code"]
        self.names = run_cells(NOTEBOOK, parameters, {"log": None}, until="def trial")
        self.cells = [
            compile(next(source for source in sources if text in source), "cell", "exec")
            for text in self.CELLS
        ]

    def fit(self, shop, log):
        """The notebook's variables after the fit, with the sentences that it shows under "said"."""
        said = []
        self.names |= {"shop": shop, "n": len(shop), "log": log, "say": said.append}
        if isinstance(shop, LinearJobs):
            self.names["compressible"] = np.flatnonzero(shop.compression_rate * shop.max_resource)
        for cell in self.cells:
            exec(cell, self.names)
        return self.names | {"said": " ".join(said)}


def outcome(names, truth, seed):
    """What the notebook concluded from one log, compared with the truth."""
    shop_with, trial = names["shop_with"], names["trial"]
    refits = names["bootstrap"](names["rows"], names["observed"], names["unknowns"], REFITS, seed)
    low, high = names["intervals"](refits)
    true_values = np.r_[
        truth.learning,
        getattr(truth, "exponent", 1),
        np.log(truth.normal_time),
        getattr(truth, "compression_rate", np.zeros(JOBS)),
    ]
    held = ((low <= true_values) & (true_values <= high))[names["unknowns"]]
    plan = solve(shop_with(names["estimate"]), names["costs"], "CON")
    foretold = [trial(plan, shop_with(refit))["regret"] for refit in refits]
    regret = trial(plan, truth)["regret"]
    return {
        "Index": held[0],
        "Others": held[1:].mean(),
        "Regret": regret,
        "Table's plan": trial(solve(names["shop"], names["costs"], "CON"), truth)["regret"],
        "Foretold": regret <= np.percentile(foretold, 90, method="weibull"),
    } | {name: words in names["said"] for name, words in WARNINGS.items()}


def study(case, logs=100):
    """A row of the manual's table: two median regrets in per cent, and the rest per 100 logs."""
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        fitter, truth = Fitter(exponent=1 if case.convex else None), true_jobs(case)
        outcomes = []
        for seed in range(logs):
            rng = np.random.default_rng([1, seed])
            log = draw(case, truth, rng)
            outcomes.append(outcome(fitter.fit(table_for(case, truth, log, rng), log), truth, seed))
    return {
        name: f"{values.median():.2f}%" if name in REGRETS else f"{100 * values.mean():.0f}"
        for name, values in pd.DataFrame(outcomes).items()
    }


if __name__ == "__main__":
    for name, case in CASES.items():
        print("|", " | ".join([name, *study(case).values()]), "|", flush=True)
