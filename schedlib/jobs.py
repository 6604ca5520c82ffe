"""The paper's two resource models. They know nothing about due dates: only position weights."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from operator import length_hint
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .validation import Floats, Sign, is_scalar, number, vector

# Times this close, relative to the job's uncompressed time, differ by rounding alone.
ROUNDING = 1e-12


class Jobs(ABC):
    """What the solver asks of a resource model.

    In every method `job` is a 0-based index and `position` counts from 1. Both may be arrays
    that broadcast together.
    """

    names: Sequence[str] | None
    resource_cost: Floats
    #: Whether `allocate` is known to find the true minimum, so that a lower bound is a proof.
    exact = True
    #: Roughly what one cell of the cost matrix costs to compute, relative to the linear model.
    cell_effort = 1

    def __len__(self) -> int:
        return len(self.resource_cost)

    def name(self, job: int | np.intp) -> str:
        """The job's name: J1, J2, ... unless names were given."""
        return f"J{job + 1}" if self.names is None else self.names[int(job)]

    @abstractmethod
    def time(self, job: Any, position: Any, resource: Any) -> Floats:
        """The model's definition: a job's processing time in a position, given its resource."""

    @abstractmethod
    def unaided_time(self, job: Any, position: Any) -> Floats:
        """The time after learning, before any resource is bought."""

    @abstractmethod
    def allocate(self, job: Any, position: Any, weight: Any) -> tuple[Floats, Floats]:
        """The resource u and the time p that minimise `weight * p + resource_cost * u`."""

    def factors(self, weights: Floats) -> tuple[Floats, Floats] | None:
        """Job factors and position factors whose products are the cost matrix, if there are any."""
        return None

    def broken_assumption(self) -> str | None:
        """In words, any assumption of the paper that these jobs break."""
        return None

    def _set(self, argument: str, value: Any) -> None:
        object.__setattr__(self, argument, value)  # subclasses are frozen once validated

    def _set_per_job(self, argument: str, values: Any, n: int, sign: Sign = "non-negative") -> None:
        self._set(argument, vector(argument, values, n, lambda i: f"job {self.name(i)}", sign))

    def _set_names(self, names: Any, n: int) -> None:
        if n == 0:
            raise ValueError("there are no jobs: give at least one")
        if names is not None:
            if is_scalar(names):
                raise ValueError(f"names must be a list with one name per job, got {names!r}")
            names = tuple(map(str, names))
            if len(names) != n:
                raise ValueError(f"names has {len(names)} values, but there are {n} jobs")
            name, times = Counter(names).most_common(1)[0]
            if times > 1:
                raise ValueError(f"names must differ, but {name!r} is given {times} times")
        self._set("names", names)


class _LearningJobs(Jobs):
    """What (9) and (14) share: a normal time that shrinks with the position."""

    normal_time: Floats
    learning: float | Floats
    learning_floor: float

    def _set_learning(
        self, normal_time: Any, learning: Any, floor: Any, names: Any, *others: Any
    ) -> int:
        """Validate these arguments and return n, which the first list among them all sets."""
        lists = [v for v in (normal_time, *others, learning, names) if not is_scalar(v)]
        labels = [v.index for v in lists if hasattr(v, "iloc")]
        if not all(labels[0].equals(index) for index in labels):
            raise ValueError(
                "the Series have different indexes; jobs go by position, so align them"
            )
        n = length_hint(lists[0], 1) if lists else 1
        self._set_names(names, n)
        self._set_per_job("normal_time", normal_time, n, "positive")
        if is_scalar(learning):
            self._set("learning", number("learning", learning, "finite"))
        else:
            self._set_per_job("learning", learning, n, "finite")
        self._set("learning_floor", number("learning_floor", floor))
        if self.learning_floor > 1:
            raise ValueError(f"learning_floor must be between 0 and 1, got {floor}")
        return n

    def unaided_time(self, job: Any, position: Any) -> Floats:
        index = self.learning if isinstance(self.learning, float) else self.learning[job]
        return self.normal_time[job] * self._learning_factor(position, index)

    def _learning_factor(self, position: Any, index: Any) -> Floats:
        factor = np.asarray(position, dtype=float) ** index
        return np.maximum(factor, self.learning_floor) if self.learning_floor else factor

    def _shared_learning_factors(self, n: int) -> Floats | None:
        """The factor of each position, unless it differs from job to job."""
        index = np.ravel(self.learning)
        if (index != index[0]).any():
            return None
        return self._learning_factor(np.arange(1.0, n + 1), float(index[0]))


@dataclass(frozen=True, eq=False, init=False)
class LinearJobs(_LearningJobs):
    """Jobs with the linear time of (9): `normal_time * r**learning - compression_rate * u`.

    Each per-job argument takes a list, an array or a Series, and a scalar stands for all jobs.

    Parameters
    ----------
    normal_time
        The time in position 1 with no resource.
    resource_cost
        v, the price of one unit of resource.
    compression_rate
        The time that one unit of resource saves.
    max_resource
        The most resource that the job can take.
    learning
        The index a, one for all jobs or one each. 0 is no learning; a positive value is ageing.
    min_time
        Resources never compress a job below this time. Learning alone may.
    names
        Distinct names; J1, J2, ... by default.
    learning_floor
        The learning factor is `max(r**learning, learning_floor)`.
    """

    normal_time: Floats
    resource_cost: Floats
    compression_rate: Floats
    max_resource: Floats
    learning: float | Floats
    min_time: float
    names: Sequence[str] | None
    learning_floor: float

    def __init__(
        self,
        normal_time: ArrayLike,
        resource_cost: ArrayLike = 0,
        compression_rate: ArrayLike = 1,
        max_resource: ArrayLike = 0,
        learning: ArrayLike = 0,
        min_time: float = 0,
        names: Sequence[str] | None = None,
        learning_floor: float = 0,
    ) -> None:
        n = self._set_learning(
            normal_time,
            learning,
            learning_floor,
            names,
            resource_cost,
            compression_rate,
            max_resource,
        )
        self._set_per_job("resource_cost", resource_cost, n)
        self._set_per_job("compression_rate", compression_rate, n)
        self._set_per_job("max_resource", max_resource, n)
        self._set("min_time", number("min_time", min_time))

    def time(self, job: Any, position: Any, resource: Any) -> Floats:
        """Equation (9)."""
        return self.unaided_time(job, position) - self.compression_rate[job] * resource

    def allocate(self, job: Any, position: Any, weight: Any) -> tuple[Floats, Floats]:
        """Lemma 4, (13): all the resource that fits if it pays, otherwise none."""
        unaided = self.unaided_time(job, position)
        if not self.max_resource.any():
            return np.zeros_like(unaided), unaided
        rate, limit = self.compression_rate[job], self.max_resource[job]
        pays = weight * rate > self.resource_cost[job]
        saved = np.clip(unaided - self.min_time, 0, rate * limit) * pays
        return np.minimum(saved / np.where(rate > 0, rate, 1), limit), unaided - saved

    def factors(self, weights: Floats) -> tuple[Floats, Floats] | None:
        """With no resource worth buying anywhere, a cell is normal_time times W_r r**a."""
        if self.max_resource.any():
            pays = weights.max() * self.compression_rate > self.resource_cost
            if (pays & (self.max_resource > 0)).any():
                return None
        learned = self._shared_learning_factors(len(weights))
        return None if learned is None else (self.normal_time, weights * learned)

    def broken_assumption(self) -> str | None:
        """Whether full compression gives a negative time somewhere, against the bound under (9)."""
        if self.min_time > 0 or not self.max_resource.any():
            return None
        # A job is at its shortest in the last position or, with ageing, in the first.
        shortest = np.minimum(self.normal_time, self.unaided_time(slice(None), len(self)))
        left = shortest - self.compression_rate * self.max_resource
        broken = np.flatnonzero(left < -ROUNDING * shortest)
        if not len(broken):
            return None
        return (
            f"Full compression would make the time of {len(broken)} of {len(self)} jobs negative "
            f"in some position (job {self.name(broken[0])} would reach {left[broken[0]]:.4g}), "
            "which (9) assumes never happens. Compression stops at a time of 0; "
            "set min_time to keep times positive."
        )


@dataclass(frozen=True, eq=False, init=False)
class ConvexJobs(_LearningJobs):
    """Jobs with the convex time of (14): `(normal_time * r**learning / u) ** exponent`.

    Parameters
    ----------
    normal_time
        The job's workload in position 1.
    resource_cost
        v, the price of one unit of resource. It must be positive, or no optimum exists.
    exponent
        k, which must be positive.
    learning, names, learning_floor
        As for `LinearJobs`.
    """

    normal_time: Floats
    resource_cost: Floats
    exponent: float
    learning: float | Floats
    names: Sequence[str] | None
    learning_floor: float

    def __init__(
        self,
        normal_time: ArrayLike,
        resource_cost: ArrayLike,
        exponent: float = 1,
        learning: ArrayLike = 0,
        names: Sequence[str] | None = None,
        learning_floor: float = 0,
    ) -> None:
        n = self._set_learning(normal_time, learning, learning_floor, names, resource_cost)
        self._set_per_job("resource_cost", resource_cost, n)
        self._set("exponent", number("exponent", exponent, "positive"))
        if not self.resource_cost.all():
            raise ValueError(
                f"no optimum exists: resource_cost of job {self.name(self.resource_cost.argmin())} "
                "is 0, so more resource is always better; give it a positive resource_cost"
            )

    def time(self, job: Any, position: Any, resource: Any) -> Floats:
        """Equation (14)."""
        return (self.unaided_time(job, position) / resource) ** self.exponent

    def allocate(self, job: Any, position: Any, weight: Any) -> tuple[Floats, Floats]:
        """Lemma 6, written as u = workload * (k W / (v workload)) ** (1 / (k + 1))."""
        if not np.all(weight):
            raise no_convex_optimum(int(np.ravel(position)[np.argmin(weight)]))
        k, workload = self.exponent, self.unaided_time(job, position)
        ratio = k * weight / (self.resource_cost[job] * workload)
        resource_per_work = ratio ** (1 / (k + 1))
        return workload * resource_per_work, resource_per_work / ratio

    def factors(self, weights: Floats) -> tuple[Floats, Floats] | None:
        """Theta and phi of (19)-(22), with the constant of (18) taken into phi."""
        learned = self._shared_learning_factors(len(weights))
        if learned is None:
            return None
        k = self.exponent
        share = k / (k + 1)
        theta = (self.resource_cost * self.normal_time) ** share
        phi = weights ** (1 / (k + 1)) * learned**share
        phi *= k**-share + k ** (1 / (k + 1))
        return theta, phi


def no_convex_optimum(position: int) -> ValueError:
    """The error for a weight of 0, which Lemma 6 does not allow for."""
    return ValueError(
        f"no optimum exists: time in position {position} costs nothing (its weight is 0), so less "
        "resource is always better; make the completion rate positive, or both the due_date and "
        "the tardiness rate"
    )
