"""Blocks of long notes, and a session's imagery model."""

import numpy as np
import pytest
from helpers import ROOT

from brainsonfire.eeg import Channel, Role
from brainsonfire.sessions import (
    IMAGERY_MODEL,
    MODEL,
    Session,
    SteeredBy,
    assign_code,
    is_session_file,
    model_name,
    replace_model,
    writing,
)

CHANNELS = [Channel(name, name, Role.EEG) for name in ("C3", "C4")]


def record_song(folder, settings, events, model="0" * 12):
    """Twenty seconds of long notes. Each event is (kind, time, details)."""
    with writing(folder, settings, "P07") as session:
        steered_by = SteeredBy(model=model, participant="P07", signals="all")
        writer = session.begin_block(
            "imagined",
            "Spark",
            100,
            CHANNELS,
            simulated=True,
            long_notes=True,
            steered_by=steered_by,
        )
        writer.add_made_samples(np.random.default_rng(0).normal(0, 10, (2000, 2)))
        for kind, time, details in events:
            writer.add_event(kind, time, **details)
        writer.close()
        session.mark(writer.block, "kept")
    return Session(folder)


def note(time, lane):
    return "note", time, {"lane": lane, "duration": 3}


def test_a_note_that_a_pause_or_the_end_cuts_short_is_no_trial(tmp_path, settings):
    paused = [note(7, "right"), ("pause", 8, {}), ("song", 9, {"position": 8})]
    events = [note(2, "left"), *paused, note(13, "right"), note(18, "left")]
    (recording,) = record_song(tmp_path / "s1", settings, events).recordings("imagined")
    usable = [(round(m.time, 3), m.lane, m.duration) for m in recording.movements if m.usable]
    assert usable == [(2, "left", 3), (13, "right", 3)]


def test_the_imagery_model_lives_beside_the_drum_model_and_follows_a_new_code(tmp_path, settings):
    folder = tmp_path / "s1"
    record_song(folder, settings, [note(2, "left")], model_name(b"second"))
    replace_model(folder, b"drums")
    assert replace_model(folder, b"first", IMAGERY_MODEL) is None
    earlier = replace_model(folder, b"second", IMAGERY_MODEL)
    files = folder / MODEL, earlier, folder / IMAGERY_MODEL
    assert [file.read_bytes() for file in files] == [b"drums", b"first", b"second"]
    assert all(is_session_file(file, folder) for file in files)
    assign_code([folder], "P08")
    assert Session(folder).blocks[0].steered_by.participant == "P08"


def test_a_version_4_session_opens_whole():
    session = Session(ROOT / "tests/fixtures/v4/s1")
    (block,) = session.labelled("imagined")
    assert (block.steered_by.participant, session.with_strokes("imagined")) == ("P07", [])
    movements = session.recordings()[0].movements
    assert [(round(m.time), m.lane, m.duration) for m in movements] == [
        (2, "left", 3),
        (9, "right", 3),
    ]
    leans = np.ravel(session.read_block(block).leans)
    assert leans == pytest.approx([3, -0.5, 10, 1.25])
