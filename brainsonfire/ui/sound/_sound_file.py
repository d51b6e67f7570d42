"""Decoding a song's sound file, which may be broken."""

import io
from pathlib import Path

import pygame

from brainsonfire._base import limits
from brainsonfire.charts import read_song_file
from brainsonfire.errors import BofError

_FEWEST_WAV_BYTES = 4096  # one block of any usual encoding; 23 ms of a CD


def decode_sound(path: Path) -> pygame.mixer.Sound:
    try:
        return pygame.mixer.Sound(io.BytesIO(_padded(read_song_file(path, limits.STEM_BYTES))))
    except (pygame.error, OSError) as error:
        raise BofError(f"Cannot read the sound in {path}: {error}. Mend or remove it.") from error


def _padded(content: bytes) -> bytes:
    """Lengthen a WAV file with hardly any samples: given none, SDL_mixer aborts the program.

    After its 12 bytes of header, a WAV file is chunks: a name, a size, and that many bytes.
    """
    at = 12
    while content.startswith(b"RIFF") and at + 8 <= len(content):
        name, size = content[at : at + 4], int.from_bytes(content[at + 4 : at + 8], "little")
        if name == b"data":
            samples = content[at + 8 : at + 8 + min(size, _FEWEST_WAV_BYTES)]
            if len(samples) == _FEWEST_WAV_BYTES:
                break
            chunk = name + _FEWEST_WAV_BYTES.to_bytes(4, "little")
            body = content[8:at] + chunk + samples.ljust(_FEWEST_WAV_BYTES, b"\0")
            return b"RIFF" + len(body).to_bytes(4, "little") + body
        at += 8 + size + size % 2
    return content
