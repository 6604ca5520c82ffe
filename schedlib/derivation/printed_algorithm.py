"""Algorithm 1 read literally, negative times and all. For the audit; `solve` never uses it."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from ..core.costs import Costs
from ..core.linear import LinearJobs
from ..core.rules import position_weights
from ..core.validation import Floats, Indices

__all__ = ["LiteralResult", "literal_algorithm_1"]


class LiteralResult(NamedTuple):
    """The matrix of step 2, the sequence and total of step 3, and step 4 by position."""

    matrix: Floats
    sequence: Indices
    total: float
    resources: Floats
    processing_times: Floats


def literal_algorithm_1(jobs: LinearJobs, costs: Costs, rule: str) -> LiteralResult:
    """Steps 1 to 4 with (13) as printed: the full bound whenever v - W a < 0, whatever is left.

    The arguments are those of `solve`.

    Returns
    -------
    LiteralResult
        Its times may be negative, if the jobs break the bound under (9).

    Raises
    ------
    ValueError
        If the rule is not CON, SLK or DIF.

    Examples
    --------
    >>> from schedlib.paper import COSTS, JOBS
    >>> literal = literal_algorithm_1(JOBS, COSTS, "CON")
    >>> round(literal.total), literal.processing_times.round(1).tolist()
    (234, [5.0, 2.0, -1.0, 1.0, 1.8])
    """
    n = len(jobs)
    job, places = np.arange(n)[:, None], np.arange(n)
    weights = position_weights(n, costs, rule)
    net_cost = jobs.resource_cost[job] - weights * jobs.compression_rate[job]
    resources = np.where(net_cost < 0, jobs.max_resource[job], 0.0)
    matrix = weights * jobs.unaided_time(job, places + 1) + net_cost * resources
    sequence = np.argsort(linear_sum_assignment(matrix)[1])
    chosen = resources[sequence, places]
    total = float(matrix[sequence, places].sum())
    return LiteralResult(matrix, sequence, total, chosen, jobs.time(sequence, places + 1, chosen))
