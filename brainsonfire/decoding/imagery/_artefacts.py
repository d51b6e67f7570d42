"""Finding what else a player does on one side, so that their model cannot learn to use it.

This is the mechanism of the `tuned` recipe. The difference between right and left notes is measured
on two halves of the notes, in each band. Patterns that stand out from the halves' disagreement go
through `separate`, and those that the motor cortex cannot have produced are projected out.
"""

from collections.abc import Sequence

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.decoding.imagery._features import BANDS_HZ
from brainsonfire.decoding.imagery._model import Artefacts
from brainsonfire.decoding.recipes import band_covariances
from brainsonfire.decoding.signal import (
    FAST_RATE_HZ,
    blind_to,
    clear_patterns,
    head_model,
    separate,
    through_frontend,
    whitener,
)
from brainsonfire.eeg import Recording
from brainsonfire.events import Lane
from brainsonfire.steering import REACTION_SECONDS, LongNote

_SHRINKAGE = 0.01
"""Of the median variance, added to each direction's, so that near-silent ones are not blown up."""
_FEWEST_NOTES = 2
"""Of each lane: one for each half."""


def note_covariance(recording: Recording, note: LongNote, electrodes: list[str]) -> Floats:
    """(bands, electrodes, electrodes), over the part of the note that counts."""
    first, end = (round(t * recording.sfreq) for t in (note.time, note.time + note.seconds))
    fast = through_frontend(recording.part(first, min(end, recording.n_samples)), electrodes)
    # The filters have settled by the end of the reaction time.
    length = len(fast) - round(REACTION_SECONDS * FAST_RATE_HZ)
    return band_covariances(fast, np.array([len(fast)]), length, BANDS_HZ)[0]


def find_artefacts(
    covariances: Sequence[Floats], lanes: Sequence[Lane], electrodes: list[str]
) -> Artefacts:
    """From each note's `note_covariance`. A small headset cannot tell artefacts from the brain."""
    head = head_model(tuple(electrodes))
    if not head or min(lanes.count(lane) for lane in Lane) < _FEWEST_NOTES:
        return Artefacts()
    is_right = np.array(lanes) == Lane.RIGHT
    reference = np.ones((len(electrodes), 1))
    patterns = np.empty((len(electrodes), 0))
    # Muscles are clearest in the highest band. Once found there, they are not found again below.
    for of_band in np.array(covariances).swapaxes(0, 1)[::-1]:
        basis, overall = blind_to(np.hstack([reference, patterns])), of_band.mean(axis=0)
        whitening = basis @ whitener(basis.T @ overall @ basis, _SHRINKAGE)
        whitened = whitening.T @ of_band @ whitening
        right, left = whitened[is_right], whitened[~is_right]
        halves = [right[half::2].mean(axis=0) - left[half::2].mean(axis=0) for half in range(2)]
        found = separate(clear_patterns(np.array(halves)), whitening, head).artefacts
        patterns = np.hstack([patterns, np.linalg.pinv(whitening).T @ found])
    if not patterns.size:
        return Artefacts()
    return Artefacts(tuple(electrodes), patterns / np.linalg.norm(patterns, axis=0))
