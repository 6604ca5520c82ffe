"""The exercises of notebooks 1, 2 and 5 have data on which the known slips can be told apart."""

from itertools import combinations

import numpy as np
import pytest
from lessons import named, tagged

from schedlib import (
    Costs,
    LinearJobs,
    best_for_sequence,
    critical_position,
    optimal_due_dates,
    position_weights,
)
from schedlib.core.sequences import job_indices
from schedlib.course import check
from schedlib.course.check import slips

pytestmark = pytest.mark.filterwarnings("ignore::schedlib.AssumptionWarning")


def for_critical_position(n, costs):
    found = slips.critical_position_slips(n, costs)
    # One more than the floor is a slip only where the quotient is whole, and here it is not.
    return critical_position(n, costs), {k: x for k, x in found.items() if "whole number" not in k}


def for_due_dates(times, costs, rule):
    return optimal_due_dates(times, costs, rule), slips.due_date_slips(np.array(times), costs, rule)


def for_weights(n, costs, rule):
    return position_weights(n, costs, rule), slips.weight_slips(n, costs, rule)


def for_cost(jobs, costs, rule, sequence):
    found = slips.cost_slips(jobs, costs, rule, job_indices(jobs, sequence))
    del found[slips.NO_LEARNING], found["you left out the resource term"]  # these jobs have neither
    return best_for_sequence(jobs, costs, rule, sequence).cost, found


def for_resources(jobs, costs, rule, sequence):
    plan, n = best_for_sequence(jobs, costs, rule, sequence), len(jobs)
    weights = position_weights(n, costs, rule)
    found = slips.resource_slips(jobs, plan.sequence, np.arange(1, n + 1), weights)
    return plan.resources, found


#: For each check, the right answer and the slips' answers, from the arguments of that check.
ANSWERS = {
    "critical_position": for_critical_position,
    "due_dates": for_due_dates,
    "weights": for_weights,
    "cost": for_cost,
    "resources": for_resources,
}


def alike(right, wrong):
    """The pairs of answers that a check could not tell apart."""
    answers = {"right": right, **wrong}
    return [(a, b) for a, b in combinations(answers, 2) if np.allclose(answers[a], answers[b])]


@pytest.mark.parametrize(
    "lesson, expected",
    [
        ("01", [[]] * 5),
        ("02", [[]] * 4),
        # The data are the paper's. Without learning no time runs out, so the check names both.
        ("05", [[(slips.NO_LEARNING, slips.PAST_ZERO)]]),
    ],
)
def test_known_slips_give_different_answers(lesson, expected, monkeypatch):
    clashes = []
    for name, answers in ANSWERS.items():
        monkeypatch.setattr(
            check, name, lambda _, *problem, of=answers: clashes.append(alike(*of(*problem)))
        )
    for cell in tagged(named(lesson), "exercise"):
        exec(cell.source, {})
    assert clashes == expected


def test_a_clash_would_be_noticed():
    problem = LinearJobs([3, 1, 4, 2]), Costs(2, 5, 1, 1), "SLK", range(4)
    assert ("you left out the earliness term", slips.NO_EXTRA_GAMMA) in alike(*for_cost(*problem))
