import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from brainsonfire.eeg import Iir, butterworth_at, notch_at

NOISE = np.random.default_rng(0).normal(size=(3000, 3))


@given(
    st.integers(1, 5),
    st.sampled_from([11.0, 45.0, (9.0, 12.0), (3.0, 30.0), (22.0, 45.0)]),
    st.lists(st.integers(0, 3000), max_size=4),
)
def test_the_filters_equal_scipys_however_the_signal_is_cut(order, hertz, cuts):
    kind = "bandpass" if isinstance(hertz, tuple) else "lowpass"
    theirs = [
        *signal.butter(order, hertz, kind, fs=128, output="sos"),
        np.concatenate(signal.iirnotch(50, 6, 128)),
    ]
    ours = Iir(np.vstack([butterworth_at(order, hertz, 128), notch_at(50, 6, 128)]))
    filtered = np.concatenate([ours(part) for part in np.split(NOISE, sorted(cuts))])
    np.testing.assert_allclose(
        filtered, signal.sosfilt(np.array(theirs), NOISE, axis=0), atol=1e-10
    )
