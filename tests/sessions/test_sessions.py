import json
import shutil
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import mne
import numpy as np
import pytest
from helpers import ROOT, bof, bof_json, refusal, simulated
from hypothesis import HealthCheck, given
from hypothesis import settings as limits
from hypothesis import strategies as st

from brainsonfire.charts import shipped_song
from brainsonfire.decoding import load_model
from brainsonfire.decoding.training import prepare
from brainsonfire.eeg import Movement, Role
from brainsonfire.errors import BofError
from brainsonfire.sessions import Session, writing
from brainsonfire.simulation import add_simulated_block

NOTES = [Movement(*note) for note in shipped_song("training").reshuffled(0).notes[:12]]


@pytest.fixture
def copy(trained, tmp_path):
    return shutil.copytree(trained, tmp_path / "copy")


def stored(settings, condition, recording):
    with writing(Path("s1"), settings) as session:
        add_simulated_block(session, condition, recording, NOTES)
    session = Session(Path("s1"))
    return session.recordings(condition)[-1].movements, " ".join(session.remarks)


def test_mne_opens_a_block_with_its_hits_in_one_line(trained):
    raw = mne.io.read_raw(trained / "block-01" / "eeg.vhdr", verbose="error")
    ours = Session(trained).recordings()[0]
    hits = [a for a in raw.annotations if a["description"].startswith("Response/")]
    assert [a["description"][9:] for a in hits] == [m.lane for m in ours.movements]
    assert [a["onset"] for a in hits] == pytest.approx(
        [m.time for m in ours.movements], abs=0.5 / 256
    )
    np.testing.assert_allclose(raw.get_data("C3")[0] * 1e6, ours.microvolts([13])[:, 0], rtol=1e-6)


def test_air_strokes_are_timed_by_the_muscles_or_else_by_the_notes(settings):
    air = simulated(0, "air", sfreq=512, notes=12)
    stored(settings, "real", simulated(0, sfreq=512, notes=12))
    movements, _ = stored(settings, "air", air)
    assert [m.time for m in movements] == pytest.approx([m.time for m in air.movements], abs=0.02)
    bare = tuple(c._replace(role=Role.OTHER) if "emg" in c.role else c for c in air.channels)
    movements, remarks = stored(settings, "air", replace(air, channels=bare))
    assert [m.time for m in movements] == pytest.approx([note.time for note in NOTES])
    assert "has no EMG" in remarks


def test_muscle_activity_rejects_an_imagined_trial(settings):
    imagined = simulated(0, "imagined", notes=12)
    twitch = imagined.read(round((NOTES[0].time - 0.5) * 256), round((NOTES[0].time - 0.3) * 256))
    twitch[:, 69] += np.random.default_rng(0).normal(0, 60, len(twitch))
    movements, remarks = stored(settings, "imagined", imagined)
    assert [m.usable for m in movements] == [False] + [True] * 11
    assert "1 of 12" in remarks


def test_no_window_spans_a_break(settings):
    song = simulated(0)
    broken = replace(song, breaks=(round((song.movements[20].time - 0.3) * 256),))
    assert (
        sum(len(run.trials) for fold in prepare([broken], settings.decoder).folds for run in fold)
        == 69
    )


def test_the_amplifiers_delay_moves_the_hits(copy):
    before = Session(copy).recordings()[0].movements[0].time
    text = (copy / "session.json").read_text()
    (copy / "session.json").write_text(
        text.replace('"amplifier_delay_ms": 0', '"amplifier_delay_ms": 12')
    )
    assert Session(copy).recordings()[0].movements[0].time == pytest.approx(before + 0.012)


def test_a_block_cut_off_at_any_byte_opens_but_a_truncated_finished_one_is_named(copy):
    for name in ("eeg.eeg", "clock.tsv", "events.jsonl"):
        path = copy / "block-02" / name
        path.write_bytes(
            path.read_bytes()[:-1003] if name != "clock.tsv" else path.read_bytes()[:-3]
        )
    with pytest.raises(BofError, match="truncated"):
        Session(copy).recordings()
    manifest = copy / "session.json"
    manifest.write_text(manifest.read_text().replace('"kept"', '"open"'))
    assert sum(m.usable for m in Session(copy).recordings()[1].movements) > 50


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda text: text[:500], "truncated or corrupt"),
        (lambda text: json.dumps(json.loads(text) | {"format_version": 99}), "newer format"),
        (lambda text: text.replace("block-01", "../../elsewhere"), "corrupt: blocks.0.name"),
    ],
)
def test_a_damaged_or_newer_session_is_named_as_such(copy, change, named):
    (copy / "session.json").write_text(change((copy / "session.json").read_text()))
    with pytest.raises(BofError, match=named):
        Session(copy)


def test_nothing_is_overwritten_and_two_programs_cannot_write_one_session(copy, trained, settings):
    assert "not overwritten" in refusal("simulate", "--session", copy)
    with writing(copy, settings):
        assert "Another program" in refusal("import", copy / "block-01/eeg.vhdr", "--session", copy)
    assert (
        bof_json("train", "--session", copy, trained, copy, "--recipe", "paper")["movements"] == 184
    )
    assert (copy / "earlier-models/model-1.npz").read_bytes() == (
        trained / "model.npz"
    ).read_bytes()


def test_a_participant_goes_by_a_code(settings, tmp_path):
    with (
        pytest.raises(BofError, match="never by a name"),
        writing(tmp_path / "s", settings, "First Last"),
    ):
        pass


def test_bids_export_reads_back_with_its_movements(trained, tmp_path):
    mne_bids = pytest.importorskip("mne_bids")
    bof("export", "--session", trained, "--bids", "bids")
    path = mne_bids.BIDSPath("P01", "s1", "real", run=2, root=tmp_path / "bids", datatype="eeg")
    raw = mne_bids.read_raw_bids(path, verbose="error")
    assert list(raw.annotations.description) == [
        m.lane for m in Session(trained).recordings()[1].movements
    ]
    assert raw.get_channel_types().count("eeg") == 64
    assert json.loads(next(Path("bids").rglob("*_eeg.json")).read_text())["Manufacturer"] == "n/a"
    assert "not overwritten" in refusal("export", "--session", trained, "--bids", "bids")


def test_a_pause_is_no_rest(copy, settings):
    with (copy / "block-01/events.jsonl").open("a") as events:
        events.write('{"kind": "pause", "clock": 1.5}\n{"kind": "song", "clock": 4.5}\n')
    (run,), *_ = prepare(Session(copy).recordings(), settings.decoder).folds
    assert run.rest[[40, 200]].all()
    assert not run.rest[50:145].any()


@limits(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.sampled_from(["session.json", "block-01/clock.tsv", "block-01/events.jsonl", "model.npz"]),
    st.lists(
        st.tuples(
            st.integers(0, 3000), st.sampled_from([b"", b"0", b"-", b"9e99", b"\n", b"\xff", b'"'])
        ),
        max_size=3,
    ),
)
def test_a_mangled_session_or_model_opens_or_is_refused_by_name(tmp_path, name, damage):
    folder = shutil.copytree(ROOT / "tests/fixtures/v1/s1", tmp_path / "s1", dirs_exist_ok=True)
    shutil.copy(ROOT / "tests/fixtures/v1/tuned/model.npz", folder)
    content = bytearray((folder / name).read_bytes())
    for at, junk in damage:
        content[at % len(content) : at % len(content) + 1] = junk
    (folder / name).write_bytes(content)
    with suppress(BofError):
        assert load_model(folder / "model.npz").card.eeg == ["C3", "Cz", "C4"]
        for block in Session(folder).recordings():
            assert all(0 <= movement.time <= block.seconds for movement in block.movements)
