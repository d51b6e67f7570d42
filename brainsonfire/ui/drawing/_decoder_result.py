"""After a song by EEG: the player's misses and the decoder's, and a timeline."""

from brainsonfire.events import Lane
from brainsonfire.inputs import DecoderResult
from brainsonfire.ui.drawing._canvas import Canvas, Point
from brainsonfire.ui.drawing.colours import BAD, DIM, EDGE, GOLD, GOOD, LANE_COLOURS, WHITE

_LEFT, _RIGHT = 668, 1160  # of the timeline
_SIDES = {Lane.LEFT: -8, Lane.RIGHT: 8}
_FATES = {"hit": GOOD, "wrong hand": GOLD, "false alarm": BAD}


def draw_decoder_result(canvas: Canvas, result: DecoderResult) -> None:
    found, predicted = result.figures, result.predicted

    def share(count: int) -> str:
        return f"{count}  ({count / found['strokes']:.0%})" if found["strokes"] else str(count)

    def shown(value: float | None, form: str, scale: float = 1) -> str:
        return "-" if value is None else form.format(scale * value)

    rows = [
        ("Your strokes", str(found["strokes"]), ""),
        ("Notes that you missed", str(found["player_misses"]), ""),
        (
            "Strokes that the decoder hit",
            share(found["hits"]),
            shown(predicted["hit_rate"], "{:.0%}"),
        ),
        ("Wrong hand", share(found["wrong_hand"]), shown(predicted["wrong_hand_rate"], "{:.0%}")),
        (
            "False alarms a minute",
            *(shown(of["false_alarms_per_min"], "{:.1f}") for of in (found, predicted)),
        ),
        ("Delay", *(shown(of["delay"], "{:.0f} ms", 1000) for of in (found, predicted))),
    ]
    canvas.panel((550, 160, 640, 410))
    canvas.text("THIS SONG", (1020, 178), 14, DIM, "right")
    canvas.text("PREDICTED", (1160, 178), 14, DIM, "right")
    for row, (name, value, expected) in enumerate(rows):
        top = 204 + 32 * row
        canvas.text(name, (580, top), 19, DIM)
        canvas.text(value, (1020, top), 19, WHITE, "right")
        canvas.text(expected, (1160, top), 19, DIM, "right")
    _draw_timeline(canvas, result)


def _draw_timeline(canvas: Canvas, result: DecoderResult) -> None:
    """The left hand is above each line, and the right below."""

    def across(time: float) -> float:
        return _LEFT + (_RIGHT - _LEFT) * time / result.seconds

    for name, middle in ("notes", 418), ("strokes", 454), ("decoder", 498):
        canvas.text(name, (580, middle - 7), 16, DIM)
        canvas.lines([(_LEFT, middle), (_RIGHT, middle)], EDGE)
    for time in result.notes:
        canvas.box((across(time) - 1, 412, 2, 12), DIM)
    for time, lane in result.strokes:
        canvas.box((across(time) - 1, 448 + _SIDES[lane], 2, 12), LANE_COLOURS[lane])
    for time, lane, fate in result.decisions:
        _draw_fate(canvas, (across(time), 498 + _SIDES[lane]), fate)
    for column, fate in enumerate(_FATES):
        _draw_fate(canvas, (_LEFT + 4 + 120 * column, 543), fate)
        canvas.text(fate, (_LEFT + 16 + 120 * column, 537), 15, DIM)
    canvas.text(f"{result.seconds:.0f} s", (_RIGHT, 537), 15, DIM, "right")


def _draw_fate(canvas: Canvas, at: Point, fate: str) -> None:
    x, y = at
    if fate == "hit":
        canvas.ellipse(at, (3.5, 3.5), _FATES[fate])
    elif fate == "wrong hand":
        canvas.polygon([(x - 5, y + 5), (x + 5, y + 5), (x, y - 5)], _FATES[fate])
    elif fate == "false alarm":
        for side in (-4, 4):
            canvas.lines([(x - 4, y - side), (x + 4, y + side)], _FATES[fate], 2)
