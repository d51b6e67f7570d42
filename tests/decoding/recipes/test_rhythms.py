import numpy as np
import pytest

from brainsonfire import EpochClassifier
from brainsonfire.decoding.recipes import band_covariances, rhythm_channels
from brainsonfire.errors import BofError


@pytest.mark.parametrize(("gain", "accuracy"), [(0.5, 1.0), (1.0, 0.5)])
def test_one_second_shows_a_weaker_rhythm_and_nothing_without_one(gain, accuracy):
    x, y = np.random.default_rng(0).normal(0, 1e-5, (140, 4, 480)), np.arange(140) % 2
    x[y == 1, 0] *= gain
    model = EpochClassifier(160, "rhythms").fit(x[:40], y[:40])
    assert model.score(x[40:, :, :160], y[40:]) == pytest.approx(accuracy, abs=0.15)


def test_later_samples_do_not_change_a_window():
    fast, ends = np.random.default_rng(0).normal(size=(600, 3)), np.array([128, 300])
    assert np.allclose(band_covariances(fast, ends), band_covariances(fast[:300], ends))


def test_only_the_motor_strip_is_used():
    assert rhythm_channels(["Fp1", "C3", "Cz", "CP4", "O1"]) == ["C3", "Cz", "CP4"]
    with pytest.raises(BofError, match="one side"):
        rhythm_channels(["C3", "O2"])
