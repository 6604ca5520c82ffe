"""The five steps of Algorithms 1 and 2 in fractions, with the intermediate values to display.

A matrix has a row for each job and a column for each position. Both count from 0.
"""

import math
from fractions import Fraction
from itertools import pairwise, permutations
from typing import NamedTuple

import numpy as np

from .exact import NOISE, Fractions, power, powers, tidy
from .exact_problem import ExactConvexProblem, ExactLinearProblem, ExactProblem
from .tableaux import Tableau, tableaux

Cell = tuple[int, int]  # a job and a position


# Step 1: the critical position


class CriticalPosition(NamedTuple):
    """l* of (2), and the quotient of which it is the ceiling."""

    quotient: Fraction
    l_star: int


def critical_position(problem: ExactProblem) -> CriticalPosition:
    """The l* of (2). It is 0 if alpha + beta is 0, since a later due date then saves nothing."""
    divisor = problem.alpha + problem.beta
    quotient = problem.n * (problem.beta - problem.gamma) / divisor if divisor else Fraction(0)
    return CriticalPosition(quotient, max(math.ceil(quotient), 0))


# Step 2: what each job costs in each position


def position_weights(problem: ExactProblem) -> Fractions:
    """W_j of (10)-(12) in notebook 2's form, the smaller of two costs, which needs no cases."""
    alpha, beta, gamma, n = problem.alpha, problem.beta, problem.gamma, problem.n

    def weight(j: int) -> Fraction:
        smaller = {
            "CON": min(alpha * (j - 1) + gamma * n, beta * (n - j + 1)),
            "SLK": min(alpha * j + gamma * n, beta * (n - j)) + gamma,
            "DIF": min(gamma, beta) * (n - j + 1),
        }
        return smaller[problem.rule] + problem.delta * (n - j + 1)

    return np.array([weight(j) for j in range(1, n + 1)])


class LinearCells(NamedTuple):
    """The matrices of Algorithm 1's step 2, in the order in which they are worked out."""

    learned_time: Fractions  # the time with no resource
    net_cost: Fractions  # v_i - W_j a_i
    wanted: Fractions  # the resource of (13)
    bought: Fractions  # as much of that as the time allows
    cost: Fractions  # c_ij

    def examples(self) -> list[Cell]:
        """A cell that buys nothing, one that buys its limit and one that is cut short, if any."""
        buys = self.bought > 0
        kinds = (~buys, buys & (self.bought == self.wanted), buys & (self.bought < self.wanted))
        return [tuple(np.argwhere(kind)[-1].tolist()) for kind in kinds if kind.any()]


def linear_cells(problem: ExactLinearProblem, weights: Fractions) -> LinearCells:
    """Lemma 4 in every cell, stopping where the time would fall below `min_time`."""
    learned_time = problem.normal_time[:, None] * problem.learning_factors()
    rate = problem.compression_rate[:, None]
    net_cost = problem.resource_cost[:, None] - weights * rate
    wanted = np.where(net_cost < 0, problem.max_resource[:, None], 0)
    spare_time = np.maximum(learned_time - problem.min_time, 0)
    bought = np.minimum(wanted, spare_time / np.where(rate == 0, 1, rate))  # avoids dividing by 0
    return LinearCells(
        learned_time, net_cost, wanted, bought, weights * learned_time + net_cost * bought
    )


class ConvexCells(NamedTuple):
    """The factors of Algorithm 2's step 2. Phi is a matrix, since jobs may learn differently."""

    learning_factor: Fractions
    constant: Fraction  # K, the powers of k in (18)
    theta: Fractions
    phi: Fractions
    cost: Fractions  # c_ij

    @property
    def sortable(self) -> bool:
        """Whether phi belongs to the position alone, as Lemma 7 needs."""
        return bool((self.learning_factor == self.learning_factor[0]).all())


def convex_cells(problem: ExactConvexProblem, weights: Fractions) -> ConvexCells:
    """(18) and (19) in every cell."""
    k, learning_factor = problem.exponent, problem.learning_factors()
    constant = power(k, -k / (k + 1)) + power(k, 1 / (k + 1))
    theta = powers(problem.resource_cost * problem.normal_time, k / (k + 1))
    phi = powers(weights, 1 / (k + 1)) * powers(learning_factor, k / (k + 1))
    return ConvexCells(learning_factor, constant, theta, phi, constant * theta[:, None] * phi)


# Step 3: the sequence. It is the `preferred` one wherever exact arithmetic finds that optimal.


class SortedMatching(NamedTuple):
    """The sequence of Lemma 7, and its sum of theta times phi."""

    sequence: list[int]
    sum_of_products: Fraction


def match_by_sorting(cells: ConvexCells, preferred: list[int]) -> SortedMatching:
    """The rearrangement inequality: the largest theta takes the smallest phi, and so on."""
    theta, phi = cells.theta, cells.phi[0]
    rank_of_position = np.argsort(np.argsort(phi))
    sequence = np.argsort(-theta)[rank_of_position].tolist()
    least = theta[sequence] @ phi
    tied = theta[preferred] @ phi <= least * (1 + NOISE)
    return SortedMatching(preferred if tied else sequence, least)


class HungarianMatching(NamedTuple):
    """The sequence of Lemma 5, the tableaux that lead to it, and how many sequences tie."""

    sequence: list[int]
    tableaux: list[Tableau]
    optima: int

    def augmenting_paths(self) -> list[list[list[Cell]]]:
        """For each tableau, the paths that turn the assignment before it into its own."""
        assignments = [{}, *(tableau.assignment for tableau in self.tableaux)]
        return [_augmenting_paths(*pair) for pair in pairwise(assignments)]


def match_by_hungarian_method(cost: Fractions, preferred: list[int]) -> HungarianMatching:
    """The optimal sequences are those that lie on the zeros of the last tableau."""
    *earlier, last = _tableaux_without_noise(cost)
    is_zero = (last.reduced_costs == 0).tolist()
    optima = [
        list(sequence)
        for sequence in permutations(range(len(cost)))
        if all(is_zero[job][position] for position, job in enumerate(sequence))
    ]
    sequence = preferred if preferred in optima else optima[0]
    last = last._replace(seats=dict(enumerate(sequence)))
    return HungarianMatching(sequence, [*earlier, last], len(optima))


def _tableaux_without_noise(cost: Fractions) -> list[Tableau]:
    """Irrational costs that tie differ in their last digits. Show such differences as 0."""
    noise = NOISE * cost.max()

    def cleaned(values: Fractions) -> Fractions:
        return np.where(abs(values) > noise, values, 0)

    shown: list[Tableau] = []
    for tableau in tableaux(cost):
        if tableau.step == "shift" and tableau.delta <= noise:  # it looks like the one before
            shown[-1] = shown[-1]._replace(seats=tableau.assignment)
        else:
            shown.append(
                tableau._replace(
                    excess=cleaned(tableau.reduced_costs),
                    job_prices=cleaned(tableau.job_prices),
                    prices=cleaned(tableau.position_prices),
                )
            )
    return shown


def _augmenting_paths(before: dict[int, int], after: dict[int, int]) -> list[list[Cell]]:
    """The paths that turn one assignment into the next. An assignment is {position: job}."""
    new_position = {job: position for position, job in after.items()}
    paths = []
    for root in sorted(set(after.values()) - set(before.values())):
        path = [(root, new_position[root])]
        while (displaced := before.get(path[-1][1])) is not None:
            path.append((displaced, new_position[displaced]))
        paths.append(path)
    return paths


# Step 4: the resources and the processing times


class Allocation(NamedTuple):
    """By position: the normal time after learning, the resource and the processing time."""

    learned_time: Fractions
    resources: Fractions
    times: Fractions


def linear_allocation(
    problem: ExactLinearProblem, cells: LinearCells, sequence: list[int]
) -> Allocation:
    """Each job buys what step 2 found for its position, and (9) gives its time."""
    chosen = sequence, range(problem.n)
    learned_time, resources = cells.learned_time[chosen], cells.bought[chosen]
    times = learned_time - problem.compression_rate[sequence] * resources
    return Allocation(learned_time, resources, times)


def convex_allocation(
    problem: ExactConvexProblem, cells: ConvexCells, weights: Fractions, sequence: list[int]
) -> Allocation:
    """Lemma 6 and (14)."""
    k, resource_cost = problem.exponent, problem.resource_cost[sequence]
    workload = problem.normal_time[sequence] * cells.learning_factor[sequence, range(problem.n)]
    resources = powers(k * weights / resource_cost, 1 / (k + 1)) * powers(workload, k / (k + 1))
    times = resource_cost * resources / (k * weights)  # (14) at this resource, with no more roots
    return Allocation(workload, resources, times)


# Step 5: the due dates and the cost


class Pricing(NamedTuple):
    """The columns of (1) by position, and their total."""

    times_waited: list[Fraction]  # they add up to CON's due date, or to SLK's slack
    completion_times: Fractions
    due_dates: Fractions
    earliness: Fractions
    tardiness: Fractions
    spending: Fractions  # v u
    cost: Fraction


def due_dates_and_cost(
    problem: ExactProblem, l_star: int, sequence: list[int], allocation: Allocation
) -> Pricing:
    """(3), (5)-(6) or Lemma 3, and then (1) from the schedule alone."""
    times = allocation.times
    completion = np.cumsum(times)
    waited = list(times[: l_star if problem.rule == "CON" else max(l_star - 1, 0)])
    if problem.rule == "CON":
        due_dates = np.full(problem.n, sum(waited), dtype=object)
    elif problem.rule == "SLK":
        due_dates = times + sum(waited)
    else:
        due_dates = completion if problem.gamma < problem.beta else np.zeros_like(completion)
    earliness = np.maximum(due_dates - completion, 0)
    tardiness = np.maximum(completion - due_dates, 0)
    spending = problem.resource_cost[sequence] * allocation.resources
    cost = (
        problem.alpha * earliness.sum()
        + problem.beta * tardiness.sum()
        + problem.gamma * due_dates.sum()
        + problem.delta * completion.sum()
        + spending.sum()
    )
    return Pricing(waited, completion, due_dates, earliness, tardiness, spending, tidy(cost))
