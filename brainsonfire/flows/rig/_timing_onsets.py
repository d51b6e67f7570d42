"""Finding a delay in the sensors' signals: how long after each event does a channel respond?

Nothing is assumed of a sensor's sign, gain or shape. A response is any sudden change after a quiet
stretch. The events come at irregular times, so only a true response keeps its distance from them.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d, minimum_filter1d
from scipy.signal import oaconvolve
from scipy.stats import binom

from brainsonfire._base import Floats

FEWEST_EVENTS = 10
"""Fewer could not be told from chance."""
_HUM_HZ = sorted({mains * harmonic for mains in (50, 60) for harmonic in range(1, 8)})
_SWING_SECONDS = 0.005  # holds half a cycle of a click or a piezo's ringing
_ONSET_SHARE = 0.2  # of a typical response; weaker crosstalk and echoes are ignored
_QUIET_SECONDS = 0.015  # before an onset, so that a ringing sensor counts once
_LEAST_CONTRAST = 4  # a response's swing, in times the usual swing
_ANSWER_SECONDS = 0.04  # the width of one answer: a screen's delays scatter over a frame or two
_ANSWERED_SHARE, _RIVAL_SHARE = 0.7, 0.4  # of the events, for an answer and for a second one
_ANSWER_CHANCE, _RIVAL_CHANCE = 1e-6, 1e-3  # the first is strict, as many channels are searched
_SAME_ANSWER_SECONDS = 0.004  # two channels that agree this well have picked up the same thing


class Answer(NamedTuple):
    """A channel's responses that keep the same distance from the events."""

    channel: str
    lags: Floats
    """Seconds from each answered event to its response."""
    strength: float
    """The size of a typical response, in the channel's units."""

    @property
    def median(self) -> float:
        return float(np.median(self.lags))


def find_answers(
    signals: Mapping[str, Floats], sfreq: float, events: Floats, reach: tuple[float, float]
) -> list[Answer]:
    """Every different delay that the channels show, the strongest first. One is a measurement.

    `events` are in seconds from the first sample. `reach` is the least and the greatest lag sought.
    """
    if len(events) < FEWEST_EVENTS:
        return []
    found = [
        answer
        for name, signal in signals.items()
        for answer in _answers_of(name, signal, sfreq, events, reach)
    ]
    different: list[Answer] = []
    same = max(_SAME_ANSWER_SECONDS, 1.5 / sfreq)
    for answer in sorted(found, key=lambda answer: -answer.strength):
        if all(abs(answer.median - other.median) > same for other in different):
            different.append(answer)
    return different


def _answers_of(
    name: str, signal: Floats, sfreq: float, events: Floats, reach: tuple[float, float]
) -> list[Answer]:
    swing = _swing(_without_hum(signal, sfreq), sfreq)
    windows = np.clip(np.round((events[:, None] + reach) * sfreq).astype(int), 0, len(swing))
    usual = float(np.median(swing))
    strength = float(np.median([swing[start:stop].max(initial=0) for start, stop in windows]))
    if strength <= _LEAST_CONTRAST * usual:
        return []
    onsets = _onsets(swing, usual, strength, sfreq)
    lags = onsets[None, :] - events[:, None]  # (events, onsets)
    lags[(lags < reach[0]) | (lags > reach[1])] = np.inf
    # How often a stretch as wide as an answer would hold an onset by luck.
    luck = min(1.0, len(onsets) * _ANSWER_SECONDS * sfreq / len(swing))

    def is_real(taken: Floats, share: float, chance: float) -> bool:
        by_luck = float(binom.sf(len(taken) - 1, len(events), luck))
        return len(taken) >= share * len(events) and by_luck < chance

    first, second = _take_commonest(lags), _take_commonest(lags)
    if is_real(second, _RIVAL_SHARE, _RIVAL_CHANCE):
        return [Answer(name, first, strength), Answer(name, second, strength)]
    return [Answer(name, first, strength)] * is_real(first, _ANSWERED_SHARE, _ANSWER_CHANCE)


def _without_hum(signal: Floats, sfreq: float) -> Floats:
    """Subtract the hum, as fitted over the second around each sample. A notch filter would ring."""
    finite = np.isfinite(signal)
    centred = np.where(finite, signal - (np.median(signal[finite]) if finite.any() else 0), 0.0)
    seconds = np.arange(-round(sfreq / 2), round(sfreq / 2) + 1) / sfreq
    taper = np.hanning(len(seconds))
    waves = sum(np.cos(2 * np.pi * hertz * seconds) for hertz in _HUM_HZ if hertz < sfreq / 2)
    clean: Floats = centred - oaconvolve(centred, 2 * waves * taper / taper.sum(), "same")
    return clean


def _swing(signal: Floats, sfreq: float) -> Floats:
    """The range of the last few milliseconds. It looks only back, so no onset comes early."""
    size = max(2, round(_SWING_SECONDS * sfreq))
    back = (size - 1) // 2
    swing: Floats = maximum_filter1d(signal, size, origin=back)
    return swing - minimum_filter1d(signal, size, origin=back)


def _onsets(swing: Floats, usual: float, strength: float, sfreq: float) -> Floats:
    """The seconds at which the swing first grows large after a quiet stretch."""
    rise = _ONSET_SHARE * (strength - usual)
    threshold = max(usual + rise, 0.75 * _LEAST_CONTRAST * usual)
    restless = np.flatnonzero(swing > max(usual + rise / 2, 0.75 * threshold))
    burst_starts = restless[np.diff(restless, prepend=-np.inf) > _QUIET_SECONDS * sfreq]
    large = np.flatnonzero(swing > threshold)
    first_of_burst = np.unique(np.searchsorted(burst_starts, large, "right"), return_index=True)[1]
    # The change came at some time between this sample and the one before.
    return (large[first_of_burst] - 0.5) / sfreq


def _take_commonest(lags: Floats) -> Floats:
    """Remove and return the lags, one an event, in the stretch that answers the most events."""

    def within(start: float) -> Floats:
        return np.where((lags >= start) & (lags < start + _ANSWER_SECONDS), lags, np.inf)

    starts = np.sort(lags[np.isfinite(lags)])
    if not len(starts):
        return starts
    inside = within(max(starts, key=lambda start: np.isfinite(within(start)).any(axis=1).sum()))
    rows = np.flatnonzero(np.isfinite(inside).any(axis=1))
    columns = inside[rows].argmin(axis=1)
    taken: Floats = lags[rows, columns]
    lags[rows, columns] = np.inf
    return taken
