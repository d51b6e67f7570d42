"""The JSON messages between the game and a decoder, and both ends of their socket."""

from brainsonfire.protocol._client import GameConnection
from brainsonfire.protocol._messages import PROTOCOL_VERSION

__all__ = ["PROTOCOL_VERSION", "GameConnection"]
