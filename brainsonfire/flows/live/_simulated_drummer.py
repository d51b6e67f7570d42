"""A simulated person at the game: an amplifier on LSL, and pads."""

import os

from brainsonfire import simulation
from brainsonfire._base import now
from brainsonfire.config import EegSettings
from brainsonfire.events import Hit
from brainsonfire.inputs import Cue, Input


def simulated_stream_name(is_second_player: bool = False) -> str:
    """A name that no other program's stream has."""
    return f"BioSemi (simulated, {os.getpid()}{'b' * is_second_player})"


class SimulatedDrummer(Input):
    """Reads the notes as a person would, and strikes the pads or imagines a long note's hand.

    Its EEG is the settings' stream.
    """

    name = "simulated"

    def __init__(self, settings: EegSettings, strong: bool = False) -> None:
        person = simulation.SimulatedPerson("strong" if strong else "typical", listens=True)
        self.amplifier = simulation.SimulatedAmplifier(settings.stream, settings, person)
        self._strikes: list[Hit] = []

    def song_started(self, cue: Cue) -> None:
        notes = [Hit(cue.stamp_of(note.time), note.lane) for note in cue.notes]
        strikes = self.amplifier.play(notes, cue.condition)
        if cue.condition != "observe":
            self.amplifier.imagine(n._replace(time=cue.stamp_of(n.time)) for n in cue.long_notes)
        self._strikes = strikes if cue.condition == "real" else []

    def song_paused(self) -> None:
        self.amplifier.rest()
        self._strikes = []

    song_ended = song_paused

    def poll(self) -> list[Hit]:
        wall = now()
        struck = [hit for hit in self._strikes if hit.time <= wall]
        self._strikes = [hit for hit in self._strikes if hit.time > wall]
        return struck

    def close(self) -> None:
        self.amplifier.close()
