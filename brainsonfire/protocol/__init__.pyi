from ._client import GameConnection, parse_address
from ._messages import PROTOCOL_VERSION, Message, encode, finite
from ._server import GameServer

__all__ = [
    "PROTOCOL_VERSION",
    "GameConnection",
    "GameServer",
    "Message",
    "encode",
    "finite",
    "parse_address",
]
