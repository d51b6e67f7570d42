import numpy as np
import pytest

from brainsonfire.decoding.signal import LogBandPower, burst_weights, cut_epochs


def test_an_epoch_that_would_reach_outside_the_signal_is_left_out():
    epochs, whole = cut_epochs(np.arange(10), np.array([1, 2, 7, 8]), range(-2, 3, 2))
    assert epochs.tolist() == [[0, 2, 4], [5, 7, 9]]
    assert whole.tolist() == [False, True, True, False]
    assert cut_epochs(np.zeros((3, 5)), np.array([]), range(4))[0].shape == (0, 4, 5)


def test_only_bursts_are_scaled_down():
    powers = np.array([1.0, 2, 2, 3, 40])
    assert powers * burst_weights(powers, 2) == pytest.approx([1, 2, 2, 3, 4])
    assert burst_weights(np.zeros(3)).tolist() == [1, 1, 1]


def test_band_power_is_that_of_a_wave_inside_the_band():
    waves = 4 * np.sin(2 * np.pi * np.outer(np.arange(640) / 128, [10, 30]))
    inside, outside = np.exp(LogBandPower(4, (8.0, 13.0), 128)(waves)[-1])
    assert (inside, outside) == pytest.approx((8, 0), abs=0.01)
