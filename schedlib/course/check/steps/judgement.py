"""What a step is, and how what a function returned is compared with what was wanted."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from ....core.validation import Floats
from ..problems import Problems
from ..reading import read_numbers

TOLERANCE = 1e-6  # relative and absolute; enough for single precision, or a numerical search
NEGLIGIBLE_COST = 1e-3  # what results within that tolerance can lose, where the least cost is 0


class Question(NamedTuple):
    """One problem of a step: a right result, and how to judge the student's.

    `fault` and `slips` both take what `read` returns. `fault` says what is wrong with it, or ""
    if it is right. `slips` says, for each slip that is possible here, whether it gives that result.
    If `ties`, other results than `wanted` may be right too.
    """

    wanted: Any
    fault: Callable[[Any], str]
    slips: Callable[[Any], Mapping[str, bool]]
    ties: bool = False
    reader: Callable[[Any], Any] | None = None

    def read(self, returned: Any) -> Any:
        """The result, by default as numbers in the shape of `wanted`. May raise `Unreadable`."""
        if self.reader:
            return self.reader(returned)
        return read_numbers(returned, np.shape(self.wanted))


class Step(NamedTuple):
    """A function for the student to write. `question` takes the same arguments as that function."""

    arguments: str
    problems: Callable[[int, Generator], Problems]
    question: Callable[..., Question]


def same(given: Any, wanted: Any) -> bool:
    """Whether two numbers, lists, tables or dicts are equal apart from floating point."""
    if isinstance(wanted, dict):
        return bool(given == wanted)
    return np.shape(given) == np.shape(wanted) and np.allclose(given, wanted, TOLERANCE, TOLERANCE)


def exceeds(cost: Any, least: Any) -> bool:
    """Whether a cost is above the least by more than floating point."""
    return bool(cost > least * (1 + TOLERANCE) + NEGLIGIBLE_COST)


def fitting(slips: Mapping[str, Any], given: Any) -> dict[str, bool]:
    """Whether each slip gives this result. A slip comes with its result, or with a test for it."""
    return {slip: x(given) if callable(x) else same(given, x) for slip, x in slips.items()}


def first_difference(wanted: Any, given: Floats) -> str:
    """Where two results differ, in the indices that Python uses, or "" if they do not."""
    if same(given, wanted):
        return ""
    if not given.ndim:
        return "the value is wrong"
    place = np.argwhere(~np.isclose(given, wanted, TOLERANCE, TOLERANCE))[0]
    return f"entry {''.join(f'[{index}]' for index in place)} is wrong"


def rounding_slip(wanted: Any) -> dict[str, Any]:
    """The slip of rounding the right result, to any number of decimals."""
    rounded = [np.round(wanted, decimals) for decimals in range(6)]
    return {"you rounded; keep every digit": lambda given: any(same(given, x) for x in rounded)}


def one_answer(wanted: Any, slips: Mapping[str, Any]) -> Question:
    """A question to which just one number, list or table is the answer."""
    fits = partial(fitting, {**slips, **rounding_slip(wanted)})
    return Question(wanted, partial(first_difference, wanted), fits)
