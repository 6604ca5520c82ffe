"""Wang and Zhao (2012): due dates, learning and controllable processing times on one machine."""

from .old_paths import old_module  # first, so that its import hook sees every other module

# isort: split
from .core.convex import ConvexJobs
from .core.costs import RULES, Costs
from .core.custom import CustomJobs
from .core.linear import LinearJobs
from .core.parallel import ParallelSchedule, WorkLimitWarning, solve_parallel
from .core.rules import critical_position, optimal_due_dates, position_weights
from .core.schedule import Schedule
from .core.solver import best_for_sequence, cost_matrix, solve
from .core.validation import AssumptionWarning, TableWarning
from .core.weighted import WeightedSchedule, best_for_weights
from .course.review import review
from .course.worked.explain import explain
from .referees.brute_force import brute_force
from .referees.certificate import certify
from .referees.evaluate import evaluate
from .referees.measure import measure_weights
from .tables.reader import read_jobs

__getattr__ = old_module
__version__ = "0.4.0"
__all__ = [
    "RULES",
    "AssumptionWarning",
    "ConvexJobs",
    "Costs",
    "CustomJobs",
    "LinearJobs",
    "ParallelSchedule",
    "Schedule",
    "TableWarning",
    "WeightedSchedule",
    "WorkLimitWarning",
    "best_for_sequence",
    "best_for_weights",
    "brute_force",
    "certify",
    "cost_matrix",
    "critical_position",
    "evaluate",
    "explain",
    "measure_weights",
    "optimal_due_dates",
    "position_weights",
    "read_jobs",
    "review",
    "solve",
    "solve_parallel",
]
