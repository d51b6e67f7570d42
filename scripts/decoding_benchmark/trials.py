"""The `rhythms` classifier on cut-out trials of the feet and of rest, from a few electrodes."""

from collections.abc import Iterator, Sequence

import numpy as np
from sklearn.metrics import balanced_accuracy_score
from sklearn.model_selection import LeaveOneGroupOut, cross_val_predict

from brainsonfire import EpochClassifier
from brainsonfire.eeg import Recording
from brainsonfire.events import Lane

BACK_OF_THE_HEAD = ("O1", "O2", "PO3", "PO4")
_TRIAL_SECONDS = 3.0
_AFTER_CUE_SECONDS = 1.0  # the first second holds the response to the cue
_REST_SECONDS = 4.1  # of rest come before each of PhysioNet's cues


def unseen_run_accuracy(runs: Sequence[Recording], electrodes: Sequence[str]) -> float:
    """Balanced accuracy, when trained on all runs but one and scored on that one, in turn."""
    rows = [
        (trial, moved, number)
        for number, run in enumerate(runs)
        for trial, moved in _trials(run, electrodes)
    ]
    trials, moved, run_numbers = map(np.array, zip(*rows, strict=True))
    classifier = EpochClassifier(runs[0].sfreq, recipe="rhythms")
    answers = cross_val_predict(
        classifier, trials, moved, groups=run_numbers, cv=LeaveOneGroupOut()
    )
    return float(balanced_accuracy_score(moved, answers))


def _trials(run: Recording, electrodes: Sequence[str]) -> Iterator[tuple[np.ndarray, bool]]:
    """Each trial as (channels, samples) in volts, and whether the feet moved in it."""
    names = [channel.name for channel in run.channels]
    volts = 1e-6 * run.microvolts([names.index(name) for name in electrodes]).T
    cues = [cue for cue in run.movements if cue.usable]
    starts = [(cue.time - _REST_SECONDS, False) for cue in cues[1:]]
    starts += [(cue.time, True) for cue in cues if cue.lane == Lane.RIGHT]  # left is both fists
    length = round(_TRIAL_SECONDS * run.sfreq)
    for start, moved in sorted(starts):
        first = round((start + _AFTER_CUE_SECONDS) * run.sfreq)
        if first + length <= run.n_samples:
            yield volts[:, first : first + length], moved
