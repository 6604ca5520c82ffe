"""Every statement of the paper's sections 1 to 4, in its order: where we treat it, and the verdict.

The verdicts on (4)-(22) are computed. The others are a reading of the text, and under each
numbered statement the lessons repeat them word for word.
"""

from dataclasses import dataclass

from IPython.display import Markdown

from .errata import ERRATA
from .our_copy import Remark
from .verdicts import NOTATION, SAME, STRAY, Verdict, verdict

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
        A row for each statement, with a link to it, what it says, and how it compares with our
        copy of the paper. The checks behind it take a few seconds.

    Examples
    --------
    >>> concordance().data.splitlines()[4]
    '| [Lemma 1](01_due_dates.ipynb#Lemma-1) | 1 | The best common due date | As in the paper. |'
    """
    rows = [
        f"| {x.link} | {int(x.notebook[:2])} | {x.says} | {_in_short(x.verdict)} |"
        for x in STATEMENTS
    ]
    head = ["| In the paper | Notebook | What it gives | Verdict |", "|---|---|---|---|"]
    return Markdown("\n".join([*head, *rows]))


def _in_short(found: Verdict) -> str:
    """The summary, and then the entries of the errata by kind."""
    links: dict[str, list[str]] = {}
    for entry in (ERRATA[number] for number in sorted(found.errata)):
        links.setdefault(entry.kind, []).append(f"[{entry.in_short}]({entry.address})")
    kinds = [f"{kind.capitalize()}: {', '.join(entries)}." for kind, entries in links.items()]
    return " ".join([f"{found.summary}.", *kinds])


def _reading(summary: str, *remarks: Remark) -> Verdict:
    return Verdict(summary, remarks)


_DUE_DATES, _WEIGHTS = "01_due_dates.ipynb", "02_position_weights.ipynb"
_LINEAR, _CONVEX = "03_linear_resources.ipynb", "04_convex_resources.ipynb"
_START, _EXAMPLE = "00_start_here.ipynb", "05_numerical_example.ipynb"

_AGREES = _reading(SAME, (SAME, None))
_CITED = _reading(SAME, (f"{SAME}, which cites it without a proof", None))
_SAME_STEPS = _reading(SAME, (f"{SAME}, step for step", None))

STATEMENTS = [
    Statement(
        _DUE_DATES,
        "Equation (1)",
        "The objective",
        _reading(
            NOTATION,
            (f"{SAME}, which adds over jobs where we add over positions", None),
            ("Our copy calls the four rates non-positive", 11),
        ),
    ),
    Statement(
        _START,
        "Six problems",
        "The three due-date rules",
        _reading(SAME, ("The paper says that under SLK all jobs wait equally long", 13)),
        label="CON, SLK, DIF",
    ),
    Statement(_DUE_DATES, "Lemma 1", "The best common due date", _CITED),
    Statement(
        _DUE_DATES,
        "Equation (2)",
        "The critical position",
        _reading(
            STRAY,
            (r"Our copy has $\rho$ in place of the 0", 15),
            (r"The paper leaves out the case $\alpha = \beta = 0$", 4),
        ),
    ),
    Statement(
        _DUE_DATES,
        "Lemma 2",
        "The best slack",
        _reading(SAME, (rf"{SAME}, which leaves out the case $l^\ast = 0$", 4)),
    ),
    Statement(_DUE_DATES, "Lemma 3", "The best due dates under DIF", _CITED),
    Statement(
        _DUE_DATES,
        "Equation (3)",
        "The common due date as a sum",
        _reading(SAME, (f"{SAME}, which takes for granted that the machine never waits", 7)),
    ),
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
    Statement(
        _LINEAR,
        "Lemma 4",
        "Buy all of a resource or none",
        _reading(SAME, (SAME, None), ("Its formula is (13), which is garbled in our copy", 15)),
    ),
    Statement(_LINEAR, "Equation (13)", "The best linear resources"),
    Statement(_LINEAR, "How much resource?", "The net cost decides", _AGREES, "After Lemma 4"),
    Statement(
        _LINEAR,
        "The cost matrix",
        "The cost $c_{ij}$ of a job in a position",
        _reading(
            SAME,
            (f"{SAME}, whose $c_{{ij}}$ mixes the subscripts of jobs and positions", 12),
            ("In our copy the two conditions are garbled", 15),
        ),
    ),
    Statement(
        _LINEAR,
        "Programme P1",
        "The assignment problem",
        _reading(SAME, (f"{SAME}, whose last condition names $j$ but not $i$", 12)),
    ),
    Statement(
        _LINEAR,
        "Lemma 5",
        "An assignment gives the best sequence",
        _reading(SAME, (f"{SAME}, which names no method for the assignment problem", None)),
    ),
    Statement(_LINEAR, "Algorithm 1", "The linear problem in five steps", _SAME_STEPS),
    Statement(
        _LINEAR,
        "Theorem 1",
        "It is optimal, in $O(n^3)$ time",
        _reading(
            "We make a condition explicit",
            ("The paper does not say that the bound under (9) must hold in every position", 6),
            (
                "Its proof gives steps 3 and 4 the times $O(n^2)$ and $O(n^3)$,"
                " which fit steps 2 and 3; the total is the same",
                9,
            ),
        ),
    ),
    Statement(_CONVEX, "Equation (14)", "The convex model"),
    Statement(_CONVEX, "Equation (15)", "Its objective, CON"),
    Statement(_CONVEX, "Equation (16)", "Its objective, SLK"),
    Statement(_CONVEX, "Equation (17)", "Its objective, DIF"),
    Statement(
        _CONVEX,
        "Lemma 6",
        "The best convex resources",
        _reading(
            "One formula for the paper's five",
            (
                "The paper prints five cases, one for each formula of $W_j$,"
                " and leaves out the two conditions",
                5,
            ),
            (r"Its SLK cases leave out $l^\ast = 0$", 4),
            (r"In our copy the first of them has a stray $\chi$ for the factor $j$", 14),
            ("All five have other stray letters", 15),
        ),
    ),
    Statement(_CONVEX, "Lemma 6", "It is necessary and sufficient", _AGREES, "After Lemma 6"),
    Statement(_CONVEX, "Equation (18)", "The cost with those resources"),
    Statement(_CONVEX, "Equation (19)", "The job's and the position's factor"),
    Statement(_CONVEX, "Equation (20)", "The position's factor, CON"),
    Statement(_CONVEX, "Equation (21)", "The position's factor, SLK"),
    Statement(_CONVEX, "Equation (22)", "The position's factor, DIF"),
    Statement(
        _CONVEX,
        "Lemma 7",
        "The rearrangement inequality",
        _reading(
            SAME,
            (
                rf"{SAME}, which cites the proof and writes $\varphi_{{[j]}}$ for our $\varphi_j$",
                None,
            ),
        ),
    ),
    Statement(_CONVEX, "Algorithm 2", "The convex problem in five steps", _SAME_STEPS),
    Statement(
        _CONVEX,
        "Theorem 2",
        r"It is optimal, in $O(n \log n)$ time",
        _reading(
            "We add two conditions",
            ("The paper leaves out the condition that weights and resource costs are positive", 5),
            (
                r"Its proof gives step 4 the time $O(n \log n)$,"
                " which fits step 3; the total is the same",
                9,
            ),
        ),
    ),
    Statement(
        _EXAMPLE,
        "The data",
        "The numerical example",
        _reading(
            "Our answer differs",
            ("The data break the bound under (9)", 1),
            ("Step 4 does not follow Lemma 4", 2),
            ("The printed cost is not optimal", 3),
            ("The steps mix the subscripts of jobs and positions", 12),
            ("Our copy has stray letters", 15),
        ),
        label="Section 4",
    ),
]
