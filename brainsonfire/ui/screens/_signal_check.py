"""The signal check: a head map, live traces, and the electrodes that need attention."""

from collections.abc import Callable
from dataclasses import dataclass

from brainsonfire._base import Floats
from brainsonfire.ui import Window
from brainsonfire.ui.drawing import (
    BAD,
    DIM,
    FAULTS,
    GOLD,
    GOOD,
    WIDTH,
    Box,
    Canvas,
    Colour,
    art,
    draw_head_map,
    names_that_fit,
    styles,
)
from brainsonfire.ui.screens._dialog import CONTENT_BOTTOM, GAP, MARGIN, choose

_HEAD_WIDTH, _PADDING = 430, 20
_FINDINGS_HEIGHT = 196  # the status and a line for each kind of fault, so that nothing moves
_FAULT_WIDTH = 400
_TRACE_SPACING, _TRACE_REACH, _TRACE_MICROVOLTS = 29, 18, 80


@dataclass
class SignalView:
    title: str
    places: dict[str, tuple[float, float]]
    """Seen from above, nose up, the head's outline near radius 1.25."""
    faults: dict[str, str]
    traces: dict[str, Floats]
    """Microvolts over the last seconds, by electrode."""
    status: str
    healthy: bool
    warning: str | None = None

    def faulty(self) -> dict[str, list[str]]:
        """For each kind of fault that was found, the electrodes that have it."""
        named = {kind: [name for name, k in self.faults.items() if k == kind] for kind in FAULTS}
        return {kind: names for kind, names in named.items() if names}

    def fault_lines(self) -> list[tuple[str, str]]:
        return [
            (kind, f"{FAULTS[kind].title}: {', '.join(names)}")
            for kind, names in self.faulty().items()
        ]


def electrode_colour(name: str, faults: dict[str, str]) -> Colour:
    return FAULTS[faults[name]].colour if name in faults else GOOD


def check_signal(
    window: Window, current_view: Callable[[], SignalView], escape_stops: bool = True
) -> bool:
    """Show the live signal check. Returns whether the experimenter chose to go on."""
    choice = choose(
        window,
        ["Go on", "Stop"],
        lambda canvas: _draw(canvas, current_view()),
        escape="stop" if escape_stops else "close",
    )
    return choice == "Go on" if choice else not escape_stops


def _draw(canvas: Canvas, view: SignalView) -> None:
    art.sky(canvas, plain=True)
    width, top = WIDTH - 2 * MARGIN, 98.0
    canvas.text("Signal check", (MARGIN, styles.HEADING.top_for(68)), styles.HEADING)
    room = width - 230
    height = canvas.measure(view.title, styles.NOTE, room, most_lines=2)[1]
    beside = WIDTH - MARGIN - room, styles.NOTE.top_for(68, height)
    canvas.text(view.title, beside, styles.NOTE, DIM, width=room, wrap=True, most_lines=2)
    if view.warning:
        top += 4 + canvas.text(
            view.warning, (MARGIN, top), colour=GOLD, width=width, wrap=True, most_lines=4
        )

    height = CONTENT_BOTTOM - top
    canvas.panel((MARGIN, top, _HEAD_WIDTH, height))
    head = MARGIN + _PADDING, top + _PADDING, _HEAD_WIDTH - 2 * _PADDING, height - 70
    draw_head_map(canvas, head, view.places, view.faults)
    at = MARGIN + _HEAD_WIDTH / 2, CONTENT_BOTTOM - 32
    canvas.text("Seen from above. A square is faulty.", at, styles.NOTE, DIM, "centre")

    left, width = MARGIN + _HEAD_WIDTH + GAP, width - _HEAD_WIDTH - GAP
    _draw_traces(canvas, (left, top, width, height - _FINDINGS_HEIGHT - GAP), view)
    _draw_findings(canvas, (left, CONTENT_BOTTOM - _FINDINGS_HEIGHT, width, _FINDINGS_HEIGHT), view)


def _draw_traces(canvas: Canvas, box: Box, view: SignalView) -> None:
    """Faulty electrodes first, then a spread over the rest, of which at least two are shown."""
    canvas.panel(box)
    left, top, width, height = box
    rows = int((height - _PADDING) // _TRACE_SPACING)
    others = [name for name in view.traces if name not in view.faults]
    shown = [name for name in view.traces if name in view.faults][: rows - min(2, len(others))]
    if free := rows - len(shown):
        shown += others[:: max(1, len(others) // free)][:free]
    start, length = left + _PADDING + 76, width - 2 * _PADDING - 76
    for row, name in enumerate(shown):
        middle = top + _PADDING / 2 + (height - _PADDING) * (row + 0.5) / len(shown)
        colour = electrode_colour(name, view.faults)
        at = left + _PADDING, styles.NOTE.top_for(middle)
        canvas.text(name + " !" * (name in view.faults), at, styles.NOTE, colour, width=72)
        swing = (view.traces[name] / _TRACE_MICROVOLTS).clip(-1, 1)
        heights = (middle - _TRACE_REACH * swing).tolist()
        canvas.lines(
            [(start + length * i / len(heights), y) for i, y in enumerate(heights)], colour
        )


def _draw_findings(canvas: Canvas, box: Box, view: SignalView) -> None:
    canvas.panel(box)
    left, top, width = box[0] + _PADDING, box[1] + 16, box[2] - 2 * _PADDING
    if not view.healthy:  # the faults are then out of date
        canvas.text(view.status, (left, top), colour=BAD, width=width, wrap=True, most_lines=6)
        return
    for kind, names in view.faulty().items():
        title, colour, cure = FAULTS[kind]
        canvas.text(
            names_that_fit(canvas, f"{title}: ", names, _FAULT_WIDTH), (left, top), colour=colour
        )
        top += canvas.text(cure, (left + _FAULT_WIDTH + GAP, top))
    if not view.faults:
        top += canvas.text("All electrodes look good.", (left, top), styles.HEADING, GOOD)
        words = "Each line above is the live signal of one electrode."
        top += canvas.text(words, (left, top))
    canvas.text(view.status, (left, top), colour=DIM, width=width)
