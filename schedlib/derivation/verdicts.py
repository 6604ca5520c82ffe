"""Whether our copy of the paper has (4)-(22) as we do, found by putting it through our checks.

The copy's formula is tried with all the changes of `our_copy.py` made, and must then pass. Each
change is then left out in turn, which shows what that difference does on its own.
"""

from dataclasses import dataclass
from functools import cache

import sympy as sp

from .errata import ERRATA
from .our_copy import FORMULAS, Change, Formula, Remark, read, read_all
from .refusals import Counterexample, refusal
from .typeset import latex

__all__ = ["NOTATION", "REFUSED", "SAME", "STRAY", "UNREADABLE", "Verdict", "judge", "verdict"]

SAME = "As in the paper"
NOTATION = "The same in other notation"
STRAY = "As in the paper, once stray letters are mended"
REFUSED = "A term differs in our copy"
UNREADABLE = "Our copy cannot be read as a formula"
DEFINITIONS = (9, 14)  # another definition is not false, so it has no counterexample
_GRAVEST_FIRST = [UNREADABLE, REFUSED, STRAY, NOTATION]


@dataclass(frozen=True)
class Verdict:
    """How one statement compares with the paper's: in a few words, and sentence by sentence."""

    summary: str
    remarks: tuple[Remark, ...]

    @property
    def errata(self) -> list[int]:
        """The entries of the errata that it cites, in its own order."""
        return list(dict.fromkeys(entry for _, entry in self.remarks if entry))

    def line(self) -> str:
        """The quiet line of Markdown under the statement."""
        sentences = [f"{text}{_citation(entry)}." for text, entry in self.remarks]
        return f"*{' '.join(sentences)}*"


@cache
def verdict(number: int) -> Verdict:
    """The verdict on one of (4)-(22) in our copy.

    Returns
    -------
    Verdict
        Its summary is `SAME`, `NOTATION`, `STRAY`, `REFUSED` or `UNREADABLE`.

    Raises
    ------
    KeyError
        If the number is not from 4 to 22.

    Examples
    --------
    >>> verdict(4).summary, verdict(4).errata
    ('A term differs in our copy', [10])
    """
    return judge(number, FORMULAS[number])


def judge(number: int, formula: Formula) -> Verdict:
    """The verdict on any transcription of an equation.

    Raises
    ------
    ValueError
        If its changes do not mend it, or if one that is listed as a fault mends nothing.
    """
    mended = read_all(formula.mended())
    if mended is None or refusal(number, mended):
        raise ValueError(f"our copy's ({number}) differs in a way that the errata do not explain")
    effects = [_effect(number, formula, change) for change in formula.changes]
    effects.sort(key=lambda effect: _GRAVEST_FIRST.index(effect.summary))
    first, *others = effects or [_Effect(SAME, SAME, SAME, None)]
    sentences = [(first.opening, first.erratum), *((x.sequel, x.erratum) for x in others)]
    return Verdict(first.summary, (*sentences, *formula.remarks))


@dataclass(frozen=True)
class _Effect:
    """What one difference does on its own, in words for the start of a line and for later in it."""

    summary: str
    opening: str
    sequel: str
    erratum: int | None


def _effect(number: int, formula: Formula, change: Change) -> _Effect:
    """Try the formula with every change made but this one."""
    words, erratum = change.words, change.erratum
    if erratum is None:
        return _Effect(NOTATION, f"{NOTATION}: the paper {words}", f"The paper {words}", None)
    claims = read_all(formula.mended(leaving=change))
    if claims is None and not "".join(change.pieces).isascii():  # a letter of no formula
        return _Effect(
            STRAY, f"{SAME}, once we read our copy's {words}", f"We read its {words}", erratum
        )
    if claims is None:
        return _Effect(UNREADABLE, f"{UNREADABLE}: {words}", f"{UNREADABLE}: {words}", erratum)
    refused = refusal(number, claims)
    if refused is None:
        raise ValueError(f"our copy's ({number}) passes without a change that the errata list")
    # Only damage is known to be the copy's.
    whose = "Our copy" if ERRATA[erratum].kind == "damage" else "The paper, or only our copy,"
    sentence = f"{whose} has {words or _differing_terms(change)}"
    if isinstance(refused, Counterexample) and number not in DEFINITIONS:
        sentence += f". {_smallest_case(refused)}"
    # With no counterexample, an index has the wrong letter and is left free.
    summary = REFUSED if isinstance(refused, Counterexample) else NOTATION
    return _Effect(summary, sentence, sentence, erratum)


def _differing_terms(change: Change) -> str:
    return " and ".join(
        f"{_inline(read(copied))} where we have {_inline(read(meant))}"
        for copied, meant in change.pieces.items()
    )


def _smallest_case(refused: Counterexample) -> str:
    case = refused.where.removeprefix("for ").replace("l =", r"l^\ast =").replace(", ", "$ and $")
    error = sp.factor(refused.true - refused.claimed)
    amount = _inline(-error if error.could_extract_minus_sign() else error)
    return f"The smallest counterexample has ${case}$, where it is off by {amount}"


def _inline(expression: sp.Expr) -> str:
    return f"${latex(expression)}$"


def _citation(entry: int | None) -> str:
    return f" ({ERRATA[entry].kind}, [erratum {entry}]({ERRATA[entry].address}))" if entry else ""
