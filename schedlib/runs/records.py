"""A problem and its schedule as JSON, and back."""

import json
import platform
from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields
from importlib.metadata import version
from typing import Any

import numpy as np

from .. import __version__
from ..core.convex import ConvexJobs
from ..core.costs import Costs
from ..core.linear import LinearJobs
from ..core.rules import critical_position
from ..core.schedule import Certificate, Schedule
from .files import PACKAGE, digest

__all__ = ["inputs_record", "recorded_schedule", "schedule_record", "versions"]

FORMAT_VERSION = 2
REPORT = "report.ipynb"
Record = Mapping[str, Any]


def schedule_record(schedule: Schedule) -> dict[str, Any]:
    """The cost, its terms, the bound, the sequence of names and the table of positions."""
    uses_l = schedule.rule != "DIF"
    return {
        "cost": schedule.cost,
        **{f"{term}_cost": cost for term, cost in schedule.breakdown.items()},
        "lower_bound": schedule.lower_bound,
        "makespan": float(schedule.completion_times[-1]),
        "critical_position": critical_position(len(schedule), schedule.costs) if uses_l else None,
        "rule": schedule.rule,
        "sequence": schedule.names,
        "schedule": schedule.to_frame().reset_index().to_dict("records"),
    }


def inputs_record(jobs: LinearJobs | ConvexJobs, costs: Costs) -> dict[str, Any]:
    """The problem as it was read, and a hash that does not depend on how the table was saved."""
    arguments = {}
    for field in fields(jobs):
        value = getattr(jobs, field.name)
        arguments[field.name] = value.tolist() if isinstance(value, np.ndarray) else value
    inputs = {
        "model": "linear" if isinstance(jobs, LinearJobs) else "convex",
        "jobs": arguments | {"names": [jobs.name(job) for job in range(len(jobs))]},
        "costs": asdict(costs),
    }
    return {"inputs": inputs, "inputs_sha256": json_hash(inputs)}


def recorded_schedule(record: Record) -> Schedule:
    """The schedule of a report's record, as it stands there. Nothing is solved or checked."""
    inputs, results, proof = record["inputs"], record["results"], record.get("certificate")
    jobs = {"linear": LinearJobs, "convex": ConvexJobs}[inputs["model"]](**inputs["jobs"])
    index = {name: job for job, name in enumerate(inputs["jobs"]["names"])}
    sequence = np.array([index[row["job"]] for row in results["schedule"]])
    resources, times, due_dates = (
        np.array([row[column] for row in results["schedule"]], dtype=float)
        for column in ("resource", "processing_time", "due_date")
    )
    return Schedule(
        jobs,
        Costs(**inputs["costs"]),
        sequence,
        resources,
        times,
        due_dates,
        rule=results["rule"],
        lower_bound=results["lower_bound"],
        certificate=Certificate(**proof) if proof else None,
    )


def numeric_results(results: Mapping[str, Any]) -> dict[str, float]:
    """The results that get a column in a sweep's results.csv."""
    return {name: value for name, value in results.items() if isinstance(value, int | float)}


def summary_row(results: Record) -> dict[str, Any]:
    """The columns of a sweep's results.csv for a point that succeeded."""
    warnings = "\n".join(results.get("warnings", []))
    row = {"status": "ok", **numeric_results(results), "warnings": warnings}
    if "sequence" in results:
        row["sequence"] = _sequence_text(results["sequence"])
    return row


def _sequence_text(names: Sequence[str]) -> str:
    """The job names as one text, joined by a separator that occurs in none of them."""
    for separator in (", ", "; ", " → "):
        if not any(separator.strip() in name for name in names):
            return separator.join(names)
    return json.dumps(names, ensure_ascii=False)


def code_hash() -> str:
    """One hash of every source file of the package, in every folder."""
    paths = (path for path in PACKAGE.rglob("[!.]*") if path.suffix in (".py", ".jinja", ".toml"))
    return json_hash({p.relative_to(PACKAGE).as_posix(): p.read_text("utf-8") for p in paths})


def versions() -> dict[str, str]:
    """The versions of Python and of the packages behind a result."""
    packages = ("numpy", "scipy", "pandas", "matplotlib", "papermill")
    ours = {"python": platform.python_version(), "schedlib": __version__}
    return ours | {name: version(name) for name in packages}


def json_hash(value: Any) -> str:
    """A hash that does not depend on the order of keys, or on how the JSON is laid out."""
    return digest(json.dumps(value, sort_keys=True).encode())
