"""The entries of the errata, notebook 6, as other pages refer to them."""

from dataclasses import dataclass

__all__ = ["ERRATA", "NOTEBOOK", "Erratum"]

NOTEBOOK = "06_errata.ipynb"


@dataclass(frozen=True)
class Erratum:
    """One entry: its kind, the few words that a verdict links, and the heading to link to."""

    kind: str  # "error", "gap", "slip" or "damage"
    in_short: str
    heading: str

    @property
    def address(self) -> str:
        return f"{NOTEBOOK}#{self.heading.replace(' ', '-')}"


ERRATA = {
    1: Erratum("error", "an error in the data", "1. The data break the paper's assumption"),
    2: Erratum("error", "an error in step 4", "2. Step 4 does not follow Lemma 4"),
    3: Erratum("error", "an answer that is not optimal", "3. The cost of 272 is not optimal"),
    4: Erratum(
        "gap", "a boundary case that it omits", "4. Lemma 2 and equation (2) at the boundary"
    ),
    5: Erratum(
        "gap",
        "two conditions that it omits",
        "5. Lemma 6 and Theorem 2 need positive weights and resource costs",
    ),
    6: Erratum(
        "gap",
        "a gap in its bound on the resource",
        "6. The bound under (9) must hold in the last position",
    ),
    7: Erratum("gap", "its unstated assumption of no idle time", "7. Idle time"),
    8: Erratum("slip", "the meaning of the normal time", "8. The normal time in the convex model"),
    9: Erratum(
        "slip",
        "the step numbers in its proof",
        "9. The proofs of the theorems price the wrong steps",
    ),
    10: Erratum("slip", "a possible misprint in its last line", "10. The last line of (4)"),
    11: Erratum("slip", "a possible misprint in the rates' sign", "11. The sign of the rates"),
    12: Erratum("slip", "a possible misprint in the indices", "12. Subscripts"),
    13: Erratum("slip", "its description of SLK", "13. Wording and citations"),
    # Its own heading holds a formula, which viewers turn into different anchors. This one is
    # directly above it.
    14: Erratum("damage", "a lost factor", "Damage in our copy"),
    15: Erratum("damage", "stray letters", "15. Stray letters"),
}
