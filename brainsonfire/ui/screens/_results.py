"""After a song: the score, and how the hits were timed."""

from collections.abc import Callable
from statistics import median
from typing import NamedTuple

from brainsonfire.game import Replay
from brainsonfire.inputs import DecoderResult
from brainsonfire.ui import Window
from brainsonfire.ui.drawing import DIM, GOLD, GOOD, WHITE, WIDTH, Canvas, art, draw_decoder_result
from brainsonfire.ui.screens._dialog import choose

_BINS = 25
_FEWEST_FOR_ADVICE = 8
_WORTH_MOVING_MS = 5
_GRADES = (
    (0.95, "On fire"),
    (0.8, "Blazing"),
    (0.6, "Burning"),
    (0.35, "Smouldering"),
    (0, "A spark"),
)


def centring_shift_ms(replay: Replay) -> int:
    """What to add to the input offset so that the hits centre on their notes; 0 if they do."""
    errors = list(replay.tally().errors.values())
    shift = round(1000 * median(errors)) if len(errors) >= _FEWEST_FOR_ADVICE else 0
    return shift if abs(shift) >= _WORTH_MOVING_MS else 0


class ResultsView(NamedTuple):
    replay: Replay
    best: int | None = None
    """The best score before this one."""
    decoder: DecoderResult | None = None
    news: Callable[[], str] = str


def show_results(window: Window, view: ResultsView, options: list[str]) -> str | None:
    replay, best = view.replay, view.best
    tally = replay.tally()
    errors_ms = [1000 * error for error in tally.errors.values()]
    share = tally.hits / tally.notes
    how = [replay.difficulty, replay.input, "timing assist" if replay.assisted else ""]
    rows = {
        "Notes hit": f"{tally.hits} of {tally.notes}  ({share:.0%})",
        "Best streak": str(tally.best_streak),
        "Stray hits": str(tally.strays),
    }
    if best is not None:
        rows["New best, up from" if tally.score > best else "Best score"] = f"{best:,}"

    def draw(canvas: Canvas) -> None:
        art.sky(canvas)
        canvas.text(replay.song, (WIDTH / 2, 62), 42, WHITE, "centre", 1100)
        canvas.text("  /  ".join(filter(None, how)), (WIDTH / 2, 114), 19, DIM, "centre")
        canvas.panel((90, 160, 440, 410))
        grade = next(name for least, name in _GRADES if share >= least)
        canvas.text(grade.upper(), (310, 192), 26, GOLD, "centre")
        canvas.text(f"{tally.score:,}", (310, 236), 84, WHITE, "centre")
        for row, (name, value) in enumerate(rows.items()):
            canvas.text(name, (126, 362 + 46 * row), 21, DIM)
            canvas.text(value, (494, 362 + 46 * row), 21, WHITE, "right")
        if view.decoder:
            draw_decoder_result(canvas, view.decoder)
        else:
            _draw_histogram(canvas, errors_ms, replay.hit_window_ms)
        canvas.text(view.news(), (WIDTH / 2, 579), 17, GOLD, "centre", 1100)

    return choose(window, options, draw)


def _draw_histogram(canvas: Canvas, errors_ms: list[float], window_ms: float) -> None:
    left, width, floor = 590, 560, 490
    canvas.panel((550, 160, 640, 410))
    canvas.text("TIMING", (870, 184), 16, DIM, "centre")
    counts = [0] * _BINS
    for error in errors_ms:
        counts[min(_BINS - 1, max(0, int((error / window_ms + 1) / 2 * _BINS)))] += 1
    for index, count in enumerate(counts):
        height = max(2, 250 * count / max(*counts, 1))
        box = left + index * width / _BINS + 2, floor - height, width / _BINS - 4, height
        canvas.box(box, GOLD if abs(index - _BINS // 2) <= _BINS // 5 else GOOD, 3)
    canvas.lines([(870, 222), (870, floor + 8)], WHITE)
    canvas.text(f"{window_ms:g} ms early", (left, floor + 12), 16, DIM)
    canvas.text(f"{window_ms:g} ms late", (left + width, floor + 12), 16, DIM, "right")
    middle = round(median(errors_ms or [0]))
    words = (
        f"Typically {abs(middle)} ms {'late' if middle > 0 else 'early'}"
        if middle
        else "On the beat"
    )
    canvas.text(words if errors_ms else "No notes were hit", (870, 530), 21, WHITE, "centre")
