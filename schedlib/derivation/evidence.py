"""The checks behind equations (4)-(22). The appendix notebook walks through them.

Each yields cases: what was tried, what the claim gives there, and what the definitions or the
library give. Small cases come first, so the first that fails is the smallest counterexample.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import sympy as sp

from .. import paper
from ..core.rules import critical_position, optimal_due_dates, position_weights
from ..core.solver import best_for_sequence, cost_matrix
from ..referees.evaluate import evaluate
from ..symbolic import (
    CASES,
    Arrangement,
    W,
    Z,
    a,
    a_,
    arrangements,
    beta,
    d,
    epsilon,
    eta,
    gamma,
    gather_powers,
    h,
    j,
    k,
    l,
    n,
    one_job,
    p,
    p_bar,
    phi,
    q,
    rate_values,
    theta,
    time_cost,
    u,
    u_bar,
    unit_cost,
    v,
)
from .claims import Claims, literally, share, share_of, written_out

__all__ = [
    "CONVEX",
    "LINEAR",
    "SMALL",
    "Evidence",
    "by_counting",
    "by_expanding",
    "by_the_library",
    "convex_minimum",
    "counted_weights",
    "expanded_weights",
    "least_convex_cost",
    "linear_resource",
    "position_factor",
    "position_weight",
    "processing_time",
    "slack",
    "slack_due_dates",
    "smaller_rate",
    "two_factors",
]

Evidence = Iterator[tuple[str, Any, Any]]
#: Every size up to 4, with every critical position.
SMALL = [(size, critical) for size in range(1, 5) for critical in range(size + 1)]
#: The time of the job in position j: given, or by the definitions (9) and (14).
TIMES = {
    "fixed": p[j],
    "linear": p_bar[j] * j**a - a_[j] * u[j],
    "convex": (p_bar[j] * j**a / u[j]) ** k,
}
# A trial plan on the paper's jobs and rates ties each formula to the library's numbers.
LINEAR, CONVEX = replace(paper.JOBS, learning=-0.2), paper.convex_jobs(exponent=2)
PLACES, RESOURCES = np.arange(1, 6), np.array([3, 1, 4, 0.5, 2])
_TRIAL_SIZE = {n: sp.Integer(5), l: sp.Integer(critical_position(5, paper.COSTS))}
_SURPLUS = sp.Symbol("surplus", nonnegative=True)
_BEYOND = sp.Symbol("beyond", integer=True, nonnegative=True)


def rates(critical: sp.Expr) -> Arrangement:
    """By (2), l = 0 stands for gamma >= beta, and any other l for beta > gamma."""
    return {gamma: beta + _SURPLUS} if critical == 0 else {beta: gamma + _SURPLUS}


@cache
def counted_weights(rule: str) -> list[tuple[str, Arrangement, sp.Expr]]:
    """The weight from `unit_cost`, for every way in which j, l and n can lie."""
    found = []
    for at in [*arrangements(j, l, n), *(at | {l: sp.S.Zero} for at in arrangements(j, n))]:
        if at[j] <= at[n] and at[l] <= at[n]:
            case = next(case for case, holds in CASES.items() if holds(at[j], at[l]))
            weight = unit_cost(rule, case, l if at[l] else 0)
            at |= rates(at[l]) if rule == "DIF" else {}
            found.append((f"for n = {at[n]}, l = {at[l]}, j = {at[j]}", at, weight.xreplace(at)))
    return found


@cache
def expanded_weights(rule: str) -> list[tuple[str, Arrangement, sp.Expr]]:
    """The weight from `time_cost`, for every position of every small size."""
    found = []
    for size, critical in SMALL:
        at, total = _small(rule, size, critical), _objective(rule, size, critical)
        for place in map(sp.Integer, range(1, size + 1)):
            where = f"for n = {size}, l = {critical}, j = {place}"
            found.append((where, at | {j: place}, total.diff(p[place])))
    return found


def by_expanding(rule: str, model: str, claims: Claims) -> Evidence:
    """For small sizes: the whole of Z is (1), written out."""
    for size, critical in SMALL:
        places = range(1, size + 1)
        times = {p[x]: TIMES[model].subs(j, x) for x in places}
        true = _objective(rule, size, critical).xreplace(times) + sum(v[x] * u[x] for x in places)
        claimed = written_out(claims, _small(rule, size, critical))
        yield f"for n = {size}, l = {critical}", claimed, true


def by_counting(rule: str, model: str, claims: Claims) -> Evidence:
    """For any size: a position's share of Z is its counted weight times its time, plus v u."""
    for where, at, weight in counted_weights(rule):
        yield where, share(claims, at), (weight * TIMES[model] + v[j] * u[j]).xreplace(at)
    for at in (at for _, at, _ in counted_weights(rule) if at[j] == at[n]):
        # With l = 0, position 0 is left out by convention: see `literally`.
        before = -_BEYOND if at[l] else -1 - _BEYOND
        for place in (before, at[n] + 1 + _BEYOND):
            yield f"outside 1 to n, at j = {place}", share(claims, at | {j: place}), sp.S.Zero


def by_the_library(rule: str, model: str, claims: Claims) -> Evidence:
    """For the trial plan: the shares agree with `position_weights`, and Z with `evaluate`."""
    jobs = CONVEX if model == "convex" else LINEAR
    times, shares = jobs.time(PLACES - 1, PLACES, RESOURCES), _on_trial(claims, rule, model)
    true = position_weights(5, paper.COSTS, rule) * times + jobs.resource_cost * RESOURCES
    yield from _by_position(shares, true)
    due_dates = optimal_due_dates(times, paper.COSTS, rule)
    plan = evaluate(jobs, paper.COSTS, PLACES - 1, RESOURCES, due_dates)
    yield "for the trial plan", sum(shares), plan.cost


def position_weight(rule: str, claims: Claims) -> Evidence:
    """(10)-(12): the line for W, whether or not Z uses it."""
    for where, at, weight in [*expanded_weights(rule), *counted_weights(rule)]:
        yield f"as the weight {where}", share({W[j]: claims[W[j]]}, at), weight


def smaller_rate(claims: Claims) -> Evidence:
    """(8): the line for epsilon, whether or not Z uses it."""
    for critical, where, smaller in [(0, "gamma >= beta", beta), (1, "gamma < beta", gamma)]:
        yield f"as epsilon for {where}", claims[epsilon].xreplace(rates(critical)), smaller


def slack(claims: Claims) -> Evidence:
    """(5): the slack must give the right due dates."""
    return slack_due_dates({d[j]: p[j] + claims[q]})


def slack_due_dates(claims: Claims) -> Evidence:
    """(6): one slack for all, which puts the job in position l on time."""
    for size, critical in SMALL:
        C = np.cumsum([p[x] for x in range(1, size + 1)])
        for place in range(1, size + 1) if critical else ():
            due = literally(claims[d[j]], _small("SLK", size, critical) | {j: sp.Integer(place)})
            where = f"as the due date for n = {size}, l = {critical}, j = {place}"
            yield where, due, p[place] + C[critical - 1] - p[critical]
            lateness = sp.sign(C[place - 1] - due)
            yield f"{where}, by its lateness", lateness, sp.sign(place - critical)
    for at in arrangements(j, l, h):
        true = one_job("SLK", at[j], at[h], at[l])[1] * p[at[h]]
        yield f"as the part of position h, for {at}", share_of(claims[d[j]], at[h], at), true
        yield "before position 1", share_of(claims[d[j]], -_BEYOND, at), sp.S.Zero
    due = literally(claims[d[j]], _TRIAL_SIZE)
    true = optimal_due_dates(LINEAR.time(PLACES - 1, PLACES, RESOURCES), paper.COSTS, "SLK")
    yield from _by_position(_on_trial({d[j]: due}), true)


def processing_time(model: str, claims: Claims) -> Evidence:
    """(9) and (14): the definition that the other checks use, and the library's times."""
    for place in (1, 2):
        yield f"for j = {place}", claims[p[j]].subs(j, place), TIMES[model].subs(j, place)
    yield "as a definition", claims[p[j]], TIMES[model]
    jobs = CONVEX if model == "convex" else LINEAR
    true = jobs.time(PLACES - 1, PLACES, RESOURCES)
    yield from _by_position(_on_trial(claims, model=model), true)


def linear_resource(claims: Claims) -> Evidence:
    """(13): for each sign of the net cost, the amount is allowed and any other costs more."""
    cost = W[j] * TIMES["linear"] + v[j] * u[j]
    margin, unused = sp.symbols("margin unused", positive=True)
    for net in (-margin, sp.S.Zero, margin):
        at = {v[j]: W[j] * a_[j] + net, u_bar[j]: u[j] + unused}
        chosen, allowed = claims[u[j]].xreplace(at), sp.Interval(0, at[u_bar[j]])
        where = f"at a net cost of {net}"
        if sp.expand(cost.diff(u[j]).xreplace(at)) == 0:
            yield where, chosen, allowed
        else:
            yield f"{where}, as an end of the range", chosen in allowed.args[:2], True
            extra = sp.expand((cost - cost.subs(u[j], chosen)).xreplace(at))
            yield f"{where}, as the one cheapest amount", extra.is_positive, True
    bought = best_for_sequence(LINEAR, paper.COSTS, "CON", PLACES - 1).resources
    yield from _by_position(_on_trial(claims), bought)


@cache
def least_convex_cost() -> sp.Expr:
    """The least of W p + v u under (14). SymPy finds it where the derivative is 0."""
    cost = W[j] * TIMES["convex"] + v[j] * u[j]
    (best,) = sp.solve(cost.diff(u[j]), u[j])
    if not sp.factor(cost.diff(u[j], 2)).is_positive:
        raise ArithmeticError("the cost is not convex, so this need not be its minimum")
    return gather_powers(cost.subs(u[j], best))


def convex_minimum(claims: Claims) -> Evidence:
    """(18): each of the positions 1 to n adds its least cost, and no other adds anything."""
    factors = {theta[j]: _factor_of(v[j], p_bar[j]), phi[j]: _factor_of(W[j], a)}
    product = sp.expand_power_base(claims[theta[j] * phi[j]])
    yield "as theta times phi", product, sp.Mul(*factors.values())
    total, least = {Z: claims[Z]} | factors, least_convex_cost()
    for size in range(1, 4):
        true = sum(least.subs(j, place) for place in range(1, size + 1))
        yield f"for n = {size}", written_out(total, {n: sp.Integer(size)}), true
    for at in arrangements(j, n):
        yield f"for {at}", share(total, at), least.xreplace(at) if at[j] <= at[n] else sp.S.Zero
        yield "before position 1", share(total, at | {j: -_BEYOND}), sp.S.Zero
    true = best_for_sequence(CONVEX, paper.COSTS, "CON", PLACES - 1).cost
    yield "for the paper's jobs", sum(_on_trial(total, model="convex")), true


def two_factors(claims: Claims) -> Evidence:
    """(19): theta is how the least cost grows with the job, and phi and eta with the position."""
    factors = claims[theta[j]], claims[phi[j]].subs(eta[j], claims[eta[j]]), claims[eta[j]]
    free = [(v[j], p_bar[j]), (W[j], a), (W[j],)]
    for claimed, symbols in zip(factors, free):
        yield f"as the factor of {symbols}", sp.expand_power_base(claimed), _factor_of(*symbols)
    true = CONVEX.factors(position_weights(5, paper.COSTS, "CON"))[0]  # type: ignore[index]
    yield from _by_position(_on_trial({theta[j]: factors[0]}, model="convex"), true)


def position_factor(rule: str, claims: Claims) -> Evidence:
    """(20)-(22): eta at a weight from (1), by expanding and by counting; then the cost matrix."""
    for where, at, weight in [*expanded_weights(rule), *counted_weights(rule)]:
        sides = share(claims, at), _factor_of(W[j]).subs(W[j], weight)
        claimed, true = (x.replace(sp.Pow, lambda base, e: base.expand() ** e) for x in sides)
        yield where, claimed, true
    cell = least_convex_cost() / _factor_of(W[j])
    matrix = cost_matrix(CONVEX, position_weights(5, paper.COSTS, rule))
    for shift in range(5):  # five sequences cover all 25 cells
        job = np.roll(PLACES - 1, shift)
        cells = _on_trial({eta[j]: sp.expand(cell) * claims[eta[j]]}, rule, "convex", job)
        yield from _by_position(cells, matrix[job, PLACES - 1])


@cache
def _factor_of(*symbols: sp.Expr) -> sp.Expr:
    """The least convex cost with only these symbols left in, over its value with none."""
    neutral = {W[j]: 1, v[j]: 1, p_bar[j]: 1, a: 0}
    least = sp.factor_terms(least_convex_cost())
    return least.subs({x: neutral[x] for x in neutral if x not in symbols}) / least.subs(neutral)


@cache
def _objective(rule: str, size: int, critical: int) -> sp.Expr:
    """The first four terms of (1), written out for one small size."""
    times = [p[x] for x in range(1, size + 1)]
    return time_cost(rule, times, critical).xreplace(_small(rule, size, critical))


def _small(rule: str, size: int, critical: int) -> Arrangement:
    at = {n: sp.Integer(size), l: sp.Integer(critical)}
    return at | rates(critical) if rule == "DIF" else at


def _on_trial(
    claims: Claims, rule: str = "CON", model: str = "linear", job: Any = PLACES - 1
) -> list[sp.Expr]:
    """Each position's share, as a number, on the trial plan."""
    jobs = CONVEX if model == "convex" else LINEAR
    numbers = rate_values(paper.COSTS) | {a: jobs.learning, k: CONVEX.exponent}
    columns = {
        p: jobs.time(job, PLACES, RESOURCES),
        p_bar: jobs.normal_time[job],
        a_: LINEAR.compression_rate[job],
        u: RESOURCES,
        u_bar: LINEAR.max_resource[job],
        v: jobs.resource_cost[job],
        W: position_weights(5, paper.COSTS, rule),
    }
    numbers |= {name[x]: values[x - 1] for name, values in columns.items() for x in range(1, 6)}
    numbers = {symbol: sp.Float(value) for symbol, value in numbers.items()}
    return [share(claims, _TRIAL_SIZE | {j: sp.Integer(x)}).xreplace(numbers) for x in PLACES]


def _by_position(claimed: list[sp.Expr], true: Any) -> Evidence:
    return zip((f"in position {x} of the trial plan" for x in PLACES), claimed, map(float, true))
