from ._eeg import EegInput
from ._input import Cue, DecoderResult, DecoderView, Input, Listener, Prediction
from ._midi_client import MidiClient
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
    "Cue",
    "DecoderResult",
    "DecoderView",
    "EegInput",
    "Input",
    "KeyboardInput",
    "Listener",
    "MidiClient",
    "MidiPort",
    "PadInput",
    "Prediction",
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
