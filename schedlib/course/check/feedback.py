"""What every check returns."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, repr=False)
class Feedback:
    """A verdict, and for a wrong answer the reason.

    Attributes
    ----------
    verdict
        "right", "not yet attempted" or "not quite".
    reason
        What to do next. Where several slips lead to the same answer, it names them all.
    readable
        False if the answer was not of the kind asked for, so that its values were never judged.
    """

    verdict: Literal["right", "not yet attempted", "not quite"]
    reason: str = ""
    readable: bool = True

    def __repr__(self) -> str:
        opening = self.verdict.capitalize() if self.readable else "Could not read that"
        headline, newline, details = self.reason.partition("\n")
        mark = "," if self.verdict == "right" else ":"
        return f"{opening}{mark} {headline}.{newline}{details}" if headline else f"{opening}."


class Unreadable(ValueError):
    """The answer is not of the kind that was asked for. The message says what to give."""


class WrongAnswer(ValueError):
    """The answer is of the right kind, but too wrong to be priced. The message says why."""
