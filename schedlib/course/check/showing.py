"""The report on a failed call: the call to paste, its result or error, and the right result."""

import textwrap
import traceback
from collections.abc import Callable, Mapping
from dataclasses import asdict
from typing import Any

from ...core.convex import ConvexJobs
from ...core.costs import Costs
from ...core.linear import LinearJobs
from .reading import plain
from .steps import Question
from .watchdog import Outcome, Prompted

JOB_ARGUMENTS: dict[type, tuple[str, ...]] = {
    LinearJobs: ("normal_time", "resource_cost", "compression_rate", "max_resource", "learning"),
    ConvexJobs: ("normal_time", "resource_cost", "exponent", "learning"),
}
NO_POWER = "a power is written with **, not with ^"
#: Advice for the exceptions whose messages contain these words, and so prove their own cause.
ADVICE = {
    "for ^": NO_POWER,
    "bitwise_xor": NO_POWER,
    "is read-only": "that array cannot be changed, so work on a copy",
}
MOST_CHARACTERS, MOST_LINES = 600, 6


def as_code(value: Any, digits: int = 12) -> str:
    """A value as Python code, with whole numbers written as such."""
    if isinstance(value, Costs):
        return _constructor("Costs", asdict(value))
    if names := JOB_ARGUMENTS.get(type(value)):
        return _constructor(type(value).__name__, {x: getattr(value, x) for x in names})
    return _nested(plain(value), digits)


def _constructor(name: str, arguments: dict[str, Any]) -> str:
    return f"{name}({', '.join(f'{key}={as_code(x)}' for key, x in arguments.items())})"


def _nested(value: Any, digits: int, depth: int = 4) -> str:
    if isinstance(value, float):
        return f"{value + 0.0:.{digits}g}"
    if not isinstance(value, list | tuple):
        return repr(value)
    items = ", ".join(_nested(x, digits, depth - 1) for x in value) if depth else "..."
    return f"[{items}]" if isinstance(value, list) else f"({items}{',' * (len(value) == 1)})"


def call_text(f: Callable[..., Any], arguments: tuple[Any, ...], arrays: bool) -> str:
    """The call as one line of Python."""
    name = getattr(f, "__name__", "")
    shown = [
        f"np.array({x!r})" if arrays and isinstance(x, list) and x else as_code(x)
        for x in arguments
    ]
    return f"{name if name.isidentifier() else 'f'}({', '.join(shown)})"


def raised(error: BaseException, step_advice: Mapping[str, str]) -> str:
    """Describe an exception, with the advice for any words that its message contains."""
    if isinstance(error, Prompted):
        return (
            "it waits for the keyboard, at `input` or in a debugger; "
            "remove that for the check, or paste the call into a new cell"
        )
    message = textwrap.shorten(str(error), MOST_CHARACTERS).rstrip(".")
    said = f"it raised {type(error).__name__}" + (f" ({message})" if message else "")
    advice = {**step_advice, **ADVICE}
    return next((f"{said}; {advice[words]}" for words in advice if words in message), said)


def failure_text(
    headline: str, call: str, outcome: Outcome, question: Question, earlier_rungs: list[str]
) -> str:
    """The headline, and under it a row for each fact about the call."""
    rows = {"call": [call]}
    if outcome.endless or outcome.error:
        rows["stopped" if outcome.endless else "raised"] = _places(outcome.lines)
    else:
        rows["returned"] = [_clipped(as_code(outcome.returned, 7))]
    rows["wanted"] = [as_code(question.wanted, 7) + " or one as good" * question.ties]
    printed = outcome.printed.splitlines()
    rows["printed"] = [*map(_clipped, printed[:MOST_LINES]), *["..."] * (len(printed) > MOST_LINES)]
    rows["it uses"] = earlier_rungs
    lines = [f"  {'' if i else label:10}{x}" for label in rows for i, x in enumerate(rows[label])]
    return "\n".join([headline, *lines])


def _places(lines: list[traceback.FrameSummary]) -> list[str]:
    """The innermost of the student's lines, each once however often a recursion passed it."""
    places = [f"in {x.name}, line {x.lineno}" + (f": {x.line}" if x.line else "") for x in lines]
    return list(dict.fromkeys(places))[-MOST_LINES:]


def _clipped(text: str) -> str:
    return text if len(text) <= MOST_CHARACTERS else f"{text[:MOST_CHARACTERS]} ..."
