"""The captions of `bof demo`, on made songs that take no real time."""

from itertools import groupby

import numpy as np
import pytest

from brainsonfire.charts import shipped_song
from brainsonfire.events import Hit, Lane
from brainsonfire.flows.players import _demo_listener
from brainsonfire.flows.players._demo_captions import READING_SECONDS, Narrator, Topic
from brainsonfire.inputs import Cue, DecoderView

SONG = shipped_song("spark")
STROKES = [Hit(*note) for note in SONG.notes]
STEP_SECONDS = 1 / 32


def narrated(decisions, dip_microvolts=0):
    """The last commentary, and the caption at each step. Every note gets its stroke."""
    narrator, shown, rng = Narrator(0.125, SONG.seconds), [], np.random.default_rng(0)
    for time in np.arange(-3, SONG.seconds, STEP_SECONDS):
        row = rng.normal(0, 5, 3)
        for stroke in STROKES:
            if time - STEP_SECONDS < stroke.time <= time:
                narrator.add_stroke(stroke)
            if -0.2 < time - stroke.time < 0:
                row[0 if stroke.lane == Lane.RIGHT else 2] -= dip_microvolts
        for decision in decisions:  # some are known before their stroke is
            if time - STEP_SECONDS < decision.time - 0.05 <= time:
                narrator.add_decision(decision)
        narrator.add_trace(time, row)
        narrator.advance(time)
        shown.append(narrator.commentary.caption)
    return narrator.commentary, shown


@pytest.mark.parametrize("alarm_at", [None, 0.3, 7.3, 12.7, 18.0])
def test_every_topic_comes_once_and_stays_long_enough_to_read(alarm_at):
    _, shown = narrated(STROKES + ([Hit(alarm_at, Lane.LEFT)] if alarm_at else []))
    runs = [(topic, len(list(run))) for topic, run in groupby(c.topic for c in shown)]
    assert sorted(topic.name for topic, _ in runs) == sorted(topic.name for topic in Topic)
    assert min(steps for _, steps in runs) * STEP_SECONDS > READING_SECONDS - 0.1
    assert {caption.moment for caption in shown} == {None, alarm_at}


def test_the_wrong_hand_or_an_early_decision_is_no_false_alarm():
    commentary, shown = narrated([Hit(stroke.time - 0.1, Lane.LEFT) for stroke in STROKES])
    assert not commentary.false_alarms
    assert shown[-1].heading == "No false alarm so far"


def test_a_mistimed_decision_is_neither_denied_nor_said_to_lack_a_stroke():
    late = Hit(STROKES[3].time + 0.2, STROKES[3].lane)
    commentary, shown = narrated([late])
    assert commentary.false_alarms == [late]
    assert "too late" in shown[-1].words
    assert not any(caption.moment for caption in shown)


def test_no_decision_is_described_if_none_was_made():
    assert Topic.DECISIONS not in {caption.topic for caption in narrated([])[1]}


@pytest.mark.parametrize("dip", [0, 20])
def test_the_average_shows_a_dip_only_if_the_eeg_has_one(dip):
    average = narrated(STROKES, dip)[0].average
    assert average.strokes == len(STROKES)
    assert np.interp(-0.1, average.seconds, average.microvolts) == pytest.approx(-dip, abs=4)


def test_the_listener_keeps_the_songs_time_and_ignores_decisions_in_a_pause(monkeypatch):
    narrator = Narrator(0.125, 20)
    listener = _demo_listener.DemoListener(narrator, DecoderView())

    def tell(method, clock):
        monkeypatch.setattr(_demo_listener, "now", lambda: clock + 0.5)
        method(Hit(clock, Lane.LEFT))
        listener.step_taken()

    listener.song_started(Cue("", -3, (), lambda time: 100 + time))
    tell(listener.stroke_made, 101)
    tell(listener.decision_made, 101)
    listener.song_paused()
    tell(listener.decision_made, 105)
    listener.song_started(Cue("", 2, (), lambda time: 110 + time))
    tell(listener.decision_made, 113)
    commentary = narrator.commentary
    assert [hit.time for hit in commentary.strokes] == [1]
    assert [hit.time for hit in commentary.decisions] == [1, 3]
    assert [hit.time for hit in commentary.false_alarms] == [3]
