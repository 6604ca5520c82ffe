"""Our version of each rung of `write_it_yourself.ipynb`, for a student who is stuck to borrow.

These are that notebook's solutions, line for line, so they use only what a first course teaches.
"""

from collections.abc import Callable
from math import ceil
from typing import Any

from ..core.convex import ConvexJobs
from ..core.costs import Costs
from ..core.linear import LinearJobs

__all__ = ["borrow"]

Numbers = list[float]
Table = list[Numbers]
RowByColumn = dict[int, int]
Plan = tuple[list[int], Numbers, Numbers]


def borrow(step: str) -> Callable[..., Any]:
    """Our function for a step of `check.function`. It calls our earlier rungs, not the student's.

    Raises
    ------
    ValueError
        If there is no such step.

    Examples
    --------
    >>> my_hungarian = borrow("assignment")
    >>> my_hungarian([[4, 1], [6, 5]])
    [1, 0]
    """
    if not isinstance(step, str) or step not in RUNGS:
        raise ValueError(f"step must be one of {', '.join(RUNGS)}; got {step!r}")
    return RUNGS[step]


def my_cost(times: Numbers, due_dates: Numbers, costs: Costs) -> float:
    """(1) without the resources."""
    total = completion = 0.0
    for time, due in zip(times, due_dates):
        completion += time
        total += costs.earliness * max(0, due - completion)
        total += costs.tardiness * max(0, completion - due)
        total += costs.due_date * due + costs.completion * completion
    return total


def my_l_star(n: int, costs: Costs) -> int:
    """(2)."""
    if costs.due_date >= costs.tardiness:
        return 0
    fraction = n * (costs.tardiness - costs.due_date) / (costs.earliness + costs.tardiness)
    return ceil(round(fraction, 9))


def my_due_dates(times: Numbers, costs: Costs, rule: str) -> Numbers:
    """Lemmas 1-3."""
    n = len(times)
    l_star = my_l_star(n, costs)
    if l_star == 0:
        return list(times) if rule == "SLK" else [0] * n
    if rule == "CON":
        return [sum(times[:l_star])] * n
    if rule == "SLK":
        return [time + sum(times[: l_star - 1]) for time in times]
    return [sum(times[:j]) for j in range(1, n + 1)]


def my_weights(n: int, costs: Costs, rule: str) -> Numbers:
    """(4), (7) and (8)."""
    alpha, beta, gamma = costs.earliness, costs.tardiness, costs.due_date
    weights = []
    for j in range(1, n + 1):
        if rule == "CON":
            smaller = min(alpha * (j - 1) + gamma * n, beta * (n - j + 1))
        elif rule == "SLK":
            smaller = min(alpha * j + gamma * n, beta * (n - j)) + gamma
        else:
            smaller = min(gamma, beta) * (n - j + 1)
        weights.append(smaller + costs.completion * (n - j + 1))
    return weights


def my_linear_resource(jobs: LinearJobs, i: int, j: int, weight: float) -> tuple[float, float]:
    """(13) and (9) as printed, so the time is negative if the bound under (9) fails."""
    net_cost = jobs.resource_cost[i] - weight * jobs.compression_rate[i]
    resource = jobs.max_resource[i] if net_cost < 0 else 0
    return resource, jobs.normal_time[i] * j**jobs.learning - jobs.compression_rate[i] * resource


def my_matrix(jobs: LinearJobs, weights: Numbers) -> Table:
    """The c_ij of Algorithm 1."""
    matrix = []
    for i in range(len(jobs)):
        row = []
        for j, weight in enumerate(weights, start=1):
            resource, time = my_linear_resource(jobs, i, j, weight)
            row.append(weight * time + jobs.resource_cost[i] * resource)
        matrix.append(row)
    return matrix


def my_reduce(matrix: Table) -> Table:
    """The first tableau of the Hungarian method."""
    n = len(matrix)
    y = [min(row[col] for row in matrix) for col in range(n)]
    tableau = []
    for row in matrix:
        left = [row[col] - y[col] for col in range(n)]
        tableau.append([entry - min(left) for entry in left])
    return tableau


def my_tree(tableau: Table, job_in: RowByColumn, root: int) -> RowByColumn:
    """The alternating tree, as the predecessor of each of its columns."""
    predecessor = {}
    to_search = [root]
    while to_search:
        row = to_search.pop(0)
        for col in range(len(tableau)):
            if tableau[row][col] == 0 and col not in predecessor:
                predecessor[col] = row
                if col in job_in:
                    to_search.append(job_in[col])
    return predecessor


def my_update(tableau: Table, rows: list[int], columns: list[int]) -> Table:
    """The tableau after a price update."""
    n = len(tableau)
    delta = min(tableau[row][col] for row in rows for col in range(n) if col not in columns)
    updated = [list(entries) for entries in tableau]
    for row in range(n):
        for col in range(n):
            if row in rows and col not in columns:
                updated[row][col] -= delta
            elif row not in rows and col in columns:
                updated[row][col] += delta
    return updated


def my_augment(job_in: RowByColumn, predecessor: RowByColumn, free: int) -> RowByColumn:
    """The assignment after each job on the augmenting path has moved."""
    old_column = {row: col for col, row in job_in.items()}
    moved, col = dict(job_in), free
    while True:
        row = predecessor[col]
        moved[col] = row
        if row not in old_column:
            return moved
        col = old_column[row]


def my_hungarian(matrix: Table) -> list[int]:
    """Lemma 5's method, on the tableau alone."""
    tableau = my_reduce(matrix)
    job_in: RowByColumn = {}
    for root in range(len(matrix)):
        while root not in job_in.values():
            predecessor = my_tree(tableau, job_in, root)
            free = [col for col in predecessor if col not in job_in]
            if free:
                job_in = my_augment(job_in, predecessor, free[0])
            else:
                rows = [root] + [job_in[col] for col in predecessor]
                tableau = my_update(tableau, rows, list(predecessor))
    return [job_in[col] for col in range(len(matrix))]


def my_algorithm_1(jobs: LinearJobs, costs: Costs, rule: str) -> Plan:
    """Algorithm 1 as printed."""
    weights = my_weights(len(jobs), costs, rule)
    sequence = my_hungarian(my_matrix(jobs, weights))
    resources, times = [], []
    for j, i in enumerate(sequence, start=1):
        resource, time = my_linear_resource(jobs, i, j, weights[j - 1])
        resources.append(resource)
        times.append(time)
    return sequence, resources, my_due_dates(times, costs, rule)


def my_factors(jobs: ConvexJobs, weights: Numbers) -> tuple[Numbers, Numbers]:
    """(19)."""
    k, a = jobs.exponent, jobs.learning
    sizes = jobs.resource_cost * jobs.normal_time
    thetas = [size ** (k / (k + 1)) for size in sizes]
    phis = [W ** (1 / (k + 1)) * j ** (a * k / (k + 1)) for j, W in enumerate(weights, start=1)]
    return thetas, phis


def my_matching(thetas: Numbers, phis: Numbers) -> list[int]:
    """Lemma 7."""
    n = len(thetas)
    largest_theta_first = sorted(range(n), key=lambda job: -thetas[job])
    smallest_phi_first = sorted(range(n), key=lambda place: phis[place])
    sequence = [0] * n
    for job, place in zip(largest_theta_first, smallest_phi_first):
        sequence[place] = job
    return sequence


def my_convex_resource(jobs: ConvexJobs, i: int, j: int, weight: float) -> tuple[float, float]:
    """Lemma 6 and (14)."""
    k, workload = jobs.exponent, jobs.normal_time[i] * j**jobs.learning
    resource = (k * weight * workload**k / jobs.resource_cost[i]) ** (1 / (k + 1))
    return resource, (workload / resource) ** k


def my_algorithm_2(jobs: ConvexJobs, costs: Costs, rule: str) -> Plan:
    """Algorithm 2."""
    weights = my_weights(len(jobs), costs, rule)
    thetas, phis = my_factors(jobs, weights)
    sequence = my_matching(thetas, phis)
    resources, times = [], []
    for j, i in enumerate(sequence, start=1):
        resource, time = my_convex_resource(jobs, i, j, weights[j - 1])
        resources.append(resource)
        times.append(time)
    return sequence, resources, my_due_dates(times, costs, rule)


def my_repaired_resource(jobs: LinearJobs, i: int, j: int, weight: float) -> tuple[float, float]:
    """(13) and (9), with compression that stops at a time of 0."""
    resource, time = my_linear_resource(jobs, i, j, weight)
    if time < 0:
        return jobs.normal_time[i] * j**jobs.learning / jobs.compression_rate[i], 0
    return resource, time


def my_repaired_algorithm_1(jobs: LinearJobs, costs: Costs, rule: str) -> Plan:
    """Algorithm 1 with that repair, in the matrix as well as in the schedule."""
    n = len(jobs)
    weights = my_weights(n, costs, rule)

    def cell(i: int, j: int) -> float:
        resource, time = my_repaired_resource(jobs, i, j, weights[j - 1])
        return weights[j - 1] * time + jobs.resource_cost[i] * resource

    sequence = my_hungarian([[cell(i, j) for j in range(1, n + 1)] for i in range(n)])
    resources, times = [], []
    for j, i in enumerate(sequence, start=1):
        resource, time = my_repaired_resource(jobs, i, j, weights[j - 1])
        resources.append(resource)
        times.append(time)
    return sequence, resources, my_due_dates(times, costs, rule)


RUNGS: dict[str, Callable[..., Any]] = {
    "cost": my_cost,
    "critical_position": my_l_star,
    "due_dates": my_due_dates,
    "weights": my_weights,
    "linear_resource": my_linear_resource,
    "matrix": my_matrix,
    "reduce": my_reduce,
    "tree": my_tree,
    "update": my_update,
    "augment": my_augment,
    "assignment": my_hungarian,
    "algorithm_1": my_algorithm_1,
    "factors": my_factors,
    "matching": my_matching,
    "convex_resource": my_convex_resource,
    "algorithm_2": my_algorithm_2,
    "repaired_resource": my_repaired_resource,
    "repaired_algorithm_1": my_repaired_algorithm_1,
}
