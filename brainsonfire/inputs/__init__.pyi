from ._eeg import EegInput
from ._input import Companion, Cue, DecoderResult, DecoderView, Input
from ._midi_port import (
    MidiPort,
    Strike,
    find_port,
    is_same_port,
    lasting_name,
    matching,
    midi_system,
)
from ._pads import PadInput, learn_pads, strokes
from ._simple import KeyboardInput, ScriptedInput
from ._socket import SocketInput

__all__ = [
    "Companion",
    "Cue",
    "DecoderResult",
    "DecoderView",
    "EegInput",
    "Input",
    "KeyboardInput",
    "MidiPort",
    "PadInput",
    "ScriptedInput",
    "SocketInput",
    "Strike",
    "find_port",
    "is_same_port",
    "lasting_name",
    "learn_pads",
    "matching",
    "midi_system",
    "strokes",
]
