"""After a song by EEG: the player's misses and the decoder's, and a timeline."""

from brainsonfire.events import Lane
from brainsonfire.inputs import DecoderResult
from brainsonfire.ui.drawing import styles
from brainsonfire.ui.drawing._canvas import Canvas, Point
from brainsonfire.ui.drawing.colours import BAD, DIM, EDGE, GOLD, GOOD, LANE_COLOURS, WHITE

_LEFT, _RIGHT = 668, 1160  # of the timeline
_LANE_OFFSETS = {Lane.LEFT: -8, Lane.RIGHT: 8}
_OUTCOME_COLOURS = {"hit": GOOD, "wrong hand": GOLD, "false alarm": BAD}


def draw_decoder_result(canvas: Canvas, result: DecoderResult) -> None:
    measured, predicted = result.measured, result.predicted

    def share(count: int) -> str:
        return f"{count}  ({count / measured.strokes:.0%})" if measured.strokes else str(count)

    def shown(value: float | None, form: str, scale: float = 1) -> str:
        return "-" if value is None else form.format(scale * value)

    rows = [
        ("Your strokes", str(measured.strokes), ""),
        ("Notes that you missed", str(measured.player_misses), ""),
        (
            "Strokes that the decoder hit",
            share(measured.hits),
            shown(predicted.hit_rate, "{:.0%}"),
        ),
        ("Wrong hand", share(measured.wrong_hand), shown(predicted.wrong_hand_rate, "{:.0%}")),
        (
            "False alarms a minute",
            shown(measured.false_alarms_per_min, "{:.1f}"),
            shown(predicted.false_alarms_per_min, "{:.1f}"),
        ),
        (
            "Delay",
            shown(measured.delay, "{:.0f} ms", 1000),
            shown(predicted.delay, "{:.0f} ms", 1000),
        ),
    ]
    canvas.panel((550, 160, 640, 410))
    canvas.text("THIS SONG", (1020, 178), styles.NOTE, DIM, "right")
    canvas.text("PREDICTED", (1160, 178), styles.NOTE, DIM, "right")
    for row, (name, value, expected) in enumerate(rows):
        top = 204 + 32 * row
        canvas.text(name, (580, top), styles.NOTE, DIM)
        canvas.text(value, (1020, top), styles.NOTE, WHITE, "right")
        canvas.text(expected, (1160, top), styles.NOTE, DIM, "right")
    _draw_timeline(canvas, result)


def _draw_timeline(canvas: Canvas, result: DecoderResult) -> None:
    """Draw the notes, strokes and decisions on a line each, with the left hand above it."""

    def across(time: float) -> float:
        return _LEFT + (_RIGHT - _LEFT) * time / result.seconds

    for name, middle in ("notes", 418), ("strokes", 454), ("decoder", 498):
        canvas.text(name, (580, middle - 7), styles.NOTE, DIM)
        canvas.lines([(_LEFT, middle), (_RIGHT, middle)], EDGE)
    for time in result.notes:
        canvas.box((across(time) - 1, 412, 2, 12), DIM)
    for time, lane in result.strokes:
        canvas.box((across(time) - 1, 448 + _LANE_OFFSETS[lane], 2, 12), LANE_COLOURS[lane])
    for time, lane, outcome in result.decisions:
        _draw_outcome(canvas, (across(time), 498 + _LANE_OFFSETS[lane]), outcome)
    for column, outcome in enumerate(_OUTCOME_COLOURS):
        _draw_outcome(canvas, (_LEFT + 4 + 120 * column, 543), outcome)
        canvas.text(outcome, (_LEFT + 16 + 120 * column, 537), styles.NOTE, DIM)
    canvas.text(f"{result.seconds:.0f} s", (_RIGHT, 537), styles.NOTE, DIM, "right")


def _draw_outcome(canvas: Canvas, at: Point, outcome: str) -> None:
    x, y = at
    if outcome == "hit":
        canvas.ellipse(at, (3.5, 3.5), _OUTCOME_COLOURS[outcome])
    elif outcome == "wrong hand":
        canvas.polygon([(x - 5, y + 5), (x + 5, y + 5), (x, y - 5)], _OUTCOME_COLOURS[outcome])
    elif outcome == "false alarm":
        for side in (-4, 4):
            canvas.lines([(x - 4, y - side), (x + 4, y + side)], _OUTCOME_COLOURS[outcome], 2)
