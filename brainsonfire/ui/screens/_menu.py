"""Choosing a song: searching and sorting a library, under a row of commands."""

from collections.abc import Sequence
from pathlib import Path

from brainsonfire._base import now
from brainsonfire.charts import ORDERS, Catalogue, Listing, search
from brainsonfire.events import Lane
from brainsonfire.ui import TYPED, App
from brainsonfire.ui.drawing import BAD, DIM, GOLD, WHITE, Canvas, art, styles
from brainsonfire.ui.screens._dialog import Cursor, draw_hint, draw_row
from brainsonfire.ui.screens._song_card import (
    CARD_BOX,
    MenuPlayer,
    SongCard,
    draw_heading,
    minutes_and_seconds,
)

_ROWS_SHOWN = 8
_REST_SECONDS = 0.12  # a song is read only once the cursor stays on it, so scrolling never waits
_SORT = "Sort"
_JUMPS = {"page up": -_ROWS_SHOWN, "page down": _ROWS_SHOWN, "home": -(10**9), "end": 10**9}


class SongMenu:
    """The song list. One cursor runs over the commands and the songs, so one pad reaches all."""

    def __init__(self, app: App, catalogue: Catalogue) -> None:
        self._app, self._catalogue = app, catalogue
        self._query, self._order = "", ORDERS[0]
        self._all: list[Listing] = []
        self._shown: list[Listing] = []
        self._commands: list[str] = []
        self._index = 0
        """The cursor: the index of a song, or a negative number for a command."""
        self._first, self._moved_at = 0, 0.0
        self._card: SongCard | None = None

    def choose(self, commands: Sequence[str], player: MenuPlayer) -> Path | str | None:
        """A song's path or a command. None to quit."""
        window, self._commands, self._card = self._app.window, [*commands, _SORT], None
        if window.pads:  # they can only go on, not back
            self._index = -len(self._commands)
        with window.repeating_keys():
            while True:
                if self._all is not self._catalogue.songs:
                    self._search(keep=True)
                window.typing = bool(self._query)
                self._draw(window.canvas, player)
                draw_hint(
                    window,
                    "type: search     tab: sort     arrows: move     enter: choose",
                    back=bool(self._query),
                )
                for action in window.next_actions():
                    if action == "escape" and not self._query:
                        return None
                    if action != "return":
                        self._respond(action)
                    elif self._index == -1:
                        self._respond("tab")
                    elif self._index < 0:
                        return self._commands[self._index]
                    elif self._shown:
                        return Path(self._shown[self._index].path)

    def _respond(self, action: str) -> None:
        before, commands = self._index, len(self._commands)
        if action.startswith(TYPED) or action in ("backspace", "escape"):
            edits = {"backspace": self._query[:-1], "escape": ""}
            self._query = edits.get(action, self._query + action.removeprefix(TYPED)).lstrip()[:40]
            self._search(keep=False)
        elif action == "tab":
            self._order = ORDERS[(ORDERS.index(self._order) + 1) % len(ORDERS)]
            self._search(keep=False)
            self._index = min(before, 0)
        elif action in _JUMPS:
            self._index = max(0, min(before + _JUMPS[action], len(self._shown) - 1))
        else:
            cursor = Cursor(commands + max(len(self._shown), 1), commands + before)
            cursor.move(action)
            self._index = cursor.index - commands
        if self._index != before:
            self._moved_at = now()

    def _search(self, keep: bool) -> None:
        """With `keep`, the cursor stays on its song or command."""
        on = self._shown[self._index].path if 0 < self._index < len(self._shown) else None
        self._all = self._catalogue.songs
        self._shown, self._moved_at = search(self._all, self._query, self._order), now()
        if not keep or self._index > 0:
            places = (n for n, song in enumerate(self._shown) if keep and song.path == on)
            self._index = next(places, 0)

    def _draw(self, canvas: Canvas, player: MenuPlayer) -> None:
        art.sky(canvas)
        canvas.place(art.flame(canvas, Lane.LEFT, 3, size=0.4), (84, 36))
        canvas.place(art.gem(canvas, Lane.LEFT, 52, "note"), (84, 76))
        canvas.text("BRAINS ON FIRE", (130, 50), styles.TITLE, WHITE)
        for row, line in enumerate(player.about):
            canvas.text(
                line, (1230, 10 + 19 * row), styles.NOTE, DIM if row else GOLD, "right", 390
            )
        commands = len(self._commands)
        titles = [*self._commands[:-1], f"Sort: {self._order}"]
        chosen, left, letters = (
            commands + self._index,
            50.0,
            sum(len(title) + 7 for title in titles),
        )
        for index, title in enumerate(titles):
            width = round(1188 * (len(title) + 7) / letters)
            draw_row(canvas, (left, 104, width - 8, 44), title, index, chosen)
            left += width
        self._draw_search(canvas)
        self._first = max(
            0, min(max(self._first, self._index - _ROWS_SHOWN + 1), max(self._index, 0))
        )
        for index, song in enumerate(
            self._shown[self._first : self._first + _ROWS_SHOWN], self._first
        ):
            top, title = (
                214 + 56 * (index - self._first),
                song.name if song.playable else f"! {song.name}",
            )
            draw_row(
                canvas,
                (50, top, 560, 50),
                title,
                commands + index,
                chosen,
                WHITE if song.playable else BAD,
                200,
            )
            canvas.text(song.artist, (540, top + 19), styles.NOTE, DIM, "right", 136)
            canvas.text(
                minutes_and_seconds(song.seconds), (594, top + 19), styles.NOTE, DIM, "right"
            )
        canvas.panel(CARD_BOX)
        if self._shown and self._index >= 0:
            song = self._shown[self._index]
            if self._card and self._card.song.path != song.path:
                self._card = None
            if not self._card and now() - self._moved_at > _REST_SECONDS:
                self._card = SongCard(song, player, self._app.say)
            draw_heading(canvas, song)
            if self._card:
                self._card.draw(canvas)

    def _draw_search(self, canvas: Canvas) -> None:
        canvas.panel((50, 160, 560, 44))
        words, colour = (f"{self._query}_", WHITE) if self._query else ("Type to search", DIM)
        canvas.text(words, (74, 174), styles.NOTE, colour, width=320)
        count = f"{len(self._shown):,} of {len(self._all):,} songs"
        if progress := self._catalogue.progress:
            count = (
                f"reading {progress[0]:,} of {progress[1]:,}"
                if progress[1]
                else "looking for songs"
            )
            canvas.bar((64, 196, 532, 4), progress[0] / max(progress[1], 1), GOLD)
        canvas.text(count, (594, 176), styles.NOTE, GOLD if progress else DIM, "right")
