from ._computer import computer_playing, skill_in_words
from ._controllers import CONTROLLERS, Press
from ._gamepad import NO_CONTROLLER, GamepadInput, rebind_gamepads
from ._input import Cue, DecoderResult, DecoderView, Input, Listener
from ._midi_client import MidiClient
from ._midi_port import MidiPort, Strike, midi_system
from ._pads import REBOUND_SECONDS, PadInput, learn_pads, strokes
from ._port_names import find_port, is_same_port, lasting_name, matching, name_among
from ._simple import KeyboardInput, ScriptedInput
from ._socket import SocketInput

__all__ = [
    "CONTROLLERS",
    "NO_CONTROLLER",
    "REBOUND_SECONDS",
    "Cue",
    "DecoderResult",
    "DecoderView",
    "GamepadInput",
    "Input",
    "KeyboardInput",
    "Listener",
    "MidiClient",
    "MidiPort",
    "PadInput",
    "Press",
    "ScriptedInput",
    "SocketInput",
    "Strike",
    "computer_playing",
    "find_port",
    "is_same_port",
    "lasting_name",
    "learn_pads",
    "matching",
    "midi_system",
    "name_among",
    "rebind_gamepads",
    "skill_in_words",
    "strokes",
]
