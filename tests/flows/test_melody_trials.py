"""The forecast, the stepping rule and the trials' screens, on seeded data and a made-up clock."""

from types import SimpleNamespace

import numpy as np
import pygame
import pytest

from brainsonfire.decoding.signal import FAST_RATE_HZ
from brainsonfire.flows.calibration import _toe_trials
from brainsonfire.flows.melody import (
    Forecast,
    PaperScorer,
    RhythmScorer,
    SteppingRule,
    _calibration,
    _playing,
    unseen_scores,
)
from brainsonfire.flows.players import Game, Task
from brainsonfire.ui.screens import CUE_SECONDS, _trial

FRAME_SECONDS = 0.5
NOBODY = SimpleNamespace(source=None, recording=None, markers=None, recording_mark="")


def eeg(rng, seconds, mu_microvolts):
    """Noise on four electrodes, with a 12 Hz rhythm. Each trial has a loudness of its own."""
    times = np.arange(round(seconds * FAST_RATE_HZ))[:, None] / FAST_RATE_HZ
    rhythm = np.sin(2 * np.pi * (12 * times + rng.random()))
    return rng.lognormal(0, 0.1, 4) * rng.normal(0, 5, (len(times), 4)) + mu_microvolts * rhythm


def forecast(kind, seed, mu_microvolts):
    rng = np.random.default_rng(seed)
    moved = rng.permutation(8) % 2 == 1
    trials = [eeg(rng, 3, mu_microvolts * own) for own in moved]
    return Forecast.of(unseen_scores(kind, trials, moved), moved)


@pytest.mark.parametrize("kind", [RhythmScorer, PaperScorer])
def test_the_forecast_is_good_with_an_effect_and_poor_without(kind):
    assert not forecast(kind, 0, mu_microvolts=10).is_poor
    without = [forecast(kind, seed, mu_microvolts=0) for seed in range(10)]
    assert all(one.is_poor for one in without)
    assert 0.3 < np.mean([one.accuracy for one in without]) < 0.65


def step_with(moving_score, resting_score, n_people=150):
    """(right, sure, windows) of steps on scores whose windows overlap and whose trials lean."""
    rng, moved, steps = np.random.default_rng(0), np.arange(12) % 2 == 1, []

    def trial(moving):
        noise = np.convolve(rng.normal(0, 0.5, 34), np.ones(4), "valid")
        return (moving_score if moving else resting_score) + rng.normal(0, 0.4) + noise

    for _ in range(n_people):
        rule = SteppingRule.learn(list(map(trial, moved)), moved)
        for moving in True, False:
            scores = trial(moving)
            enough = next((n for n in range(1, 32) if rule.is_sure(scores[:n])), None)
            up = (rule.evidence(scores[:enough]) if enough else scores.mean()) > 0
            steps.append((up == moving, bool(enough), enough or 31))
    return np.array(steps).T


def test_with_an_effect_steps_come_early_and_sure_ones_are_right():
    right, sure, windows = step_with(1.0, -1.0)
    assert sure.mean() > 0.8
    assert right[sure == 1].mean() > 0.95
    assert windows.mean() < 12


def test_a_slow_effect_is_not_taken_for_rest_while_it_builds_up():
    right, sure, _ = step_with(np.linspace(-2, 3, 31), -2.0)
    assert sure.mean() > 0.8
    assert right[sure == 1].mean() > 0.95


def test_without_an_effect_the_rule_is_seldom_sure():
    right, sure, _ = step_with(0.0, 0.0)
    assert sure.mean() < 0.03
    assert 0.4 < right.mean() < 0.6


@pytest.fixture
def game(settings, monkeypatch):
    """A game whose clock moves only with its frames, which it keeps in `frames`."""
    with Game(settings, True, lambda _: None) as game:
        game.time, game.frames = 0.0, []

        def next_frame():
            game.frames.append(hash(pygame.image.tobytes(game.window.canvas.surface, "RGB")))
            game.time += FRAME_SECONDS
            return []

        monkeypatch.setattr(game.window, "next_frame", next_frame)
        for module in _trial, _toe_trials, _playing:
            monkeypatch.setattr(module, "now", lambda: game.time)
        yield game


class MadeSignal:
    """Stands in for the stream. A trial's samples come in as the game's clock moves."""

    def __init__(self, game, mu_microvolts):
        self.game, self.mu_microvolts, self.rng = game, mu_microvolts, np.random.default_rng(0)
        self.spoilt, self.power, self.samples = False, [], np.empty((0, 4))
        self.start, self.whole = 0.0, self.samples

    def begin_trial(self):
        self.start, self.whole = self.game.time, eeg(self.rng, 10, self.mu_microvolts)

    def update(self):
        self.samples = self.whole[: round((self.game.time - self.start) * FAST_RATE_HZ)]

    def end_trial(self, seconds):
        self.update()
        return True


@pytest.mark.parametrize("condition", ["toes", "imagined-toes"])
def test_after_the_cue_a_protocols_screen_is_the_same_for_moving_and_rest(game, condition):
    def frames_of(moving):
        step = SimpleNamespace(trials=1, trial_seconds=3, toe_trials=lambda seed: [moving])
        _toe_trials.record_toe_trials(game, NOBODY, step, Task(condition))
        return game.frames[-round(3 / FRAME_SECONDS) :]

    same = [a == b for a, b in zip(frames_of(True), frames_of(False))]
    assert same == [frame * FRAME_SECONDS >= CUE_SECONDS for frame in range(6)]
    assert same[-1]


def test_a_poor_forecast_offers_more_trials_whose_screens_are_alike_too(game, monkeypatch):
    offers, answers = [], iter(["More trials", "Play"])

    def ask(window, title, lines, options, plain):
        offers.append(options)
        return next(answers)

    def calibrate(first_moves):
        game.frames.clear()
        order = [first_moves, not first_moves] * 3
        monkeypatch.setattr(_calibration.random, "sample", lambda *_: order)
        calibration = _calibration.Calibration(game, NOBODY, MadeSignal(game, 0))
        return calibration.run(RhythmScorer, 6, 3), list(game.frames)

    monkeypatch.setattr(_calibration, "ask", ask)
    monkeypatch.setattr(_calibration, "show_instructions", lambda *_: "Start")
    monkeypatch.setattr(game.window, "visible", True)
    calibrated, frames = calibrate(True)
    assert offers[0] == ["More trials", "Play"]
    assert calibrated.forecast.trials == 12

    answers = iter([None])
    stopped, opposite = calibrate(False)
    assert stopped is None
    assert sum(a != b for a, b in zip(frames, opposite)) == 6 * CUE_SECONDS / FRAME_SECONDS


@pytest.mark.parametrize(("kind", "seconds"), [(RhythmScorer, 3), (PaperScorer, 10)])
def test_rhythms_steps_once_it_is_sure_and_the_papers_method_waits(game, kind, seconds):
    rng, moved = np.random.default_rng(0), np.arange(6) % 2 == 1
    trials = [eeg(rng, 5, 10 * own) for own in moved]
    scores = unseen_scores(kind, trials, moved)
    calibrated = _calibration.Calibrated(
        kind().fit(trials, moved), SteppingRule.learn(scores, moved), Forecast.of(scores, moved)
    )
    signal = MadeSignal(game, 10)
    notes = _playing.Performance(game, NOBODY, signal, calibrated, None).notes(10)
    up = next(notes)
    signal.mu_microvolts = 0
    down = next(notes)
    assert [(up.name, up.time), (down.name, down.time)] == [("G", seconds), ("F", 2 * seconds)]
    assert up.sure == down.sure == (kind is RhythmScorer)
