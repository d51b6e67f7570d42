"""The rig's delays correct each time once, and the player's habit corrects none."""

import shutil
from contextlib import closing
from types import SimpleNamespace

import mido
import numpy as np
import pytest
from helpers import ROOT, bof, wait_for

from brainsonfire._base import now
from brainsonfire.analysis.report._methods import _delays
from brainsonfire.charts import Chart, Note
from brainsonfire.config import Delay, load_settings, remember, remember_delays
from brainsonfire.eeg import Channel, Role
from brainsonfire.events import Hit, InputKind, Lane
from brainsonfire.flows.players import Task, open_input
from brainsonfire.flows.players._recording import OpenRecording
from brainsonfire.game import SongClock
from brainsonfire.inputs import Input, KeyboardInput
from brainsonfire.sessions import Session, writing
from brainsonfire.ui import App, Side
from brainsonfire.ui.screens import _latency

FIXTURES = ROOT / "tests" / "fixtures"
SFREQ = 1000


@pytest.fixture
def measured(home):
    """Amplifier 8, screen 31.5, sound 46, pads 4.5; tapped audio 35, and a habit of -20 ms."""
    shutil.copy(FIXTURES / "v4" / "settings.toml", home)
    return load_settings()


def test_measured_delays_take_the_place_of_tapped_offsets(measured):
    assert measured.song_offsets().model_dump() == {
        "audio_ms": 46,
        "display_ms": 31.5,
        "input_ms": -20,
    }
    assert (measured.pads.rebound_ms, measured.pads.rebound_ratio) == (90, 0.45)


def test_old_settings_keep_their_meaning_and_become_version_2_when_written(home):
    shutil.copy(FIXTURES / "v1" / "settings.toml", home)
    old = load_settings()
    assert (old.song_offsets(), old.rig_delays()) == (old.offsets, {})
    remember_delays(old, {"screen": Delay(30, 5)})
    assert "format_version = 2" in (home / "settings.toml").read_text()
    new = load_settings().song_offsets()
    assert (new.audio_ms, new.display_ms) == (35, 30)


def test_a_later_change_of_the_amplifiers_delay_is_not_counted_twice(measured):
    remember("eeg", amplifier_delay_ms=11)
    expected = {"screen": Delay(28.5, 8.2), "sound": Delay(43, 0.9), "pads": Delay(7.5, 0.6)}
    assert load_settings().rig_delays() == expected
    remember_delays(load_settings(), {"sound": Delay(50, 1)})
    assert load_settings().rig_delays() == expected | {"sound": Delay(50, 1)}


@pytest.mark.parametrize(("port", "delay"), [("Kit", 0.5), ("Another", 0)])
def test_only_the_measured_kit_is_dated_back(kit, settings, port, delay):
    pad = kit("Kit")
    with closing(open_input(InputKind.MIDI_DRUMS, settings)) as plain:
        name = plain.port.name.replace("Kit", port)
    settings = settings.changed("delays", pads_ms=500, pads_port=name)
    with closing(open_input(InputKind.MIDI_DRUMS, settings)) as pads:
        stamps, strikes = [], pads.port.strikes
        pads.port.strikes = lambda: [stamps.append(s.stamp) or s for s in strikes()]

        def struck():
            pad.send(mido.Message("note_on", note=38, velocity=90))
            return pads.poll()

        assert wait_for(struck, pause=0.1)[0].time == pytest.approx(stamps[0] - delay, abs=1e-6)
        assert pads.worst_delay > delay


class Pads(Input):
    name, delay = "midi-drums", Delay(4.5, 0.6)

    def __init__(self, hits):
        self.hits = hits

    def poll(self):
        return self.hits


@pytest.mark.parametrize("habit_ms", [-20, 90])
def test_notes_and_strokes_lie_where_the_amplifier_saw_them(measured, tmp_path, habit_ms):
    settings, start = measured.changed("offsets", input_ms=habit_ms), now() - 5
    channels = [Channel(name, name, Role.EEG) for name in ("C3", "Cz", "C4")]
    stream = SimpleNamespace(sfreq=SFREQ, channels=channels, simulated=False)
    recorder = SimpleNamespace(source=stream, write_to=lambda *_: None)
    chart = Chart(name="", notes=(Note(1, Lane.LEFT), Note(2, Lane.RIGHT)))
    strokes = [Hit(start + note.time + 0.056, note.lane) for note in chart.notes]  # 10 ms late
    with writing(tmp_path / "s1", settings) as session:
        song = OpenRecording(session, recorder, 8).song_recorder(Task("real"))
        clock = SongClock(settings.song_offsets(), 0)
        side = Side(chart, Pads(strokes), clock, settings, listeners=[song])
        clock.start(start)
        side.resume(start)
        samples = np.random.default_rng(0).normal(0, 10, (4 * SFREQ, 3))
        song.writer.add_samples(samples, start + np.arange(len(samples)) / SFREQ, start + 4)
        side.step(SimpleNamespace(strike=lambda lane: None))
        song.song_ended()
    assert side.judge.tally.errors[0] == pytest.approx((10 - habit_ms) / 1000, abs=1e-5)

    def marks(folder, kind):
        session = Session(folder)
        return [mark.time for mark in session.read_block(session.manifest.blocks[0]).marks[kind]]

    assert marks(tmp_path / "s1", "note") == pytest.approx([1.054, 2.054], abs=1e-4)
    assert marks(tmp_path / "s1", "hit") == pytest.approx([1.064, 2.064], abs=1e-4)
    assert list(_delays(Session(tmp_path / "s1").manifest)) == [
        "The events' times were corrected for median delays, measured with sensors, "
        "of 31.5 ms for the screen (interquartile range 8.2 ms), 46 ms for the sound "
        "(interquartile range 0.9 ms) and 4.5 ms for the pads (interquartile range 0.6 ms)."
    ]
    if habit_ms < 0:  # once is enough
        bof("export", "--session", tmp_path / "s1", "--bids", tmp_path / "bids")
        bof("import", *(tmp_path / "bids").rglob("*.vhdr"), "--session", tmp_path / "s2")
        assert marks(tmp_path / "s2", "hit") == pytest.approx([1.064, 2.064], abs=1e-3)


def test_a_headset_is_the_same_amplifier_in_another_process(settings):
    delays = settings.changed("delays", stream="cyton (412)").delays
    assert delays.may_be_of("cyton (97)")
    assert not delays.may_be_of("BioSemi")
    assert settings.delays.may_be_of("BioSemi")


def test_an_old_session_claims_no_delays():
    assert not list(_delays(Session(FIXTURES / "v3" / "s1").manifest))


def test_tapping_on_a_measured_rig_gives_the_habit(measured, monkeypatch):
    taps = [beat * _latency.BEAT_SECONDS + 0.0015 for beat in range(20)]
    monkeypatch.setattr(_latency, "_collect_taps", lambda *_, **__: taps)
    with App(measured, True, print) as app:
        assert _latency.calibrate_latency(app, KeyboardInput()) == {
            "input_ms": pytest.approx(-30, abs=1)
        }
    assert load_settings().rig_delays() == measured.rig_delays()
