"""What surrounds the highway: score, streak, whose turn it is, and the decoder's state."""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from brainsonfire.charts import Chart
from brainsonfire.events import Lane
from brainsonfire.game import STREAK_STEP, Tally
from brainsonfire.inputs import DecoderView
from brainsonfire.ui.drawing import styles
from brainsonfire.ui.drawing._canvas import WIDTH, Canvas
from brainsonfire.ui.drawing.colours import BAD, DIM, EDGE, GOLD, GOOD, LANE_COLOURS, WHITE

_JUDGEMENT_SECONDS = 0.5
_JUDGEMENTS = {"perfect": GOLD, "good": GOOD, "miss": BAD, "stray": DIM}
_MULTIPLIERS = (DIM, GOOD, LANE_COLOURS[Lane.RIGHT], GOLD)
_ALIGNMENTS = {
    "settling": ("settling in to today's cap...", GOLD),
    "settled": ("settled in to today's cap", GOOD),
    "different": ("too unlike training: calibrate", BAD),
}
_TRACE_MICROVOLTS = 40
_TRACE_ACROSS = [56 + 2.04 * step for step in range(128)]


def draw_title(canvas: Canvas, chart: Chart, time: float, assisted: bool) -> None:
    canvas.text(chart.name, (36, 28), styles.HEADING, width=390)
    details = [chart.artist, chart.difficulty, "timing assist" if assisted else ""]
    canvas.text("  /  ".join(filter(None, details)), (36, 64), styles.NOTE, DIM, width=390)
    canvas.bar((36, 94, 280, 6), time / chart.seconds, GOLD)


def draw_score(canvas: Canvas, tally: Tally, plain: bool) -> None:
    if plain:
        canvas.text(
            f"{tally.hits} of {tally.hits + tally.misses}",
            (WIDTH / 2, 84),
            styles.BODY,
            DIM,
            "centre",
        )
        return
    colour = _MULTIPLIERS[tally.multiplier - 1]
    canvas.panel((1000, 190, 244, 250))
    canvas.text("SCORE", (1122, 208), styles.NOTE, DIM, "centre")
    canvas.text(f"{tally.score:,}", (1122, 230), styles.TITLE, WHITE, "centre")
    canvas.text(f"x{tally.multiplier}", (1122, 296), styles.DISPLAY, colour, "centre")
    lit = STREAK_STEP if colour == GOLD else tally.streak % STREAK_STEP
    for pip in range(STREAK_STEP):
        canvas.box((1028 + 24 * pip, 366, 19, 10), colour if pip < lit else EDGE, 4)
    canvas.text(
        f"streak {tally.streak}", (1122, 396), styles.BODY, WHITE if tally.streak else DIM, "centre"
    )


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
    canvas.panel((36, 150, 300, 402 if view.alignment in _ALIGNMENTS else 372))
    healthy = view.signal == "ok"
    state = (
        f"{len(view.bad_channels)} bad: {' '.join(view.bad_channels)}" if view.bad_channels else ""
    )
    colour = BAD if not healthy else GOLD if state else GOOD
    canvas.ellipse((62, 176), (6, 6), colour)
    canvas.text(state or f"EEG signal {view.signal}", (78, 168), styles.NOTE, colour, width=244)
    shades = LANE_COLOURS[Lane.RIGHT], DIM, LANE_COLOURS[Lane.LEFT]  # C3 moves the right hand
    for row, (values, shade) in enumerate(zip(zip(*view.trace), shades)):
        heights = 228 + 48 * row - 24 * np.clip(np.array(values) / _TRACE_MICROVOLTS, -1, 1)
        canvas.lines(list(zip(_TRACE_ACROSS, heights.tolist())), shade)
    rows = (
        ("left", view.left, LANE_COLOURS[Lane.LEFT]),
        ("none", max(0.0, 1 - view.left - view.right), DIM),
        ("right", view.right, LANE_COLOURS[Lane.RIGHT]),
    )
    for row, (name, share, shade) in enumerate(rows):
        canvas.text(name, (56, 374 + 34 * row), styles.NOTE, shade)
        canvas.bar((116, 375 + 34 * row, 200, 14), share, shade)
    keys = "fixed" if fixed_sensitivity else "up / down"
    canvas.text(f"sensitivity {view.sensitivity:+d}   ({keys})", (56, 484), styles.NOTE, DIM)
    if view.alignment in _ALIGNMENTS:
        words, colour = _ALIGNMENTS[view.alignment]
        canvas.text(words, (56, 514), styles.NOTE, colour, width=266)


def draw_about(canvas: Canvas, lines: Sequence[str], across: float) -> None:
    """Whose model plays, above the highway."""
    canvas.panel((across - 228, 124, 456, 60 + 25 * (len(lines) - 1)), GOLD)
    canvas.text(lines[0], (across, 138), styles.HEADING, GOLD, "centre", 436)
    for row, line in enumerate(lines[1:]):
        canvas.text(line, (across, 176 + 25 * row), styles.NOTE, WHITE, "centre", 436)


def draw_duellist(
    canvas: Canvas, name: str, how: str, tally: Tally, decoder: DecoderView | None, second: bool
) -> None:
    """A narrow panel at the player's own edge of the screen."""
    left = WIDTH - 204 if second else 20
    middle = left + 92
    canvas.panel((left, 250, 184, 290 if decoder else 200))
    canvas.text(name, (middle, 264), styles.BODY, WHITE, "centre", 170)
    canvas.text(how, (middle, 292), styles.NOTE, DIM, "centre", 170)
    canvas.text(f"{tally.score:,}", (middle, 318), styles.TITLE, WHITE, "centre")
    canvas.text(
        f"x{tally.multiplier}",
        (middle, 366),
        styles.TITLE,
        _MULTIPLIERS[tally.multiplier - 1],
        "centre",
    )
    canvas.text(f"streak {tally.streak}", (middle, 412), styles.NOTE, DIM, "centre")
    if decoder:
        fine = decoder.signal == "ok" and decoder.alignment in ("", "settled")
        state = decoder.alignment if decoder.signal == "ok" and not fine else decoder.signal
        canvas.text(
            f"EEG {state} ({decoder.sensitivity:+d})",
            (middle, 448),
            styles.NOTE,
            GOOD if fine else GOLD,
            "centre",
            170,
        )
        for row, (lane, share) in enumerate(zip(Lane, (decoder.left, decoder.right))):
            canvas.text(lane, (left + 14, 476 + 26 * row), styles.NOTE, LANE_COLOURS[lane])
            canvas.bar((left + 60, 477 + 26 * row, 110, 11), share, LANE_COLOURS[lane])


def draw_lead(canvas: Canvas, names: Sequence[str], scores: Sequence[int]) -> None:
    """A tug of war, and the same in words."""
    lead = scores[0] - scores[1]
    words = f"{names[lead < 0]} leads by {abs(lead):,}" if lead else "Level"
    canvas.text(words, (WIDTH / 2, 56), styles.BODY, GOLD if lead else DIM, "centre", 400)
    canvas.box((WIDTH / 2 - 170, 90, 340, 8), EDGE, 4)
    pull = 170 * lead / max(*scores, 500)
    canvas.box((WIDTH / 2 - max(pull, 0), 90, abs(pull), 8), GOLD)
    canvas.ellipse((WIDTH / 2 - pull, 94), (9, 9), WHITE)
