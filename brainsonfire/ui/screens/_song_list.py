"""The menu's list of songs: searching, sorting and scrolling."""

from pathlib import Path

from brainsonfire.charts import ORDERS, Catalogue, Listing, search
from brainsonfire.ui import POINT
from brainsonfire.ui.drawing import BAD, DIM, EDGE, GOLD, GOOD, WHITE, Canvas, Colour, styles
from brainsonfire.ui.screens._menu_player import Achievements, MenuPlayer

POINT_AT_LIST, CLICK_SONG = f"{POINT}list", "click song "
"""Mouse actions. Only a click chooses a song, so the pointer can cross others to reach the card."""
ROWS_SHOWN = 7
_LEFT, _WIDTH = 50, 560
_LONGEST_QUERY = 40


class SongList:
    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self.query, self.order = "", ORDERS[0]
        self.index = 0
        """Which of the songs that match the query is chosen."""
        self._all: list[Listing] = []
        self._matches: list[Listing] = []
        self._first_shown = 0

    @property
    def song(self) -> Listing | None:
        """The chosen song. None if nothing matches the query."""
        return self._matches[self.index] if self._matches else None

    @property
    def last_index(self) -> int:
        return max(0, len(self._matches) - 1)

    def move_to(self, index: int) -> None:
        self.index = max(0, min(index, self.last_index))

    def set_query(self, query: str) -> None:
        """Choose the first match. Clearing the query keeps the song that was found."""
        self.query = query.lstrip()[:_LONGEST_QUERY]
        self._search(keep=None if self.query else self.song)

    def select(self, path: Path) -> bool:
        """Choose this song, whatever the query was. False if the catalogue does not have it yet."""
        song = next((song for song in self._catalogue.songs if song.path == str(path)), None)
        if song:
            self.query = ""
            self._search(keep=song)
        return bool(song)

    def next_order(self) -> None:
        self.order = ORDERS[(ORDERS.index(self.order) + 1) % len(ORDERS)]
        self._search(keep=self.song)

    def refresh(self) -> None:
        """Take in the songs that the catalogue has found since the last call."""
        if self._all is not self._catalogue.songs:
            self._search(keep=self.song)

    def _search(self, keep: Listing | None) -> None:
        self._all = self._catalogue.songs
        self._matches = search(self._all, self.query, self.order)
        places = (n for n, song in enumerate(self._matches) if keep and song.path == keep.path)
        self.index = next(places, 0)

    def draw(
        self, canvas: Canvas, has_focus: bool, player: MenuPlayer, achievements: Achievements
    ) -> None:
        self._draw_search(canvas)
        first = min(max(self._first_shown, self.index - ROWS_SHOWN + 1), self.index)
        self._first_shown = first = max(0, min(first, len(self._matches) - ROWS_SHOWN))
        for row, song in enumerate(self._matches[first : first + ROWS_SHOWN]):
            top, is_chosen = 212 + 64 * row, first + row == self.index
            box = _LEFT, top, _WIDTH, 60
            canvas.panel(box, (GOLD if has_focus else DIM) if is_chosen else EDGE)
            canvas.spots += [(box, POINT_AT_LIST), (box, f"{CLICK_SONG}{first + row}")]
            if is_chosen:
                canvas.box((_LEFT + 9, top + 12, 5, 36), GOLD, 2)
            rank, combos = achievements.in_words(player, song.name, song.artist)
            room = _draw_at_right(canvas, rank, _WIDTH - 18, top + 13, GOLD)
            canvas.text(song.name, (_LEFT + 24, top + 10), styles.BODY, WHITE, width=room)
            below = top + 37
            if song.playable:
                room = _draw_at_right(canvas, combos, _WIDTH - 84, below, GOOD)
                canvas.text(song.artist, (_LEFT + 24, below), styles.NOTE, DIM, width=room)
                length = minutes_and_seconds(song.seconds)
                canvas.text(length, (_LEFT + _WIDTH - 18, below), styles.NOTE, DIM, "right")
            else:
                canvas.text("Cannot be played", (_LEFT + 24, below), styles.NOTE, BAD)

    def _draw_search(self, canvas: Canvas) -> None:
        canvas.panel((_LEFT, 160, _WIDTH, 44))
        words, colour = (f"{self.query}_", WHITE) if self.query else ("Type to search", DIM)
        canvas.text(words, (_LEFT + 24, 175), styles.NOTE, colour, width=290)
        count = "1 song" if len(self._all) == 1 else f"{len(self._all):,} songs"
        if self.query:
            count = f"{len(self._matches):,} of {count}"
        if progress := self._catalogue.progress:
            done, total = progress
            count = f"reading {done:,} of {total:,}" if total else "looking for songs"
            canvas.bar((_LEFT + 14, 196, _WIDTH - 28, 4), done / max(total, 1), GOLD)
        at = _LEFT + _WIDTH - 18, 175
        canvas.text(count, at, styles.NOTE, GOLD if progress else DIM, "right")


def _draw_at_right(canvas: Canvas, words: str, right: float, top: float, colour: Colour) -> float:
    """`right` is measured from the row's left. Returns the width left for the row's own text."""
    canvas.text(words, (_LEFT + right, top), styles.NOTE, colour, "right", _WIDTH / 2)
    return right - 36 - min(canvas.measure(words, styles.NOTE)[0], _WIDTH / 2)


def minutes_and_seconds(seconds: float) -> str:
    return "{}:{:02}".format(*divmod(round(min(seconds, 36_000)), 60))
