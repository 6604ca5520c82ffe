"""Any resource function: the first open question of the paper's section 5."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar

from .jobs import ROUNDING, Jobs
from .validation import Floats, frozen, is_scalar, number, vector

__all__ = ["CustomJobs"]

#: The most custom jobs. Each of the n * n cells is a search that calls Python code.
MAX_CUSTOM_JOBS = 500


@dataclass(frozen=True, eq=False, init=False)
class CustomJobs(Jobs):
    """Jobs whose time is any function, in place of (9) or (14).

    With `levels`, every level is tried and the result is exact. With `max_resource`, the range is
    searched numerically: the result is optimal to the search's precision if the function is
    convex in u, and is otherwise only feasible. Convexity cannot be verified from outside, so
    such a schedule has no `lower_bound`.

    Parameters
    ----------
    time_function
        `time_function(job, position, u)` gives a finite, non-negative time. `job` is a 0-based
        index, `position` counts from 1, and all three are plain numbers. A time below 0 by
        less than 1e-12 of the time with `min_resource` is taken for rounding, and counts as 0.
    resource_cost
        The price of a unit of resource, as a list with one value per job (at most 500).
    max_resource, min_resource
        The range of u, for all jobs or for each. `max_resource` may be `math.inf` for a job
        whose resource has a price.
    levels
        The allowed values of u, in place of a range.
    names
        Distinct names; J1, J2, ... by default.

    Raises
    ------
    ValueError
        If an argument is invalid, or both `levels` and a range are given, or neither.

    Examples
    --------
    A crew of 1, 2 or 3 shares 12 hours of work. An hour costs 1, and a worker 3.

    >>> from schedlib import Costs, solve
    >>> crews = CustomJobs(lambda job, position, u: 12 / u, resource_cost=[3], levels=[1, 2, 3])
    >>> plan = solve(crews, Costs(0, 0, 0, 1), "DIF")
    >>> plan.resources.tolist(), plan.cost
    ([2.0], 12.0)
    """

    time_function: Callable[[int, int, float], float]
    resource_cost: Floats
    max_resource: Floats
    min_resource: Floats
    levels: Floats | None
    names: Sequence[str] | None
    # Only `dataclasses.replace` passes this. `replace(jobs, levels=...)` calls __init__ with every
    # other field as it was, so the old min_resource and max_resource arrive beside the new levels.
    # This copy of them tells such leftovers from a range that the caller asked for.
    _old_range: tuple[ArrayLike, ArrayLike] = field(default=((), ()), repr=False)
    cell_effort = 2_000

    def __init__(
        self,
        time_function: Callable[[int, int, float], float],
        resource_cost: Sequence[float] | Floats,
        max_resource: ArrayLike | None = None,
        min_resource: ArrayLike = 0,
        levels: Sequence[float] | None = None,
        names: Sequence[str] | None = None,
        *,
        _old_range: tuple[ArrayLike, ArrayLike] = ((), ()),
    ) -> None:
        if not callable(time_function):
            raise ValueError(f"time_function must be a function, got {time_function!r}")
        if is_scalar(resource_cost):
            raise ValueError("resource_cost must list one price per job: it sets their number")
        n = len(resource_cost)
        if n > MAX_CUSTOM_JOBS:
            raise ValueError(f"CustomJobs takes at most {MAX_CUSTOM_JOBS} jobs, got {n:,}")
        self._set("time_function", time_function)
        self._set_names(names, n)
        self._set_per_job("resource_cost", resource_cost, n)

        allowed = None if levels is None else _checked_levels(levels)
        if allowed is not None:
            _refuse_another_range(allowed, min_resource, max_resource, _old_range)
            min_resource, max_resource = allowed.min(), allowed.max()
        elif max_resource is None:
            raise ValueError("give max_resource for a range of resource, or levels for a set")
        self._set("levels", allowed)
        self._set("exact", allowed is not None)
        self._set_range(min_resource, max_resource, n)
        self._set("_old_range", (self.min_resource, self.max_resource))

    def _set_range(self, min_resource: Any, max_resource: Any, n: int) -> None:
        self._set_per_job("min_resource", min_resource, n)
        # `_set_per_job` takes only finite numbers, so 0 stands in for infinity while it checks.
        limits = np.array(max_resource, dtype=object)
        unbounded = limits == math.inf
        if np.any(unbounded):
            max_resource = np.where(unbounded, 0, limits).tolist()
        self._set_per_job("max_resource", max_resource, n)
        self._set("max_resource", frozen(np.where(unbounded, math.inf, self.max_resource)))

        if (free := unbounded & (self.resource_cost == 0)).any():
            name = self.name(free.argmax())
            raise ValueError(f"job {name} needs a finite max_resource, as its resource_cost is 0")
        if (crossed := self.min_resource > self.max_resource).any():
            job = crossed.argmax()
            raise ValueError(
                f"min_resource of job {self.name(job)} is {self.min_resource[job]:g}, "
                f"above its max_resource of {self.max_resource[job]:g}"
            )

    def time(self, job: Any, position: Any, resource: Any) -> Floats:
        """The reader's function, checked."""
        return np.vectorize(self._checked_time, otypes=[float])(job, position, resource)

    def unaided_time(self, job: Any, position: Any) -> Floats:
        """The time with the least resource allowed."""
        return self.time(job, position, self.min_resource[job])

    def allocate(self, job: Any, position: Any, weight: Any) -> tuple[Floats, Floats]:
        """One minimisation in one variable per cell, in place of Lemma 4 or Lemma 6."""
        resource = np.vectorize(self._best_resource, otypes=[float])(job, position, weight)
        return resource, self.time(job, position, resource)

    def _checked_time(self, job: int, position: float, u: float) -> float:
        job, position = int(job), int(position)

        def time_at(position: int, u: float) -> float:
            whole = self.levels is not None and u.is_integer()  # so that a crew can index a list
            time = self.time_function(job, position, int(u) if whole else u)
            return number("its time", time, "finite")

        try:
            if (time := time_at(position, float(u))) >= 0:
                return time
            # Rounding is measured against the job's longest times. `number` refuses all beyond it.
            unaided = max(time_at(r, float(self.min_resource[job])) for r in (1, position))
            return number("its time", 0 if -time <= ROUNDING * unaided else time)
        except (ArithmeticError, LookupError, TypeError, ValueError) as error:
            raise ValueError(
                f"time_function fails for job {self.name(job)} in position {position} "
                f"with u = {u:g}: {error}"
            ) from error

    def _best_resource(self, job: int, position: float, weight: float) -> float:
        def cost(u: float) -> float:
            return weight * self._checked_time(job, position, u) + self.resource_cost[job] * u

        if self.levels is not None:
            return min(self.levels, key=cost)
        low, high = float(self.min_resource[job]), float(self.max_resource[job])
        if weight < 0 and high == math.inf:
            # A negative weight turns a convex time into a concave cost. `_minimise` tries both
            # ends of a finite range, where such a cost is least. On an endless one, the cost may
            # rise at first and still fall for ever, which shows only far out.
            far = _farthest_amount(cost, low)
            rise, rounding = cost(far) - cost(low), ROUNDING * self.resource_cost[job] * far
            if rise < -rounding:
                raise ValueError(
                    f"no optimum exists: position {position:g} has the weight {weight:g}, so job "
                    f"{self.name(job)} gains without limit there from resource that slows it "
                    "down; give it a finite max_resource"
                )
            if rise <= rounding:  # the cost levels off, so a search for a rise would never end
                return low
        return _minimise(cache(cost), low, high)


def _checked_levels(levels: Any) -> Floats:
    if is_scalar(levels) or not len(levels):
        raise ValueError(f"levels must list at least one amount, got {levels!r}")
    return vector("levels", levels, len(levels), lambda i: f"level {i + 1}")


def _refuse_another_range(
    levels: Floats, min_resource: Any, max_resource: Any, old_range: tuple[Any, Any]
) -> None:
    """Refuse a range beside levels, unless it is the default, their span, or left by `replace`."""
    old_min, old_max = old_range
    min_agrees = np.isin(min_resource, (0, levels.min(), *old_min)).all()
    max_agrees = max_resource is None or np.isin(max_resource, (levels.max(), *old_max)).all()
    if not (min_agrees and max_agrees):
        raise ValueError("give either levels or min_resource and max_resource, not both")


def _farthest_amount(cost: Callable[[float], float], low: float) -> float:
    """The largest amount `low + 2**k` whose cost can be computed, or else `low`."""

    def fails(power: int) -> bool:
        try:
            return not math.isfinite(cost(low + 2.0**power))
        except ValueError:  # the time function has overflowed
            return True

    powers = range(-1000, 1000)
    computable = powers[: bisect_left(powers, True, key=fails)]
    return low + 2.0 ** computable[-1] if computable else low


def _minimise(cost: Callable[[float], float], low: float, high: float) -> float:
    """Where a convex cost is least: first the order of magnitude of u - low, then its digits."""

    def at(extra: float) -> float:
        return cost(min(low + extra, high))

    # Give an endless range an end: double the extra amount until the cost rises.
    if high == math.inf:
        extra = low or 1.0
        # Far below the right scale the cost is flat but for rounding, so only a clear rise counts.
        while at(2 * extra) <= at(extra) + ROUNDING * abs(at(extra)):
            extra *= 2
            if low + 4 * extra == math.inf:
                raise ValueError("no optimum exists: more resource is always better; limit it")
        high = low + 2 * extra

    # Shrink it eightfold while that helps. The best amount is then within a factor of 8 of it.
    extra = high - low
    while at(extra / 8) < at(extra) or (at(extra) == math.inf and extra):
        extra /= 8

    # Brent's method finds that factor. It never tries the ends of the range, so we do.
    factors = 1 / 8, (1 if extra == high - low else 8)
    search = minimize_scalar(lambda x: at(x * extra), bounds=factors, options={"xatol": 0})
    inside = min(low + search.x * extra, high)
    return min(low, high, inside, key=cost)
