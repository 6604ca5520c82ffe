"""SymPy expressions as LaTeX, with terms and factors in the order in which the paper has them."""

from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter

from ..symbolic import d, epsilon, j, l, q, u
from .claims import Claims

__all__ = ["Typeset", "latex"]

# Symbols by name, in the order in which they stand in a product.
ORDER = "k n l j alpha beta varepsilon gamma delta theta W eta varphi v a_ pbar a p u".split()  # noqa: SIM905
OF_A_POSITION = ("W", "eta", "varphi")  # the other indexed symbols belong to the job in it
DECISIONS = (q, d[j], u[j])  # an equation for one of these gives its optimal value, with a star


@dataclass(frozen=True, repr=False)
class Typeset:
    """Equations, each a left side and a right side, that Jupyter shows as mathematics."""

    claims: Claims
    tag: int | None = None

    def __repr__(self) -> str:
        return "\n".join(f"{left} = {right}" for left, right in self.claims.items())

    def _repr_latex_(self) -> str:
        lines = [
            f"{latex(left)}{'^*' * (left in DECISIONS)} &= {_broken(right)}"
            for left, right in self.claims.items()
        ]
        body = r"\begin{aligned} " + r" \\ ".join(lines) + r" \end{aligned}"
        return f"$${body}" + (rf" \tag{{{self.tag}}}$$" if self.tag else "$$")


def latex(expression: sp.Expr) -> str:
    r"""One expression as LaTeX, in the paper's notation.

    Examples
    --------
    >>> latex(u[j] / l)
    '\\frac{u_{[j]}}{l^*}'
    """
    return _PaperPrinter({"symbol_names": {l: "l^*"}}).doprint(expression)


def _broken(expression: sp.Expr) -> str:
    """Three sums are too wide for a page, so the line breaks after the first."""
    if len(expression.atoms(sp.Sum)) < 3 or not expression.is_Add:
        return latex(expression)
    first = min(expression.args, key=_term_order)
    return rf"{latex(first)} \\ &\quad + {latex(expression - first)}"


def _ranks(expression: sp.Expr) -> list[int]:
    return [ORDER.index(x.name) for x in expression.atoms(sp.Symbol) if x.name in ORDER] or [-1]


def _term_order(term: sp.Expr) -> tuple[Any, ...]:
    """A sort key that puts resources late, then negative terms, then numbers, as in n - j + 1."""
    ranks = _ranks(term)
    rates = [rank for rank in ranks if rank >= ORDER.index("alpha")]
    minus = term.could_extract_minus_sign()
    return term.is_Number, minus, ORDER.index("u") in ranks, min(rates or ranks), term.has(sp.Sum)


class _PaperPrinter(LatexPrinter):
    def _as_ordered_terms(self, expr: sp.Expr, order: Any = None) -> list[sp.Expr]:
        return sorted(expr.args, key=_term_order)

    def _print_Mul(self, expr: sp.Expr) -> str:
        if expr.could_extract_minus_sign():
            return "-" + self._factor(-expr)
        factors = sorted(sp.Mul.make_args(expr), key=lambda x: (not x.has(epsilon), max(_ranks(x))))
        below = [1 / x for x in factors if x.is_Pow and x.exp == -1]
        if below:
            above = sp.Mul(*(x for x in factors if 1 / x not in below))
            return rf"\frac{{{self._print(above)}}}{{{self._print(sp.Mul(*below))}}}"
        return r"\, ".join(map(self._factor, factors))

    def _factor(self, expr: sp.Expr) -> str:
        text = self._print(expr)
        if not expr.is_Add:
            return text
        return rf"\left[{text}\right]" if r"\left(" in text else rf"\left({text}\right)"

    def _print_Indexed(self, expr: sp.Indexed) -> str:
        name, index = expr.base.name, self._print(expr.indices[0])
        letter = self._print(sp.Symbol(name.rstrip("_")))
        return f"{letter}_{{{index}}}" if name in OF_A_POSITION else f"{letter}_{{[{index}]}}"

    def _print_Interval(self, expr: sp.Interval) -> str:
        return r"\text{any value in } " + super()._print_Interval(expr)
