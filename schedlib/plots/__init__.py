"""The figures of the series. Read these in order:

1. `palette` gives each job and each due-date rule its colour.
2. This file sets the style, shows a figure or a slider in a notebook, and draws a cost matrix.
3. `gantt_chart` draws schedules.
4. `fonts` finds a font for job names in any script.
"""

import base64
import io
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from .fonts import add_fallback_fonts, plain_text
from .gantt_chart import gantt
from .palette import PALETTE, RULE_STYLE, job_colour

__all__ = [
    "PALETTE",
    "RULE_STYLE",
    "gantt",
    "heat_map",
    "image_bytes",
    "job_colour",
    "plain_text",
    "show",
    "slider",
    "use_style",
]


def use_style() -> None:
    """Set matplotlib's defaults to the style of the series."""
    plt.rcParams.update(
        {
            "figure.figsize": (7, 3.6),
            "figure.constrained_layout.use": True,
            "axes.prop_cycle": plt.cycler(color=PALETTE),
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.titlesize": 11,
            "legend.frameon": False,
            "legend.fontsize": 9,
        }
    )


def image_bytes(figure: Figure, kind: str = "png") -> bytes:
    """The figure as a file that does not depend on when it was drawn."""
    add_fallback_fonts(figure)
    buffer = io.BytesIO()
    metadata = {"Date": None, "Creator": None} if kind == "svg" else {"Software": None}
    with (
        plt.rc_context({"svg.fonttype": "none", "svg.hashsalt": "schedlib"}),
        warnings.catch_warnings(),
    ):
        if kind == "svg":  # the viewer's fonts draw the text, so none is missing
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")
        figure.savefig(buffer, format=kind, dpi=100, metadata=metadata)
    return buffer.getvalue()


def show(figure: Figure, alt: str, name: str | None = None, svg: bool = False) -> None:
    """Display a figure with alt text. `schedlib reproduce` saves it under figures/ by its name."""
    from IPython.display import display

    image = image_bytes(figure, "svg" if svg else "png")
    plt.close(figure)
    mime = "image/svg+xml" if svg else "image/png"
    data = image.decode() if svg else base64.b64encode(image).decode()
    metadata = {mime: {"alt": alt}, **({"schedlib_figure": name} if name else {})}
    display({mime: data, "text/plain": alt}, metadata=metadata, raw=True)


def slider(
    draw: Callable[[float], None], label: str, values: Sequence[float], start: float
) -> None:
    """Call `draw` with whichever of the values the reader picks, beginning at `start`."""
    from ipywidgets import SelectionSlider, interact

    options = [(f"{value:g}", value) for value in sorted({*values, start})]
    control = SelectionSlider(options=options, value=start, description=label)
    interact(lambda value: draw(value), value=control)


def heat_map(
    ax: Axes,
    values: Any,
    names: Sequence[str],
    outline: Sequence[tuple[int, int]] = (),
    **style: Any,
) -> None:
    """A matrix of jobs by positions with its values written in, and some (job, column) outlined."""
    values = np.asarray(values, dtype=float)
    image = ax.imshow(values, aspect="auto", **{"cmap": "Blues", **style})
    for (row, column), value in np.ndenumerate(values):
        dark = sum(np.ravel(image.to_rgba(np.array([value])))[:3]) < 1.5
        text = f"{round(value, 2) + 0:g}".replace("-", "−")
        ax.text(column, row, text, ha="center", va="center", color="white" if dark else "black")
    for row, column in outline:
        corner = (column - 0.46, row - 0.44)
        ax.add_patch(Rectangle(corner, 0.92, 0.88, fill=False, linewidth=2, edgecolor="black"))
    ax.set_xticks(range(values.shape[1]), [str(r + 1) for r in range(values.shape[1])])
    ax.set_yticks(range(len(names)), names, **plain_text())
    ax.set(xlabel="position", ylabel="job")
