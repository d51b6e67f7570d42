import numpy as np
from helpers import simulated

from brainsonfire.decoding.recipes import balanced_trials, fit_cleaning
from brainsonfire.decoding.signal import REST
from brainsonfire.decoding.training import prepare


def test_cleaning_removes_eyes_a_bad_channel_a_bad_trial_and_the_average():
    rng = np.random.default_rng(0)
    brain, eye = rng.normal(size=(100, 24, 30)), 20 * rng.normal(size=(100, 24, 1))
    brain[..., 7] *= 30
    brain[40] *= 6
    epochs = np.concatenate([brain + eye * rng.random(30), eye], axis=2)
    cleaning, kept, _ = fit_cleaning(epochs, 30)
    cleaned = epochs @ cleaning
    assert np.flatnonzero(~kept).tolist() == [40]
    assert np.flatnonzero(cleaned.std(axis=(0, 1)) == 0).tolist() == [7]
    assert np.abs(cleaned.sum(axis=2)).max() < 1e-9
    assert abs(np.corrcoef(cleaned[..., 0].ravel(), eye.ravel())[0, 1]) < 0.01


def test_there_are_as_many_rest_windows_as_movements_and_none_is_near_one(settings):
    for (run,) in prepare([simulated(0)], settings.decoder).folds:
        ends, labels = balanced_trials(run)
        assert 2 * np.sum(labels == REST) == len(labels)
        assert np.abs(ends[labels == REST][:, None] - run.ends).min() >= 4
