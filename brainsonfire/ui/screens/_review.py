"""After a block and after training: one large answer and pictures, with the words a key away."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from brainsonfire.ui import Window
from brainsonfire.ui.drawing import (
    DIM,
    GOLD,
    GOOD,
    WHITE,
    WIDTH,
    Canvas,
    Point,
    art,
    draw_head_map,
    draw_plot,
)
from brainsonfire.ui.screens._dialog import choose

_DETAILS = "Details"


@dataclass
class Review:
    title: str
    answer: str
    good: bool
    summary: str
    details: list[str]
    places: dict[str, Point]
    faults: dict[str, str]
    learning: Sequence[Point] = ()
    """Movements trained on, and trial accuracy."""
    trade_off: Sequence[Point] = ()
    """False alarms a minute, and the hit rate."""
    chosen: Point | None = None
    """The model's own place on that curve."""


def show_review(window: Window, review: Review, options: Sequence[str]) -> str | None:
    while (
        choice := choose(
            window, [*options, _DETAILS], partial(_draw, review=review), {"d": _DETAILS}
        )
    ) == _DETAILS:
        choose(window, ["Back"], partial(_draw_details, review=review))
    return choice


def _draw(canvas: Canvas, review: Review) -> None:
    art.sky(canvas, plain=True)
    canvas.text(review.title, (WIDTH / 2, 58), 22, DIM, "centre", 1160)
    canvas.text(review.answer, (WIDTH / 2, 94), 60, GOOD if review.good else GOLD, "centre", 1160)
    canvas.text(review.summary, (WIDTH / 2, 168), 19, WHITE, "centre", 1180)
    left = 50 if review.learning else 450
    canvas.panel((left, 210, 380, 376))
    draw_head_map(canvas, review.places, review.faults, (left + 190, 388), 108)
    bad = f"Check {', '.join(review.faults)}" if review.faults else "All electrodes look good"
    canvas.text(bad, (left + 190, 552), 17, GOLD if review.faults else DIM, "centre", 350)
    if review.learning:
        titles = "Trial accuracy (luck: up to 50%)", "strokes trained on"
        draw_plot(canvas, (450, 210, 380, 376), titles, review.learning, review.learning[-1])
        titles = "Hits against false alarms", "false alarms a minute"
        draw_plot(canvas, (850, 210, 380, 376), titles, review.trade_off, review.chosen)


def _draw_details(canvas: Canvas, review: Review) -> None:
    art.sky(canvas, plain=True)
    canvas.text(review.title, (WIDTH / 2, 58), 22, DIM, "centre", 1160)
    top, size = 104.0, 20 if sum(map(len, review.details)) < 900 else 15
    for line in review.details:
        top += (
            canvas.text(" ".join(line.split()), (100, top), size, WHITE, width=1080, wrap=True)
            + size / 2
        )
