from ._bursts import DONGLE_BOARDS, HeadsetLink, burst_cure, burst_warning
from ._discovery import list_streams, no_stream_message
from ._inlet import Chunk, LslSource
from ._liblsl import LOOPBACK_CONFIG
from ._messages import COMMENT_STREAM, EVENT_STREAM, Message, MessageInlets, MessageOutlet
from ._outlet import EegOutlet, MarkerOutlet, play_back

__all__ = [
    "COMMENT_STREAM",
    "DONGLE_BOARDS",
    "EVENT_STREAM",
    "LOOPBACK_CONFIG",
    "Chunk",
    "EegOutlet",
    "HeadsetLink",
    "LslSource",
    "MarkerOutlet",
    "Message",
    "MessageInlets",
    "MessageOutlet",
    "burst_cure",
    "burst_warning",
    "list_streams",
    "no_stream_message",
    "play_back",
]
