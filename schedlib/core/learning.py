"""The learning effect, which both of the paper's resource models have."""

import warnings
from operator import length_hint
from typing import Any

import numpy as np

from .jobs import Jobs
from .validation import Floats, is_scalar, number


class LearningJobs(Jobs):
    """What (9) and (14) share: a normal time that shrinks with the position."""

    normal_time: Floats
    learning: float | Floats
    learning_floor: float

    def _set_learning(
        self, normal_time: Any, learning: Any, floor: Any, names: Any, *others: Any
    ) -> int:
        """Validate these arguments, and return n: the length of the first one that is a list."""
        arguments = (normal_time, *others, learning, names)
        lists = [values for values in arguments if not is_scalar(values)]
        labels = _series_labels(lists)
        n = length_hint(lists[0], 1) if lists else 1
        if names is None and len(labels) == n > 0:
            names = labels
        self._set_names(names, n)
        _warn_if_reordered(labels, tuple(self.names or ()))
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


def _warn_if_reordered(labels: tuple[str, ...], names: tuple[str, ...]) -> None:
    """Warn if `names` is the Series' index in another order, since values go by position."""
    if set(labels) != set(names) or labels == names:
        return
    label, name = next(pair for pair in zip(labels, names) if pair[0] != pair[1])
    warnings.warn(
        "names and the Series list the jobs in different orders. The names win, so job "
        f"{name!r} gets the values labelled {label!r}; to go by label, pass series[names].",
        stacklevel=4,  # the line that builds the jobs
    )


def _series_labels(lists: list[Any]) -> tuple[str, ...]:
    """The index that the pandas Series among these share, if it is text that can name jobs."""
    indexes = [values.index for values in lists if hasattr(values, "iloc")]
    if not all(indexes[0].equals(index) for index in indexes):
        raise ValueError("the Series have different indexes; jobs go by position, so align them")
    if indexes and indexes[0].is_unique and all(isinstance(x, str) for x in indexes[0]):
        return tuple(indexes[0])
    return ()
