"""A schedule, priced straight from objective (1)."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from .jobs import Jobs
from .rules import Costs
from .validation import Floats, Indices, frozen, refuse_overflow

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Schedule:
    """What one machine does. Every array is ordered by position.

    Attributes
    ----------
    sequence
        The 0-based index of the job in each position.
    resources
        u of (1). Likewise `processing_times`, `completion_times`, `due_dates`, `earliness` and
        `tardiness` are p, C, d, E and T.
    breakdown
        The five terms of (1): earliness, tardiness, due_date, completion and resource.
    cost
        Their sum, Z.
    lower_bound
        A cost that no schedule can beat, which meets `cost` up to rounding. It is None where
        nothing is proved: after `evaluate` and `brute_force`, and for `CustomJobs` on a range.
    rule
        The due-date rule, or None if the due dates were given.
    """

    jobs: Jobs
    costs: Costs
    sequence: Indices
    resources: Floats
    processing_times: Floats
    due_dates: Floats
    rule: str | None = None
    lower_bound: float | None = None
    completion_times: Floats = field(init=False)
    earliness: Floats = field(init=False)
    tardiness: Floats = field(init=False)
    breakdown: dict[str, float] = field(init=False)
    cost: float = field(init=False)

    @np.errstate(all="ignore")
    def __post_init__(self) -> None:
        completion = np.cumsum(self.processing_times)
        lateness = completion - self.due_dates
        tardiness = np.maximum(lateness, 0)
        earliness = np.subtract(tardiness, lateness, out=lateness)
        breakdown = {
            "earliness": self.costs.earliness * float(earliness.sum()),
            "tardiness": self.costs.tardiness * float(tardiness.sum()),
            "due_date": self.costs.due_date * float(self.due_dates.sum()),
            "completion": self.costs.completion * float(completion.sum()),
            "resource": float((self.jobs.resource_cost[self.sequence] * self.resources).sum()),
        }
        cost = sum(breakdown.values())
        refuse_overflow("the schedule's cost", cost)
        for given in (self.sequence, self.resources, self.processing_times, self.due_dates):
            frozen(given)
        vars(self).update(
            completion_times=frozen(completion),
            earliness=frozen(earliness),
            tardiness=frozen(tardiness),
            breakdown=breakdown,
            cost=cost,
        )

    def __len__(self) -> int:
        return len(self.sequence)

    @property
    def names(self) -> list[str]:
        """The job names, in order of processing."""
        return [self.jobs.name(job) for job in self.sequence.tolist()]

    def to_frame(self) -> "pd.DataFrame":
        """One row per position, numbered from 1."""
        import pandas as pd

        columns = {
            "job": self.names,
            "resource": self.resources,
            "processing_time": self.processing_times,
            "completion_time": self.completion_times,
            "due_date": self.due_dates,
            "earliness": self.earliness,
            "tardiness": self.tardiness,
        }
        return pd.DataFrame(columns, index=pd.RangeIndex(1, len(self) + 1, name="position"))

    def __repr__(self) -> str:
        from .display import schedule_text

        return schedule_text(self)

    def _repr_html_(self) -> str:
        from .display import schedule_html

        return schedule_html(self)
