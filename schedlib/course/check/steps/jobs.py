"""The steps that price one job in one position, in the linear model and in the convex one."""

from functools import partial
from typing import Any

import numpy as np

from ....core.convex import ConvexJobs
from ....core.linear import LinearJobs
from ....referees.evaluate import resource_range
from .. import slips
from ..definitions import nearest_optimal_resources, searched_resource
from ..working import PaperJobs, convex_constant
from .judgement import TOLERANCE, Question, ask, exceeds, fitting, one_answer, rounding_slip, same


def linear_resource(jobs: LinearJobs, i: Any, j: Any, weight: Any) -> Question:
    """Any best resource within the limits, and its time by (9)."""
    best = nearest_optimal_resources(np.zeros(()), jobs, i, j, weight)
    most, rate = resource_range(jobs, i, j)[1], jobs.compression_rate[i]
    learning_last = best, jobs.time(i, 1, best) * float(j) ** jobs.learning
    mistakes: slips.Slips = {
        "learning shortens the normal time only, and the resource comes off later": learning_last,
        "each unit of resource saves the compression rate": (best, jobs.time(i, j, best / rate)),
    }
    if most < jobs.max_resource[i] and best:
        limit = jobs.max_resource[i]
        mistakes["the time stops at 0, but you still pay for the whole limit"] = (limit, 0)
        mistakes["the limit does not fit, but buy the part that does"] = (0, jobs.time(i, j, 0))
    return _resource_and_time(jobs, i, j, weight, float(best), float(most), mistakes)


def convex_resource(jobs: ConvexJobs, i: int, j: int, weight: float) -> Question:
    """The best resource, and its time by (14)."""
    best = searched_resource(jobs, i, j, weight)
    mistakes = {"the time takes the power k": (best, jobs.unaided_time(i, j) / best)}
    return _resource_and_time(jobs, i, j, weight, best, np.inf, mistakes)


def _resource_and_time(
    jobs: PaperJobs, i: int, j: int, weight: float, best: float, most: float, mistakes: slips.Slips
) -> Question:
    def cost(resource: float) -> float:
        return weight * jobs.time(i, j, resource) + jobs.resource_cost[i] * resource

    def fault(given: Any) -> str:
        resource, time = given
        if isinstance(jobs, ConvexJobs) and not np.isclose(resource, best, 1e-4, 1e-4):
            return f"the resource should be {best:.7g}, not {resource:.7g}"
        if not same(resource, np.clip(resource, 0, most)):
            return f"the resource must be between 0 and {most:g}"
        if exceeds(paid := cost(resource), cost(best)):
            return f"with that resource W p + v u is {paid:.8g}, but it can be {cost(best):.8g}"
        # A numerical search may give a resource that is a hair off, with the time of either.
        amounts = [resource, best] if isinstance(jobs, ConvexJobs) else [resource]
        noise = TOLERANCE * (1 + jobs.unaided_time(i, j) + abs(time))
        if all(abs(time - jobs.time(i, j, amount)) > noise for amount in amounts):
            right = jobs.time(i, j, resource)
            return f"the resource is right, but its time should be {right:.7g}, not {time:.7g}"
        return ""

    wanted = best, round(float(jobs.time(i, j, best)), 12)
    for reason, u in slips.resource_slips(jobs, i, j, weight).items():
        if fault(result := (u, jobs.time(i, j, u))):  # at a tie, a slip may give either optimum
            mistakes[reason] = result
    mistakes[slips.NO_LEARNING] = jobs.allocate(i, 1, weight)
    mistakes["position j already counts from 1"] = lambda x: same(x[1], jobs.time(i, j + 1, x[0]))
    mistakes["return the resource first, and then the time"] = wanted[::-1]
    return ask(wanted, fault, partial(fitting, mistakes | rounding_slip(wanted)))


def matrix(jobs: LinearJobs, weights: list[float]) -> Question:
    """The c_ij. A cell's cost is linear in the resource, so it is least at 0 or at the limit."""
    W, job = np.array(weights, dtype=float), np.arange(len(jobs))[:, None]
    ends = [np.zeros(job.shape), jobs.max_resource[job]]
    right = np.minimum(
        *(W * jobs.time(job, job.T + 1, u) + jobs.resource_cost[job] * u for u in ends)
    )
    mistakes = slips.matrix_slips(jobs, W) | {
        "the rows are all one list, as [[0] * n] * n makes them": right[[-1] * len(jobs)],
        "the cells are cut to whole numbers, as in an array of integers": np.trunc(right),
        "every cell has the same weight; take each position's own": jobs.least_cost(
            job, job.T + 1, np.full(len(jobs), W[-1])
        ),
    }
    return one_answer(right, mistakes)


def factors(jobs: ConvexJobs, weights: list[float]) -> Question:
    """Theta and phi of (19), recovered from the least costs of the first row and column."""

    def product(i: int, j: int, weight: float) -> float:
        resource = searched_resource(jobs, i, j, weight)
        cell = weight * jobs.time(i, j, resource) + jobs.resource_cost[i] * resource
        return cell / convex_constant(jobs.exponent)

    theta = [product(i, 1, 1) for i in range(len(jobs))]  # phi is 1 in position 1 at a weight of 1
    phi = [product(0, j, weight) / theta[0] for j, weight in enumerate(weights, start=1)]
    k, size = jobs.exponent, jobs.resource_cost * jobs.normal_time
    mistakes = slips.factor_slips(jobs, np.array(weights, dtype=float))
    mistakes["a power such as k / (k + 1) needs brackets of its own"] = [size**k / (k + 1), phi]
    return one_answer((theta, phi), mistakes)
