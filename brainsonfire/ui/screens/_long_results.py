"""After a song of long notes: whether that was steering, each note, and the player's progress."""

from collections.abc import Sequence

from brainsonfire._base import counted
from brainsonfire.events import Lane
from brainsonfire.game import Day, NoteResult, Replay, SteeringWords, steering_in_words
from brainsonfire.steering import Steering
from brainsonfire.ui.drawing import (
    BAD,
    DIM,
    EDGE,
    GOLD,
    GOOD,
    WHITE,
    Box,
    Canvas,
    Point,
    styles,
)

_PADDING = 28
_MOST_DAYS = 10


class LongResults:
    """Draws the two panels of one player's result."""

    def __init__(
        self, replay: Replay, best: int | None, progress: Sequence[Day], standing: Sequence[str]
    ) -> None:
        judged = replay.judged_long_notes()
        self._results, self._steering, self._tally = judged.results, judged.steering(), judged.tally
        self._words, self._best = steering_in_words(replay), best
        self._remarks = "\n".join(filter(None, [*standing, self._words.advice]))
        self._days = progress[-_MOST_DAYS:]

    def draw(self, canvas: Canvas, verdict_box: Box, details_box: Box) -> None:
        canvas.panel(verdict_box)
        _draw_verdict(canvas, verdict_box, self._words, self._steering)
        points = f"{self._tally.score:,} points"
        if self._best is not None:
            is_new = self._tally.score > self._best
            points += ", a new best" if is_new else f" (best {self._best:,})"
        at = verdict_box[0] + verdict_box[2] / 2, verdict_box[1] + verdict_box[3] - 44
        canvas.text(points, at, styles.BODY, WHITE, "centre")

        canvas.panel(details_box)
        left, width = details_box[0] + _PADDING, details_box[2] - 2 * _PADDING
        top, bottom = details_box[1] + 22, details_box[1] + details_box[3] - 16
        if words := self._remarks:
            top += 10 + canvas.text(words, (left, top), styles.BODY, GOLD, width=width, wrap=True)
        notes_height = 96 if self._days else bottom - top
        _draw_notes(canvas, (left, top, width, notes_height), self._results)
        if self._days:
            top += notes_height + 14
            _draw_progress(canvas, (left, top, width, bottom - top), self._days)


def _draw_verdict(canvas: Canvas, box: Box, words: SteeringWords, steering: Steering) -> None:
    left, top, width = box[0] + _PADDING, box[1], box[2] - 2 * _PADDING
    middle, colour = left + width / 2, GOLD if steering.can_steer else WHITE
    canvas.text(words.headline, (middle, top + 26), styles.TITLE, colour, "centre", width)
    canvas.text(f"{steering.share:.0%}", (middle, top + 88), styles.DISPLAY, WHITE, "centre")
    count = f"{steering.won} of {counted(steering.notes, 'note')} won"
    canvas.text(count, (middle, top + 150), styles.BODY, DIM, "centre")
    canvas.bar((left, top + 192, width, 12), 2 * steering.share - 1, colour)  # it starts at chance
    canvas.text("50%", (left, top + 214), styles.NOTE, DIM)
    canvas.text(words.rank, (middle, top + 214), styles.STRONG, GOLD, "centre")
    canvas.text("100%", (left + width, top + 214), styles.NOTE, DIM, "right")
    canvas.text(words.evidence, (middle, top + 262), styles.BODY, WHITE, "centre", width, True)


def _draw_notes(canvas: Canvas, box: Box, results: Sequence[NoteResult]) -> None:
    """A bar for each note: up if it went the way that was asked, and down if not."""
    left, top, width, height = box
    hands = ", ".join(
        f"{lane} {sum(r.won for r in asked)} of {len(asked)}"
        for lane in Lane
        if (asked := [result for result in results if result.lane == lane])
    )
    canvas.text("Each note's pull", (left, top), styles.STRONG)
    canvas.text(f"Won: {hands}", (left + width, top + 3), styles.NOTE, DIM, "right")
    reach, step = (height - 34) / 2, width / len(results)
    zero, strongest = top + 30 + reach, max(abs(result.lean) for result in results) or 1
    for index, result in enumerate(results):
        length = max(3, reach * abs(result.lean) / strongest)
        bar_width = max(1, min(0.7 * step, 40))
        bar = left + (index + 0.5) * step - bar_width / 2, zero - length * result.won
        canvas.box((*bar, bar_width, length), GOOD if result.won else BAD if result.side else DIM)
    canvas.lines([(left, zero), (left + width, zero)], DIM)


def _draw_progress(canvas: Canvas, box: Box, days: Sequence[Day]) -> None:
    left, top, width, height = box
    canvas.text("Notes won, day by day", (left, top), styles.STRONG)
    latest = f"Latest day: {days[-1].won} of {days[-1].notes}"
    canvas.text(latest, (left + width, top + 3), styles.NOTE, DIM, "right")
    lowest = min(0.4, *(day.share for day in days))
    ceiling, floor, axis = top + 40, top + height - 30, left + 66

    def at(index: int, share: float) -> Point:
        across = axis + (left + width - axis) * (index + 0.5) / len(days)
        return across, floor - (floor - ceiling) * (share - lowest) / (1 - lowest)

    for share, label, colour in (1.0, "100%", EDGE), (0.5, "chance", DIM):
        level = at(0, share)[1]
        canvas.lines([(axis, level), (left + width, level)], colour)
        canvas.text(label, (axis - 8, styles.NOTE.top_for(level)), styles.NOTE, DIM, "right")
    points = [at(index, day.share) for index, day in enumerate(days)]
    canvas.lines(points, GOLD, 3)
    for day, point in zip(days, points):
        canvas.ellipse(point, (6, 6), GOLD)
        canvas.text(day.date[5:], (point[0], floor + 10), styles.NOTE, DIM, "centre")
