"""Other formats, BIDS folders, and the ways to mark a gap or bad data."""

import struct
import sys
from pathlib import Path

import edfio
import mne
import numpy as np
import pytest

from brainsonfire.config import load_defaults
from brainsonfire.eeg import Role, names
from brainsonfire.eeg.files import read_raw, read_recording, recordings_in
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.sessions import EventChoice, read_import

RATE, PLACES, SETTINGS = 200, ["C3", "C4", "Cz", "Pz"], load_defaults().eeg
STROKES = [(1.5, "left"), (3.25, "right"), (6.0, "right"), (12.75, "left"), (17.5, "right")]
SAMPLES = np.random.default_rng(0).normal(0, 8, (20 * RATE, 4))
CODES = np.zeros(len(SAMPLES), int)
for at, hand in STROKES:
    SAMPLES[round(at * RATE), 0] = 500
    CODES[round(at * RATE) :][:3] = 1 + (hand == "right")
EVENTS = "onset\tduration\ttrial_type\n" + "".join(f"{at}\t0\t{hand}\n" for at, hand in STROKES)
RUN = "set/sub-01/eeg/sub-01_task-drum"


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def imported(path, left=None, right=None, strokes=STROKES):
    """The recording and what is said of it, after checking that each stroke is on its spike."""
    choice = EventChoice({Lane.LEFT: [left] if left else [], Lane.RIGHT: [right] if right else []})
    recording, remarks = read_import(Path(path), None, choice, SETTINGS)[:2]
    usable = [m for m in recording.movements if m.usable]
    assert [(m.lane, m.duration) for m in usable] == [(hand, 0) for _, hand in strokes]
    spikes = recording.microvolts([0])[[round(m.time * RATE) for m in usable], 0]
    assert spikes == pytest.approx(500, rel=0.01)
    return recording, " ".join(remarks)


def edf(path="a.edf", notes=(), samples=SAMPLES, strokes=STROKES):
    signals = [
        edfio.EdfSignal(column, RATE, label=name, physical_dimension="uV")
        for name, column in zip(PLACES, samples.T)
    ]
    marks = [edfio.EdfAnnotation(*n) for n in [*((at, None, h) for at, h in strokes), *notes]]
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    edfio.Edf(signals, annotations=marks).write(path)
    return Path(path)


def brainvision(*markers, labels=PLACES, layout="BINARY\nDataOrientation=MULTIPLEXED", more=""):
    SAMPLES.astype("<f4").tofile("a.eeg")
    Path("a.vhdr").write_text(
        "Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]\nDataFile=a.eeg\n"
        f"MarkerFile=a.vmrk\nDataFormat={layout}\nNumberOfChannels=4\nSamplingInterval=5000\n"
        f"{more or '[Binary Infos]' + chr(10) + 'BinaryFormat=IEEE_FLOAT_32'}\n[Channel Infos]\n"
        + "".join(f"Ch{n}={label},,1,uV\n" for n, label in enumerate(labels, 1))
    )
    lines = [*(f"Response,{hand},{round(at * RATE) + 1},1,0" for at, hand in STROKES), *markers]
    Path("a.vmrk").write_text(
        "Brain Vision Data Exchange Marker File, Version 1.0\n[Marker Infos]\n"
        + "".join(f"Mk{n}={line}\n" for n, line in enumerate(lines, 1))
    )
    return "a.vhdr"


def as_raw(*annotation, **channels):
    info = mne.create_info([*PLACES[:3], "ECG"], RATE, ["eeg"] * 3 + ["ecg"])
    raw = mne.io.RawArray(SAMPLES.T * 1e-6, info, verbose="error")
    return raw.set_annotations(mne.Annotations(*annotation, **channels))


def test_gdf_with_a_second_run():
    def each(form, value):
        return struct.pack(f"<4{form}", *[value] * 4)

    events = [(at, 769 + (hand == "right")) for at, hand in STROKES] + [(10, 32766)]
    parts = [b"GDF 1.25", b"X X".ljust(160), b"2020010110000000", struct.pack("<q", 1280)]
    parts += [bytes(44), struct.pack("<qIII", 20, 1, 1, 4)]
    parts += [*(f"EEG:{name}".encode().ljust(16) for name in PLACES), b" " * 320, b"uV      " * 4]
    parts += [each("d", -1000), each("d", 1000), each("q", -32000), each("q", 32000), b" " * 320]
    parts += [each("I", RATE), each("I", 3), bytes(128)]
    parts += [(SAMPLES * 32).astype("<i2").reshape(20, RATE, 4).transpose(0, 2, 1).tobytes()]
    parts += [b"\1", RATE.to_bytes(3, "little"), struct.pack("<I", len(events))]
    parts += [struct.pack("<I", round(at * RATE) + 1) for at, _ in events]
    Path("a.gdf").write_bytes(b"".join(parts + [struct.pack("<H", code) for _, code in events]))
    assert imported("a.gdf", "769", "770")[0].breaks == (10 * RATE,)


@pytest.mark.skipif(not hasattr(mne.io, "read_raw_bci2k"), reason="this MNE reads no BCI2000")
def test_bci2000_has_the_names_and_gains_of_its_header():
    header = (
        "BCI2000V= 1.1 HeaderLen= 00000 SourceCh= 4 StatevectorLen= 1 DataFormat= int16\r\n"
        "[ State Vector Definition ]\r\nStimulusCode 8 0 0 0\r\n[ Parameter Definition ]\r\n"
        "Source float SamplingRate= 200 256 1 %\r\nSource list ChannelNames= 4 C3 C4 Cz Pz\r\n"
        "Source floatlist SourceChOffset= 4 900 900 900 900 0 % %\r\n"
        "Source floatlist SourceChGain= 4 0.1muV 0.1 0.1 0.1 1 % %\r\n\r\n"
    )
    rows = np.zeros(len(SAMPLES), [("signal", "<i2", 4), ("state", "u1")])
    rows["signal"], rows["state"] = SAMPLES * 10 + 900, CODES
    Path("a.dat").write_bytes(header.replace("00000", f"{len(header):5}").encode() + rows.tobytes())
    assert names(imported("a.dat", "1", "2")[0].channels, Role.EEG) == PLACES


def test_what_cannot_be_read_is_called_by_its_right_name():
    Path("empty").mkdir()
    for name in ("a.docx", "a.eeg"):
        Path(name).write_bytes(bytes(2000))
    for name, words in [("empty", "is a folder"), ("a.docx", "no kind"), ("a.eeg", "a.vhdr")]:
        with pytest.raises(BofError, match=words):
            read_recording(Path(name), SETTINGS)


def test_a_missing_reader_is_named_with_its_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "defusedxml", None)
    Path("a.nedf").write_bytes(bytes(20_000))
    with pytest.raises(BofError, match="`pip install defusedxml`"):
        read_recording(Path("a.nedf"), SETTINGS)


@pytest.mark.parametrize("word", ["boundary", "-99", "EDGE", "DC Correction", "Recording paused"])
def test_a_cut_is_a_break_in_files_and_raws(word):
    assert imported(edf(notes=[(10, None, word)]))[0].breaks == (10 * RATE,)
    assert read_raw(as_raw(10 - 0.5 / RATE, 0, word), "raw").recording.breaks == (10 * RATE,)


def test_a_plain_file_has_no_breaks_and_no_remarks():
    recording, said = imported(edf())
    assert (recording.breaks, said) == ((), "")


def test_biosemis_pause_and_its_loose_cms():
    status = CODES + 2**20
    status[:RATE] += 2**16
    status[10 * RATE : 11 * RATE] += 2**16
    status[17 * RATE : 18 * RATE] -= 2**20
    whole = {"physical_range": (-(2**23), 2**23 - 1)}
    signals = [
        edfio.BdfSignal(column, RATE, label=name, physical_dimension="uV")
        for name, column in zip(PLACES, SAMPLES.T)
    ]
    edfio.Bdf([*signals, edfio.BdfSignal(status * 1.0, RATE, label="Status", **whole)]).write(
        "a.bdf"
    )
    recording, said = imported("a.bdf", "1", "2", STROKES[:-1])
    assert recording.breaks == (10 * RATE,) and "CMS" in said


def test_a_gap_that_was_filled_with_one_value_is_neither_trial_nor_rest():
    samples = SAMPLES.copy()
    samples[17 * RATE : 18 * RATE] = -100
    recording, said = imported(edf(samples=samples), strokes=STROKES[:-1])
    assert recording.breaks == (18 * RATE,) and "stands still for 1.0 s" in said


def test_a_bad_stretch_spoils_the_time_only_on_a_decoded_channel():
    whole, short = "Bad Interval,,1,4000,4", "Bad Interval,,3401,200,4"
    assert "ECG" in imported(brainvision(whole, labels=[*PLACES[:3], "ECG"]))[1]
    assert names(imported(brainvision(whole))[0].channels, Role.EEG) == PLACES[:3]
    imported(brainvision(short), strokes=STROKES[:-1])
    imported(edf(notes=[(0, 20, "BAD_noise@@Pz")]))
    file = read_raw(as_raw([0], [19], ["BAD_lead"], ch_names=[["ECG"]]), "raw")
    assert not any(file.marks.values())


def test_a_bids_folder_is_read_with_its_tables():
    edf(f"{RUN}_eeg.edf", strokes=[(at + 0.5, hand) for at, hand in STROKES])
    Path(f"{RUN}_events.tsv").write_text(EVENTS + "10\tn/a\tboundary\n")
    Path("set/task-drum_channels.tsv").write_text(
        "name\ttype\tstatus\nC3\tEEG\tgood\nC4\tEEG\tn/a\nCZ\tVEOG\tgood\nPz\tEEG\tbad\nO1\tEEG\tbad"
    )
    recording, said = imported("set")
    assert [channel.role for channel in recording.channels] == ["eeg", "eeg", "eog", "other"]
    assert recording.breaks == (10 * RATE,)
    assert all(word in said for word in ("Cz", "Pz", "O1", "events.tsv"))


def test_a_recordings_own_events_serve_where_its_table_lacks_the_codes():
    Path(f"{edf(f'{RUN}_eeg.edf').parent}/sub-01_events.tsv").write_text(
        "onset\tduration\ttrial_type\n1\t0\tcue\n17\t1\tBAD_cough\n"
    )
    assert "not those of events.tsv" in imported("set", strokes=STROKES[:-1])[1]


def test_subjects_are_never_mixed_in_silence():
    runs = [edf(f"set/sub-01/ses-a/eeg/sub-01_ses-a_run-{n}_eeg.edf") for n in (2, 10)]
    edf("set/derivatives/sub-01/eeg/sub-01_eeg.edf")
    said = []
    assert recordings_in([Path("set")], said.append) == runs and not said
    other = edf("set/sub-02/eeg/sub-02_eeg.edf")
    for folders in (["set"], ["set/sub-01", "set/sub-02"]):
        with pytest.raises(BofError, match=r"2 subjects.*beginning with set.sub-01\.$"):
            recordings_in(list(map(Path, folders)), said.append)
    recordings_in([runs[0], other], said.append)
    assert "2 subjects" in said[0]


def test_bids_events_that_only_their_value_tells_apart():
    edf(f"{RUN}_eeg.edf", strokes=[])
    rows = "".join(f"{at}\t0\tresponse\t{201 + (hand == 'right')}\n" for at, hand in STROKES)
    Path(f"{RUN}_events.tsv").write_text("onset\tduration\ttrial_type\tvalue\n" + rows)
    imported("set", "201", "202")


def test_an_xdf_file_that_a_crash_damaged_is_read_and_called_so():
    def chunk(tag, body):
        return struct.pack("<BIHI", 4, len(body) + 6, tag, 1) + body

    info = "<info><name>amp</name><type>EEG</type><channel_count>4</channel_count>"
    info += "<nominal_srate>200</nominal_srate><channel_format>float32</channel_format></info>"
    rows = b"".join(struct.pack("<Bd4f", 8, n / RATE, *row) for n, row in enumerate(SAMPLES))
    whole = b"XDF:" + chunk(2, info.encode()) + chunk(3, struct.pack("<BI", 4, 4000) + rows)
    for tail in (b"", bytes(500)):
        Path("a.xdf").write_bytes(whole + tail)
        file = read_recording(Path("a.xdf"), SETTINGS)
        assert file.recording.n_samples == 4000
        assert ("damaged" in " ".join(file.remarks)) == bool(tail)


@pytest.mark.parametrize("symbol", [".", ","])
def test_analyzers_text_export_with_a_row_a_channel(symbol):
    more = f"DataPoints=4000\n[ASCII Infos]\nDecimalSymbol={symbol}\nSkipLines=0\nSkipColumns=1"
    header = brainvision(layout="ASCII\nDataOrientation=VECTORIZED", more=more)
    rows = [" ".join([name, *map(str, row.round(2))]) for name, row in zip(PLACES, SAMPLES.T)]
    Path("a.eeg").write_text("\n".join(rows).replace(".", symbol))
    imported(header)


def test_a_brainvision_marker_with_a_bare_comma_in_its_words():
    imported(brainvision("Comment,eyes open, relaxed,2001,1,0"))


def with_range_of_c4(change):
    content, low = bytearray(edf().read_bytes()), 256 + 5 * 104 + 8
    high = low + 5 * 8
    ends = change(content[low : low + 8], content[high : high + 8])
    content[low : low + 8], content[high : high + 8] = ends
    Path("a.edf").write_bytes(content)
    return imported("a.edf")


def test_an_edf_channel_without_a_range_has_no_known_scale():
    recording, said = with_range_of_c4(lambda low, high: (high, high))
    assert "C4" in said and "C4" not in names(recording.channels, Role.EEG)


def test_an_edf_range_that_runs_downwards_inverts_only_its_channel():
    recording, _ = with_range_of_c4(lambda low, high: (high, low))
    assert np.corrcoef(recording.microvolts([1])[:, 0], SAMPLES[:, 1])[0, 1] < -0.99


def test_a_bids_stretch_of_a_bad_channel_and_a_description_that_disagrees():
    edf(f"{RUN}_eeg.edf", strokes=[])
    events = EVENTS.replace("type", "type\tchannel") + "0\t20\tBAD_noise\tPz\n"
    Path(f"{RUN}_events.tsv").write_text(events)
    Path(f"{RUN}_channels.tsv").write_text("name;type;status\nPz;EEG;Bad\n", "utf-16")
    Path(f"{RUN}_eeg.json").write_text('{"SamplingFrequency": 250, "RecordingType": "epoched"}')
    said = imported("set")[1]
    assert all(word in said for word in ("BAD_noise", "250 Hz", "epoched"))


def test_a_channel_table_as_a_spreadsheet_saves_it():
    edf(f"{RUN}_eeg.edf")
    Path(f"{RUN}_channels.tsv").write_text("Name,Low Cutoff,Status\nC3,5E-01,good\n,,bad\n,,\n")
    recording, said = imported("set")
    assert recording.processing.highpass_hz == 0.5 and "(no name)" in said
