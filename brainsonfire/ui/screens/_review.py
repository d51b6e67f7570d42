"""After a block and after training: one large answer and pictures, with the words a key away."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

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
    names_that_fit,
    styles,
)
from brainsonfire.ui.screens._dialog import CONTENT_BOTTOM, GAP, MARGIN, choose, share_lines
from brainsonfire.ui.screens._pages import show_pages, text_pages

_DETAILS = "Details"
_WIDTH, _TOP, _PADDING = WIDTH - 2 * MARGIN, 186, 20
_HEIGHT = CONTENT_BOTTOM - _TOP
_NOTES_WIDTH, _NOTE_GAP = 660, 10
_HEADS_BESIDE_NOTES = 2
_PLOT_SHARE = 1.27  # of a head's width, which leaves room for a plot's axes
_CAPTION_LINES = 3
_LEAST_CURVE_HEIGHT = 190  # of a panel in which a plot and its axes can still be read
_STRIP_HEIGHT = 46  # of the line on the electrodes, where their picture has no room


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
    had_alerts: bool = False


class _Picture(NamedTuple):
    title: str
    draw: Callable[[Canvas, Box], None]
    caption: str
    caption_colour: Colour = DIM
    share: float = 1.0
    """Its width, in times that of a head."""


def show_review(window: Window, review: Review, options: Sequence[str]) -> str | None:
    draw = partial(_draw, review=review)
    buttons = [*options, _DETAILS]
    while (choice := choose(window, buttons, draw, {"d": _DETAILS}, escape="close")) == _DETAILS:
        pages = text_pages(window.canvas, review.details)
        if pictures := _pictures(window.canvas, review)[1]:
            pages.insert(0, lambda canvas, box: _draw_row(canvas, box, pictures))
        show_pages(window, review.title, pages)
    return choice


def _draw(canvas: Canvas, review: Review) -> None:
    art.sky(canvas, plain=True)
    middle, colour = WIDTH / 2, GOOD if review.good else GOLD
    canvas.text(review.title, (middle, 48), styles.BODY, DIM, "centre", _WIDTH)
    canvas.text(review.answer, (middle, 78), styles.TITLE, colour, "centre", _WIDTH)
    height = canvas.measure(review.summary, styles.BODY, _WIDTH, most_lines=2)[1]
    at = middle, styles.BODY.top_for(148, height)
    canvas.text(review.summary, at, styles.BODY, WHITE, "centre", _WIDTH, wrap=True, most_lines=2)

    pictures, _ = _pictures(canvas, review)
    if not any(review.notes.values()):
        _draw_row(canvas, (MARGIN, _TOP, _WIDTH, _HEIGHT), pictures)
        return
    _draw_notes_and_curves(canvas, review)
    left, width, height = MARGIN + _NOTES_WIDTH + GAP, _WIDTH - _NOTES_WIDTH - GAP, _HEIGHT
    if len(_level_maps(review)) >= _HEADS_BESIDE_NOTES:  # which crowd out the electrodes' head
        height -= _STRIP_HEIGHT + GAP
        canvas.panel((left, CONTENT_BOTTOM - _STRIP_HEIGHT, width, _STRIP_HEIGHT))
        words, tint = _on_the_electrodes(canvas, review, width - 2 * _PADDING)
        at = left + width / 2, styles.BODY.top_for(CONTENT_BOTTOM - _STRIP_HEIGHT / 2)
        canvas.text(words, at, styles.BODY, tint, "centre")
    _draw_row(canvas, (left, _TOP, width, height), pictures)


def _pictures(canvas: Canvas, review: Review) -> tuple[list[_Picture], list[_Picture]]:
    """Those for the first screen, and those that the notes push on to the details."""
    electrodes = _Picture(
        "Electrodes",
        partial(draw_head_map, places=review.places, faults=review.faults),
        *_on_the_electrodes(canvas, review, width=400),  # about two lines of a narrow caption
    )
    pictures = [*_level_maps(review), electrodes, *_curves(review)]
    shown = len(pictures)
    if any(review.notes.values()):
        shown = min(len(_level_maps(review)) + 1, _HEADS_BESIDE_NOTES)
    return pictures[:shown], pictures[shown:]


def _on_the_electrodes(canvas: Canvas, review: Review, width: float) -> tuple[str, Colour]:
    if review.faults:
        return names_that_fit(canvas, "Check ", list(review.faults), width), GOLD
    if review.had_alerts:  # a fault that came late, or went again, is not among `faults`
        return "See the alerts.", GOLD
    return "All electrodes look good.", GOOD


def _level_maps(review: Review) -> list[_Picture]:
    maps = (
        (
            "The model listens to",
            review.listens_to,
            GOOD,
            "Bright where the brain responds to a stroke.",
        ),
        (
            "The artefact was at",
            review.artefact_at,
            BAD,
            "An artefact is a signal that is not the brain's.",
        ),
    )
    return [
        _Picture(
            title,
            partial(draw_head_levels, places=review.places, levels=levels, colour=colour),
            caption,
        )
        for title, levels, colour, caption in maps
        if levels and review.places
    ]


def _curves(review: Review) -> list[_Picture]:
    if not review.learning:
        return []
    learning = partial(
        draw_plot, x_label="strokes trained on", points=review.learning, marked=review.learning[-1]
    )
    trade_off = partial(
        draw_plot, x_label="false alarms a minute", points=review.trade_off, marked=review.chosen
    )
    on_trials = "How often it labels a piece of EEG correctly. Luck gives up to 50%."
    on_alarms = "More hits cost more false alarms: hits with no stroke. The dot is this model."
    return [
        _Picture("Trial accuracy", learning, on_trials, share=_PLOT_SHARE),
        _Picture("Strokes hit", trade_off, on_alarms, share=_PLOT_SHARE),
    ]


def _draw_row(canvas: Canvas, box: Box, pictures: Sequence[_Picture]) -> None:
    """Draw each picture in a panel, between its title and its caption."""
    left, top, row_width, height = box
    unit = (row_width - GAP * (len(pictures) - 1)) / sum(picture.share for picture in pictures)
    widths = [unit * picture.share for picture in pictures]
    caption_height = max(
        canvas.measure(picture.caption, styles.BODY, width - _PADDING, _CAPTION_LINES)[1]
        for picture, width in zip(pictures, widths)
    )
    has_captions = any(picture.caption for picture in pictures)
    caption_top = top + height - (caption_height + 8) * has_captions
    for picture, width in zip(pictures, widths):
        middle, room = left + width / 2, width - _PADDING
        canvas.panel((left, top, width, height))
        canvas.text(picture.title, (middle, top + 16), styles.BODY, WHITE, "centre", room)
        picture.draw(canvas, (left + 14, top + 50, width - 28, caption_top - top - 64))
        canvas.text(
            picture.caption,
            (middle, caption_top),
            styles.BODY,
            picture.caption_colour,
            "centre",
            room,
            wrap=True,
            most_lines=_CAPTION_LINES,
        )
        left += width + GAP


def _draw_notes_and_curves(canvas: Canvas, review: Review) -> None:
    """The notes' panel is as tall as its words. The curves get what is left, if that is enough."""
    paragraphs = {heading: "\n".join(lines) for heading, lines in review.notes.items() if lines}
    left, width = MARGIN + _PADDING, _NOTES_WIDTH - 2 * _PADDING
    room = _HEIGHT - 12 - len(paragraphs) * (styles.STRONG.line_height + _NOTE_GAP)
    counts = share_lines(canvas, list(paragraphs.values()), width, room)
    height = _HEIGHT - room + sum(counts) * styles.BODY.line_height
    spare = _HEIGHT - height - GAP
    if review.learning and spare >= _LEAST_CURVE_HEIGHT:
        top = float(_TOP)
        curves = [curve._replace(caption="") for curve in _curves(review)]  # the details have them
        _draw_row(canvas, (MARGIN, CONTENT_BOTTOM - spare, _NOTES_WIDTH, spare), curves)
    else:
        top = _TOP + (_HEIGHT - height) / 2
    canvas.panel((MARGIN, top, _NOTES_WIDTH, height))
    top += 16
    for (heading, words), count in zip(paragraphs.items(), counts):
        top += canvas.text(heading, (left, top), styles.STRONG, GOLD, width=width)
        top += canvas.text(words, (left, top), width=width, wrap=True, most_lines=count)
        top += _NOTE_GAP
