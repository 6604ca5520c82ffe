"""The steps that `check.function` knows: for each, its test problems and the judge of a result.

Read `judgement.py` first, which defines a step. The judges follow the ladder: `positions` (rungs 1
to 4), `jobs` (5, 6, 9 and 11), `hungarian` (7 and 10) and `algorithms` (8 and 12).
"""

from functools import partial

from .. import problems
from . import algorithms, hungarian, jobs, positions
from .judgement import Judgement, Question, Step

__all__ = ["STEPS", "Judgement", "Question", "Step"]

ONE_JOB, WHOLE_PROBLEM = "jobs, i, j, weight", "jobs, costs, rule"

STEPS = {
    "cost": Step("times, due_dates, costs", problems.for_cost, positions.cost),
    "critical_position": Step(
        "n, costs", problems.for_critical_position, positions.critical_position
    ),
    "due_dates": Step("times, costs, rule", problems.for_due_dates, positions.due_dates),
    "weights": Step("n, costs, rule", problems.for_weights, positions.weights),
    "linear_resource": Step(ONE_JOB, problems.for_linear_resource, jobs.linear_resource),
    "matrix": Step("jobs, weights", problems.for_matrix, jobs.matrix),
    "reduce": Step("matrix", problems.for_assignment, hungarian.reduce),
    "tree": Step("tableau, job_in, root", problems.for_tree, hungarian.tree),
    "update": Step("tableau, rows, columns", problems.for_update, hungarian.update),
    "augment": Step("job_in, predecessor, free", problems.for_augment, hungarian.augment),
    "assignment": Step("matrix", problems.for_assignment, hungarian.assignment),
    "algorithm_1": Step(WHOLE_PROBLEM, problems.for_algorithm_1, algorithms.schedule),
    "factors": Step("jobs, weights", problems.for_factors, jobs.factors),
    "matching": Step("thetas, phis", problems.for_matching, hungarian.matching),
    "convex_resource": Step(ONE_JOB, problems.for_convex_resource, jobs.convex_resource),
    "algorithm_2": Step(WHOLE_PROBLEM, problems.for_algorithm_2, algorithms.schedule),
    "repaired_resource": Step(
        ONE_JOB, partial(problems.for_linear_resource, bound_holds=False), jobs.linear_resource
    ),
    "repaired_algorithm_1": Step(
        WHOLE_PROBLEM, partial(problems.for_algorithm_1, bound_holds=False), algorithms.schedule
    ),
}
