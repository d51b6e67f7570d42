from collections import Counter
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from helpers import public_data
from hypothesis import HealthCheck, given
from hypothesis import settings as limits
from hypothesis import strategies as st

from brainsonfire.config import load_defaults
from brainsonfire.eeg import Role, names
from brainsonfire.eeg.files import read_recording
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.sessions import EventChoice, read_import

KEPT = np.delete(np.arange(1500), np.r_[400:403, 900:960])
EEG = np.random.default_rng(0).normal(2000, 9, (1500, 16)).round(2)
MARKS = {200: 1, 600: 2, 1200: 1}
EXG = ", ".join(f"EXG Channel {n}" for n in range(8))


def rows(form, count=8, rate=250, **more):
    return "".join(
        form.format(
            index=n % 256,
            twice=2 * n % 256,
            eeg=", ".join(map(str, EEG[n, :count])),
            burst=1.7e9 + (n // 10 * 10 + 9) / rate,
            ms=round(1.7e12 + 1000 * n / rate),
            exact=round(80 + n / rate, 3),
            mark=MARKS.get(n, 0),
        )
        + "\n"
        for n in KEPT
    )


NEW = (
    "%OpenBCI Raw EXG Data\n%Number of channels = 8\n%Sample Rate = 250 Hz\n"
    f"Sample Index, {EXG}, Accel Channel 0, Timestamp, Marker Channel, Timestamp (Formatted)\n"
    + rows("{index}.0, {eeg}, 0.1, {burst}, {mark}.0, 2023-11-14 22:13:20.000")
)
OLD = "%OpenBCI Raw EEG Data\n%Sample Rate = 250.0 Hz\n" + rows(
    "{index}, {eeg}, 0.0, 0.0, 0.0, 22:13:20, {ms}"
)
FILES = {
    "new": NEW,
    "new, cut off": NEW[:-50],
    "new, from a spreadsheet": NEW.replace(", ", ";").replace(".", ",").replace("\n", "\r\n"),
    "old": OLD,
    "old, with decimal commas": OLD.replace(".", ","),
    "brainflow": rows("{twice}, {eeg}" + ", 0" * 13 + ", {burst}, {mark}", 16, 125).replace(
        ", ", "\t"
    ),
    "brainflow, by pandas": ","
    + ",".join(map(str, range(24)))
    + "\n"
    + rows("7, {index}, {eeg}" + ", 0" * 13 + ", {burst}, {mark}"),
    "muse": "timestamps,TP9,AF7,AF8,TP10,Right AUX,Marker0\n"
    + rows("{exact}, {eeg}, {mark}", 5, 256),
}


def read(text, table=None):
    Path("a.txt").write_text(text)
    choice = EventChoice({Lane.LEFT: ["1"], Lane.RIGHT: ["2"]})
    return read_import(Path("a.txt"), table, choice, load_defaults().eeg)


@pytest.mark.parametrize("name", FILES)
def test_losses_are_bridged_or_marked_and_strokes_stay_on_their_samples(name):
    Path("e.csv").write_text(
        "timestamp,code\n" + "".join(f"{1.7e9 + n / 250},{c}\n" for n, c in MARKS.items())
    )
    recording, remarks = read(FILES[name], Path("e.csv") if "old" in name else None)
    assert len(names(recording.channels, Role.EEG)) == {"brainflow": 16, "muse": 4}.get(name, 8)
    assert recording.breaks == (900,)
    assert "It lost 63 samples: 3 bridged" in " ".join(remarks)
    at = [round(m.time * recording.sfreq) for m in recording.movements]
    assert recording.microvolts([1])[at, 0] == pytest.approx(EEG[list(MARKS), 1])
    assert [m.lane for m in recording.movements] == ["left", "right", "left"]


def test_the_public_samples_agree(settings):
    new, old, muse = (
        read_recording(public_data(f"headsets/{name}"), settings.eeg)
        for name in ("openbci-gui-5.txt", "openbci-gui-old.txt", "muse-lsl.csv")
    )
    assert np.array_equal(new.recording.read(0, 2500), old.recording.read(0, 2500))
    assert (new.recording.seconds, new.recording.breaks, muse.recording.seconds) == (10, (), 20)
    assert Counter(mark.code for mark in muse.marks["Marker0"]) == {"1": 18, "2": 15}


def test_a_broken_cell_is_named_by_its_line():
    with pytest.raises(BofError, match="Line 105 has a cell"):
        read(NEW.replace(f"100.0, {EEG[100, 0]}", "100.0, #NUM!"))


@limits(max_examples=80, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.sampled_from(sorted(FILES)),
    st.lists(
        st.tuples(st.integers(0, 900), st.sampled_from(["", ",", "\n", "nan", "9e99", "-", "%"])),
        max_size=4,
    ),
)
def test_a_mangled_table_is_read_or_refused_by_name(name, damage):
    text = FILES[name]
    for at, junk in damage:
        text = text[:at] + junk + text[at + 2 :]
    with suppress(BofError):
        assert 1400 < read(text)[0].n_samples < 1600


def gui_6(kind, pins, mark):
    digital = [f"Digital Channel {n} (D{pin})" for n, pin in enumerate((11, 12, 13, 17, 18))]
    titles = ["Not Used", *digital[:4], "Not Used", digital[4], "Timestamp", "Marker Channel"]
    lines = [
        [n % 256, *EEG[n, :8], kind(n), *pins(n), 1.7e9 + n / 250, mark(n)] for n in range(1500)
    ]
    return (
        f"%OpenBCI Raw EXG Data\n%Sample Rate = 250 Hz\nSample Index, {EXG}, {', '.join(titles)}\n"
        + "".join(", ".join(map(str, line)) + "\n" for line in lines)
    )


def test_the_accelerometers_bytes_are_no_markers():
    motion = np.random.default_rng(0).integers(0, 4, (1500, 6))
    recording, _ = read(gui_6(lambda n: 192.0, lambda n: motion[n], lambda n: MARKS.get(n, 0)))
    assert [round(m.time * 250) for m in recording.movements] == list(MARKS)


def test_digital_inputs_are_markers_once_the_board_sends_them():
    def pins(n):
        return [n % 3 if n < 100 else MARKS.get(n, 0)] + [0] * 5

    recording, _ = read(gui_6(lambda n: 192 if n < 100 else 193, pins, lambda n: 0))
    assert [round(m.time * 250) for m in recording.movements] == list(MARKS)
