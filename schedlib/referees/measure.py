"""Find the position weights of any objective by experiment, or times that contradict them."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..core.validation import Floats, count, number

__all__ = ["measure_weights"]

# Everyday sizes come first, so that a counterexample is easy to check by hand.
SCALES = (1, 10, 100, 0.1, 0.01, 0.001, 1e4, 1e6, 1e9)
#: The makespans that fill the gaps between those scales. Each is 4.7% above the one before.
MAKESPANS = np.geomspace(1e-3, 1e10, 653)
TOLERANCE = 1e-9  # a mismatch up to here is rounding
TINY = 1e-4  # and up to here it may be the error of a numerical search inside the objective
DECIMALS = 5  # the most that a trial at one of the SCALES has


class _Trial(NamedTuple):
    times: Floats
    predicted: float
    actual: float
    mismatch: float  # in the unit of `tolerance`


def measure_weights(
    objective: Callable[[Floats], float], n: int, tolerance: float = TOLERANCE
) -> Floats:
    """The W for which `objective(times) == W @ times`, where `times` is an array by position.

    W_j is the cost of one unit of time in position j alone. The weights are then tried on about
    700 seeded lists of times, with ties and zeros, whose makespans run from 0.001 to 1e10 in steps
    of under 5%. Passing is evidence, not proof: the objective may bend where no trial fell. So
    price the plan that you get with the objective itself, as in the example.

    Parameters
    ----------
    objective
        The cost of a list of times, without the cost of resources.
    n
        The number of positions.
    tolerance
        The mismatch to accept, as a share of the largest weight times the makespan (or times 1,
        if the makespan is shorter). Raise it if the objective is itself only approximate.

    Raises
    ------
    ValueError
        If the objective fails, or the weights misprice a trial, which the message shows. If no
        mismatch is above 1e-4, it calls them tiny and names a `tolerance` that accepts them.

    Warnings
    --------
    The objective sees positions, not jobs. Data of the jobs' own, such as a list of their
    importance, stay put when the jobs move. Such an objective may pass, and its weights then
    belong to another problem. Pricing the plan with it does not reveal that.

    Examples
    --------
    >>> from schedlib import LinearJobs, best_for_weights
    >>> def total_completion(times):
    ...     return times.cumsum().sum()
    >>> weights = measure_weights(total_completion, 3)
    >>> weights.tolist()
    [3.0, 2.0, 1.0]
    >>> plan = best_for_weights(LinearJobs([4, 1, 2]), weights)
    >>> plan.cost, float(total_completion(plan.processing_times) + plan.spending)
    (11.0, 11.0)
    """
    if not callable(objective):
        raise ValueError(f"objective must be a function of the times, got {objective!r}")
    n, tolerance = count("n", n), number("tolerance", tolerance)
    _cost(objective, np.zeros(n))  # if the objective always fails, show it on the simplest times
    weights = np.array([_cost(objective, np.eye(1, n, j)[0]) for j in range(n)])

    failed = []
    for times in _trial_times(n):
        trial = _compare(objective, weights, times)
        if tolerance < trial.mismatch <= TINY:
            # An objective that rounds its value is still exact on times with few decimals.
            trial = _compare(objective, weights, times.round(DECIMALS))
        if trial.mismatch > max(tolerance, TINY):
            found = _counterexample(weights, trial)
            raise ValueError(f"the objective has no position weights: {found}")
        if trial.mismatch > tolerance:
            failed.append(trial)
    if failed:
        worst = max(failed, key=lambda trial: trial.mismatch)
        enough = 10.0 ** math.ceil(math.log10(worst.mismatch))
        raise ValueError(
            "the weights fit the objective except for tiny mismatches. At worst, "
            f"{_counterexample(weights, worst)}. That may be a small real effect, or the "
            "error of a numerical search or of rounding inside the objective. Make the objective "
            f"exact, or accept the error with tolerance={enough:g}"
        )
    return weights


def _compare(objective: Callable[[Floats], float], weights: Floats, times: Floats) -> _Trial:
    predicted, actual = float(weights @ times), _cost(objective, times)
    error = abs(actual - predicted)
    # A numerical search errs by as much on short times as on the unit times that gave the weights.
    size = float(np.abs(weights).max() * max(times.sum(), 1))
    if size == 0:
        return _Trial(times, predicted, actual, math.inf if error else 0)
    return _Trial(times, predicted, actual, error / size)


def _counterexample(weights: Floats, trial: _Trial) -> str:
    if not trial.times.any():
        return (
            f"it is {trial.actual:.12g} when every time is 0, where any weights give 0; "
            "if that is a fixed charge, subtract it"
        )
    return (
        f"single units of time cost {_listed(weights)}, so the times {_listed(trial.times)} "
        f"should cost {trial.predicted:.12g}, but they cost {trial.actual:.12g}"
    )


def _trial_times(n: int) -> Iterator[Floats]:
    yield np.zeros(n)
    random = np.random.default_rng(0)
    for scale in SCALES:
        rising = np.arange(1.0, n + 1)
        tied, uneven = random.integers(0, 3, (3, n)), random.integers(1, 1000, (3, n)) / 100
        yield from scale * np.vstack([np.ones(n), rising, rising[::-1], tied, uneven])

    # Every other trial has the same proportions, so that each single time and each completion
    # time also grows in steps of under 10%. The trials between them add variety.
    steady = random.uniform(0.5, 1.5, n)
    for step, makespan in enumerate(MAKESPANS):
        proportions = random.uniform(0.01, 1, n) if step % 2 else steady
        decimals = 3 - math.floor(math.log10(makespan / n))  # about four digits, for the reader
        yield np.round(makespan * proportions / proportions.sum(), decimals)


def _cost(objective: Callable[[Floats], float], times: Floats) -> float:
    try:
        return number("its value", objective(times.copy()), "finite")  # it may sort in place
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:
        raise ValueError(f"objective fails for the times {_listed(times)}: {error}") from error


def _listed(values: Floats) -> str:
    return "[" + ", ".join(f"{value:.12g}" for value in values) + "]"
