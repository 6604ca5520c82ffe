"""Turn a caller's values into checked floats and arrays, or say exactly what is wrong."""

import math
import numbers
from collections.abc import Callable, Mapping
from datetime import timedelta
from decimal import Decimal
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Sign = Literal["finite", "non-negative", "positive"]


class AssumptionWarning(UserWarning):
    """The data break an assumption of the paper, and the solver has allowed for it."""


class TableWarning(UserWarning):
    """Part of a job table was not used, or was read in a way that the table leaves in doubt."""


def number(argument: str, value: Any, sign: Sign = "non-negative") -> float:
    """One finite float of the given sign."""
    if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
        is_time = value.dtype.kind in "mM"  # whose item() may be a count of nanoseconds
        value = value.flat[0] if is_time else value.item()
    if isinstance(value, np.timedelta64 | timedelta):
        raise ValueError(
            f"{argument} must be a number, got the duration {value}; divide by your unit of "
            "time, such as np.timedelta64(1, 'h')"
        )
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise ValueError(f"{argument} must be a number, got {value!r}")
    try:
        result = float(value)
    except OverflowError:
        raise ValueError(f"{argument} overflows a floating-point number") from None
    if not math.isfinite(result):
        raise ValueError(f"{argument} must be finite, got {value}")
    if not _has_sign(result, sign):
        raise ValueError(f"{argument} must be {sign}, got {value}")
    return result


def count(argument: str, value: Any, most: float = math.inf) -> int:
    """A whole number from 1 to `most`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < 1:
        raise ValueError(f"{argument} must be a whole number of at least 1, got {value!r}")
    if int(value) > most:
        raise ValueError(f"{argument} must be at most {most}, got {value:,}")
    return int(value)


def is_scalar(value: Any) -> bool:
    """Whether a value stands for all jobs at once."""
    return isinstance(value, str) or not np.iterable(value)


def vector(
    argument: str, values: Any, n: int, label: Callable[[int], str], sign: Sign = "non-negative"
) -> Floats:
    """A read-only copy of n values; a scalar stands for all. `label` names an entry in errors."""
    if is_scalar(values):
        return frozen(np.full(n, number(argument, values, sign)))
    if (
        isinstance(values, Mapping | set)
        or not hasattr(values, "__len__")
        or hasattr(values, "columns")
    ):
        raise ValueError(f"{argument} must be a list or an array, got a {type(values).__name__}")
    if len(values) != n:
        raise ValueError(f"{argument} has {len(values)} values, but there are {n} jobs")
    try:
        array = np.asanyarray(values)
        if array.ndim == 1 and array.dtype.kind in "iuf" and not np.ma.is_masked(array):
            array = np.array(array, dtype=float)
            if np.isfinite(array).all() and np.all(_has_sign(array, sign)):
                return frozen(array)
    except ValueError:
        pass  # ragged input: the loop below names the entry
    return frozen(
        np.array([number(f"{argument} of {label(i)}", v, sign) for i, v in enumerate(values)])
    )


def permutation(sequence: Any, n: int) -> Indices:
    """A copy of a sequence that holds each 0-based job index once."""
    order = np.array(sequence)
    indices = sorted(order.tolist()) if order.dtype.kind in "iu" and order.ndim == 1 else None
    if indices == list(range(n)):
        return order.astype(np.intp)
    message = f"sequence must hold each job index from 0 to {n - 1} once, got {order}"
    if indices == list(range(1, n + 1)):
        message += f"; these run from 1 to {n}, so subtract 1 from each, or give the jobs' names"
    raise ValueError(message)


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    """The same array, made read-only."""
    array.flags.writeable = False
    return array


def refuse_overflow(what: str, values: Any) -> None:
    """Raise if arithmetic on finite input has left the range of floats."""
    if not np.isfinite(values).all():
        raise ValueError(
            f"overflow in {what}: a value is too large or too small for floating-point "
            "arithmetic; rescale the times and cost rates, or moderate the exponents"
        )


def _has_sign(value: Any, sign: Sign) -> Any:
    return sign == "finite" or (value > 0 if sign == "positive" else value >= 0)
