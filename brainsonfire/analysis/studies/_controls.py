"""Is it the brain? Where the decoder looks, and what the eyes, muscles or screen alone can do."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.analysis.studies._grootswagers import Comparison, compare_methods
from brainsonfire.analysis.studies._statistics import Accuracy
from brainsonfire.decoding import SignalChain
from brainsonfire.decoding.classifiers import decide
from brainsonfire.decoding.recipes import balanced_trials, paper_epochs, paper_frames
from brainsonfire.decoding.signal import REST, windows
from brainsonfire.decoding.training import Training, TrainingSet, trial_stages

_REGIONS = {
    "motor strip": r"(FC|C|CP)[z1-4]",
    "forehead": r"Fp[z12]|AF[78]|F[78]",
    "temples": r"(FT|T|TP)(7|8|9|10)",
    "back of the head": r"(PO|O|I)(z|\d+)",
}
_SUSPECTS = {"EOG": "eyes", "forehead": "eyes", "temples": "muscles", "back of the head": "screen"}
_RIVALS_SHARE = 0.6  # of the motor strip's lead over chance


@dataclass
class Controls:
    patterns: dict[str, Floats]
    """For each stage, a value per EEG channel."""
    accuracies: dict[str, dict[str, Accuracy]] = field(default_factory=dict)
    """By source, then for `hand` and for `movement`."""
    warnings: list[str] = field(default_factory=list)


def _both_stages(comparison: Comparison) -> dict[str, Accuracy]:
    (stages,), moved = comparison.stages.values(), comparison.labels != REST
    found = {"movement": Accuracy.of(moved.astype(int), (decide(stages) != REST).astype(int))}
    if len(np.unique(comparison.labels)) == 3:
        found["hand"] = Accuracy.of(comparison.labels[moved], (stages[moved, 1] > 0).astype(int))
    return found


def _patterns(training: Training, n_eeg: int) -> dict[str, Floats]:
    """The covariance of the signal with each stage's output, at the moment when it is largest.

    Weights are no map of the source: they also serve to cancel noise.
    """
    parts = [(part, *balanced_trials(part.run)) for fold in training.tested for part in fold.runs]
    epochs = np.concatenate(
        [windows(paper_frames(p.run), ends, p.run.timing.window) for p, ends, _ in parts]
    )
    epochs = epochs[..., :n_eeg] - epochs[..., :n_eeg].mean(axis=2, keepdims=True)
    stages = np.concatenate([part.stages[ends] for part, ends, _ in parts])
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
    controls = Controls(_patterns(training, len(data.eeg)))
    epochs, labels = paper_epochs(sum(data.folds, ()))
    sources = {"EOG": list(range(len(data.eeg), epochs.shape[2]))} | {
        region: [index for index, name in enumerate(data.eeg) if re.fullmatch(pattern, name)]
        for region, pattern in _REGIONS.items()
    }
    for source, columns in sources.items():
        if len(columns) >= (1 if source == "EOG" else 2):
            alone = compare_methods(epochs[..., columns], labels, len(columns), ["hierarchical"])
            controls.accuracies[source] = _both_stages(alone)
    if observing and observing.eeg == data.eeg:
        controls.accuracies["observe block"] = _both_stages(_on_other_data(training, observing))
    controls.warnings = _warnings(controls.accuracies)
    return controls


def _on_other_data(training: Training, other: TrainingSet) -> Comparison:
    model, labels, stages = training.model, [], []
    for run in sum(other.folds, ()):
        ends, of_run = balanced_trials(run)
        scores = SignalChain(model.baseline, model.recipe).push(run.fast[:, : len(model.card.eeg)])
        labels.append(of_run)
        stages.append(trial_stages(scores, ends, model.recipe.boundary, run.timing))
    return Comparison(np.concatenate(labels), {"tuned": np.concatenate(stages)})


def _warnings(accuracies: dict[str, dict[str, Accuracy]]) -> list[str]:
    warnings = []
    for source, found in accuracies.items():
        for stage, accuracy in found.items():
            motor = accuracies.get("motor strip", {}).get(stage)
            lead = motor.mean - motor.chance if motor else 0
            # Every electrode hears a little of the motor cortex; EOG and a watcher should not.
            rivals = (
                accuracy.mean - accuracy.chance >= _RIVALS_SHARE * lead or source not in _REGIONS
            )
            if source != "motor strip" and accuracy.above_chance and rivals:
                what = "left from right" if stage == "hand" else "movement from rest"
                how = (
                    f"from the {source} alone, a classifier tells"
                    if source in _SUSPECTS
                    else "while only watching, the decoder tells"
                )
                warnings.append(
                    f"The {_SUSPECTS.get(source, 'screen')} could explain this: {how} {what} "
                    f"{accuracy.mean:.0%} of the time"
                    + (f" (motor strip: {motor.mean:.0%})." if motor else ".")
                )
    return warnings
