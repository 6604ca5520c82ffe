"""Which checks each of (4)-(22) must pass, and the first case in which a claim fails one."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import chain

import sympy as sp

from ..symbolic import W, Z, d, epsilon, eta, j, p, phi, q, same, theta, u
from . import evidence
from .claims import Claims, WrongEquation, free_indices, readings
from .evidence import Evidence

__all__ = ["CHECKS", "Check", "Counterexample", "Malformed", "counterexample", "refusal"]

Check = Callable[[Claims], Evidence]
TOTALS = (Z, q, d[j])  # the left sides that add over positions; the others are about one


@dataclass(frozen=True)
class Counterexample:
    """A case in which what is claimed cannot be shown to be what is true."""

    where: str
    claimed: sp.Expr
    true: sp.Expr

    def message(self, number: int) -> str:
        return f"({number}) is refused {self.where}: it gives {self.claimed}, not {self.true}"


@dataclass(frozen=True)
class Malformed:
    """Why a claim cannot even be compared with the truth."""

    reason: str

    def message(self, number: int) -> str:
        return f"({number}) is refused: {self.reason}"


def refusal(number: int, claims: Claims) -> Counterexample | Malformed | None:
    """Why this claim for one of (4)-(22) is refused, or None if it passes every check."""
    if not all(_is_formula(left, right) for left, right in claims.items()):
        return Malformed("each right side must be one formula")
    return _refusal(number, frozenset(claims.items()))


def _is_formula(left: sp.Expr, right: object) -> bool:
    """Whether the right side stands for a number. A case of (13) may allow a range of resource."""
    if isinstance(right, sp.Piecewise):
        return all(_is_formula(left, case.expr) for case in right.args)
    if isinstance(right, sp.Set):
        return left == u[j]
    return isinstance(right, sp.Expr) and not right.is_Matrix


@lru_cache(maxsize=256)  # our copy's formula is often the one that a lesson has just had checked
def _refusal(
    number: int, lines: frozenset[tuple[sp.Expr, sp.Expr]]
) -> Counterexample | Malformed | None:
    left_sides, checks = CHECKS[number]
    claims = dict(lines)
    try:
        _check_form(left_sides, claims)
        tried = (check(reading) for reading in readings(claims) for check in checks)
        return counterexample(chain.from_iterable(tried))
    except WrongEquation as error:  # any other exception is a fault in the checks, and must show
        return Malformed(str(error))


def _check_form(left_sides: list[sp.Expr], claims: Claims) -> None:
    if set(claims) != set(left_sides):
        raise WrongEquation(f"it must give {left_sides}, not {sorted(claims, key=str)}")
    for left in left_sides:
        if free := free_indices(left, claims[left]):
            raise WrongEquation(f"nothing gives {min(map(str, free))} a value in {left}")
        if left not in TOTALS and claims[left].has(sp.Sum):
            raise WrongEquation(f"{left} must be written without a sum")
        if reason := _why_undefined(claims[left]):
            raise WrongEquation(f"it cannot be evaluated, as {reason}")


def _why_undefined(formula: sp.Expr) -> str | None:
    """Why SymPy could fail when the checks put numbers into this formula, if it could."""
    for part in sp.preorder_traversal(formula):
        if isinstance(part, sp.Sum):
            ends = sp.Tuple(*(end for limit in part.limits for end in limit[1:]))
            if not all(x.is_integer for x in (*ends, *ends.free_symbols)):
                return f"the limits of {part} must be whole numbers"
        is_comparison = isinstance(part, sp.Min | sp.Max | sp.Rel)
        if is_comparison and not all(power.is_real for power in part.atoms(sp.Pow)):
            return f"{part} holds a quotient or a root that may be undefined"
    return None


def counterexample(tried: Evidence) -> Counterexample | None:
    """The first case in which SymPy cannot show that the claimed value is the true one."""
    for where, claimed, true in tried:
        if isinstance(true, float):
            equal = claimed.is_number and claimed.is_real and math.isclose(claimed, true)
        else:
            equal = claimed == true or (isinstance(true, sp.Expr) and same(claimed, true))
        if not equal:
            return Counterexample(where, claimed, true)
    return None


def _objective(rule: str, model: str) -> list[Check]:
    checks = (evidence.by_expanding, evidence.by_counting, evidence.by_the_library)
    return [partial(check, rule, model) for check in checks]


def _linear_objective(rule: str) -> list[Check]:
    return [*_objective(rule, "linear"), partial(evidence.position_weight, rule)]


#: For each equation, the left sides that it must have and the checks that it must pass.
CHECKS: dict[int, tuple[list[sp.Expr], list[Check]]] = {
    4: ([Z], _objective("CON", "fixed")),
    5: ([q], [evidence.slack]),
    6: ([d[j]], [evidence.slack_due_dates]),
    7: ([Z], _objective("SLK", "fixed")),
    8: ([Z, epsilon], [*_objective("DIF", "fixed"), evidence.smaller_rate]),
    9: ([p[j]], [partial(evidence.processing_time, "linear")]),
    10: ([Z, W[j]], _linear_objective("CON")),
    11: ([Z, W[j]], _linear_objective("SLK")),
    12: ([Z, W[j]], _linear_objective("DIF")),
    13: ([u[j]], [evidence.linear_resource]),
    14: ([p[j]], [partial(evidence.processing_time, "convex")]),
    15: ([Z], _objective("CON", "convex")),
    16: ([Z], _objective("SLK", "convex")),
    17: ([Z], _objective("DIF", "convex")),
    18: ([Z, theta[j] * phi[j]], [evidence.convex_minimum]),
    19: ([theta[j], phi[j], eta[j]], [evidence.two_factors]),
    20: ([eta[j]], [partial(evidence.position_factor, "CON")]),
    21: ([eta[j]], [partial(evidence.position_factor, "SLK")]),
    22: ([eta[j]], [partial(evidence.position_factor, "DIF")]),
}
