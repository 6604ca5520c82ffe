"""The usual slips in each step, as dicts from a slip's message to the answer that it gives."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ...core.convex import ConvexJobs
from ...core.costs import RULES, Costs
from ...core.linear import LinearJobs
from ...core.rules import critical_position, position_weights
from ...core.solver import best_for_sequence, cost_matrix, solve
from ...core.validation import Floats, Indices
from .working import PaperJobs, convex_constant, learning_factors

Slips = dict[str, Any]

ADD_OWN_TIME = "that is the slack; each job is due at the slack plus its own time"
NO_LEARNING = "you left out the learning factor j**a"
NO_EXTRA_GAMMA = "you left out the gamma that each job pays for its own time"
INVERSE = "you gave each job's position; list the jobs in the order in which they run"
SPT = "that is SPT (shortest-first), but the weights and the resources can overturn it"
PAST_ZERO = "a job cannot use more than its time allows"


def critical_position_slips(n: int, costs: Costs) -> Slips:
    """Slips in l* of (2)."""
    alpha, beta, gamma = costs.earliness, costs.tardiness, costs.due_date
    fraction = round(n * (beta - gamma) / (alpha + beta), 9) if alpha + beta else 0
    slips: Slips = {"you left out gamma": critical_position(n, replace(costs, due_date=0))}
    if fraction < 0:
        return {"l* is never below 0": math.ceil(fraction), **slips}
    slips["you rounded l* down, but the ceiling rounds up"] = math.floor(fraction)
    slips["l* is a position, so round the fraction up"] = fraction
    if fraction > 0:
        reason = "the ceiling of a whole number is that number; the next position only ties with it"
        slips[reason] = min(math.floor(fraction) + 1, n)
    return slips


def due_date_slips(times: Floats, costs: Costs, rule: str) -> Slips:
    """Slips in the due dates of Lemmas 1-3."""
    n, ends = len(times), np.append(0, np.cumsum(times))
    l = critical_position(n, costs)
    if rule == "DIF":
        return {"compare gamma with beta, to see whether a later promise pays": ends[1:] * (l == 0)}
    if rule == "SLK":
        return {
            "the slack is the start of the job in position l*, not its end": times + ends[l],
            ADD_OWN_TIME: np.full(n, ends[max(l - 1, 0)]),
        }
    return {"a due date adds up the first l* times": np.full(n, times[l - 1] if l else 0)}


def on_time_slips(times: Floats, costs: Costs, rule: str) -> Slips:
    """The due dates of CON or SLK for each wrong l*."""
    own, l = times * (rule == "SLK"), critical_position(len(times), costs)
    return {
        f"that puts the job in position {m} on time, but l* is not {m}": own + shared
        for m, shared in enumerate(np.cumsum(times) - own, start=1)
        if (rule, m) != ("SLK", l + 1)  # `due_date_slips` has plainer words for this one
    }


def weight_slips(n: int, costs: Costs, rule: str) -> Slips:
    """Slips in the weights of (4), (7) and (8)."""
    right, jobs_left = position_weights(n, costs, rule), np.arange(n, 0, -1)
    slips: Slips = {
        f"these are {x}'s weights": position_weights(n, costs, x) for x in RULES if x != rule
    }
    slips["you left out the completion term, delta (n - j + 1)"] = (
        right - costs.completion * jobs_left
    )
    slips["they are in reverse order"] = right[::-1]
    if rule == "CON":
        tardy = np.arange(1, n + 1) > critical_position(n, costs)
        slips["a tardy position delays n - j + 1 jobs, not n - j"] = (
            right - (costs.tardiness + costs.completion) * tardy
        )
    elif rule == "SLK":
        slips[NO_EXTRA_GAMMA] = right - costs.due_date
    else:
        larger = max(costs.tardiness, costs.due_date)
        slips["epsilon is the smaller of beta and gamma"] = (larger + costs.completion) * jobs_left
    return slips


def other_rules(jobs: PaperJobs, costs: Costs, rule: str) -> list[str]:
    """The other rules that have an optimum. The convex model has none if a weight is 0."""
    linear, n = isinstance(jobs, LinearJobs), len(jobs)
    return [x for x in RULES if x != rule and (linear or position_weights(n, costs, x).all())]


def cost_slips(jobs: PaperJobs, costs: Costs, rule: str, order: Indices) -> Slips:
    """Slips in the cost of a sequence, by (1), by the weights or by (18)."""
    plan = best_for_sequence(jobs, costs, rule, order)
    slips: Slips = {}
    if isinstance(jobs, ConvexJobs):
        constant = convex_constant(jobs.exponent)
        slips[f"you left out the constant of (18), which is {constant:.4g}"] = plan.cost / constant
        slips["the constant of (18) is 2 only if k = 1"] = 2 * plan.cost / constant
    for x in other_rules(jobs, costs, rule):
        slips[f"that is the cost under {x}"] = best_for_sequence(jobs, costs, x, order).cost
    for term, amount in plan.breakdown.items():
        slips[f"you left out the {term.replace('_', ' ')} term"] = plan.cost - amount
    if rule == "CON":
        paid_once = plan.breakdown["due_date"] / len(jobs)
        slips["every job pays for its due date"] = plan.cost - (len(jobs) - 1) * paid_once
    if rule == "SLK":
        slips[NO_EXTRA_GAMMA] = plan.cost - costs.due_date * plan.processing_times.sum()
    slips[NO_LEARNING] = best_for_sequence(replace(jobs, learning=0), costs, rule, order).cost
    slips["that is the cost of the best sequence, not of this one"] = solve(jobs, costs, rule).cost
    return slips


def matrix_slips(jobs: LinearJobs, weights: Floats) -> Slips:
    """Slips in the c_ij of Algorithm 1."""
    right = cost_matrix(jobs, weights)
    unaided = cost_matrix(replace(jobs, max_resource=np.zeros(len(jobs))), weights)
    net_cost = jobs.resource_cost[:, None] - np.outer(jobs.compression_rate, weights)
    limit = jobs.max_resource[:, None]
    _, times = jobs.allocate(np.arange(len(jobs))[:, None], np.arange(1, len(jobs) + 1), weights)
    return {
        "rows are jobs and columns are positions; yours are the other way round": right.T,
        "you bought no resources, but some net costs are negative": unaided,
        "buy only where the net cost is negative": unaided + net_cost * limit,
        "a cell is W p + v u; you left out what the resource costs": weights * times,
        PAST_ZERO: unaided + np.minimum(net_cost, 0) * limit,
        NO_LEARNING: cost_matrix(replace(jobs, learning=0), weights),
    }


def factor_slips(jobs: ConvexJobs, weights: Floats) -> Slips:
    """Slips in theta and phi of (19)."""
    k, size = jobs.exponent, jobs.resource_cost * jobs.normal_time
    places = np.arange(len(jobs))
    learned, share = learning_factors(jobs, places, places + 1), k / (k + 1)
    theta, eta = size**share, weights ** (1 - share)
    phi = eta * learned**share
    return {
        NO_LEARNING: [theta, eta],
        "theta takes the power k / (k + 1) of v times the normal time": [size, phi],
        "theta needs the resource cost v too": [jobs.normal_time**share, phi],
        "the powers are square roots only if k = 1": np.sqrt([size, weights * learned]),
        "W takes the power 1 / (k + 1)": [theta, (weights * learned) ** share],
        "the learning factor takes the power k / (k + 1)": [theta, eta * learned],
        "the constant of (18) is no part of phi": [theta, convex_constant(k) * phi],
        "give theta first, and then phi": [phi, theta],
    }


def resource_slips(jobs: PaperJobs, job: Any, position: Any, weight: Any) -> Slips:
    """Slips in the resources of Lemmas 4 and 6."""
    right = jobs.allocate(job, position, weight)[0]
    slips = {NO_LEARNING: replace(jobs, learning=0).allocate(job, position, weight)[0]}
    if isinstance(jobs, ConvexJobs):
        k, workload = jobs.exponent, jobs.unaided_time(job, position)
        return slips | {
            "you left out the factor k in k W / v": right / k ** (1 / (k + 1)),
            "the root is a square root only if k = 1": np.sqrt(
                weight * workload / jobs.resource_cost[job]
            ),
        }
    limit, price = jobs.max_resource[job], jobs.resource_cost[job]
    pays = price < weight * jobs.compression_rate[job]
    return slips | {
        PAST_ZERO: limit * pays,
        "buy where the net cost is negative, not where it is positive": limit * ~pays,
        "not every resource pays for itself; work out each net cost": limit,
        "the net cost is v - W a, with the compression rate a": limit * (price < weight),
    }
