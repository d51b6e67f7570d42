"""Artefact controls: could the eyes, the muscles or the screen explain the decoding?"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.analysis.studies._rows import Row
from brainsonfire.analysis.studies._table import ConditionData
from brainsonfire.decoding import SignalChain
from brainsonfire.decoding.classifiers import Accuracy
from brainsonfire.decoding.recipes import balanced_trials, paper_frames
from brainsonfire.decoding.signal import REST, cut_epochs
from brainsonfire.decoding.training import (
    Training,
    TrainingSet,
    control_warnings,
    region_accuracies,
    stage_accuracies,
    trial_stages,
)
from brainsonfire.verdict import Verdict


@dataclass(frozen=True)
class Controls:
    """The evidence on whether one condition's decoding comes from the brain."""

    patterns: dict[str, Floats]
    """For each stage of the decoder: its activation pattern, in microvolts per EEG channel."""
    accuracies: dict[str, dict[str, Accuracy]]
    """By source, then for `hand` and for `movement`. A source is a region of electrodes with a
    classifier of its own, or the block of watching as decoded by this condition's model."""
    warnings: list[str]
    """In words, whatever other than the brain could explain the results."""
    channels: list[str]
    verdict: Verdict
    """Of the model that the controls are for."""

    def rows(self) -> Iterator[Row]:
        for source, stages in self.accuracies.items():
            for stage, accuracy in stages.items():
                yield Row(f"controls.{source}", stage, accuracy.mean)
        yield Row("controls", "warnings", self.warnings, pool=None, released_key="warnings")


def study_controls(data: ConditionData) -> Controls | None:
    if not data.strokes:
        return None
    if not data.strokes.eog:
        data.skipped.append("There is no EOG, so the forehead's electrodes stand in for it.")
    return analyse_controls(data.strokes, data.trainings["tuned"], data.watching)


def _patterns(training: Training, n_eeg: int) -> dict[str, Floats]:
    """The covariance of the signal with each stage's output, at the moment when it is largest.

    A classifier's weights would not show where the signal comes from, as they also cancel noise.
    """
    parts = [(part, *balanced_trials(part.run)) for fold in training.tested for part in fold.runs]
    epochs = np.concatenate(
        [
            cut_epochs(paper_frames(p.run), ends, range(1 - p.run.timing.window, 1))[0]
            for p, ends, _ in parts
        ]
    )
    epochs = epochs[..., :n_eeg] - epochs[..., :n_eeg].mean(axis=2, keepdims=True)
    # Only the movement and hand scores: the folds' models differ in whether they give more.
    stages = np.concatenate([part.stages[ends, :2] for part, ends, _ in parts])
    moved = np.concatenate([labels for *_, labels in parts]) != REST
    patterns = {}
    for name, rows, scores in (
        ("movement", epochs, stages[:, 0]),
        ("right over left", epochs[moved], stages[moved, 1]),
    ):
        if scores.std() > 1e-9:
            covariance = np.tensordot((scores - scores.mean()) / scores.std(), rows, 1) / len(rows)
            patterns[name] = covariance[np.argmax(np.sum(covariance**2, axis=1))]
    return patterns


def analyse_controls(
    data: TrainingSet, training: Training, observing: TrainingSet | None
) -> Controls:
    accuracies = region_accuracies(data)
    if observing and observing.eeg == data.eeg:
        accuracies["observe block"] = _on_other_data(training, observing)
    if training.verdict.signals == "all":
        warnings = control_warnings(accuracies)
    else:  # the regions describe the recording; only the observe block has tested this model
        watching = {key: of for key, of in accuracies.items() if key == "observe block"}
        warnings = training.verdict.confounds + control_warnings(watching)
    return Controls(
        _patterns(training, len(data.eeg)), accuracies, warnings, data.eeg, training.verdict
    )


def _on_other_data(training: Training, other: TrainingSet) -> dict[str, Accuracy]:
    """The trained model's accuracy on the trials of another condition."""
    model, labels, stages = training.model, [], []
    for run in sum(other.folds, ()):
        ends, of_run = balanced_trials(run)
        scores = SignalChain(model.baseline, model.scorer).push(run.fast[:, : len(model.card.eeg)])
        labels.append(of_run)
        stages.append(trial_stages(scores, ends, model.scorer.boundary, run.timing))
    return stage_accuracies(np.concatenate(labels), np.concatenate(stages))
