"""Recordings as laboratories bring them. Each stroke leaves a spike, on which it must land."""

import re
import shlex
import struct
import sys
from datetime import datetime, timedelta
from pathlib import Path

import edfio
import mne
import numpy as np
import pytest
from helpers import bof

from brainsonfire.config import load_defaults
from brainsonfire.eeg.files import true_rate
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.sessions import EventChoice, read_import

RATE, PLACES = 200, ["C3", "C4", "Cz"]
STROKES = [(1.5, "left"), (3.25, "right"), (6.0, "right"), (12.75, "left"), (17.5, "right")]
SAMPLES = np.random.default_rng(0).normal(0, 8, (20 * RATE, 3))
CODES = np.zeros(len(SAMPLES))
for at, hand in STROKES:
    SAMPLES[round(at * RATE), 0] = 500
    CODES[round(at * RATE) :][:3] = 1 + (hand == "right")
STAMPS = 500 + np.arange(len(SAMPLES)) / RATE


def read(path, left=(), right=(), table=None, source="", **eeg):
    choice = EventChoice({Lane.LEFT: list(left), Lane.RIGHT: list(right)}, source=source)
    settings = load_defaults().changed("eeg", **eeg).eeg
    return read_import(Path(path), table and Path(table), choice, settings)


def assert_right(recording, strokes=STROKES):
    usable = [m for m in recording.movements if m.usable]
    assert [m.lane for m in usable] == [hand for _, hand in strokes]
    spikes = recording.microvolts([0])[[round(m.time * RATE) for m in usable], 0]
    assert spikes == pytest.approx(500, rel=0.01)


def edf(*more, unit="uV", scale=1.0, words=None):
    signals = [
        edfio.EdfSignal(column * scale, RATE, label=name, physical_dimension=unit)
        for name, column in zip(PLACES, SAMPLES.T)
    ]
    notes = [edfio.EdfAnnotation(at, None, (words or {}).get(hand, hand)) for at, hand in STROKES]
    edfio.Edf([*signals, *more], annotations=None if more else notes).write("a.edf")
    return Path("a.edf")


def trigger(values, label="Trigger", rate=RATE):
    whole = {"physical_range": (0, 65535), "digital_range": (-32768, 32767)}
    return edfio.EdfSignal(np.asarray(values, float), rate, label=label, **whole)


def xdf(*streams):
    """Each is (name, type, rate, stamps, rows), and may have the XML of its channels."""

    def chunk(tag, number, body):
        return struct.pack("<BIHI", 4, len(body) + 6, tag, number) + body

    parts = [b"XDF:"]
    for number, (name, kind, rate, stamps, rows, *channels) in enumerate(streams, 1):
        rows = np.reshape(rows, (len(stamps), -1)).astype("<f4")
        fields = {"name": name, "type": kind, "channel_count": rows.shape[1], "nominal_srate": rate}
        fields |= {"channel_format": "float32", "desc": f"<channels>{''.join(channels)}</channels>"}
        info = "".join(f"<{key}>{value}</{key}>" for key, value in fields.items())
        body = b"".join(struct.pack("<Bd", 8, t) + row.tobytes() for t, row in zip(stamps, rows))
        parts += [chunk(2, number, f"<info>{info}</info>".encode())]
        parts += [chunk(3, number, struct.pack("<BI", 4, len(stamps)) + body)]
    Path("a.xdf").write_bytes(b"".join(parts))
    return "a.xdf"


AMP = "amp", "EEG", RATE, STAMPS, SAMPLES
PADS = "pads", "Markers", 0, [500 + t for t, _ in STROKES], [1 + (h == "right") for _, h in STROKES]


@pytest.mark.parametrize(
    ("unit", "scale"),
    [("UV", 1), ("microV", 1), ("uVolts", 1), ("mv", 1e-3), ("nV", 1e3), ("Volt", 1e-6), ("mV", 1)],
)
def test_a_unit_is_read_however_it_is_spelled_unless_the_samples_contradict_it(unit, scale):
    assert_right(read(edf(unit=unit, scale=scale))[0])


def test_a_size_that_no_eeg_has_is_refused_with_a_cure_that_works():
    with pytest.raises(BofError, match="--unit"):
        read(edf(scale=1e3))
    assert_right(read("a.edf", unit="nanovolts")[0])
    with pytest.raises(BofError, match="no EEG does") as refused:
        read("a.edf", unit="V")
    assert "--unit" not in str(refused.value)


@pytest.mark.parametrize(
    ("encoding", "left", "right"),
    [("cp1251", "лево", "право"), ("cp932", "左手", "右手"), ("cp1252", "gauche é", "droite à")],
)
def test_annotations_in_an_older_encoding(encoding, left, right):
    saved = {hand: word.encode(encoding) for hand, word in (("left", left), ("right", right))}
    stand_ins = {hand: hand[0].upper() * len(word) for hand, word in saved.items()}
    content = edf(words=stand_ins).read_bytes()
    for hand, word in saved.items():
        content = content.replace(f"\x14{stand_ins[hand]}\x14".encode(), b"\x14" + word + b"\x14")
    Path("a.edf").write_bytes(content)
    assert_right(read("a.edf", [left], [right])[0])


def test_a_discontinuous_edf_has_a_break_and_its_strokes_stay_on_their_samples():
    content = edf().read_bytes().replace(b"EDF+C", b"EDF+D")
    later = re.sub(rb"(?<=\+)1(\d)(?=[.\d]*\x14)", rb"4\1", content)
    Path("a.edf").write_bytes(later)
    recording, _ = read("a.edf")
    assert recording.breaks == (10 * RATE,)
    assert_right(recording)


@pytest.mark.parametrize("idle", [0, 0xFF00, 0xFFF0])
def test_unconnected_trigger_inputs_are_no_part_of_a_code(idle):
    assert_right(read(edf(trigger(CODES + idle)), ["1"], ["2"])[0])
    assert_right(read("a.edf", [str(idle + 1)], [str(idle + 2)])[0])


def test_channels_at_other_rates_neither_lose_triggers_nor_bend_the_eeg():
    heart = edfio.EdfSignal(np.sin(np.arange(20_000)), 1000, label="ECG", physical_dimension="mV")
    recording, _ = read(edf(trigger(CODES[::2], rate=100), heart), ["1"], ["2"])
    assert_right(recording)
    np.testing.assert_allclose(recording.microvolts([0, 1, 2]), SAMPLES, atol=0.01)


def test_of_several_sources_of_events_a_counter_is_none_and_a_disagreement_is_named():
    counter = np.cumsum(np.diff(CODES, prepend=0) > 0) * (CODES > 0)
    assert_right(read(edf(trigger(counter, "MarkerIndex"), trigger(CODES)), ["1"], ["2"])[0])
    edf(trigger(np.roll(CODES, 70), "Marker"), trigger(CODES))
    with pytest.raises(BofError, match="Marker and Trigger, which disagree"):
        read("a.edf", ["1"], ["2"])
    assert_right(read("a.edf", ["1"], ["2"], source="trigger")[0])


@pytest.mark.parametrize(
    "streams",
    [
        [AMP, PADS, ("gaze", "Gaze", 0, STAMPS[::50], [[1, 2]] * 80)],
        [AMP, ("port", "Trigger", RATE, STAMPS, CODES), PADS],
        [AMP, ("pads", "Markers", 100, *PADS[3:])],
        [("amp", "EEG", 500, STAMPS, SAMPLES), PADS],
        [
            ("amp", "EEG", RATE, STAMPS[2000:] + 9, SAMPLES[2000:]),
            ("amp", "EEG", RATE, STAMPS[:2000], SAMPLES[:2000]),
            ("pads", "Markers", 0, PADS[3][:3], PADS[4][:3]),
            ("pads", "Markers", 0, np.add(PADS[3][3:], 9), PADS[4][3:]),
        ],
        [
            (
                *AMP[:4],
                SAMPLES * 10,
                *(
                    f"<channel><name>{p}</name><scaling_factor>0.1</scaling_factor></channel>"
                    for p in PLACES
                ),
            ),
            PADS,
        ],
    ],
    ids=["gaze", "twice", "rated", "wrong rate", "restarted", "scaled"],
)
def test_an_xdf_gives_each_stroke_once_on_its_sample(streams):
    recording, _ = read(xdf(*streams), ["1"], ["2"])
    assert recording.sfreq == RATE
    assert_right(recording)


def test_an_xdfs_clocks_and_twin_streams_are_named():
    with pytest.raises(BofError, match="another clock"):
        read(xdf(("amp", "EEG", RATE, STAMPS + 1.7e9, SAMPLES), PADS), ["1"], ["2"])
    recording, remarks = read(
        xdf((*AMP[:3], STAMPS - 3 * (STAMPS > 511), SAMPLES), PADS), ["1"], ["2"]
    )
    assert "jump back" in " ".join(remarks)
    assert_right(recording, STROKES[:3])
    with pytest.raises(BofError, match="'amp#2'"):
        read(xdf((*AMP[:4], -SAMPLES), AMP, PADS), ["1"], ["2"])
    assert_right(read("a.xdf", ["1"], ["2"], stream="amp#2")[0])


@pytest.fixture
def raw():
    made = mne.io.RawArray(
        SAMPLES.T * 1e-6, mne.create_info(PLACES, RATE, "eeg"), 700, verbose="error"
    )
    times, hands = zip(*STROKES)
    return made.set_annotations(mne.Annotations(times, 0, hands))


@pytest.mark.parametrize("dated", [True, False])
@pytest.mark.parametrize("table", ["a.txt", "a.csv", "a-annot.fif", "a.eve", "a-eve.fif"])
def test_mnes_own_tables_of_a_cropped_file(raw, table, dated):
    raw.set_meas_date(1.6e9 if dated else None).save("a_raw.fif", verbose="error")
    if "eve" in table:
        mne.write_events(table, mne.events_from_annotations(raw, verbose="error")[0])
    elif table == "a.csv":  # as MNE writes it with pandas
        start = datetime(1970, 1, 1) + timedelta(seconds=1.6e9 * dated + raw.first_time)
        rows = "".join(f"{start + timedelta(seconds=at)},0.0,{hand}\n" for at, hand in STROKES)
        Path(table).write_text("onset,duration,description\n" + rows)
    else:
        raw.annotations.save(table)
    assert_right(read("a_raw.fif", ["left", "1"], ["right", "2"], table)[0])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("number\ttype\tlatency\turevent", "1\t{hand}\t{sample}\t1"),
        ("type\tlatency\tduration", "{hand}\t{at}\t0"),
        ("Onset,Duration,Annotation", "+{at:.7f},,{hand}"),
        ("Onset,Duration,Annotation", "00:00:{at:06.3f},,{hand}"),
        ("Onset,Annotation", "1985-01-01T00:00:{at:06.3f},{hand}"),
        ("onset\tduration\ttrial_type\nn/a\tn/a\tstart", "{at}\tn/a\t{hand}"),
        ("timestamp,latency,type", "1700000000,{at},{hand}"),
    ],
)
def test_the_tables_of_eeglab_edfbrowser_and_bids(header, row):
    rows = [row.format(at=at, hand=hand, sample=at * RATE + 1) for at, hand in STROKES]
    Path("a.txt").write_text("\n".join([header, *rows]))
    assert_right(read(edf(), table="a.txt")[0])


@pytest.mark.parametrize(("scale", "named"), [(5, "outside"), (0.001, "no strokes do")])
def test_times_in_another_unit_are_refused(scale, named):
    Path("a.csv").write_text("onset,hand\n" + "".join(f"{t * scale},{h}\n" for t, h in STROKES))
    with pytest.raises(BofError, match=named):
        read(edf(), table="a.csv")


def test_renamed_files_and_upper_case_endings_are_read(raw):
    raw = mne.io.RawArray(raw.get_data(), raw.info, verbose="error")
    raw.set_annotations(mne.Annotations([t for t, _ in STROKES], 0, [h for _, h in STROKES]))
    for name in ("a.vhdr", "a.set"):
        mne.export.export_raw(name, raw, verbose="error")
    raw.save("a.fif", verbose="error")
    for path in list(Path().glob("a.*")):
        path.rename(f"Run 1{path.suffix.upper()}")
    for ending in ("VHDR", "EEG", "SET", "FIF"):
        assert_right(read(f"Run 1.{ending}")[0])


def test_a_new_matlab_file_names_the_package_that_reads_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pymatreader", None)
    Path("a.set").write_bytes((b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM").ljust(512, b"\0"))
    with pytest.raises(BofError, match="pip install pymatreader"):
        read("a.set")


def test_epochs_are_named_as_such(raw):
    mne.Epochs(raw, verbose="error").save("a-epo.fif", verbose="error")
    with pytest.raises(BofError, match="cut-out epochs"):
        read("a-epo.fif")


def test_the_suggested_command_is_safe_to_paste():
    folder = "my $data; 'x'"
    suggested = bof("import", edf(), "--session", folder).stdout.rpartition("Next: ")[2]
    assert shlex.split(suggested) == ["bof", "train", "--session", folder]


def test_a_tables_seconds_run_on_through_a_gap_and_its_bad_rows_count():
    rows = "".join(f"{at + 9 * (at > 10)},0,{hand}\n" for at, hand in STROKES)
    Path("a.csv").write_text(f"onset,duration,hand\n{rows}0,2,BAD_cough\n")
    recording, _ = read(xdf((*AMP[:3], STAMPS + 9 * (STAMPS >= 510), SAMPLES)), table="a.csv")
    assert_right(recording, STROKES[1:])


def test_a_port_that_switches_slowly_or_holds_a_high_bit_gives_each_stroke_once():
    codes = np.where(CODES == 2, 3, CODES)
    codes[np.flatnonzero(np.diff(codes) == -3) + 1] = 1
    codes[900:3000] += 256
    assert_right(read(edf(trigger(codes)), ["1"], ["3"])[0])


def test_long_bursts_do_not_overrule_a_true_rate():
    assert true_rate(250, (np.arange(30_000) // 125 + 1) / 2) == (250, [])
