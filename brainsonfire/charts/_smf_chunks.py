"""Cutting a MIDI file into its tracks, without trusting the lengths and the count that it states.

Old editors and converters get them wrong, and players do not mind. A track also ends with an
end-of-track event, and the next begins with `MTrk`, so a whole track can be told from a cut one.
"""

import struct
from typing import NamedTuple

from brainsonfire._base import counted
from brainsonfire.errors import BofError

END_OF_TRACK = b"\xff\x2f\0"
_FILE, _TRACK = b"MThd", b"MTrk"
_CHUNK_HEAD_BYTES = 8  # four letters, then the length of the chunk's body
_FILE_HEAD_BYTES = 14
_RIFF_HEAD_BYTES = 20
_CUT_SHORT = "the MIDI data is cut short"


class Chunks(NamedTuple):
    """A MIDI file's header, and the bytes of each of its tracks."""

    layout: int
    """The file's type: 0, 1 or 2."""
    stated_tracks: int
    division: int
    tracks: list[bytes]


def split_midi(content: bytes) -> Chunks:
    """Find the tracks of a MIDI file. It may be wrapped in a RIFF header (.rmi)."""
    if content.startswith(b"RIFF"):
        content = content[_RIFF_HEAD_BYTES:]
    if not content.startswith(_FILE):
        raise BofError("it is not a MIDI file")
    if len(content) < _FILE_HEAD_BYTES:
        raise BofError(_CUT_SHORT)
    layout, stated, division = struct.unpack_from(">HHH", content, _CHUNK_HEAD_BYTES)
    tracks: list[bytes] = []
    at = _FILE_HEAD_BYTES
    # Past the stated count, a track is taken only if it follows at once: the rest may be junk.
    while len(tracks) < max(stated, 1) or content.startswith(_TRACK, at):
        start = _next_track(content, at)
        if start is None:
            if not tracks or (content[at:] and _TRACK.startswith(content[at:])):
                raise BofError(f"{_CUT_SHORT} ({len(tracks)} of {counted(stated, 'track')})")
            break
        at = _track_end(content, start)
        tracks.append(content[start + _CHUNK_HEAD_BYTES : at])
    return Chunks(layout, stated, division, tracks)


def _stated_end(content: bytes, start: int) -> int:
    body = start + _CHUNK_HEAD_BYTES
    return body + int.from_bytes(content[start + 4 : body])


def _next_track(content: bytes, at: int) -> int | None:
    """Where the next track begins, after any chunks of other kinds and any padding."""
    while not content.startswith(_TRACK, at) and content[at : at + 4].isalnum():
        if _stated_end(content, at) > len(content):
            break
        at = _stated_end(content, at)
    start = content.find(_TRACK, at)
    return start if start >= 0 else None


def _track_end(content: bytes, start: int) -> int:
    """Where the track that begins at `start` really ends."""
    body, stated = start + _CHUNK_HEAD_BYTES, _stated_end(content, start)
    if (joint := content.find(END_OF_TRACK + _TRACK, body, stated + len(_TRACK))) >= 0:
        return joint + len(END_OF_TRACK)
    if (
        stated == len(content)
        or content.startswith(_TRACK, stated)
        or (stated < len(content) and content.endswith(END_OF_TRACK, body, stated))
    ):
        return stated
    following = content.find(_TRACK, body)
    limit = following if following >= 0 else len(content)
    if (last_event := content.rfind(END_OF_TRACK[:2], body, limit)) >= 0:
        return min(last_event + len(END_OF_TRACK), limit)
    if following < 0 and stated > limit:
        raise BofError(_CUT_SHORT)
    return limit if following >= 0 else stated
