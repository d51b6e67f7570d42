"""Timing assist: near a note, less evidence will do. It knows notes' times, never their lanes."""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from brainsonfire.decoding._resample import FRAME_RATE_HZ
from brainsonfire.decoding._scoring import ScoredRun

REACH_SECONDS = 0.11
_NOTES_STRUCK_AT_REST = 0.12  # with the hand then a coin toss, half of these are hits


def near_a_note(time: float, notes: Sequence[float]) -> bool:
    index = bisect_left(notes, time - REACH_SECONDS)
    return index < len(notes) and notes[index] <= time + REACH_SECONDS


def assisted_threshold(scored: Sequence[ScoredRun], lanes: int) -> float:
    """The threshold that a player at rest would cross at only a small share of the notes."""
    scores, frames = [], 0
    for part in scored:
        # A movement's peak hides others around it, which a watcher's signal would not.
        hidden = np.ones(2 * round(part.refractory * FRAME_RATE_HZ) + 1)
        idle = np.convolve(~part.run.rest, hidden)[len(hidden) // 2 :][: part.run.frames] == 0
        frames += int(idle.sum())
        scores += [peak.score for peak in part.peaks if idle[part.run.frame_of(peak.time)]]
    chances = frames / FRAME_RATE_HZ / (2 * REACH_SECONDS)
    allowed = int(_NOTES_STRUCK_AT_REST * lanes / 2 * chances)
    return sorted(scores)[-min(allowed, len(scores))] if allowed and scores else np.inf
