"""Which songs count towards the online experiment's answer. No rule here looks at the hits."""

from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from brainsonfire.analysis.studies._live import LiveSong
from brainsonfire.sessions import Block

COMPARED = ("real", "air", "observe")
_MOST_NOTES_WITH_EMG = 0.2  # of a watcher's notes; more is drumming along, not a twitch


class Reason(StrEnum):
    """Why a song does not count. Each value completes "The song is left out because ..."."""

    NOT_IN_PROTOCOL = "it was not a step of the protocol"
    SET_ASIDE = "the experimenter set it aside"
    PLAYED_AGAIN = "its step was played again"
    OTHER_CONDITION = "its condition is not part of the comparison"
    NO_NOTES = "it ended before its first note"
    STROKES_UNKNOWN = "its true strokes are not known"
    ASSISTED = "it had timing assist"
    THRESHOLD_MOVED = "the threshold was moved"
    WATCHER_MOVED = "the EMG shows that the watcher moved"
    NOT_FROM_THE_PADS = "its model had learned from more than the pads"
    OTHER_MODEL = "another model played it"


class LeftOut(NamedTuple):
    """A block that was played by EEG, and does not count."""

    block: str
    song: str
    condition: str
    reason: Reason


def choose_songs(
    songs: Sequence[LiveSong], set_aside: Sequence[Block]
) -> tuple[list[LiveSong], list[LeftOut]]:
    """The songs that count, and all the others with their reasons. `songs` are in playing order."""
    last_tries = {song.step: song for song in songs}
    judged = [(song, _reason(song, last_tries[song.step] is song)) for song in songs]
    fair = [song for song, reason in judged if not reason]
    model = _main_model(fair)
    left_out = [
        LeftOut(song.block, song.song, song.condition, reason or Reason.OTHER_MODEL)
        for song, reason in judged
        if reason or song.setup.model != model
    ]
    left_out += [LeftOut(b.name, b.source, b.condition, Reason.SET_ASIDE) for b in set_aside]
    return [song for song in fair if song.setup.model == model], sorted(left_out)


def _reason(song: LiveSong, is_last_try: bool) -> Reason | None:
    """The first reason that there is to leave the song out."""
    with_emg = song.notes_with_emg or 0
    applies = {
        Reason.NOT_IN_PROTOCOL: song.step is None,
        Reason.PLAYED_AGAIN: not is_last_try,
        Reason.OTHER_CONDITION: song.condition not in COMPARED,
        Reason.NO_NOTES: not song.notes + with_emg,
        Reason.STROKES_UNKNOWN: song.outcome is None,
        Reason.ASSISTED: song.setup.assisted,
        Reason.THRESHOLD_MOVED: bool(song.threshold_moves),
        Reason.WATCHER_MOVED: with_emg > _MOST_NOTES_WITH_EMG * (song.notes + with_emg),
        Reason.NOT_FROM_THE_PADS: song.setup.trained_on not in ([], ["real"]),
    }
    return next((reason for reason, holds in applies.items() if holds), None)


def _main_model(songs: Sequence[LiveSong]) -> str | None:
    """The model that played the most conditions, then the most songs. A tie goes to the first."""

    def coverage(model: str) -> tuple[int, int]:
        conditions = [song.condition for song in songs if song.setup.model == model]
        return len(set(conditions)), len(conditions)

    return max((song.setup.model for song in songs), key=coverage, default=None)
