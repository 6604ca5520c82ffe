"""The steps of notebooks 1 and 2, which know only positions, rates and times."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ....core.costs import RULES, Costs
from ....core.validation import Floats
from ....referees.evaluate import broken_rule
from .. import slips
from ..definitions import best_due_dates, measured_weights, objective, objective_terms
from .judgement import TOLERANCE, Question, ask, exceeds, fitting, one_answer


def cost(times: list[float], due_dates: list[float], costs: Costs) -> Question:
    """(1) without resources."""
    terms = objective_terms(times, due_dates, costs)
    right, lateness = sum(terms.values()), np.cumsum(times) - due_dates
    swapped = replace(costs, earliness=costs.tardiness, tardiness=costs.earliness)
    alone = [objective([time], [date], costs) for time, date in zip(times, due_dates)]
    rest = terms["due date"] + terms["completion"]
    mistakes = {
        **{f"you left out the {term} term": right - amount for term, amount in terms.items()},
        "earliness and tardiness are swapped": objective(times, due_dates, swapped),
        "earliness and tardiness are never negative; take the larger of each and 0": (
            rest + (costs.tardiness - costs.earliness) * lateness.sum()
        ),
        "a completion time adds up all the times so far": sum(alone),
        "delta multiplies the completion times, not the processing times": (
            right - terms["completion"] + costs.completion * sum(times)
        ),
        "every job pays for its due date": right - costs.due_date * sum(due_dates[1:]),
        "that is the first job alone; return after the loop, not inside it": alone[0],
        "that is the last job alone; add each job's cost to the total": (
            objective([sum(times)], due_dates[-1:], costs)
        ),
    }
    return one_answer(right, mistakes)


def critical_position(n: int, costs: Costs) -> Question:
    """(2). If every job takes one unit of time, the earliest optimal due date is l* itself."""
    right = round(best_due_dates(np.ones(n), costs, "CON")[0])
    mistakes = slips.critical_position_slips(n, costs)
    if right:
        mistakes["l* counts from 1, and is not an index"] = right - 1
        fraction = n * (costs.tardiness - costs.due_date) / (costs.earliness + costs.tardiness)
        mistakes["you rounded to the nearest, but the ceiling rounds up"] = round(fraction)
    else:
        mistakes["l* is 0 if gamma >= beta, since a later promise never pays"] = 1
    return one_answer(right, mistakes)


def due_dates(times: list[float], costs: Costs, rule: str) -> Question:
    """Any due dates that obey the rule and minimise (1)."""
    own = np.array(times, dtype=float)
    wanted = best_due_dates(own, costs, rule)
    mistakes = slips.due_date_slips(own, costs, rule) | _coding_slips(own, costs, rule)
    mistakes["you sorted the times, but their order is given"] = best_due_dates(
        np.sort(own), costs, rule
    )
    for other in [x for x in RULES if x != rule]:
        reason = f"these are {other}'s due dates, but the rule is {rule!r}"
        mistakes[reason] = best_due_dates(own, costs, other)

    def fault(given: Floats) -> str:
        paid, least = (objective(own, dates, costs) for dates in (given, wanted))
        dearer = f"these due dates cost {paid:.8g}, and the best cost {least:.8g}"
        broken = broken_rule(given, own, rule, TOLERANCE * (1 + own.sum()))
        return broken or (dearer if exceeds(paid, least) else "")

    return ask(wanted, fault, partial(fitting, mistakes), ties=True)


def _coding_slips(times: Floats, costs: Costs, rule: str) -> slips.Slips:
    """The slips that are made in code rather than by hand, such as a slice that is one out."""
    l = critical_position(len(times), costs).wanted
    if rule == "DIF":
        return {
            "under DIF a job is due when it ends, not at its own time": times * (l > 0),
            "if gamma >= beta, a later promise never pays, so all are due at 0": times.cumsum(),
        }
    own, count = (times, l - 1) if rule == "SLK" else (0 * times, l)
    found = {}
    if l == 0:
        reason = "l* is 0 here, and Python counts an index of -1 from the end of the list"
        found[reason] = own + (times[:-1] if rule == "SLK" else times).sum()
    else:
        found["you added up one time too few"] = own + times[: max(count - 1, 0)].sum()
    if rule == "CON":
        found["you added up one time too many"] = own + times[: count + 1].sum()
    return found


def weights(n: int, costs: Costs, rule: str) -> Question:
    """(4), (7) and (8), measured as what one more unit of time in a position adds to (1)."""
    right, l = measured_weights(n, costs, rule), critical_position(n, costs).wanted
    alpha, beta, gamma = costs.earliness, costs.tardiness, costs.due_date

    def by_formula(j: Any, last_early: Any = None) -> Floats:
        early, tardy = {
            "CON": (alpha * (j - 1) + gamma * n, beta * (n - j + 1)),
            "SLK": (alpha * j + gamma * n + gamma, beta * (n - j) + gamma),
            "DIF": (gamma * (n - j + 1), beta * (n - j + 1)),
        }[rule]
        is_early = early < tardy if last_early is None else j <= last_early
        return np.where(is_early, early, tardy) + costs.completion * (n - j + 1)

    mistakes, j = slips.weight_slips(n, costs, rule), np.arange(1, n + 1)
    mistakes["the position j counts from 1, not from 0"] = by_formula(j - 1)
    if rule == "CON":
        mistakes["under CON position l* is still early"] = by_formula(j, l - 1)
    elif rule == "SLK":
        mistakes["under SLK the early positions end at l* - 1"] = by_formula(j, l)
    else:
        mistakes["DIF takes the smaller of beta and gamma, not always gamma"] = by_formula(j, n)
    return one_answer(right, mistakes)
