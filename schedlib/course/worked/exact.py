"""Arithmetic for worked solutions: fractions in place of floats, and how to write them in TeX."""

import math
from collections.abc import Callable
from decimal import ROUND_DOWN, Context, Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

Fractions = NDArray[Any]  # an array of Python objects

# An irrational power is held as a fraction with 60 correct digits. Values that agree to 40 are
# equal: that is how the product of two square roots of 2 is seen to be 2.
PRECISE = Context(prec=60, Emin=-999)
NOISE = Fraction(1, 10**40)


def exact(value: float) -> Fraction:
    """The number that a float stands for: 2/5 for 0.4, and 1/3 for 1 / 3."""
    simple = Fraction(value).limit_denominator(1000)
    return simple if math.isclose(simple, value, rel_tol=1e-15) else Fraction(str(value))


def power(base: Fraction, exponent: Fraction) -> Fraction:
    """A power to 60 digits, or exactly if it is a fraction with a denominator up to 10**12."""
    return tidy(Fraction(PRECISE.power(_decimal(base), _decimal(exponent))))


#: `exact` and `power` for each entry of an array.
exacts: Callable[[Any], Any] = np.frompyfunc(exact, 1, 1)
powers: Callable[[Any, Any], Fractions] = np.frompyfunc(power, 2, 1)


def tidy(value: Fraction) -> Fraction:
    """The simple fraction from which a value differs only by noise, or else the value."""
    simple = Fraction(value).limit_denominator(10**12)
    return simple if abs(simple - value) <= NOISE * abs(value) else value


def tex(value: Fraction) -> str:
    """A short decimal or fraction if one is exact, or else six digits and an ellipsis."""
    value = tidy(value)
    short = _decimal(value, Context(prec=12)).normalize()
    if short == value:
        return _decimal_tex(short, most_digits=12)
    if value.denominator < 10**5 and abs(value.numerator) < 10**9:
        sign = "-" if value < 0 else ""
        return rf"{sign}\frac{{{abs(value.numerator)}}}{{{value.denominator}}}"
    cut_short = _decimal(value, Context(prec=6, rounding=ROUND_DOWN))
    return _decimal_tex(cut_short, most_digits=6, dots=r"\ldots")


def _decimal_tex(digits: Decimal, most_digits: int, dots: str = "") -> str:
    """A decimal as TeX, in scientific notation if it is below 1e-6 or from 10**most_digits up."""
    scale = digits.adjusted()
    if -6 <= scale < most_digits:
        return f"{digits:f}{dots}"
    return rf"{digits.scaleb(-scale):f}{dots} \cdot 10^{{{scale}}}"


def _decimal(value: Fraction, context: Context = PRECISE) -> Decimal:
    return context.divide(value.numerator, value.denominator)
