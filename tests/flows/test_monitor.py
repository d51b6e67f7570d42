"""The monitor, and the events and comments that pass between it and the game over real LSL."""

import threading
from contextlib import ExitStack, closing

import numpy as np
import pygame
import pytest
from helpers import bof_json, logged, refusal, wait_for

from brainsonfire._base import now
from brainsonfire.charts import Note
from brainsonfire.eeg import Channel, Role
from brainsonfire.eeg.lsl import EVENT_STREAM, EegOutlet, LslSource, MessageInlets, MessageOutlet
from brainsonfire.errors import BofError
from brainsonfire.events import Hit, InputKind, Lane
from brainsonfire.flows.live import MarkerSender
from brainsonfire.flows.players import OpenPlayer, Player, Task, open_player
from brainsonfire.flows.rig import Monitor
from brainsonfire.flows.rig._monitor_signal import RecentSignal, StrokeAverage
from brainsonfire.flows.rig._monitor_view import ViewMaker
from brainsonfire.inputs import Cue, Input
from brainsonfire.steering import LongNote
from brainsonfire.ui import TYPED
from brainsonfire.ui.drawing import HEIGHT, WIDTH, Canvas
from brainsonfire.ui.screens import draw_monitor

RATE = 256
CHANNELS = [Channel(name, name, Role.EEG) for name in ("C3", "Cz", "C4", "Pz")]


def cue(position=0.0):
    zero = now() - position
    return Cue("song", position, (Note(1, Lane.LEFT),), lambda time: zero + time)


@pytest.fixture
def cap(settings, stream_name):
    """Settings that name a stream whose Pz is flat. Its clock starts 5 s ago, to save waiting."""
    outlet, stop = EegOutlet(stream_name, RATE, CHANNELS, settings.eeg), threading.Event()

    def publish():
        rng, sent = np.random.default_rng(0), 0
        wait_for(lambda: outlet.has_listener() or stop.is_set())
        start = now() - 5
        while not stop.wait(0.02):
            if (count := int((now() - start) * RATE) - sent) > 0:
                sent += count
                outlet.push(rng.normal(0, 10, (count, 4)) * [1, 1, 1, 0], start + sent / RATE)

    thread = threading.Thread(target=publish)
    thread.start()
    yield settings.changed("eeg", stream=stream_name)
    stop.set()
    thread.join()


def test_the_json_has_the_alerts_with_no_game(cap):
    result = bof_json("monitor", "--headless", "--seconds", 0.5, "--stream", cap.eeg.stream)
    (alert,) = result["alerts"]
    assert alert == {"time": pytest.approx(3, abs=2), "channel": "Pz", "problem": "flat"}


def test_a_monitor_joins_in_mid_block_and_its_note_is_kept_once(cap, tmp_path):
    player = Player(input=InputKind.KEYBOARD, settings=cap, record=tmp_path / "s1")
    with ExitStack() as stack:
        opened = stack.enter_context(open_player(player, print))
        task = Task("real", 0, "slow")
        recorder = opened.recording.song_recorder(task)
        events = opened.block_events(task, 90, recorder)
        for listener in (recorder, events):
            listener.song_started(cue(30))
        for listener in (recorder, events):
            listener.hit_played(Hit(now(), Lane.LEFT))
        monitor = stack.enter_context(closing(Monitor(LslSource(cap.eeg), cap.eeg)))
        views = ViewMaker(monitor, ["pz"])

        def view():
            events.step_taken()
            monitor.step()
            return views.view()

        views.act(TYPED + "café, too early")
        views.act("return")
        assert views.view().note_kept is False
        wait_for(lambda: "slow" in view().block)  # until then it may follow another test's game
        assert view().block == "P01, block-01, real, slow, song"
        assert view().strokes == {Lane.LEFT: 1, Lane.RIGHT: 0}
        assert view().state.startswith("Running, 0:")

        before = now()
        views.act("return")  # the note that was not kept is still there
        after = now()
        wait_for(lambda: view().note_kept)
        (kept,) = logged(tmp_path / "s1" / "block-01", "comment")
        assert kept["text"] == "café, too early"
        assert before - 0.01 < kept["clock"] < after + 0.01

        assert "silent pads" not in [alert.problem for alert in monitor.alerts]
        for seconds_ago in (7, 6, 5, 4):
            events.note_due(Hit(now() - seconds_ago, Lane.RIGHT))
        wait_for(lambda: view() and "silent pads" in [alert.problem for alert in monitor.active])

        pygame.font.init()
        draw_monitor(Canvas(pygame.Surface((WIDTH, HEIGHT))), view())
        for listener in (recorder, events):
            listener.song_ended()
        wait_for(lambda: view().state == "Ended")
        assert "silent pads" not in [alert.problem for alert in monitor.active]
        with pytest.raises(BofError, match="no channel 'C9'"):
            ViewMaker(monitor, ["C9"])


def test_decisions_are_no_strokes_and_a_resumed_song_starts_once(settings, stream_name):
    name, heard = f"{EVENT_STREAM}-{stream_name}", []
    with (
        closing(MarkerSender(settings.eeg)) as markers,
        closing(MessageInlets(name, settings.eeg)) as inlets,
    ):
        markers.events = MessageOutlet(name, settings.eeg)  # a name that no other game has
        opened = OpenPlayer(Player(input=InputKind.SOCKET, settings=settings), Input())
        opened.markers = markers
        events = opened.block_events(Task("real"), 60, None)
        wait_for(markers.events.has_listener)
        events.song_started(cue())
        events.hit_played(Hit(now(), Lane.LEFT))
        events.song_paused()
        events.song_started(cue(2))
        events.long_note_due(LongNote(now(), Lane.RIGHT, 4))
        events.song_ended()
        wait_for(lambda: heard.extend(m.fields for m in inlets.take()) or len(heard) >= 6)
    assert [one["event"] for one in heard] == [
        "start",
        "decision",
        "pause",
        "resume",
        "note",
        "end",
    ]
    assert len({one["id"] for one in heard}) == 1
    assert (heard[0]["strokes_from"], heard[0]["seconds"], heard[4]["seconds"]) == (None, 60, 4)


@pytest.mark.parametrize("microvolts", [0, 10])
def test_the_average_shows_a_potential_only_if_there_is_one(microvolts):
    times = np.arange(60 * RATE) / RATE
    samples = np.random.default_rng(1).normal(20_000, 5, (len(times), 4))
    recent, average = RecentSignal(RATE, CHANNELS), StrokeAverage(("C3", "C4"))
    for second in range(2, 58, 2):
        lane = Lane.LEFT if second % 4 else Lane.RIGHT
        before = (second - 0.3 < times) & (times < second)
        samples[before, 2 if lane == Lane.LEFT else 0] -= microvolts
        average.add(Hit(second, lane))
    for first in range(0, len(times), 100):
        recent.push(samples[first : first + 100], times[first : first + 100])
        average.update(recent, faulty=())
    assert average.counts == {Lane.LEFT: 14, Lane.RIGHT: 14}
    for lane, sign in ((Lane.LEFT, 1), (Lane.RIGHT, -1)):
        seconds, curve = average.curves()[lane]
        late = curve[(seconds > -0.25) & (seconds < -0.05)].mean()
        assert late == pytest.approx(sign * microvolts, abs=1.5)


def test_a_monitor_cannot_go_with_the_set_up_of_pads():
    assert "--monitor" in refusal("calibrate", "--pads", "--monitor")
