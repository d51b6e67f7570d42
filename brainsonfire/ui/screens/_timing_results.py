"""The delays that `bof timing` found, each with a plot of its single events."""

import math
from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from brainsonfire.ui import Window
from brainsonfire.ui.drawing import BAD, DIM, EDGE, GOLD, GOOD, WHITE, WIDTH, Canvas, art, styles
from brainsonfire.ui.screens._dialog import GAP, MARGIN, choose, draw_title

_TOP, _ROW_HEIGHT = 124, 144
_PLOT_LEFT, _PLOT_WIDTH, _PLOT_HEIGHT = 780, 430, 92
_AXIS_STEP_MS = 5
_KEEP = "Keep these delays"


class DelayRow(NamedTuple):
    part: str
    words: str
    delays_ms: Sequence[float]
    """Empty if nothing was measured. The words then say why."""


def show_delays(window: Window, rows: Sequence[DelayRow]) -> bool:
    """Returns whether the user wants to keep them."""
    options = [_KEEP, "Discard"] if any(row.delays_ms for row in rows) else ["Close"]
    return choose(window, options, lambda canvas: _draw(canvas, rows), escape="leave") == _KEEP


def _draw(canvas: Canvas, rows: Sequence[DelayRow]) -> None:
    art.sky(canvas, plain=True)
    draw_title(canvas, "The rig's delays")
    for index, row in enumerate(rows):
        top, left = _TOP + index * (_ROW_HEIGHT + GAP), MARGIN + 24
        canvas.panel((MARGIN, top, WIDTH - 2 * MARGIN, _ROW_HEIGHT))
        figure = f"{median(row.delays_ms):.1f} ms" if row.delays_ms else "not measured"
        heading = f"{row.part.title()}: {figure}"
        canvas.text(heading, (left, top + 18), styles.HEADING, GOLD if row.delays_ms else BAD)
        width = _PLOT_LEFT - left - 90 if row.delays_ms else WIDTH - 2 * left
        at = left, top + 60
        canvas.text(row.words, at, styles.NOTE, WHITE, width=width, wrap=True, most_lines=3)
        if row.delays_ms:
            _draw_events(canvas, row.delays_ms, top + 18)


def _draw_events(canvas: Canvas, delays_ms: Sequence[float], top: float) -> None:
    """Each event's delay in the order of time, so that a drift shows too. Gold is the median."""
    low = _AXIS_STEP_MS * math.floor((min(delays_ms) - 1) / _AXIS_STEP_MS)
    high = _AXIS_STEP_MS * math.ceil((max(delays_ms) + 1) / _AXIS_STEP_MS)
    right = _PLOT_LEFT + _PLOT_WIDTH

    def height_of(ms: float) -> float:
        return top + _PLOT_HEIGHT * (high - ms) / (high - low)

    for ms, colour in (low, EDGE), (high, EDGE), (median(delays_ms), GOLD):
        canvas.lines([(_PLOT_LEFT, height_of(ms)), (right, height_of(ms))], colour, 2)
    for ms in low, high:
        at = _PLOT_LEFT - 10, styles.NOTE.top_for(height_of(ms))
        canvas.text(f"{ms} ms", at, styles.NOTE, DIM, "right")
    for index, ms in enumerate(delays_ms):
        across = _PLOT_LEFT + _PLOT_WIDTH * (index + 0.5) / len(delays_ms)
        canvas.ellipse((across, height_of(ms)), (4, 4), GOOD)
    below = _PLOT_LEFT + _PLOT_WIDTH / 2, top + _PLOT_HEIGHT + 8
    canvas.text("Each event in turn, and their median", below, styles.NOTE, DIM, "centre")
