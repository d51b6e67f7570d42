"""Files that can be misread without a word: trigger offsets, CNT's two kinds, tables and BIDS."""

import inspect
import json
import struct
from pathlib import Path

import mne
import numpy as np
import pytest

from brainsonfire.eeg import Channel, Movement, Recording, Role, names
from brainsonfire.eeg.files import RecordingFile, _cnt, _reading, read_recording
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.sessions import (
    EventChoice,
    Session,
    add_imported_block,
    export_bids,
    read_import,
    with_movements,
    writing,
)

RATE = 250
STROKES = [(1.0, "left"), (2.0, "right"), (3.0, "right"), (4.0, "left")]
BY_CODE = EventChoice({Lane.LEFT: ["1"], Lane.RIGHT: ["2"]})
NOISE = np.random.default_rng(0).normal(0, 10, (6 * RATE, 8))
SCALP = tuple(Channel(name, name, Role.EEG) for name in ("C3", "Cz", "C4"))


def codes(samples=4):
    values = np.zeros(len(NOISE))
    for time, hand in STROKES:
        values[round(time * RATE) :][:samples] = 1 + (hand == "right")
    return values


def with_trigger(values, label="Trig1", scalp=SCALP):
    samples = np.c_[NOISE[:, :3], values].astype("f4")
    return Recording.of_array(samples, RATE, (*scalp, Channel(label, label, Role.TRIGGER)))


def strokes_of(recording):
    return [(m.time, str(m.lane)) for m in recording.movements if m.usable]


def test_every_listed_reader_exists():
    assert all(callable(_reading._reader_for(suffix)) for suffix in _reading._READERS)


@pytest.mark.parametrize("offset", [0, 1])
@pytest.mark.parametrize("rest", [-8192000, -8192000 + 0xFF00])
@pytest.mark.parametrize("pulse_samples", [1, 4, 125])
def test_codes_from_biosemis_app_give_the_right_hand(offset, rest, pulse_samples):
    file = RecordingFile(with_trigger(rest + offset + codes(pulse_samples)), {}, [])
    recording, remarks = with_movements(file, "run", BY_CODE)
    assert strokes_of(recording) == STROKES
    assert ("too high" in " ".join(remarks)) == bool(offset)


def test_a_bdf_status_that_rests_at_one_is_not_shifted():
    file = RecordingFile(with_trigger(-8191999 + codes(), "Status"), {}, [])
    choice = EventChoice({Lane.LEFT: ["2"], Lane.RIGHT: ["3"]})
    assert strokes_of(with_movements(file, "run", choice)[0]) == STROKES


@pytest.mark.parametrize(
    ("others", "titled"),
    [
        ("ACC GYR CNT BAT VALID DT STATUS", True),
        ("ACC GYR CNT BAT VALID DT STATUS", False),
        ("ACC GYR CNT BAT VALID STATUS", False),
        ("ACC GYR BAT CNT VALID DT STATUS", False),
        ("CNT STATUS", True),
        ("STATUS", True),
    ],
)
def test_unicorn_recorders_tables(settings, others, titled):
    rows = np.arange(len(NOISE))
    known = {"CNT": rows + 1, "BAT": 93.3, "VALID": 1, "DT": 4 + rows % 2 / 9, "STATUS": codes()}
    columns = {f"EEG {number + 1}": NOISE[:, number] for number in range(8)}
    for title in others.split():
        columns |= {title: known[title]} if title in known else {f"{title} {a}": 0.1 for a in "XYZ"}
    table = np.column_stack(np.broadcast_arrays(*columns.values()))
    np.savetxt("run.csv", table, "%.3f", ",", header=",".join(columns) * titled, comments="")
    recording, _ = read_import(Path("run.csv"), None, BY_CODE, settings.eeg)
    assert len(names(recording.channels, Role.EEG)) == 8
    assert strokes_of(recording) == STROKES


def write_neuroscan(path, sample_type, stated_samples):
    samples = (10 * NOISE[:, :3]).round().astype(sample_type).tobytes()
    header = bytearray(900 + 75 * 3)
    header[:11] = b"Version 3.0"
    struct.pack_into("<H4xH", header, 370, 3, RATE)
    struct.pack_into("<i", header, 864, stated_samples)
    struct.pack_into("<i", header, 886, len(header) + len(samples))
    for number, channel in enumerate(SCALP):
        at = 900 + 75 * number
        header[at : at + 2] = channel.name.encode()
        struct.pack_into("<ff", header, at + 19, number, number**2)
        struct.pack_into("<f8xf", header, at + 59, 204.8, 0.1)
    path.write_bytes(header + samples + struct.pack("<Bii", 2, 0, 0))


@pytest.mark.parametrize("sample_type", ["<i2", "<i4"])
@pytest.mark.parametrize("stated_samples", [len(NOISE), 0, 7])
def test_neuroscans_cnt_never_reaches_ants_reader(
    settings, monkeypatch, sample_type, stated_samples
):
    monkeypatch.setattr(
        mne.io, "read_raw_ant", lambda *_, **__: pytest.fail("it may crash"), raising=False
    )
    write_neuroscan(path := Path("run.CNT"), sample_type, stated_samples)
    can_recount = "recompute_n_samples" in inspect.signature(mne.io.read_raw_cnt).parameters
    if stated_samples != len(NOISE) and not can_recount:
        with pytest.raises(BofError, match="upgrade mne"):
            read_recording(path, settings.eeg)
        return
    recording = read_recording(path, settings.eeg).recording
    np.testing.assert_allclose(recording.microvolts([0, 1, 2]), NOISE[:, :3], atol=0.06)


def test_a_truncated_cnt_of_ants_is_named(settings):
    Path("run.cnt").write_bytes(b"RIFF" + struct.pack("<I", 10**6) + b"CNT " + bytes(2000))
    with pytest.raises(BofError, match=r"pip install antio|never closed"):
        read_recording(Path("run.cnt"), settings.eeg)


def test_a_crash_of_ants_reader_becomes_an_error(settings, monkeypatch):
    monkeypatch.setattr(_cnt, "find_spec", lambda _: True)
    monkeypatch.setattr(_cnt, "_TRY_ANT", "import os; os._exit(139)")
    Path("run.cnt").write_bytes(b"RIFF" + struct.pack("<I", 2004) + b"CNT " + bytes(2000))
    with pytest.raises(BofError, match="crashes on it"):
        read_recording(Path("run.cnt"), settings.eeg)


def test_every_row_of_an_events_table_is_used_or_named():
    rows = ["0.5,0,1", "onset,duration,code", "1,0,1", "n/a,0,2", "#2,0,2", "3,0,", "4,0,boundary"]
    rows += ["60,0,boundary", "70,2,BAD_late", "5,0,2"]
    Path("events.csv").write_text("\n".join(rows))
    file = RecordingFile(with_trigger(0 * codes()), {}, [])
    recording, remarks = with_movements(file, "run", BY_CODE, Path("events.csv"))
    assert strokes_of(recording) == [(1, "left"), (5, "right")]
    assert recording.breaks == (4 * RATE,)
    for words in ("line 1.", "line 4.", "line 5.", "(no code) (1x)", "boundary (1x)", "BAD_late"):
        assert words in " ".join(remarks)


def test_json_sidecars_are_merged_and_the_nearest_table_wins(settings):
    folder = Path("sub-study/sub-01/eeg")
    folder.mkdir(parents=True)
    write_neuroscan(path := folder / "sub-01_task-a_run-01_eeg.cnt", "<i2", len(NOISE))
    high, low = ({name: {"cutoff": hz}} for name, hz in (("highpass", 1), ("lowpass", 40)))
    files = {
        "task-a_eeg.json": json.dumps({"RecordingType": "epoched"}),  # outside the data set
        "sub-study/dataset_description.json": "{}",
        "sub-study/task-a_eeg.json": json.dumps({"HardwareFilters": high, "SoftwareFilters": "x"}),
        "sub-study/task-b_eeg.json": json.dumps({"SamplingFrequency": 1}),
        "sub-study/sub-01/sub-01_run-1_eeg.json": json.dumps({"SoftwareFilters": low}),
        "sub-study/task-a_channels.tsv": "name\tstatus\nC3\tbad\n",
        "sub-study/sub-01/sub-01_channels.tsv": "name\tstatus\nC4\tbad\n",
        "sub-study/task-a_events.tsv": "",
    }
    for name, text in files.items():
        Path(name).write_text(text)
    file = read_recording(path, settings.eeg)
    band = file.recording.processing
    assert (band.highpass_hz, band.lowpass_hz, band.other_filters) == (1, 40, ())
    assert (file.bad, file.events_table.name) == (("C4",), "task-a_events.tsv")
    assert "eeg.json" not in " ".join(file.remarks)
    Path("sub-study/run-1_events.tsv").touch()
    with pytest.raises(BofError, match="only one"):
        read_recording(path, settings.eeg)


def test_a_bids_export_has_bad_stretches_a_reference_a_trigger_and_no_formula(settings):
    mne_bids = pytest.importorskip("mne_bids")
    odd = (SCALP[0], Channel("=1+1", "=1+1", Role.OTHER), Channel("@a;-b", "@a;-b", Role.EOG))
    recording = with_trigger(-8191999 + codes(), scalp=odd)
    with writing(Path("s1"), settings) as session:
        spoilt = recording.with_movements([Movement(1.0, Lane.LEFT)], [(2.0, 5.0)])
        add_imported_block(session, "real", spoilt)
    (header,) = export_bids([Session("s1")], Path("out"))
    raw = mne_bids.read_raw_bids(mne_bids.get_bids_path_from_fname(header), verbose="error")
    assert raw.get_data(reject_by_annotation="omit", verbose="error").shape[1] == 3 * RATE
    assert raw.ch_names == ["C3", "_=1+1", "_@a;_-b", "Trig1"]
    assert raw.get_channel_types()[-1] == "stim"
    assert json.loads(header.with_suffix(".json").read_text("utf-8"))["EEGReference"] != "n/a"
    again = read_recording(header, settings.eeg)._replace(events_table=None, marks={})
    assert strokes_of(with_movements(again, "run", BY_CODE)[0]) == STROKES
