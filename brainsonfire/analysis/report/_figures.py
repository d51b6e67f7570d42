"""What the figures share: their style, their parts, and saving them."""

from __future__ import annotations

import io
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from brainsonfire.analysis.report._html import Html

FIGURE_COLOURS = {"left": "#d9640f", "right": "#1479c4", "paper": "#888888", "tuned": "#6b3fb8"}
FIGURE_STYLE: Any = {
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "bof",
    "font.sans-serif": ["Helvetica", "Arial", "DejaVu Sans"],
    "text.parse_math": False,  # a channel's name is text, whatever is in it
}


def panel_row(count: int, height: float = 2.6, **options: Any) -> tuple[Figure, Any]:
    figure = Figure((9.5, height), layout="constrained")
    return figure, figure.subplots(1, count, squeeze=False, **options)[0]


def draw_cross(axes: Any) -> None:
    axes.axhline(0, color="#bbb", lw=0.6)
    axes.axvline(0, color="#bbb", lw=0.6)


def draw_head(axes: Any, radius: float) -> None:
    axes.add_patch(Circle((0, 0), radius, fill=False, color="#999"))
    axes.plot([-0.1, 0, 0.1], np.array([0, 0.11, 0]) + radius, color="#999", lw=1)
    axes.set(xlim=(-radius - 0.05, radius + 0.05), ylim=(-radius - 0.05, radius + 0.15), aspect=1)
    axes.axis("off")


Show = Callable[[str, Figure, str], Html]
"""Takes a figure's name, the figure and its caption, and gives its place on the page."""


def as_svg(figure: Figure) -> bytes:
    content = io.BytesIO()
    figure.savefig(content, format="svg", metadata={"Date": None, "Creator": None})
    return content.getvalue()
