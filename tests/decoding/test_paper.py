import numpy as np
from helpers import simulated

from brainsonfire.decoding._detector import Gate, PeakFinder
from brainsonfire.decoding._paper import balanced_trials, fit_cleaning
from brainsonfire.decoding._runs import REST, Timing
from brainsonfire.decoding._training import train
from brainsonfire.decoding._training_set import prepare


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


def test_one_bump_is_one_event():
    frames = np.arange(200)
    bump = 5 * np.exp(-(((frames - 100.25) / 4) ** 2)) + 3 * np.exp(-(((frames - 109) / 2) ** 2))
    finder, gate = PeakFinder(Timing(24, 1, 0.125), 0.4), Gate(0.4)
    peaks = [p for row in np.c_[bump, -bump] for p in finder.push(row[None]) if gate.passes(p, 1)]
    assert [(round(peak.time * 32, 1), peak.decided) for peak in peaks] == [(99.2, 102)]


def test_the_default_player_scores_about_80_percent_as_real_drummers_did(settings):
    paper = settings.changed("decoder", recipe="paper").decoder
    songs = [simulated(take, strength="typical") for take in range(6)]
    assert 0.75 < train(prepare(songs, paper), paper).verdict.trial_accuracy < 0.85
