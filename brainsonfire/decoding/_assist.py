"""Timing assist: near a note, less evidence will do. It knows notes' times, never their lanes."""

from bisect import bisect_left
from collections.abc import Sequence

ASSIST_REACH_SECONDS = 0.11


def near_a_note(time: float, notes: Sequence[float]) -> bool:
    index = bisect_left(notes, time - ASSIST_REACH_SECONDS)
    return index < len(notes) and notes[index] <= time + ASSIST_REACH_SECONDS
