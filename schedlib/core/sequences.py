"""Jobs as a caller refers to them: by 0-based index, or by name."""

import numbers
import re
from collections import Counter
from typing import Any

import numpy as np

from .jobs import Jobs
from .validation import Indices, permutation

__all__ = ["job_index", "job_indices"]

# A name may itself hold a space or a hyphen, so those are tried last.
SEPARATORS = (r",", r";|->|→", r"\s+", r"[-–]")
NAMES_SHOWN = 8


def job_index(jobs: Jobs, job: Any) -> int:
    """The 0-based index of a job that is given by that index, or by its name in any letter case."""
    if isinstance(job, str):
        return _named(jobs, [job])[0]
    if (
        isinstance(job, bool)
        or not isinstance(job, numbers.Integral)
        or not 0 <= int(job) < len(jobs)
    ):
        raise ValueError(f"job must be a name or an index from 0 to {len(jobs) - 1}, got {job!r}")
    return int(job)


def job_indices(jobs: Jobs, sequence: Any) -> Indices:
    """A whole sequence as 0-based indices.

    It may be given as those indices, as names, or as one text such as "J2, J1, J3". A ValueError
    says which job is unknown, repeated or missing.
    """
    if isinstance(sequence, str):
        sequence = _split(sequence, len(jobs))
    if not _holds_text(sequence):
        return permutation(sequence, len(jobs))
    names = list(sequence)
    if not all(isinstance(name, str) for name in names):
        raise ValueError(f"sequence must hold either names or job indices, not both; got {names}")
    order = _named(jobs, names)
    counts = np.bincount(order, minlength=len(jobs))
    for fault, wrong in (("repeats", counts > 1), ("lacks", counts == 0)):
        if wrong.any():
            name = jobs.name(wrong.argmax())
            raise ValueError(f"sequence must hold each job once, but {fault} {name}")
    return np.array(order, dtype=np.intp)


def _holds_text(sequence: Any) -> bool:
    if isinstance(sequence, np.ndarray) and sequence.dtype.kind in "iuf":
        return False  # without a pass over a long array
    is_ordered = hasattr(sequence, "__getitem__") and not isinstance(sequence, dict)
    return is_ordered and np.iterable(sequence) and any(isinstance(x, str) for x in sequence)


def _split(text: str, n: int) -> list[str]:
    """The names in a text, by the first separator that gives n of them."""
    splits = [
        [name for name in re.split(separator, text) if name.strip()] for separator in SEPARATORS
    ]
    for names in [[text], *splits]:
        if len(names) == n:
            return names
    # The count is wrong, so split as well as possible for the error to name the job.
    return next((names for names in splits if len(names) > 1), [text])


def _named(jobs: Jobs, names: list[str]) -> list[int]:
    """The index of each name. Letter case counts only where it tells two jobs apart."""
    exact = {jobs.name(job): job for job in range(len(jobs))}
    spellings = Counter(map(_loosely, exact))
    loose = {_loosely(name): job for name, job in exact.items() if spellings[_loosely(name)] == 1}
    indices = []
    for name in names:
        index = exact.get(name, exact.get(name.strip(), loose.get(_loosely(name))))
        if index is None:
            known = ", ".join(list(exact)[:NAMES_SHOWN]) + (", ..." * (len(exact) > NAMES_SHOWN))
            raise ValueError(f"no job is named {str(name).strip()!r}; the names are {known}")
        indices.append(index)
    return indices


def _loosely(name: str) -> str:
    return name.strip().casefold()
