import numpy as np
import pytest
from helpers import as_raw, public_data, simulated

from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.sessions import EventChoice, read_import

BY_NAME = EventChoice({Lane.LEFT: [], Lane.RIGHT: []})


def test_a_cropped_file_keeps_its_times(tmp_path, settings):
    song = simulated(0, notes=5)
    as_raw(song).crop(5).save("a_raw.fif", verbose="error")
    movements = read_import(tmp_path / "a_raw.fif", None, BY_NAME, settings.eeg)[0].movements
    assert movements[0].time == pytest.approx(song.movements[0].time - 5, abs=1e-4)


@pytest.mark.parametrize(
    ("name", "reason"), [("minimal.xdf", "10 Hz"), ("empty_streams.xdf", "no EEG stream")]
)
def test_an_unusable_xdf_is_refused_with_its_reason(settings, name, reason):
    with pytest.raises(BofError, match=reason):
        read_import(public_data(f"xdf/{name}"), None, BY_NAME, settings.eeg)


@pytest.mark.parametrize(
    ("stored", "unit"), [(1, "auto"), (1, "V"), (1e6, "auto"), (1e6, "uV"), (1e3, "mV")]
)
def test_a_unit_describes_the_files_own_numbers(tmp_path, settings, stored, unit):
    song = simulated(0, notes=2)
    as_raw(song).pick("eeg").apply_function(lambda volts: volts * stored).save(
        "a_raw.fif", verbose="error"
    )
    recording, _ = read_import(
        tmp_path / "a_raw.fif", None, BY_NAME, settings.changed("eeg", unit=unit).eeg
    )
    np.testing.assert_allclose(recording.microvolts([0]), song.microvolts([1]), atol=0.01)
