"""How play differs from calibration: other songs, wandering eyes and another day. Simulated."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import on_cap, simulated

from brainsonfire.charts import shipped_song
from brainsonfire.config import load_defaults
from brainsonfire.decoding import Detection, Truth, decode_recording, load_model
from brainsonfire.decoding.training import fit_model, prepare
from brainsonfire.eeg import BIOSEMI_CAPS, Role
from brainsonfire.flows.offline import load_protocol

SONGS = "stepping-stones", "night-train"


def fitted(songs, electrodes=32, **changes):
    """Half of the cap is twice as quick, and enough for a strong player on one day."""
    settings = load_defaults().changed("decoder", **changes).decoder
    data = prepare([on_cap(song, BIOSEMI_CAPS[electrodes]) for song in songs], settings)
    return fit_model(data, settings, with_curve=False, with_comparison=False).model


def calibration(condition="real", **player):
    return [
        simulated(take, condition, notes=None, song=song, **player)
        for take, song in enumerate(SONGS)
    ]


def without_eog(song):
    kept = [c._replace(role=Role.OTHER) if c.role == "eog" else c for c in song.channels]
    return replace(song, channels=tuple(kept))


def outcome(model, song, movements=None):
    found = [Detection(d.time, d.newest, d.lane) for d in decode_recording(model, song) if d.lane]
    return Truth(movements or song.movements, 0.125, 0, song.seconds).outcome(found)


def test_the_verdict_holds_on_another_song_and_another_day(trained):
    model = load_model(trained / "model.npz")
    usual, later = (
        outcome(model, simulated(7, notes=None, song="mu-groove", day=d)) for d in (0, 1)
    )
    assert usual.hit_rate == pytest.approx(model.card.verdict.hit_rate, abs=0.08)
    assert later.hit_rate > usual.hit_rate - 0.06
    assert later.false_alarms_per_min < 7
    assert not model.card.verdict.confounds


def test_answering_early_saves_time_and_costs_few_hits(trained):
    early, song = load_model(trained / "model.npz"), simulated(8, notes=None, song="threshold")
    soon, late = (
        outcome(early, song),
        outcome(replace(early, scorer=replace(early.scorer, due=None)), song),
    )
    assert soon.delay < 0.05 < 0.07 < late.delay
    assert soon.hit_rate > late.hit_rate - 0.03


@pytest.mark.parametrize("eog", [True, False])
def test_glances_alone_hit_no_notes(eog):
    songs = [song if eog else without_eog(song) for song in calibration(glances=True)]
    model = fitted(songs)
    played, watched = (
        simulated(7, c, notes=None, song="threshold", glances=True) for c in ("real", "observe")
    )
    assert outcome(model, played).hit_rate > 0.8
    assert outcome(model, watched, played.movements).hit_rate < 0.05
    words = str(model.card.verdict)
    assert "Slow waves at the forehead" in words
    assert "Keep the eyes on the middle" in words
    assert "Playable? Yes" in words


def test_a_model_of_all_signals_is_blind_to_glances_too_and_names_them():
    song = simulated(0, glances=True, head_movement=0)
    model = fitted([song], signals="all")
    played, watched = (simulated(7, c, notes=40, glances=True) for c in ("real", "observe"))
    assert outcome(model, watched, played.movements).hit_rate <= 0.05
    assert "The eyes go with the strokes" in str(model.card.verdict)


def test_a_recipe_that_sees_the_eyes_is_not_called_playable():
    songs = [without_eog(song) for song in calibration(glances=True)]
    verdict = fitted(songs, recipe="paper").card.verdict
    assert verdict.beats_chance
    assert "The eyes could explain this" in str(verdict)
    assert not replace(verdict, hit_rate=0.9).playable
    assert replace(verdict, hit_rate=0.9, doubts=[]).playable


def test_a_jaw_that_clenches_with_each_stroke_is_named():
    song = calibration(strength="weak")[0]
    samples, rng = song.read(0, song.n_samples).copy(), np.random.default_rng(0)
    temples = [
        index for index, c in enumerate(song.channels) if c.name in ("T7", "T8", "FT7", "FT8")
    ]
    for stroke in song.movements:
        at = round(stroke.time * song.sfreq)
        samples[at - 60 : at, temples] += rng.normal(0, 40, (60, 4))
    model = fitted([replace(song, read=lambda start, stop: samples[start:stop])], recipe="paper")
    assert "jaw" in " ".join(model.card.verdict.confounds)


def test_two_days_with_a_moving_head_still_train_a_playable_model():
    """Held to the brain, they hit less than one day does: docs/results.md gives the figures."""
    player = {"strength": "typical", "head_movement": 1}
    two_days = [calibration(**player)[0], simulated(1, notes=None, song=SONGS[1], day=2, **player)]
    verdict = fitted(two_days, 64, signals="brain").card.verdict
    assert verdict.playable
    assert verdict.set_aside


def test_two_days_train_as_well_as_one_on_all_signals():
    player, signals = {"strength": "typical", "head_movement": 0}, "all"
    one_day = calibration(**player)
    two_days = [one_day[0], simulated(1, notes=None, song=SONGS[1], day=2, **player)]
    usual, mixed = (
        fitted(songs, 64, signals=signals).card.verdict.hit_rate for songs in (one_day, two_days)
    )
    assert mixed > usual - 0.06


@pytest.mark.parametrize("name", ["default", "quick"])
def test_calibration_has_no_one_rhythm_and_takes_no_longer_than_the_study(name):
    charts = [step.chart(0) for step in load_protocol(name).steps()]
    gaps = np.concatenate([np.diff([note.time for note in chart.notes]) for chart in charts])
    assert 0.6 <= gaps.min() < 3 < gaps.max()
    assert np.unique(gaps.round(1), return_counts=True)[1].max() < 0.4 * len(gaps)
    assert max(chart.seconds for chart in charts) <= shipped_song("training").seconds
