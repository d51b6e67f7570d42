"""The `tuned` recipe on cut-out trials."""

import numpy as np

from brainsonfire._base import Floats, Ints
from brainsonfire.decoding.classifiers import fit_few_features, stratified_folds
from brainsonfire.decoding.recipes._recipe import TrialClassifier
from brainsonfire.decoding.recipes._views import STACKING_STRENGTH, Views
from brainsonfire.decoding.signal import Run, head_model

_FOLDS = 5


class TunedTrials(TrialClassifier):
    def __init__(
        self, runs: list[Run], labels: Ints, contrasts: Floats, names: tuple[str, ...]
    ) -> None:
        head = head_model(names) if names else None

        def views_of(chosen: Ints) -> Views:
            return Views.fit(
                [runs[i] for i in chosen], list(labels[chosen, None]), contrasts, names, head
            )

        everything, folds = np.arange(len(runs)), stratified_folds(labels, _FOLDS)
        if np.bincount(labels).min() < 2:
            raise ValueError("Every class needs at least two trials.")
        self._views = views_of(everything)
        unseen = _seen_by(self._views, runs)
        for fold in np.unique(folds):
            held_out = [run for run, own in zip(runs, folds) if own == fold]
            unseen[folds == fold] = _seen_by(views_of(everything[folds != fold]), held_out)
        self._stages = [
            fit_few_features(unseen[side != 0, index], side[side != 0] > 0, STACKING_STRENGTH)
            for index, side in enumerate(contrasts[:, labels])
        ]

    def log_odds(self, runs: list[Run]) -> Floats:
        features = _seen_by(self._views, runs).transpose(1, 0, 2)
        return np.column_stack([stage(rows) for stage, rows in zip(self._stages, features)])


def _seen_by(views: Views, runs: list[Run]) -> Floats:
    return np.array([views.of_run(run)[-1, 0] for run in runs])
