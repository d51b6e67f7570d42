from dataclasses import replace

import numpy as np
import pytest
from helpers import simulated

from brainsonfire.analysis.studies import POWER_RATE_HZ, _melody, analyse_erd, analyse_melody
from brainsonfire.analysis.studies._continuous import bits_per_minute
from brainsonfire.analysis.studies._controls import analyse_controls
from brainsonfire.analysis.studies._dips import Parameters, detect
from brainsonfire.analysis.studies._grootswagers import compare_methods
from brainsonfire.analysis.studies._versteeg import analyse_potentials
from brainsonfire.config import load_defaults
from brainsonfire.decoding import Decoder, load_model, save_model
from brainsonfire.decoding.recipes import paper_epochs
from brainsonfire.decoding.training import fit_model, prepare
from brainsonfire.eeg import Channel, Movement, Recording, Role
from brainsonfire.events import Lane
from brainsonfire.outcome import Outcome
from brainsonfire.simulation import SimulatedPerson, simulate_toes


@pytest.fixture(scope="module")
def song():
    return simulated(0)


@pytest.fixture(scope="module")
def prepared(song):
    return prepare([song], load_defaults().decoder)


def on_a_small_cap(recording):
    """Eight electrodes and any EOG, which are many times quicker to fit than 64."""
    wanted = "FC3", "FC4", "C3", "Cz", "C4", "Fz", "O1", "O2"
    kept = [n for n, c in enumerate(recording.channels) if c.name in wanted or c.role == Role.EOG]
    samples = recording.read(0, recording.n_samples)[:, kept]
    small = Recording.of_array(samples, recording.sfreq, [recording.channels[n] for n in kept])
    return replace(small, movements=recording.movements)


def with_lanes_shuffled(song):
    order = np.random.default_rng(0).permutation(len(song.movements))
    return replace(
        song,
        movements=tuple(
            m._replace(lane=song.movements[i].lane) for m, i in zip(song.movements, order)
        ),
    )


def test_real_drumming_has_an_lrp_and_imagined_or_shuffled_has_none(settings, song, prepared):
    imagined = replace(simulated(0, "imagined"), movements=song.movements)
    real = analyse_potentials(prepared)
    others = [
        analyse_potentials(prepare([s], settings.decoder))
        for s in (imagined, with_lanes_shuffled(song))
    ]
    assert real.lrp.test().microvolts < -2
    assert real.lrp.test().p < 0.01
    assert real.left_right.above_chance
    assert real.auc[22, real.channels.index("C3")] < 0.3
    assert real.lrp.p_against(others[0].lrp) < 0.01
    for other in others:
        assert other.lrp.test().p > 0.01
        assert not other.left_right.above_chance


def test_all_five_methods_decode_and_none_decodes_shuffled_labels(prepared):
    epochs, labels = paper_epochs(sum(prepared.folds, ()))
    real = compare_methods(epochs, labels, 64)
    shuffled = compare_methods(epochs, np.random.default_rng(0).permutation(labels), 64)
    for method in ("hierarchical", "one-vs-one", "one-vs-rest", "universum", "combined"):
        assert real.accuracy(method).above_chance
        assert real.accuracy(method).chance == 0.5
        assert real.confusion(method).trace() == round(real.accuracy(method).mean * len(labels))
        assert not shuffled.accuracy(method).above_chance


@pytest.mark.parametrize("glancing", [True, False])
def test_a_player_who_glances_at_each_note_gets_a_warning(settings, glancing):
    song = simulated(0, head_movement=0)
    for movement in song.movements if glancing else ():
        before = song.read(round((movement.time - 0.3) * 256), round(movement.time * 256))
        before[:, 67:69] += np.array([-30, 30]) * (1 if movement.lane == Lane.RIGHT else -1)
    data = prepare([on_a_small_cap(song)], settings.decoder)
    training = fit_model(data, settings.changed("decoder", signals="all").decoder, with_curve=False)
    controls = analyse_controls(data, training, None)
    assert any("eyes could explain" in warning for warning in controls.warnings) == glancing
    assert controls.accuracies["motor strip"]["hand"].above_chance

    held = replace(training.verdict, signals="brain", doubts=["A confound."])
    of_brain = analyse_controls(data, training._replace(verdict=held), None)
    assert of_brain.warnings == ["A confound."]
    assert of_brain.accuracies.keys() == controls.accuracies.keys()


def test_the_information_rate_is_nothing_for_guessing_and_the_entropy_for_perfection():
    assert bits_per_minute(Outcome(120, 0.5, ["hit"] * 120), 0.125, 2) == pytest.approx(240)
    assert bits_per_minute(
        Outcome(120, 0.5, ["hit", "wrong hand"] * 60), 0.125, 2
    ) == pytest.approx(0, abs=1e-9)


def test_the_erd_detector_searches_out_from_the_lower_threshold_to_the_upper():
    levels = [9, 4, 1, 4, 9, 9, 4, 4, 9, 1, 9, 9, 1, 1, 9, 1, 1, 9]
    found = detect(np.repeat(levels, POWER_RATE_HZ), Parameters("", 2, 5, 1.5, 2))
    assert found == [(1, 4), (12, 14)]


def two_electrodes(seed, erd=True):
    rng, t = np.random.default_rng(seed), np.arange(200 * 128) / 128
    starts = np.cumsum(rng.uniform(7, 12, 16))
    moving = ((t[:, None] > starts - 0.3) & (t[:, None] < starts + 2.5)).any(axis=1) & erd
    samples = rng.normal(0, 3, (len(t), 2))
    samples[:, 0] += np.where(moving, 1, 5 * erd) * np.sin(2 * np.pi * 9.7 * t)
    recording = Recording.of_array(
        samples, 128, [Channel(name, name, Role.EEG) for name in ("C3", "C4")]
    )
    return replace(recording, movements=tuple(Movement(start, Lane.LEFT, 2.5) for start in starts))


def test_the_erd_detector_finds_dips_and_is_at_chance_without():
    result = analyse_erd([two_electrodes(0), two_electrodes(1)], False)
    assert result.tuned.true_positive_rate > 0.8 > 0.6 > result.tuned.chance_rate
    assert result.control is None
    found = result.score
    assert found.true_positive_rate > 0.9 > 0.6 > found.chance_rate
    assert found.start_error_s == pytest.approx(0.3, abs=0.5)
    nothing = analyse_erd([two_electrodes(seed, False) for seed in range(4)], False)
    for score in nothing.score, nothing.tuned:
        assert score.true_positive_rate == pytest.approx(score.chance_rate, abs=0.15)


def test_a_bad_segment_is_neither_a_movement_nor_rest_for_the_erd_detector():
    whole = two_electrodes(0)
    fifth, last = whole.movements[4], whole.movements[-1]
    spoilt = [(fifth.time - 1, fifth.time + 3), (last.time + 8, last.time + 12)]
    result = analyse_erd([whole.with_movements(whole.movements, spoilt)], False)
    assert result.score.movements == result.tuned.movements == 15
    assert result.score.true_positives >= 13
    assert result.score.false_positives <= 2


def test_the_control_finds_only_what_the_back_of_the_head_shows_and_a_dead_one_is_none():
    motor = two_electrodes(0)
    signal = motor.read(0, motor.n_samples)
    channels = [Channel(name, name, Role.EEG) for name in ("C3", "C4", "O1")]

    def control(at_o1):
        recording = Recording.of_array(np.c_[signal, at_o1], 128, channels)
        return analyse_erd([recording.with_movements(motor.movements)], False).control

    noise = np.random.default_rng(1).normal(0, 3, len(signal))
    seeing, blind = control(signal[:, 0] + noise), control(noise)
    assert seeing.true_positive_rate > seeing.chance_rate + 0.3
    assert blind.true_positive_rate < blind.chance_rate + 0.2
    assert control(0 * noise) is None


def test_no_rest_trial_is_taken_from_a_bad_segment():
    trials = [Movement(1 + 20 * index, Lane.RIGHT, 10) for index in range(6)]
    toes = on_a_small_cap(simulate_toes(trials, 121.5, SimulatedPerson("strong"), 0, 128))
    result = analyse_melody([toes.with_movements(trials, spoilt=[(20, 41)])])
    assert (result.movement_trials, result.rest_trials) == (4, 4)  # 31 to 41 s is not rest


def test_the_causal_erd_detector_is_a_one_lane_model_for_two_electrodes(settings, tmp_path):
    erd = settings.changed("decoder", recipe="erd", tolerance_ms=1000).decoder
    save_model(
        fit_model(prepare([two_electrodes(0), two_electrodes(1)], erd), erd).model,
        tmp_path / "model.npz",
    )
    later, model = two_electrodes(2), load_model(tmp_path / "model.npz")
    decoder = Decoder(model, 128, later.channels, "test")
    found = [
        d
        for chunk in np.array_split(later.read(0, later.n_samples), 99)
        for d in decoder.push(chunk)
        if d.lane
    ]
    assert sum(any(abs(d.time - m.time) < 1 for d in found) for m in later.movements) >= 13
    assert (model.card.lanes, model.card.verdict.beats_chance) == (["right"], True)


def test_mu_power_tells_toes_from_rest_late_in_a_trial_and_not_without_a_signal(monkeypatch):
    trials = [Movement(1 + 10 * index, Lane.RIGHT, 10) for index in (0, 3, 4, 7, 8, 10)]

    def analysed(moved):
        takes = [simulate_toes(moved, 121.5, SimulatedPerson("strong"), n, 128) for n in range(3)]
        return analyse_melody([replace(on_a_small_cap(t), movements=tuple(trials)) for t in takes])

    real = analysed(trials)
    monkeypatch.setattr(_melody, "_INTERVALS", [(0, 10)])  # an SVM is slow to fit on noise
    idle = analysed([])
    assert (real.movement_trials, real.rest_trials) == (18, 18)
    assert list(real.intervals) == ["7-10 s", "5-10 s", "2-5 s", "0-10 s"]
    late, early = real.intervals["7-10 s"], real.intervals["2-5 s"]
    assert late.lda > max(0.9, early.lda)
    assert late.svm > max(0.9, early.svm)
    whole = idle.intervals["0-10 s"]
    assert (whole.lda, whole.svm, whole.rhythms) == pytest.approx((0.5,) * 3, abs=0.13)
    assert late.rhythms > 0.8
