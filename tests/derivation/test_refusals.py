"""A claim that cannot be evaluated is told why, and a fault in a check is not blamed on it."""

import pytest
import sympy as sp

from schedlib.derivation import refusals
from schedlib.derivation.our_copy import FORMULAS, read_all
from schedlib.derivation.refusals import Malformed, refusal
from schedlib.symbolic import Z, alpha, beta, cases, h, j, l, n, p, phi, q, theta


@pytest.mark.parametrize("fault", [TypeError, AttributeError, ValueError, OverflowError])
def test_a_fault_in_a_check_is_raised(monkeypatch, fault):
    def broken_check(claims):
        raise fault("planted")

    monkeypatch.setitem(refusals.CHECKS, 0, ([q], [broken_check]))
    with pytest.raises(fault, match="planted"):
        refusal(0, {q: p[1]})


@pytest.mark.parametrize("number, left", [(4, Z), (5, q)])
@pytest.mark.parametrize(
    "right, reason",
    [
        (n > l, "one formula"),
        (sp.Interval(0, 1), "one formula"),
        (sp.ImmutableMatrix([1, 2]), "one formula"),
        (cases((sp.Interval(0, 1), n > 0), (1, True)), "one formula"),
        (sp.Sum(p[h], (h, 1, sp.floor(alpha))), "whole numbers"),
        (sp.Sum(p[h], (h, n / 2, n)), "whole numbers"),
        (sp.Sum(p[h], (h, 1, sp.oo)), "whole numbers"),
        (sp.Min(1 / (l - 1), beta), "may be undefined"),
        (cases((1, 1 / (n - 1) > 1), (2, True)), "may be undefined"),
    ],
    ids=str,
)
def test_a_claim_without_a_value_is_told_why(number, left, right, reason):
    refused = refusal(number, {left: right})
    assert isinstance(refused, Malformed) and reason in refused.reason


def test_a_sum_up_to_the_critical_position_is_refused_where_there_is_none():
    claims = read_all(FORMULAS[18].mended()) | {Z: sp.Sum(theta[j] * phi[j], (j, 1, l))}
    assert refusal(18, claims) == Malformed("a sum runs from 1 to l, and this equation has no l")
