"""Songs of osu! and Taiko simulators. Their notes are not read, but their music can be charted."""

import re
from contextlib import suppress
from pathlib import Path

from brainsonfire._base import command_line, decode_text, limits, read_bytes
from brainsonfire.errors import BofError

SOUND_SUFFIXES = (".mp3", ".ogg", ".opus", ".flac", ".wav")
FOREIGN_SUFFIXES = (".osu", ".osz", ".tja")
_AUDIO_LINE = re.compile(r"^(?:AudioFilename|WAVE) *:(.+)$", re.MULTILINE | re.IGNORECASE)


def is_foreign(path: Path) -> bool:
    return path.suffix.lower() in FOREIGN_SUFFIXES and not path.is_dir()


def offer_to_chart(audio: Path | str) -> str:
    return f"Chart its audio with `{command_line('bof', 'chart', audio)}`"


def why_unplayable(path: Path) -> str:
    """The reason, and the command that charts the song's music."""
    reason = f"the game does not read {path.suffix.lower()} songs"
    if path.suffix.lower() == ".osz":
        return f"{reason}. Unpack it as a zip file. {offer_to_chart('AUDIO')}"
    return f"{reason}. {offer_to_chart(_music_of(path) or 'AUDIO')}"


def _music_of(path: Path) -> Path | None:
    """The sound file that the song names, or else the largest beside it. Others are effects."""
    with suppress(BofError, OSError):
        sounds = [f for f in path.parent.iterdir() if f.suffix.lower() in SOUND_SUFFIXES]
        line = _AUDIO_LINE.search(decode_text(read_bytes(path, limits.TEXT_BYTES)))
        named = [f for f in sounds if line and f.name.lower() == line[1].strip().lower()]
        return max(named or sounds, key=lambda file: file.stat().st_size, default=None)
    return None
