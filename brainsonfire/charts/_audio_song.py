"""Making a song folder from a music file."""

import hashlib
import os
import re
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import mido
import numpy as np

from brainsonfire._base import Progress, limits, quietly
from brainsonfire.charts._audio_beats import Grid, find_grid
from brainsonfire.charts._audio_file import Tags, read_audio, read_tags
from brainsonfire.charts._audio_notes import Arrangement, arrange
from brainsonfire.charts._audio_onsets import find_onsets
from brainsonfire.charts._chart import DIFFICULTIES
from brainsonfire.charts._library import charted_songs_folder
from brainsonfire.charts._midi import EASY_PITCH, PHRASES
from brainsonfire.errors import BofError
from brainsonfire.events import Lane

_SHORTEST_SECONDS = 5  # less holds too few beats to tell a tempo
_SILENT_PEAK = 3e-4  # 70 dB below full scale
_FEWEST_NOTES = 4
_TICKS_PER_BEAT = 960  # a tick is about half a millisecond
_NOTE_TICKS = 30
_SHORTEST_BEAT_SECONDS = 0.1  # the part of a beat before the first whole one may not be shorter
_PADS = {Lane.RIGHT: 0, Lane.LEFT: 1}  # the kick and the snare
_FINGERPRINT_FILE = ".charted-from"

_Event = tuple[int, mido.Message | mido.MetaMessage]
"""A MIDI message and its tick."""


def chart_audio(audio: Path, out: Path, progress: Progress = quietly) -> None:
    """Make `out` a song folder for this music. It appears whole, or not at all."""
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise BofError(f"{out} exists already, and is never written over. Name a new folder.")
    with _explained(audio):
        _make_song(audio, out, progress, {})


def chart_into_library(audio: Path, progress: Progress = quietly) -> Path:
    """The song folder for this music in the player's library, which is made only once.

    The music is known by its content, so the file and the folder may both be renamed.
    """
    library = charted_songs_folder()
    with _explained(audio):
        with audio.open("rb") as file:
            fingerprint = hashlib.file_digest(file, "sha256").hexdigest().encode()
        for known in sorted(library.glob(f"[!.]*/{_FINGERPRINT_FILE}")):
            if known.read_bytes() == fingerprint:
                return known.parent
        name = re.sub(r"[\W_]+", "-", read_tags(audio).title.lower())[:40].strip("-") or "song"
        out = library / f"{name}-{fingerprint[:6].decode()}"
        _make_song(audio, out, progress, {_FINGERPRINT_FILE: fingerprint})
    return out


@contextmanager
def _explained(audio: Path) -> Iterator[None]:
    """Check the file, and name it in any error."""
    try:
        if not audio.is_file():
            raise BofError("there is no such file. Name an MP3, OGG, Opus, FLAC or WAV file")
        if audio.stat().st_size > limits.STEM_BYTES:
            megabytes = limits.STEM_BYTES // 2**20
            raise BofError(f"it is larger than the limit of {megabytes} MB. Convert it to OGG")
        audio.open("rb").close()  # the decoder would call an unreadable file damaged
        yield
    except BofError as error:
        raise BofError(f"Cannot chart {audio}: {error}.") from error
    except OSError as error:
        where = f" ({error.filename})" if error.filename else ""
        raise BofError(f"Cannot chart {audio}: {error.strerror}{where}.") from error


def _make_song(audio: Path, out: Path, progress: Progress, extras: dict[str, bytes]) -> None:
    samples, rate_hz, suffix = read_audio(audio, progress)
    seconds = len(samples) / rate_hz
    if seconds < _SHORTEST_SECONDS:
        raise BofError(f"it is too short. Choose music of at least {_SHORTEST_SECONDS} seconds")
    if np.ptp(samples) < 2 * _SILENT_PEAK:
        raise BofError("it is silent. Choose a file with music in it")
    progress("Listening for notes", 0.5)
    onsets, flux = find_onsets(samples, rate_hz)
    progress("Finding the beat", 0.7)
    grid = find_grid(onsets, flux)
    progress("Writing the chart", 0.85)
    arrangement = arrange(onsets, grid)
    if len(arrangement.notes["easy"]) < _FEWEST_NOTES:
        raise BofError("too few of its sounds fall on a beat. Choose music with a clearer rhythm")
    tags = read_tags(audio)
    with _all_or_nothing(out) as folder:
        shutil.copyfile(audio, folder / f"song{suffix}")
        _midi_file(grid, arrangement).save(folder / "notes.mid")
        for name, content in ({"song.ini": _song_ini(tags, seconds)} | tags.cover | extras).items():
            (folder / name).write_bytes(content)
    progress("Done", 1)


@contextmanager
def _all_or_nothing(out: Path) -> Iterator[Path]:
    """A hidden folder to write into, which takes the place of `out` once all went well."""
    out = out.resolve()
    out.parent.mkdir(parents=True, exist_ok=True)
    letters = "".join(secrets.choice("abcdefghijklmnop") for _ in range(8))
    draft = out.with_name(f".charting{letters}")  # a name that `find_songs` passes over
    draft.mkdir()
    try:
        yield draft
        if out.is_dir() and not os.listdir(out):  # noqa: PTH208
            for file in list(draft.iterdir()):  # the folder stays, since a shell may be in it
                file.rename(out / file.name)
        else:
            draft.rename(out)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _song_ini(tags: Tags, seconds: float) -> bytes:
    def value(text: str) -> str:
        line = " ".join("".join(c if c.isprintable() else " " for c in text[:200]).split())
        looks_like_syntax = re.search(r'^"|\s[;#]', line)
        return f'"{line}"' if looks_like_syntax else line

    return (
        f"[song]\nname = {value(tags.title)}\nartist = {value(tags.artist)}\n"
        f"charter = Brains on Fire\nsong_length = {round(1000 * seconds)}\ndelay = 0\n"
    ).encode()


def _midi_file(grid: Grid, arrangement: Arrangement) -> mido.MidiFile:
    """A drum chart with a tempo for every beat, so that its bar lines are the music's."""
    first = int(np.searchsorted(grid.beats, _SHORTEST_BEAT_SECONDS))
    beats = np.concatenate([[0], grid.beats[first:]])  # MIDI's first beat is always at 0 s
    upbeats = (1 - first) % grid.beats_per_bar

    def tick(seconds: float) -> int:
        return round(np.interp(seconds, beats, np.arange(len(beats))) * _TICKS_PER_BEAT)

    def held(pitch: int, start: int, end: int) -> list[_Event]:
        return [
            (start, mido.Message("note_on", note=pitch, velocity=100)),
            (end, mido.Message("note_off", note=pitch)),
        ]

    meters = {0: upbeats} | {upbeats * _TICKS_PER_BEAT: grid.beats_per_bar}
    tempo_map = [(at, mido.MetaMessage("time_signature", numerator=n)) for at, n in meters.items()]
    for beat, microseconds in enumerate(np.diff(np.round(beats * 1e6).astype(int)).tolist()):
        tempo_map.append(
            (beat * _TICKS_PER_BEAT, mido.MetaMessage("set_tempo", tempo=microseconds))
        )
    drums, phrases = [], []
    for level, difficulty in enumerate(DIFFICULTIES):
        for time, lane in arrangement.notes[difficulty]:
            drums += held(
                EASY_PITCH + 12 * level + _PADS[lane], tick(time), tick(time) + _NOTE_TICKS
            )
    for start, end in arrangement.phrases:
        phrases += held(EASY_PITCH, tick(start), tick(end))
    tracks = [_track("TEMPO", tempo_map), _track("PART DRUMS", drums), _track(PHRASES, phrases)]
    return mido.MidiFile(ticks_per_beat=_TICKS_PER_BEAT, tracks=tracks)


def _track(name: str, events: Iterable[_Event]) -> mido.MidiTrack:
    track, previous = mido.MidiTrack([mido.MetaMessage("track_name", name=name)]), 0
    for tick, message in sorted(events, key=lambda event: event[0]):
        message.time, previous = tick - previous, tick
        track.append(message)
    return track
