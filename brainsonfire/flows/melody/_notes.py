"""The melody's notes, and where they go: a MIDI port and a MIDI file."""

import io
import os
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import mido

from brainsonfire._base import replace_file
from brainsonfire.errors import BofError
from brainsonfire.inputs import MidiClient, matching, midi_system

SCALE = {60: "C", 62: "D", 64: "E", 65: "F", 67: "G", 69: "A", 71: "B", 72: "C'"}
FIRST_PITCH = 65
"""The middle of the scale. It sounds before the first step."""
NOTE_SECONDS = 3.0
"""How long a note rings from the speaker, and the last one in a file."""
_VELOCITY = 90
_TICKS_PER_SECOND = 960  # at MIDI's default of 120 beats a minute, with 480 ticks to a beat

Direction = Literal["up", "down"]


@dataclass(frozen=True)
class MelodyNote:
    """One step. At either end of the scale, a step outwards repeats the note."""

    direction: Direction
    pitch: int
    """The MIDI note number."""
    time: float
    """Seconds since the melody began."""
    sure: bool
    """Whether the evidence made the step. If not, the time was up."""
    intended: Direction | None = None
    """Known only of the simulated player."""

    @property
    def name(self) -> str:
        return SCALE[self.pitch]


@contextmanager
def open_midi_out(wanted: str) -> Iterator[MidiClient]:
    with closing(midi_system(output=True)) as port:
        ports = port.get_ports()
        if not (name := matching(ports, wanted)):
            raise BofError(
                f"No MIDI output named '{wanted}' found (there is: {', '.join(ports) or 'none'}). "
                "Start the synthesiser, or give --midi-out a part of one of those names."
            )
        port.open(name)
        try:
            yield port
        finally:
            _end_notes(port)  # or the synthesiser would hold the last one


def send_note(port: MidiClient, pitch: int) -> None:
    _end_notes(port)
    port.send(mido.Message("note_on", note=pitch, velocity=_VELOCITY))


def _end_notes(port: MidiClient) -> None:
    for pitch in SCALE:
        port.send(mido.Message("note_off", note=pitch))


def check_midi_file(path: Path) -> None:
    """Refuse a place where the melody could not be saved, before anyone has played it."""
    if os.path.lexists(path):
        raise BofError(f"{path} is there already, and is not overwritten. Choose a new name.")
    if not (os.access(path.parent, os.W_OK) and path.parent.is_dir()):
        raise BofError(f"Cannot write {path}. Choose a folder that exists and that you may change.")


def save_midi_file(notes: Sequence[MelodyNote], path: Path) -> None:
    """Write the melody as it was heard: from the first pitch on, each note lasts until the next."""
    pitches = [FIRST_PITCH, *(note.pitch for note in notes)]
    starts = [0.0, *(note.time for note in notes)]
    ticks = [round(time * _TICKS_PER_SECOND) for time in (*starts, starts[-1] + NOTE_SECONDS)]
    track = mido.MidiTrack()
    for pitch, start, end in zip(pitches, ticks, ticks[1:]):
        track.append(mido.Message("note_on", note=pitch, velocity=_VELOCITY))
        track.append(mido.Message("note_off", note=pitch, time=end - start))
    content = io.BytesIO()
    mido.MidiFile(type=0, ticks_per_beat=_TICKS_PER_SECOND // 2, tracks=[track]).save(file=content)
    replace_file(path, content.getvalue())
