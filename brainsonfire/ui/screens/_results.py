"""After a song: the score, and how the hits were timed."""

from collections.abc import Callable, Sequence
from statistics import median
from typing import NamedTuple

from brainsonfire._base import ALL_SIGNALS_NOTE
from brainsonfire.game import (
    Day,
    Replay,
    Tally,
    is_full_combo,
    rank_ladder,
    rank_of,
    steering_in_words,
)
from brainsonfire.inputs import DecoderResult
from brainsonfire.ui import Window, player_name
from brainsonfire.ui.drawing import (
    DIM,
    EDGE,
    GOLD,
    GOOD,
    WHITE,
    WIDTH,
    Box,
    Canvas,
    Colour,
    art,
    draw_decoder_result,
    styles,
)
from brainsonfire.ui.screens._dialog import GAP, MARGIN, ask, choose, draw_title
from brainsonfire.ui.screens._long_results import LongResults

_TOP, _HEIGHT, _PADDING = 142, 398, 28  # of the panels
_SCORE_BOX = MARGIN, _TOP, 420, _HEIGHT
_TIMING_BOX = MARGIN + 420 + GAP, _TOP, WIDTH - 2 * MARGIN - 420 - GAP, _HEIGHT
_DUEL_PANEL_WIDTH = 520
_INPUT_NAMES = {
    "keyboard": "Keyboard",
    "midi-drums": "Drum pads",
    "gamepad": "Controller",
    "eeg": "EEG",
    "imagery": "Imagined hands",
    "socket": "Another program",
    "auto": "Computer",
    "simulated": "Simulated pads",
}
_BINS = 25
_FEWEST_FOR_ADVICE = 8
_WORTH_MOVING_MS = 5
_RANKS_BUTTON = "Ranks"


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
    progress: Sequence[Day] = ()
    """Of a person who played by thought."""
    standing: Sequence[str] = ()
    """Of a recording that played: how its person compares with others."""


def show_results(window: Window, view: ResultsView, options: list[str]) -> str | None:
    replay, best = view.replay, view.best
    if window.blind:
        return ask(window, replay.song, ["The song is over."], options, plain=True)
    tally = replay.tally()
    rank, next_goal = rank_of(replay), _next_goal(replay)
    how = [replay.difficulty.capitalize(), *_how_played(replay)]
    how += [ALL_SIGNALS_NOTE] * (replay.signals == "all")
    long_results = None
    if replay.long_notes:
        long_results = LongResults(replay, best, view.progress, view.standing)
    errors_ms = [1000 * error for error in tally.errors.values()]
    timing = _timing_in_words(errors_ms, can_be_centred=bool(centring_shift_ms(replay)))

    def draw(canvas: Canvas) -> None:
        _draw_surround(canvas, replay.song, WHITE, _listed(how), _news(view))
        if long_results:
            long_results.draw(canvas, _SCORE_BOX, _TIMING_BOX)
            return
        canvas.panel(_SCORE_BOX)
        _draw_score(canvas, _SCORE_BOX, rank, GOLD, tally, best)
        at = _SCORE_BOX[0] + _SCORE_BOX[2] / 2, _TOP + _HEIGHT - 38
        canvas.text(next_goal, at, styles.NOTE, GOLD, "centre", _SCORE_BOX[2] - _PADDING)
        if view.decoder:
            draw_decoder_result(canvas, _TIMING_BOX, view.decoder)
        else:
            _draw_histogram(canvas, errors_ms, replay.hit_window_ms, timing)

    while (choice := choose(window, [*options, _RANKS_BUTTON], draw)) == _RANKS_BUTTON:
        ask(window, "The ranks", _ranks_in_words(replay), ["Back"])
    return choice


def _next_goal(replay: Replay) -> str:
    """What the next rank of the drum game takes."""
    if is_full_combo(replay):
        return "Full combo!"
    accuracy = replay.tally().accuracy
    higher = [
        f"{rank} takes {least:.0%}"
        for rank, least in rank_ladder(replay).items()
        if least > accuracy
    ]
    return f"Accuracy {_rounded_down(accuracy)}. {higher[0] if higher else 'Next: a full combo'}."


def _rounded_down(share: float) -> str:
    """So that 94.6% does not read as the 95% that it has not reached."""
    return f"{int(round(100 * share, 6))}%"


def _ranks_in_words(replay: Replay) -> list[str]:
    own, share = rank_of(replay), _rounded_down(replay.tally().accuracy)
    rule = "Ranks go by accuracy: the share of notes hit. Each stray hit counts as a missed note."
    if replay.long_notes:
        rule = "Ranks go by the share of notes won. A result that luck could explain has none."
    ladder = [
        f"{rank}: {f'from {least:.0%}' if least else 'below that'}"
        + f"  (this play, with {share})" * (rank == own)
        for rank, least in reversed(rank_ladder(replay).items())
    ]
    return [rule, *ladder, "A full combo is every note, with no stray hit."]


def _news(view: ResultsView) -> str:
    banners = dict.fromkeys(part.banner for part in view.replay.players())
    return " ".join(filter(None, [*banners, view.news()]))


def _how_played(replay: Replay) -> list[str]:
    return [
        _INPUT_NAMES.get(replay.input, replay.input),
        *["Timing assist"] * replay.assisted,
        *["Practice: no best score"] * (replay.practice_from is not None),
    ]


def _listed(parts: Sequence[str]) -> str:
    return "  \N{MIDDLE DOT}  ".join(filter(None, parts))


def _draw_surround(canvas: Canvas, title: str, colour: Colour, subtitle: str, news: str) -> None:
    """Draw all that goes above and below the panels."""
    art.sky(canvas)
    draw_title(canvas, title, colour)
    width = WIDTH - 2 * MARGIN
    canvas.text(subtitle, (WIDTH / 2, 109), styles.BODY, WHITE, "centre", width)
    at = WIDTH / 2, _TOP + _HEIGHT + 9
    canvas.text(news, at, styles.BODY, GOLD, "centre", width, wrap=True, most_lines=2)


def _timing_in_words(errors_ms: list[float], can_be_centred: bool) -> str:
    if not errors_ms:
        return "No notes were hit."
    if not (middle := round(median(errors_ms))):
        return "Right on the beat."
    words = f"Typically {abs(middle)} ms {'late' if middle > 0 else 'early'}."
    return words + " The input offset can correct that." * can_be_centred


def _draw_histogram(canvas: Canvas, errors_ms: list[float], window_ms: float, caption: str) -> None:
    canvas.panel(_TIMING_BOX)
    left, width = _TIMING_BOX[0] + _PADDING, _TIMING_BOX[2] - 2 * _PADDING
    middle, floor, tallest = left + width / 2, _TOP + 302, 220
    canvas.text("When your hits came", (middle, _TOP + 28), styles.STRONG, WHITE, "centre")
    canvas.text("Gold earns most", (left + width, _TOP + 31), styles.NOTE, GOLD, "right")
    counts = [0] * _BINS
    for error in errors_ms:
        counts[min(_BINS - 1, max(0, int((error / window_ms + 1) / 2 * _BINS)))] += 1
    for index, count in enumerate(counts):
        height = max(2, tallest * count / max(*counts, 1))
        box = left + index * width / _BINS + 2, floor - height, width / _BINS - 4, height
        canvas.box(box, GOLD if abs(index - _BINS // 2) <= _BINS // 5 else GOOD, 3)
    canvas.lines([(middle, floor - tallest - 10), (middle, floor + 6)], WHITE)
    canvas.text(f"{window_ms:g} ms early", (left, floor + 12), styles.NOTE, DIM)
    canvas.text("On the beat", (middle, floor + 12), styles.NOTE, DIM, "centre")
    canvas.text(f"{window_ms:g} ms late", (left + width, floor + 12), styles.NOTE, DIM, "right")
    canvas.text(caption, (middle, floor + 52), styles.BODY, WHITE, "centre")


def show_ending(window: Window, views: Sequence[ResultsView], options: list[str]) -> str | None:
    """One player's results, or a duel's, with each player's own a button away."""
    if len(views) == 1 or window.blind:
        return show_results(window, views[0], options)
    winner = views[0].replay.winner()
    names = [player_name(view.replay.player, index) for index, view in enumerate(views)]
    tallies = [view.replay.tally() for view in views]
    verdicts = [
        steering_in_words(view.replay).headline if view.replay.long_notes else "" for view in views
    ]

    def draw(canvas: Canvas) -> None:
        headline = "A draw" if winner is None else f"{names[winner]} wins"
        _draw_surround(canvas, headline, GOLD, views[0].replay.song, _news(views[0]))
        for index, (view, tally) in enumerate(zip(views, tallies)):
            left = (WIDTH + GAP) / 2 + (index - 1) * (_DUEL_PANEL_WIDTH + GAP)
            box, middle = (left, _TOP, _DUEL_PANEL_WIDTH, _HEIGHT), left + _DUEL_PANEL_WIDTH / 2
            canvas.panel(box, GOLD if index == winner else EDGE)
            colour = GOLD if index == winner else WHITE
            _draw_score(canvas, box, names[index], colour, tally, view.best, verdicts[index])
            how = [_listed(_how_played(view.replay))]
            how += [ALL_SIGNALS_NOTE] * (view.replay.signals == "all")
            at = middle, _TOP + _HEIGHT - 8 - len(how) * styles.NOTE.line_height
            canvas.text("\n".join(how), at, styles.NOTE, DIM, "centre")

    details = {
        f"Details: {name}" + " (2)" * (name in names[:n]): views[n] for n, name in enumerate(names)
    }
    while (choice := choose(window, [*options, *details], draw)) in details:
        show_results(window, details[choice], ["Back"])
    return choice


def _draw_score(
    canvas: Canvas,
    box: Box,
    heading: str,
    colour: Colour,
    tally: Tally,
    best: int | None,
    verdict: str = "",
) -> None:
    """A `verdict` is that of long notes, where there are no strays."""
    label = "Notes won" if verdict else "Notes hit"
    rows = {
        label: f"{tally.hits} of {tally.notes} ({tally.hits / tally.notes:.0%})",
        "Best streak": str(tally.best_streak),
    }
    rows |= {"Chance is 50%": verdict} if verdict else {"Stray hits (no note)": str(tally.strays)}
    if best is not None:
        rows["New best, up from" if tally.score > best else "Best score"] = f"{best:,}"
    left, top, width = box[0] + _PADDING, box[1], box[2] - 2 * _PADDING
    canvas.text(heading, (left + width / 2, top + 28), styles.HEADING, colour, "centre", width)
    canvas.text(f"{tally.score:,}", (left + width / 2, top + 76), styles.DISPLAY, WHITE, "centre")
    canvas.text("points", (left + width / 2, top + 136), styles.NOTE, DIM, "centre")
    for row, (name, value) in enumerate(rows.items()):
        canvas.text(name, (left, top + 186 + 40 * row), styles.BODY, DIM)
        canvas.text(value, (left + width, top + 186 + 40 * row), styles.BODY, WHITE, "right")
