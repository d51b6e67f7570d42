import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from brainsonfire.decoding.signal import Frontend

RATES = [100, 128, 160, 250, 500.6, 1000, 2048, 16_384]


def through(samples, sfreq, cuts=()):
    frontend = Frontend(sfreq, range(samples.shape[1]), [1.0] * samples.shape[1])
    return np.concatenate([frontend.push(chunk) for chunk in np.split(samples, sorted(cuts))])


def sine(hertz, sfreq, seconds=4):
    return np.sin(2 * np.pi * hertz * np.arange(int(seconds * sfreq))[:, None] / sfreq)


@given(st.sampled_from(RATES), st.lists(st.integers(0, 3000), max_size=25))
def test_the_output_does_not_depend_on_the_chunks(sfreq, cuts):
    samples = np.random.default_rng(0).normal(20_000, 30, (3000, 2))
    samples[700:710, 0] = np.nan
    np.testing.assert_allclose(through(samples, sfreq, cuts), through(samples, sfreq), atol=1e-6)


@pytest.mark.parametrize("sfreq", RATES)
def test_every_rate_gives_the_same_wave_whatever_the_offset(sfreq):
    ours, reference = (
        through(50 * sine(5, sfreq) + 24_000, sfreq),
        through(50 * sine(5, 4096), 4096),
    )
    np.testing.assert_allclose(ours[:500], reference[:500], atol=2.5)
    assert np.abs(ours).max() == pytest.approx(50, abs=3)


@pytest.mark.parametrize("hertz", [50, 60, 100, 125, 259, 700])
def test_mains_and_whatever_would_alias_are_removed(hertz):
    assert np.abs(through(sine(hertz, 2048), 2048)[256:]).max() < 0.005


@pytest.mark.parametrize("fault", [np.nan, np.inf, -np.inf, 1e30, 262_143])
def test_a_bad_stretch_leaves_no_lasting_trace(fault):
    samples = 20 * sine(7, 512, 12)
    broken = samples.copy()
    broken[1000:1200] = fault
    assert np.abs(through(broken, 512) - through(samples, 512))[-128:].max() < 5
