"""Choosing which of the music's onsets become notes, in which lane and at which difficulty."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import chain, groupby
from typing import NamedTuple

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.charts._audio_beats import Grid
from brainsonfire.charts._audio_onsets import Onsets
from brainsonfire.charts._chart import Note
from brainsonfire.events import Lane

# As in drum charts, where the kick is on the right and the snare on the left.
_LOW_LANE, _HIGH_LANE = Lane.RIGHT, Lane.LEFT
_STEPS = 12  # in a beat, which holds both sixteenths and triplets
# How much a note is worth at each step of a beat. The last entry is the next beat.
_STEP_WORTH = {0: 1.0, 3: 0.3, 4: 0.3, 6: 0.6, 8: 0.35, 9: 0.3, 12: 1.0}
_SNAP_SECONDS, _SHARP_SNAP_SECONDS = 0.03, 0.003  # how far a note may move to sit on the grid
_HISS_STRENGTH = 0.15  # a weaker onset without a clear attack is a ripple of background noise
_ALIKE = 0.9  # the cosine of two bars' strengths, from which they count as one bar repeated
_CLEAR_SPLIT = 0.75  # the share of the pitches' variance that two kinds of sound must explain
_ONE_PITCH_OCTAVES = 0.1
_MOST_FOR_ONE_HAND, _EVEN_ENOUGH = 0.62, 0.55  # shares of the easy notes
_ONE_HANDED_LOSS = 0.6  # of a pattern's worth, if all its notes are for one hand
_PHRASE_BARS = 4


class _Level(NamedTuple):
    gap_seconds: float
    least_worth: float


# Easy keeps the 0.6 s that play by EEG needs, so that it is never thinned.
_LEVELS = {
    "easy": _Level(0.601, 0.08),
    "medium": _Level(0.28, 0.08),
    "hard": _Level(0.17, 0.06),
    "expert": _Level(0.09, 0.03),
}


class _Sound(NamedTuple):
    time: float
    strength: float
    octave: float


class _Candidate(NamedTuple):
    """A possible note in a bar."""

    step: int
    worth: float
    lane: Lane


class _Figure(NamedTuple):
    """What a bar and all its repeats have in common."""

    bars: list[int]
    steps: int
    step_seconds: float
    candidates: list[_Candidate]


_Bars = dict[int, dict[int, _Sound]]
"""The sounds by their bar, and by their step in it."""


class Arrangement(NamedTuple):
    notes: dict[str, list[Note]]
    """For each difficulty."""
    phrases: list[tuple[float, float]]
    """The start and the end of each, in seconds."""


def arrange(onsets: Onsets, grid: Grid) -> Arrangement:
    bars = _on_the_grid(onsets, grid)
    split = _pitch_split(onsets)
    figures = [_figure(group, bars, grid, split) for group in _repeats(bars, grid)]
    phrases = _phrases(bars)
    notes = {name: _notes(figures, bars, phrases, level) for name, level in _LEVELS.items()}
    if onsets.octaves.std() < _ONE_PITCH_OCTAVES:  # as with a metronome: the hands take turns
        turns = _LOW_LANE, _HIGH_LANE
        for part in notes.values():
            part[:] = [Note(note.time, turns[index % 2]) for index, note in enumerate(part)]
    lines = grid.beats[:: grid.beats_per_bar]
    return Arrangement(notes, [(lines[phrase[0]], lines[phrase[-1] + 1]) for phrase in phrases])


def _on_the_grid(onsets: Onsets, grid: Grid) -> _Bars:
    numbers = np.arange(len(grid.beats))
    bars: _Bars = defaultdict(dict)
    for time, strength, octave, is_sharp in zip(*onsets):
        if strength < _HISS_STRENGTH and not is_sharp:
            continue
        beat, part = divmod(np.interp(time, grid.beats, numbers), 1)
        step = int(beat) * _STEPS + min(_STEP_WORTH, key=lambda s: abs(s - part * _STEPS))
        on_grid = np.interp(step / _STEPS, numbers, grid.beats)
        if abs(on_grid - time) <= (_SHARP_SNAP_SECONDS if is_sharp else _SNAP_SECONDS):
            time = max(on_grid, 0)
        elif not is_sharp:
            continue
        bar, step = divmod(step, _STEPS * grid.beats_per_bar)
        if step not in bars[bar] or strength > bars[bar][step].strength:
            bars[bar][step] = _Sound(float(time), float(strength), float(octave))
    return dict(bars)


def _pitch_split(onsets: Onsets) -> float:
    """The pitch between low and high: in the gap between two kinds of sound, or else the median.

    The gap is found by Otsu's method. Strong onsets count most, as they become the notes.
    """
    order = np.argsort(onsets.octaves)
    octaves, weights = onsets.octaves[order], np.minimum(onsets.strengths[order], 1) ** 2
    weights = weights / weights.sum()
    centred = octaves - weights @ octaves
    below = np.cumsum(weights)[:-1]
    explained = np.cumsum(weights * centred)[:-1] ** 2 / (below * (1 - below) + 1e-9)
    cut = explained.argmax()
    if explained[cut] < _CLEAR_SPLIT * (weights @ centred**2):
        cut = np.abs(below - 0.5).argmin()
    return float(octaves[cut : cut + 2].mean())


def _repeats(bars: _Bars, grid: Grid) -> list[list[int]]:
    """Group the bars that have the same rhythm, with low and high sounds in the same places."""
    octaves = [sound.octave for sounds in bars.values() for sound in sounds.values()]
    extremes = np.percentile(octaves, [5, 95])
    groups: list[list[int]] = []
    firsts: list[Floats] = []
    for bar, sounds in bars.items():
        shape = np.zeros((_STEPS * grid.beats_per_bar, 2))
        for step, sound in sounds.items():
            height = np.interp(sound.octave, extremes, [0, 1])
            shape[step] = sound.strength * height, sound.strength * (1 - height)
        unit = shape.ravel() / np.linalg.norm(shape)
        likeness = [first @ unit for first in firsts]
        if max(likeness, default=0) >= _ALIKE:
            groups[np.argmax(likeness)].append(bar)
        else:
            groups.append([bar])
            firsts.append(unit)
    return groups


def _figure(group: list[int], bars: _Bars, grid: Grid, split_octave: float) -> _Figure:
    candidates = []
    for step in {step for bar in group for step in bars[bar]}:
        sounds = [bars[bar][step] for bar in group if step in bars[bar]]
        strength = sum(sound.strength for sound in sounds) / len(group)
        is_low = np.median([sound.octave for sound in sounds]) < split_octave
        worth = strength * _STEP_WORTH[step % _STEPS]
        candidates.append(_Candidate(step, worth, _LOW_LANE if is_low else _HIGH_LANE))
    steps = _STEPS * grid.beats_per_bar
    shortest = np.diff(grid.beats[:: grid.beats_per_bar])[group].min()
    return _Figure(group, steps, shortest / steps, sorted(candidates, key=lambda c: -c.worth))


def _pattern(figure: _Figure, level: _Level, favoured: Lane | None) -> list[_Candidate]:
    """The notes of a bar that are worth most together, and keep their gap when it repeats.

    Without a favoured lane, a pattern that shares its notes between the hands is preferred.
    """
    usable = [c for c in figure.candidates if c.worth >= level.least_worth]
    gap_steps = level.gap_seconds / figure.step_seconds

    def filled(order: Iterable[_Candidate]) -> list[_Candidate]:
        chosen: list[_Candidate] = []
        for new in order:
            distances = ((new.step - old.step) % figure.steps for old in chosen)
            if all(gap_steps <= distance <= figure.steps - gap_steps for distance in distances):
                chosen.append(new)
        return chosen

    def value(pattern: list[_Candidate]) -> float:
        if favoured:
            return sum(c.worth * (1 if c.lane == favoured else 0.1) for c in pattern)
        lopsided = abs(2 * sum(c.lane == _LOW_LANE for c in pattern) / len(pattern) - 1)
        return sum(c.worth for c in pattern) * (1 - _ONE_HANDED_LOSS * lopsided)

    options = []
    for seed in usable:
        pair = filled([seed, *(c for c in usable if c.lane != seed.lane)])[:2]
        options += [filled([seed, *usable]), filled([*pair, *usable])]
    return max(options, key=value, default=[])


def _notes(
    figures: list[_Figure], bars: _Bars, phrases: list[list[int]], level: _Level
) -> list[Note]:
    """Every bar's pattern.

    Play by EEG needs both hands alike. So if easy would give one hand most notes, as when there
    is room for only the kicks or only the snares, every other phrase favours the idle hand.
    """
    in_bar = _notes_by_bar(figures, bars, level, None)

    def share(lane: Lane) -> float:
        notes = _spaced(in_bar, level)
        return sum(note.lane == lane for note in notes) / max(1, len(notes))

    idle, busy = sorted((_LOW_LANE, _HIGH_LANE), key=share)
    if level == _LEVELS["easy"] and share(busy) > _MOST_FOR_ONE_HAND:
        others = _notes_by_bar(figures, bars, level, idle)
        for bar in chain(*phrases[1::2], *map(reversed, phrases[::2])):
            if share(busy) <= _EVEN_ENOUGH:
                break
            in_bar[bar] = others[bar]
    return _spaced(in_bar, level)


def _notes_by_bar(
    figures: list[_Figure], bars: _Bars, level: _Level, favoured: Lane | None
) -> dict[int, list[Note]]:
    notes = {}
    for figure in figures:
        pattern = sorted(_pattern(figure, level, favoured))
        for bar in figure.bars:
            notes[bar] = [
                Note(bars[bar][c.step].time, c.lane) for c in pattern if c.step in bars[bar]
            ]
    return notes


def _spaced(in_bar: dict[int, list[Note]], level: _Level) -> list[Note]:
    """All notes in order, without any that come too soon where two patterns meet."""
    kept: list[Note] = []
    for note in sorted(chain(*in_bar.values())):
        if not kept or note.time - kept[-1].time >= level.gap_seconds:
            kept.append(note)
    return kept


def _phrases(bars: _Bars) -> list[list[int]]:
    """The bars that sound, in fours, counted anew after each silent bar."""
    phrases = []
    for _, run in groupby(enumerate(sorted(bars)), key=lambda pair: pair[1] - pair[0]):
        numbers = [bar for _, bar in run]
        if len(numbers) > 1 and min(bars[numbers[0]]) > _STEPS:  # an upbeat, before the phrase
            phrases.append([numbers.pop(0)])
        phrases += [numbers[i : i + _PHRASE_BARS] for i in range(0, len(numbers), _PHRASE_BARS)]
    return phrases
