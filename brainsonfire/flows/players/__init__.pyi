from ._chosen_model import ChosenModel
from ._cued_recording import CuedRecording
from ._decoded_player import DecodedPlayer
from ._duel import as_opponent, check_duel
from ._eeg_player import EegPlayer
from ._game import Game, Played
from ._open_player import OpenPlayer, Task
from ._opening import (
    connect_headset,
    open_input,
    open_player,
    switch_to_eeg,
    switch_to_imagery,
    switch_to_socket,
)
from ._physionet import PhysionetRun
from ._player import Player

__all__ = [
    "ChosenModel",
    "CuedRecording",
    "DecodedPlayer",
    "EegPlayer",
    "Game",
    "OpenPlayer",
    "PhysionetRun",
    "Played",
    "Player",
    "Task",
    "as_opponent",
    "check_duel",
    "connect_headset",
    "open_input",
    "open_player",
    "switch_to_eeg",
    "switch_to_imagery",
    "switch_to_socket",
]
