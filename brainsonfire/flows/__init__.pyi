from ._calibration import CalibrationOptions
from ._chosen_model import ChosenModel
from ._companions import DrummerInput
from ._decoder_log import decode_again
from ._doctor import check_machine
from ._eeg_seat import eeg_seat
from ._game import Game, Played
from ._headset import publish_headset
from ._headset_process import ask_for_places, headset_stream
from ._importing import import_files
from ._learning import Learner, learn
from ._live_decoding import decode_file, decode_live
from ._melody import play_melody
from ._pads_and_offsets import set_up_game
from ._play import guided_run, play_songs, run_demo
from ._players import Rules, Wish, check_keyboard, second_wish
from ._python import Model, evaluate, train
from ._replay import watch_replay
from ._reporting import report_sessions
from ._seat import PlayOptions
from ._set_up import open_stream, signal_check, simulated_amplifier
from ._stand_ins import simulate_session, simulate_stream, stream_recording
from ._training import train_sessions

__all__ = [
    "CalibrationOptions",
    "ChosenModel",
    "DrummerInput",
    "Game",
    "Learner",
    "Model",
    "PlayOptions",
    "Played",
    "Rules",
    "Wish",
    "ask_for_places",
    "check_keyboard",
    "check_machine",
    "decode_again",
    "decode_file",
    "decode_live",
    "eeg_seat",
    "evaluate",
    "guided_run",
    "headset_stream",
    "import_files",
    "learn",
    "open_stream",
    "play_melody",
    "play_songs",
    "publish_headset",
    "report_sessions",
    "run_demo",
    "second_wish",
    "set_up_game",
    "signal_check",
    "simulate_session",
    "simulate_stream",
    "simulated_amplifier",
    "stream_recording",
    "train",
    "train_sessions",
    "watch_replay",
]
