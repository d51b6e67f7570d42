"""What a player does, and with what."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class Lane(StrEnum):
    """A hand, and its side of the highway."""

    LEFT = "left"
    RIGHT = "right"


class InputKind(StrEnum):
    """What a player's hits come from."""

    KEYBOARD = "keyboard"
    MIDI_DRUMS = "midi-drums"
    EEG = "eeg"
    IMAGERY = "imagery"
    SOCKET = "socket"
    AUTO = "auto"


class TruthKind(StrEnum):
    """What gives the true strokes of someone who plays by EEG."""

    MIDI_DRUMS = "midi-drums"
    KEYBOARD = "keyboard"
    EMG = "emg"


class Hit(NamedTuple):
    """A strike, stamped in seconds with when it happened, not with when it arrived."""

    time: float
    lane: Lane


@dataclass(frozen=True)
class DecoderScore:
    """How the decoder's decisions in one song compare with the player's true strokes."""

    strokes: int
    hits: int
    """The strokes that were decoded in time and with the correct hand."""
    wrong_hand: int
    """The strokes that were decoded in time, but as the other hand."""
    false_alarms_per_min: float
    delay: float | None
    """The median seconds from a stroke to the decision that hit it. None if nothing was hit."""
    player_misses: int
    """The notes that the player did not strike, and which no decoder could therefore have hit."""
