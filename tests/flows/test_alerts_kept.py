"""Alerts from a live stream to the block, the review and the report; and the blind study."""

import threading
from contextlib import closing

import numpy as np
import pygame
import pytest
from helpers import logged, wait_for

from brainsonfire._base import now
from brainsonfire.eeg import BIOSEMI_LABELS, AlertWatcher, Channel, Role
from brainsonfire.eeg.lsl import EegOutlet, LslSource
from brainsonfire.events import Hit, Lane
from brainsonfire.flows.calibration._block_review import findings_of, review_of
from brainsonfire.flows.players import Task
from brainsonfire.flows.players._recording import OpenRecording
from brainsonfire.game import Replay
from brainsonfire.inputs import Cue
from brainsonfire.sessions import Recorder, Session, writing
from brainsonfire.ui import App
from brainsonfire.ui.screens import ResultsView, show_results

RATE, LOW_BATTERY = 256, 0xD8_0000 - (1 << 24)


@pytest.fixture
def recording(settings, stream_name, tmp_path):
    """Opens a recording of a Biosemi whose battery is low."""
    channels = [Channel("Trig1", "Trig1", Role.TRIGGER)]
    channels += [Channel(label, label, Role.EEG) for label in BIOSEMI_LABELS[:8]]
    outlet, stop = EegOutlet(stream_name, RATE, channels, settings.eeg), threading.Event()

    def send():
        rng, began, sent = np.random.default_rng(0), now(), 0
        while not stop.wait(max(0, began + (sent := sent + 8) / RATE - now())):
            samples = np.c_[np.full(8, LOW_BATTERY), rng.normal(0, 10, (8, 8))]
            outlet.push(samples, began + sent / RATE)

    (sender := threading.Thread(target=send)).start()
    try:
        with (
            closing(Recorder(LslSource(settings.changed("eeg", stream=stream_name).eeg))) as one,
            writing(tmp_path / "s1", settings) as session,
        ):
            yield OpenRecording(session, one, 0)
    finally:
        stop.set()
        sender.join()


def start_song(recording):
    song = recording.song_recorder(Task("real"))
    song.song_started(Cue("song", 0, [], lambda time: now() + time, "real"))
    return song


def test_alerts_are_kept_with_the_block_and_reviewed(recording):
    wait_for(lambda: recording.recorder.alerts)  # before the block begins
    song = start_song(recording)
    for ago in (4, 3):
        song.note_due(Hit(now() - ago, Lane.LEFT))
    song.step_taken()
    wait_for(lambda: (song.writer.folder / "eeg.eeg").stat().st_size)
    song.song_ended()
    stored = recording.session.read_block(song.writer.block)
    assert [a[1:] for a in stored.alerts] == [(None, "low battery"), (None, "silent pads")]
    review = review_of("Block", stored.signal, {}, None, [], findings_of(stored, 50, True, ()))
    assert "battery is low" in review.notes["Alerts"][0]
    assert "battery is low" in recording.session.alerts_in_words()[0]


def test_a_broken_watcher_says_so_and_spares_the_recording(recording, monkeypatch):
    song = start_song(recording)
    monkeypatch.setattr(AlertWatcher, "push", lambda *_: 1 / 0)
    wait_for(lambda: any("stopped" in e["problem"] for e in logged(song.writer.folder, "alert")))
    data = song.writer.folder / "eeg.eeg"
    size = data.stat().st_size
    wait_for(lambda: data.stat().st_size > size)
    assert song.problem() is None
    song.song_ended()


@pytest.mark.parametrize("blind", [False, True])
def test_blind_results_look_the_same_whatever_the_score(settings, blind, pytestconfig):
    played = Replay.read(pytestconfig.rootpath / "tests/fixtures/v1/replay.json")
    pictures = set()
    with App(settings.changed("game", blind=blind), True, print) as app:
        for replay in (played, played.model_copy(update={"hits": []})):
            show_results(app.window, ResultsView(replay), ["Continue"])
            pictures.add(pygame.image.tobytes(app.window.canvas.surface, "RGB"))
    assert len(pictures) == (1 if blind else 2)


def test_an_alert_of_format_4_opens(pytestconfig):
    session = Session(pytestconfig.rootpath / "tests/fixtures/v4/s1")
    assert [a[1:] for a in session.read_block(session.blocks[0]).alerts] == [("C3", "noisy")]
