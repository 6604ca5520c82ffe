"""Check a report's results against its recorded inputs. Each function raises at a fault.

Nothing here reads a file, so a later reader of job tables cannot undo the proof.
"""

import math
from dataclasses import replace

from ...core.schedule import Schedule
from ...core.solver import solve
from ...referees.certificate import Figures, certify, checked_cost, meets_bound
from ...sensitivity import RATES
from ..problem import is_near_cost
from ..records import Record, json_hash, recorded_schedule
from .stored_files import require_same

TERMS = (*RATES, "resource")
COLUMNS = (
    *("position", "job", "resource", "processing_time"),
    *("completion_time", "due_date", "earliness", "tardiness"),
)
#: The keys of `results` that the functions below check in full.
CHECKED_RESULTS = {
    *(f"{term}_cost" for term in TERMS),
    *("cost", "lower_bound", "makespan", "critical_position"),
    *("rule", "sequence", "schedule", "checks"),
}


def check_inputs(record: Record) -> None:
    """The inputs match their hash, and hold the rates and the model that the parameters ask for."""
    inputs, parameters = record["inputs"], record["parameters"]
    require_same({"inputs_sha256": json_hash(inputs)}, record)
    require_same({"rule": parameters["rule"].upper()}, record["results"])
    require_same({rate: parameters[rate] for rate in RATES}, inputs["costs"])
    convex = parameters["exponent"] is not None
    require_same({"model": "convex" if convex else "linear"}, inputs)
    options = ["learning_floor", "exponent" if convex else "min_time"]
    if parameters["learning"] is not None or not isinstance(inputs["jobs"]["learning"], list):
        options.append("learning")  # otherwise it is a column of the table
    require_same({option: parameters[option] or 0 for option in options}, inputs["jobs"])


def check_schedule(record: Record) -> None:
    """The schedule is feasible, and each column and each term of (1) is as the referee finds it."""
    results, schedule = record["results"], recorded_schedule(record)
    rows = results["schedule"]
    if any(row.keys() != set(COLUMNS) for row in rows):
        raise ValueError("the schedule has other columns than a report's")
    columns = {name: [row[name] for row in rows] for name in COLUMNS}
    stated = Figures(
        completion_times=columns["completion_time"],
        earliness=columns["earliness"],
        tardiness=columns["tardiness"],
        breakdown={term: results[f"{term}_cost"] for term in TERMS},
        cost=results["cost"],
    )
    checked_cost(schedule, stated)
    require_same({"position": list(range(1, len(rows) + 1))}, columns)
    require_same({"sequence": columns["job"], "makespan": rows[-1]["completion_time"]}, results)
    if not _is_critical(results["critical_position"], schedule):
        raise ValueError("mismatch in critical_position")


def check_optimum(record: Record) -> None:
    """The referee proves the schedule optimal, and each recorded bound is that optimum."""
    results, schedule = record["results"], recorded_schedule(record)
    if record["format_version"] == 1:  # the referee trusts no certificate, so any source will do
        fresh = solve(schedule.jobs, schedule.costs, results["rule"])
        schedule = replace(schedule, certificate=fresh.certificate)
    optimum = certify(schedule)
    bounds = {"lower_bound": results["lower_bound"], "rules": results["rules"][results["rule"]]}
    checks = {f"checks[{name!r}]": cost for name, cost in results["checks"].items()}
    for name, cost in (bounds | checks).items():
        agrees = meets_bound if name in bounds else is_near_cost
        if not agrees(schedule, cost):
            raise ValueError(f"{name} gives {cost:.10g}, but the least cost is {optimum:.10g}")


def _is_critical(position: int | None, schedule: Schedule) -> bool:
    """Whether this is l*: its job is exactly on time, or l* and the due date or slack are 0."""
    if schedule.rule == "DIF":
        return position is None
    if position not in range(len(schedule) + 1):
        return False
    if position:
        return math.isclose(
            schedule.completion_times[position - 1], schedule.due_dates[position - 1]
        )
    earliest = schedule.processing_times[0] if schedule.rule == "SLK" else 0
    return math.isclose(schedule.due_dates[0], earliest)
