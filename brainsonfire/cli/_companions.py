"""The EEG side's parts in a song."""

from brainsonfire._clock import now
from brainsonfire.eeg._amplifier import SimulatedAmplifier
from brainsonfire.events import Hit
from brainsonfire.inputs._base import Cue, Input


class SimulatedDrummer(Input):
    """The simulated player reads the notes, as a person would. As an input, it strikes the pads."""

    name = "simulated"

    def __init__(self, amplifier: SimulatedAmplifier, condition: str = "real") -> None:
        self._amplifier, self.condition = amplifier, condition
        self._strikes: list[Hit] = []

    def song_started(self, cue: Cue) -> None:
        notes = [Hit(cue.stamp_of(note.time), note.lane) for note in cue.notes]
        strikes = self._amplifier.play(notes, self.condition)
        self._strikes = strikes if self.condition == "real" else []

    def song_paused(self) -> None:
        self._amplifier.rest()
        self._strikes = []

    song_ended = song_paused

    def poll(self) -> list[Hit]:
        wall = now()
        struck = [hit for hit in self._strikes if hit.time <= wall]
        self._strikes = [hit for hit in self._strikes if hit.time > wall]
        return struck
