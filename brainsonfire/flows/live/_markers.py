"""Markers of a song on LSL, for other recorders."""

from brainsonfire._base import now
from brainsonfire.config import EegSettings
from brainsonfire.eeg.lsl import (
    COMMENT_STREAM,
    EVENT_STREAM,
    MarkerOutlet,
    MessageInlets,
    MessageOutlet,
)
from brainsonfire.events import Hit
from brainsonfire.inputs import Cue, Listener
from brainsonfire.steering import LongNote

MOST_COMMENT_LETTERS = 500  # of an operator's note; enough for a few sentences


class MarkerSender(Listener):
    """One player's streams on LSL. As a listener it sends the plain markers, which never change.

    The fuller `events` have a stream of their own, so that no reader of the plain ones meets them.
    """

    def __init__(self, settings: EegSettings, is_second_player: bool = False) -> None:
        suffix = "-2" if is_second_player else ""
        self._outlet = MarkerOutlet(settings, suffix)
        self.events = MessageOutlet(EVENT_STREAM + suffix, settings)
        # A monitor reads the events, so without a reader there is no monitor to look for.
        self.comments = MessageInlets(COMMENT_STREAM, settings, self.events.has_listener)

    def close(self) -> None:
        self.comments.close()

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
