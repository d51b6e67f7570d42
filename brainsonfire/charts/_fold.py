"""Folding drums, frets and melodies into two lanes."""

from collections import Counter
from dataclasses import dataclass, field
from statistics import fmean

from brainsonfire.charts._chart import Note, Tone, is_one_stroke, playable
from brainsonfire.charts._tempo import TempoMap
from brainsonfire.events import Lane

Gem = tuple[float, int]
"""A note before folding: its time, and its pad, fret or pitch."""

CHART_SNARE = frozenset({1})  # in a drum chart, pad 1 is the snare, which the left hand plays


@dataclass
class ChartFile:
    """What a chart file holds, whatever its format."""

    tempo: TempoMap
    gems: dict[str, list[Gem]]
    """By difficulty."""
    left_drums: frozenset[int] | None
    """For drums, the pads of the left hand. None for a pitched part."""
    calls: list[Gem] = field(default_factory=list)
    tones: list[Tone] = field(default_factory=list)
    details: dict[str, str] = field(default_factory=dict)
    delay_seconds: float = 0.0
    sections: dict[int, str] = field(default_factory=dict)
    """Their names, by the tick at which each begins."""
    phrases: list[tuple[float, float]] = field(default_factory=list)
    """The start and the end of each, in seconds."""
    remarks: list[str] = field(default_factory=list)
    """What was odd about the file, in clauses that follow its name."""


def fold(gems: list[Gem], left_drums: frozenset[int] | None) -> list[Note]:
    """Give each note of the file a lane.

    A drum goes to the hand that a drummer would use. Of a pitched part, the lower notes go left and
    the higher ones right, and a chord becomes one note at its mean pitch. Music that was played by
    hand is never exactly together, so notes a few milliseconds apart count as simultaneous.
    """
    if left_drums is not None:
        hands = {Note(time, Lane.LEFT if pad in left_drums else Lane.RIGHT) for time, pad in gems}
        return list(playable(hands))
    chords: list[tuple[float, list[int]]] = []
    for time, pitch in sorted(gems):
        if not chords or not is_one_stroke(chords[-1][0], time):
            chords.append((time, []))
        chords[-1][1].append(pitch)
    heights = {time: fmean(pitches) for time, pitches in chords}
    split = _most_even_split(Counter(heights.values()))
    return [Note(time, Lane.LEFT if at <= split else Lane.RIGHT) for time, at in heights.items()]


def _most_even_split(counts: Counter[float]) -> float:
    """The pitch that divides the notes most evenly: those up to it, and those above it."""
    total, below, imbalance = counts.total(), 0, {}
    for height in sorted(counts):
        below += counts[height]
        imbalance[height] = abs(2 * below - total)
    return min(imbalance, key=imbalance.__getitem__, default=0.0)
