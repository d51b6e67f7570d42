from ._discovery import list_streams, no_stream_message
from ._inlet import Chunk, LslSource
from ._liblsl import LOOPBACK_CONFIG
from ._outlet import EegOutlet, MarkerOutlet
from ._playback import play_back

__all__ = [
    "LOOPBACK_CONFIG",
    "Chunk",
    "EegOutlet",
    "LslSource",
    "MarkerOutlet",
    "list_streams",
    "no_stream_message",
    "play_back",
]
