"""What a player does, and with what."""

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
    GAMEPAD = "gamepad"
    EEG = "eeg"
    IMAGERY = "imagery"
    SOCKET = "socket"
    AUTO = "auto"


class TruthKind(StrEnum):
    """What gives the true strokes of someone who plays by EEG."""

    MIDI_DRUMS = "midi-drums"
    KEYBOARD = "keyboard"
    GAMEPAD = "gamepad"
    EMG = "emg"


class Skill(StrEnum):
    """How well the computer plays."""

    BEGINNER = "beginner"
    AMATEUR = "amateur"
    EXPERT = "expert"
    PERFECT = "perfect"


class Hit(NamedTuple):
    """A strike, stamped in seconds with when it happened, not with when it arrived."""

    time: float
    lane: Lane
