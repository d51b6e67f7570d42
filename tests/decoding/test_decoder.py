import numpy as np
import pytest
from helpers import on_cap, simulated

from brainsonfire.decoding import Decoder, load_model
from brainsonfire.decoding.training import fit_model, prepare

C3 = 13


@pytest.fixture(scope="module")
def model(trained):
    return load_model(trained / "model.npz")


@pytest.fixture(scope="module")
def song():
    return simulated(7)


@pytest.fixture(scope="module")
def as_it_is(model, song):
    """The decisions in the unchanged song."""
    return decode(model, song)


def decode(model, song, change=lambda samples: None, cuts=(), **state):
    samples = song.read(0, song.n_samples).copy()
    change(samples)
    decoder = Decoder(model, song.sfreq, song.channels, "test")
    vars(decoder).update(state)
    return [d for chunk in np.split(samples, cuts) for d in decoder.push(chunk) if d.lane]


def hits_and_strays(found, movements):
    hits = sum(
        any(d.lane == m.lane and abs(d.time - m.time) < 0.125 for d in found) for m in movements
    )
    return hits, len(found) - hits


def test_the_verdict_holds_on_a_later_song_however_it_is_chunked(model, song, as_it_is):
    found = as_it_is
    hits, strays = hits_and_strays(found, song.movements)
    assert model.card.verdict.playable
    assert hits / 70 == pytest.approx(model.card.verdict.hit_rate, abs=0.12)
    assert strays <= 16
    cuts = np.sort(np.random.default_rng(0).integers(0, song.n_samples, 3000))
    chunked = decode(model, song, cuts=cuts)
    assert [d.lane for d in chunked] == [d.lane for d in found]
    np.testing.assert_allclose([d.time for d in chunked], [d.time for d in found], atol=1e-6)


def test_eyes_and_muscles_are_no_features(model, song, as_it_is):
    def scramble(samples):
        samples[:, 65:] = np.random.default_rng(0).normal(0, 500, samples[:, 65:].shape)

    assert decode(model, song, scramble) == as_it_is


@pytest.mark.parametrize("fault", ["flat", "wild", "nan", "railed", "gain"])
def test_a_failing_channel_or_a_change_of_gain_costs_a_few_notes(model, song, as_it_is, fault):
    def change(samples):
        later = samples[5000:]
        if fault == "gain":
            samples[:] = (samples - samples[0]) * np.linspace(1, 0.6, len(samples))[:, None]
        elif fault == "wild":
            later[:, C3] += np.random.default_rng(0).normal(0, 400, len(later))
        else:
            later[:, C3] = {"flat": later[0, C3], "nan": np.nan, "railed": 262_143}[fault]

    healthy = hits_and_strays(as_it_is, song.movements)
    hits, strays = hits_and_strays(decode(model, song, change), song.movements)
    assert hits >= healthy[0] - 7
    assert strays <= healthy[1] + 7


@pytest.mark.parametrize("value", [np.nan, np.inf, 262_143])
def test_a_dead_amplifier_causes_no_burst_of_hits(model, song, value):
    def change(samples):
        samples[30 * 256 : 40 * 256] = value

    found = decode(model, song, change)
    assert len([d for d in found if 30 < d.time < 40]) <= 2
    assert hits_and_strays([d for d in found if d.time > 45], song.movements)[0] >= 30


def test_the_sensitivity_key_moves_the_threshold(model, song):
    counts = [len(decode(model, song, sensitivity=steps)) for steps in (-8, 0, 8)]
    assert counts[0] < counts[1] < counts[2]


def test_timing_assist_helps_a_weak_player_but_does_not_play_for_a_watcher(settings):
    songs = [on_cap(simulated(take, strength="weak")) for take in range(3)]
    data = prepare(songs, settings.decoder)
    weak = fit_model(data, settings.decoder, with_curve=False, with_comparison=False).model
    song = simulated(7, strength="weak")
    notes = [movement.time for movement in song.movements]
    plain, assisted = (
        hits_and_strays(decode(weak, song, notes=n), song.movements)[0] for n in ((), notes)
    )
    assert assisted >= plain + 5
    watched = [decode(weak, simulated(take, "observe"), notes=notes) for take in (7, 8, 9)]
    assert sum(hits_and_strays(found, song.movements)[0] for found in watched) <= 0.1 * 210
