"""The summary figure of a sweep."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...plots import PALETTE, plain_text

MAX_PANELS = 6
MAX_LEGEND_ENTRIES = 24
MARKERS_PER_LINE = 20
MARKERS = ("o", "s", "^")
DASHES = ("-", "--", "-.")

Row = dict[str, Any]


def summary_figure(rows: list[Row], varied: list[str]) -> Figure:
    """The first results against the longest numeric axis, with a line per setting of the others."""
    finished = [row for row in rows if row["status"] == "ok"]
    figure = Figure(figsize=(11, 7), layout="constrained")
    if not finished:
        figure.text(0.5, 0.5, "Every point failed; results.csv gives the reasons.", ha="center")
        return figure

    x = _horizontal_axis(finished, varied)
    numeric = _is_numeric(finished, x)
    if numeric:
        finished.sort(key=lambda row: row[x])
    lines = _by_setting(finished, [name for name in varied if name != x])
    panels = figure.subplots(2, MAX_PANELS // 2)
    for ax, result in zip(panels.flat, _numeric_results(finished)):
        _draw(ax, lines, x, result, numeric)
        ax.set(xlabel=x, ylabel=result)
    if 1 < len(lines) <= MAX_LEGEND_ENTRIES:
        legend = figure.legend(handles=panels[0, 0].lines, loc="outside lower center", ncols=3)
        for text in legend.get_texts():
            text.set(**plain_text())
    return figure


def _is_numeric(rows: list[Row], column: str) -> bool:
    return all(isinstance(row.get(column), int | float) for row in rows)


def _horizontal_axis(rows: list[Row], varied: list[str]) -> str:
    """The parameter with the most values, among the numeric ones if there are any."""
    numeric = [name for name in varied if _is_numeric(rows, name)]
    return max(numeric or varied, key=lambda name: len({str(row[name]) for row in rows}))


def _numeric_results(rows: list[Row]) -> list[str]:
    """The columns that can be drawn. Those before "status" are the parameters."""
    columns = list(rows[0])
    return [name for name in columns[columns.index("status") + 1 :] if _is_numeric(rows, name)]


def _by_setting(rows: list[Row], parameters: list[str]) -> dict[str, list[Row]]:
    """The rows that agree in these parameters, under a label such as "rule=CON"."""
    groups: dict[str, list[Row]] = {}
    for row in rows:
        label = ", ".join(f"{name}={row[name]}" for name in parameters)
        groups.setdefault(label, []).append(row)
    return groups


def _draw(ax: Axes, lines: dict[str, list[Row]], x: str, y: str, numeric: bool) -> None:
    """Plot y against x. Categories get no line, since nothing lies between two rules or tables."""
    for k, (label, rows) in enumerate(lines.items()):
        ax.plot(
            [row[x] if numeric else str(row[x]) for row in rows],
            [row[y] for row in rows],
            color=PALETTE[k % len(PALETTE)],
            linestyle=DASHES[k % len(DASHES)] if numeric else "none",
            marker=MARKERS[k % len(MARKERS)],
            markevery=len(rows) // MARKERS_PER_LINE + 1 if numeric else 1,
            label=label,
        )
    if not numeric:
        names = list(dict.fromkeys(str(row[x]) for rows in lines.values() for row in rows))
        ax.set_xticks(range(len(names)), names, rotation=20, ha="right", **plain_text())
