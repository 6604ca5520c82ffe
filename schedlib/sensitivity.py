"""Sensitivity analysis: how far a plan stays optimal, and what it loses once it is not.

A *plan* is all three decisions: the sequence, each job's resource, and the due dates. It stops
being optimal as soon as a change to any one of the three would save money.

With the plan fixed, (1) is a straight line in each of its *coefficients*: the four rates and each
job's resource cost. The slope is the total that the coefficient multiplies. The least cost is the
lowest of all plans' lines, so it is concave, and a plan is optimal on one interval: where its line
is that lowest one. In linear programming, finding this interval is called cost ranging.
"""

import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import asdict, astuple, dataclass, fields, replace
from functools import lru_cache, partial
from typing import Any

import numpy as np

from .core.convex import ConvexJobs
from .core.costs import RULES, Costs
from .core.jobs import Jobs
from .core.linear import LinearJobs
from .core.rules import position_weights
from .core.schedule import Schedule, check_problem
from .core.sequences import job_index
from .core.solver import best_for_sequence, solve
from .core.validation import AssumptionWarning, Floats, Indices
from .referees.certificate import certify
from .referees.evaluate import TOLERANCE, broken_rule, evaluate, resource_range

__all__ = ["RATES", "one_at_a_time", "optimal_range", "regret"]

#: The names of the four rates, in the order of (1).
RATES = tuple(rate.name for rate in fields(Costs))
# Both are relative to the size of the sums that are compared.
ROUNDING = 2e-15  # two costs this close are a tie
SAME_SLOPE = 1e-12  # two lines this close are parallel


def regret(plan: Schedule, jobs: Jobs | None = None, costs: Costs | None = None) -> float:
    """What keeping the plan loses, in money, if these jobs and costs are the truth.

    The plan keeps its sequence, and its resources up to the limits of the true jobs. Under CON and
    DIF it keeps its due dates, and under SLK its slack.

    Parameters
    ----------
    plan
        A schedule that names its rule, such as one from `solve`. It need not be optimal.
    jobs, costs
        The truth; by default the plan's own. The jobs are listed in the same order as the plan's.

    Returns
    -------
    float
        The plan's cost under (1) minus the least cost under its rule, both for the truth.

    Raises
    ------
    ValueError
        If the plan names no rule or breaks it, the jobs are not the plan's jobs, or the truth has
        no optimum.

    Examples
    --------
    >>> from schedlib import Costs, LinearJobs, solve
    >>> plan = solve(LinearJobs([2, 3, 5]), Costs(1, 2, 0.4, 3), "CON")
    >>> regret(plan, costs=Costs(1, 10, 0.4, 3))
    34.0
    >>> regret(plan, jobs=LinearJobs([3, 2, 5]))
    2.0
    """
    _check_plan(plan)
    jobs = plan.jobs if jobs is None else jobs
    costs = plan.costs if costs is None else costs
    check_problem(jobs, costs)
    _check_same_jobs(plan.jobs, jobs)
    loss = _cost_of_keeping(plan, jobs, costs) - _optimum(jobs, costs, str(plan.rule)).cost
    return max(loss, 0.0)  # rounding can take a tie below 0


def optimal_range(
    plan: Schedule, parameter: str, job: int | str | None = None
) -> tuple[float, float]:
    """The values of one rate, or of one job's resource cost, at which the plan is optimal.

    All other data stay as they are. Just outside the range another plan costs less, though it may
    have the same sequence, and the saving may be tiny: `regret` says how large it is.

    Parameters
    ----------
    plan
        An optimal schedule of `LinearJobs` that names its rule, such as one from `solve`.
    parameter
        "earliness", "tardiness", "due_date", "completion" or "resource_cost".
    job
        Whose resource cost: a 0-based index or a name.

    Returns
    -------
    low, high
        The ends, which belong to the range and are exact up to rounding. `low` is at least 0, and
        `high` may be `math.inf`. If the plan ties with another, an end may be today's value.

    Raises
    ------
    ValueError
        If the jobs are not linear, the plan is infeasible or not optimal, or the parameter or job
        is unknown.

    Examples
    --------
    >>> from schedlib import Costs, LinearJobs, solve
    >>> jobs = LinearJobs([2, 3, 5], resource_cost=4, max_resource=1)
    >>> plan = solve(jobs, Costs(1, 2, 0.5, 3), "CON")
    >>> optimal_range(plan, "tardiness")
    (1.25, 3.5)
    >>> optimal_range(plan, "resource_cost", job="J3")
    (0.0, 5.0)
    """
    _check_plan(plan)
    coefficient = _coefficient(plan, parameter, job)
    _check_optimal(plan)
    return _end(coefficient, 0.0), _end(coefficient, math.inf)


def one_at_a_time(plan: Schedule) -> list[dict[str, Any]]:
    """Lower and raise each input in turn, solve again, and prove each new optimum.

    Each of the four rates moves by 10%, and the learning index by 0.05. The resource costs move by
    10% for all jobs together, and so do the normal times; errors that differ from job to job can
    cost much more. This is the table of a report, and the "sensitivity" of its record.

    Returns
    -------
    list of dict
        Two rows for each input, lowered and then raised. The input that moves the least cost most
        comes first. A row holds the "change" in words, the new least "cost", its "difference, %"
        from the plan's cost, and the regrets of "keeping the sequence, %" and of "keeping the
        plan, %" as shares of the new least cost.

    Raises
    ------
    ValueError
        If the jobs are neither linear nor convex, the plan is infeasible, or a proof fails.

    Examples
    --------
    >>> from schedlib import Costs, LinearJobs, solve
    >>> first = one_at_a_time(solve(LinearJobs([2, 3, 5]), Costs(1, 2, 0.4, 3), "CON"))[0]
    >>> first["change"], first["difference, %"]
    ('normal_time −10%', -10.0)
    """
    _check_plan(plan)
    if not isinstance(plan.jobs, LinearJobs | ConvexJobs):
        raise ValueError("one_at_a_time takes a plan for LinearJobs or ConvexJobs; use regret")
    _check_feasible(plan)
    lowered = [_outcome(plan, *change) for change in _changes(plan.jobs, plan.costs, -1)]
    raised = [_outcome(plan, *change) for change in _changes(plan.jobs, plan.costs, +1)]

    def swing(pair: tuple[dict[str, Any], ...]) -> float:
        return float(np.ptp([0, *(row["difference, %"] for row in pair)]))

    return [row for pair in sorted(zip(lowered, raised), key=swing, reverse=True) for row in pair]


@dataclass(frozen=True)
class _Coefficient:
    """The number that varies: one of a plan's rates, or the resource cost of one of its jobs."""

    plan: Schedule
    jobs: LinearJobs
    index: int  # its place in `coefficients`

    @property
    def coefficients(self) -> Floats:
        """The four rates, and then each job's resource cost."""
        return np.concatenate([astuple(self.plan.costs), self.jobs.resource_cost])

    @property
    def today(self) -> float:
        return float(self.coefficients[self.index])

    def problem_at(self, value: float) -> tuple[LinearJobs, Costs]:
        """The jobs and costs at this value.

        At infinity only the slope matters, so there this coefficient is 1 and all others are 0.
        """
        coefficients = self.coefficients  # a new array
        if value == math.inf:
            coefficients[:], value = 0, 1
        coefficients[self.index] = value
        rates, resource_costs = np.split(coefficients, [len(RATES)])
        return replace(self.jobs, resource_cost=resource_costs), Costs(*rates)

    def crossing(self, rival: Schedule, trial: float) -> float:
        """Where the rival overtakes the plan between today's value and `trial`, or else `trial`."""
        extra = _extra_amounts(rival, self.plan)
        largest = _largest_amounts(self.plan, self.jobs)
        # The rival costs `gap + slope * (value - today)` more than the plan.
        gap, slope = self.coefficients @ extra, extra[self.index]
        rounding = ROUNDING * (self.coefficients @ largest)
        if abs(slope) <= SAME_SLOPE * largest[self.index]:
            return trial
        if gap + slope * (trial - self.today) >= -rounding:
            return trial
        return self.today if gap <= rounding else float(self.today - gap / slope)


def _end(coefficient: _Coefficient, limit: float) -> float:
    """The end of the plan's range on the way to `limit`, which is 0 or infinity."""
    # Any rival bounds the range. Swaps are cheap to find, and leave the solver a step or two.
    start = _newton(coefficient, limit, partial(_best_swap, coefficient.plan.sequence))
    return _newton(coefficient, start, _optimum)


def _newton(
    coefficient: _Coefficient, trial: float, best: Callable[[Jobs, Costs, str], Schedule]
) -> float:
    """The value nearest to `trial`, coming from today's, up to which `best` finds no cheaper plan.

    This is Newton's method on a concave curve. Find the best plan at the trial value. If it beats
    ours, the range ends no further out than where their lines cross, so that is the next trial. If
    it does not, and `best` is exact, ours is optimal there and today, and so at every value
    between. Each step finds a new line, and Lemmas 1-4 leave only finitely many.

    The best plan at infinity is one with the least possible slope. If ours has that slope too, no
    line can ever overtake it, and the range has no upper end.
    """
    while trial != coefficient.today:
        rival = best(*coefficient.problem_at(trial), str(coefficient.plan.rule))
        crossing = coefficient.crossing(rival, trial)
        if abs(crossing - coefficient.today) >= abs(trial - coefficient.today):
            break
        trial = crossing
    return trial


@np.errstate(all="ignore")
def _best_swap(sequence: Indices, jobs: Jobs, costs: Costs, rule: str) -> Schedule:
    """The best plan after at most one swap of two jobs that are adjacent in order of weight."""
    weights = position_weights(len(jobs), costs, rule)
    by_weight = np.argsort(weights, kind="stable")
    light, heavy = by_weight[:-1], by_weight[1:]

    def cost(source: Indices, target: Indices) -> Floats:
        return jobs.least_cost(sequence[source], target + 1, weights[target])

    savings = cost(light, light) + cost(heavy, heavy) - cost(light, heavy) - cost(heavy, light)
    swapped = sequence.copy()
    if (savings > 0).any():
        i, j = light[savings.argmax()], heavy[savings.argmax()]
        swapped[[i, j]] = sequence[[j, i]]
    return best_for_sequence(jobs, costs, rule, swapped)


def _extra_amounts(rival: Schedule, plan: Schedule) -> Floats:
    """Rival minus plan: the totals of E, T, d and C in (1), and then each job's resource."""
    # Subtracting before adding up keeps the digits in which two large totals differ.
    times = [
        rival.earliness - plan.earliness,
        rival.tardiness - plan.tardiness,
        rival.due_dates - plan.due_dates,
        rival.completion_times - plan.completion_times,
    ]
    resources = np.zeros(len(plan))
    resources[rival.sequence] = rival.resources
    resources[plan.sequence] -= plan.resources
    return np.concatenate([np.sum(times, axis=1), resources])


@np.errstate(all="ignore")  # a compression rate may be 0
def _largest_amounts(plan: Schedule, jobs: LinearJobs) -> Floats:
    """The largest term in each entry of `_extra_amounts`, which bounds its rounding error."""
    order = plan.sequence
    unaided = jobs.unaided_time(order, np.arange(1, len(plan) + 1))
    most = np.minimum(jobs.max_resource[order], unaided / jobs.compression_rate[order])
    resources = np.zeros(len(plan))
    resources[order] = np.where(plan.resources > 0, most, 0)
    return np.concatenate([np.full(len(RATES), np.cumsum(unaided).sum()), resources])


def _changes(
    jobs: LinearJobs | ConvexJobs, costs: Costs, sign: int
) -> Iterator[tuple[str, Jobs, Costs]]:
    """Each input moved one way: the change in words, and the jobs and costs after it."""
    mark, factor = ("+", 1.1) if sign > 0 else ("−", 0.9)
    for name, rate in asdict(costs).items():
        yield f"{name} rate {mark}10%", jobs, replace(costs, **{name: factor * rate})
    for name in ("resource_cost", "normal_time"):
        yield f"{name} {mark}10%", replace(jobs, **{name: factor * getattr(jobs, name)}), costs
    yield f"learning {mark}0.05", replace(jobs, learning=jobs.learning + sign * 0.05), costs


def _outcome(plan: Schedule, change: str, jobs: Jobs, costs: Costs) -> dict[str, Any]:
    def per_cent_over(cost: float, base: float) -> float:
        return round(100 * (cost - base) / (base or plan.cost or 1), 3) + 0  # + 0 turns -0 into 0

    optimum = _optimum(jobs, costs, str(plan.rule))
    certify(optimum)
    same_sequence = best_for_sequence(jobs, costs, str(plan.rule), plan.sequence)
    return {
        "change": change,
        "cost": optimum.cost,
        "difference, %": per_cent_over(optimum.cost, plan.cost),
        "keeping the sequence, %": per_cent_over(same_sequence.cost, optimum.cost),
        "keeping the plan, %": per_cent_over(_cost_of_keeping(plan, jobs, costs), optimum.cost),
    }


@np.errstate(all="ignore")  # a compression rate may be 0
def _cost_of_keeping(plan: Schedule, jobs: Jobs, costs: Costs) -> float:
    """(1) for the plan, if these are the true jobs and rates."""
    order, resources, due_dates = plan.sequence, plan.resources, plan.due_dates
    positions = np.arange(1, len(plan) + 1)
    if not isinstance(jobs, ConvexJobs):
        resources = np.clip(resources, *resource_range(jobs, order, positions))
    if plan.rule == "SLK":
        slack = plan.due_dates[0] - plan.processing_times[0]
        due_dates = np.maximum(jobs.time(order, positions, resources), 0) + slack
    return evaluate(jobs, costs, order, resources, due_dates).cost


def _optimum(jobs: Jobs, costs: Costs, rule: str) -> Schedule:
    """`solve` without its AssumptionWarning, which was already given when the plan was made."""
    with warnings.catch_warnings(action="ignore", category=AssumptionWarning):
        return solve(jobs, costs, rule)


def _coefficient(plan: Schedule, parameter: str, job: int | str | None) -> _Coefficient:
    """The coefficient that the arguments of `optimal_range` name."""
    jobs = plan.jobs
    if not isinstance(jobs, LinearJobs):
        reason = f"got {type(jobs).__name__}"
        if isinstance(jobs, ConvexJobs):
            reason = "since the best resources of convex jobs change continuously with the weights"
        raise ValueError(
            f"optimal_range takes a plan for LinearJobs, {reason}; "
            "use regret to see what keeping the plan loses"
        )
    if parameter == "resource_cost":
        if job is None:
            raise ValueError("say whose resource_cost: give job, a 0-based index or a name")
        return _Coefficient(plan, jobs, len(RATES) + job_index(jobs, job))
    if parameter not in RATES:
        raise ValueError(
            f"parameter must be {', '.join(RATES)} or resource_cost, got {parameter!r}; "
            "for other inputs, use regret"
        )
    if job is not None:
        raise ValueError(f"all jobs share the {parameter} rate; job goes with resource_cost only")
    return _Coefficient(plan, jobs, RATES.index(parameter))


def _check_plan(plan: Schedule) -> None:
    if not isinstance(plan, Schedule):
        raise ValueError(f"plan must be a one-machine Schedule, got a {type(plan).__name__}")
    if plan.rule not in RULES:
        raise ValueError(
            "the plan must name the rule that its due dates obey: CON, SLK or DIF, as in "
            'dataclasses.replace(plan, rule="CON")'
        )
    if len(plan) != len(plan.jobs):
        raise ValueError(f"the plan holds only {len(plan)} of its {len(plan.jobs)} jobs")
    rounding = TOLERANCE * abs(plan.due_dates).max()
    if fault := broken_rule(plan.due_dates, plan.processing_times, plan.rule, rounding):
        raise ValueError(f"the plan breaks its rule: {fault}")


def _check_feasible(plan: Schedule) -> None:
    """Refuse resources or times that the plan's jobs do not allow, as after a `replace`."""
    true = evaluate(plan.jobs, plan.costs, plan.sequence, plan.resources, plan.due_dates)
    rounding = TOLERANCE * plan.jobs.unaided_time(plan.sequence, np.arange(1, len(plan) + 1))
    if not np.allclose(plan.processing_times, true.processing_times, TOLERANCE, rounding):
        raise ValueError("the plan's processing times do not follow from its jobs and resources")


def _check_same_jobs(planned: Jobs, true: Jobs) -> None:
    if len(true) != len(planned):
        raise ValueError(f"the plan is for {len(planned)} jobs, but jobs holds {len(true)}")
    for ours, theirs in zip(planned.names or (), true.names or ()):
        if ours != theirs:
            raise ValueError(
                f"jobs must list the plan's jobs in the same order, but has {theirs!r} for {ours!r}"
            )


@lru_cache(maxsize=1)  # one plan is usually asked about many coefficients in a row
def _check_optimal(plan: Schedule) -> None:
    _check_feasible(plan)
    if (loss := regret(plan)) > TOLERANCE * plan.cost:
        raise ValueError(
            f"the plan is not optimal at its own rates, where it loses {loss:.6g}, so it has no "
            "range around them; take a plan from solve, or use regret"
        )
