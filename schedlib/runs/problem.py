"""From a report's flat parameters to a proved schedule, and what its reader should be told."""

import os
import warnings
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import astuple
from pathlib import Path
from typing import Any

import numpy as np

from ..core.convex import ConvexJobs
from ..core.costs import Costs
from ..core.jobs import ROUNDING
from ..core.linear import LinearJobs
from ..core.schedule import Schedule
from ..core.solver import solve
from ..referees.certificate import certify
from ..tables.reader import read_jobs
from ..tables.sources import open_grids
from .files import NOTEBOOKS

__all__ = ["is_near_cost", "load_problem", "proved_schedule", "table_path"]

MAX_REPORT_JOBS = 2_000


def load_problem(
    jobs: str | Path,
    earliness: float,
    tardiness: float,
    due_date: float,
    completion: float,
    **table: Any,
) -> tuple[LinearJobs | ConvexJobs, Costs]:
    """The jobs and costs that the command line's options describe. The rest go to `read_jobs`."""
    costs = Costs(earliness, tardiness, due_date, completion)
    if isinstance(table.get("sheet"), int | float):
        sheets = [name for name, _ in open_grids(jobs, table.get("encoding"))]
        table["sheet"] = _as_typed("sheet", table["sheet"], sheets)
    return read_jobs(jobs, **table), costs


def table_path(jobs: Any) -> Path:
    """The table that the parameter `jobs` names. Without one, it is the made-up workshop."""
    if isinstance(jobs, int | float):
        return Path(_as_typed("jobs", jobs, os.listdir()))
    return Path(jobs or NOTEBOOKS / "data/made_up_workshop.csv")


def check_report_size(jobs: LinearJobs | ConvexJobs) -> None:
    """Refuse a table with more jobs than a report can show."""
    if len(jobs) > MAX_REPORT_JOBS:
        raise ValueError(
            f"a report takes at most {MAX_REPORT_JOBS:,} jobs, got {len(jobs):,}; "
            "use schedlib solve"
        )


def proved_schedule(parameters: Mapping[str, Any]) -> tuple[Schedule, list[str]]:
    """The optimum, once the referee has accepted it, and every warning about the data.

    Parameters
    ----------
    parameters
        Those of report.ipynb: `jobs`, `rule` and the four rates, and any options of `read_jobs`.

    Returns
    -------
    best : Schedule
    notes : list of str
        The reader's warnings, and each assumption of the paper that the data break.

    Raises
    ------
    ValueError
        If a parameter or the table is bad, there are more than 2,000 jobs, or the proof fails.

    Examples
    --------
    >>> rates = {"earliness": 1, "tardiness": 2, "due_date": 0.4, "completion": 3}
    >>> best, notes = proved_schedule({"jobs": "", "rule": "CON", **rates})
    >>> len(best), notes
    (30, [])
    """
    options = {**parameters, "jobs": table_path(parameters["jobs"])}
    rule = options.pop("rule")
    with warnings.catch_warnings(record=True, action="always") as caught:
        jobs, costs = load_problem(**options)
        check_report_size(jobs)
        best = solve(jobs, costs, rule)
    try:
        certify(best)
    except ValueError as error:
        raise ValueError(f"the solver's schedule failed its proof: {error}") from None
    return best, [*(str(warning.message) for warning in caught), *_remarks(jobs, best)]


def is_near_cost(best: Schedule, cost: float) -> bool:
    """Whether another method's cost is this schedule's, to the accuracy of brute force."""
    assert isinstance(best.jobs, LinearJobs | ConvexJobs)
    rounding = 1e-12 * len(best) * sum(astuple(best.costs)) * best.jobs.normal_time.sum()
    return bool(np.isclose(cost, best.cost, rtol=1e-8, atol=rounding))


def _remarks(jobs: LinearJobs | ConvexJobs, best: Schedule) -> Iterable[str]:
    if isinstance(jobs, LinearJobs):
        yield from _compression_remarks(jobs)
    if np.max(jobs.learning) > 0:
        yield "A learning index is positive, so jobs take longer the later they come (ageing)."
    if instant := np.count_nonzero(best.processing_times == 0):
        yield f"Jobs compressed to a time of 0: {instant}. Set min_time if that is unrealistic."
    if best.costs.due_date >= best.costs.tardiness:
        yield "The due_date rate is at least the tardiness rate, so a later due date never pays."


def _compression_remarks(jobs: LinearJobs) -> Iterable[str]:
    shortest = jobs.shortest_unaided_times()
    saved = jobs.compression_rate * jobs.max_resource
    broken = np.count_nonzero((saved > 0) & (shortest - saved <= ROUNDING * shortest))
    if broken and not jobs.broken_assumption():  # otherwise the solver has already warned
        yield (
            f"Full compression would leave {broken} of {len(jobs)} jobs no time, or less, in "
            "some position, which (9) assumes never happens. Compression stops at a time of "
            f"{jobs.min_time:g}."
        )
    elif jobs.min_time and np.any((saved > 0) & (shortest - saved < jobs.min_time)):
        yield "min_time can stop compression before max_resource does, unlike in (9)."


def _as_typed(parameter: str, value: float, names: Iterable[str]) -> str:
    """Papermill's -p turns the name 2024.10 into the number 2024.1. Find which name it was."""
    meant = []
    for name in names:
        with suppress(ValueError):
            if float(name) == value:
                meant.append(name)
    if len(meant) != 1:
        raise ValueError(
            f"{parameter} arrived as the number {value}, which fits {meant or 'no name'}; "
            f"pass it as text, with papermill's -r {parameter} NAME"
        )
    return meant[0]
