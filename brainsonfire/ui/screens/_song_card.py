"""The menu's panel on one song: its cover, its notes and the best scores."""

import io
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

import pygame

from brainsonfire._base import Say
from brainsonfire.charts import Chart, Listing, album_art
from brainsonfire.config import Signals
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.game import BestScores
from brainsonfire.ui.drawing import BAD, DIM, GOLD, LANE_COLOURS, NIGHT, WHITE, Canvas, art, styles

CARD_BOX = 630, 160, 600, 496
_LEFT, _WIDTH = 660, 540
_COVER = 170


class MenuPlayer(NamedTuple):
    """What the menu shows of the first player."""

    load: Callable[[Path, str | None], Chart]
    input_name: str
    name: str
    about: Sequence[str]
    signals: Signals | None = None


def minutes_and_seconds(seconds: float) -> str:
    return "{}:{:02}".format(*divmod(round(min(seconds, 36_000)), 60))


def draw_heading(canvas: Canvas, song: Listing) -> None:
    left = _LEFT + _COVER + 24
    used = canvas.text(song.name[:60], (left, 194), styles.HEADING, WHITE, width=346, wrap=True)
    canvas.text(song.artist, (left, 204 + used), styles.NOTE, DIM, width=346)


class SongCard:
    def __init__(self, song: Listing, player: MenuPlayer, say: Say) -> None:
        self.song, self._player, self._trouble = song, player, ""
        self._charts: list[Chart] = []
        self._scores = BestScores(best=[])
        self._cover: pygame.Surface | None = None
        path = Path(song.path)
        try:
            first = player.load(path, None)
            self._charts = [first, *(player.load(path, name) for name in first.difficulties[1:])]
        except BofError as error:
            self._trouble = str(error)
        try:
            self._scores = BestScores.load()
        except BofError as error:
            say(str(error))
        if picture := album_art(path):
            with suppress(pygame.error, MemoryError):  # a broken cover spoils no song
                self._cover = pygame.image.load(io.BytesIO(picture)).convert_alpha()

    def draw(self, canvas: Canvas) -> None:
        middle = _LEFT + _COVER / 2, 190 + _COVER / 2
        if self._cover:
            room = pygame.Rect(0, 0, *[max(1, round(_COVER * canvas.scale))] * 2)
            if (size := self._cover.get_rect().fit(room).size) != self._cover.size:
                self._cover = pygame.transform.smoothscale(self._cover, [max(1, n) for n in size])
            canvas.place(self._cover, middle)
        else:
            canvas.box((_LEFT, 190, _COVER, _COVER), NIGHT, 10)
            canvas.place(art.gem(canvas, Lane.RIGHT, 110, "note"), middle)
        if self._trouble:
            canvas.text(self._trouble, (_LEFT, 390), styles.NOTE, BAD, width=_WIDTH, wrap=True)
            return
        chart = self._charts[0]
        for time, lane in chart.notes[:: 1 + len(chart.notes) // 300]:
            at = _LEFT + _WIDTH * max(time, 0) / chart.seconds, 382 if lane == Lane.LEFT else 402
            canvas.box((*at, 2, 16), LANE_COLOURS[lane])
        for heading, across in (("NOTES", 250), ("BEST", 395), ("ASSISTED", _WIDTH)):
            canvas.text(heading, (_LEFT + across, 442), styles.NOTE, DIM, "right")
        for row, level in enumerate(self._charts):
            top = 470 + 38 * row
            canvas.text(level.difficulty.capitalize(), (_LEFT, top), styles.BODY)
            canvas.text(str(len(level.notes)), (_LEFT + 250, top), styles.BODY, WHITE, "right")
            for assisted, across in ((False, 395), (True, _WIDTH)):
                key = level.name, level.artist, level.difficulty, self._player.input_name, assisted
                entry = partial(self._scores.entry, *key, signals=self._player.signals)
                best = entry(player=self._player.name) or entry()
                canvas.text(
                    f"{best.score:,}" if best else "-",
                    (_LEFT + across, top),
                    styles.BODY,
                    GOLD,
                    "right",
                )
        if chart.remarks:
            canvas.text("Garbled? Save its song.ini as UTF-8.", (_LEFT, 628), styles.NOTE, DIM)
