"""What is read from the stored blocks of an experiment that went wrong in several ways."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from helpers import simulated

from brainsonfire.analysis.report import report_as_json, study_in_words
from brainsonfire.analysis.report._live import live_section
from brainsonfire.analysis.studies import study_session
from brainsonfire.sessions import Live, Session, writing


def add_watching(session, step, recording, status="kept", sensitivities=(0,)):
    """A block in which the decoder hits every note, whatever the arms did in `recording`."""
    live = Live(
        truth=None,
        model="m1",
        participant="P01",
        trained_on=["real"],
        predicted={},
        tolerance_seconds=0.125,
        assisted=False,
    )
    writer = session.begin_block(
        "observe", "song", recording.sfreq, recording.channels, step=step, live=live
    )
    writer.add_made_samples(recording.read(0, recording.n_samples))
    for index, sensitivity in enumerate(sensitivities):
        writer.add_event("tuning", 5.0 * index, sample=0, sensitivity=sensitivity, notes=[])
    for note in recording.movements:
        writer.add_event("note", note.time, lane=note.lane)
        writer.add_event("decision", note.time, lane=note.lane, delay=0.05, p=0.9)
    writer.close()
    session.mark(writer.block, status)


def test_moved_thresholds_moving_watchers_and_redone_steps_are_reported(settings):
    drumming = simulated(0, notes=12)
    still = replace(simulated(0, "observe", notes=12), movements=drumming.movements)
    with writing(Path("s1"), settings) as session:
        add_watching(session, 0, still, "set-aside")
        add_watching(session, 0, still)
        add_watching(session, 1, drumming)
        add_watching(session, 2, still, sensitivities=(0, 2, 2, -1))
    study = study_session(Session("s1"), settings.decoder, lambda doing: None)

    (report,) = json.loads(json.dumps(report_as_json([study])))["participants"]
    counts = [(s["notes"], s["notes_hit"], s["notes_with_emg"]) for s in report["live"]]
    assert counts == [(12, 12, 0), (0, 0, 12), (12, 12, 0)]
    assert report["live"][2]["threshold_moves"] == [
        {"time": pytest.approx(5, abs=0.01), "sensitivity": 2},
        {"time": pytest.approx(15, abs=0.01), "sensitivity": -1},
    ]
    assert report["online"]["blocks"] == ["block-02"]
    assert {left["block"]: left["reason"] for left in report["online"]["left_out"]} == {
        "block-01": "the experimenter set it aside",
        "block-03": "the EMG shows that the watcher moved",
        "block-04": "the threshold was moved",
    }
    for text in " ".join(study_in_words(study)), "".join(live_section(study)):
        assert "sensitivity +2 at 5 s, then -1 at 15 s" in text
        assert "an arm moved at 12 of 12 notes" in text
        assert "block-01 (song, observe) is left out" in text
