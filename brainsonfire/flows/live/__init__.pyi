from ._decoder_log import decode_again, played_block
from ._decoder_process import DecoderProcess, ImageryProcess
from ._decoding import decode_live, message_of
from ._doctor import check_machine
from ._headset import publish_headset
from ._headset_process import RELEASE_SECONDS, ask_for_places, headset_stream
from ._markers import MarkerSender
from ._simulated_drummer import SimulatedDrummer, simulated_stream_name
from ._streams import simulate_stream, stream_recording

__all__ = [
    "RELEASE_SECONDS",
    "DecoderProcess",
    "ImageryProcess",
    "MarkerSender",
    "SimulatedDrummer",
    "ask_for_places",
    "check_machine",
    "decode_again",
    "decode_live",
    "headset_stream",
    "message_of",
    "played_block",
    "publish_headset",
    "simulate_stream",
    "simulated_stream_name",
    "stream_recording",
]
