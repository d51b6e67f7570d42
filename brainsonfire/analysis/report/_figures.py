"""What the figures share: their style, their parts, and saving them."""

from __future__ import annotations

import io
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure

from brainsonfire.analysis.report._html import Html
from brainsonfire.eeg import flat_positions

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
_FEWEST_FOR_WHOLE_HEAD = 16  # electrodes; with fewer, each is a dot, and nothing is interpolated


def panel_row(count: int, height: float = 2.6, **options: Any) -> tuple[Figure, Any]:
    figure = Figure((9.5, height), layout="constrained")
    return figure, figure.subplots(1, count, squeeze=False, **options)[0]


def draw_cross(axes: Any) -> None:
    axes.axhline(0, color="#bbb", lw=0.6)
    axes.axvline(0, color="#bbb", lw=0.6)


def draw_head(axes: Any, radius: float) -> None:
    """MNE's outline of a head, with the nose up and nothing on it."""
    from mne.viz import plot_topomap  # slow to import, and a report may have no head in it

    # MNE draws a head only around a map, so it gets one of made-up points, which is then removed.
    anywhere = radius * np.array([[-0.5, -0.3], [0.5, -0.3], [0, 0.5], [0, 0]])
    image, _ = plot_topomap(
        np.zeros(4), anywhere, axes=axes, sphere=radius, sensors=False, contours=0, show=False
    )
    image.remove()
    axes.set(xlim=(-1.15 * radius, 1.15 * radius), ylim=(-1.05 * radius, 1.2 * radius))


def draw_scalp_map(
    axes: Any,
    values: Mapping[str, float],
    colours: str,
    limits: tuple[float, float],
    dot_size: float = 170,
) -> ScalarMappable:
    """A value at each electrode, seen from above. Those with no known place are left out."""
    from mne.viz import plot_topomap

    places = flat_positions(list(values))
    at, levels = np.array(list(places.values())), np.array([values[name] for name in places])
    image: ScalarMappable
    # A cap's electrodes may have two names for one place, which cannot be interpolated between.
    if len(places) < _FEWEST_FOR_WHOLE_HEAD or len(set(places.values())) < len(places):
        draw_head(axes, max(1.0, np.hypot(*at.T).max() + 0.1))
        image = axes.scatter(*at.T, dot_size, levels, cmap=colours, edgecolors="#999")
        image.set_clim(*limits)
    else:
        image, _ = plot_topomap(
            levels, at, axes=axes, sphere=1.0, cmap=colours, vlim=limits, contours=0, show=False
        )
    return image


Show = Callable[[str, Figure, str], Html]
"""Takes a figure's name, the figure and its caption, and gives its place on the page."""


def as_svg(figure: Figure, simulated: bool = False) -> bytes:
    """A figure of simulated EEG says so itself, because it may be used without its page."""
    if simulated:
        figure.supxlabel("Simulated EEG", x=0.995, ha="right", color="#b3261e", fontsize=9)
    content = io.BytesIO()
    with warnings.catch_warnings():
        # A label may be in any script. It stays text, which the viewer draws in its own fonts.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(content, format="svg", metadata={"Date": None, "Creator": None})
    return content.getvalue()
