"""Artefact controls: could the eyes, the jaw or the screen explain a model's hits?

A classifier is trained on the electrodes near each of those alone. If one does nearly as well as a
classifier on the motor strip, the verdict gets a warning.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from brainsonfire._base import Bools, Floats, Ints
from brainsonfire.decoding.classifiers import Accuracy, cross_validate, make_folds
from brainsonfire.decoding.recipes import balanced_trials, paper_epochs
from brainsonfire.decoding.signal import (
    REST,
    RIGHT,
    SAMPLES_PER_FRAME,
    LogBandPower,
    Run,
    blind_to,
    last_of_each_frame,
)
from brainsonfire.decoding.training._training_set import TrainingSet

_MOTOR = "motor strip"
_REGIONS = {
    _MOTOR: r"(FC|C|CP)[z1-4]",
    "forehead": r"Fp[z12]|AF[78]|F[78]",
    "temples": r"(FT|T|TP)(7|8|9|10)",
    "back of the head": r"(PO|O|I)(z|\d+)",
}
_SUSPECTS = {
    "EOG": "eyes",
    "forehead": "eyes",
    "temples": "jaw's muscles",
    "back of the head": "cue on screen",
}
_SUSPECT_SHARE = 0.6  # of the motor strip's lead over chance; its own signal spreads less far
_MUSCLE_BAND = (2, (22.0, 45.0))  # order and Hz: as high as the front end lets through
_RIDGE = 0.05  # of a feature's variance
_LARGEST_SPREADS = 4.0  # a blink in one trial must not rule a least-squares fit

Accuracies = dict[str, dict[str, Accuracy]]
"""By source, then for `hand` and for `movement`."""


def stage_accuracies(labels: Ints, stages: Floats) -> dict[str, Accuracy]:
    """`stages` has a row a trial: positive for a movement, and for the right hand."""
    moved = labels != REST
    found = {"movement": Accuracy.of(moved.astype(int), (stages[:, 0] > 0).astype(int))}
    if len(np.unique(labels)) == 3:
        found["hand"] = Accuracy.of(labels[moved], (stages[moved, 1] > 0).astype(int))
    return found


def region_accuracies(data: TrainingSet, eyes: Floats | None = None) -> Accuracies:
    """How well a classifier does on each region's slow waves and muscle power alone.

    Given the eyes' patterns, these are projected out first, as they are for the model.
    """
    runs, n_eeg, found = sum(data.folds, ()), len(data.eeg), {}
    epochs, labels = paper_epochs(runs)
    sources = {"EOG": list(range(n_eeg, epochs.shape[2])) if eyes is None else []} | {
        region: [index for index, name in enumerate(data.eeg) if re.fullmatch(pattern, name)]
        for region, pattern in _REGIONS.items()
    }
    for source, columns in sources.items():
        # What all of a region's electrodes share is the reference's, and so is no one place's.
        unwanted = np.ones((len(columns), int(len(columns) > 2)))
        if eyes is not None:
            unwanted = np.hstack([unwanted, eyes[columns]])
        if len(columns) > max(unwanted.shape[1], int(source != "EOG")):
            slow = (epochs[:, 1::2, columns] @ blind_to(unwanted)).reshape(len(epochs), -1)
            muscles = np.concatenate([_muscle_power(run, columns, unwanted) for run in runs])
            features, moved = np.hstack([slow, muscles]), labels != REST
            stages = np.zeros((len(labels), 2))
            stages[:, 0] = _cross_validated(features, moved)
            stages[moved, 1] = _cross_validated(features[moved], labels[moved] == RIGHT)
            found[source] = stage_accuracies(labels, stages)
    return found


def _muscle_power(run: Run, columns: list[int], unwanted: Floats) -> Floats:
    """(trials, channels): the log power in the last third of each window."""
    basis = blind_to(unwanted)
    log_power = LogBandPower(*_MUSCLE_BAND, run.timing.window * SAMPLES_PER_FRAME // 3)
    powers = last_of_each_frame(log_power(run.fast[:, columns] @ basis @ basis.T))
    return powers[balanced_trials(run)[0]]


def _cross_validated(features: Floats, targets: Bools) -> Floats:
    """Ridge regression's score for each trial, from the contiguous folds that it is not in."""
    signs = np.where(targets, 1.0, -1.0)

    def fit_and_test(training: Ints, held_out: Ints) -> Floats:
        centred = features - np.median(features[training], axis=0)
        spread = 1.5 * np.median(np.abs(centred[training]), axis=0) + 1e-9
        scaled = np.clip(centred / spread, -_LARGEST_SPREADS, _LARGEST_SPREADS)
        design = np.c_[scaled, np.ones(len(scaled))]
        known = design[training]
        gram = known.T @ known + _RIDGE * len(design) * np.eye(design.shape[1])
        return design[held_out] @ np.linalg.solve(gram, known.T @ signs[training])

    return np.array(cross_validate(make_folds(len(features)), fit_and_test))


def _failed_controls(accuracies: Accuracies) -> Iterator[tuple[str, str]]:
    """For each control that decodes too well, the likely artefact and the evidence in words."""
    for source, found in accuracies.items():
        for stage, accuracy in found.items():
            motor = accuracies.get(_MOTOR, {}).get(stage)
            lead = motor.mean - motor.chance if motor else 0
            # Every electrode hears a little of the motor cortex; EOG and a watcher should not.
            too_good = (
                accuracy.mean - accuracy.chance >= _SUSPECT_SHARE * lead or source not in _REGIONS
            )
            if source != _MOTOR and accuracy.above_chance and too_good:
                what = "left from right" if stage == "hand" else "movement from rest"
                how = f"from the {source} alone, a classifier"
                if source not in _SUSPECTS:
                    how = "while only watching, the decoder"
                beside = f" (motor strip: {motor.mean:.0%})" if motor else ""
                evidence = f"{how} tells {what} {accuracy.mean:.0%} of the time{beside}."
                yield _SUSPECTS.get(source, "screen"), evidence


def control_warnings(accuracies: Accuracies) -> list[str]:
    return [
        f"The {suspect} could explain this: {why}" for suspect, why in _failed_controls(accuracies)
    ]


def confounds_and_cautions(data: TrainingSet, eyes: Floats | None) -> tuple[list[str], list[str]]:
    """The verdict's two kinds of warning, for a model that ignores these patterns of the eyes.

    A confound is an artefact that could explain the hits. A caution is one that the model already
    ignores, or that this cap cannot show.
    """
    as_recorded = region_accuracies(data)
    cautions = []
    if not {"EOG", "forehead"} & set(as_recorded):
        cautions.append("Too few electrodes are near the eyes to rule them out.")
    if eyes is None or not eyes.size:
        return control_warnings(as_recorded), cautions
    evidence = [why for suspect, why in _failed_controls(as_recorded) if suspect == "eyes"]
    cautions += [
        f"The eyes go with the strokes: {why} This model is blind to the saccades and blinks "
        "that it found; still, ask the player to look at the middle."
        for why in evidence[-1:]
    ]
    return control_warnings(region_accuracies(data, eyes)), cautions
