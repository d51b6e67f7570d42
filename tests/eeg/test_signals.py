import numpy as np
import pytest
from helpers import public_data, simulated
from scipy.io import loadmat

from brainsonfire.eeg import arm_signals, faults, find_bursts
from brainsonfire.eeg._emg import muscle_signal
from brainsonfire.simulation import SimulatedPerson
from brainsonfire.simulation._drummer import EMG_LEAD_SECONDS
from brainsonfire.simulation._simulator import SIMULATED_CHANNELS, Simulator


@pytest.mark.parametrize("sfreq", [512, 2048])
def test_simulated_muscle_onsets_are_placed_within_20_ms(sfreq):
    song = simulated(0, "air", sfreq=sfreq, notes=24)
    for lane, muscle in arm_signals(song).items():
        expected = [m.time - EMG_LEAD_SECONDS for m in song.movements if m.lane == lane]
        assert [burst.start for burst in find_bursts(muscle, sfreq)] == pytest.approx(
            expected, abs=0.02
        )


def test_the_bursts_of_real_foot_movements_are_found():
    data = loadmat(public_data("foot/dorsiflexions.mat"), squeeze_me=True)
    bursts = find_bursts(muscle_signal(data["emgData"], data["fs"]), data["fs"])
    marks = data["emgOnsets"] / data["fs"]
    assert (
        sum(any(mark - 0.75 < burst.start < mark + 0.25 for burst in bursts) for mark in marks)
        >= 48
    )
    assert len(bursts) < 70


def test_each_kind_of_faulty_electrode_is_named_and_no_other():
    samples, t = Simulator(512, SimulatedPerson()).next(2048), np.arange(2048) / 512
    assert faults(samples, 512, SIMULATED_CHANNELS, 50) == {}
    samples[:, 1] = 12.0
    samples[:, 2] = 262_143
    samples[:, 3] += 200 * np.sin(2 * np.pi * 50 * t)
    samples[:, 4] += np.random.default_rng(0).normal(0, 200, 2048)
    samples[:, 5] += 31_000 - samples[0, 5]
    expected = {"Fp1": "flat", "AF7": "railed", "AF3": "mains", "F1": "noisy", "F3": "offset"}
    assert faults(samples, 512, SIMULATED_CHANNELS, 50) == expected
