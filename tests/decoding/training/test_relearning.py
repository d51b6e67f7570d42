from dataclasses import replace

import numpy as np
import pytest
from helpers import on_cap, simulated

from brainsonfire.config import load_defaults
from brainsonfire.decoding import Detection, Truth, decode_recording
from brainsonfire.decoding.training import _relearning, fit_model, prepare, relearn
from brainsonfire.decoding.training._comparison import Score, should_take_over
from brainsonfire.eeg import fingerprint
from brainsonfire.events import Lane
from brainsonfire.outcome import Outcome, OutcomeKind

SETTINGS = load_defaults().decoder
SMALL_CAP = ("FC3", "FC4", "C3", "Cz", "C4", "CP3", "CP4", "Fz", "Pz")


@pytest.fixture(scope="module")
def songs():
    return [on_cap(simulated(take, sfreq=128), SMALL_CAP) for take in range(4)]


@pytest.fixture(scope="module")
def old(songs):
    return fit_model(prepare(songs[:1], SETTINGS), SETTINGS, with_curve=False).model


def test_a_model_is_taken_only_if_it_does_better(old, songs):
    assert relearn(old, songs[:1], songs[1:3], SETTINGS).better
    other = {Lane.LEFT: Lane.RIGHT, Lane.RIGHT: Lane.LEFT}
    swapped = tuple(m._replace(lane=other[m.lane]) for m in songs[1].movements)
    assert not relearn(old, songs[:1], [replace(songs[1], movements=swapped)], SETTINGS).better
    assert not relearn(old, songs[:1], [], SETTINGS).better


def test_both_are_judged_on_the_same_strokes_whatever_the_old_verdict_says(old, songs):
    boast = replace(old.card.verdict, hit_rate=1.0, movements=10_000)
    boastful = replace(old, card=old.card.model_copy(update={"verdict": boast}))
    found, song = relearn(boastful, songs[:1], songs[1:2], SETTINGS), songs[1]
    live = Truth(song.movements, old.card.tolerance_seconds, 0, song.seconds).outcome(
        Detection(d.time, d.newest, d.lane) for d in decode_recording(old, song) if d.lane
    )
    assert found.strokes == live.movements
    assert found.old_hit_rate == pytest.approx(live.hit_rate, abs=0.06)


def test_old_songs_are_dropped_for_good_and_the_caution_stays(old, songs, monkeypatch):
    monkeypatch.setattr(_relearning, "_FIRST_SECONDS", 1.5 * songs[0].seconds)
    monkeypatch.setattr(_relearning, "_MOST_SECONDS", 3.5 * songs[0].seconds)
    model = relearn(old, songs[:1], songs[1:], SETTINGS).model
    kept = [songs[0], *songs[2:]]
    assert [block.fingerprint for block in model.card.blocks] == list(map(fingerprint, kept))
    assert model.card.dropped_blocks == [fingerprint(songs[1])]
    again = relearn(model, kept, songs[1:2], SETTINGS)
    assert (again.strokes, again.better) == (0, False)
    assert "cannot be ruled out" in " ".join(again.model.card.verdict.cautions)


@pytest.mark.parametrize(
    ("strokes", "new_rate", "least", "most"),
    [
        (70, 0.7, 0.05, 0.2),  # no effect, on one song
        (70, 0.55, 0, 0.01),
        (280, 0.7, 0.75, 0.95),  # no effect, on four: learning does not stall
        (280, 0.55, 0, 0.02),
    ],
)
def test_how_often_luck_lets_a_model_take_over(strokes, new_rate, least, most):
    rng = np.random.default_rng(0)

    def score(rate):
        hit = set(np.flatnonzero(rng.random(strokes) < rate).tolist())
        return Score(Outcome(strokes, 1.0, [OutcomeKind.HIT] * len(hit)), hit)

    taken = [should_take_over(score(new_rate), score(0.7), 5) for _ in range(500)]
    assert least <= np.mean(taken) <= most
