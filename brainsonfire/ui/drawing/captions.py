"""The demo's captions, and the plots that they point at. All lie to the left of its highway."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from brainsonfire._base import counted
from brainsonfire.events import Hit
from brainsonfire.ui.drawing import hud, styles
from brainsonfire.ui.drawing._canvas import Box, Canvas, Point
from brainsonfire.ui.drawing.colours import BAD, DIM, EDGE, GOLD, LANE_COLOURS, WHITE, Colour

_LEFT, _WIDTH, _MARGIN = 366, 334, 16
_TOP, _BOTTOM = 140, 540
_WORDS_WIDTH = _WIDTH - 2 * _MARGIN
_HEADING_HEIGHT, _PLOT_HEIGHT = 52, 186
_TIMELINE: Box = 20, 574, 640, 88
_SONG_LEFT, _SONG_WIDTH = 146, 496  # where in the timeline the song is
_STROKES_Y, _DECISIONS_Y = 600, 636


class Topic(Enum):
    """What a caption is about, and so what it points at."""

    EEG = auto()
    POTENTIAL = auto()
    DECISIONS = auto()
    FALSE_ALARM = auto()


class Caption(NamedTuple):
    topic: Topic
    heading: str
    words: str
    moment: float | None = None
    """The song time of the decision that it speaks of, if any."""


class Average(NamedTuple):
    """The EEG around a stroke, averaged over the strokes so far."""

    strokes: int
    seconds: Sequence[float]
    """From the stroke."""
    microvolts: Sequence[float]


@dataclass
class Commentary:
    """All that the demo adds to the screen at one moment. Times are the song's."""

    caption: Caption | None = None
    average: Average | None = None
    strokes: Sequence[Hit] = ()
    """What the simulated drummer truly did."""
    decisions: Sequence[Hit] = ()
    false_alarms: Sequence[Hit] = ()
    """The decisions that match no stroke."""


def draw_timeline(canvas: Canvas, commentary: Commentary, time: float, seconds: float) -> None:
    """The song so far, with the true strokes above the decoder's decisions."""
    canvas.panel(_TIMELINE)
    rows = (
        ("Strokes", _STROKES_Y, commentary.strokes),
        ("Decisions", _DECISIONS_Y, commentary.decisions),
    )
    for name, y, hits in rows:
        canvas.text(name, (40, y - 7), styles.NOTE, DIM)
        canvas.box((_SONG_LEFT, y - 1, _SONG_WIDTH, 2), EDGE)
        for hit in hits:
            canvas.box((_across(hit.time, seconds) - 2, y - 9, 4, 18), LANE_COLOURS[hit.lane])
    for hit in commentary.false_alarms:
        canvas.ellipse((_across(hit.time, seconds), _DECISIONS_Y), (11, 16), BAD, 2)
    canvas.box((_across(time, seconds), _STROKES_Y - 14, 1.5, 64), DIM)


def _across(time: float, song_seconds: float) -> float:
    return _SONG_LEFT + _SONG_WIDTH * min(max(time / song_seconds, 0), 1)


def draw_caption(canvas: Canvas, commentary: Commentary, song_seconds: float) -> None:
    if not (caption := commentary.caption):
        return
    average = commentary.average if caption.topic == Topic.POTENTIAL else None
    words_height = canvas.measure(caption.words, styles.BODY, _WORDS_WIDTH)[1]
    height = _HEADING_HEIGHT + words_height + (_PLOT_HEIGHT if average else 8)
    colour = GOLD if caption.moment is None else BAD
    if caption.topic == Topic.FALSE_ALARM:
        top = _BOTTOM - height
        _point_at_timeline(canvas, caption.moment, song_seconds, colour)
    else:
        target = hud.DECISIONS if caption.topic == Topic.DECISIONS else hud.TRACES
        middle = target[1] + target[3] / 2
        top = min(max(middle - height / 2, _TOP), _BOTTOM - height)
        canvas.box(target, colour, 10, line=2)
        _arrow(canvas, [(_LEFT, middle), (target[0] + target[2], middle)], colour)
    canvas.panel((_LEFT, top, _WIDTH, height), colour)
    left, words_top = _LEFT + _MARGIN, top + _HEADING_HEIGHT
    canvas.text(caption.heading, (left, top + 18), styles.STRONG, colour)
    canvas.text(caption.words, (left, words_top), styles.BODY, WHITE, "left", _WORDS_WIDTH, True)
    if average:
        _draw_average(canvas, average, left, words_top + words_height)


def _point_at_timeline(
    canvas: Canvas, moment: float | None, song_seconds: float, colour: Colour
) -> None:
    """At the place where a stroke is missing, or without one at the whole timeline."""
    start = _LEFT + _WIDTH / 2, _BOTTOM
    if moment is None:
        canvas.box(_TIMELINE, colour, 14, line=2)
        _arrow(canvas, [start, (start[0], _TIMELINE[1])], colour)
    else:
        x, turn_y = _across(moment, song_seconds), _TIMELINE[1] - 10
        _arrow(canvas, [start, (start[0], turn_y), (x, turn_y), (x, _DECISIONS_Y - 18)], colour)


def _arrow(canvas: Canvas, points: Sequence[Point], colour: Colour) -> None:
    """Its last stretch goes either to the left or down."""
    (x, y), goes_down = points[-1], points[-1][0] == points[-2][0]
    base = [(x - 8, y - 14), (x + 8, y - 14)] if goes_down else [(x + 14, y - 8), (x + 14, y + 8)]
    canvas.lines(points, colour, 2)
    canvas.polygon([(x, y), *base], colour)


def _draw_average(canvas: Canvas, average: Average, left: float, top: float) -> None:
    """Negative is down, and the curve is scaled to fill the plot."""
    first, last = average.seconds[0], average.seconds[-1]
    high, low = max(average.microvolts), min(average.microvolts)
    plot_top, plot_height = top + 34, 112

    def at(seconds: float, microvolts: float) -> Point:
        across, down = (seconds - first) / (last - first), (high - microvolts) / max(high - low, 1)
        return left + _WORDS_WIDTH * across, plot_top + plot_height * down

    canvas.text(
        f"Average of {counted(average.strokes, 'stroke')}", (left, top + 8), styles.NOTE, DIM
    )
    stroke_x, bottom = at(0, 0)[0], plot_top + plot_height
    canvas.lines([at(first, 0), at(last, 0)], EDGE, 2)
    canvas.lines([(stroke_x, plot_top), (stroke_x, bottom + 6)], WHITE, 2)
    canvas.lines([at(*point) for point in zip(average.seconds, average.microvolts)], GOLD, 3)
    canvas.text(f"{low:.0f} µV", (left, bottom - 14), styles.NOTE, DIM)
    canvas.text(f"{-first:g} s before", (left, bottom + 12), styles.NOTE, DIM)
    canvas.text("stroke", (stroke_x, bottom + 12), styles.NOTE, WHITE, "centre")
