"""Read an answer in any usual form: lists, arrays, generators, fractions or text."""

import re
from collections.abc import Mapping, Set
from contextlib import suppress
from itertools import islice
from numbers import Integral, Real
from typing import Any

import numpy as np

from ...core.jobs import Jobs
from ...core.schedule import Schedule
from ...core.sequences import job_index, job_indices
from ...core.validation import Floats, Indices
from .feedback import Unreadable, WrongAnswer

SCHEDULE_PARTS = ("sequence", "resources", "due_dates")
MOST_GENERATED = 1000  # items taken from a generator, which may never end
DEEPEST = 4  # levels of lists within lists, one of which may hold itself


def plain(answer: Any, depth: int = DEEPEST) -> Any:
    """The answer in Python's own numbers and containers, with each generator run into a list."""
    if isinstance(answer, Schedule):
        answer = tuple(getattr(answer, part) for part in SCHEDULE_PARTS)
    if hasattr(answer, "to_numpy"):
        answer = answer.to_numpy()
    if hasattr(answer, "tolist"):
        answer = answer.tolist()
    if not depth or isinstance(answer, str | Set) or not np.iterable(answer):
        return answer
    if isinstance(answer, Mapping):
        return {plain(key): plain(item, depth - 1) for key, item in answer.items()}
    items = answer if isinstance(answer, list | tuple) else islice(answer, MOST_GENERATED)
    listed = [plain(item, depth - 1) for item in items]
    return tuple(listed) if isinstance(answer, tuple) else listed


def unusable_form(returned: Any, wanted: Any) -> str:
    """Name a type in a right result that could make a later rung fail, or return "" if none."""
    if isinstance(wanted, list | tuple):
        if isinstance(returned, list | tuple | np.ndarray):
            return next(filter(None, map(unusable_form, returned, wanted)), "")
        expected = "a list"
    elif isinstance(wanted, int) and not isinstance(returned, Integral):
        expected = "an int"
    elif isinstance(wanted, float) and not isinstance(returned, Real):
        expected = "a number"
    else:
        return ""
    return f"it returns the type {type(returned).__name__} where the ladder expects {expected}"


def is_blank(answer: Any, depth: int = DEEPEST) -> bool:
    """Whether any part of a plain answer is still the three dots."""
    if depth and isinstance(answer, dict | list | tuple):
        parts = answer.values() if isinstance(answer, dict) else answer
        return any(is_blank(part, depth - 1) for part in parts)
    return answer is None or answer is ... or (isinstance(answer, str) and answer in ("", "..."))


def read_numbers(answer: Any, shape: tuple[int, ...]) -> Floats:
    """One finite number, a list of them or a table, as `shape` says."""
    with suppress(TypeError, ValueError, ArithmeticError):
        given = np.array(_floats(answer, len(shape)))
        if given.shape == shape and np.isfinite(given).all():
            return given
    kind = ("one number", "a list of {} numbers", "{} lists of {} numbers")[len(shape)]
    kind = re.sub(r"\b(1 \w+)s\b", r"\1", kind.format(*shape))  # "1 number"
    raise Unreadable(f"give {kind}")


def read_each_or_all(answer: Any, n: int, name: str) -> Floats:
    """A number for each of n positions, or one number that stands for them all."""
    with suppress(Unreadable):
        return np.full(n, read_numbers(answer, ()))
    try:
        return read_numbers(answer, (n,))
    except Unreadable as error:
        raise Unreadable(f"for the {name}, {error}, or one number for all") from None


def read_sequence(answer: Any, jobs: Jobs) -> Indices:
    """0-based indices, from job names or from job numbers that count from 1 or from 0."""
    if isinstance(answer, str):
        spellings: list[Any] = [answer, re.sub(r"""[][(){}'"]""", "", answer)]
    else:
        answer = plain(answer)
        spellings = [list(map(str, answer))] if isinstance(answer, list | tuple) else []
    for names in spellings:
        with suppress(ValueError):
            return job_indices(jobs, names)
    listed = re.split(r"[-–>→,;\s]+", spellings[1].strip()) if isinstance(answer, str) else answer
    if isinstance(listed, list | tuple):
        with suppress(ValueError):
            listed = [job_index(jobs, str(name)) for name in listed]
    every_job = list(range(len(jobs)))
    advice = f"list each job once, as in {[jobs.name(job) for job in every_job]}"
    with suppress(Unreadable, TypeError):
        numbers = read_numbers(listed, (len(listed),))
        for indices in (numbers - 1, numbers):
            if sorted(indices) == every_job:
                return indices.astype(np.intp)
            if indices.size and np.isin(indices, every_job).all():
                raise WrongAnswer(advice)
    raise Unreadable(advice)


def read_schedule(answer: Any) -> tuple[Any, Any, Any]:
    """The sequence, the resources and the due dates, from a dict of them or a list of the three."""
    if isinstance(answer, dict) and set(answer) == set(SCHEDULE_PARTS):
        answer = [answer[part] for part in SCHEDULE_PARTS]
    if isinstance(answer, list | tuple) and len(answer) == 3 and np.iterable(answer[0]):
        return answer[0], answer[1], answer[2]
    raise Unreadable("give three things: the sequence, the resources and the due_dates")


def _floats(answer: Any, levels: int) -> Any:
    """Floats in lists that are nested `levels` deep."""
    if isinstance(answer, str):
        answer = re.sub(r"^[\w\s*]+=", "", answer)  # as in "d = 8"
    if not levels:
        return _number_in(answer) if isinstance(answer, str) else float(answer)
    if isinstance(answer, str):
        answer = _rows_in(answer) if levels > 1 else _entries_in(answer)
    if isinstance(answer, dict) and answer and min(answer) in (0, 1):
        with suppress(KeyError):  # the keys must count up from 0 or from 1
            answer = [answer[min(answer) + step] for step in range(len(answer))]
    if not isinstance(answer, list | tuple):
        raise TypeError("not a list")
    return [_floats(item, levels - 1) for item in answer]


def _number_in(text: str) -> float:
    numerator, slash, denominator = text.replace("−", "-").partition("/")
    return float(numerator) / float(denominator) if slash else float(numerator)


def _entries_in(text: str) -> list[str]:
    return re.findall(r"[^][(),;\s]+", re.sub(r"\s*/\s*", "/", text))


def _rows_in(text: str) -> list[str]:
    return [row for row in re.split(r"[]);\n]", text) if _entries_in(row)]
