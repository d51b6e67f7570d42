"""The screen before a block: what to do, how to sit, where to look, and how much is left."""

from collections.abc import Sequence
from typing import NamedTuple

from brainsonfire._base import now
from brainsonfire.ui import Window
from brainsonfire.ui.drawing import WHITE, WIDTH, Canvas, art, figures, styles
from brainsonfire.ui.screens._dialog import choose

_CYCLE_SECONDS = 1.6  # about the pace of the calibration's songs
_STEPS_IN_CYCLE = 32  # each is painted once and kept
_GREY, _DARK_GREY = (170, 170, 174), (84, 84, 88)
_LEFT, _CONTENT_WIDTH = 50, 1180
_CARD_WIDTH, _CARD_GAP = 380, 20
_CARDS_TOP, _WORDS_BOTTOM = 178, 596
_CARD_TEXT_HEIGHT = 106  # a heading, and a caption of two lines
_MOST_PARAGRAPHS = 4  # more would not fit, and are run together
_SMALLEST_ZOOM = 0.4  # of the drawings, which give way to a protocol with long instructions


class Card(NamedTuple):
    heading: str
    figure: figures.Figure
    caption: str


_SIT_TO_DRUM = Card(
    "How to sit",
    figures.sitting_to_drum,
    "Upright, with your head still and your jaw and neck loose.",
)
_SIT_AT_REST = Card(
    "How to sit", figures.sitting_at_rest, "Upright, hands in your lap, head still and jaw loose."
)
_LOOK_AT_LINE = Card(
    "Where to look", figures.eyes_on_the_line, "At the middle of the line. Keep your eyes there."
)
_LOOK_AT_CROSS = Card(
    "Where to look", figures.eyes_on_the_cross, "At the cross in the middle, for the whole trial."
)
_CARDS = {
    "real": (
        Card(
            "On the pads",
            figures.stroke_on_a_pad,
            "One short stroke for each note, from the wrist.",
        ),
        _SIT_TO_DRUM,
        _LOOK_AT_LINE,
    ),
    "air": (
        Card(
            "In the air",
            figures.stroke_in_the_air,
            "A short stroke from the wrist, with no stick and no pad.",
        ),
        _SIT_TO_DRUM,
        _LOOK_AT_LINE,
    ),
    "imagined": (
        Card(
            "Imagine the stroke",
            figures.imagined_stroke,
            "Feel each stroke in your wrist, but do not move.",
        ),
        _SIT_AT_REST,
        _LOOK_AT_LINE,
    ),
    "observe": (
        Card("Only watch", figures.watching, "No strokes, neither real nor imagined."),
        _SIT_AT_REST,
        _LOOK_AT_LINE,
    ),
    "toes": (
        Card(
            "Move your toes",
            figures.moving_toes,
            "Up and down, again and again. Your legs stay still.",
        ),
        _SIT_AT_REST,
        _LOOK_AT_CROSS,
    ),
    "imagined-toes": (
        Card(
            "Imagine it", figures.imagined_toes, "Feel your toes go up and down, but do not move."
        ),
        _SIT_AT_REST,
        _LOOK_AT_CROSS,
    ),
    "rest": (
        Card("Rest", figures.watching, "Stay awake with your eyes open. There is nothing to do."),
        _SIT_AT_REST,
        _LOOK_AT_CROSS._replace(caption="At the cross in the middle, until it goes."),
    ),
}
_IMAGINE_A_HAND = Card(
    "Imagine the hand",
    figures.imagined_stroke,
    "Feel that hand open and close for as long as its note lasts.",
)


class Instructions(NamedTuple):
    title: str
    condition: str
    """It chooses the drawings."""
    words: str
    """The protocol's own instructions."""
    time_left: str
    """A sentence on how long the rest will take."""
    recorded: Sequence[bool] = ()
    """For each block of the session, whether it is done."""
    current: int = 0
    """The index of the block that comes now."""
    long_notes: bool = False


def show_instructions(
    window: Window, instructions: Instructions, options: Sequence[str]
) -> str | None:
    """Returns the chosen option, or None for going back."""
    start = now()
    return choose(
        window, options, lambda canvas: draw_instructions(canvas, instructions, now() - start)
    )


def draw_instructions(canvas: Canvas, instructions: Instructions, seconds: float) -> None:
    """Draw the screen as it is after it has been shown for this many seconds."""
    art.sky(canvas, plain=True)
    canvas.text(
        instructions.title, (WIDTH / 2, 64), styles.HEADING, WHITE, "centre", _CONTENT_WIDTH
    )
    _draw_blocks(canvas, instructions.recorded, instructions.current)
    canvas.text(instructions.time_left, (WIDTH / 2, 138), styles.BODY, _GREY, "centre")

    words = instructions.words.strip()
    if words.count("\n") >= _MOST_PARAGRAPHS:
        words = " ".join(words.split())
    words_height = canvas.measure(words, styles.BODY, _CONTENT_WIDTH)[1]
    room = _WORDS_BOTTOM - words_height - _CARD_GAP - _CARD_TEXT_HEIGHT - _CARDS_TOP
    zoom = min(max(room / figures.SIZE[1], _SMALLEST_ZOOM), 1)
    step = int(seconds / _CYCLE_SECONDS * _STEPS_IN_CYCLE) % _STEPS_IN_CYCLE
    cards = list(_CARDS[instructions.condition])
    if instructions.long_notes and instructions.condition == "imagined":
        cards[0] = _IMAGINE_A_HAND
    for index, card in enumerate(cards):
        _draw_card(canvas, card, _LEFT + index * (_CARD_WIDTH + _CARD_GAP), zoom, step)
    top = _CARDS_TOP + zoom * figures.SIZE[1] + _CARD_TEXT_HEIGHT + _CARD_GAP
    canvas.text(words, (WIDTH / 2, top), styles.BODY, WHITE, "centre", _CONTENT_WIDTH, wrap=True)


def _draw_blocks(canvas: Canvas, recorded: Sequence[bool], current: int) -> None:
    """A strip with a box for each block: filled if it is done, and white if it comes now."""
    pitch = min(72, _CONTENT_WIDTH / max(len(recorded), 1))
    for index, is_done in enumerate(recorded):
        left = WIDTH / 2 + pitch * (index - len(recorded) / 2 + 0.05)
        if index == current:
            canvas.box((left, 104, 0.9 * pitch, 20), WHITE, 4)
        elif is_done:
            canvas.box((left, 108, 0.9 * pitch, 12), _GREY, 4)
        else:
            canvas.box((left, 108, 0.9 * pitch, 12), _DARK_GREY, 4, line=2)


def _draw_card(canvas: Canvas, card: Card, left: float, zoom: float, step: int) -> None:
    def paint(large: Canvas) -> None:
        large.surface.fill(figures.PAPER)
        large.scale *= zoom
        card.figure(large, step / _STEPS_IN_CYCLE)

    width, height = (zoom * length for length in figures.SIZE)
    middle, figure_top = left + _CARD_WIDTH / 2, _CARDS_TOP + 38
    canvas.box((left, _CARDS_TOP, _CARD_WIDTH, height + _CARD_TEXT_HEIGHT), figures.PAPER, 14)
    picture = canvas.picture((card.figure, zoom, step), (width, height), paint, opaque=True)
    canvas.place(picture, (middle, figure_top + height / 2))
    canvas.text(card.heading, (middle, _CARDS_TOP + 14), styles.STRONG, WHITE, "centre")
    at = middle, figure_top + height + 8
    canvas.text(card.caption, at, styles.BODY, _GREY, "centre", _CARD_WIDTH - 24, wrap=True)
