"""Mu and beta during long notes: a map for each hand, and the controls from other electrodes."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from brainsonfire._base import Bools, Floats, Ints
from brainsonfire.analysis.studies._rhythms import BACK_OF_THE_HEAD, unseen_odds
from brainsonfire.decoding.classifiers import make_folds
from brainsonfire.decoding.imagery import long_notes_of
from brainsonfire.decoding.recipes import RHYTHM_WINDOW_SECONDS, band_covariances
from brainsonfire.decoding.signal import FAST_RATE_HZ, through_frontend
from brainsonfire.eeg import Recording, Role, flat_positions, names
from brainsonfire.events import Lane
from brainsonfire.steering import REACTION_SECONDS, Steering, side_of

MAP_BANDS_HZ = {"mu": (8, 12), "beta": (12, 30)}
_ROWS_OF_BAND = {"mu": slice(0, 1), "beta": slice(1, None)}  # of `band_covariances`
_CONTROL_REGIONS = {
    "back_of_head": BACK_OF_THE_HEAD,
    "forehead_and_temples": re.compile(r"Fp[z12]|AF[z3478]|(F|FT|T|TP)(7|8|9|10)"),
}
_CUE = 2 * FAST_RATE_HZ  # an epoch's samples before its cue: a second to settle, and one of rest
_HOP = FAST_RATE_HZ // 2
_FIRST_END = _CUE + round((REACTION_SECONDS + RHYTHM_WINDOW_SECONDS) * FAST_RATE_HZ)
_FOLDS = 5
# An electrode this many times quieter or noisier than the median is dead or loose.
_QUIETEST, _NOISIEST = 1 / 20, 8


def working_electrodes(fast: Floats) -> Bools:
    """For each column of (samples, electrodes): whether it is neither dead nor loose."""
    size = np.diff(fast, axis=0).std(axis=0)  # of the steps, which blinks hardly change
    return (size > _QUIETEST * np.median(size)) & (size < _NOISIEST * np.median(size))


class RhythmMaps(NamedTuple):
    electrodes: list[str]
    decibels: dict[str, dict[Lane, Floats]]
    """By band and hand: each electrode's power during the notes, over that before the cues."""

    def as_json(self) -> dict[str, dict[str, dict[str, float]]]:
        return {
            band: {
                lane.value: dict(zip(self.electrodes, decibels.round(2).tolist()))
                for lane, decibels in hands.items()
            }
            for band, hands in self.decibels.items()
        }


class NoteEpochs:
    """Each long note with the rest before it, from the electrodes that worked throughout."""

    def __init__(self, recordings: Sequence[Recording]) -> None:
        caps = [names(recording.channels, Role.EEG) for recording in recordings]
        shared = [name for name in flat_positions(caps[0]) if all(name in cap for cap in caps)]
        epochs, lanes, works = [], [], np.ones(len(shared), bool)
        for stretch in (part for one in recordings if shared for _, part in one.stretches()):
            if not (notes := long_notes_of(stretch)):
                continue
            fast = through_frontend(stretch, shared)
            works &= working_electrodes(fast)
            for note in notes:
                first = round(note.time * FAST_RATE_HZ) - _CUE
                epoch = fast[first : round((note.time + note.seconds) * FAST_RATE_HZ)]
                if first >= 0 and len(epoch) >= _FIRST_END:
                    epochs.append(epoch)
                    lanes.append(note.lane)
        self._electrodes = [name for name, is_good in zip(shared, works) if is_good]
        self._epochs = [epoch[:, works] for epoch in epochs]
        self._lanes = lanes
        self._is_right = np.array([lane == Lane.RIGHT for lane in lanes], bool)
        self._fewest_of_a_hand = min(map(lanes.count, Lane))

    def maps(self) -> RhythmMaps | None:
        """Against the average reference. None without both hands and three electrodes."""
        if not self._fewest_of_a_hand or len(self._electrodes) < 3:
            return None
        before, during = [], []
        for epoch in self._epochs:
            referenced = epoch - epoch.mean(axis=1, keepdims=True)
            ends = np.r_[_CUE, _window_ends(epoch)]
            powers = band_covariances(referenced, ends).diagonal(axis1=2, axis2=3)
            before.append(powers[0].copy())  # a view would keep all the covariances in memory
            during.append(powers[1:].mean(axis=0))
        decibels = {}
        for band, rows in _ROWS_OF_BAND.items():
            rest, notes = (
                10 * np.log10(np.array(power)[:, rows].sum(axis=1) + 1e-12)
                for power in (before, during)
            )
            # Both hands share one baseline, so that its noise drops out of their difference.
            decibels[band] = {
                lane: notes[self._is_right == (lane == Lane.RIGHT)].mean(axis=0) - rest.mean(axis=0)
                for lane in Lane
            }
        return RhythmMaps(self._electrodes, decibels)

    def controls(self) -> dict[str, Steering]:
        """By region: the notes that a classifier wins from there alone, in cross-validation."""
        found = {}
        for region, pattern in _CONTROL_REGIONS.items():
            columns = [n for n, name in enumerate(self._electrodes) if pattern.fullmatch(name)]
            if len(columns) > 1 and self._fewest_of_a_hand >= _FOLDS:
                found[region] = self._cross_validate(columns)
        return found

    def _cross_validate(self, columns: list[int]) -> Steering:
        windows = [band_covariances(one[:, columns], _window_ends(one)) for one in self._epochs]
        folds = make_folds(len(windows), _FOLDS, stratify=self._is_right)
        odds = unseen_odds(windows, self._is_right, folds)
        return Steering.of(self._lanes, [side_of(float(note.sum())) for note in odds])


def _window_ends(epoch: Floats) -> Ints:
    """Of the windows that lie wholly in the part of the note that counts."""
    return np.arange(_FIRST_END, len(epoch) + 1, _HOP)
