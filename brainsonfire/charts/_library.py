"""Finding songs on disk."""

import os
import re
from difflib import get_close_matches
from pathlib import Path

from brainsonfire._base import shipped, user_folder
from brainsonfire.charts._foreign import FOREIGN_SUFFIXES
from brainsonfire.charts._loading import CHART_NAMES, CHART_SUFFIXES, OTHER_ARCHIVES, STEM
from brainsonfire.charts._packed import PACKED_SUFFIXES, archive_of, packed_folders
from brainsonfire.errors import BofError

# Files that operating systems and tools leave behind. Not every name that begins with a dot is
# skipped, because a song's own name may do so.
_HIDDEN = re.compile(r"\._|\.[a-z]+$|\.(Trash|Spotlight|Apple|DS_)|__MACOSX$")


def find_songs(root: Path) -> list[Path]:
    """The paths of the songs at or below `root`.

    Broken songs and unsupported archives are listed too, so that loading them can tell the user
    what is wrong.
    """
    if archive_of(root):
        return _packed_songs(root)
    if not root.is_dir():
        return [root]
    found: list[Path] = []
    seen = set()
    walk = os.walk(root, onerror=lambda error: found.append(Path(error.filename)), followlinks=True)
    for folder, subfolders, names in walk:
        status = os.stat(folder)  # noqa: PTH116 (a large library has many)
        if (identity := (status.st_dev, status.st_ino or folder)) in seen:
            subfolders.clear()
            continue
        seen.add(identity)
        subfolders[:] = sorted(name for name in subfolders if not _HIDDEN.match(name))
        for song in _songs_among(Path(folder), names):
            found += (
                _packed_songs(song) if song.suffix.lower() == ".zip" and song.is_file() else [song]
            )
    return found


def _songs_among(folder: Path, names: list[str]) -> list[Path]:
    """The songs among one folder's files: the folder itself, loose charts, and archives."""
    shown = {name: name.lower() for name in sorted(names) if not _HIDDEN.match(name)}
    charts = [name for name, lower in shown.items() if lower.endswith(CHART_SUFFIXES)]
    packed = [
        name for name, lower in shown.items() if lower.endswith(PACKED_SUFFIXES + OTHER_ARCHIVES)
    ]
    lacks_chart = not charts and any(n == "song.ini" or STEM.fullmatch(n) for n in shown.values())
    foreign = [name for name, lower in shown.items() if lower.endswith(FOREIGN_SUFFIXES)]
    if (lacks_chart and not foreign) or set(shown.values()) & set(CHART_NAMES):
        return [folder, *(folder / name for name in packed)]
    return [folder / name for name in charts + packed + foreign]


def _packed_songs(path: Path) -> list[Path]:
    try:
        folders = packed_folders(path)
    except (BofError, OSError):
        return [path]
    songs = [song for folder, names in folders.items() for song in _songs_among(folder, names)]
    return songs or [path]


def short_name(path: Path) -> str:
    """What a song is called on the command line."""
    is_file = path.suffix.lower() in CHART_SUFFIXES + PACKED_SUFFIXES and not path.is_dir()
    return path.stem if is_file else path.name


def locate_song(song: str | Path, folders: list[str]) -> Path:
    """Find a song by its path, or by its name among the shipped songs and those in `folders`."""
    if Path(song).exists() or archive_of(Path(song)):
        return Path(song)
    wanted = re.sub(r"\W|_", "", Path(song).name.lower())
    paths = library(folders)
    for path in paths:
        if re.sub(r"\W|_", "", short_name(path).lower()) == wanted:
            return path
    near = get_close_matches(Path(song).name.lower(), [short_name(path) for path in paths], n=1)
    guess = f" Did you mean '{near[0]}'?" if near else ""
    raise BofError(f"There is no song '{song}'.{guess} `bof songs` lists them; a path works too.")


def charted_songs_folder() -> Path:
    """Where the songs are kept that were made from the player's music files."""
    return user_folder() / "songs"


def library(folders: list[str]) -> list[Path]:
    """The paths of the shipped songs, the charted ones, and all songs in these folders."""
    charted = [charted_songs_folder()] if charted_songs_folder().is_dir() else []
    roots = [shipped("songs"), *charted, *(Path(folder).expanduser() for folder in folders)]
    return list(dict.fromkeys(song for root in roots for song in find_songs(root)))
