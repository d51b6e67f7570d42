"""The menu's panel on one song: its cover, its notes, and its difficulties with the best scores."""

from collections.abc import Callable, Sequence
from pathlib import Path

from brainsonfire.charts import Chart, Listing, Section, purpose_of, sections_of
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.game import Best
from brainsonfire.ui import POINT
from brainsonfire.ui.drawing import (
    BAD,
    DIM,
    EDGE,
    GOLD,
    GOOD,
    LANE_COLOURS,
    WHITE,
    Box,
    Canvas,
    Colour,
    styles,
)
from brainsonfire.ui.screens._menu_player import Achievements, MenuPlayer
from brainsonfire.ui.screens._song_cover import COVER_SIZE, Cover

CARD_BOX = 630, 160, 600, 496
POINT_AT_ROW = f"{POINT}card "
_LEFT, _TOP, _WIDTH = 654, 182, 552
COVER_CORNER = _LEFT, _TOP
_TITLE_LEFT, _TITLE_WIDTH = _LEFT + COVER_SIZE + 20, _WIDTH - COVER_SIZE - 20
_COLUMNS = {"Notes": _LEFT + 326, "Best": _LEFT + 430, "Assisted": _LEFT + 534}  # right edges
_MOST_MARKS = 300  # more notes than this cannot be told apart in the strip

LoadChart = Callable[[Path, str | None], Chart]
"""Reads a song at a difficulty, as it would be played."""


def draw_heading(canvas: Canvas, song: Listing) -> None:
    """The part of the card that needs no file to be read, so it keeps up with scrolling."""
    top = _TOP + 4.0
    top += canvas.text(
        song.name, (_TITLE_LEFT, top), styles.HEADING, width=_TITLE_WIDTH, wrap=True, most_lines=3
    )
    top += canvas.text(song.artist, (_TITLE_LEFT, top), styles.BODY, DIM, width=_TITLE_WIDTH)
    canvas.text(purpose_of(song.path), (_TITLE_LEFT, top + 12), styles.BODY, GOLD)


class SongCard:
    def __init__(self, song: Listing, load: LoadChart) -> None:
        self.song, self._trouble = song, ""
        self._charts: list[Chart] = []
        path = Path(song.path)
        try:
            first = load(path, None)
            self._charts = [first, *(load(path, name) for name in first.difficulties[1:])]
        except BofError as error:
            # The heading names the song, and a long path would leave no room for the reason.
            self._trouble = str(error).replace(f"Cannot play {path}", "Cannot be played")
        self._cover = Cover(path, self._charts[-1] if self._charts else None)
        # A harder chart can go on for longer, and only what all have in common is offered.
        self.sections = min(map(sections_of, self._charts), key=len, default=[])

    @property
    def difficulties(self) -> list[str]:
        """From the easiest. Empty if the song cannot be played."""
        return [chart.difficulty for chart in self._charts]

    def draw(
        self,
        canvas: Canvas,
        player: MenuPlayer,
        achievements: Achievements,
        question: str,
        row: int,
        has_focus: bool,
        buttons: Sequence[str],
        start: Section | None,
    ) -> None:
        """`row` is the marked one, counted over the difficulties and then the `buttons`."""
        self._cover.draw(canvas, COVER_CORNER)
        if self._trouble:
            canvas.text(
                self._trouble,
                (_LEFT, 346),
                styles.BODY,
                BAD,
                width=_WIDTH,
                wrap=True,
                most_lines=10,
            )
            return
        _draw_notes(canvas, self._charts[min(row, len(self._charts) - 1)], start)
        question = "" if self._charts[0].long_notes else question  # these have one difficulty
        canvas.text(question, (_LEFT + 18, 386), styles.NOTE, GOLD if has_focus else DIM, width=220)
        for heading, right in _COLUMNS.items():
            canvas.text(heading, (right, 386), styles.NOTE, DIM, "right")
        rows: list[tuple[str, Box]] = [
            (name.capitalize(), (_LEFT, 410 + 47 * index, _WIDTH, 43))
            for index, name in enumerate(self.difficulties)
        ]
        step = (_WIDTH + 8) / max(len(buttons), 1)
        rows += [(title, (_LEFT + step * n, 602, step - 8, 40)) for n, title in enumerate(buttons)]
        for index, (title, box) in enumerate(rows):
            colour = GOLD if has_focus and index == row else WHITE
            canvas.panel(box, (GOLD if has_focus else DIM) if index == row else EDGE)
            canvas.spots.append((box, f"{POINT_AT_ROW}{index}"))
            style = styles.BODY if index < len(self._charts) else styles.NOTE
            middle = box[1] + box[3] / 2
            at = box[0] + 18, style.top_for(middle)
            canvas.text(title, at, style, colour, width=box[2] - 30)
            if index < len(self._charts):
                chart = self._charts[index]
                key = chart.name, chart.artist, chart.difficulty
                bests = [achievements.best(player, *key, assisted) for assisted in (False, True)]
                _draw_figures(canvas, chart, bests, middle, colour)
        if any("UTF-8" in remark for remark in self._charts[0].remarks):
            advice = "Garbled? Save its song.ini as UTF-8."
            canvas.text(advice, (_TITLE_LEFT, 310), styles.NOTE, DIM)


def _draw_figures(
    canvas: Canvas, chart: Chart, bests: Sequence[Best | None], middle: float, colour: Colour
) -> None:
    """A difficulty's rank and count of notes, and its `bests` without and with the assist."""
    if best := bests[0]:
        words, tint = ("Full combo", GOOD) if best.full_combo else (best.rank, GOLD)
        canvas.text(words, (_LEFT + 146, styles.NOTE.top_for(middle)), styles.NOTE, tint, width=124)
    figures = [f"{len(chart.notes):,}", *(f"{best.score:,}" if best else "-" for best in bests)]
    for figure, right in zip(figures, _COLUMNS.values()):
        canvas.text(figure, (right, styles.BODY.top_for(middle)), styles.BODY, colour, "right")


def _draw_notes(canvas: Canvas, chart: Chart, start: Section | None) -> None:
    """The whole song from left to right, with the left hand's notes above the right's."""
    seconds = max(chart.seconds, 1)
    if start:
        skipped = _WIDTH * min(max(start.time, 0) / seconds, 1)
        canvas.box((_LEFT + skipped, 371, _WIDTH - skipped, 3), GOLD)
    if chart.long_notes:  # they have no hand yet: each play draws its own
        for note in chart.long_notes:
            left, width = _LEFT + _WIDTH * note.time / seconds, _WIDTH * note.seconds / seconds
            canvas.box((left, 343, max(width, 1), 15), DIM, 3)
        return
    for time, lane in chart.notes[:: 1 + len(chart.notes) // _MOST_MARKS]:
        at = _LEFT + _WIDTH * max(time, 0) / seconds, 334 if lane == Lane.LEFT else 352
        canvas.box((*at, 2, 15), LANE_COLOURS[lane])
