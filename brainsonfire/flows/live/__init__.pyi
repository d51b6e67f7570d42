from ._decoder_log import decode_again, played_block
from ._decoder_process import DecoderProcess, EegInput, ImageryProcess
from ._decoding import decode_live
from ._doctor import check_machine
from ._headset import publish_headset
from ._headset_places import known_places, named_wirings, with_places
from ._headset_process import RELEASE_SECONDS, ask_for_places, headset_stream, headset_stream_name
from ._lean_stream import lean_message
from ._markers import MOST_COMMENT_LETTERS, MarkerSender
from ._model_choice import ModelFile, choose_model
from ._monitor_process import start_monitor
from ._outside_decoder import OutsideDecoder
from ._replayed_brain import ReplayedBrain
from ._simulated_drummer import SimulatedDrummer, simulated_stream_name
from ._streams import simulate_stream, stream_recording
from ._stroke_stream import message_of
from ._supervisor import ChildProcess, bof_command

__all__ = [
    "MOST_COMMENT_LETTERS",
    "RELEASE_SECONDS",
    "ChildProcess",
    "DecoderProcess",
    "EegInput",
    "ImageryProcess",
    "MarkerSender",
    "ModelFile",
    "OutsideDecoder",
    "ReplayedBrain",
    "SimulatedDrummer",
    "ask_for_places",
    "bof_command",
    "check_machine",
    "choose_model",
    "decode_again",
    "decode_live",
    "headset_stream",
    "headset_stream_name",
    "known_places",
    "lean_message",
    "message_of",
    "named_wirings",
    "played_block",
    "publish_headset",
    "simulate_stream",
    "simulated_stream_name",
    "start_monitor",
    "stream_recording",
    "with_places",
]
