"""The entries of the errata, notebook 6, as other pages refer to them."""

from dataclasses import dataclass

__all__ = ["ERRATA", "NOTEBOOK", "Erratum"]

NOTEBOOK = "06_errata.ipynb"


@dataclass(frozen=True)
class Erratum:
    """One entry: its kind, the few words that a verdict links, and the heading to link to."""

    kind: str  # "error", "gap", "slip" or "damage"
    in_short: str  # what the paper does or, for damage, what our copy has
    heading: str

    @property
    def address(self) -> str:
        return f"{NOTEBOOK}#{self.heading.replace(' ', '-')}"


ERRATA = {
    1: Erratum("error", "breaks its own assumption", "1. The data break the paper's assumption"),
    2: Erratum("error", "departs from Lemma 4", "2. Step 4 does not follow Lemma 4"),
    3: Erratum("error", "misses the optimum", "3. The cost of 272 is not optimal"),
    4: Erratum("gap", "omits a boundary case", "4. Lemma 2 and equation (2) at the boundary"),
    5: Erratum(
        "gap",
        "omits two conditions",
        "5. Lemma 6 and Theorem 2 need positive weights and resource costs",
    ),
    6: Erratum(
        "gap",
        "leaves the bound on the resource ambiguous",
        "6. The bound under (9) must hold in the last position",
    ),
    7: Erratum("gap", "tacitly rules out idle time", "7. Idle time"),
    8: Erratum("slip", "defines the normal time loosely", "8. The normal time in the convex model"),
    9: Erratum(
        "slip",
        "seems to misnumber the steps in the proof",
        "9. The proofs of the theorems price the wrong steps",
    ),
    10: Erratum("slip", "seems to misprint one factor", "10. The last line of (4)"),
    11: Erratum("slip", "seems to misprint the sign of the rates", "11. The sign of the rates"),
    12: Erratum("slip", "seems to misprint some indices", "12. Subscripts"),
    13: Erratum("slip", "describes SLK loosely", "13. Wording and citations"),
    # Its own heading holds a formula, which viewers turn into different anchors. This one is
    # directly above it.
    14: Erratum("damage", "a lost factor", "Damage in our copy"),
    15: Erratum("damage", "stray letters", "15. Stray letters"),
}
