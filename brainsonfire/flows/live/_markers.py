"""Markers of a song on LSL, for other recorders."""

from brainsonfire._base import now
from brainsonfire.config import EegSettings
from brainsonfire.eeg.lsl import MarkerOutlet
from brainsonfire.events import Hit
from brainsonfire.inputs import Cue, Listener
from brainsonfire.steering import LongNote


class MarkerSender(Listener):
    """Song, note and hit markers on LSL, for LabRecorder."""

    def __init__(self, settings: EegSettings, is_second_player: bool = False) -> None:
        self._outlet = MarkerOutlet(settings, "-2" if is_second_player else "")

    def song_started(self, cue: Cue) -> None:
        self._outlet.push(
            f"song/start {cue.song} at {cue.position:.3f}", cue.stamp_of(cue.position)
        )

    def note_due(self, note: Hit) -> None:
        self._outlet.push(f"note/{note.lane}", note.time)

    def long_note_due(self, note: LongNote) -> None:
        self._outlet.push(f"note/{note.lane} for {note.seconds:.3f}", note.time)

    def hit_played(self, hit: Hit) -> None:
        self._outlet.push(f"hit/{hit.lane}", hit.time)

    def song_paused(self) -> None:
        self._outlet.push("song/pause", now())

    def song_ended(self) -> None:
        self._outlet.push("song/end", now())
