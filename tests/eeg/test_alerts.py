"""Alerts on a live stream, Biosemi's status word, and its empty sockets."""

import numpy as np
import pytest
from helpers import public_data

from brainsonfire.eeg import (
    Alert,
    AlertWatcher,
    Declared,
    PadWatcher,
    Role,
    alerts_in_words,
    describe_channels,
    names,
)
from brainsonfire.eeg.files import read_recording
from brainsonfire.events import Hit, Lane
from brainsonfire.simulation import SimulatedPerson, simulate_song

RATE, C3 = 256, 13
LANES = Lane.LEFT, Lane.RIGHT


@pytest.fixture(scope="module")
def drumming():
    """Blinks, strokes and a moving head."""
    notes = [Hit(1 + 0.7 * n, LANES[n % 2]) for n in range(30)]
    return simulate_song(notes, "real", SimulatedPerson(), 0, RATE)


def watch(recording, samples, stamps=None, mains_hz=50):
    watcher, alerts = AlertWatcher(recording.sfreq, recording.channels, mains_hz), []
    stamps = 1000 + (np.arange(len(samples)) / recording.sfreq if stamps is None else stamps)
    for start in range(0, len(samples), 37):
        alerts += watcher.push(samples[start : start + 37], stamps[start : start + 37])
    return alerts, watcher


def samples_of(recording):
    return recording.read(0, recording.n_samples).copy()


def test_blinks_strokes_and_bursty_stamps_raise_nothing(drumming):
    samples = samples_of(drumming)
    in_bursts = (np.arange(len(samples)) // 128 + 1) * 0.5 * 1.005
    assert watch(drumming, samples)[0] == watch(drumming, samples, in_bursts)[0] == []


def test_real_fists_and_blinks_raise_nothing(settings):
    real = read_recording(public_data("eegmmidb/S001/S001R03.edf"), settings.eeg).recording
    assert watch(real, real.read(0, 160 * 40), mains_hz=60)[0] == []


@pytest.mark.parametrize("problem", ["flat", "railed", "noisy", "mains"])
def test_a_spoiled_electrode_alerts_once_within_five_seconds_and_clears(drumming, problem):
    samples, spoiled = samples_of(drumming), slice(round(5.1 * RATE), 12 * RATE)
    own = samples[spoiled, C3]
    samples[spoiled, C3] = {
        "flat": own[0],
        "railed": -259_400,
        "noisy": own + np.random.default_rng(0).normal(0, 400, len(own)),
        "mains": own + 100 * np.sin(2 * np.pi * 50 * np.arange(len(own)) / RATE),
    }[problem]
    (alert,), watcher = watch(drumming, samples)
    assert alert[1:] == ("C3", problem)
    assert 5.1 < alert.time < 10.1
    assert watcher.active == []
    assert watch(drumming, samples[: spoiled.stop])[1].active == [alert]


def test_a_loss_alerts_once_and_a_stall_until_samples_come(drumming):
    samples = samples_of(drumming)
    stamps = np.arange(len(samples)) / RATE
    (lost,), watcher = watch(drumming, samples, stamps + 0.05 * (stamps > 7.3))
    assert lost[1:] == (None, "lost samples")
    assert 7.3 < lost.time < 12.3
    assert watcher.silence(1) == watcher.active == []
    assert [alert.problem for alert in watcher.silence(3) + watcher.silence(4)] == ["stalled"]
    watcher.push(samples[:1], stamps[-1:] + 1000.06)
    assert watcher.active == []


@pytest.mark.parametrize("resting", [-6_815_744, -8_191_999])  # with the CMS bit set, and clear
@pytest.mark.parametrize(("bit", "problem"), [(22, "low battery"), (20, "CMS out of range")])
def test_the_status_word_is_said_at_once(drumming, resting, bit, problem):
    samples = samples_of(drumming)[: 8 * RATE]
    samples[:, 0] = resting
    samples[4 * RATE : 6 * RATE, 0] = resting ^ 1 << bit
    (alert,), watcher = watch(drumming, samples)
    assert alert[1:] == (None, problem)
    assert 4 < alert.time < 5
    assert watcher.active == []


def test_a_cms_that_is_out_from_the_start_is_known_by_the_signal(drumming):
    samples = samples_of(drumming)[: 8 * RATE]
    samples[: 3 * RATE, 0] -= 1 << 20
    samples[: 3 * RATE, 1:] = -259_400
    alerts, watcher = watch(drumming, samples)
    assert alerts[0].problem == "CMS out of range"
    assert not any(alert.is_amplifiers for alert in watcher.active)


def test_real_biosemi_recordings(settings):
    def read(name):
        return read_recording(public_data(f"bdf/{name}.bdf"), settings.eeg).recording

    out = read("MK2_speedmode4_CMS_not_in_range_battery_charged")
    assert [alert.problem for alert in watch(out, samples_of(out))[0]] == ["CMS out of range"]
    assert {"EXG1", "EXG5", "EXG8"} <= {*names(read("mne_test_64ch").channels, Role.OTHER)}


@pytest.mark.parametrize(("working", "latest"), [((), 5), (LANES[:1], 8), (LANES, None)])
def test_silent_pads(working, latest):
    pads, alerts = PadWatcher(), []
    for second in range(1, 14):
        lane = LANES[second % 2]
        pads.note(second, lane)
        if (lane in working and second != 4) or second > 10:  # one slip is no silence
            pads.stroke(second + 0.1, lane)
        alerts += pads.check(second + 0.6)
    assert [alert.time < latest for alert in alerts] == [True] * bool(latest)
    assert pads.active == []


def test_alerts_of_one_kind_share_a_sentence():
    alerts = [Alert(65, "C3", "noisy"), Alert(66, "Cz", "noisy"), Alert(3, None, "lost samples")]
    assert alerts_in_words(alerts) == ["At 0:03, samples were lost.", "At 1:05, C3, Cz: noisy."]


def test_empty_sockets_are_no_emg_unless_the_whole_cap_is_dead(drumming, settings):
    declared = [Declared(channel.label, "microvolts") for channel in drumming.channels]
    samples = samples_of(drumming)[:32]
    samples[:, -2:] = np.random.default_rng(0).normal(-259_400, 1, (32, 2))
    samples[:, -8] = 0
    channels, remarks = describe_channels(declared, samples, settings.eeg, live=True)
    assert names(channels, Role.OTHER) == ["EX1", "EX7", "EX8"]
    assert names(channels, Role.EMG_LEFT) == ["EX5", "EX6"]
    assert "EX1, EX7, EX8" in remarks[0]
    samples[:, 1:] = samples[:, -1:]
    assert not names(describe_channels(declared, samples, settings.eeg, live=True)[0], Role.OTHER)
