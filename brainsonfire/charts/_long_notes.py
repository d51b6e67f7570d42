"""Long notes, for play by imagined movement: from any song, or from a recording's cues."""

import random
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from brainsonfire._base import limits
from brainsonfire.charts._chart import DRUM_KIT, Beat, Chart, Note, Tone
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.steering import LongNote

LONG_NOTES = "long notes"
"""Stands in the place of a difficulty, which keeps these scores apart from the drum game's."""

# The evidence for a hand peaks 1.5 s after its cue and then fades, so a note lasts 3 to 4 s.
_SHORTEST_SECONDS, _LONGEST_SECONDS = 3.0, 4.0
_REST_SECONDS = 1.5  # at least; the rhythms need this long to come back
_LONGEST_WAIT_SECONDS = 3.0  # for a bar line; music with longer bars gets a note on a beat
_SLACK_SECONDS = 1e-6  # for the rounding of beats' times

_BEAT_SECONDS = 0.55  # roughly, in the music for a recording's cues
_CHORDS = (57, 60, 64), (53, 57, 60), (55, 60, 64), (55, 59, 62)  # A minor, F, C and G
_MARIMBA, _BASS, _STRINGS, _HI_HAT = 12, 33, 48, 42  # General MIDI's numbers


def with_long_notes(chart: Chart, rng: random.Random) -> Chart:
    """The same music with long notes on its bars, half for each hand, in an order that `rng` draws.

    A chart that has long notes already keeps their times. If its lanes are fixed, it keeps all.
    """
    if chart.lanes_are_fixed:
        return chart
    spans = [(note.time, note.seconds) for note in chart.long_notes] or _spans(chart)
    # Every order is equally likely, long runs included. A limit on runs would let a player guess
    # the next lane, and the test against luck would no longer hold.
    lanes = [Lane.LEFT, Lane.RIGHT] * (len(spans) // 2)
    rng.shuffle(lanes)
    notes = [LongNote(time, lane, seconds) for (time, seconds), lane in zip(spans, lanes)]
    return _holding(chart, notes)


def with_these_long_notes(chart: Chart, long_notes: Iterable[LongNote]) -> Chart:
    """The same music with exactly these notes, whose lanes no play will shuffle."""
    return replace(_holding(chart, sorted(long_notes)), lanes_are_fixed=True)


def chart_of_cues(name: str, long_notes: Iterable[LongNote]) -> Chart:
    """A chart of exactly these notes, such as a recording's cues, with music that fits them."""
    notes = sorted(long_notes)
    if not notes:
        raise BofError(f"{name} has no cues for the left or the right hand.")
    end = notes[-1].time + notes[-1].seconds
    if end > limits.SONG_SECONDS or len(notes) > limits.CHART_NOTES:
        raise BofError(
            f"{name} is too long for a song. Cut it to {limits.SONG_SECONDS // 60} minutes or less."
        )
    bar_lines = sorted({min(0.0, notes[0].time), *(note.time for note in notes), end + 1})
    beats, tones = _music(bar_lines)
    return with_these_long_notes(Chart(name=name, notes=(), beats=beats, tones=tones), notes)


def _holding(chart: Chart, notes: Sequence[LongNote]) -> Chart:
    return replace(
        chart,
        long_notes=tuple(notes),
        notes=tuple(Note(note.time, note.lane) for note in notes),
        calls=(),
        difficulty=LONG_NOTES,
        difficulties=(LONG_NOTES,),
        merged=0,
        thinned=0,
    )


def _spans(chart: Chart) -> list[tuple[float, float]]:
    """The start and length of each long note. Their number is even, and at least two."""
    spans = _spans_in_phrases(chart)
    if len(spans) < 2:
        spans = _spans_throughout(chart)
    return spans[: len(spans) // 2 * 2]


def _spans_in_phrases(chart: Chart) -> list[tuple[float, float]]:
    """A note at the start of each phrase, and more within a long one. Silence gets none."""
    starts: list[float] = []
    pace = _SHORTEST_SECONDS + _REST_SECONDS
    openings = {start for start, _ in chart.phrases}
    for start, end in chart.phrases:
        # A note in the middle of a phrase must leave time to rest before the next phrase.
        latest = end - (pace if end in openings else _SHORTEST_SECONDS)
        time = max(start, starts[-1] + pace if starts else _REST_SECONDS)
        if time == start and end - start >= _SHORTEST_SECONDS:
            starts.append(start)
            time += pace
        while (time := _next_start(chart.beats, time)) <= latest:
            starts.append(time)
            time += pace
    return [
        (start, _length(chart.beats, start, following))
        for start, following in pairwise([*starts, float("inf")])
    ]


def _spans_throughout(chart: Chart) -> list[tuple[float, float]]:
    spans: list[tuple[float, float]] = []
    song_end = chart.seconds
    first = min(note.time for note in chart.notes + chart.calls)
    start = _next_start(chart.beats, max(first - _REST_SECONDS, _REST_SECONDS))
    while start + _SHORTEST_SECONDS <= song_end or len(spans) < 2:
        following = _next_start(chart.beats, start + _SHORTEST_SECONDS + _REST_SECONDS)
        spans.append((start, _length(chart.beats, start, following)))
        start = following
    return spans


def _length(beats: Sequence[Beat], start: float, following: float) -> float:
    """As long as leaves a rest before the following note, and ending on a beat if one fits."""
    room = min(_LONGEST_SECONDS, following - _REST_SECONDS - start)
    lengths = [round(beat.time - start, 6) for beat in beats]
    on_a_beat = [length for length in lengths if _SHORTEST_SECONDS <= length <= room]
    return max(on_a_beat, default=round(room, 6))


def _next_start(beats: Sequence[Beat], earliest: float) -> float:
    """The first bar line from `earliest` on. If none comes soon, a beat has to do, or no beat."""
    soon = [b for b in beats if -_SLACK_SECONDS <= b.time - earliest <= _LONGEST_WAIT_SECONDS]
    bar_lines = [beat for beat in soon if beat.starts_bar]
    return next((beat.time for beat in bar_lines or soon), earliest)


def _music(bar_lines: Sequence[float]) -> tuple[tuple[Beat, ...], tuple[Tone, ...]]:
    """One chord from each bar line to the next. It depends on their times alone, never on lanes."""
    beats, tones = [], []
    for bar, (start, end) in enumerate(pairwise(bar_lines)):
        chord = _CHORDS[bar % len(_CHORDS)]
        count = max(1, 2 * round((end - start) / _BEAT_SECONDS / 2))
        beat_seconds = (end - start) / count
        for beat in range(count):
            time = start + beat * beat_seconds
            beats.append(Beat(time, beat % 4 == 0))
            tones.append(Tone(time, 0.1, DRUM_KIT, _HI_HAT, 56))
            for half in (0, 1):
                pitch = chord[(0, 2, 1, 2, 0, 1, 2, 1)[(2 * beat + half) % 8]] + 12
                at = time + half * beat_seconds / 2
                tones.append(Tone(at, beat_seconds / 2, _MARIMBA, pitch, 76 - 16 * half))
            if beat % 2 == 0:
                tones.append(Tone(time, 1.8 * beat_seconds, _BASS, chord[0] - 24, 84))
            if beat % 4 == 0:
                held = min(4 * beat_seconds, end - time)
                tones += [Tone(time, held, _STRINGS, pitch, 60) for pitch in chord]
    return tuple(beats), tuple(tones)
