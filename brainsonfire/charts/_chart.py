"""A song as the game plays it. All times are seconds from the start of its sound."""

from __future__ import annotations

import random
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from brainsonfire.events import Lane

DIFFICULTIES = ("easy", "medium", "hard", "expert")
DRUM_KIT = 128
"""Stands for percussion where a General MIDI program is expected."""
_OUTRO_SECONDS = 2.0  # play goes on this long after the last note


class Note(NamedTuple):
    """A note to hit: when, and with which hand."""

    time: float
    lane: Lane


class Beat(NamedTuple):
    """A beat of the music, drawn as a line across the highway."""

    time: float
    starts_bar: bool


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
    beats: tuple[Beat, ...] = ()
    tones: tuple[Tone, ...] = ()
    stems: tuple[Path, ...] = ()
    """The audio files. In a packed song, a path goes into the archive: `song.sng/drums.ogg`."""
    path: Path | None = None
    merged: int = 0
    """How many of the file's notes were merged with another at the same time in the same lane."""
    thinned: int = 0
    """How many notes were left out to keep a minimum gap."""

    remarks: tuple[str, ...] = ()
    """Sentences for the player about how the files were read, such as a guessed encoding."""

    @property
    def seconds(self) -> float:
        """When play ends."""
        return max(note.time for note in self.notes + self.calls) + _OUTRO_SECONDS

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
            tuple(sorted({Note(n.time, lane) for n in part})) for part in (self.notes, self.calls)
        )
        return replace(self, notes=notes, calls=calls)

    def reshuffled(self, seed: int) -> Chart:
        """The same rhythm with the hands in another order. Calls still match their responses."""
        times = [note.time for note in self.notes]
        single = [index for index, time in enumerate(times) if times.count(time) == 1]
        lanes = [note.lane for note in self.notes]
        drawn = random.Random(seed).sample([lanes[index] for index in single], len(single))
        for index, lane in zip(single, drawn):
            lanes[index] = lane
        calls = self.calls
        if len(calls) == len(lanes):
            calls = tuple(Note(call.time, lane) for call, lane in zip(calls, lanes))
        return replace(self, notes=tuple(map(Note, times, lanes)), calls=calls)
