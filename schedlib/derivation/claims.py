"""Two ways to read a claimed formula: written out in full, or one position at a time.

Nothing here knows what is true. `evidence.py` compares each reading with the definitions.
"""

from collections.abc import Iterator, Mapping

import sympy as sp

from ..symbolic import Arrangement, Z, a, alpha, beta, cases, delta, epsilon, gamma, j, k, l, n

__all__ = [
    "Claims",
    "WrongEquation",
    "free_indices",
    "literally",
    "readings",
    "share",
    "share_of",
    "written_out",
]

#: The lines of one equation, as {left side: right side}.
Claims = Mapping[sp.Expr, sp.Expr]
#: A sum's index, with its first and its last value.
Limit = tuple[sp.Symbol, sp.Expr, sp.Expr]

CONSTANTS = {n, l, alpha, beta, gamma, delta, epsilon, a, k}
MOST_TERMS = 20  # sums are written out for four jobs at most, so a longer one has run astray


class WrongEquation(ValueError):
    """A claimed equation does not follow from the definitions."""


def free_indices(left: sp.Expr, right: sp.Expr) -> set[sp.Symbol]:
    """The symbols on the right that are no constant, no sum's index and not on the left."""
    symbols = {x for x in right.free_symbols if isinstance(x, sp.Symbol)}
    letters = {x.label for x in right.atoms(sp.IndexedBase)}  # the p of p[j]
    return symbols - letters - CONSTANTS - left.free_symbols


def readings(claims: Claims) -> Iterator[Claims]:
    """The claims as they are, and then with each later case of a definition moved to the front.

    SymPy takes the first case that applies, but a reader may take any, so overlaps must agree.
    """
    yield claims
    for left, right in claims.items():
        for definition in sorted(right.atoms(sp.Piecewise), key=str):
            for case in definition.args[1:]:
                if case.cond is not sp.true:  # "otherwise" overlaps nothing
                    reordered = cases(case, *(x for x in definition.args if x != case))
                    yield {**claims, left: right.xreplace({definition: reordered})}


def literally(formula: sp.Expr, at: Arrangement) -> sp.Expr:
    """The formula with the numbers of `at` put in, and each sum replaced by its terms."""
    if not formula.has(sp.Sum):
        return formula.xreplace(at)
    if not isinstance(formula, sp.Sum):
        return formula.func(*(literally(part, at) for part in formula.args))
    term, (index, low, high) = _outermost(formula)
    if l not in at and sp.Tuple(low, high).has(l):
        raise WrongEquation(f"a sum runs from {low} to {high}, and this equation has no l")
    values = range(literally(low, at), literally(high, at) + 1)
    if len(values) > MOST_TERMS:
        raise WrongEquation(f"a sum runs from {low} to {high}, far past the last job")
    # With l = 0 there is no job on time, and a sum from position l starts at 1.
    places = [sp.Integer(x) for x in values if x != 0 or at.get(l) != 0]
    return sp.Add(*(literally(term, at | {index: place}) for place in places))


def written_out(claims: Claims, at: Arrangement) -> sp.Expr:
    """Z in full, for numbers n and l, with the equation's other lines put in."""
    return _with_definitions(literally(claims[Z], at), claims, at)


def share(claims: Claims, at: Arrangement) -> sp.Expr:
    """What position j adds to Z at the n, l and j of `at`. If no line gives Z, the first line."""
    if Z in claims:
        return _with_definitions(share_of(claims[Z], at[j], at), claims, at)
    return _with_definitions(next(iter(claims.values())).xreplace(at), {}, at)


def share_of(formula: sp.Expr, place: sp.Expr, at: Arrangement) -> sp.Expr:
    """The terms of a formula that belong to one position. Over all positions they add up to it.

    A term that belongs to no position counts at every one, also outside 1 to n, so the checks
    refuse it.
    """
    total = sp.S.Zero
    for term, limits in _summands(formula):
        subscripts = {x.indices[0] for x in term.atoms(sp.Indexed)}
        if not limits and len(subscripts) == 1:  # a lone term such as p[l]
            limits = [(sp.Dummy(), *subscripts, *subscripts)]
        total += _term_at(place, term, limits, at) if limits else term.xreplace(at)
    return total


def _summands(formula: sp.Expr) -> Iterator[tuple[sp.Expr, list[Limit]]]:
    """The formula as terms with no sum in them, each with the limits of the sums around it."""
    if isinstance(formula, sp.Add):
        for part in formula.args:
            yield from _summands(part)
    elif isinstance(formula, sp.Sum):
        body, (index, low, high) = _outermost(formula)
        fresh = {index: sp.Dummy(integer=True)}  # two sums may use the same letter
        for term, limits in _summands(body):
            renamed = [tuple(part.xreplace(fresh) for part in limit) for limit in limits]
            yield term.xreplace(fresh), [*renamed, (fresh[index], low, high)]
    elif not formula.has(sp.Sum):
        yield formula, []
    else:
        factor, total = _factor_and_sum(formula)
        yield from ((factor * term, limits) for term, limits in _summands(total))


def _factor_and_sum(product: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Split off the one factor that holds a sum. Refuses a product of sums, or a power of one."""
    with_sum = [factor for factor in sp.Mul.make_args(product) if factor.has(sp.Sum)]
    if len(with_sum) > 1 or with_sum == [product]:
        raise WrongEquation(f"{product} is not a sum of one term for each position")
    return sp.Mul(*(factor for factor in product.args if factor not in with_sum)), with_sum[0]


def _outermost(total: sp.Sum) -> tuple[sp.Expr, Limit]:
    """What the outermost sum adds up, and its limits. SymPy lists those last."""
    *inner, limit = total.limits
    return sp.Sum(total.function, *inner) if inner else total.function, limit


def _term_at(place: sp.Expr, term: sp.Expr, limits: list[Limit], at: Arrangement) -> sp.Expr:
    """The term where its index is `place`, times how often any other sums repeat it."""
    (index, low, high), *others = sorted(limits, key=lambda limit: not term.has(limit[0]))
    for _, first, last in others:
        term *= sp.Max(0, last - first + 1)
    if sp.Tuple(term, low, high).has(*(other for other, _, _ in others)):
        raise WrongEquation("its double sum cannot be checked for every size; write single sums")
    counted = sp.And(low.xreplace(at) <= place, place <= high.xreplace(at))
    if counted is sp.false:
        return sp.S.Zero
    return sp.Piecewise((term.xreplace(at | {index: place}), counted), (0, True))


def _with_definitions(formula: sp.Expr, claims: Claims, at: Arrangement) -> sp.Expr:
    """Put in what epsilon stands for, and each line such as W[j] = ... at any subscript."""
    values = {
        x: claims[x.base[j]].xreplace(at | {j: x.indices[0]})
        for x in formula.atoms(sp.Indexed)
        if x.base[j] in claims
    }
    formula = formula.xreplace(values)
    if formula.has(epsilon):
        return formula.xreplace({epsilon: sp.Min(beta, gamma).xreplace(at)})
    return formula
