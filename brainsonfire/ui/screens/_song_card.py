"""The menu's panel on one song: its cover, its notes, and its difficulties with the best scores."""

import io
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

import pygame

from brainsonfire._base import Say
from brainsonfire.charts import Chart, Listing, album_art, purpose_of
from brainsonfire.config import Signals
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.game import USUAL_WINDOW_MS, BestScores
from brainsonfire.ui import POINT
from brainsonfire.ui.drawing import (
    BAD,
    DIM,
    EDGE,
    GOLD,
    LANE_COLOURS,
    NIGHT,
    WHITE,
    Box,
    Canvas,
    art,
    styles,
)

CARD_BOX = 630, 160, 600, 496
POINT_AT_ROW = f"{POINT}card "
_LEFT, _TOP, _WIDTH = 654, 182, 552
_COVER = 136
_TITLE_LEFT, _TITLE_WIDTH = _LEFT + _COVER + 20, _WIDTH - _COVER - 20
_COLUMNS = {"Notes": _LEFT + 300, "Best": _LEFT + 416, "Assisted": _LEFT + 534}  # right edges
_MOST_MARKS = 300  # more notes than this cannot be told apart in the strip

LoadChart = Callable[[Path, str | None], Chart]
"""Reads a song at a difficulty, as it would be played."""


class MenuPlayer(NamedTuple):
    """What the menu needs to know of a player."""

    input_name: str
    name: str
    about: Sequence[str] = ()
    record: Path | None = None
    """The folder into which their play is recorded."""
    signals: Signals | None = None
    difficulty: str | None = None
    hit_window_ms: float = USUAL_WINDOW_MS
    """As given on the command line. If a song has it, the player is not asked."""
    blind: bool = False
    """Whether best scores are hidden, for a blind study."""


def draw_heading(canvas: Canvas, song: Listing) -> None:
    """The part of the card that needs no file to be read, so it keeps up with scrolling."""
    top = _TOP + 4.0
    top += canvas.text(
        song.name, (_TITLE_LEFT, top), styles.HEADING, width=_TITLE_WIDTH, wrap=True, most_lines=3
    )
    top += canvas.text(song.artist, (_TITLE_LEFT, top), styles.BODY, DIM, width=_TITLE_WIDTH)
    canvas.text(purpose_of(song.path), (_TITLE_LEFT, top + 12), styles.BODY, GOLD)


class SongCard:
    def __init__(self, song: Listing, load: LoadChart, say: Say) -> None:
        self.song, self._trouble = song, ""
        self._charts: list[Chart] = []
        self._scores = BestScores(best=[])
        self._cover: pygame.Surface | None = None
        path = Path(song.path)
        try:
            first = load(path, None)
            self._charts = [first, *(load(path, name) for name in first.difficulties[1:])]
        except BofError as error:
            # The heading names the song, and a long path would leave no room for the reason.
            self._trouble = str(error).replace(f"Cannot play {path}", "Cannot be played")
        try:
            self._scores = BestScores.load()
        except BofError as error:
            say(str(error))
        if picture := album_art(path):
            with suppress(pygame.error, MemoryError):  # a broken cover spoils no song
                self._cover = pygame.image.load(io.BytesIO(picture)).convert_alpha()

    @property
    def difficulties(self) -> list[str]:
        """From the easiest. Empty if the song cannot be played."""
        return [chart.difficulty for chart in self._charts]

    def draw(
        self,
        canvas: Canvas,
        player: MenuPlayer,
        question: str,
        row: int,
        has_focus: bool,
        buttons: Sequence[str],
    ) -> None:
        """`row` is the marked one, counted over the difficulties and then the `buttons`."""
        self._draw_cover(canvas)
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
        _draw_notes(canvas, self._charts[min(row, len(self._charts) - 1)])
        question = "" if self._charts[0].long_notes else question  # these have one difficulty
        canvas.text(question, (_LEFT + 18, 386), styles.NOTE, GOLD if has_focus else DIM, width=220)
        for heading, right in _COLUMNS.items():
            canvas.text(heading, (right, 386), styles.NOTE, DIM, "right")
        rows: list[tuple[str, Box]] = [
            (name.capitalize(), (_LEFT, 410 + 47 * index, _WIDTH, 43))
            for index, name in enumerate(self.difficulties)
        ]
        rows += [(title, (_LEFT + 280 * n, 602, 272, 40)) for n, title in enumerate(buttons)]
        for index, (title, box) in enumerate(rows):
            colour = GOLD if has_focus and index == row else WHITE
            canvas.panel(box, (GOLD if has_focus else DIM) if index == row else EDGE)
            canvas.spots.append((box, f"{POINT_AT_ROW}{index}"))
            top = styles.BODY.top_for(box[1] + box[3] / 2)
            canvas.text(title, (box[0] + 18, top), styles.BODY, colour)
            if index < len(self._charts):
                for figure, right in zip(self._figures(index, player), _COLUMNS.values()):
                    canvas.text(figure, (right, top), styles.BODY, colour, "right")
        if not buttons and any("UTF-8" in remark for remark in self._charts[0].remarks):
            canvas.text("Garbled? Save its song.ini as UTF-8.", (_LEFT, 618), styles.NOTE, DIM)

    def _figures(self, index: int, player: MenuPlayer) -> list[str]:
        """A difficulty's count of notes, and the best scores without and with the timing assist."""
        chart = self._charts[index]
        figures = [f"{len(chart.notes):,}"]
        for assisted in (False, True):
            key = chart.name, chart.artist, chart.difficulty, player.input_name, assisted
            entry = partial(
                self._scores.entry, *key, signals=player.signals, hit_window_ms=player.hit_window_ms
            )
            best = entry(player=player.name) or entry()
            figures.append(f"{best.score:,}" if best and not player.blind else "-")
        return figures

    def _draw_cover(self, canvas: Canvas) -> None:
        middle = _LEFT + _COVER / 2, _TOP + _COVER / 2
        if self._cover:
            room = pygame.Rect(0, 0, *[max(1, round(_COVER * canvas.scale))] * 2)
            if (size := self._cover.get_rect().fit(room).size) != self._cover.size:
                self._cover = pygame.transform.smoothscale(self._cover, [max(1, n) for n in size])
            canvas.place(self._cover, middle)
        else:
            draw_blank_cover(canvas)


def draw_blank_cover(canvas: Canvas) -> None:
    canvas.box((_LEFT, _TOP, _COVER, _COVER), NIGHT, 10)
    canvas.place(art.gem(canvas, Lane.RIGHT, 90, "note"), (_LEFT + _COVER / 2, _TOP + _COVER / 2))


def _draw_notes(canvas: Canvas, chart: Chart) -> None:
    """The whole song from left to right, with the left hand's notes above the right's."""
    seconds = max(chart.seconds, 1)
    if chart.long_notes:  # they have no hand yet: each play draws its own
        for note in chart.long_notes:
            left, width = _LEFT + _WIDTH * note.time / seconds, _WIDTH * note.seconds / seconds
            canvas.box((left, 343, max(width, 1), 15), DIM, 3)
        return
    for time, lane in chart.notes[:: 1 + len(chart.notes) // _MOST_MARKS]:
        at = _LEFT + _WIDTH * max(time, 0) / seconds, 334 if lane == Lane.LEFT else 352
        canvas.box((*at, 2, 15), LANE_COLOURS[lane])
