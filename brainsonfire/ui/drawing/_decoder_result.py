"""After a song by EEG: the player's misses and the decoder's, and a timeline."""

from brainsonfire.events import Lane
from brainsonfire.inputs import DecoderResult
from brainsonfire.outcome import Outcome, OutcomeKind
from brainsonfire.ui.drawing import styles
from brainsonfire.ui.drawing._canvas import Box, Canvas, Point
from brainsonfire.ui.drawing.colours import BAD, DIM, EDGE, GOLD, GOOD, LANE_COLOURS, WHITE

_PADDING, _ROW_HEIGHT, _COLUMN_WIDTH = 28, 31, 140
_LANE_OFFSETS = {Lane.LEFT: -8, Lane.RIGHT: 8}
_OUTCOME_COLOURS = {
    OutcomeKind.HIT: GOOD,
    OutcomeKind.WRONG_HAND: GOLD,
    OutcomeKind.FALSE_ALARM: BAD,
}


def draw_decoder_result(canvas: Canvas, box: Box, result: DecoderResult) -> None:
    measured, predicted = result.measured, result.predicted

    def count_and_share(count: int, share: float) -> str:
        return f"{count}  ({share:.0%})" if measured.movements else str(count)

    def delay(outcome: Outcome | None) -> str:
        return "-" if outcome is None or outcome.delay is None else f"{1000 * outcome.delay:.0f} ms"

    rows = [
        (
            "Strokes hit",
            count_and_share(measured.hits, measured.hit_rate),
            f"{predicted.hit_rate:.0%}" if predicted else "-",
        ),
        (
            "Strokes given to the wrong hand",
            count_and_share(measured.wrong_hand, measured.wrong_hand_rate),
            f"{predicted.wrong_hand_rate:.0%}" if predicted else "-",
        ),
        (
            "False alarms (no stroke) a minute",
            f"{measured.false_alarms_per_min:.1f}",
            f"{predicted.false_alarms_per_min:.1f}" if predicted else "-",
        ),
        ("Delay from stroke to decision", delay(measured), delay(predicted)),
    ]
    canvas.panel(box)
    left, top, right = box[0] + _PADDING, box[1] + 22, box[0] + box[2] - _PADDING
    played = f"Your strokes: {measured.movements}.   Notes that you missed: {result.player_misses}."
    canvas.text(played, (left, top), styles.BODY)
    top += 46
    canvas.text("How the decoder did", (left, top - 3), styles.STRONG)
    canvas.text("This song", (right - _COLUMN_WIDTH, top), styles.NOTE, DIM, "right")
    canvas.text("Predicted", (right, top), styles.NOTE, DIM, "right")
    for name, value, expected in rows:
        top += _ROW_HEIGHT
        canvas.text(name, (left, top), styles.BODY, DIM)
        canvas.text(value, (right - _COLUMN_WIDTH, top), styles.BODY, WHITE, "right")
        canvas.text(expected, (right, top), styles.BODY, DIM, "right")
    _draw_timeline(canvas, left, right, top + 58, result)


def _draw_timeline(
    canvas: Canvas, left: float, right: float, top: float, result: DecoderResult
) -> None:
    """Draw the notes, strokes and decisions on a line each, with the left hand above it."""
    start = left + 100
    notes, strokes, decisions, legend = top, top + 36, top + 80, top + 122

    def across(time: float) -> float:
        return start + (right - start) * time / result.seconds

    for name, middle in ("Notes", notes), ("Strokes", strokes), ("Decoder", decisions):
        canvas.text(name, (left, styles.NOTE.top_for(middle)), styles.NOTE, DIM)
        canvas.lines([(start, middle), (right, middle)], EDGE)
    for time in result.notes:
        canvas.box((across(time) - 1, notes - 6, 2, 12), DIM)
    for time, lane in result.strokes:
        canvas.box((across(time) - 1, strokes - 6 + _LANE_OFFSETS[lane], 2, 12), LANE_COLOURS[lane])
    for (time, lane), outcome in zip(result.decisions, result.measured.outcomes):
        _draw_outcome(canvas, (across(time), decisions + _LANE_OFFSETS[lane]), outcome)
    x, words_top = left, styles.NOTE.top_for(legend)
    for outcome in _OUTCOME_COLOURS:
        _draw_outcome(canvas, (x + 5, legend), outcome)
        canvas.text(outcome, (x + 18, words_top), styles.NOTE, DIM)
        x += canvas.measure(outcome, styles.NOTE)[0] + 42
    key = f"{result.seconds:.0f} s; left hand above the line"
    canvas.text(key, (right, words_top), styles.NOTE, DIM, "right")


def _draw_outcome(canvas: Canvas, at: Point, outcome: OutcomeKind) -> None:
    x, y = at
    if outcome == OutcomeKind.HIT:
        canvas.ellipse(at, (3.5, 3.5), _OUTCOME_COLOURS[outcome])
    elif outcome == OutcomeKind.WRONG_HAND:
        canvas.polygon([(x - 5, y + 5), (x + 5, y + 5), (x, y - 5)], _OUTCOME_COLOURS[outcome])
    elif outcome == OutcomeKind.FALSE_ALARM:
        for side in (-4, 4):
            canvas.lines([(x - 4, y - side), (x + 4, y + side)], _OUTCOME_COLOURS[outcome], 2)
