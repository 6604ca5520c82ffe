"""The problems on which a student's function is tried.

Each generator takes the number of jobs and a seeded source of random numbers, and yields the
arguments of one call after another, the plainest first. All numbers are short enough to retype.
"""

from collections.abc import Iterator
from itertools import cycle, product
from typing import Any

import numpy as np
from numpy.random import Generator

from ...core.convex import ConvexJobs
from ...core.costs import RULES, Costs
from ...core.linear import LinearJobs
from ...core.validation import Floats
from .definitions import alternating_tree, measured_weights

Problems = Iterator[tuple[Any, ...]]

MOST_JOBS = 6
RATES = (
    Costs(2, 7, 3, 1),
    Costs(1, 2, 0.4, 3),  # the paper's
    Costs(3.5, 2.45, 1, 1.5),  # l* is small, and changes if alpha, beta or their sum is truncated
    Costs(1, 3, 1, 1),  # the fraction in (2) is whole if n is even
    Costs(1, 5, 1, 2),  # and here if n is 3 or 6
    Costs(1, 4, 3, 2),  # and here if n is 5
    Costs(1, 2, 5, 3),  # gamma > beta
    Costs(2, 3, 3, 1),  # gamma = beta
    Costs(3, 6, 1, 0),  # the weights have a peak
    Costs(0, 3, 1, 2),
    Costs(2, 0, 1, 1),
    Costs(2, 3, 0, 0),  # some weights are 0
    Costs(0, 4, 0, 1),  # l* = n
    Costs(0, 0, 1, 2),  # (2) divides by zero
    Costs(0, 0, 0, 0),
)
LEARNING = (-1, 0, -0.5, -0.2)
EXPONENTS = (1, 2, 0.5, 3, 1.5)
#: How many problems the algorithms get at the larger sizes, where a brute force is slow.
MOST_SCHEDULES = {4: 15, 5: 12, 6: 6}


def for_cost(n: int, rng: Generator) -> Problems:
    """Times, due dates on both sides of the completion times, and rates."""
    for index, costs in enumerate(RATES * 2):
        times = _times(n, rng, index)
        lateness = rng.integers(-4, 5, n) / (1 if index < len(RATES) else 2)
        yield times, np.maximum(np.cumsum(times) - lateness, 0).tolist(), costs


def for_critical_position(n: int, rng: Generator) -> Problems:
    """Every set of rates."""
    return ((n, costs) for costs in RATES)


def for_due_dates(n: int, rng: Generator) -> Problems:
    """Every set of rates under every rule."""
    for index, (costs, rule) in enumerate(product(RATES, RULES)):
        yield _times(n, rng, index), costs, rule


def for_weights(n: int, rng: Generator) -> Problems:
    """Every set of rates under every rule."""
    return product([n], RATES, RULES)


def _times(n: int, rng: Generator, index: int) -> list[float]:
    """Distinct whole times at first, and then also halves, ties and a time of 0."""
    if index < 12 or index % 2:
        return (2 + rng.permutation(8)[:n]).tolist()
    return (rng.integers(0, 7, n) / 2).tolist()


def for_linear_resource(n: int, rng: Generator, bound_holds: bool = True) -> Problems:
    """One job in one position, at a weight above, below or exactly at its break-even point."""
    for index in range(24):
        weight = int(rng.integers(2, 10)) + (0 if index < 12 else 0.5)
        jobs = _linear_jobs(np.full(n, weight), rng, index, bound_holds)
        yield jobs, int(rng.integers(n)), int(rng.integers(1, n + 1)), weight


def for_matrix(n: int, rng: Generator) -> Problems:
    """Linear jobs and any weights."""
    for index in range(12):
        weights = rng.permutation(9)[:n].astype(float) + (1 if index < 8 else 0.5)
        yield _linear_jobs(weights, rng, index, bound_holds=True), weights.tolist()


def for_algorithm_1(n: int, rng: Generator, bound_holds: bool = True) -> Problems:
    """Linear jobs whose resources are worth buying in some positions."""
    for index, (costs, rule) in enumerate(_settings(n, rng)):
        yield _linear_jobs(measured_weights(n, costs, rule), rng, index, bound_holds), costs, rule


def _settings(n: int, rng: Generator) -> list[tuple[Costs, str]]:
    if n not in MOST_SCHEDULES:
        return list(product(RATES, RULES))
    drawn = rng.permutation(len(RATES))[: MOST_SCHEDULES[n]]
    return list(zip([RATES[i] for i in drawn], cycle(RULES)))


def _linear_jobs(weights: Floats, rng: Generator, index: int, bound_holds: bool) -> LinearJobs:
    """Jobs that meet the bound under (9) in every position, or that need not."""
    n, learning = len(weights), LEARNING[index % len(LEARNING)]
    rate = rng.integers(1, 4, n)
    time = 4 * n * rng.integers(1, 7, n)
    just_fits = np.ceil(time * float(n) ** learning / rate - 1e-9) - 1
    most = just_fits if bound_holds else 2 * time
    limit = just_fits if index % 3 == 2 else rng.integers(most // 2, most + 1)
    break_even = rate * rng.choice(weights, n)
    price = (break_even * rng.choice([0.5, 0.75, 1.25, 2], n)).round()
    data = np.array([time, price, rate, limit])
    if index % 5 == 3:  # a net cost that is nearly 0
        data[1] = abs(break_even + rng.choice([-0.25, 0.25], n)).round(6)
    if index % 5 == 4:  # ties: a net cost of 0, and two equal jobs
        data[1] = break_even.round(6)
        data[:, -1] = data[:, 0]
    if index % 11 == 10:  # a free resource, and a job that can take none
        data[1, 0] = data[3, -1] = 0
    if index % 7 == 6:  # short jobs, whose cells differ only after the decimal point
        data[[0, 3]] /= 100
    return LinearJobs(data[0], data[1], data[2], data[3], learning)


def for_assignment(n: int, rng: Generator) -> Problems:
    """Square matrices of five kinds."""
    for _ in range(10):
        products = np.outer(*rng.integers(1, 7, (2, n)))
        yield (rng.integers(1, 10, (n, n)).tolist(),)
        yield (rng.integers(0, 3, (n, n)).tolist(),)  # ties
        yield ((products + rng.integers(0, 4, (n, n))).tolist(),)  # all jobs want one position
        yield (rng.uniform(1, 20, (n, n)).round(1).tolist(),)  # not exact in binary
        yield ((rng.integers(1, 90, (n, n)) * 10 ** rng.integers(2, 6)).tolist(),)  # large


def for_tree(n: int, rng: Generator) -> Problems:
    """A tableau, an assignment of some jobs to its zeros, and a job that is unassigned."""
    for index in range(60):
        rows, columns = rng.permutation(n), rng.permutation(n)
        assigned = n - 1 if index % 3 else int(rng.integers(n))
        tableau = rng.integers(1, 10, (n, n)) * (rng.random((n, n)) > 0.2)
        tableau[rows[:assigned], columns[:assigned]] = 0
        path = int(rng.integers(assigned + 2))  # the length of a planted alternating path
        tableau[np.roll(rows, 1)[:path], columns[:path]] = 0
        job_in = dict(sorted(zip(columns[:assigned].tolist(), rows[:assigned].tolist())))
        scale = 1 if index < 40 else (10_000, 0.25)[index % 2]
        yield (scale * tableau).tolist(), job_in, int(rows[-1])


def for_update(n: int, rng: Generator) -> Problems:
    """A tableau, with the rows and the columns of a tree that is stuck."""
    for tableau, job_in, root in for_tree(n, rng):
        columns = list(alternating_tree(tableau, job_in, root))
        if all(column in job_in for column in columns):
            yield tableau, [root, *(job_in[column] for column in columns)], columns


def for_augment(n: int, rng: Generator) -> Problems:
    """An assignment, and a tree that has reached a free column."""
    for tableau, job_in, root in for_tree(n, rng):
        predecessor = alternating_tree(tableau, job_in, root)
        for free in predecessor.keys() - job_in.keys():
            yield job_in, predecessor, free


def for_factors(n: int, rng: Generator) -> Problems:
    """Convex jobs and any positive weights."""
    for index in range(10):
        yield _convex_jobs(n, rng, index), (2 + rng.permutation(9)[:n]).tolist()


def for_matching(n: int, rng: Generator) -> Problems:
    """Distinct factors at first, and then factors with ties."""
    for _ in range(12):
        yield (1 + rng.permutation(9)[:n]).tolist(), (1 + rng.permutation(9)[:n]).tolist()
    for _ in range(12):
        yield tuple((rng.integers(1, 4, (2, n)) / 2).tolist())


def for_convex_resource(n: int, rng: Generator) -> Problems:
    """One job in one position, at a positive weight."""
    for index in range(10):
        job, position, weight = rng.integers([0, 1, 2], [n, n + 1, 20]).tolist()
        yield _convex_jobs(n, rng, index), job, position, weight


def for_algorithm_2(n: int, rng: Generator) -> Problems:
    """Convex jobs, at those rates for which Lemma 6 has an optimum."""
    for index, (costs, rule) in enumerate(_settings(n, rng)):
        if measured_weights(n, costs, rule).all():
            yield _convex_jobs(n, rng, index), costs, rule


def _convex_jobs(n: int, rng: Generator, index: int) -> ConvexJobs:
    data = rng.integers(2, [[21], [10]], (2, n))
    if index % 7 == 6:  # two equal jobs
        data[:, -1] = data[:, 0]
    exponent, learning = EXPONENTS[index % len(EXPONENTS)], LEARNING[index % len(LEARNING)]
    return ConvexJobs(data[0], data[1], exponent, learning)
