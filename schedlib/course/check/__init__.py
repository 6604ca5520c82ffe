"""Feedback on a student's answer or function: right, not yet attempted, or what is wrong.

Each check takes the answer and then the problem, so it works for any numbers, and any tied optimum
passes. Two decimals are enough, also in the working. A number may be text such as "5/3", and a
sequence holds job names or job numbers. A slip is named only if it reproduces the student's result.

For answers by hand, read `answers.py`, and then `reading`, `comparing`, `slips`, `rounding` and
`working`. For functions, read `functions.py`, and then `problems`, `steps/`, `watchdog` and
`showing`. Both take right answers from `definitions`, and return the class in `feedback`.
"""

from .answers import (
    cost,
    critical_position,
    due_dates,
    factors,
    matrix,
    prices,
    resources,
    schedule,
    sequence,
    value,
    weights,
)
from .feedback import Feedback
from .functions import function

__all__ = [
    "Feedback",
    "cost",
    "critical_position",
    "due_dates",
    "factors",
    "function",
    "matrix",
    "prices",
    "resources",
    "schedule",
    "sequence",
    "value",
    "weights",
]
