"""Wang and Zhao (2012): due dates, learning and controllable processing times on one machine."""

from .custom import CustomJobs
from .evaluation import brute_force, evaluate
from .jobs import ConvexJobs, LinearJobs
from .parallel import ParallelSchedule, solve_parallel
from .rules import RULES, Costs, critical_position, optimal_due_dates, position_weights
from .schedule import Schedule
from .solver import best_for_sequence, cost_matrix, solve
from .tables import read_jobs
from .validation import AssumptionWarning, TableWarning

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
    "best_for_sequence",
    "brute_force",
    "cost_matrix",
    "critical_position",
    "evaluate",
    "optimal_due_dates",
    "position_weights",
    "read_jobs",
    "solve",
    "solve_parallel",
]
