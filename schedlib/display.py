"""Schedules and tables as text and as HTML. Whatever a user typed stays text."""

import html
from collections.abc import Mapping
from typing import Any

import pandas as pd

from .schedule import Schedule

PREVIEW_ROWS = 40


def figure(value: Any) -> str:
    """A number to six significant digits, with no exponent at everyday sizes."""
    if not isinstance(value, float):
        return str(value)
    return f"{value:.0f}" if 1e5 <= abs(value) < 1e15 else f"{value + 0.0:.6g}"


def text_html(text: str) -> str:
    """A paragraph that neither the browser nor MathJax will interpret."""
    return f'<p class="tex2jax_ignore mathjax_ignore">{html.escape(text)}</p>'


def table_html(frame: pd.DataFrame, max_rows: int | None = None) -> str:
    """A table that neither the browser nor MathJax will interpret."""
    with pd.option_context("display.html.use_mathjax", False, "display.max_colwidth", None):
        return frame.to_html(index=False, float_format=figure, max_rows=max_rows, border=0)


def schedule_text(schedule: Schedule, max_rows: int | None = PREVIEW_ROWS) -> str:
    """The cost, its five terms and the table of positions."""
    if not len(schedule):
        return _headline(schedule)
    frame = schedule.to_frame().reset_index()
    with pd.option_context("display.unicode.east_asian_width", True, "display.max_colwidth", None):
        table = frame.to_string(index=False, float_format=figure, max_rows=max_rows)
    return f"{_headline(schedule)}\n{table}"


def schedule_html(schedule: Schedule) -> str:
    """`schedule_text` for Jupyter."""
    table = table_html(schedule.to_frame().reset_index(), PREVIEW_ROWS) if len(schedule) else ""
    return text_html(_headline(schedule)) + table


def publish(summary: str, results: Mapping[str, Any]) -> None:
    """From inside a notebook: show a summary, and attach JSON results for whatever ran it."""
    from IPython.display import display

    display({"text/plain": summary}, metadata={"schedlib_results": dict(results)}, raw=True)


def _headline(schedule: Schedule) -> str:
    if not len(schedule):
        return "No jobs: the machine stays idle."
    terms = " + ".join(f"{term} {figure(cost)}" for term, cost in schedule.breakdown.items())
    return f"{schedule.rule or 'Given'} schedule: cost {figure(schedule.cost)} = {terms}"
