"""A song as the game plays it. All times are seconds from the start of its sound."""

from __future__ import annotations

import random
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from brainsonfire.events import Lane
from brainsonfire.steering import LongNote

DIFFICULTIES = ("easy", "medium", "hard", "expert")
DRUM_KIT = 128
"""Stands for percussion where a General MIDI program is expected."""
CHORD_SECONDS = 0.04
"""Notes closer than this were meant as one stroke: no hand hits a pad twice so fast."""
_OUTRO_SECONDS = 2.0  # play goes on this long after the last note


class Note(NamedTuple):
    """A note to hit: when, and with which hand."""

    time: float
    lane: Lane


def playable(notes: Iterable[Note]) -> tuple[Note, ...]:
    """The notes in order of time, without those that follow another in their lane too closely."""
    kept: list[Note] = []
    latest: dict[Lane, float] = {}
    for note in sorted(notes):
        if note.lane not in latest or not is_one_stroke(latest[note.lane], note.time):
            kept.append(note)
            latest[note.lane] = note.time
    return tuple(kept)


def is_one_stroke(time: float, other_time: float) -> bool:
    """Whether two times are less than `CHORD_SECONDS` apart, to the microsecond."""
    return round(abs(time - other_time), 6) < CHORD_SECONDS


class Beat(NamedTuple):
    """A beat of the music, drawn as a line across the highway."""

    time: float
    starts_bar: bool


class Section(NamedTuple):
    """A part of a song, such as a chorus, and when it begins."""

    time: float
    name: str


class Tone(NamedTuple):
    """A note of the accompaniment."""

    time: float
    seconds: float
    program: int
    pitch: int
    velocity: int


@dataclass(frozen=True, kw_only=True)
class Chart:
    """One song at one difficulty: its notes in two lanes, in order of time, and its sound."""

    name: str
    notes: tuple[Note, ...]
    artist: str = ""
    difficulty: str = "easy"
    difficulties: tuple[str, ...] = ("easy",)
    calls: tuple[Note, ...] = ()
    """Notes that the computer plays, for the player to repeat."""
    long_notes: tuple[LongNote, ...] = ()
    """Empty in the drum game. Where there are any, `notes` holds their starts."""
    lanes_are_fixed: bool = False
    """The long notes' lanes are given, as by a recording, so a new play does not shuffle them."""
    beats: tuple[Beat, ...] = ()
    sections: tuple[Section, ...] = ()
    """Those that the chart file names, in order of time."""
    practice_from: float | None = None
    """Where the song starts, if it is practised from a section."""
    phrases: tuple[tuple[float, float], ...] = ()
    """The start and the end of each of the music's phrases, if the chart marks them."""
    tones: tuple[Tone, ...] = ()
    stems: tuple[Path, ...] = ()
    """The audio files. In a packed song, a path goes into the archive: `song.sng/drums.ogg`."""
    preview_file: Path | None = None
    """A sound file that is only for the menu."""
    preview_start: float | None = None
    """Where the song's author wants the menu to start playing it."""
    path: Path | None = None
    merged: int = 0
    """How many of the file's notes were merged with another, less than 40 ms before them."""
    thinned: int = 0
    """How many notes were left out to keep a minimum gap."""

    remarks: tuple[str, ...] = ()
    """Sentences for the player about how the files were read, such as a guessed encoding."""

    @property
    def seconds(self) -> float:
        """When play ends."""
        ends = [note.time + note.seconds for note in self.long_notes]
        return max(ends or [note.time for note in self.notes + self.calls]) + _OUTRO_SECONDS

    def with_gap(self, gap_seconds: float) -> Chart:
        """Drop notes until all are at least this far apart.

        Of a chord, the note that is kept is for the hand that did not play the note before.
        """
        if gap_seconds <= 0:
            return self
        kept: list[Note] = []
        for note in self.notes:
            if not kept or note.time - kept[-1].time >= gap_seconds - 1e-9:
                kept.append(note)
            elif note.time == kept[-1].time and len(kept) > 1 and kept[-1].lane == kept[-2].lane:
                kept[-1] = note
        return replace(self, notes=tuple(kept), thinned=self.thinned + len(self.notes) - len(kept))

    def in_one_lane(self, lane: Lane) -> Chart:
        """The same rhythm, with every note and call moved to this lane."""
        notes, calls = (
            playable(Note(n.time, lane) for n in part) for part in (self.notes, self.calls)
        )
        return replace(self, notes=notes, calls=calls)

    def reshuffled(self, seed: int) -> Chart:
        """The same rhythm with the hands in another order. Calls still match their responses."""
        times = [note.time for note in self.notes]
        # Notes for both hands at once stay as they are, or one hand might get both.
        pairs = [i for i in range(1, len(times)) if is_one_stroke(times[i - 1], times[i])]
        single = sorted(set(range(len(times))) - {*pairs, *(index - 1 for index in pairs)})
        lanes = [note.lane for note in self.notes]
        drawn = random.Random(seed).sample([lanes[index] for index in single], len(single))
        for index, lane in zip(single, drawn):
            lanes[index] = lane
        calls = self.calls
        if len(calls) == len(lanes):
            calls = tuple(Note(call.time, lane) for call, lane in zip(calls, lanes))
        return replace(self, notes=tuple(map(Note, times, lanes)), calls=calls)
