"""Check an equation of the paper against the definitions, and only then typeset it."""

from dataclasses import dataclass

import sympy as sp

from .claims import Claims, WrongEquation
from .evidence import Evidence
from .refusals import CHECKS, counterexample, refusal
from .typeset import Typeset
from .verdicts import verdict

__all__ = ["CheckedEquation", "WrongEquation", "equation", "refuse_unless_equal"]


@dataclass(frozen=True, repr=False)
class CheckedEquation(Typeset):
    """An equation that has passed, and a line of Markdown that compares it with the paper's."""

    verdict: str = ""

    def _ipython_display_(self) -> None:
        from IPython.display import display

        # Two outputs, because a viewer shows only one form of each, and LaTeX has no links.
        display({"text/latex": self._repr_latex_(), "text/plain": repr(self)}, raw=True)
        display({"text/markdown": self.verdict}, raw=True)


def equation(number: int, claims: Claims) -> CheckedEquation:
    """Typeset one of the equations (4) to (22), if it follows from the definitions.

    Parameters
    ----------
    number
        The equation's number in the paper.
    claims
        Its lines as {left side: right side}, in the symbols of `schedlib.symbolic`.

    Returns
    -------
    CheckedEquation
        Jupyter shows the formula, and under it a few words on how it compares with the paper's.

    Raises
    ------
    WrongEquation
        If a line is false, has a free index, or cannot be shown to hold for every size. The
        message gives the smallest counterexample, if one was found.
    ValueError
        If there is no check for this number.

    Examples
    --------
    >>> from schedlib.symbolic import h, l, p, q
    >>> equation(5, {q: sp.Sum(p[h], (h, 1, l - 1))})
    q = Sum(p[h], (h, 1, l - 1))
    >>> equation(5, {q: sp.Sum(p[h], (h, 1, l))})  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    schedlib.derivation.claims.WrongEquation: (5) is refused as the due date for n = 1, l = 1, ...
    """
    if number not in CHECKS:
        raise ValueError(f"there are checks for equations 4 to 22, not for {number!r}")
    claims = {left: sp.sympify(right) for left, right in claims.items()}
    if refused := refusal(number, claims):
        raise WrongEquation(refused.message(number))
    return CheckedEquation(claims, number, verdict(number).line())


def refuse_unless_equal(number: int, tried: Evidence) -> None:
    """Run one check alone, and raise `WrongEquation` at the first case that fails."""
    if found := counterexample(tried):
        raise WrongEquation(found.message(number))
