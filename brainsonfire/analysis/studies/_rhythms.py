"""What the studies of mu and beta share: their electrodes, and testing the `rhythms` classifier."""

import re
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from brainsonfire._base import Bools, Floats, Ints
from brainsonfire.analysis.studies._table import ConditionData
from brainsonfire.decoding.classifiers import cross_validate
from brainsonfire.decoding.recipes import RhythmModel, rhythm_channels
from brainsonfire.eeg import Recording, Role, names

BACK_OF_THE_HEAD = re.compile(r"(PO|O|I)(z|\d+)")


class Electrodes(NamedTuple):
    motor: list[str]
    back: list[str]
    """Over the visual cortex, which sees the cue. Empty if the cap has no working one there."""

    @classmethod
    def of(cls, recordings: Sequence[Recording]) -> Self:
        """Of the EEG channels that all the recordings have."""
        caps = [names(recording.channels, Role.EEG) for recording in recordings]
        shared = [name for name in caps[0] if all(name in cap for cap in caps)]
        back = list(filter(BACK_OF_THE_HEAD.fullmatch, shared))
        # A dead electrode would score at chance, and so seem to clear the motor strip.
        for recording in recordings:
            back = _not_flat(recording, back)
        return cls(rhythm_channels(shared), back)

    @property
    def names(self) -> list[str]:
        return self.motor + self.back

    def pick(self, samples: Floats, wanted: Sequence[str]) -> Floats:
        """Some columns of samples that have one for each of `names`."""
        return samples[:, [self.names.index(name) for name in wanted]]


def _not_flat(recording: Recording, wanted: list[str]) -> list[str]:
    if not wanted or not recording.n_samples:
        return wanted
    every_name = [channel.name for channel in recording.channels]
    samples = recording.microvolts([every_name.index(name) for name in wanted])
    ranges = np.ptp(np.nan_to_num(samples), axis=0)
    return [name for name, own_range in zip(wanted, ranges) if own_range > 0]


def has_electrodes(data: ConditionData, needed: Sequence[str]) -> bool:
    """Whether there are recordings, all with these electrodes. If any lacks one, that is noted."""
    if any(set(needed) - set(names(one.channels, Role.EEG)) for one in data.recordings):
        data.skipped.append(f"The mu rhythm's analysis needs {', '.join(needed)}.")
        return False
    return bool(data.recordings)


def unseen_odds(
    trials: Sequence[Floats], labels: Bools, folds: Ints, skipped_windows: int = 0
) -> list[Floats]:
    """For each trial, the log-odds of its windows, by `rhythms` trained on the other folds.

    A trial is the band covariances of its windows. The first `skipped_windows` are not trained on.
    """

    def fit_and_test(training: Ints, held_out: Ints) -> list[Floats]:
        windows = [trials[index][skipped_windows:] for index in training]
        of_windows = np.repeat(labels[training], list(map(len, windows)))
        model = RhythmModel.fit(np.concatenate(windows), of_windows)
        return [model(trials[index]) for index in held_out]

    return cross_validate(folds, fit_and_test)
