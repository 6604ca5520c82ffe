"""Whether our copy of the paper has (4)-(22) as we do, found by putting it through our checks.

The copy's formula is tried with all the changes of `our_copy.py` made, and must then pass. Each
change is then left out in turn, which shows what that difference does on its own.
"""

from dataclasses import dataclass
from functools import cache

from .errata import ERRATA
from .our_copy import FORMULAS, Change, Formula, Remark, read_all, remark
from .refusals import refusal

__all__ = ["NOTATION", "REFUSED", "SAME", "STRAY", "UNREADABLE", "Verdict", "judge", "verdict"]

# The summaries, which say how a formula stands in our copy before anything is corrected.
SAME = "As in the paper"
NOTATION = "The same in other notation"
STRAY = "As in the paper, once stray letters are mended"
REFUSED = "A term differs in our copy"
UNREADABLE = "Our copy cannot be read as a formula"
_GRAVEST_FIRST = [UNREADABLE, REFUSED, STRAY, NOTATION]


@dataclass(frozen=True)
class Verdict:
    """How one statement compares with the paper's.

    `summary` describes our copy of it, damage included. `remarks` names each difference.
    """

    summary: str
    remarks: tuple[Remark, ...]

    @property
    def errata(self) -> list[int]:
        """The entries of the errata that it cites, in its own order."""
        return list(dict.fromkeys(entry for _, entry in self.remarks if entry))

    @property
    def damage(self) -> list[Remark]:
        """The remarks on damage to our copy, which is no fault of the authors."""
        return [(text, x) for text, x in self.remarks if x and ERRATA[x].kind == "damage"]

    def line(self) -> str:
        """The line of Markdown under the statement in a lesson. It leaves out the damage."""
        differences = [x for x in self.remarks if x not in self.damage]
        if not differences:
            return f"*{SAME}.*"
        in_error = any(ERRATA[x].kind == "error" for x in self.errata)
        opening = "The paper" if in_error else f"{SAME}, except that it"
        return f"*{opening} {linked(differences)}.*"


def linked(remarks: list[Remark]) -> str:
    """The remarks as a phrase such as "A, B and C", each linked to its entry in the errata."""
    links = [f"[{text}]({ERRATA[entry].address})" if entry else text for text, entry in remarks]
    return f"{', '.join(links[:-1])} and {links[-1]}" if len(links) > 1 else "".join(links)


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
        If it fails the checks with all its changes made, or passes without one that the errata
        list.
    """
    mended = read_all(formula.mended())
    if mended is None or refusal(number, mended):
        raise ValueError(f"our copy's ({number}) differs in a way that the errata do not explain")
    effects = [_effect(number, formula, change) for change in formula.changes]
    remarks = [remark(x.erratum, x.words) for x in formula.changes if x.erratum]
    summary = min(effects, key=_GRAVEST_FIRST.index, default=SAME)
    return Verdict(summary, (*remarks, *formula.remarks))


def _effect(number: int, formula: Formula, change: Change) -> str:
    """The summary that the formula would have if this were its only difference."""
    if change.erratum is None:
        return NOTATION
    claims = read_all(formula.mended(leaving=change))
    if claims is None:
        has_stray_letter = not "".join(change.pieces).isascii()
        return STRAY if has_stray_letter else UNREADABLE
    if refusal(number, claims) is None:
        raise ValueError(f"our copy's ({number}) passes without a change that the errata list")
    return REFUSED
