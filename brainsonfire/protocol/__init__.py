"""The JSON messages between the game and a decoder, and both ends of their socket.

Promised to users: `GameConnection` and `PROTOCOL_VERSION`.
The other names are for the program's own use, and may change.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
