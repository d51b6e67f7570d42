"""Folds and thresholds, and that nothing is fitted on the fold under test."""

from dataclasses import replace

import numpy as np
import pytest

from brainsonfire.decoding.recipes import stroke_recipe
from brainsonfire.decoding.signal import Run, Timing
from brainsonfire.decoding.training import TrainingSet, fit_model, played
from brainsonfire.decoding.training._folds import split_into_folds
from brainsonfire.decoding.training._testing import HeldOutFold
from brainsonfire.decoding.training._threshold import DecodedRun, threshold_for, total_outcome
from brainsonfire.decoding.training._trainer import Trainer
from brainsonfire.eeg import Movement
from brainsonfire.events import Lane

TIMING = Timing(8, 1, 0.15)
NAMES = ["C3", "Cz", "C4", "Pz"]
ANOTHER_DAY = (3, 0.3, 1, 2)


def song(seed, seconds=30, gap=1.2, gains=1):
    noise = np.random.default_rng(seed).normal(0, 10, (128 * seconds, len(NAMES))) * gains
    times = np.arange(1, seconds - 1, gap)
    strokes = [Movement(time, list(Lane)[n % 2]) for n, time in enumerate(times)]
    return Run(noise.astype(np.float32), strokes, TIMING, block=seed)


def fitted_for_the_first_fold(first, recipe, settings):
    """All that `fit_model` plays that fold with, in its own test and in the learning curve's."""
    folds = [(first,), (song(1),), (song(2),), (song(3, gains=ANOTHER_DAY),)]
    found, test = {}, Trainer.test

    def watched(self, fold, trained_on, *arguments):
        tested = test(self, fold, trained_on, *arguments)
        if first in fold:
            baseline, scorer = self.fit(trained_on)
            found[len(trained_on)] = {
                **scorer.arrays(),
                **vars(baseline),
                "refractory": tested.runs[0].refractory,
                "boundary": tested.boundary,
            }
        return tested

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Trainer, "test", watched)
        data = TrainingSet(folds, NAMES, [], TIMING, [])
        fit_model(data, settings.decoder, recipe=stroke_recipe(recipe), as_live=())
    return found


@pytest.mark.parametrize("recipe", ["tuned", "paper", "erd"])
def test_a_folds_signal_and_labels_do_not_change_what_it_is_played_with(recipe, settings):
    usual = fitted_for_the_first_fold(song(0), recipe, settings)
    # So long that its day would be the main one, and with strokes that would halve the refractory.
    other = fitted_for_the_first_fold(song(9, 70, 0.6, ANOTHER_DAY), recipe, settings)
    assert set(usual) == {2, 3}
    np.testing.assert_equal(other, usual)


def decoded(seed, seconds=120, at_strokes=3.0, offset=0.0):
    """Scores that are noise, and higher at the strokes."""
    run = song(seed, seconds, gap=4)
    stages = np.random.default_rng(seed).normal([offset, 0], size=(run.frames, 2))
    stages[run.ends] += np.c_[np.full(len(run.ends), at_strokes), 20 * run.hands - 10]
    return DecodedRun(run, stages, 0.3)


def test_a_fold_is_played_at_the_threshold_of_the_others():
    parts = [decoded(0, offset=2), decoded(1), decoded(2)]
    outcome = played([HeldOutFold([part], None, 0) for part in parts], 4)
    expected = [
        part.outcome(threshold_for([other for other in parts if other is not part], 4))
        for part in parts
    ]
    assert outcome.false_alarms == sum(one.false_alarms for one in expected)
    assert outcome.hits == sum(one.hits for one in expected)
    assert outcome.false_alarms_per_min > 20  # a look at the odd fold would have hidden these


@pytest.mark.parametrize("budget", [2, 8])
def test_a_threshold_keeps_its_budget_on_new_scores_and_wastes_little_of_it(budget):
    threshold = threshold_for([decoded(seed) for seed in range(5)], budget)
    outcome = total_outcome([decoded(seed) for seed in range(5, 20)], threshold)
    assert 0.4 * budget < outcome.false_alarms_per_min <= 1.1 * budget


def test_enough_songs_are_folded_whole_and_in_order():
    blocks = [[song(seed, 10)] for seed in range(8)]
    blocks.insert(3, [replace(song(8, 10), movements=[])])
    folds = split_into_folds(blocks)
    assert len(folds) == 6
    assert list(sum(folds, ())) == [run for (run,) in blocks]
    assert all(any(run.trials for run in fold) for fold in folds)


def test_one_song_is_cut_into_stretches_that_share_no_sample_or_stroke():
    whole = song(0, 74)
    pieces = sum(split_into_folds([[whole]]), ())
    np.testing.assert_array_equal(np.concatenate([piece.fast for piece in pieces]), whole.fast)
    assert [len(piece.trials) for piece in pieces] == pytest.approx([10] * 6, abs=2)
    assert sum(len(piece.trials) for piece in pieces) == len(whole.trials)
