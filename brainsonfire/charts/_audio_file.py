"""Reading a music file: its sound, for analysis, and its tags."""

import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
from tinytag import TinyTag

from brainsonfire._base import Floats, Progress, hushed, limits
from brainsonfire.errors import BofError

_LEAST_RATE_HZ = 22_050  # sound is thinned to between this and twice this, to save time and memory
_BLOCK_FRAMES = 2**16
_SUFFIXES = {"MP3": ".mp3", "OGG": ".ogg", "FLAC": ".flac", "WAV": ".wav", "WAVEX": ".wav"}
_PICTURES = {b"\x89PNG": "album.png", b"\xff\xd8\xff": "album.jpg"}  # by their first bytes
_WHOLE_SHARE = 0.98  # of the length that a file states; encoders round it
_UNKNOWN_WAV_BYTES = 2**31 - 2**16  # recorders that write to a pipe state this size or more
_CURE = "Convert it to MP3, OGG, Opus, FLAC or WAV, or get a new copy"


class Audio(NamedTuple):
    samples: Floats
    """One channel."""
    rate_hz: float
    suffix: str
    """What the file's name should end in, going by its content."""


class Tags(NamedTuple):
    title: str
    artist: str
    cover: dict[str, bytes]
    """The picture under its name in a song folder. Empty if the file has none."""


class _ForwardOnly(soundfile.SoundFile):
    """soundfile seeks after every block if it can, and in an MP3 each seek makes a click."""

    def seekable(self) -> bool:
        return False


def read_audio(path: Path, progress: Progress) -> Audio:
    """Decode a file. Raises `BofError` if it is damaged, too long or of another format."""
    try:
        with hushed():  # the MP3 decoder prints its complaints
            file = _ForwardOnly(path)
        with file:
            if file.format not in _SUFFIXES:
                raise BofError(f"the game does not play {file.format} files. {_CURE}")
            step = max(1, file.samplerate // _LEAST_RATE_HZ)
            samples = _decode(file, step, progress)
            if _is_cut_short(file, len(samples) * step, path) or not np.isfinite(samples).all():
                raise BofError("it is damaged or cut short. Get a new copy")
            suffix = ".opus" if file.subtype == "OPUS" else _SUFFIXES[file.format]
            return Audio(samples, file.samplerate / step, suffix)
    except soundfile.SoundFileError as error:
        raise BofError(f"it is damaged, or not a sound file. {_CURE}") from error


def _decode(file: soundfile.SoundFile, step: int, progress: Progress) -> Floats:
    """The mix of all channels, with every `step` samples averaged into one."""
    blocks, frames = [np.zeros(0, np.float32)], 0
    while True:
        with hushed():
            block = file.read(_BLOCK_FRAMES * step, dtype="float32", always_2d=True)
        if not len(block):
            return np.concatenate(blocks)
        frames += len(block)
        if frames > limits.CHARTED_SECONDS * file.samplerate:
            minutes = limits.CHARTED_SECONDS // 60
            raise BofError(f"it lasts longer than the limit of {minutes} minutes. Cut it shorter")
        mix = block @ np.full(file.channels, 1 / file.channels, np.float32)
        if mix.std() < 0.1 * block[:, 0].std():  # channels of opposite polarity cancel
            mix = block[:, 0]
        groups = mix[: len(mix) // step * step].reshape(-1, step)
        blocks.append(groups @ np.full(step, 1 / step, np.float32))
        progress("Reading the music", 0.5 * min(1, frames / max(1, file.frames)))


def _is_cut_short(file: soundfile.SoundFile, decoded_frames: int, path: Path) -> bool:
    """Whether the sound ends before the file says it should, as after a broken download."""
    log = file.extra_info  # libsndfile forgives a short WAV or Ogg file, but notes it here
    if sizes := re.search(r"^data : (\d+) \(should be (\d+)\)", log, re.MULTILINE):
        stated, present = map(int, sizes.groups())
        return stated < _UNKNOWN_WAV_BYTES and present < _WHOLE_SHARE * stated
    if file.format == "OGG" and "Junk after the last page" in log and "end-of-stream" in log:
        return True
    if file.format == "MP3" and not re.search(rb"(Xing|Info)\0\0\0", path.read_bytes()):
        return False  # without this header, an MP3's length is only a guess
    return decoded_frames < _WHOLE_SHARE * file.frames


def read_tags(path: Path) -> Tags:
    """A file without a title goes by its name."""
    title, artist, cover = "", "", {}
    with suppress(Exception), path.open("rb") as file:  # broken tags do not spoil the music
        tags = TinyTag.get(file_obj=file, duration=False, image=True)
        title, artist = tags.title or "", tags.artist or tags.albumartist or ""
        picture = tags.images.any.data if tags.images.any else b""
        for start, name in _PICTURES.items():
            if picture.startswith(start) and len(picture) <= limits.PICTURE_BYTES:
                cover[name] = picture
    return Tags(_mended(title) or path.stem, _mended(artist), cover)


def _mended(tag: str) -> str:
    """Many programs write UTF-8 into a tag that is meant to hold Latin-1."""
    with suppress(UnicodeError):
        tag = tag.encode("latin-1").decode()
    return tag.strip()
