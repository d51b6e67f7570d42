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
    WHITE,
    Canvas,
    art,
    draw_head_map,
    styles,
)
from brainsonfire.ui.screens._dialog import choose

_TRACES = 10
_TRACE_MICROVOLTS = 80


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

    def fault_lines(self) -> list[tuple[str, str]]:
        named = {kind: [name for name, k in self.faults.items() if k == kind] for kind in FAULTS}
        return [
            (kind, f"{FAULTS[kind][0]}: {', '.join(names)}")
            for kind, names in named.items()
            if names
        ]


def check_signal(window: Window, current_view: Callable[[], SignalView]) -> bool:
    """Show the live signal check. Returns whether the experimenter chose to go on."""
    return (
        choose(window, ["Go on", "Stop"], lambda canvas: _draw(canvas, current_view())) == "Go on"
    )


def _draw(canvas: Canvas, view: SignalView) -> None:
    art.sky(canvas, plain=True)
    canvas.text("Signal check", (40, 26), styles.HEADING)
    canvas.text(view.title, (40, 70), styles.NOTE, DIM, width=1200)
    if view.warning:
        canvas.text(view.warning, (1240, 20), styles.NOTE, GOLD, "right", 960, wrap=True)
    draw_head_map(canvas, view.places, view.faults, (280, 346), 166)
    canvas.panel((540, 104, 700, 340))
    # Faulty electrodes first, then a spread over the rest.
    others = [name for name in view.traces if name not in view.faults]
    shown = [name for name in view.traces if name in view.faults][: _TRACES - 2]
    shown += others[:: max(1, len(others) // (_TRACES - len(shown)))][: _TRACES - len(shown)]
    for row, name in enumerate(shown):
        middle, values = 130 + 32 * row, view.traces[name]
        colour = FAULTS[view.faults[name]][1] if name in view.faults else GOOD
        canvas.text(
            name + "!" * (name in view.faults), (556, middle - 7), styles.NOTE, colour, width=56
        )
        heights = (middle - 20 * (values / _TRACE_MICROVOLTS).clip(-1, 1)).tolist()
        canvas.lines([(616 + 608 * i / len(heights), y) for i, y in enumerate(heights)], colour)
    canvas.text(view.status, (544, 456), styles.NOTE, WHITE if view.healthy else BAD, width=696)
    for row, (kind, line) in enumerate(view.fault_lines()):
        canvas.text(line, (544, 484 + 23 * row), styles.NOTE, FAULTS[kind][1], width=696)
    if view.healthy and not view.faults:
        canvas.text("All electrodes look good.", (544, 484), styles.BODY, GOOD)
