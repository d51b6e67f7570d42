"""Timed trials of moving the toes or resting, with the melody's scale and the live mu power."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from brainsonfire._base import now
from brainsonfire.ui import Window
from brainsonfire.ui.drawing import BAD, DIM, EDGE, GOLD, GOOD, WHITE, WIDTH, Canvas, art
from brainsonfire.ui.screens._dialog import draw_hint

PLOT_POINTS = 300


@dataclass
class TrialView:
    title: str = ""
    words: str = ""
    arrow: int = 0
    """Up for 1, down for -1."""
    problem: str | None = None
    power: Sequence[float] = ()
    scale: Sequence[str] = ()
    step: int = 0


def run_trial(window: Window, view: TrialView, until: float, update: Callable[[], None]) -> bool:
    """Show the view until this wall time. False if the user stops."""
    start = now()
    while now() < until:
        update()
        _draw(window.canvas, view, (now() - start) / (until - start))
        draw_hint(window, "esc: stop")
        if any(key.name == "escape" for key in window.next_frame()):
            return False
    return True


def _draw(canvas: Canvas, view: TrialView, done: float) -> None:
    art.sky(canvas, plain=True)
    canvas.text(view.title, (WIDTH / 2, 62), 32, WHITE, "centre")
    words, colour = (view.problem, BAD) if view.problem else (view.words, DIM)
    canvas.text(words, (WIDTH / 2, 110), 21, colour, "centre", 1100)
    canvas.bar((440, 152, 400, 6), done, GOLD)
    if view.arrow:
        shape = (0, -90), (80, 0), (30, 0), (30, 90), (-30, 90), (-30, 0), (-80, 0)
        canvas.polygon([(WIDTH / 2 + x, 300 + view.arrow * y) for x, y in shape], (205, 205, 205))
    for index, name in enumerate(view.scale if not view.arrow else ()):
        at = WIDTH / 2 + 90 * (index - (len(view.scale) - 1) / 2), 390 - 24 * index
        canvas.ellipse(at, (32, 32), GOLD if index == view.step else EDGE)
        canvas.text(
            name, (at[0], at[1] - 11), 24, (20, 20, 20) if index == view.step else DIM, "centre"
        )
    if view.power:
        canvas.panel((140, 460, 1000, 200))
        canvas.text("10-17 Hz power, last 30 seconds", (160, 472), 16, DIM)
        low, span = min(view.power), max(max(view.power) - min(view.power), 0.5)
        points = [
            (160 + 960 * i / PLOT_POINTS, 644 - 140 * (v - low) / span)
            for i, v in enumerate(view.power)
        ]
        canvas.lines(points, GOOD, 2)
