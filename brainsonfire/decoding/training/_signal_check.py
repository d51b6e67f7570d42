"""Whose signal a model uses: the part of the verdict that is about artefacts."""

from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from brainsonfire.decoding.classifiers import make_folds
from brainsonfire.decoding.signal import eye_patterns, why_no_head_model
from brainsonfire.decoding.training._artefact_controls import confounds_and_cautions
from brainsonfire.decoding.training._artefacts import Artefacts, survey_artefacts
from brainsonfire.decoding.training._testing import played
from brainsonfire.decoding.training._trainer import Trainer, all_but
from brainsonfire.verdict import Verdict

_COMPARISON_FOLDS = 3
"""For what every signal would hit, which is only a comparison and must not double the wait."""


class BrainCheck(NamedTuple):
    """Of a model that is held to the brain: what it ignores, and what it could hit with that."""

    artefacts: Artefacts
    all_signals_hit_rate: float | None

    def added_to(self, verdict: Verdict) -> Verdict:
        return replace(
            verdict,
            signals="brain",
            all_signals_hit_rate=self.all_signals_hit_rate,
            **self.artefacts._asdict(),
        )


class AllSignalsCheck(NamedTuple):
    """Of a model that takes every signal: warnings of what else could explain its hits."""

    confounds: list[str]
    cautions: list[str]

    def added_to(self, verdict: Verdict) -> Verdict:
        return replace(verdict, doubts=self.confounds, cautions=self.cautions)


def check_signals(
    trainer: Trainer, asked_for_brain: bool, with_comparison: bool
) -> BrainCheck | AllSignalsCheck:
    """Find the things other than the brain that go with the strokes."""
    eeg = trainer.data.eeg
    if trainer.head:
        found = survey_artefacts(sum(trainer.aligned(trainer.folds), ()), eeg, trainer.head)
        compare = with_comparison and found.set_aside and trainer.recipe.is_quick_to_fit
        return BrainCheck(found, _hit_rate_of_all_signals(trainer) if compare else None)
    eyes = eye_patterns(sum(trainer.folds, ()), eeg) if trainer.recipe.is_blind_to_eyes else None
    confounds, cautions = confounds_and_cautions(trainer.data, eyes)
    if asked_for_brain:
        reason = why_no_head_model(eeg)
        cautions.append(f"Muscles and movement of the head cannot be ruled out: {reason}.")
    return AllSignalsCheck(confounds, cautions)


def _hit_rate_of_all_signals(trainer: Trainer) -> float | None:
    """Cross-validate the recipe without the head model. None if a fold would have no rest."""
    groups = make_folds(len(trainer.folds), _COMPARISON_FOLDS)
    folds = [sum(compress(trainer.folds, groups == group), ()) for group in np.unique(groups)]
    if not all(any(run.rest.any() for run in fold) for fold in folds):
        return None
    context = replace(trainer.context, folds=trainer.aligned(folds), head=None, answer_early=False)
    fitter = trainer.recipe.fitter(context)
    tested = [trainer.test(fold, all_but(fold, folds), fitter=fitter) for fold in folds]
    return played(tested, trainer.settings.false_alarms_per_min).hit_rate
