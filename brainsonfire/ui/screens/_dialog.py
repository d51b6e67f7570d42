"""Menus and messages, for the keyboard or the pads."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from brainsonfire.ui import POINT, Window
from brainsonfire.ui.drawing import (
    DIM,
    EDGE,
    GOLD,
    NIGHT,
    WHITE,
    WIDTH,
    Box,
    Canvas,
    Colour,
    art,
    styles,
)

ROW_PADDING = 36  # at the two ends of a row together
MARGIN = 40
"""Kept free at the screen's left and right."""
GAP = 14
"""Between two panels or buttons."""
CONTENT_BOTTOM = 592
"""Below this come the buttons and the hint."""
_BUTTON_HEIGHT, _BUTTON_PADDING, _USUAL_BUTTON_WIDTH = 52, 18, 220
_CARD_TOP, _CARD_WIDTH, _CARD_PADDING, _PARAGRAPH_GAP = 56, 1060, 44, 12
_OFFERS_TOP, _OFFERS_BOTTOM, _OFFER_GAP = 122, 648, 6
_OFFER_TITLE_WIDTH, _OFFER_DETAIL_WIDTH, _MOST_OFFER_LINES = 310, 820, 4
_MOVES = {"up": -1, "left": -1, "down": 1, "right": 1, "tab": 1}


@dataclass
class Cursor:
    count: int
    index: int = 0

    def move(self, action: str) -> None:
        if action.startswith(POINT):
            self.index = int(action.removeprefix(POINT))
        self.index = (self.index + _MOVES.get(action, 0)) % self.count


def draw_hint(
    window: Window,
    keys: str = "Arrows: move     Enter: choose     Esc: back",
    back: bool = True,
    pads_steer: bool = True,
) -> None:
    """Draw the keys along the bottom of the screen, and with `back` a button for the escape key."""
    pads = "     Left pad: next     Right pad: choose" if window.pads and pads_steer else ""
    at = WIDTH / 2, styles.NOTE.top_for(697)
    window.canvas.text(keys + pads, at, styles.NOTE, DIM, "centre", 1020)
    if back:
        draw_escape(window.canvas, "< Back")


def draw_escape(canvas: Canvas, title: str) -> None:
    """Draw a button that does what the escape key does."""
    canvas.panel(box := (16, 678, 100, 36))
    canvas.text(title, (66, styles.NOTE.top_for(696)), styles.NOTE, DIM, "centre")
    canvas.spots.append((box, "escape"))


def draw_buttons(canvas: Canvas, options: Sequence[str], chosen: int, top: float = 606) -> None:
    widths = _button_widths(canvas, options)
    left = (WIDTH - sum(widths) - GAP * (len(widths) - 1)) / 2
    for index, (option, width) in enumerate(zip(options, widths)):
        box = left, top, width, _BUTTON_HEIGHT
        canvas.spots.append((box, f"{POINT}{index}"))
        if index == chosen:
            canvas.box(box, GOLD, 14)
        else:
            canvas.panel(box)
        at = left + width / 2, styles.BODY.top_for(top + _BUTTON_HEIGHT / 2)
        colour = NIGHT if index == chosen else WHITE
        canvas.text(option, at, styles.BODY, colour, "centre", width - _BUTTON_PADDING)
        left += width + GAP


def _button_widths(canvas: Canvas, options: Sequence[str]) -> list[float]:
    """All the same, if there is room. Else each takes what it needs, and the longest are cut."""
    room: float = WIDTH - 2 * MARGIN - GAP * (len(options) - 1)
    needs = [canvas.measure(option, styles.BODY)[0] + 2 * _BUTTON_PADDING for option in options]
    if max(needs) <= room / len(options):
        return [min(max(*needs, _USUAL_BUTTON_WIDTH), room / len(options))] * len(options)
    widths = needs.copy()
    for served, index in enumerate(sorted(range(len(needs)), key=needs.__getitem__)):
        widths[index] = min(needs[index], room / (len(needs) - served))
        room -= widths[index]
    return widths


def draw_title(canvas: Canvas, title: str, colour: Colour = WHITE) -> None:
    """Draw a screen's title, clear of the badge above it."""
    canvas.text(title, (WIDTH / 2, 60), styles.TITLE, colour, "centre", WIDTH - 2 * MARGIN)


def share_lines(canvas: Canvas, paragraphs: Sequence[str], width: float, room: float) -> list[int]:
    """How many lines each paragraph may have. If they are taller than `room`, the longest lose."""
    counts = [len(canvas.lines_of(words, styles.BODY, width)) for words in paragraphs]
    while sum(counts) * styles.BODY.line_height > room and max(counts, default=0) > 1:
        counts[counts.index(max(counts))] -= 1
    return counts


def draw_message(canvas: Canvas, title: str, lines: Sequence[str], plain: bool = False) -> None:
    """Draw a card in the middle of the screen, as tall as its title and paragraphs need."""
    art.sky(canvas, plain)
    width = _CARD_WIDTH - 2 * _CARD_PADDING
    lines = [line for line in lines if line]
    title_height = canvas.measure(title, styles.TITLE, width, most_lines=2)[1]
    frame = 2 * _CARD_PADDING + title_height - _PARAGRAPH_GAP * (not lines)
    room = CONTENT_BOTTOM - _CARD_TOP - frame - _PARAGRAPH_GAP * len(lines)
    counts = share_lines(canvas, lines, width, room)
    height = frame + sum(count * styles.BODY.line_height + _PARAGRAPH_GAP for count in counts)
    top = (_CARD_TOP + CONTENT_BOTTOM - height) / 2
    canvas.panel(((WIDTH - _CARD_WIDTH) / 2, top, _CARD_WIDTH, height))
    top += _CARD_PADDING
    canvas.text(title, (WIDTH / 2, top), styles.TITLE, WHITE, "centre", width, True, most_lines=2)
    top += title_height
    for line, count in zip(lines, counts):
        at = WIDTH / 2, top + _PARAGRAPH_GAP
        top += _PARAGRAPH_GAP + canvas.text(
            line, at, styles.BODY, WHITE, "centre", width, wrap=True, most_lines=count
        )


def choose(
    window: Window,
    options: Sequence[str],
    draw: Callable[[Canvas], None],
    shortcuts: Mapping[str, str] = {},
    escape: str = "back",
) -> str | None:
    """Show buttons over what `draw` paints. Returns the chosen option, or None for going back.

    Without a visible window, the first option is chosen at once. `escape` is the hint's
    word for what the caller does with None.
    """
    cursor = Cursor(len(options))
    while True:
        draw(window.canvas)
        draw_buttons(window.canvas, options, cursor.index)
        has_button = escape == "back" and not {"Back", "Resume"} & set(options)
        draw_hint(window, f"Arrows: move     Enter: choose     Esc: {escape}", has_button)
        for action in window.next_actions() + ([] if window.visible else ["return"]):
            if action in shortcuts:
                return shortcuts[action]
            if action in ("return", "escape"):
                return options[cursor.index] if action == "return" else None
            cursor.move(action)


def ask(
    window: Window, title: str, lines: Sequence[str], options: Sequence[str], plain: bool = False
) -> str | None:
    return choose(window, options, lambda canvas: draw_message(canvas, title, lines, plain))


def show(window: Window, title: str, lines: Sequence[str], plain: bool = False) -> None:
    """Draw a message once. It stays on the screen while the caller does something slow."""
    draw_message(window.canvas, title, lines, plain)
    window.next_actions()


def show_progress(window: Window, title: str, doing: str, done: float) -> None:
    """Like `show`, with a bar for the share (0 to 1) that is `done`."""
    draw_message(window.canvas, title, [doing])
    window.canvas.bar(((WIDTH - _CARD_WIDTH) / 2, 440, _CARD_WIDTH, 14), done, GOLD)
    window.next_actions()


def draw_row(
    canvas: Canvas,
    box: Box,
    title: str,
    index: int,
    chosen: int,
    colour: Colour = WHITE,
    room: float = 0,
    style: styles.Style = styles.BODY,
) -> None:
    """`room` is kept free at its right."""
    canvas.panel(box, GOLD if index == chosen else EDGE)
    canvas.spots.append((box, f"{POINT}{index}"))
    x, y = box[0] + 24, box[1] + box[3] / 2
    if index == chosen:
        canvas.polygon([(x - 15, y - 6), (x - 15, y + 6), (x - 6, y)], GOLD)
    canvas.text(
        title,
        (x, style.top_for(y)),
        style,
        GOLD if index == chosen else colour,
        width=box[2] - ROW_PADDING - room,
    )


class Offer(NamedTuple):
    title: str
    detail: str = ""
    available: bool = True
    """If not, the detail says why."""

    @property
    def explanation(self) -> str:
        return self.detail if self.available else f"Not available. {self.detail}"


def pick_offer(window: Window, title: str, offers: Sequence[Offer]) -> int | None:
    """Show a list. Returns the index of the chosen offer, or None for going back."""
    rows = [*offers, Offer("Back")] if window.pads else offers  # the pads have no escape key
    cursor, first = Cursor(len(rows)), 0
    while True:
        art.sky(window.canvas)
        draw_title(window.canvas, title)
        first = _draw_offers(window.canvas, rows, cursor.index, first)
        draw_hint(window, back=not window.pads)
        for action in window.next_actions():
            cursor.move(action)
            if action == "escape" or (action, cursor.index) == ("return", len(offers)):
                return None
            if action == "return" and rows[cursor.index].available:
                return cursor.index


def _draw_offers(canvas: Canvas, offers: Sequence[Offer], chosen: int, first: int) -> int:
    """Draw from offer `first`, scrolled so that the chosen one shows. Returns the new `first`."""
    heights = [_offer_height(canvas, offer) + _OFFER_GAP for offer in offers]
    first = min(first, chosen)
    while sum(heights[first : chosen + 1]) > _OFFERS_BOTTOM - _OFFERS_TOP:
        first += 1
    top, index = float(_OFFERS_TOP), first
    while index < len(offers) and top + heights[index] <= _OFFERS_BOTTOM:
        box = MARGIN, top, WIDTH - 2 * MARGIN, heights[index] - _OFFER_GAP
        _draw_offer(canvas, box, offers[index], index, chosen)
        top, index = top + heights[index], index + 1
    hidden = {"above": first, "below": len(offers) - index}
    more = ", ".join(f"{count} more {where}" for where, count in hidden.items() if count)
    canvas.text(more, (WIDTH / 2, _OFFERS_BOTTOM + 6), styles.NOTE, GOLD, "centre")
    return first


def _offer_height(canvas: Canvas, offer: Offer) -> float:
    title = canvas.measure(offer.title, styles.BODY, _OFFER_TITLE_WIDTH, _MOST_OFFER_LINES)
    detail = canvas.measure(offer.explanation, styles.BODY, _OFFER_DETAIL_WIDTH, _MOST_OFFER_LINES)
    return max(title[1], detail[1]) + 16


def _draw_offer(canvas: Canvas, box: Box, offer: Offer, index: int, chosen: int) -> None:
    draw_row(canvas, box, "", index, chosen)
    left, middle = box[0] + 24, box[1] + box[3] / 2
    title_colour = GOLD if index == chosen else WHITE if offer.available else DIM
    for words, width, colour in (
        (offer.title, _OFFER_TITLE_WIDTH, title_colour),
        (offer.explanation, _OFFER_DETAIL_WIDTH, WHITE if index == chosen else DIM),
    ):
        height = canvas.measure(words, styles.BODY, width, _MOST_OFFER_LINES)[1]
        at = left, styles.BODY.top_for(middle, height)
        canvas.text(
            words, at, styles.BODY, colour, width=width, wrap=True, most_lines=_MOST_OFFER_LINES
        )
        left += width + 24
