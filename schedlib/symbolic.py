"""Objective (1) in SymPy, built from its definitions. No formula of the paper appears here.

The lessons write their equations in these symbols, and the appendix explains the two referees,
`time_cost` and `unit_cost`.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import astuple
from functools import cache
from itertools import product

import sympy as sp

from .core.costs import Costs, rule_name

__all__ = [
    "CASES",
    "W",
    "Z",
    "Arrangement",
    "a",
    "a_",
    "agrees_with_objective",
    "alpha",
    "arrangements",
    "beta",
    "cases",
    "d",
    "delta",
    "epsilon",
    "eta",
    "gamma",
    "gather_powers",
    "h",
    "j",
    "k",
    "l",
    "lateness_signs",
    "n",
    "one_job",
    "p",
    "p_bar",
    "phi",
    "positive_symbols",
    "q",
    "rate_values",
    "same",
    "theta",
    "time_cost",
    "u",
    "u_bar",
    "unit_cost",
    "v",
]

alpha, beta, gamma, delta = sp.symbols("alpha beta gamma delta", nonnegative=True)
epsilon, q, Z = sp.symbols("varepsilon q Z", nonnegative=True)
n, l = sp.symbols("n l", integer=True, nonnegative=True)
j, h = sp.symbols("j h", integer=True, positive=True)
a, k = sp.Symbol("a", real=True), sp.Symbol("k", positive=True)
# Indexed by position: p[j] is the paper's p_[j], and a_[j] the compression rate of that job.
p, p_bar, a_, u, u_bar, v, d, theta, W, eta, phi = (
    sp.IndexedBase(name, positive=True)
    for name in ("p", "pbar", "a_", "u", "ubar", "v", "d", "theta", "W", "eta", "varphi")
)

Arrangement = dict[sp.Symbol, sp.Expr]
CASES = {"j < l": sp.Lt, "j = l": sp.Eq, "j > l": sp.Gt}


def rate_values(costs: Costs) -> dict[sp.Symbol, float]:
    """The numbers to put in for alpha, beta, gamma and delta."""
    return dict(zip((alpha, beta, gamma, delta), astuple(costs)))


def cases(*pairs: tuple[sp.Expr, sp.Basic]) -> sp.Piecewise:
    """A definition by (value, condition) pairs, with the conditions kept as they are written."""
    return sp.Piecewise(*pairs, evaluate=False)


def same(left: sp.Expr, right: sp.Expr) -> bool:
    """Whether SymPy can show that two expressions are equal. False may only mean that it cannot.

    Examples
    --------
    >>> same(n * (alpha + beta), n * alpha + n * beta)
    True
    """
    difference = sp.expand(left - right)
    return difference == 0 or sp.simplify(difference) == 0


def gather_powers(expression: sp.Expr) -> sp.Expr:
    """Write each term with one power per positive symbol. `simplify` misses this for symbolic k."""
    terms = sp.Add.make_args(sp.expand_mul(sp.expand_power_base(expression), deep=False))
    gathered = sp.Add(*(sp.powsimp(term, combine="exp") for term in terms))
    return gathered.replace(sp.Pow, lambda base, exponent: base ** sp.factor(exponent))


def positive_symbols(name: str, count: int) -> list[sp.Symbol]:
    """The positive symbols name_1, ..., name_count."""
    return list(sp.symbols(f"{name}_1:{count + 1}", positive=True))


def time_cost(rule: str, p: Sequence[sp.Expr], l: int) -> sp.Expr:
    """The first four terms of (1) for times p, when the job in position l is exactly on time.

    With l = 0 every due date is as early as the rule allows. Under DIF, any other l puts each
    due date at its own job's completion.

    Examples
    --------
    >>> sp.expand(time_cost("CON", positive_symbols("p", 1), l=1))
    delta*p_1 + gamma*p_1
    """
    rule, C = rule_name(rule), [sum(p[: i + 1]) for i in range(len(p))]
    if rule == "DIF":
        d = C if l else [0] * len(p)
    elif not 0 <= l <= len(p):
        raise ValueError(f"l must be a position from 0 to {len(p)}, got {l}")
    else:
        own = p if rule == "SLK" else [0] * len(p)  # CON: d_i = d.  SLK: d_i = p_i + q.
        shared = C[l - 1] - own[l - 1] if l else 0
        d = [part + shared for part in own]
    return sum(
        alpha * sp.Max(0, d_i - C_i) + beta * sp.Max(0, C_i - d_i) + gamma * d_i + delta * C_i
        for C_i, d_i in zip(C, d)
    )


def arrangements(*marks: sp.Symbol) -> Iterator[Arrangement]:
    """Every way for some positions to lie in order, ties included.

    Each step up from 0 is 1 plus a gap of any whole size. SymPy can then compare any two
    positions, although their sizes stay arbitrary.
    """
    gaps = sp.symbols(f"g_1:{len(marks) + 1}", integer=True, nonnegative=True)
    for ranks in product(range(len(marks)), repeat=len(marks)):
        if set(ranks) == set(range(max(ranks) + 1)):
            yield {
                mark: sum(1 + gap for gap in gaps[: rank + 1]) for mark, rank in zip(marks, ranks)
            }


@cache
def one_job(rule: str, place: sp.Expr, unit_at: sp.Expr, on_time: sp.Expr) -> tuple[sp.Expr, ...]:
    """C and d of the job in `place`, when position `unit_at` takes 1 and all others take 0."""
    rule, summed = rule_name(rule), sp.Dummy(integer=True)

    def completion(position: sp.Expr) -> sp.Expr:
        return sp.summation(sp.KroneckerDelta(summed, unit_at), (summed, 1, position))

    def own(position: sp.Expr) -> sp.Expr:  # CON: d_h = d.  SLK: d_h = p_h + q.
        return sp.KroneckerDelta(position, unit_at) if rule == "SLK" else 0

    if on_time == 0:  # every due date is as early as the rule allows
        return completion(place), own(place)
    if rule == "DIF":
        return completion(place), completion(place)
    return completion(place), own(place) + completion(on_time) - own(on_time)


@cache
def unit_cost(rule: str, case: str, on_time: sp.Expr = l) -> sp.Expr:
    """The weight of position j: what a unit of time there adds to (1), for symbolic n, l and j.

    `case` is "j < l", "j = l" or "j > l". The jobs fall into blocks by how their position h lies
    against j and l. Each block adds its size times (1) for one of its jobs.

    Examples
    --------
    >>> same(unit_cost("CON", "j > l"), (n - j + 1) * (beta + delta))
    True
    """
    possible = list(CASES) if on_time != 0 else ["j > l"]  # no position comes before l = 0
    if case not in possible:
        raise ValueError(f"case must be one of {possible} when l is {on_time}, got {case!r}")
    marks = (j, l) if on_time != 0 else (j,)
    total = sp.S.Zero
    for at in arrangements(h, *marks):
        critical = at.get(l, 0)
        if not CASES[case](at[j], critical):
            continue
        C, due = one_job(rule, at[h], at[j], critical)
        cost = alpha * sp.Max(0, due - C) + beta * sp.Max(0, C - due) + gamma * due + delta * C
        below = max((x for x in marks if at[x] < at[h]), key=at.__getitem__, default=0)
        above = min((x for x in marks if at[x] > at[h]), key=at.__getitem__, default=n + 1)
        total += cost * (1 if at[h] in [at[x] for x in marks] else above - below - 1)
    return sp.expand(total.subs(l, j if case == "j = l" else on_time))


def lateness_signs(rule: str, side: str) -> set[int]:
    """The signs of C - d that a unit of time anywhere can give a job "before", "at" or "after" l.

    If the signs do not include both 1 and -1, no choice of times turns that job from early to
    tardy. Then (1) is linear in the times, and the weights from `unit_cost` determine it.
    """
    lies = {"before": sp.Lt, "at": sp.Eq, "after": sp.Gt}[side]
    jobs = (
        one_job(rule, at[h], at[j], at[l]) for at in arrangements(h, j, l) if lies(at[h], at[l])
    )
    return {int(sp.sign(C - due)) for C, due in jobs}


def agrees_with_objective(
    rule: str, formula: Callable[[Sequence[sp.Expr], int], sp.Expr], largest_n: int = 4
) -> bool:
    """Whether `formula(p, l)` equals `time_cost` for every n up to largest_n and every l."""
    sizes = (positive_symbols("p", size) for size in range(1, largest_n + 1))
    return all(same(formula(p, m), time_cost(rule, p, m)) for p in sizes for m in range(len(p) + 1))
