from ._client import GameConnection, parse_address
from ._messages import PROTOCOL_VERSION, DecoderMessage, GameMessage, encode, finite
from ._server import GameServer

__all__ = [
    "PROTOCOL_VERSION",
    "DecoderMessage",
    "GameConnection",
    "GameMessage",
    "GameServer",
    "encode",
    "finite",
    "parse_address",
]
