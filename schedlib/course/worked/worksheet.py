"""Problems that a student can solve by hand, and the sheet that sets one."""

import numbers
from collections.abc import Iterator
from itertools import permutations, product
from random import Random
from typing import NamedTuple

import numpy as np

from ...core import validation
from ...core.assignment import assign
from ...core.convex import ConvexJobs
from ...core.costs import Costs, rule_name
from ...core.linear import LinearJobs
from ...core.rules import position_weights
from ...core.solver import cost_matrix
from ...core.validation import Floats, Indices
from .document import Document, fill
from .exact_problem import exact_problem
from .tableaux import tableaux

__all__ = ["MAX_SHEETS", "Problem", "worksheet_problem", "worksheet_problems"]

MAX_SHEETS = 500
MAX_DRAWS = 20_000  # for one sheet; the hardest kind needs a few hundred on average
PATIENCE = 300  # draws spent looking for an optimal order unlike those of the last two sheets
MAX_PRICE_UPDATES = {3: 2, 4: 3, 5: 6, 6: 10}  # of the Hungarian method, by the number of jobs
#: Each j**a is a fraction only if the index is whole, and -1 is the weakest such learning.
LEARNING = -1


class Problem(NamedTuple):
    """The arguments of `solve` and `explain`. Its `sheet()` sets the questions."""

    jobs: LinearJobs | ConvexJobs
    costs: Costs
    rule: str

    def sheet(self, grids: bool = False) -> Document:
        """The problem and its questions, with empty tables for the answers if `grids` is set."""
        return Document(fill("sheet", problem=exact_problem(*self), grids=grids))


def worksheet_problem(
    seed: int, rule: str = "CON", model: str = "linear", n_jobs: int = 4, number: int = 1
) -> Problem:
    """The problem on one numbered sheet. See `worksheet_problems` for the other arguments.

    Raises
    ------
    ValueError
        If the number is not from 1 to 500, or as `worksheet_problems` does.

    Examples
    --------
    >>> from schedlib import explain
    >>> problem = worksheet_problem(seed=1, rule="SLK", n_jobs=3)
    >>> len(problem.jobs), explain(*problem).cost.denominator
    (3, 1)
    """
    validation.count("number", number, MAX_SHEETS)
    return list(worksheet_problems(number, seed, rule, model, n_jobs))[-1]


def worksheet_problems(
    count: int, seed: int, rule: str = "CON", model: str = "linear", n_jobs: int = 4
) -> Iterator[Problem]:
    """Different problems, each with one optimum. A larger count begins with the same ones.

    Returns
    -------
    Iterator[Problem]
        `count` problems of `n_jobs` jobs, for the "linear" or the "convex" model.

    Raises
    ------
    ValueError
        At once for more than 500 problems, a size outside 3 to 6, or an unknown rule or model.
        While iterating, if no further problem of this kind can be found.

    Examples
    --------
    >>> [problem.rule for problem in worksheet_problems(2, seed=1, rule="dif", model="convex")]
    ['DIF', 'DIF']
    """
    rule = rule_name(rule)
    validation.count("count", count, MAX_SHEETS)
    if isinstance(seed, bool) or not isinstance(seed, numbers.Integral):
        raise ValueError(f"seed must be a whole number, got {seed!r}")
    if model not in ("linear", "convex"):
        raise ValueError(f"model must be linear or convex, got {model!r}")
    if not 3 <= validation.count("n_jobs", n_jobs) <= 6:
        raise ValueError(f"n_jobs must be from 3 to 6 for a problem done by hand, got {n_jobs}")
    return _problems(count, Random(f"{seed} {rule} {model} {n_jobs}"), rule, model, int(n_jobs))


def _problems(count: int, random: Random, rule: str, model: str, n: int) -> Iterator[Problem]:
    """Draw at random, and keep the problems that are instructive and unlike those before."""
    draw_jobs = _linear_jobs if model == "linear" else _convex_jobs
    seen = set()
    patterns: list[list[int]] = []
    for done in range(count):
        for draw in range(MAX_DRAWS):
            costs = _costs(random, rule, n)
            weights = position_weights(n, costs, rule)
            jobs = draw_jobs(random, weights)
            if jobs is None or (best := _instructive_optimum(jobs, weights)) is None:
                continue
            # Left to chance, most answers would be the SPT order with the last two exchanged.
            pattern = np.argsort(jobs.normal_time[best]).tolist()
            working = (*weights, *sorted(zip(jobs.normal_time, jobs.resource_cost)))
            if working not in seen and (pattern not in patterns[-2:] or draw > PATIENCE):
                seen.add(working)
                patterns.append(pattern)
                yield Problem(jobs, costs, rule)
                break
        else:
            raise ValueError(
                f"found only {done} different {model} {rule} problems of {n} jobs, not {count}; "
                "ask for fewer sheets or another size"
            )


def _costs(random: Random, rule: str, n: int) -> Costs:
    """Rates at which the best due dates are unique, with early and tardy jobs under CON and SLK."""
    most_rates = (6, 6, 4, 2) if rule == "DIF" else (12, 12, 3, 2)
    while True:
        alpha, beta, gamma, delta = (random.randint(1, most) for most in most_rates)
        quotient = n * (beta - gamma) / (alpha + beta)
        inside = 1 < quotient < n - 1 and not quotient.is_integer()
        if (beta != gamma) if rule == "DIF" else inside:
            return Costs(alpha, beta, gamma, delta)


def _linear_jobs(random: Random, weights: Floats) -> LinearJobs | None:
    """Jobs that meet the bound under (9) and give a matrix of whole numbers, or else None."""
    n = len(weights)
    if n >= 5 and weights[4] % 5:  # the times are not multiples of 5, so W_5 / 5 must be whole
        return None
    times = [(6 if n == 3 else 12) * size for size in random.sample(range(1, 8), n)]
    rates, limits = zip(*(_rate_and_limit(random, time / n) for time in times))
    resource_costs = [random.randint(1, min(int(rate * weights.max()), 60)) for rate in rates]
    return LinearJobs(times, resource_costs, rates, limits, LEARNING)


def _rate_and_limit(random: Random, time_if_last: float) -> tuple[int, int]:
    """A compression rate and a limit that leave a job some time, even in the last position."""
    pairs = product(range(1, 5), range(1, 7))
    return random.choice([(rate, limit) for rate, limit in pairs if rate * limit < time_if_last])


def _convex_jobs(random: Random, weights: Floats) -> ConvexJobs | None:
    """Jobs built backwards from whole times p and resources u. With k = 1, Lemma 6 is v u = W p."""
    planned_times = sorted(random.choices(range(1, 7), k=len(weights)))
    rows = []
    for j, (W, p) in enumerate(zip(weights, planned_times), 1):
        divisors = (u for u in range(1, 13) if W * p % u == 0)
        fitting = [u for u in divisors if W * p / u <= 40 and j * p * u < 100]  # small data
        if not fitting:
            return None
        u = random.choice(fitting)
        rows.append((j * p * u, W * p / u))  # the normal time and v
    # Lemma 7 must put each job where it was built to go. These are the squares of its factors.
    theta, phi = np.prod(rows, axis=1), weights / np.arange(1, len(rows) + 1)
    if (np.argsort(-theta, stable=True) != np.argsort(phi, stable=True)).any():
        return None
    times, resource_costs = zip(*random.sample(rows, len(rows)))
    return ConvexJobs(times, resource_costs, 1, LEARNING)


def _instructive_optimum(jobs: LinearJobs | ConvexJobs, weights: Floats) -> Indices | None:
    """The optimal sequence, or None if the problem would make a poor exercise by hand."""
    matrix = cost_matrix(jobs, weights)
    best = assign(matrix)[0]
    if _can_be_guessed(jobs, best) or _has_ties(jobs, matrix):
        return None
    if isinstance(jobs, ConvexJobs):
        return best
    return best if _only_some_buy(jobs, weights, best) and _takes_a_few_updates(matrix) else None


def _can_be_guessed(jobs: LinearJobs | ConvexJobs, sequence: Indices) -> bool:
    """Whether the sequence is the SPT order, or the order of the table."""
    return bool((np.diff(jobs.normal_time[sequence]) >= 0).all() or (np.diff(sequence) > 0).all())


def _has_ties(jobs: LinearJobs | ConvexJobs, matrix: Floats) -> bool:
    """Whether two sequences are optimal, or two jobs have the same normal time."""
    n = len(jobs)
    sequences = np.array(list(permutations(range(n))))
    totals = matrix[sequences, range(n)].sum(axis=1)
    return bool(np.isclose(totals, totals.min()).sum() > 1) or len(set(jobs.normal_time)) < n


def _only_some_buy(jobs: LinearJobs, weights: Floats, sequence: Indices) -> bool:
    """Whether the sequence has both negative and positive net costs, and none that is 0."""
    net_cost = jobs.resource_cost[sequence] - weights * jobs.compression_rate[sequence]
    return bool(net_cost.all() and net_cost.min() < 0 < net_cost.max())


def _takes_a_few_updates(matrix: Floats) -> bool:
    """Whether the Hungarian method needs a price update, but not too many to do by hand."""
    updates = sum(tableau.step == "shift" for tableau in tableaux(matrix.round().astype(int)))
    return 1 <= updates <= MAX_PRICE_UPDATES[len(matrix)]
