"""After a block and after training: one large answer and pictures, with the words a key away."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

from brainsonfire.ui import Window
from brainsonfire.ui.drawing import (
    BAD,
    DIM,
    GOLD,
    GOOD,
    WHITE,
    WIDTH,
    Box,
    Canvas,
    Colour,
    Point,
    art,
    draw_head_levels,
    draw_head_map,
    draw_plot,
    styles,
)
from brainsonfire.ui.screens._dialog import choose

_DETAILS = "Details"
_LEFT, _WIDTH, _GAP = 30, 1220, 10
_TOP, _NOTES_TOP, _BOTTOM = 172, 418, 596
_PLOT_SHARE = 1.4  # of a head's width, which leaves room for a plot's title
_NOTE_SIZES = ((20, 380), (18, 520), (16, 700), (13, math.inf))  # a size, and the letters that fit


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
    listens_to: dict[str, float] = field(default_factory=dict)
    """By electrode, from 0 to 1, as is `artefact_at`."""
    artefact_at: dict[str, float] = field(default_factory=dict)
    notes: dict[str, list[str]] = field(default_factory=dict)
    """By heading, the sentences that must be seen without asking for the details."""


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
    canvas.text(review.title, (WIDTH / 2, 50), styles.BODY, DIM, "centre", _WIDTH)
    canvas.text(
        review.answer,
        (WIDTH / 2, 78),
        styles.TITLE,
        GOOD if review.good else GOLD,
        "centre",
        _WIDTH,
    )
    canvas.text(review.summary, (WIDTH / 2, 136), styles.BODY, WHITE, "centre", _WIDTH)
    notes = {heading: " ".join(lines) for heading, lines in review.notes.items() if lines}
    _draw_pictures(canvas, review, (_NOTES_TOP - _GAP if notes else _BOTTOM) - _TOP)
    _draw_notes(canvas, notes)


def _draw_pictures(canvas: Canvas, review: Review, height: float) -> None:
    """A row of heads, and then the curves."""
    maps = [
        (title, levels, colour)
        for title, levels, colour in (
            ("The model listens to", review.listens_to, GOOD),
            ("The artefact was at", review.artefact_at, BAD),
        )
        if levels and review.places
    ]
    shares = [1.0] * (1 + len(maps)) + [_PLOT_SHARE] * 2 * bool(review.learning)
    boxes = _row(shares, _TOP, height) if len(shares) > 1 else [(450, _TOP, 380, height)]
    bad = f"Check {', '.join(review.faults)}" if review.faults else "Electrodes look good"
    head = _head_panel(canvas, boxes[0], bad, GOLD if review.faults else WHITE)
    draw_head_map(canvas, review.places, review.faults, *head)
    for box, (title, levels, colour) in zip(boxes[1:], maps):
        draw_head_levels(canvas, review.places, levels, colour, *_head_panel(canvas, box, title))
    if review.learning:
        titles = "Trial accuracy (luck: up to 50%)", "strokes trained on"
        draw_plot(canvas, boxes[-2], titles, review.learning, review.learning[-1])
        titles = "Hits against false alarms", "false alarms a minute"
        draw_plot(canvas, boxes[-1], titles, review.trade_off, review.chosen)


def _row(shares: Sequence[float], top: float, height: float) -> list[Box]:
    """Boxes across the screen, with widths in these proportions."""
    unit = (_WIDTH - _GAP * (len(shares) - 1)) / sum(shares)
    return [
        (_LEFT + unit * sum(shares[:index]) + _GAP * index, top, unit * share, height)
        for index, share in enumerate(shares)
    ]


def _head_panel(
    canvas: Canvas, box: Box, title: str, colour: Colour = WHITE
) -> tuple[Point, float]:
    """Returns the centre and the radius of the head that fits under the title."""
    left, top, width, height = box
    canvas.panel(box)
    canvas.text(title, (left + width / 2, top + 16), styles.NOTE, colour, "centre", width - 12)
    return (left + width / 2, top + height / 2 + 22), min(width - 24, height - 76) / 2.8


def _draw_notes(canvas: Canvas, notes: dict[str, str]) -> None:
    """Side by side, each about as wide as it is long, so that all are about as tall."""
    if not notes:
        return
    length = sum(map(len, notes.values()))
    size = next(size for size, most in _NOTE_SIZES if length <= most)
    shares = [max(len(words), length / 4) for words in notes.values()]
    for box, (heading, words) in zip(_row(shares, _NOTES_TOP, _BOTTOM - _NOTES_TOP), notes.items()):
        canvas.panel(box, GOLD)
        canvas.text(heading, (box[0] + 16, box[1] + 12), styles.BODY, GOLD)
        canvas.text(
            words,
            (box[0] + 16, box[1] + 42),
            styles.Style(size),
            WHITE,
            width=box[2] - 32,
            wrap=True,
        )


def _draw_details(canvas: Canvas, review: Review) -> None:
    art.sky(canvas, plain=True)
    canvas.text(review.title, (WIDTH / 2, 58), styles.BODY, DIM, "centre", 1160)
    top, size = 104.0, 20 if sum(map(len, review.details)) < 900 else 16
    for line in review.details:
        top += (
            canvas.text(
                " ".join(line.split()), (100, top), styles.Style(size), WHITE, width=1080, wrap=True
            )
            + size / 2
        )
