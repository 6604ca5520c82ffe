"""Answers by hand are rounded, and so is the working that leads to them.

An answer is right if it agrees to two decimals with the exact value, or with what the lessons'
method gives when its intermediate results are rounded. Those values are listed one by one. A wider
tolerance would be simpler, but it would pass the wrong answers that lie between them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.validation import Floats

TWO_DECIMALS = 0.0051  # answers by hand may be rounded this far
MOST_DRIFT = 0.02  # relative; working that drifts further than this needs more digits
NEAR_SHARE, NEAR_AMOUNT = 0.01, 0.05  # a miss within either may be due to rounding
KEEP_DIGITS = "close; if you rounded, keep more digits"


@dataclass(frozen=True)
class Rounding:
    """A way of rounding: which intermediate results are rounded, and to how many decimals."""

    results: tuple[str, ...] = ()
    decimals: int = 2

    def __call__(self, result: str, values: Any) -> Any:
        if result not in self.results:
            return values
        scale = 10**self.decimals
        return np.floor(values * scale + 0.5 + 1e-9) / scale  # by hand, a half rounds up


def carried(work: Callable[[Rounding], Any], *results: str) -> list[Floats]:
    """The distinct values of `work` under every way of rounding some of these results."""
    subsets = [some for size in range(len(results)) for some in combinations(results, size + 1)]
    with np.errstate(all="ignore"):  # a resource may round to 0
        worked = [work(Rounding(some, decimals)) for some in subsets for decimals in (2, 3, 4)]
    return list({np.asarray(values).tobytes(): values for values in worked}.values())


def agrees(given: Any, right: Any, worked: Sequence[Floats] = ()) -> NDArray[np.bool]:
    """For each entry: whether it matches `right`, or a value in `worked` that is close to it."""
    found = _same(given, right)
    for values in worked:
        found = found | (_same(given, values) & kept_close(values, right))
    return found


def kept_close(worked: Floats, right: Floats) -> NDArray[np.bool]:
    """For each entry: whether rounded working has drifted little enough to count as right."""
    return abs(worked - right) <= MOST_DRIFT * abs(right) + TWO_DECIMALS


def is_near(given: Any, right: Any, worked: Sequence[Floats] = ()) -> NDArray[np.bool]:
    """For each entry: whether it is right, or coarser rounding would explain the miss."""
    miss = abs(np.asarray(given) - right)
    small = miss <= np.maximum(NEAR_SHARE * abs(right), NEAR_AMOUNT + 1e-9)
    whole = abs(miss - miss.round()) < 1e-9  # out by exactly 1 is a slip in the arithmetic
    found = _same(given, right) | (small & ~whole)
    for values in worked:
        found = found | _same(given, values)
    return found


def _same(given: Any, right: Any) -> NDArray[np.bool]:
    return abs(np.asarray(given) - right) <= TWO_DECIMALS
