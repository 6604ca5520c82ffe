"""Compare numbers worked by hand with the right ones, and explain a difference."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...core.validation import Floats
from .reading import read_numbers
from .rounding import KEEP_DIGITS, agrees, is_near


def difference(
    answer: Any, right: Any, mistakes: Mapping[str, Any], worked: Sequence[Floats] = ()
) -> str:
    """What is wrong with an answer. `worked` holds the values that rounded working leads to."""
    given = read_numbers(answer, np.shape(right))
    if agrees(given, right).all():
        return ""
    # Where a slip and rounding lead to the same answer, only more digits can tell them apart.
    if agrees(given, right, worked).all() and not _slips_that_fit(given, right, mistakes):
        return ""
    if likely := diagnosis(given, right, mistakes, worked):
        return likely
    first_wrong = np.argwhere(np.atleast_1d(~is_near(given, right, worked)))[0] + 1
    where = ("the working", "entry {}", "row {}, column {}")[given.ndim].format(*first_wrong)
    return f"look again at {where}; the hint may help"


def diagnosis(
    given: Floats, right: Any, mistakes: Mapping[str, Any], worked: Sequence[Floats]
) -> str:
    """Every known explanation of a wrong answer."""
    reasons = _slips_that_fit(given, right, mistakes)
    if (agrees if reasons else is_near)(given, right, worked).all():
        reasons.append(KEEP_DIGITS)
    return "; or ".join(reasons)


def _slips_that_fit(given: Floats, right: Any, mistakes: Mapping[str, Any]) -> list[str]:
    return [
        reason
        for reason, wrong in mistakes.items()
        if np.shape(wrong) == given.shape
        and agrees(given, np.array(wrong, dtype=float)).all()
        and not agrees(np.array(wrong, dtype=float), right).all()
    ]
