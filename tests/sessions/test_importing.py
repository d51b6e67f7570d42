from contextlib import suppress

import mne
import numpy as np
import pytest
from helpers import as_raw, bof_json, public_data, refusal, simulated
from hypothesis import HealthCheck, given
from hypothesis import settings as limits
from hypothesis import strategies as st

from brainsonfire.eeg import Role, indices, names
from brainsonfire.eeg.files import Mark, Origin
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.sessions import EventChoice, Session, add_imported_block, read_import, writing
from brainsonfire.sessions._event_table import read_event_table

BY_NAME = EventChoice({Lane.LEFT: [], Lane.RIGHT: []})


@pytest.mark.parametrize("name", ["a_raw.fif", "a.edf", "a.vhdr", "a.set"])
def test_every_format_gives_the_same_block(tmp_path, settings, name):
    song = simulated(0, notes=5)
    raw = as_raw(song).pick("eeg").crop(0, 12 - 1 / 256)
    raw.apply_function(lambda volts: volts - volts[0])
    if name.endswith("fif"):
        raw.save(name, verbose="error")
    else:
        mne.export.export_raw(name, raw, verbose="error")
    with writing(tmp_path / "s", settings) as session:
        add_imported_block(
            session, "real", read_import(tmp_path / name, None, BY_NAME, settings.eeg)[0]
        )
    (block,) = Session(tmp_path / "s").recordings()
    assert names(block.channels, Role.EEG) == raw.ch_names
    assert [(m.lane, m.duration) for m in block.movements] == [(m.lane, 0) for m in song.movements]
    assert [m.time for m in block.movements] == pytest.approx(
        [m.time for m in song.movements], abs=0.004
    )
    np.testing.assert_allclose(
        block.microvolts(indices(block.channels, Role.EEG)), raw.get_data().T * 1e6, atol=0.05
    )


def test_biosemi_status_codes_are_masked_and_listed():
    path = public_data("bdf/Newtest17-256.bdf")
    assert "254 (40x)" in refusal("import", path, "--session", "s1")
    (block,) = bof_json("import", path, "--session", "s1", "--left", 254, "--right", 255)["blocks"]
    assert (block["sfreq"], block["seconds"], block["left"], block["channels"][12]) == (
        256,
        60,
        40,
        "C3",
    )


def test_xdf_markers_land_on_both_sides_of_a_clock_reset(settings, tmp_path):
    choice, micro = (
        EventChoice({Lane.LEFT: ["Test"], Lane.RIGHT: ["XXX"]}),
        settings.changed("eeg", unit="uV"),
    )
    recording, _ = read_import(public_data("xdf/clock_resets.xdf"), None, choice, micro.eeg)
    with writing(tmp_path / "s", settings) as session:
        add_imported_block(session, "real", recording)
    (block,) = Session(tmp_path / "s").recordings()
    assert block.breaks == recording.breaks != ()
    assert [m.time for m in block.movements] == pytest.approx(
        [m.time for m in recording.movements], abs=1e-4
    )
    assert block.movements[0].time < block.breaks[0] / 100 < block.movements[-1].time


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("onset,duration,trial_type\n1.5,0,left\n1002.25,n/a,right\n", "utf-8"),
        ("Session 3;;\r\n\r\nTime (s);Hand;\r\n1,5;left;\r\n1.002,25; right ;\r\n;;\r\n", "cp1252"),
        ("Onset\tEvent\r\n1,5\tleft\r\n1002,25\tright\r\n", "utf-16"),
        ('sep=,\n"time_ms","code"\n"1500","left"\n"1002250","right"', "utf-8-sig"),
        ("label,sample\nleft,150\nright,100225\n", "utf-8"),
    ],
)
def test_event_tables_as_spreadsheets_save_them(tmp_path, text, encoding):
    (tmp_path / "events.csv").write_bytes(text.encode(encoding))
    assert read_event_table(tmp_path / "events.csv", Origin(100)) == [
        Mark(1.5, 0, "left"),
        Mark(1002.25, 0, "right"),
    ]


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("onset,hand\n1,5,left\n", "line 2: more cells"),
        ("onset;hand\n1;left\nsoon;right\n", "line 3: the onset 'soon'"),
        ("onset;hand\n# a note\n#DIV/0!;left\n", "line 3: the onset '#DIV/0!'"),
        ("sample;hand\n1.500;left\n", "ambiguous"),
        ("1.5,left\n", "needs a header"),
    ],
)
def test_an_unclear_table_is_named_not_guessed(tmp_path, text, named):
    (tmp_path / "events.csv").write_text(text)
    with pytest.raises(BofError, match=named):
        read_event_table(tmp_path / "events.csv", Origin(100))


@limits(max_examples=200, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.text(',;\t\n"0123.-e inf\0\u0663', max_size=40))
def test_a_mangled_table_is_read_or_refused_by_name(tmp_path, body):
    (tmp_path / "events.csv").write_text("onset;duration;hand\n" + body, "utf-8")
    with suppress(BofError):
        assert all(
            np.isfinite(mark[:2]).all()
            for mark in read_event_table(tmp_path / "events.csv", Origin(100))
        )


def test_what_a_file_marks_bad_is_not_used(tmp_path, settings):
    song = simulated(0, notes=5)
    raw = as_raw(song)
    raw.info["bads"] = ["C3"]
    raw.annotations.append(song.movements[1].time - 0.2, 0.4, "BAD_cough")
    raw.save("a_raw.fif", verbose="error")
    with writing(tmp_path / "s", settings) as session:
        add_imported_block(
            session, "real", read_import(tmp_path / "a_raw.fif", None, BY_NAME, settings.eeg)[0]
        )
    (block,) = Session(tmp_path / "s").recordings()
    assert "C3" not in names(block.channels, Role.EEG)
    kept = [song.movements[index].time for index in (0, 2, 3, 4)]
    assert [m.time for m in block.movements if m.usable] == pytest.approx(kept, abs=1e-4)


def test_a_table_in_samples_with_two_columns_of_codes(tmp_path):
    (tmp_path / "a.tsv").write_text("latency\tduration\ttype\tvalue\n151\t1\tx\t7\n201\t50\tx\t8\n")
    marks = read_event_table(tmp_path / "a.tsv", Origin(100), lambda mark: mark.code == "7")
    assert marks == [Mark(pytest.approx(1.5), 0, "7"), Mark(pytest.approx(2), 0.5, "8")]
