"""Equations (4)-(22) as our machine-read copy of the paper has them, for comparison only.

Each formula is the last line of its equation, in SymPy's syntax, with its stray letters and
unmatched brackets. Only the left side's arguments are dropped, and phi and eta take the position
as their subscript. Beside it stand the changes that we believe give what the authors meant.
`verdicts.py` tests each formula with and without those changes.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from tokenize import TokenError

import sympy as sp
from sympy.parsing.sympy_parser import auto_number

from .. import symbolic
from .claims import Claims
from .errata import ERRATA

__all__ = ["FIRST_LINES", "FORMULAS", "Change", "Formula", "Remark", "read", "read_all"]

#: A few words that name a difference from the paper, and its entry in the errata, if it has one.
Remark = tuple[str, int | None]


def remark(erratum: int, words: str = "") -> Remark:
    """A remark that cites an entry of the errata, by default in the entry's own words."""
    return words or ERRATA[erratum].in_short, erratum


def _cases(*pairs: tuple[sp.Expr, sp.Basic]) -> sp.Expr:
    """`symbolic.cases`, except that a case which is not a (value, condition) pair is an error."""
    return symbolic.cases(*((value, condition) for value, condition in pairs))


_NAMES = {name: getattr(symbolic, name) for name in symbolic.__all__}
_NAMES |= {"cases": _cases, "Sum": sp.Sum, "Min": sp.Min, "Eq": sp.Eq, "Interval": sp.Interval}
_NAMES |= {name: sp.Symbol(name, integer=True, positive=True) for name in ("i", "r")}


@dataclass(frozen=True)
class Change:
    """Pieces of a formula as {copied: meant}, and the entry of the errata that explains them.

    A change with no entry is one of notation. `words` names the difference in a verdict, in
    place of the entry's own words.
    """

    erratum: int | None
    pieces: Mapping[str, str]
    words: str = ""


@dataclass(frozen=True)
class Formula:
    """An equation's lines as {left side: right side}, and how they differ from ours."""

    lines: Mapping[str, str]
    changes: tuple[Change, ...] = ()
    remarks: tuple[Remark, ...] = ()  # on the text around it, which no check can read
    supplied: Mapping[str, str] = field(default_factory=dict)  # lines that only we have

    def mended(self, leaving: Change | None = None) -> dict[str, str]:
        """All the lines, with every change made except `leaving`."""
        lines = dict(self.lines)
        for change in self.changes:
            for copied, meant in change.pieces.items() if change is not leaving else ():
                lines = {left: right.replace(copied, meant) for left, right in lines.items()}
        return lines | dict(self.supplied)


def read(text: str) -> sp.Expr | None:
    """One of this module's texts as a formula, or None if it cannot be read as one."""
    # Of SymPy's own names only Integer is known, so a stray letter does not become a symbol.
    try:
        return sp.parse_expr(text, dict(_NAMES), (auto_number,), {"Integer": sp.Integer})
    except (SyntaxError, TokenError, NameError, TypeError):
        return None


def read_all(lines: Mapping[str, str]) -> Claims | None:
    """The lines as claims, or None if any of them cannot be read."""
    claims = {read(left): read(right) for left, right in lines.items()}
    return None if any(right is None for right in claims.values()) else claims


_SPENDING = " + Sum(v[j]*u[j], (j, 1, n))"
_LINEAR_TOTAL = "Sum(W[j]*p_bar[j]*r**a, (j, 1, n)) + Sum((v[j] - W[j]*a_[j])*u[j], (j, 1, n))"
_CONVEX_TIME = "(p_bar[j]*ȳ**a/u[j])**k"

_POSITION_R = Change(None, {"r**a": "j**a"})  # sections 2 and 3 call the position of J_[j] r
_LOST_J = Change(14, {"(alpha - delta)": "j*(alpha - delta)"})
_CHI = Change(15, {")χ(": ")*(", "(χ(": "(("})
_CHI_AND_Y = Change(15, {")χ(": ")*(", "(χ": "(", ")χ": ")*(", "ȳ": "j"})

FORMULAS = {
    4: Formula(
        {
            "Z": "Sum(((j - 1)*(alpha - delta) + n*(gamma + delta))*p[j], (j, 1, l))"
            " + Sum(((n - j)*(beta + delta))*p[j], (j, l + 1, n))" + _SPENDING
        },
        (Change(10, {"(n - j)": "(n - j + 1)"}),),
    ),
    5: Formula({"q": "Sum(p[i], (i, 1, l - 1))"}),
    6: Formula({"d[j]": "p[j] + Sum(p[i], (i, 1, l - 1))"}),
    7: Formula(
        {
            "Z": "Sum(((alpha - delta) + (n + 1)*(gamma + delta))*p[j], (j, 1, l - 1))"
            " + Sum(((n - j)*(beta + delta) + (gamma + delta))*p[j], (j, l, n))" + _SPENDING
        },
        (_LOST_J,),
    ),
    8: Formula(
        {
            "Z": "Sum(((epsilon + delta)*(n - j + 1))*p[j], (j, 1, n))" + _SPENDING,
            "epsilon": "Min(beta, gamma)",
        }
    ),
    9: Formula({"p[j]": "p_bar[j]*r**a - a_[j]*u[j]"}, (_POSITION_R,), (remark(6), remark(15))),
    10: Formula(
        {
            "Z": _LINEAR_TOTAL,
            "W[j]": "cases(((j - 1)χ(alpha - delta) + n*(gamma + delta), j <= l),"
            " ((n - j + 1)χ(beta + delta), j > l))",
        },
        (_CHI, _POSITION_R),
    ),
    11: Formula(
        {
            "Z": _LINEAR_TOTAL,
            "W[j]": "cases(((χ(alpha - delta) + (n + 1)χ(gamma + delta)), j < l),"
            " ((n - j)χ(beta + delta) + (gamma + delta), j >= l))",
        },
        (_CHI, _LOST_J, _POSITION_R),
    ),
    12: Formula({"Z": _LINEAR_TOTAL, "W[j]": "(epsilon + delta)χ(n - j + 1)"}, (_CHI, _POSITION_R)),
    13: Formula(
        {
            "u[j]": "cases((u[j] - p[j] - W[j]*a_[j] < 0),"
            " (Interval(0, u_bar[j]), Eq(p[j] - W[j]*a_[j], 0)), (0, p[j] - W[j]*a_[j] > 0))"
        },
        (
            Change(
                15,
                {"u[j] - p[j]": "u_bar[j], p[j]", "p[j] - W": "v[j] - W"},
                "a garbled formula",
            ),
        ),
    ),
    14: Formula(
        {"p[j]": "(p[j]*r**a/u[j])**k"},
        (_POSITION_R, Change(15, {"p[j]": "p_bar[j]"}, "a lost bar")),
        (remark(8),),
    ),
    15: Formula(
        {
            "Z": f"Sum(((j - 1)χalpha - delta) + n*(gamma + delta))*{_CONVEX_TIME}, (j, 1, l))"
            f" + Sum(((n - j + 1)χbeta + delta))*{_CONVEX_TIME}, (j, l + 1, n))" + _SPENDING
        },
        (_CHI_AND_Y,),
    ),
    16: Formula(
        {
            "Z": f"Sum(((χalpha - delta) + (n + 1)χ(gamma + delta))*{_CONVEX_TIME}, (j, 1, l - 1))"
            f" + Sum(((n - j)χbeta + delta) + (gamma + delta))*{_CONVEX_TIME}, (j, l, n))"
            + _SPENDING
        },
        (_CHI_AND_Y, _LOST_J),
    ),
    17: Formula(
        {"Z": f"Sum(((epsilon + delta)χ(n - j + 1))*{_CONVEX_TIME}, (j, 1, n))" + _SPENDING},
        (_CHI_AND_Y,),
    ),
    18: Formula(
        {"Z": "(k**(-k/(k + 1)) + k**(1/(k + 1)))*Sum(theta[j]*phi[j], (j, 1, n))"},
        supplied={
            "theta[j]*phi[j]": "(v[j]*p_bar[j])**(k/(k + 1))*W[j]**(1/(k + 1))*j**(a*k/(k + 1))"
        },
    ),
    19: Formula(
        {"theta[j]": "(v[j]*p_bar[j])**(k/(k + 1))", "phi[j]": "eta[j]*j**(a*k/(k + 1))"},
        supplied={"eta[j]": "W[j]**(1/(k + 1))"},
    ),
    20: Formula(
        {
            "eta[j]": "cases((((j - 1)*(alpha - delta) + n*(gamma + delta))**(1/(k + 1)), j <= l),"
            " (((n - j + 1)*(beta + delta))**(1/(k + 1)), j > l))"
        }
    ),
    21: Formula(
        {
            "eta[j]": "cases(((j*(alpha - delta) + (n + 1)*(gamma + delta))**(1/(k + 1)), j < l),"
            " (((n - j)*(beta + delta) + (gamma + delta))**(1/(k + 1)), j >= l))"
        }
    ),
    22: Formula({"eta[j]": "((epsilon + delta)*(n - j + 1))**(1/(k + 1))"}),
}

#: The lines above the last in (4) and (7), which show what the authors meant.
FIRST_LINES = {
    4: {
        "Z": "alpha*Sum((j - 1)*p[j], (j, 1, l)) + beta*Sum((n - j + 1)*p[j], (j, l + 1, n))"
        " + gamma*n*Sum(p[j], (j, 1, l)) + delta*Sum((n - j + 1)*p[j], (j, 1, n))" + _SPENDING
    },
    7: {
        "Z": "alpha*Sum(j*p[j], (j, 1, l - 1)) + beta*Sum((n - j)*p[j], (j, l, n))"
        " + gamma*Sum(p[j] + Sum(p[i], (i, 1, l - 1)), (j, 1, n))"
        " + delta*Sum((n - j + 1)*p[j], (j, 1, n))" + _SPENDING
    },
}
