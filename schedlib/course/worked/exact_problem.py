"""A problem's data as fractions: what a worksheet sets, and what a worked solution starts from."""

from dataclasses import astuple, dataclass, fields
from fractions import Fraction

import numpy as np

from ...core.convex import ConvexJobs
from ...core.costs import Costs, rule_name
from ...core.linear import LinearJobs
from .document import verbatim
from .exact import Fractions, exact, exacts, powers


@dataclass(frozen=True, eq=False)
class ExactProblem:
    """What the two models share. The jobs' data keep the names that they have as arguments."""

    rule: str
    alpha: Fraction
    beta: Fraction
    gamma: Fraction
    delta: Fraction
    names: list[str]  # safe to put into Markdown
    normal_time: Fractions
    resource_cost: Fractions
    learning: Fraction | Fractions
    learning_floor: Fraction

    @property
    def n(self) -> int:
        return len(self.names)

    @property
    def linear(self) -> bool:
        return isinstance(self, ExactLinearProblem)

    @property
    def positions(self) -> Fractions:
        """1 to n, as Python's integers, which keep a product with a fraction exact."""
        return np.arange(1, self.n + 1, dtype=object)

    def learning_factors(self) -> Fractions:
        """j**a, or the floor if that is larger, with a row for each job."""
        index = np.broadcast_to(np.asarray(self.learning), self.n)
        return np.maximum(powers(self.positions, index[:, None]), np.asarray(self.learning_floor))


@dataclass(frozen=True, eq=False)
class ExactLinearProblem(ExactProblem):
    """A problem with the linear processing times of (9)."""

    compression_rate: Fractions
    max_resource: Fractions
    min_time: Fraction


@dataclass(frozen=True, eq=False)
class ExactConvexProblem(ExactProblem):
    """A problem with the convex processing times of (14), whose k is `exponent`."""

    exponent: Fraction


def exact_problem(
    jobs: LinearJobs | ConvexJobs, costs: Costs, rule: str
) -> ExactLinearProblem | ExactConvexProblem:
    """The arguments of `solve`, with each number as the fraction that it stands for."""
    kind = ExactLinearProblem if isinstance(jobs, LinearJobs) else ExactConvexProblem
    alpha, beta, gamma, delta = map(exact, astuple(costs))
    names = [verbatim(jobs.name(job)) for job in range(len(jobs))]
    shared = {field.name for field in fields(jobs)} & {field.name for field in fields(kind)}
    job_data = {name: exacts(getattr(jobs, name)) for name in shared - {"names"}}
    return kind(rule_name(rule), alpha, beta, gamma, delta, names, **job_data)
