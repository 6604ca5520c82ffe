"""Every statement of the paper's sections 1 to 4, in its order: where we treat it, and the verdict.

The verdicts on (4)-(22) are computed. The others are a reading of the text, and under each
numbered statement the lessons repeat them word for word. A gap is cited only where it arises.
"""

from dataclasses import dataclass

from IPython.display import Markdown

from .our_copy import remark
from .verdicts import SAME, Verdict, linked, verdict

__all__ = ["STATEMENTS", "Statement", "concordance"]


@dataclass(frozen=True)
class Statement:
    """A statement of the paper, under its heading in the series."""

    notebook: str
    heading: str
    says: str
    reading: Verdict | None = None  # None where the verdict is computed
    label: str = ""  # for a passage that has no number, and no line of its own in a lesson

    @property
    def name(self) -> str:
        return self.label or self.heading.removeprefix("Equation ")

    @property
    def link(self) -> str:
        return f"[{self.name}]({self.notebook}#{self.heading.replace(' ', '-')})"

    @property
    def verdict(self) -> Verdict:
        return self.reading or verdict(int(self.name.strip("()")))


def concordance() -> Markdown:
    """A table of the paper's statements, for a notebook that lies beside the lessons.

    Returns
    -------
    Markdown
        A row for each statement, with a link to it, what it says, the lesson's verdict on it and
        any damage in our copy. The checks behind it take a few seconds.

    Examples
    --------
    >>> concordance().data.splitlines()[4]
    '| [Lemma 1](01_due_dates.ipynb#Lemma-1) | 1 | The best common due date | As in the paper. |  |'
    """
    head = "| In the paper | Notebook | What it gives | Verdict | Damage in our copy |"
    rows = [
        f"| {x.link} | {int(x.notebook[:2])} | {x.says} | {x.verdict.line().strip('*')} "
        f"| {linked(x.verdict.damage)} |"
        for x in STATEMENTS
    ]
    return Markdown("\n".join([head, "|---|---|---|---|---|", *rows]))


def _reading(*errata: int, inherited: str = "") -> Verdict:
    """A verdict from reading the text: the errata that it cites, and any gap cited earlier."""
    unlinked = [(inherited, None)] if inherited else []
    return Verdict(SAME, (*unlinked, *map(remark, errata)))


_DUE_DATES, _WEIGHTS = "01_due_dates.ipynb", "02_position_weights.ipynb"
_LINEAR, _CONVEX = "03_linear_resources.ipynb", "04_convex_resources.ipynb"
_START, _EXAMPLE = "00_start_here.ipynb", "05_numerical_example.ipynb"

_AGREES = _reading()

STATEMENTS = [
    Statement(_DUE_DATES, "Equation (1)", "The objective", _reading(11, 15)),
    Statement(_START, "Six problems", "The three due-date rules", _reading(13), "CON, SLK, DIF"),
    Statement(_DUE_DATES, "Lemma 1", "The best common due date", _AGREES),
    Statement(_DUE_DATES, "Equation (2)", "The critical position", _reading(15)),
    Statement(_DUE_DATES, "Lemma 2", "The best slack", _reading(4)),
    Statement(_DUE_DATES, "Lemma 3", "The best due dates under DIF", _AGREES),
    Statement(_DUE_DATES, "Equation (3)", "The common due date as a sum", _reading(7)),
    Statement(_WEIGHTS, "Equation (4)", "Earliness and tardiness, CON", _AGREES, "After (3)"),
    Statement(_WEIGHTS, "Equation (4)", "The objective by position, CON"),
    Statement(_DUE_DATES, "Equation (5)", "The slack as a sum"),
    Statement(_DUE_DATES, "Equation (6)", "The due dates under SLK"),
    Statement(_WEIGHTS, "Equation (7)", "Earliness and tardiness, SLK", _AGREES, "After (6)"),
    Statement(_WEIGHTS, "Equation (7)", "The objective by position, SLK"),
    Statement(_WEIGHTS, "Equation (8)", "The two cases of DIF", _AGREES, "Before (8)"),
    Statement(_WEIGHTS, "Equation (8)", "The objective by position, DIF"),
    Statement(_LINEAR, "Equation (9)", "The linear model"),
    Statement(_LINEAR, "Equation (10)", "Its objective, CON"),
    Statement(_LINEAR, "Equation (11)", "Its objective, SLK"),
    Statement(_LINEAR, "Equation (12)", "Its objective, DIF"),
    Statement(_LINEAR, "Lemma 4", "Buy all of a resource or none", _AGREES),
    Statement(_LINEAR, "Equation (13)", "The best linear resources"),
    Statement(_LINEAR, "How much resource?", "The net cost decides", _AGREES, "After Lemma 4"),
    Statement(
        _LINEAR, "The cost matrix", "The cost $c_{ij}$ of a job in a position", _reading(12, 15)
    ),
    Statement(_LINEAR, "Programme P1", "The assignment problem", _reading(12, 15)),
    Statement(_LINEAR, "Lemma 5", "An assignment gives the best sequence", _AGREES),
    Statement(_LINEAR, "Algorithm 1", "The linear problem in five steps", _AGREES),
    Statement(
        _LINEAR,
        "Theorem 1",
        "It is optimal, in $O(n^3)$ time",
        _reading(9, inherited="leaves the proviso implicit"),
    ),
    Statement(_CONVEX, "Equation (14)", "The convex model"),
    Statement(_CONVEX, "Equation (15)", "Its objective, CON"),
    Statement(_CONVEX, "Equation (16)", "Its objective, SLK"),
    Statement(_CONVEX, "Equation (17)", "Its objective, DIF"),
    Statement(_CONVEX, "Lemma 6", "The best convex resources", _reading(5, 14, 15)),
    Statement(_CONVEX, "Lemma 6", "It is necessary and sufficient", _AGREES, "After Lemma 6"),
    Statement(_CONVEX, "Equation (18)", "The cost with those resources"),
    Statement(_CONVEX, "Equation (19)", "The job's and the position's factor"),
    Statement(_CONVEX, "Equation (20)", "The position's factor, CON"),
    Statement(_CONVEX, "Equation (21)", "The position's factor, SLK"),
    Statement(_CONVEX, "Equation (22)", "The position's factor, DIF"),
    Statement(_CONVEX, "Lemma 7", "The rearrangement inequality", _AGREES),
    Statement(_CONVEX, "Algorithm 2", "The convex problem in five steps", _AGREES),
    Statement(
        _CONVEX,
        "Theorem 2",
        r"It is optimal, in $O(n \log n)$ time",
        _reading(9, inherited="omits the proviso"),
    ),
    Statement(
        _EXAMPLE,
        "The data",
        "The numerical example",
        Verdict("Our answer differs", tuple(map(remark, [1, 2, 3, 12, 15]))),
        "Section 4",
    ),
]
