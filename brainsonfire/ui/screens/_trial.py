"""Timed trials of moving the toes or resting, and the melody's scale and evidence."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from brainsonfire._base import now
from brainsonfire.ui import Window
from brainsonfire.ui.drawing import BAD, DIM, EDGE, GOLD, GOOD, WHITE, WIDTH, Canvas, art, styles
from brainsonfire.ui.screens._dialog import draw_hint

PLOT_POINTS = 300
CUE_SECONDS = 1.0
"""How long a trial's cue stays: enough to see an arrow, and little of the trial."""
_GREY = 205, 205, 205
_PLOT = 140, 460, 1000, 190


class TrialCue(NamedTuple):
    words: str
    moving: bool


@dataclass
class TrialView:
    title: str = ""
    words: str = ""
    cue: TrialCue | None = None
    """Shown for the first `CUE_SECONDS`. Nothing of it is on the screen after that."""
    problem: str | None = None
    power: Sequence[float] = ()
    evidence: Sequence[tuple[float, float]] | None = None
    """Points of (share of the trial gone, evidence). At 1 a step up is sure, and at -1 one down."""
    scale: Sequence[str] = ()
    step: int = 0


def run_trial(
    window: Window,
    view: TrialView,
    until: float,
    update: Callable[[], None],
    is_done: Callable[[], bool] = bool,
) -> bool:
    """Show the view until this wall time, or until `is_done`. False if the user stops."""
    start = now()
    while now() < until and not is_done():
        update()
        draw_trial(window.canvas, view, now() - start, until - start)
        draw_hint(window, "Esc: stop", pads_steer=False)
        if any(key.name == "escape" for key in window.next_frame()):
            return False
    return True


def draw_trial(canvas: Canvas, view: TrialView, elapsed: float, seconds: float) -> None:
    """Draw the view as it is `elapsed` seconds into a trial of `seconds`."""
    cue = view.cue if elapsed < CUE_SECONDS else None
    art.sky(canvas, plain=True)
    canvas.text(cue.words if cue else view.title, (WIDTH / 2, 62), styles.HEADING, WHITE, "centre")
    words, colour = (view.problem, BAD) if view.problem else (view.words, DIM)
    canvas.text(
        words, (WIDTH / 2, 108), styles.BODY, colour, "centre", 1200, wrap=True, most_lines=2
    )
    canvas.bar((440, 168, 400, 6), elapsed / seconds, GOLD)
    if cue:
        shape = (0, -90), (80, 0), (30, 0), (30, 90), (-30, 90), (-30, 0), (-80, 0)
        sign = 1 if cue.moving else -1
        canvas.polygon([(WIDTH / 2 + x, 340 + sign * y) for x, y in shape], _GREY)
    elif view.scale:
        _draw_scale(canvas, view.scale, view.step)
    else:  # a cross to rest the eyes on
        canvas.box((WIDTH / 2 - 24, 338, 48, 4), _GREY, 0)
        canvas.box((WIDTH / 2 - 2, 316, 4, 48), _GREY, 0)
    if view.evidence is not None:
        _draw_evidence(canvas, view.evidence)
    elif view.power:
        _draw_power(canvas, view.power)


def _draw_scale(canvas: Canvas, names: Sequence[str], step: int) -> None:
    for index, name in enumerate(names):
        x, y = WIDTH / 2 + 90 * (index - (len(names) - 1) / 2), 400 - 24 * index
        canvas.ellipse((x, y), (32, 32), GOLD if index == step else EDGE)
        canvas.text(
            name,
            (x, styles.BODY.top_for(y)),
            styles.BODY,
            (20, 20, 20) if index == step else WHITE,
            "centre",
        )


def _draw_evidence(canvas: Canvas, evidence: Sequence[tuple[float, float]]) -> None:
    """A line that grows from the left, and makes a step when it touches the top or the bottom."""
    left, width, middle, reach = 400, 716, 555, 70
    canvas.panel(_PLOT)
    for level, label in (
        (1, "Moving: step up"),
        (0, "Cannot tell yet"),
        (-1, "Resting: step down"),
    ):
        y = middle - reach * level
        canvas.lines([(left, y), (left + width, y)], GOLD if level else EDGE, 2)
        canvas.text(
            label,
            (left - 16, styles.BODY.top_for(y)),
            styles.BODY,
            WHITE if level else DIM,
            "right",
        )
    points = [
        (left + width * min(gone, 1), middle - reach * min(max(level, -1), 1))
        for gone, level in evidence
    ]
    if len(points) > 1:
        canvas.lines(points, GOOD, 3)
    if points:
        canvas.ellipse(points[-1], (7, 7), GOOD)


def _draw_power(canvas: Canvas, power: Sequence[float]) -> None:
    canvas.panel(_PLOT)
    words = "The power of the brain's 10-17 Hz rhythm in the last 30 s. Moving weakens it."
    canvas.text(words, (160, 474), styles.BODY, DIM)
    low, span = min(power), max(max(power) - min(power), 0.5)
    points = [
        (160 + 960 * i / PLOT_POINTS, 636 - 128 * (v - low) / span) for i, v in enumerate(power)
    ]
    canvas.lines(points, GOOD, 2)
