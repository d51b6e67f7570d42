"""What surrounds the highway: score, streak, whose turn it is, and the decoder's state."""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from brainsonfire.charts import Chart
from brainsonfire.events import Lane
from brainsonfire.game import STREAK_STEP, Tally
from brainsonfire.inputs import DecoderView
from brainsonfire.ui.drawing import styles
from brainsonfire.ui.drawing._canvas import HEIGHT, WIDTH, Box, Canvas
from brainsonfire.ui.drawing.colours import BAD, DIM, EDGE, GOLD, GOOD, LANE_COLOURS, WHITE, Colour

_JUDGEMENT_SECONDS = 0.5
_JUDGEMENTS = {"perfect": GOLD, "good": GOOD, "miss": BAD, "stray": DIM}
_MULTIPLIERS = (DIM, GOOD, LANE_COLOURS[Lane.RIGHT], GOLD)
_ALIGNMENTS = {
    "settling": ("Settling in to today's cap...", GOLD),
    "settled": ("Settled in to today's cap", GOOD),
    "different": ("Unlike training: calibrate", BAD),
}
_TRACE_MICROVOLTS = 40
_TRACE_ACROSS = [40 + 2.2 * step for step in range(128)]
_TRACE_COLOURS = LANE_COLOURS[Lane.RIGHT], DIM, LANE_COLOURS[Lane.LEFT]  # C3 moves the right hand
_SIDE_WIDTH = 400  # of the title and of a notice, which leaves the middle to the window's badge

TRACES: Box = 28, 184, 304, 152
"""Where in the decoder's panel the EEG is."""
DECISIONS: Box = 28, 340, 304, 140
"""Where in it the two decisions are."""


def draw_title(canvas: Canvas, chart: Chart, time: float, assisted: bool) -> None:
    canvas.text(chart.name, (24, 22), styles.HEADING, width=_SIDE_WIDTH)
    practice = "practice" * (chart.practice_from is not None)
    details = "  /  ".join(filter(None, [chart.difficulty, practice or chart.artist]))
    canvas.text(details, (24, 58), styles.NOTE, DIM, width=_SIDE_WIDTH)
    canvas.bar((24, 86, 280, 6), time / chart.seconds, GOLD)
    if assisted:
        canvas.text("With timing assist", (24, 106), styles.NOTE, GOLD)


def draw_notice(canvas: Canvas, words: str, colour: Colour) -> None:
    """In the top right corner."""
    canvas.text(words, (WIDTH - 24, 22), styles.NOTE, colour, "right", _SIDE_WIDTH, wrap=True)


def draw_problem(canvas: Canvas, problem: str, has_started: bool) -> None:
    """Why the song waits. It lies below what `draw_about` draws."""
    words_width = 532  # which leaves the decoder's panel free
    height = canvas.measure(problem, styles.BODY, words_width)[1]
    top = min(350, HEIGHT - 100 - height)
    box = (WIDTH - words_width) / 2 - 24, top, words_width + 48, height + 80
    canvas.panel(box, BAD if has_started else GOLD)
    heading = "Paused" if has_started else "Get ready"
    canvas.text(heading, (WIDTH / 2, top + 22), styles.HEADING, WHITE, "centre")
    canvas.text(
        problem, (WIDTH / 2, top + 66), styles.BODY, WHITE, "centre", words_width, wrap=True
    )


def draw_score(canvas: Canvas, tally: Tally, plain: bool) -> None:
    if plain:
        so_far = f"{tally.hits} of {tally.hits + tally.misses}"
        canvas.text(so_far, (WIDTH / 2, 88), styles.BODY, DIM, "centre")
        return
    colour, middle = _MULTIPLIERS[tally.multiplier - 1], 1150
    canvas.panel((middle - 110, 140, 220, 244))
    canvas.text("Score", (middle, 158), styles.NOTE, DIM, "centre")
    _draw_points(canvas, tally.score, middle, 186, room=200)
    canvas.text(f"x{tally.multiplier}", (middle, 246), styles.DISPLAY, colour, "centre")
    lit = STREAK_STEP if colour == GOLD else tally.streak % STREAK_STEP
    for pip in range(STREAK_STEP):
        left = middle + 24 * (pip - STREAK_STEP / 2) + 2
        canvas.box((left, 316, 20, 10), colour if pip < lit else EDGE, 4)
    shade = WHITE if tally.streak else DIM
    canvas.text(f"Streak {tally.streak}", (middle, 344), styles.BODY, shade, "centre")


def _draw_points(canvas: Canvas, score: int, middle: float, top: float, room: float) -> None:
    words = f"{score:,}"
    fits = canvas.measure(words, styles.TITLE)[0] <= room
    canvas.text(words, (middle, top), styles.TITLE if fits else styles.HEADING, WHITE, "centre")


def draw_judgement(canvas: Canvas, kind: str, age: float, across: float) -> None:
    if age < _JUDGEMENT_SECONDS:
        at = across, 400 - 40 * age
        canvas.text(
            kind.upper(),
            at,
            styles.HEADING,
            _JUDGEMENTS[kind],
            "centre",
            opacity=3 - 3 * age / _JUDGEMENT_SECONDS,
        )


def turn_at(chart: Chart, time: float) -> str | None:
    """In call and response, whose note comes next."""
    if not chart.calls:
        return None
    upcoming = []
    for notes, turn in ((chart.calls, "LISTEN"), (chart.notes, "YOUR TURN")):
        index = bisect_left(notes, time - 0.15, key=lambda note: note.time)
        upcoming += [(note.time, turn) for note in notes[index : index + 1]]
    return min(upcoming)[1] if upcoming else None


def draw_turn(canvas: Canvas, turn: str, plain: bool, top: float) -> None:
    if plain:
        canvas.text(turn.capitalize(), (WIDTH / 2, top), styles.BODY, DIM, "centre")
    else:
        canvas.text(
            turn, (WIDTH / 2, top), styles.TITLE, DIM if turn == "LISTEN" else GOLD, "centre"
        )


def draw_decoder(canvas: Canvas, view: DecoderView, fixed_sensitivity: bool = False) -> None:
    canvas.panel((20, 140, 320, 414 if view.alignment in _ALIGNMENTS else 386))
    bad = (
        f"{len(view.bad_channels)} bad: {' '.join(view.bad_channels)}" if view.bad_channels else ""
    )
    colour = BAD if view.signal != "ok" else GOLD if bad else GOOD
    canvas.ellipse((46, 165), (6, 6), colour)
    canvas.text(bad or f"EEG signal {view.signal}", (62, 158), styles.NOTE, colour, width=264)
    for row, (values, shade) in enumerate(zip(zip(*view.trace), _TRACE_COLOURS)):
        heights = 212 + 48 * row - 24 * np.clip(np.array(values) / _TRACE_MICROVOLTS, -1, 1)
        canvas.lines(list(zip(_TRACE_ACROSS, heights.tolist())), shade)
    canvas.text("1. A movement?", (40, 352), styles.NOTE)
    canvas.bar((40, 378, 280, 14), view.left + view.right, GOLD)
    canvas.text("2. Which hand?", (40, 406), styles.NOTE)
    _draw_hands(canvas, view, left=40, top=431, width=280)
    keys = "fixed" if fixed_sensitivity else "up / down"
    canvas.text(f"Sensitivity {view.sensitivity:+d} ({keys})", (40, 494), styles.NOTE, DIM)
    if view.alignment in _ALIGNMENTS:
        words, colour = _ALIGNMENTS[view.alignment]
        canvas.text(words, (40, 522), styles.NOTE, colour)


def _draw_hands(canvas: Canvas, view: DecoderView, left: float, top: float, width: float) -> None:
    """A bar for each hand, with the probability that it has just moved."""
    for row, (lane, share) in enumerate(zip(Lane, (view.left, view.right))):
        canvas.text(lane, (left, top + 23 * row), styles.NOTE, LANE_COLOURS[lane])
        canvas.bar((left + 54, top + 23 * row + 1, width - 54, 13), share, LANE_COLOURS[lane])


def draw_about(canvas: Canvas, lines: Sequence[str], across: float, narrow: bool) -> None:
    """Whose model plays, above the highway. In a duel, two `narrow` ones fit side by side."""
    width, details = 440 if narrow else 560, "\n".join(lines[1:])
    height = canvas.measure(details, styles.NOTE, width)[1]
    canvas.panel((across - width / 2 - 10, 116, width + 20, 54 + height), GOLD)
    canvas.text(lines[0], (across, 132), styles.STRONG, GOLD, "centre", width)
    canvas.text(details, (across, 164), styles.NOTE, WHITE, "centre", width, wrap=True)


def draw_duellist(
    canvas: Canvas,
    name: str,
    how: Sequence[str],
    tally: Tally,
    decoder: DecoderView | None,
    second: bool,
) -> None:
    """A narrow panel at the player's own edge of the screen. `how` is two short lines."""
    width, room = 164, 148
    left = WIDTH - 10 - width if second else 10
    middle = left + width / 2
    canvas.panel((left, 200, width, 326 if decoder else 216))
    canvas.text(name, (middle, 216), styles.STRONG, WHITE, "centre", room)
    for row, line in enumerate(how):
        canvas.text(line, (middle, 246 + 23 * row), styles.NOTE, DIM, "centre", room)
    _draw_points(canvas, tally.score, middle, 300, room + 10)
    colour = _MULTIPLIERS[tally.multiplier - 1]
    canvas.text(f"x{tally.multiplier}", (middle, 348), styles.HEADING, colour, "centre")
    canvas.text(f"Streak {tally.streak}", (middle, 386), styles.NOTE, DIM, "centre")
    if decoder:
        fine = decoder.signal == "ok" and decoder.alignment in ("", "settled")
        state = decoder.alignment if decoder.signal == "ok" and not fine else decoder.signal
        colour = GOOD if fine else GOLD
        canvas.text(f"EEG {state}", (middle, 420), styles.NOTE, colour, "centre", room)
        _draw_hands(canvas, decoder, left + 12, top=447, width=width - 24)
        sensitivity = f"Sensitivity {decoder.sensitivity:+d}"
        canvas.text(sensitivity, (middle, 497), styles.NOTE, DIM, "centre")


def draw_lead(canvas: Canvas, names: Sequence[str], scores: Sequence[int]) -> None:
    """A tug of war, and the same in words."""
    lead = scores[0] - scores[1]
    words = f"{names[lead < 0]} leads by {abs(lead):,}" if lead else "Tied"
    canvas.text(words, (WIDTH / 2, 58), styles.BODY, GOLD if lead else DIM, "centre", 420)
    canvas.box((WIDTH / 2 - 170, 90, 340, 8), EDGE, 4)
    pull = 170 * lead / max(*scores, 500)
    canvas.box((WIDTH / 2 - max(pull, 0), 90, abs(pull), 8), GOLD)
    canvas.ellipse((WIDTH / 2 - pull, 94), (9, 9), WHITE)
