"""The lessons' own expressions for (4)-(22): shown as checked, and refused when corrupted."""

import random
from functools import cache

import pytest
import sympy as sp
from lessons import COURSE, SERIES, definitions, tagged

from schedlib import RULES
from schedlib.derivation import evidence
from schedlib.derivation.claims import literally, share_of
from schedlib.derivation.equations import WrongEquation, equation, refuse_unless_equal
from schedlib.derivation.typeset import latex
from schedlib.symbolic import (
    CASES,
    W,
    Z,
    alpha,
    beta,
    cases,
    d,
    delta,
    epsilon,
    eta,
    gamma,
    h,
    j,
    l,
    lateness_signs,
    n,
    p,
    phi,
    q,
    same,
    theta,
    u,
    unit_cost,
    v,
)

NUMBERS = range(4, 23)


@cache
def claims():
    found = {key: x for name in COURSE for key, x in definitions(SERIES[name]).items()}
    return {number: found[number] for number in NUMBERS}


def corruptions(expression):
    """The expression with one number or symbol changed, in every possible place."""
    if isinstance(expression, sp.Indexed):
        yield 2 * expression
    elif isinstance(expression, sp.Symbol | sp.Number):
        yield expression + 1
    elif isinstance(expression, sp.Sum):
        term, (index, low, high) = expression.args
        yield from (sp.Sum(wrong, (index, low, high)) for wrong in corruptions(term))
        yield sp.Sum(term, (index, low + 1, high))
        yield sp.Sum(term, (index, low, high - 1))
    else:
        parts = expression.args[:2] if isinstance(expression, sp.Interval) else expression.args
        rebuild = cases if isinstance(expression, sp.Piecewise) else expression.func
        for i, part in enumerate(parts):
            for wrong in corruptions(part):
                if wrong is not sp.true:  # a last case that reads "otherwise" is still right
                    yield rebuild(*parts[:i], wrong, *parts[i + 1 :])


def corrupted(number):
    right = claims()[number]
    return [{**right, left: wrong} for left in right for wrong in corruptions(right[left])]


def wrong_sums(total):
    """A sum with its index, its limits or its brackets out of place."""
    term, (index, low, high) = total.args
    other = sp.Symbol("m", integer=True, positive=True)
    yield term
    yield total**2
    yield sp.Sum(term, (other, low, high))
    yield sp.Sum(term, (index, high, low))
    yield sp.Sum(term, (index, low, index))
    for end in (2, n, index, sp.ceiling(n / 6)):  # the last is right for up to six jobs
        yield sp.Sum(term, (index, low, high), (other, 1, end))
        yield sp.Sum(term, (other, 1, end), (index, low, high))
    yield sp.Sum(total, (index, 1, n))
    yield total + sp.Sum(p[index] * p[index + 1], (index, 6, l - 1))  # empty for small sizes
    for subscripted in term.atoms(sp.Indexed):
        for place in (index + 1, high):
            moved = term.xreplace({subscripted: subscripted.base[place]})
            yield sp.Sum(moved, (index, low, high))
    first, *rest = [factor for factor in sp.Mul.make_args(term) if factor.has(index)]
    if rest:
        yield first * sp.Sum(term / first, (index, low, high))
        yield sp.Sum(first, (index, low, high)) * sp.Sum(term / first, (index, low, high))


def wrong_cases(definition):
    """A definition with a case dropped, the values exchanged, or a false case in between."""
    first, *rest = [tuple(case) for case in definition.args]
    yield cases(*rest)
    yield cases((rest[0][0], first[1]), (first[0], rest[0][1]), *rest[1:])
    yield cases(first, (sp.Integer(42), first[1]), *rest, first)


def restructured(number):
    """The claim with one slip in its structure, in every possible place."""
    right = claims()[number]
    for left, formula in right.items():
        sums = sorted(formula.atoms(sp.Sum), key=str)
        wrong = [formula.xreplace({total: x}) for total in sums for x in wrong_sums(total)]
        if len(sums) > 1:
            wrong.append(formula.xreplace({sums[0]: sums[0] * sums[1], sums[1]: 0}))
        if left.has(j):
            wrong += [formula.subs(j, h), formula.subs(j, l), sp.Sum(formula, (j, 1, n))]
        if isinstance(formula, sp.Piecewise):
            wrong += wrong_cases(formula)
        yield from ({**right, left: x} for x in wrong)


def survivors(number, candidates):
    for candidate in candidates:
        try:
            yield equation(number, candidate)
        except WrongEquation:
            continue


@pytest.mark.parametrize("number", NUMBERS)
def test_the_equation_shown_is_the_one_checked_and_nowhere_typed(number):
    ((name, cell),) = [(x, c) for x, book in SERIES.items() for c in tagged(book, f"eq-{number}")]
    shown = equation(number, claims()[number])
    outputs = [o.data.get("text/latex") or o.data.get("text/markdown") for o in cell.outputs]
    assert outputs[outputs.index(shown._repr_latex_()) + 1] == shown.verdict
    assert f"\\tag{{{number}}}" in shown._repr_latex_()
    assert not any(f"\\tag{{{number}}}" in cell.source for cell in SERIES[name].cells)


@pytest.mark.parametrize("number", NUMBERS)
def test_each_equation_is_refused_when_corrupted(number):
    right = claims()[number]
    constants = [{**right, left: 42} for left in right]
    choose = random.Random(number).choice
    slips = [choose(corrupted(number)), choose(list(restructured(number)))]
    assert list(survivors(number, [{Z: 42}, dict.fromkeys(right, [1]), *constants, *slips])) == []


@pytest.mark.slow
@pytest.mark.parametrize("number", NUMBERS)
def test_every_single_slip_is_refused(number):
    assert list(survivors(number, corrupted(number))) == []


@pytest.mark.slow
@pytest.mark.parametrize("number", NUMBERS)
def test_every_slip_in_structure_is_refused(number):
    assert list(survivors(number, restructured(number))) == []


def test_a_product_of_sums_is_no_sum_of_products():
    right = claims()[18]
    (total,) = right[Z].atoms(sp.Sum)
    product = sp.Sum(theta[j], (j, 1, n)) * sp.Sum(phi[j], (j, 1, n))
    with pytest.raises(WrongEquation, match="refused for n = 2"):
        equation(18, {**right, Z: right[Z].xreplace({total: product})})


@pytest.mark.parametrize(
    "spending, message",
    [
        (sp.Sum(v[j] * u[j], (h, 1, n)), "nothing gives j a value in Z"),
        (sp.Sum(v[j] * u[j], (j, 1, n), (h, 1, n)), "for n = 2, l = 0"),
        (sp.Sum(v[j] * u[j], (j, 1, n), (h, 1, sp.ceiling(n / 6))), "for n = g_1"),
        (sp.Sum(v[j] * u[j], (j, -sp.floor(n / 6), n)) - v[0] * u[0], "refused"),
        (sp.Sum(v[j] * u[j], (j, 1, 10**12)), "far past the last job"),
        (sp.Sum(v[j] * u[j], (j, 1, sp.oo)), "cannot be evaluated"),
        (sp.Sum(v[j] * u[j] / j, (j, h, n), (h, 1, n)), "write single sums"),  # true, but unproved
    ],
)
def test_a_sum_is_read_with_its_own_index_and_all_its_limits(spending, message):
    total = claims()[4][Z].xreplace({sp.Sum(v[j] * u[j], (j, 1, n)): spending})
    with pytest.raises(WrongEquation, match=message):
        equation(4, {Z: total})


def test_a_line_that_z_does_not_use_is_checked_too():
    dif = claims()[8][Z].xreplace({epsilon: sp.Min(beta, gamma)})
    assert equation(8, {Z: dif, epsilon: sp.Min(beta, gamma)}).tag == 8
    for wrong in (sp.Max(beta, gamma), beta, gamma):
        with pytest.raises(WrongEquation, match="as epsilon"):
            equation(8, {Z: dif, epsilon: wrong})

    linear, weight = claims()[12][Z], claims()[12][W[j]]
    with pytest.raises(WrongEquation, match="as the weight for n = 1"):
        equation(12, {Z: linear.xreplace({W[j]: weight}), W[j]: 2 * weight})

    convex, product = claims()[18][Z], claims()[18][theta[j] * phi[j]]
    with pytest.raises(WrongEquation, match="as theta times phi"):
        equation(18, {Z: convex / 2, theta[j] * phi[j]: 2 * product})


def test_a_due_date_must_hold_for_every_size():
    """The extra terms vanish for small sizes, and wherever only one position takes time."""
    extra = sp.Sum(p[h] ** 2 - p[h], (h, 6, l - 1))
    with pytest.raises(WrongEquation, match="as the part of position h"):
        equation(6, {d[j]: claims()[6][d[j]] + extra})


def test_a_formula_for_one_position_has_no_sum():
    with pytest.raises(WrongEquation, match="without a sum"):
        equation(22, {eta[j]: sp.Sum(claims()[22][eta[j]], (j, 1, n))})


@pytest.mark.parametrize(
    "formula",
    [
        2 * alpha * sp.Sum(j * p[j] + sp.Sum(p[h], (h, 1, l - 1)), (j, 1, n)),
        sp.Sum(sp.Sum(p[j], (j, 2, l)), (j, 1, n)) - p[l],
        sp.Sum(p[j], (h, j, n), (j, 1, n)) + sp.Sum(p[h], (h, n, 1)),
    ],
)
def test_the_shares_of_the_positions_add_up_to_the_formula_written_out(formula):
    at = {n: sp.Integer(4), l: sp.Integer(3)}
    shares = [share_of(formula, sp.Integer(place), at) for place in range(-1, 7)]
    assert same(sum(shares), literally(formula, at))


@pytest.mark.parametrize(
    "number, rule, right, as_copied",
    [(4, "CON", n - j + 1, n - j), (7, "SLK", j * (alpha - delta), alpha - delta)],
)
@pytest.mark.parametrize(
    "check", [evidence.by_counting, evidence.by_expanding, evidence.by_the_library]
)
def test_each_check_alone_rejects_the_lines_as_our_copy_prints_them(
    number, rule, right, as_copied, check
):
    copied = {Z: claims()[number][Z].xreplace({right: as_copied})}
    with pytest.raises(WrongEquation):
        refuse_unless_equal(number, check(rule, "fixed", copied))


def test_a_sum_past_the_last_job_or_to_no_position_is_refused():
    total = claims()[4][Z]
    for end in (n + 2, n + sp.floor(n / 6), alpha):
        with pytest.raises(WrongEquation):
            equation(4, {Z: total.replace(sp.Tuple(j, 1, n), sp.Tuple(j, 1, end))})


@pytest.mark.parametrize("rule", RULES)
def test_no_job_changes_sides_so_the_counted_weights_are_all_there_is(rule):
    assert all(not {-1, 1} <= lateness_signs(rule, side) for side in ("before", "at", "after"))
    assert all(same(unit_cost(rule, case).diff(delta), n - j + 1) for case in CASES)


def test_a_right_formula_passes_however_it_is_written():
    early, tardy = claims()[10][W[j]].args
    assert equation(5, {q: sp.Sum(p[j], (j, 1, l - 1))}).tag == 5
    assert equation(5, {q: sp.Sum(p[h], (h, 1, l)) - p[l]}).tag == 5
    over_h = claims()[10][Z].xreplace({j: h})
    assert equation(10, {**claims()[10], Z: over_h}).tag == 10
    assert equation(10, {**claims()[10], W[j]: sp.Piecewise(early, (tardy.expr, True))}).tag == 10


def test_the_printer_keeps_brackets_and_signs():
    assert latex(p[j] - 2 * n * (alpha - delta)) == (
        r"p_{[j]} - 2\, n\, \left(\alpha - \delta\right)"
    )
