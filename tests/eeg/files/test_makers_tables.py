"""The CSV files of OpenViBE, EmotivPRO, Unicorn Recorder and Mind Monitor, and odd others."""

from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

from brainsonfire.config import load_defaults
from brainsonfire.eeg import Role, names
from brainsonfire.eeg.files import read_recording
from brainsonfire.errors import BofError

KEPT = np.delete(np.arange(1500), np.r_[400:403, 900:960]).tolist()
EEG = np.random.default_rng(0).normal(800, 9, (1500, 8)).round(2)
MARKS = {200: 1, 600: 2, 1200: 1}
MUSE = ["TP9", "AF7", "AF8", "TP10"]


def table(header, cells, rows=KEPT):
    return header + "\n" + "".join(",".join(map(str, cells(n))) + "\n" for n in rows)


def openvibe(n):
    """An event is written at the start of its chunk, with any others of that chunk."""
    event = ["", "", ""]
    if n + 5 in MARKS:
        event = [f"786:{MARKS[n + 5]}", f"{n / 256}:{(n + 5) / 256}", "0:0"]
    return [n / 256, n // 32, *EEG[n, :4], *event]


def emotiv(n):
    slow = "" if n % 8 else 0.9
    return [1.7e9 + n / 128, n % 128, int(n == 9), *EEG[n, :4], 90, MARKS.get(n, ""), slow]


def unicorn(n):
    return [*EEG[n], 0, 1, 0, 0, 0, 0, 93.3, 5000 + n, int(n != 9), MARKS.get(n, 0)]


def mind_monitor(n, rate=256):
    stamp = f"{datetime(2024, 3, 1, 23, 59, 58) + timedelta(seconds=n / rate)}"[:23]
    event = f"{stamp},,,,,,,/Marker/{MARKS[n]}\n" if n in MARKS else ""
    return [event + stamp, 0.5, *EEG[n, :4], int(n > 20)]


MONITOR = "TimeStamp,Delta_TP9,RAW_TP9,RAW_AF7,RAW_AF8,RAW_TP10,HeadBandOn,Elements"
UNICORN = ",".join(
    [f"EEG {n}" for n in range(1, 9)]
    + [f"{sensor} {axis}" for sensor in ("Accelerometer", "Gyroscope") for axis in "XYZ"]
    + ["Battery Level", "Counter", "Validation Indicator", "Trigger"]
)
UNICORN_PLACES = ["Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8"]
FILES = {
    "openvibe": (
        table("Time:256Hz,Epoch,C3,C4,Cz,Pz,Event Id,Event Date,Event Duration", openvibe),
        ["C3", "C4", "Cz", "Pz"],
        [],
    ),
    "emotiv": (
        table(
            "title:a, start timestamp:1700000000.0, sampling rate:eeg_128;mot_16\n"
            "Timestamp,EEG.Counter,EEG.Interpolated,EEG.F3,EEG.F4,EEG.FC5,EEG.FC6,EEG.Battery,"
            "MarkerValueInt,MOT.AccX",
            emotiv,
        ),
        ["F3", "F4", "FC5", "FC6"],
        ["not used: EEG.Battery, MOT.AccX", "EEG.Interpolated marks 1 "],
    ),
    "emotiv, of the first versions": (
        table(
            "title:a, recorded:08.01.18, sampling:128, subject:b, labels:COUNTER INTERPOLATED "
            "F3 F4 FC5 FC6 RAW_CQ MARKER GYROX, chan:9, units:emotiv",
            lambda n: [n % 128, int(n == 9), *EEG[n, :4], 90, MARKS.get(n, 0), 1],
        ),
        ["F3", "F4", "FC5", "FC6"],
        ["not used: RAW_CQ, GYROX", "INTERPOLATED marks 1 "],
    ),
    "unicorn": (table(UNICORN, unicorn), UNICORN_PLACES, ["Validation Indicator marks 1 "]),
    "unicorn, without a header": (table("", unicorn), UNICORN_PLACES, ["Unicorn"]),
    "mind monitor": (
        table(f"{MONITOR}\n2024-03-01 23:59:57.9,,,,,,,/muse/event/connected", mind_monitor),
        MUSE,
        ["not used: Delta_TP9", "HeadBandOn marks 21 "],
    ),
    "muse, stamped in milliseconds": (
        table(
            "timestamps,TP9,AF7,AF8,TP10,Right AUX,Marker0",
            lambda n: [1.5e12 + n / 0.256, *EEG[n, :5], MARKS.get(n, 0)],
        ),
        MUSE,
        [],
    ),
    "muse, whose markers begin late and have no title": (
        table(
            "timestamps,TP9,AF7,AF8,TP10,Right AUX",
            lambda n: [1.5e9 + n / 256, *EEG[n, :5], *[MARKS.get(n, 0)] * (n >= 12)],
        ),
        MUSE,
        [],
    ),
}


def read(text):
    Path("a.csv").write_text(text)
    return read_recording(Path("a.csv"), load_defaults().eeg)


@pytest.mark.parametrize("from_spreadsheet", [False, True])
@pytest.mark.parametrize("name", FILES)
def test_channels_gaps_and_marks_are_used_and_the_rest_is_named(name, from_spreadsheet):
    text, places, said = FILES[name]
    file = read(text.replace(",", ";") if from_spreadsheet else text)
    recording = file.recording
    assert list(names(recording.channels, Role.EEG)) == places
    assert (recording.n_samples, recording.breaks) == (1440, (900,))
    found = [
        (round(mark.time * recording.sfreq), int(code))
        for marks in file.marks.values()
        for mark in marks
        for code in {mark.code, *mark.aliases} & {"1", "2"}
    ]
    assert found == [(200, 1), (600, 2), (1140, 1)]
    assert recording.microvolts([1])[[200, 600, 1140], 0] == pytest.approx(EEG[list(MARKS), 1])
    assert [words for words in said if words not in " ".join(file.remarks)] == []


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (table(MONITOR, lambda n: mind_monitor(n, rate=1)), "Mind Monitor.*Constant"),
        (table("TimeStamp,Delta_TP9,Delta_AF7", lambda n: mind_monitor(n)[:3], range(99)), "RAW_"),
        (table("Time:2,End Time,a,b", lambda n: [n, n + 1, 1, 2]), "OpenViBE.*features"),
        (table("title:a\nTimestamp,POW.F3.Theta,POW.F4.Theta", lambda n: [n, 1, 2]), "EmotivPRO"),
        (table("one,two,three", lambda n: EEG[n, :5]), "a title for each of their 5 cells"),
        (table("one,two,three", lambda n: EEG[n, :3]), r"header \(one, two, three\)"),
    ],
    ids=lambda value: value if len(value) < 40 else "",
)
def test_a_table_that_cannot_be_read_is_called_by_its_name(text, reason):
    with pytest.raises(BofError, match=reason):
        read(text)


def test_a_damaged_first_row_is_named():
    file = read(FILES["openvibe"][0].replace("\n0.0,", "\n#NUM!,", 1))
    assert "Damaged lines at its start are left out: 2." in file.remarks


def test_an_ant_neuros_table_is_in_volts():
    pytest.importorskip("brainflow")
    from brainsonfire.eeg.headsets import find_board

    board = find_board("ant_neuro_ee_411")
    rows = np.zeros((600, board.width))
    rows[:, board.eeg] = EEG[:600, : len(board.eeg)] / 1e6
    rows[:, board.counter] = np.arange(600)
    rows[:, board.stamp] = 1.7e9 + np.arange(600) / board.sfreq
    np.savetxt("a.csv", rows, "%.9f", "\t")
    settings = load_defaults().eeg.model_copy(update={"board": board.name})
    recording = read_recording(Path("a.csv"), settings).recording
    assert recording.microvolts([0])[:, 0] == pytest.approx(EEG[:600, 0])
