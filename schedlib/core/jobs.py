"""What every resource model provides. It knows nothing about due dates: only position weights."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from .validation import Floats, Sign, is_scalar, vector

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

    def least_cost(self, job: Any, position: Any, weight: Any) -> Floats:
        """The least `weight * p + resource_cost * u`, which is a cell of the cost matrix."""
        resource, time = self.allocate(job, position, weight)
        cells = weight * time
        cells += self.resource_cost[job] * resource
        return cells

    def factors(self, weights: Floats) -> tuple[Floats, Floats] | None:
        """Job factors and position factors whose products are the cost matrix, if there are any."""
        return None

    def all_equal(self) -> bool:
        """Whether the jobs are known to be copies of one job, so that any sequence will do."""
        return False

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
