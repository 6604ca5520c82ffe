"""Measured weights are the known ones, and each refusal carries a true counterexample."""

import json
import re

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from schedlib import RULES, Costs, measure_weights, optimal_due_dates, position_weights


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("n", [1, 2, 7, 60])
@pytest.mark.parametrize(
    "rates", [(1, 2, 0.4, 3), (0, 0, 0, 0), (1e-9, 1e-8, 0, 0), (1e9, 1, 2, 0)]
)
def test_objective_1_has_the_papers_weights(rates, n, rule):
    costs = Costs(*rates)

    def objective(times):
        ends, due = times.cumsum(), optimal_due_dates(times, costs, rule)
        return np.sum(rates @ np.maximum([due - ends, ends - due, due, ends], 0))

    expected = position_weights(n, costs, rule)
    assert measure_weights(objective, n) == pytest.approx(expected, rel=1e-9, abs=0)


def test_weights_of_any_sign_that_cancel():
    assert measure_weights(lambda p: 0.1 * p[0] - 0.1 * p[2], 3).tolist() == [0.1, 0, -0.1]


@pytest.mark.parametrize("n", [1, 4, 40])
@pytest.mark.parametrize("rate, decimals", [(0.3, 6), (2, 5), (0.37, 7), (0.004, 8)])
def test_an_objective_may_round_its_value_as_in_release_0_2(rate, decimals, n):
    weights = measure_weights(lambda p: round(rate * p.cumsum().sum(), decimals), n)
    assert weights == pytest.approx(rate * np.arange(n, 0, -1))


@pytest.mark.parametrize("low, high", [(0.0021, 0.0023), (60, 63), (6e6, 6.3e6)])
def test_a_tiny_fine_is_not_taken_for_that_rounding(low, high):
    def objective(times):
        return round(0.3 * times.sum(), 6) + 1e-6 * max(low, 1) * (low < times.sum() < high)

    with pytest.raises(ValueError, match="tiny mismatches"):
        measure_weights(objective, 4)


def test_the_objective_may_overwrite_its_argument():
    assert measure_weights(lambda p: np.cumsum(p, out=p).sum(), 3).tolist() == [3, 2, 1]


@pytest.mark.parametrize(
    "objective",
    [
        max,
        lambda p: p.cumsum().std(),
        lambda p: p.sum() + 1e-6 * p[0] * p[1],
        lambda p: p.sum() + max(0, p.sum() - 1.7e9),
        lambda p: p.sum() + (0 < p.sum() < 0.005),
        lambda p: p.sum() + (p[0] == p[1] > 0),
        lambda p: p.sum() + (p.min() == 0 and np.count_nonzero(p) > 1),
        lambda p: p.sum() + 100 * (60 < p.sum() < 63),
    ],
    ids=["longest", "deviation", "slight", "huge", "short", "ties", "zeros", "a band"],
)
def test_a_refusal_names_times_that_the_weights_misprice(objective):
    with pytest.raises(ValueError, match="no position weights") as refusal:
        measure_weights(objective, 4)
    weights, times = (np.array(json.loads(x)) for x in re.findall(r"\[.*?\]", str(refusal.value)))
    assert weights == pytest.approx([objective(unit) for unit in np.eye(4)])
    assert objective(times) != pytest.approx(weights @ times, rel=1e-9)


@pytest.mark.parametrize(
    "objective, n, message",
    [
        (lambda p: p.sum() + 7, 3, "it is 7 when every time is 0"),
        (np.cumsum, 3, "its value must be a number"),
        (lambda p: None, 3, "its value must be a number, got None"),
        (lambda p: np.inf, 3, "its value must be finite"),
        (lambda p: p[3], 3, r"fails for the times \[0, 0, 0\]: index 3"),
        ([1, 2], 2, "objective must be a function"),
        (sum, 0, "n must be a whole number"),
        (sum, 2.5, "n must be a whole number"),
    ],
)
def test_bad_input_is_refused_with_its_cause(objective, n, message):
    with pytest.raises(ValueError, match=message):
        measure_weights(objective, n)


def test_a_tolerance_must_be_a_number_of_at_least_0():
    with pytest.raises(ValueError, match="tolerance must be non-negative"):
        measure_weights(sum, 3, tolerance=-1)


def con_by_search(times):
    """The paper's CON objective, with a due date that is right to about five decimals."""
    ends = times.cumsum()

    def cost(due):
        return (np.maximum(due - ends, 2 * (ends - due)) + 0.4 * due + 3 * ends).sum()

    return minimize_scalar(cost, bounds=(0, ends[-1])).fun


def test_a_numerical_search_is_a_tiny_mismatch_and_the_advice_works():
    with pytest.raises(ValueError, match="tiny mismatches") as refusal:
        measure_weights(con_by_search, 5)
    assert "no position weights" not in str(refusal.value)
    advised = float(re.search(r"tolerance=(\S+)$", str(refusal.value))[1])
    weights = measure_weights(con_by_search, 5, tolerance=advised)
    assert weights == pytest.approx([17, 15, 13, 10, 5], abs=1e-3)


@pytest.mark.parametrize("tolerance", [1e-9, 1e-3])
def test_a_real_mismatch_is_found_behind_tiny_ones(tolerance):
    def rounded_with_fine(times):
        return round(times.sum() / 3, 6) + 100 * (60 < times.sum() < 100)

    with pytest.raises(ValueError, match="no position weights"):
        measure_weights(rounded_with_fine, 5, tolerance)


def test_a_tiny_fixed_charge_is_called_tiny():
    with pytest.raises(ValueError, match="tiny mismatches.* when every time is 0"):
        measure_weights(lambda p: p.sum() + 1e-6 * (not p.any()), 3)


@pytest.mark.parametrize("n", [1, 5, 40])
def test_no_wide_band_of_times_escapes_the_trials(n):
    seen = []
    measure_weights(lambda p: seen.append(p) or 0, n)
    times = np.array(seen)

    def widest_step(values, low, high):
        inside = np.sort([low, *values[(low < values) & (values < high)], high])
        return (inside[1:] / inside[:-1]).max()

    assert widest_step(times.sum(axis=1), 1e-3, 1e10) < 1.05
    for values in (*times.T, *times.cumsum(axis=1).T):
        assert widest_step(values, 1e-3, 1e8) < 1.1


def test_the_jobs_own_data_pass_unseen_as_the_docstring_warns():
    importance = np.array([1, 3])
    assert measure_weights(lambda p: importance @ p.cumsum(), 2).tolist() == [4, 3]
