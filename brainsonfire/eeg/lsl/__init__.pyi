from ._bursts import DONGLE_BOARDS, HeadsetLink, burst_cure, burst_warning
from ._discovery import list_streams, no_stream_message
from ._inlet import Chunk, LslSource
from ._liblsl import LOOPBACK_CONFIG
from ._outlet import EegOutlet, MarkerOutlet, play_back

__all__ = [
    "DONGLE_BOARDS",
    "LOOPBACK_CONFIG",
    "Chunk",
    "EegOutlet",
    "HeadsetLink",
    "LslSource",
    "MarkerOutlet",
    "burst_cure",
    "burst_warning",
    "list_streams",
    "no_stream_message",
    "play_back",
]
