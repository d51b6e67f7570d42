"""Keeping a decoder's decisions from passing for strokes, where the game's plain markers are used.

`hit/left` and `hit/right` are true strokes in play on pads or keys, and decisions in play by EEG.
"""

import math
import re
from typing import NamedTuple

from brainsonfire._base import counted
from brainsonfire.eeg.files import Mark, RecordingFile
from brainsonfire.errors import BofError
from brainsonfire.sessions._game_events import blocks_in

_STREAM, _HITS = "BrainsOnFire", ("hit/left", "hit/right")
_PLAIN = re.compile(r"song/(start .*|pause|end)|note/(left|right)( for .*)?|hit/(left|right)")
# A stroke is sent before any note that is due after it, give or take the pads' measured delay. A
# decision is dated back to the movement, and so is often sent after a later note.
_OVERTAKEN_SECONDS = 0.04
_FEWEST_OVERTAKEN = 3  # one or two could be a pad's hiccup
_DECISION_AGE_SECONDS = 1.0  # a decision may be dated this long before its song's start


class _Song(NamedTuple):
    start: float
    stop: float
    is_decoded: bool | None
    """None if the markers leave it open."""


def is_plain_marker(mark: Mark) -> bool:
    return bool(_PLAIN.fullmatch(mark.code))


def without_decisions(
    file: RecordingFile, chosen: list[Mark], are_named: bool, remarks: list[str]
) -> tuple[list[Mark], list[tuple[float, float]]]:
    """The chosen marks that are no decisions, and the stretches whose strokes are thus unknown.

    Codes that the user named are believed, unless the game's own events say otherwise.
    """
    decisions: set[Mark] = set()
    spans, unsure, suspect, taken = [], 0, 0, set(chosen)
    for name, marks in file.marks.items():
        if not (name.startswith(_STREAM) or any(m.code.startswith("song/start ") for m in marks)):
            continue
        hits = [mark for mark in marks if mark.code in _HITS and mark in taken]
        known = _songs_by_events(file, name)
        for song in [*known, *_songs_by_markers(marks)]:
            inside = {hit for hit in hits if song.start <= hit.time <= song.stop}
            hits = [hit for hit in hits if hit not in inside]
            if inside and song.is_decoded and (song in known or not are_named):
                decisions |= inside
                spans.append((max(song.start, 0.0), song.stop))
            elif song.is_decoded:
                suspect += len(inside)
            elif song.is_decoded is None:
                unsure += len(inside)
    strokes = [mark for mark in chosen if mark not in decisions]
    if decisions and not strokes:
        cure = (
            "Import it without --left, --right or --shift, and they are kept as decisions."
            if file.game
            else "If you know that they are strokes, add --left hit/left --right hit/right."
        )
        raise BofError(f"Its markers hit/left and hit/right are a decoder's decisions. {cure}")
    if decisions:
        remarks.append(
            f"{counted(len(decisions), 'marker')} hit/left and hit/right are a decoder's "
            "decisions, not strokes. Their songs are marked bad."
        )
    if suspect:
        remarks.append(
            f"Warning: the markers hit/left and hit/right look like a decoder's decisions "
            f"({suspect}x). They are taken as strokes only because you named them."
        )
    if unsure:
        remarks.append(
            f"Warning: the markers hit/left and hit/right are taken as strokes ({unsure}x). That "
            "is right only for play on pads or keys: in play by EEG or socket they are a decoder's "
            "decisions, and must not be trained on. Record the stream BrainsOnFire-Events too, "
            "which tells them apart."
        )
    return strokes, spans


def _songs_by_events(file: RecordingFile, stream: str) -> list[_Song]:
    """What the same player's stream of events says, if it was recorded too."""
    if not (log := file.game):
        return []
    sender = f"{_STREAM}-Events{stream.removeprefix(_STREAM).partition('#')[0]}"
    return [
        _Song(
            log.time_near(block.start - _DECISION_AGE_SECONDS * block.hits_are_decisions),
            log.time_near(block.stop),
            block.hits_are_decisions,
        )
        for block in blocks_in(log, [])
        if block.sender == sender
    ]


def _songs_by_markers(marks: list[Mark]) -> list[_Song]:
    """Judge each song by its markers, which are in the order of sending."""
    songs: list[list[Mark]] = [[]]
    for mark in marks:
        if math.isfinite(mark.time):
            songs[-1].append(mark)
        if mark.code == "song/end":
            songs.append([])
    return [
        _Song(min(m.time for m in song), max(m.time for m in song), _looks_decoded(song) or None)
        for song in songs
        if song
    ]


def _looks_decoded(song: list[Mark]) -> bool:
    last_note, overtaken = -math.inf, 0
    for mark in song:
        if mark.code.startswith("note/"):
            last_note = mark.time
        overtaken += mark.code in _HITS and mark.time < last_note - _OVERTAKEN_SECONDS
    return overtaken >= _FEWEST_OVERTAKEN
