"""Wang and Zhao (2012): due dates, learning and controllable processing times on one machine."""

from .custom import CustomJobs
from .evaluation import brute_force, evaluate
from .jobs import ConvexJobs, LinearJobs
from .parallel import ParallelSchedule, solve_parallel
from .rules import RULES, Costs, critical_position, optimal_due_dates, position_weights
from .schedule import Schedule
from .solver import cost_matrix, solve
from .validation import AssumptionWarning

__all__ = [
    "RULES",
    "AssumptionWarning",
    "ConvexJobs",
    "Costs",
    "CustomJobs",
    "LinearJobs",
    "ParallelSchedule",
    "Schedule",
    "brute_force",
    "cost_matrix",
    "critical_position",
    "evaluate",
    "optimal_due_dates",
    "position_weights",
    "solve",
    "solve_parallel",
]
