"""What section 4 of the paper prints: data to compare with, never a source of our results.

Wang Fang and Zhao Chuan-li (2012), "Single Machine Scheduling Problem with Controllable
Processing Times", article 1672-6693(2012)06-0020-06.
"""

from dataclasses import dataclass

from .core.convex import ConvexJobs
from .core.costs import Costs
from .core.linear import LinearJobs

__all__ = ["COSTS", "JOBS", "PRINTED", "Printed", "convex_jobs"]

COSTS = Costs(earliness=1, tardiness=2, due_date=0.4, completion=3)
JOBS = LinearJobs(
    normal_time=[8, 12, 9, 20, 15],
    resource_cost=[15, 10, 14, 8, 20],
    compression_rate=[1, 2, 1, 4, 3],
    max_resource=[3, 2, 4, 1, 2],
    learning=-1,
)


@dataclass(frozen=True)
class Printed:
    """The results of the five steps. Jobs count from 1; resources and times go by position."""

    critical_position: int = 3
    cost_matrix: tuple[tuple[float, ...], ...] = (
        (130, 60, 34.667, 20, 8),
        (156, 50, 20, 10, 12),
        (141, 63.5, 39, 22.5, 9),
        (280, 98, 42.667, 18, 8),
        (193, 62.5, 27, 17.5, 15),
    )
    sequence: tuple[int, ...] = (1, 2, 5, 4, 3)
    resources: tuple[float, ...] = (3, 2, 0, 1, 0)
    processing_times: tuple[float, ...] = (5, 2, 5, 1, 1.8)
    due_date: float = 12
    cost: float = 272


PRINTED = Printed()


def convex_jobs(exponent: float = 1) -> ConvexJobs:
    """The example's five jobs under (14), with `exponent` as k, which the paper does not give.

    Raises
    ------
    ValueError
        If the exponent is not a positive number.

    Examples
    --------
    >>> len(convex_jobs(exponent=2))
    5
    """
    return ConvexJobs(JOBS.normal_time, JOBS.resource_cost, exponent, JOBS.learning)
