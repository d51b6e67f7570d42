"""What the menu knows of songs: what the shipped ones are for, and each one's title and length.

Titles, artists and lengths are kept between runs, so that a large library opens at once.
"""

import json
import os
import re
import threading
import unicodedata
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from brainsonfire._base import (
    decode_text,
    limits,
    now,
    read_bytes,
    replace_file,
    shipped,
    user_folder,
)
from brainsonfire.charts import _ini
from brainsonfire.charts._library import library
from brainsonfire.charts._loading import files_of_song, load_chart
from brainsonfire.charts._packed import archive_of, read_song_file
from brainsonfire.errors import BofError

_CACHE = "library-cache.json"  # only a cache: if it is lost or damaged, the library is read again
_CACHE_VERSION = 1
_PUBLISH_SECONDS = 1.0  # during the first scan, the menu gets the songs found so far this often
ORDERS = ("suggested", "title", "artist", "length")

_LESSON = "first-steps"
IMAGERY_LESSON = "still-hands"
"""The first song for play by imagined movement."""
_FOR_FUN = ("spark", "slow-wave", "lantern-waltz", "mu-groove", "threshold")  # easiest first
_FOR_STUDIES = ("stepping-stones", "tide-pool", "night-train", "training")
_IN_ORDER = _LESSON, *_FOR_FUN, IMAGERY_LESSON, None, *_FOR_STUDIES  # None is the user's own


def suggested_rank(path: str) -> int:
    """Sorts the lesson first, then the songs for fun, the user's own, and the studies' songs."""
    name = _shipped_names().get(path)
    return _IN_ORDER.index(name)


def purpose_of(path: str) -> str:
    """A few words on a song that is not simply there to be played. Empty for all others."""
    name = _shipped_names().get(path)
    if name == _LESSON:
        return "The lesson: start here"
    if name == IMAGERY_LESSON:
        return "The lesson for play by thought"
    return "Written for calibration and studies" if name in _FOR_STUDIES else ""


@cache
def _shipped_names() -> dict[str, str]:
    return {str(shipped("songs") / name): name for name in _IN_ORDER if name}


class Listing(NamedTuple):
    """What the menu's list needs to know of one song."""

    path: str
    changed: int
    """When its files last changed, in nanoseconds."""
    name: str
    artist: str
    seconds: float
    playable: bool = True


def _changed(path: Path) -> int:
    own = archive_of(path) or path
    try:
        if not own.is_dir():
            return own.stat().st_mtime_ns
        with os.scandir(own) as files:
            return max((file.stat().st_mtime_ns for file in files), default=0)
    except OSError:
        return 0


def _listing(path: Path, changed: int) -> Listing:
    """Describe a song, from its song.ini alone if that has the name and the length.

    Reading the whole chart takes a hundred times longer.
    """
    try:
        if ini := files_of_song(path)[1].get("song.ini"):
            text = decode_text(read_song_file(ini, limits.TEXT_BYTES))
            details = _ini.song_details(_ini.sections(text))
            if "name" in details and details.get("song_length", "").isdecimal():
                seconds = float(details["song_length"]) / 1000
                return Listing(
                    str(path), changed, details["name"], details.get("artist", ""), seconds
                )
        chart = load_chart(path)
    except (BofError, OSError):
        return Listing(str(path), changed, path.name, "", 0.0, playable=False)
    return Listing(str(path), changed, chart.name, chart.artist, chart.seconds)


def _folded(text: str) -> str:
    """The text in lower case and without accents, for searching and sorting."""
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)).casefold()


def search(songs: Sequence[Listing], query: str, order: str) -> list[Listing]:
    """The songs whose title and artist contain every word of the query, sorted by `order`."""
    words = _folded(query).split()
    found = [s for s in songs if all(word in _text_of(s.name, s.artist) for word in words)]
    keys: dict[str, Callable[[Listing], Any]] = {
        "suggested": lambda song: (suggested_rank(song.path), _text_of(song.name, song.artist)),
        "title": lambda song: _text_of(song.name, song.artist),
        "artist": lambda song: (not song.artist, _text_of(song.artist, song.name)),
        "length": lambda song: (not song.playable, song.seconds),
    }
    return sorted(found, key=keys[order])


@lru_cache(maxsize=2**16)
def _text_of(first: str, second: str) -> str:
    return _folded(f"{first}\n{second}")


class Catalogue:
    """The list of songs in the library.

    At first `songs` holds what the last run found. A background thread then brings it up to date.
    """

    def __init__(self, folders: list[str]) -> None:
        self._folders = folders
        self.songs: list[Listing] = []
        with suppress(BofError, ValueError, TypeError, KeyError):
            stored = json.loads(read_bytes(user_folder() / _CACHE, 4 * limits.TEXT_BYTES))
            if stored["version"] == _CACHE_VERSION:
                self.songs = [
                    Listing(
                        str(path),
                        int(changed),
                        str(name),
                        str(artist),
                        float(seconds),
                        bool(playable),
                    )
                    for path, changed, name, artist, seconds, playable in stored["songs"]
                ]
        self.progress: tuple[int, int] | None = None if self.songs else (0, 0)
        """While new songs are being read: how many are done, and of how many."""
        self.may_work = threading.Event()
        """Clear this event to pause the scan, so that it takes no processor time from a song."""
        self.may_work.set()
        self._one_scan_at_a_time = threading.Lock()
        self.look_again()

    def look_again(self) -> None:
        """Bring `songs` up to date in the background, as after a song was added."""

        def scan() -> None:
            with self._one_scan_at_a_time:
                self._scan()

        threading.Thread(target=scan, daemon=True).start()

    def _scan(self) -> None:
        known = {song.path: song for song in self.songs}
        paths = library(self._folders)
        found: list[Listing] = []
        published_at = 0.0
        for path in dict.fromkeys(paths):
            self.may_work.wait()
            song = known.get(str(path))
            changed = _changed(path)
            if not song or song.changed != changed:
                song = _listing(path, changed)
                self.progress = (len(found), len(paths))
            found.append(song)
            if not known and now() - published_at > _PUBLISH_SECONDS:
                self.songs, published_at = list(found), now()
        if found != list(known.values()):
            with suppress(BofError):
                content = json.dumps({"version": _CACHE_VERSION, "songs": found})
                replace_file(user_folder() / _CACHE, content.encode())
            self.songs = found
        self.progress = None


def album_art(path: Path) -> bytes | None:
    """The content of the song's cover picture, or None if it has none that can be read."""
    with suppress(BofError, OSError):
        files = files_of_song(path)[1]
        for name in ("album.png", "album.jpg", "album.jpeg", "label.png"):
            if name in files:
                return read_song_file(files[name], limits.PICTURE_BYTES)
    return None
