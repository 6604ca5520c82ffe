"""The lessons' method as it is worked by hand, with any of its intermediate results rounded."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ...core.convex import ConvexJobs
from ...core.costs import Costs
from ...core.linear import LinearJobs
from ...core.rules import optimal_due_dates
from ...core.validation import Floats, Indices
from .definitions import nearest_optimal_due_dates, nearest_optimal_resources
from .rounding import Rounding, carried, kept_close

PaperJobs = LinearJobs | ConvexJobs


def learning_factors(jobs: PaperJobs, job: Indices, position: Indices) -> Floats:
    """j**a, or the floor on it, for these jobs in these positions."""
    return jobs.unaided_time(job, position) / jobs.normal_time[job]


def convex_constant(k: float) -> float:
    """K of (18)."""
    return k ** (-k / (k + 1)) + k ** (1 / (k + 1))


@dataclass(frozen=True)
class Working:
    """The steps of a calculation by hand. `job`, `position` and `weight` broadcast together."""

    jobs: PaperJobs
    job: Indices
    position: Indices
    weight: Floats

    @property
    def is_papers_model(self) -> bool:
        """Whether the lessons' formulas apply. A subclass may have a time of its own."""
        return type(self.jobs) in (LinearJobs, ConvexJobs)

    def unaided_times(self, rounded: Rounding) -> Floats:
        """Normal times after learning: the workloads of the convex model."""
        learned = rounded("learning", learning_factors(self.jobs, self.job, self.position))
        return rounded("unaided", self.jobs.normal_time[self.job] * learned)

    def resources(self, rounded: Rounding) -> Floats:
        """The best resources by Lemma 4 or Lemma 6, from the rounded times after learning."""
        if not self.is_papers_model:
            return rounded("resource", self.jobs.allocate(self.job, self.position, self.weight)[0])
        jobs, unaided = self.jobs, self.unaided_times(rounded)
        if isinstance(jobs, ConvexJobs):
            k = jobs.exponent
            power = k * self.weight * unaided**k / jobs.resource_cost[self.job]
            return rounded("resource", power ** (1 / (k + 1)))
        rate = jobs.compression_rate[self.job]
        room = np.maximum(unaided - jobs.min_time, 0) / np.where(rate > 0, rate, 1)
        pays = self.weight * rate > jobs.resource_cost[self.job]
        return rounded("resource", np.minimum(jobs.max_resource[self.job], room) * pays)

    def times(self, resources: Floats, rounded: Rounding) -> Floats:
        """(9) or (14)."""
        if not self.is_papers_model:
            return rounded("time", self.jobs.time(self.job, self.position, resources))
        jobs, unaided = self.jobs, self.unaided_times(rounded)
        if isinstance(jobs, ConvexJobs):
            return rounded("time", (unaided / resources) ** jobs.exponent)
        return rounded("time", np.maximum(unaided - jobs.compression_rate[self.job] * resources, 0))

    def cells(self, rounded: Rounding) -> Floats:
        """W p + v u at the best resources."""
        resources = self.resources(rounded)
        spent = self.jobs.resource_cost[self.job] * resources
        return rounded("term", self.weight * self.times(resources, rounded) + spent)

    def factors(self, rounded: Rounding) -> Floats:
        """Theta and phi of (19)."""
        assert isinstance(self.jobs, ConvexJobs)
        share = self.jobs.exponent / (self.jobs.exponent + 1)
        theta = (self.jobs.resource_cost * self.jobs.normal_time)[self.job] ** share
        eta = self.weight ** (1 - share)
        learned = learning_factors(self.jobs, self.job, self.position) ** share
        phi = rounded("learning", eta) * rounded("learning", learned)
        return rounded("factor", np.array([theta, phi]))

    def cost_from_factors(self, rounded: Rounding) -> float:
        """(18)."""
        assert isinstance(self.jobs, ConvexJobs)
        theta, phi = self.factors(rounded)
        constant = rounded("constant", convex_constant(self.jobs.exponent))
        return constant * rounded("term", theta * phi).sum()


def best_resources(given: Floats, working: Working) -> tuple[Floats, list[Floats]]:
    """The optimal resources closest to the given ones, and those from rounded working."""
    jobs, placed = working.jobs, (working.job, working.position, working.weight)
    if type(jobs) is LinearJobs:
        right = nearest_optimal_resources(given, jobs, *placed)
    else:
        right = jobs.allocate(*placed)[0]
    return right, carried(working.resources, "learning", "unaided")


def unrounded(
    amounts: Floats,
    dates: Floats,
    working: Working,
    costs: Costs,
    rule: str,
    matches: Callable[..., Any],
) -> tuple[Floats, Floats]:
    """Replace each resource and due date by its exact optimum, if `matches` accepts it as that.

    The due dates may come from the exact times, or from those of the student's own resources.
    """
    right, worked = best_resources(amounts, working)
    exact_amounts = np.where(matches(amounts, right, worked), right, amounts)
    with np.errstate(all="ignore"):
        times, own_times = (working.times(x, Rounding()) for x in (exact_amounts, amounts))
    worked_times = carried(partial(working.times, amounts), "learning", "unaided", "time")
    faithful = [p for p in worked_times if np.isfinite(p).all() and kept_close(p, own_times).all()]
    for p in [times, own_times, *faithful]:
        if np.isfinite([p, times]).all():
            nearest = nearest_optimal_due_dates(dates, p, costs, rule)
            if matches(dates, nearest).all():
                return exact_amounts, optimal_due_dates(times, costs, rule)
    return exact_amounts, dates
