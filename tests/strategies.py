"""Small problems for Hypothesis. Values come from short lists, so zeros and ties are common."""

from dataclasses import fields, replace

import numpy as np
from hypothesis import strategies as st

from schedlib import RULES, ConvexJobs, Costs, LinearJobs

rules = st.sampled_from(RULES)
rate = st.sampled_from([0, 0.1, 0.4, 1, 2, 7])
costs = st.builds(Costs, rate, rate, rate, rate)
convex_costs = costs.filter(lambda c: c.completion or (c.due_date and c.tardiness))
index = st.sampled_from([0, -0.152, -0.5, -1, 0.3])


def per_job(n, values):
    return st.lists(st.sampled_from(values), min_size=n, max_size=n)


@st.composite
def learning(draw, n):
    return {
        "learning": draw(index | st.lists(index, min_size=n, max_size=n)),
        "learning_floor": draw(st.sampled_from([0, 0, 0.6, 1])),
    }


@st.composite
def linear_jobs(draw, largest=5):
    n = draw(st.integers(1, largest))
    return LinearJobs(
        draw(per_job(n, [1, 2, 5, 5.5, 12, 30])),
        draw(per_job(n, [0, 1, 4, 15, 60])),
        draw(per_job(n, [1, 0, 0.5, 3])),
        draw(per_job(n, [1, 0, 2.5, 6])),
        min_time=draw(st.sampled_from([0, 0.5, 3])),
        **draw(learning(n)),
    )


@st.composite
def convex_jobs(draw, largest=5):
    n = draw(st.integers(1, largest))
    return ConvexJobs(
        draw(per_job(n, [1, 2, 5, 5.5, 12, 30])),
        draw(per_job(n, [0.2, 1, 4, 15])),
        draw(st.sampled_from([1, 0.5, 2, 3.5])),
        **draw(learning(n)),
    )


def problems(model, largest=5):
    if model == "linear":
        return st.tuples(linear_jobs(largest), costs)
    return st.tuples(convex_jobs(largest), convex_costs)


def take(jobs, indices):
    """The jobs at these indices, as a problem of their own."""
    values = {field.name: getattr(jobs, field.name) for field in fields(jobs)}
    return replace(
        jobs, **{k: v[list(indices)] for k, v in values.items() if isinstance(v, np.ndarray)}
    )
