"""After a song: the score, and how the hits were timed."""

from collections.abc import Callable, Sequence
from statistics import median
from typing import NamedTuple

from brainsonfire._base import ALL_SIGNALS_NOTE
from brainsonfire.game import Replay, Tally
from brainsonfire.inputs import DecoderResult
from brainsonfire.ui import Window, player_name
from brainsonfire.ui.drawing import (
    DIM,
    EDGE,
    GOLD,
    GOOD,
    WHITE,
    WIDTH,
    Canvas,
    Colour,
    art,
    draw_decoder_result,
    styles,
)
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
    how += [ALL_SIGNALS_NOTE] * (replay.signals == "all")

    def draw(canvas: Canvas) -> None:
        art.sky(canvas)
        canvas.text(replay.song, (WIDTH / 2, 62), styles.TITLE, WHITE, "centre", 1100)
        canvas.text("  /  ".join(filter(None, how)), (WIDTH / 2, 114), styles.NOTE, DIM, "centre")
        canvas.panel((90, 160, 440, 410))
        grade = next(name for least, name in _GRADES if share >= least)
        _draw_score(canvas, 90, grade.upper(), GOLD, tally, best)
        if view.decoder:
            draw_decoder_result(canvas, view.decoder)
        else:
            _draw_histogram(canvas, errors_ms, replay.hit_window_ms)
        canvas.text(view.news(), (WIDTH / 2, 579), styles.NOTE, GOLD, "centre", 1100)

    return choose(window, options, draw)


def _draw_histogram(canvas: Canvas, errors_ms: list[float], window_ms: float) -> None:
    left, width, floor = 590, 560, 490
    canvas.panel((550, 160, 640, 410))
    canvas.text("TIMING", (870, 184), styles.NOTE, DIM, "centre")
    counts = [0] * _BINS
    for error in errors_ms:
        counts[min(_BINS - 1, max(0, int((error / window_ms + 1) / 2 * _BINS)))] += 1
    for index, count in enumerate(counts):
        height = max(2, 250 * count / max(*counts, 1))
        box = left + index * width / _BINS + 2, floor - height, width / _BINS - 4, height
        canvas.box(box, GOLD if abs(index - _BINS // 2) <= _BINS // 5 else GOOD, 3)
    canvas.lines([(870, 222), (870, floor + 8)], WHITE)
    canvas.text(f"{window_ms:g} ms early", (left, floor + 12), styles.NOTE, DIM)
    canvas.text(f"{window_ms:g} ms late", (left + width, floor + 12), styles.NOTE, DIM, "right")
    middle = round(median(errors_ms or [0]))
    words = (
        f"Typically {abs(middle)} ms {'late' if middle > 0 else 'early'}"
        if middle
        else "On the beat"
    )
    canvas.text(
        words if errors_ms else "No notes were hit", (870, 530), styles.BODY, WHITE, "centre"
    )


def show_ending(window: Window, views: Sequence[ResultsView], options: list[str]) -> str | None:
    """One player's results, or a duel's, with each player's own a button away."""
    if len(views) == 1:
        return show_results(window, views[0], options)
    winner = views[0].replay.winner()
    names = [player_name(view.replay.player, index) for index, view in enumerate(views)]
    tallies = [view.replay.tally() for view in views]

    def draw(canvas: Canvas) -> None:
        art.sky(canvas)
        headline = "A draw" if winner is None else f"{names[winner]} wins"
        canvas.text(headline, (WIDTH / 2, 62), styles.DISPLAY, GOLD, "centre", 1100)
        canvas.text(views[0].replay.song, (WIDTH / 2, 124), styles.NOTE, DIM, "centre", 1100)
        for index, (view, tally) in enumerate(zip(views, tallies)):
            left = 170 + 500 * index
            canvas.panel((left, 160, 440, 410), GOLD if index == winner else EDGE)
            heading = f"{names[index]} ({view.replay.input})"
            _draw_score(canvas, left, heading, GOLD if index == winner else WHITE, tally, view.best)
            if view.replay.signals == "all":
                canvas.text(ALL_SIGNALS_NOTE, (left + 220, 544), styles.NOTE, DIM, "centre", 420)
        canvas.text(views[0].news(), (WIDTH / 2, 579), styles.NOTE, GOLD, "centre", 1100)

    details = {
        f"Details: {name}" + " (2)" * (name in names[:n]): views[n] for n, name in enumerate(names)
    }
    while (choice := choose(window, [*options, *details], draw)) in details:
        show_results(window, details[choice], ["Back"])
    return choice


def _draw_score(
    canvas: Canvas, left: float, heading: str, colour: Colour, tally: Tally, best: int | None
) -> None:
    rows = {
        "Notes hit": f"{tally.hits} of {tally.notes}  ({tally.hits / tally.notes:.0%})",
        "Best streak": str(tally.best_streak),
        "Stray hits": str(tally.strays),
    }
    if best is not None:
        rows["New best, up from" if tally.score > best else "Best score"] = f"{best:,}"
    canvas.text(heading, (left + 220, 192), styles.HEADING, colour, "centre", 400)
    canvas.text(f"{tally.score:,}", (left + 220, 236), styles.DISPLAY, WHITE, "centre")
    for row, (name, value) in enumerate(rows.items()):
        canvas.text(name, (left + 36, 362 + 46 * row), styles.BODY, DIM)
        canvas.text(value, (left + 404, 362 + 46 * row), styles.BODY, WHITE, "right")
