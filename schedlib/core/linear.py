"""Section 2 of the paper: the linear model (9), and Lemma 4."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .jobs import ROUNDING
from .learning import LearningJobs
from .validation import Floats, number

FEW_JOBS = 100  # their cost matrix takes no time worth saving


@dataclass(frozen=True, eq=False, init=False)
class LinearJobs(LearningJobs):
    """Jobs with the linear time of (9): `normal_time * j**learning - compression_rate * u`.

    Here j is the position. Each per-job argument takes a list, an array or a Series, and a
    scalar stands for all jobs.

    Parameters
    ----------
    normal_time
        The time in position 1 with no resource.
    resource_cost
        v, the cost of one unit of resource.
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
        The learning factor is `max(j**learning, learning_floor)`.

    Raises
    ------
    ValueError
        If a value is out of range or the lists differ in length. The message names the job.

    Examples
    --------
    The first job, in position 2 with one unit of resource, takes 6 / 2 - 1:

    >>> jobs = LinearJobs([6, 4, 9], resource_cost=4, max_resource=[1, 0, 0], learning=-1)
    >>> float(jobs.time(job=0, position=2, resource=1))
    2.0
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
        saved = self._compressible(job, unaided) * pays
        return np.minimum(saved / np.where(rate > 0, rate, 1), limit), unaided - saved

    def least_cost(self, job: Any, position: Any, weight: Any) -> Floats:
        """Lemma 4 in half the steps: the cheaper of no compression and full compression."""
        # The long way keeps whole-number cells exact, follows a subclass's own `allocate`, and
        # broadcasts any arguments. The arithmetic in place needs one weight for each position.
        by_position = np.shape(position) == np.shape(weight) != ()
        if len(self) <= FEW_JOBS or type(self) is not LinearJobs or not by_position:
            return super().least_cost(job, position, weight)
        unaided, rate = self.unaided_time(job, position), self.compression_rate[job]
        saved = self._compressible(job, unaided)
        cost_of_saving = self.resource_cost[job] / np.where(rate > 0, rate, 1)  # per unit of time
        cost_of_saving = np.minimum(cost_of_saving, 1e308)  # or an overflow times no saving is NaN
        # In place, since fresh arrays would take longer than the arithmetic.
        compressed_cost = unaided - saved
        compressed_cost *= weight
        compressed_cost += np.multiply(saved, cost_of_saving, out=saved)
        unaided_cost = np.multiply(unaided, weight, out=unaided)
        return np.minimum(unaided_cost, compressed_cost, out=unaided_cost)

    def _compressible(self, job: Any, unaided: Floats) -> Floats:
        """The most time that resources can save: by their bound, or down to `min_time`."""
        room = np.maximum(unaided - self.min_time, 0) if self.min_time else unaided
        return np.minimum(room, self.compression_rate[job] * self.max_resource[job])

    def factors(self, weights: Floats) -> tuple[Floats, Floats] | None:
        """With no resource worth buying anywhere, a cell is normal_time times W_j j**a."""
        if self.max_resource.any():
            pays = weights.max() * self.compression_rate > self.resource_cost
            if (pays & (self.max_resource > 0)).any():
                return None
        learned = self._shared_learning_factors(len(weights))
        return None if learned is None else (self.normal_time, weights * learned)

    def all_equal(self) -> bool:
        data = self.normal_time, self.resource_cost, self.compression_rate, self.max_resource
        return not any(np.ptp(values) for values in (*data, self.learning))

    def shortest_unaided_times(self) -> Floats:
        """Where the bound under (9) is tightest: the last position or, with ageing, the first."""
        return np.minimum(self.normal_time, self.unaided_time(slice(None), len(self)))

    def broken_assumption(self) -> str | None:
        """Whether full compression gives a negative time somewhere, against the bound under (9)."""
        if self.min_time > 0 or not self.max_resource.any():
            return None
        shortest = self.shortest_unaided_times()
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
