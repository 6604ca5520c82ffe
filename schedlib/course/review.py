"""What is wrong with a schedule: a broken constraint, or the cost of each of three decisions."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ..core.costs import Costs, rule_name
from ..core.jobs import Jobs
from ..core.rules import optimal_due_dates
from ..core.schedule import Schedule
from ..core.sequences import job_indices
from ..core.solver import best_for_sequence, solve
from ..core.text import Columns, figure, text_table
from ..referees.evaluate import TOLERANCE, broken_rule, evaluate

__all__ = ["Review", "review"]


@dataclass(frozen=True, repr=False)
class Review:
    """The verdict on a schedule.

    Attributes
    ----------
    fault
        Why the schedule is infeasible or breaks the rule, or None.
    stages
        The schedule as "given", and then after correcting its "due_dates", its "resources" and
        its "sequence", in that order. Empty if there is a fault.
    losses
        What each of the three corrections saves. They add up to the cost less the optimum.
    """

    fault: str | None
    stages: dict[str, Schedule] = field(default_factory=dict)
    losses: dict[str, float] = field(default_factory=dict)

    @property
    def optimal(self) -> bool:
        """Whether the schedule is allowed and loses nothing."""
        return self.fault is None and not any(self.losses.values())

    def __repr__(self) -> str:
        if self.fault:
            return f"Not allowed: {self.fault}."
        cost, least = (figure(self.stages[stage].cost) for stage in ("given", "sequence"))
        if self.optimal:
            return f"This schedule is optimal: it costs {cost}."
        table: Columns = {
            "correcting": [f"the {name.replace('_', ' ')}" for name in self.losses],
            "saves": list(self.losses.values()),
            "leaves": [self.stages[name].cost for name in self.losses],
        }
        return f"This schedule costs {cost}, and the optimum {least}.\n{text_table(table)}"


def review(
    jobs: Jobs,
    costs: Costs,
    rule: str,
    sequence: ArrayLike,
    resources: ArrayLike,
    due_dates: ArrayLike,
) -> Review:
    """Say why a schedule is not allowed, or what each of its three decisions loses under (1).

    The losses are measured in turn: the due dates by Lemmas 1-3, then the resources by Lemma 4 or
    6, then the sequence.

    Parameters
    ----------
    jobs, costs, rule
        The problem, as for `solve`.
    sequence
        The jobs in order of processing: their names, one text such as "J2, J1, J3", or their
        0-based indices.
    resources, due_dates
        One value per position; a scalar stands for all positions.

    Raises
    ------
    ValueError
        If `solve` refuses the problem. A bad schedule is a verdict, and raises nothing.

    Examples
    --------
    >>> from schedlib import LinearJobs
    >>> jobs, costs = LinearJobs([3, 1, 4, 2]), Costs(2, 5, 1, 1)
    >>> review(jobs, costs, "CON", "J1, J2, J3, J4", resources=0, due_dates=4).losses
    {'due_dates': 8.0, 'resources': 0.0, 'sequence': 9.0}
    """
    rule, best = rule_name(rule), solve(jobs, costs, rule)
    try:
        order = job_indices(jobs, sequence)
        given = evaluate(jobs, costs, order, resources, due_dates)
    except ValueError as error:
        return Review(str(error))
    rounding = TOLERANCE * given.due_dates.max()
    if fault := broken_rule(given.due_dates, given.processing_times, rule, rounding):
        return Review(fault)
    dates = optimal_due_dates(given.processing_times, costs, rule)
    stages = {
        "given": given,
        "due_dates": evaluate(jobs, costs, order, resources, dates),
        "resources": best_for_sequence(jobs, costs, rule, order),
        "sequence": best,
    }
    saved = -np.diff([stage.cost for stage in stages.values()])
    saved[saved <= TOLERANCE * given.cost] = 0  # a tie, apart from rounding
    return Review(None, stages, dict(zip(list(stages)[1:], saved.tolist())))
