"""What a step is, and how what a function returned is compared with what was wanted."""

from collections import UserDict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from ....core.validation import Floats
from ..problems import Problems
from ..reading import read_numbers

TOLERANCE = 1e-6  # relative and absolute; enough for single precision, or a numerical search
NEGLIGIBLE_COST = 1e-3  # what results within that tolerance can lose, where the least cost is 0


class Judgement(NamedTuple):
    """The verdict on one call. `slips` says whether each possible slip would give this result."""

    fault: str  # "" if the result is right
    slips: Mapping[str, bool]
    note: str = ""  # a warning about a right result


class Question(NamedTuple):
    """One problem of a step: a right result, and the judge of any other."""

    wanted: Any
    judge: Callable[[Any], Judgement]  # raises `Unreadable` for a result of the wrong kind
    ties: bool = False  # whether other results may be right too


@dataclass(frozen=True)
class Step:
    """A function for the student to write. `question` takes the same arguments as that function."""

    arguments: str
    problems: Callable[[int, Generator], Problems]
    question: Callable[..., Question]
    if_endless: str = "see that each pass of the loop brings its end nearer"
    if_raised: Mapping[str, str] = field(default_factory=dict)  # advice, by words of the message


class _Deferred(UserDict[str, bool]):
    """A dict that is computed when it is first read, since only a failure needs a diagnosis."""

    def __init__(self, compute: Callable[[], dict[str, bool]]) -> None:
        self.compute = compute

    data = cached_property(lambda self: self.compute())


def ask(wanted: Any, fault: Any, slips: Any, ties: bool = False, read: Any = None) -> Question:
    """A question whose judge passes the result to `read`, and that to `fault` and to `slips`."""

    def judge(returned: Any) -> Judgement:
        given = read(returned) if read else read_numbers(returned, np.shape(wanted))
        return Judgement(fault(given), _Deferred(partial(slips, given)))

    return Question(wanted, judge, ties)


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
    return ask(wanted, partial(first_difference, wanted), fits)
