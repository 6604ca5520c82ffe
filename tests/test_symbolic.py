"""The SymPy helpers give the right answer or refuse; they never answer another question."""

import pytest
import sympy as sp

from schedlib import RULES
from schedlib.symbolic import (
    W,
    a,
    agrees_with_objective,
    alpha,
    gather_powers,
    j,
    k,
    lateness_signs,
    one_job,
    positive_symbols,
    time_cost,
    unit_cost,
)

x, y = TIMES = positive_symbols("p", 2)
TAKING_A_RULE = {
    "time_cost": lambda rule: time_cost(rule, TIMES, 1),
    "unit_cost": lambda rule: unit_cost(rule, "j > l"),
    "one_job": lambda rule: one_job(rule, 3, 3, 2),
    "lateness_signs": lambda rule: lateness_signs(rule, "after"),
    "agrees_with_objective": lambda rule: agrees_with_objective(
        rule, lambda p, m: time_cost("SLK", p, m), largest_n=2
    ),
}


@pytest.mark.parametrize("call", TAKING_A_RULE.values(), ids=TAKING_A_RULE)
def test_a_rule_may_be_in_lower_case_and_must_be_known(call):
    assert [call(rule.lower()) for rule in RULES] == [call(rule) for rule in RULES]
    with pytest.raises(ValueError, match="rule must be CON, SLK or DIF, got 'XYZ'"):
        call("XYZ")


@pytest.mark.parametrize("position", [-1, 3])
def test_the_job_on_time_must_exist(position):
    with pytest.raises(ValueError, match="from 0 to 2"):
        time_cost("CON", TIMES, position)


@pytest.mark.parametrize("case, on_time", [("j <= l", 2), ("j < l", 0), ("j = l", 0)])
def test_a_case_that_holds_no_position_has_no_weight(case, on_time):
    with pytest.raises(ValueError, match="case must be one of"):
        unit_cost("CON", case, on_time)


@pytest.mark.parametrize(
    "expression",
    [
        sp.S.Zero,
        sp.Integer(-6),
        x * sp.exp(k),
        x ** sp.log(k),
        sp.log(x) * y - sp.pi,
        (a * x) ** 2,
        (a**2) ** k * a,
        2.5 * alpha * (x + y) ** k,
        x * (y / x) ** (1 / (k + 1)) - sp.sqrt(8 * x),
    ],
    ids=str,
)
def test_gathering_powers_keeps_the_value(expression):
    at = {x: 1.7, y: 0.3, k: 2.5, a: -0.4, alpha: 3}
    assert float(gather_powers(expression).subs(at)) == pytest.approx(float(expression.subs(at)))


def test_gathering_powers_leaves_one_power_of_each_symbol():
    time = (j**a * x / (j ** (a * k) * x**k * W[j]) ** (1 / (k + 1))) ** k
    share = k / (k + 1)
    assert gather_powers(W[j] * time) == j ** (a * share) * x**share * W[j] ** (1 / (k + 1))
