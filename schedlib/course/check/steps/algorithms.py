"""The two algorithms, whose schedules are priced by (1) and compared with brute force."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ....core.costs import Costs
from ....core.linear import LinearJobs
from ....core.schedule import Schedule
from ....core.sequences import job_indices
from ....core.solver import best_for_sequence, solve
from ....core.validation import Floats, Indices
from ....referees.brute_force import brute_force
from ....referees.evaluate import broken_rule, evaluate, resource_range
from .. import slips
from ..definitions import best_due_dates, cheapest_sequence, measured_weights, objective, total
from ..reading import read_each_or_all, read_schedule
from ..working import PaperJobs
from .hungarian import counts_from_one, read_indices, sequence_fault
from .judgement import TOLERANCE, Question, ask, exceeds, fitting, same


def schedule(jobs: PaperJobs, costs: Costs, rule: str) -> Question:
    """Any optimal sequence, resources and due dates."""
    best = brute_force(jobs, costs, rule)

    def fits(plan: tuple[Indices, Floats, Floats]) -> dict[str, bool]:
        order, amounts, dates = plan
        if sequence_fault(order, len(jobs)):
            return counts_from_one(order, len(jobs))
        found = {
            f"you solved it under {other}": not _first_fault(solve(jobs, costs, other), *plan)[1]
            for other in slips.other_rules(jobs, costs, rule)
        }
        wrong_part = _first_fault(best, *plan)[0]  # a right schedule tests the slips of every part
        if wrong_part in ("sequence", ""):
            found |= _sequence_slips(jobs, costs, rule, order)
        if wrong_part in ("resources", ""):
            found |= fitting(_resource_slips(jobs, costs, rule, order), amounts)
        if wrong_part in ("due dates", ""):
            found |= fitting(_due_date_slips(jobs, costs, rule, order), dates)
        return found

    wanted, read = (best.sequence, best.resources, best.due_dates), partial(_read, jobs)
    return ask(wanted, lambda x: _first_fault(best, *x)[1], fits, ties=True, read=read)


def _read(jobs: PaperJobs, returned: Any) -> tuple[Indices, Floats, Floats]:
    listed, amounts, dates = read_schedule(returned)
    with suppress(ValueError, TypeError):
        listed = job_indices(jobs, listed).tolist()  # names will do
    order, n = read_indices(listed), len(jobs)
    return order, read_each_or_all(amounts, n, "resources"), read_each_or_all(dates, n, "due dates")


def _first_fault(best: Schedule, order: Indices, amounts: Floats, dates: Floats) -> tuple[str, str]:
    """The first wrong decision and its fault, or two empty texts if the schedule is optimal."""
    jobs, costs, rule = best.jobs, best.costs, str(best.rule)
    if fault := sequence_fault(order, len(jobs)):
        return "sequence", fault
    if isinstance(jobs, LinearJobs):
        allowed = np.clip(amounts, *resource_range(jobs, order, np.arange(1, len(jobs) + 1)))
        amounts = allowed if same(amounts, allowed) else amounts
    try:
        unquoted = evaluate(jobs, costs, order, amounts, 0)
    except ValueError as error:
        return "resources", str(error)
    times, spent = unquoted.processing_times, unquoted.breakdown["resource"]
    paid = spent + objective(times, dates, costs)
    noise = TOLERANCE * (1 + times.sum() + jobs.unaided_time(order, 1).sum())
    broken = broken_rule(dates, times, rule, noise)
    if not broken and not exceeds(paid, best.cost):
        return "", ""
    with_best_dates = spent + objective(times, best_due_dates(times, costs, rule), costs)
    if exceeds(with_best_dates, best_for_sequence(jobs, costs, rule, order).cost):
        return "resources", "those are not the best resources for your sequence"
    if broken or exceeds(paid, with_best_dates):
        return "due dates", broken or "those are not the best due dates for your times"
    return "sequence", f"that sequence costs {paid:.8g}, and the best {best.cost:.8g}"


def _resource_slips(jobs: PaperJobs, costs: Costs, rule: str, order: Indices) -> slips.Slips:
    n, plan = len(jobs), best_for_sequence(jobs, costs, rule, order)
    return {
        **slips.resource_slips(jobs, order, np.arange(1, n + 1), measured_weights(n, costs, rule)),
        "list the resources by position, not by job": plan.resources[np.argsort(order)],
        "you returned the times in place of the resources": plan.processing_times,
        "the resources come before the due dates": plan.due_dates,
    }


def _due_date_slips(jobs: PaperJobs, costs: Costs, rule: str, order: Indices) -> slips.Slips:
    times = best_for_sequence(jobs, costs, rule, order).processing_times
    wrong_times = {
        "the normal times": jobs.normal_time[order],
        "the times before resources": jobs.unaided_time(order, np.arange(1, len(jobs) + 1)),
        "the times listed by job": times[np.argsort(order)],
    }
    mistakes = slips.due_date_slips(times, costs, rule)
    for name, wrong in wrong_times.items():
        mistakes[f"you set the due dates from {name}"] = best_due_dates(wrong, costs, rule)
    return mistakes


def _sequence_slips(jobs: PaperJobs, costs: Costs, rule: str, order: Indices) -> dict[str, bool]:
    def is_optimal(sequence: Indices, changed: PaperJobs = jobs) -> bool:
        cost = best_for_sequence(changed, costs, rule, sequence).cost
        return not exceeds(cost, solve(changed, costs, rule).cost)

    without = {"the learning factor": replace(jobs, learning=0)}
    if isinstance(jobs, LinearJobs):
        without["the resources"] = replace(jobs, max_resource=np.zeros(len(jobs)))
    else:
        without["the resource costs"] = replace(jobs, resource_cost=np.ones(len(jobs)))
    fits = {
        slips.SPT: bool((np.diff(jobs.normal_time[order]) >= 0).all()),
        slips.INVERSE: is_optimal(np.argsort(order)),
        **{f"you chose the sequence without {x}": is_optimal(order, without[x]) for x in without},
    }
    if isinstance(jobs, LinearJobs) and jobs.broken_assumption():
        cells = slips.matrix_slips(jobs, measured_weights(len(jobs), costs, rule))[slips.PAST_ZERO]
        unrepaired = same(total(cells, order), total(cells, cheapest_sequence(cells)))
        fits["the cost matrix needs the repair too"] = unrepaired
    return fits
