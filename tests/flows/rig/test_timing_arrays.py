"""Known delays in made-up sensor signals."""

import numpy as np
import pytest
from scipy.signal import butter, lfilter

from brainsonfire.flows.rig import measure_delay

COUNT = 20


def events(seed=0):
    gaps = np.random.default_rng(seed).permutation(np.linspace(0.4, 0.75, COUNT))
    return 0.6 + np.cumsum(gaps)


def sensor(kind, onsets, sfreq=2048, seed=0):
    """A photodiode's steps, a cable's pulses or a piezo's ringing, of size 1 or so."""
    random, time = np.random.default_rng(seed), np.arange(14 * sfreq) / sfreq
    signal = random.normal(0, 0.01, len(time))
    for onset, length in zip(onsets, random.permutation(np.linspace(0.06, 0.3, COUNT))):
        since = np.maximum(time - onset, 0)
        if kind == "pads":
            signal += random.uniform(0.5, 1.5) * np.sin(1100 * since) * np.exp(-since / 0.02)
        else:
            signal += (since > 0) & (since < (length if kind == "screen" else 0.004))
    return signal


def hum(sfreq, hertz=50.04):
    turns = 2 * np.pi * hertz * np.arange(14 * sfreq) / sfreq
    return 3 * np.sin(turns) + 0.5 * np.sin(2 * turns + 1)


SPOILS = {
    "clean": lambda signal, sfreq: signal,
    "inverted, on an offset": lambda signal, sfreq: 20_000 - 300 * signal,
    "AC-coupled": lambda signal, sfreq: lfilter(*butter(1, 10, "high", fs=sfreq), signal),
    "50 Hz hum": lambda signal, sfreq: signal + hum(sfreq),
    "60 Hz hum": lambda signal, sfreq: signal + hum(sfreq, 59.97),
    "noisy": lambda signal, sfreq: signal + np.random.default_rng(1).normal(0, 0.04, len(signal)),
    "clipped": lambda signal, sfreq: np.clip(signal, -0.3, 0.3),
    "faint echo": lambda signal, sfreq: signal + 0.1 * np.roll(signal, sfreq // 12),
    "a lost value": lambda signal, sfreq: np.r_[np.nan, signal[1:]],
}


@pytest.mark.parametrize("sfreq", [500, 2048])
@pytest.mark.parametrize("spoil", SPOILS)
@pytest.mark.parametrize(("part", "ms"), [("screen", 33), ("sound", 212), ("pads", 6)])
def test_a_known_delay_is_found_without_the_amplifiers_own(part, ms, spoil, sfreq):
    lag = ((-ms if part == "pads" else ms) + 8) / 1000
    signal = SPOILS[spoil](sensor(part, events() + lag, sfreq), sfreq)
    found = measure_delay(part, {"flat": 0 * hum(sfreq), "EX8": signal}, sfreq, events(), 8)
    assert found.channel == "EX8", found.problem
    assert found.delay.ms == pytest.approx(ms, abs=1.5)
    assert found.delay.spread_ms < 2


def test_the_spread_is_that_of_the_delays():
    lags = np.random.default_rng(2).permutation(np.linspace(0.020, 0.036, COUNT))
    found = measure_delay("screen", {"A": sensor("screen", events() + lags)}, 2048, events(), 0)
    assert found.delay[:2] == pytest.approx((28, 8), abs=0.5)


@pytest.mark.parametrize("seed", range(10))
def test_signals_that_ignore_the_events_give_no_delay(seed):
    random = np.random.default_rng(seed)
    noise = random.normal(size=7000)
    signals = {
        "noise": noise,
        "drift": noise.cumsum(),
        "hum": hum(500),
        "crackle": random.standard_cauchy(7000),
        "other clicks": sensor("sound", random.uniform(0, 14, COUNT), 500),
        "metronome": sensor("sound", 0.575 * np.arange(2, 22), 500),
        "flat": 0 * noise,
        "missing": np.nan * noise,
    }
    found = measure_delay("sound", signals, 500, events(seed), 0)
    assert found.delay is None
    assert found.problem.startswith("No signal")


@pytest.mark.parametrize(("gap", "size"), [(0.03, 0.5), (0.09, 1), (0.06, 2.5)])
def test_an_echo_gives_two_answers(gap, size):
    signal = sensor("sound", events() + 0.04) + size * sensor("sound", events() + 0.04 + gap)
    found = measure_delay("sound", {"A": signal}, 2048, events(), 0)
    assert found.delay is None
    assert "Two possible answers" in found.problem


def test_a_delay_that_jumps_between_two_values_is_refused():
    lags = np.resize([0.04, 0.12], COUNT)
    found = measure_delay("sound", {"A": sensor("sound", events() + lags)}, 2048, events(), 0)
    assert found.delay is None
    assert "40 ms on A and 120 ms on A" in found.problem


def test_crosstalk_is_harmless_unless_it_shows_another_delay():
    true, early = sensor("sound", events() + 0.04), sensor("sound", events() + 0.01)
    found = measure_delay("sound", {"A": 0.05 * true, "B": true}, 2048, events(), 0)
    assert found.channel == "B"
    found = measure_delay("sound", {"A": 0.05 * early, "B": true}, 2048, events(), 0)
    assert found.delay is None
    assert "40 ms on B and 10 ms on A. Name the sensor's channel with --sound" in found.problem


def test_too_few_strokes_give_no_delay():
    found = measure_delay("pads", {"A": sensor("pads", events())}, 2048, events()[:5], 0)
    assert (found.delay, found.events) == (None, 5)
