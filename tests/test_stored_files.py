"""Files stored by a release open in every later one. The fixtures are simulated, and frozen."""

import json
import re
import shutil

import pytest
from helpers import ROOT, bof_json

from brainsonfire.config import load_settings
from brainsonfire.decoding import Decoder, load_model
from brainsonfire.flows.live import decode_again
from brainsonfire.game import BestScores, Day, progress_of
from brainsonfire.sessions import Session, writing

V1, V2, V3, V4 = (ROOT / "tests" / "fixtures" / f"v{version}" for version in (1, 2, 3, 4))


def test_a_version_1_session_opens_whole():
    (block,) = Session(V1 / "s1").recordings()
    assert [channel.name for channel in block.channels] == ["C3", "Cz", "C4", "EX1"]
    assert (block.sfreq, block.n_samples, len(block.movements)) == (100, 6138, 30)
    assert block.movements[0][:2] == (pytest.approx(7.518, abs=1e-3), "left")


@pytest.mark.parametrize(
    ("stored", "recipe"), [(V1, "paper"), (V1, "tuned"), (V1, "erd"), (V2, "tuned"), (V3, "tuned")]
)
def test_a_stored_model_decodes_as_it_did(stored, recipe):
    (block,) = Session(stored / "s1").recordings()
    decoder = Decoder(load_model(stored / recipe / "model.npz"), block.sfreq, block.channels, "")
    found = [d for d in decoder.push(block.read(0, block.n_samples)) if d.lane]
    lanes, times = zip(*json.loads((stored / recipe / "events.json").read_text()))
    assert tuple(decision.lane for decision in found) == lanes
    assert [decision.time for decision in found] == pytest.approx(times, abs=1e-3)


def test_version_1_settings_scores_and_replays_open(home):
    for name in ("settings.toml", "scores.json"):
        shutil.copy(V1 / name, home)
    assert (load_settings().offsets.audio_ms, load_settings().pads.left_notes) == (35, [38, 40])
    result = bof_json("replay", V1 / "replay.json", "--headless")
    assert (result["hits"], result["strays"], result["score"]) == (2, 1, 100)
    assert (
        BestScores.load().entry("Spark", "Brains on Fire", "easy", "keyboard", False).score == 100
    )


@pytest.mark.parametrize("stored", [V1, V2])
def test_earlier_eeg_scores_and_replays_count_as_all_signals(home, stored):
    for name in ("scores.json", "replay.json"):
        text = (stored / name).read_text()
        (home / name).write_text(re.sub(r'"input": "\w+"', '"input": "eeg"', text))
    assert {best.signals for best in BestScores.load().best} == {"all"}
    assert bof_json("replay", home / "replay.json", "--headless")["signals"] == "all"
    assert bof_json("replay", stored / "replay.json", "--headless")["signals"] is None


def test_a_version_2_block_played_by_eeg_gives_its_decisions_again():
    session = Session(V2 / "s1")
    stored = session.read_block(session.blocks[0])
    assert (stored.block.condition, stored.block.live.assisted, len(stored.marks["note"])) == (
        "play",
        True,
        8,
    )
    assert stored.block.live.signals == "all"
    again = [(d.lane, round(d.p, 3)) for d in decode_again(stored) if d.lane]
    assert again == [(made.lane, made.p) for made in stored.decisions] != []


def test_version_2_scores_and_duels_open_beside_the_newer_settings(home):
    for name in ("settings.toml", "scores.json"):
        shutil.copy(V2 / name, home)
    settings = load_settings()
    assert (settings.headsets["cyton"].serial_port, settings.kits["td-17"].left_notes) == (
        "COM3",
        [38],
    )
    players = bof_json("replay", V2 / "replay.json", "--headless")["players"]
    assert [(own["input"], own["score"]) for own in players] == [("auto", 300), ("keyboard", 0)]
    assert BestScores.load().entry("duel", "", "easy", "keyboard", False, player="Player 2")


def test_version_3_files_open_whole(home, settings, tmp_path):
    session = Session(V3 / "s1")
    assert (session.participant, session.manifest.former_codes) == ("P07", ["P01"])
    assert len(session.recordings()[0].movements) == 8
    card = load_model(V3 / "tuned/model.npz").card
    assert (card.verdict.signals, len(card.blocks), card.program_version) == ("brain", 2, "0.3.0")
    for name in ("scores.json", "participants.json"):
        shutil.copy(V3 / name, home)
    assert [(b.player, b.signals, b.score) for b in BestScores.load().best] == [
        ("P07", "brain", 100)
    ]
    assert bof_json("replay", V3 / "replay.json", "--headless")["signals"] == "brain"
    with writing(tmp_path / "s1", settings) as new:
        assert new.participant == "P02"


def test_a_version_4_duel_of_long_notes_and_its_scores_open_whole(home):
    shutil.copy(V4 / "scores.json", home)
    assert [(b.difficulty, b.input, b.player, b.score) for b in BestScores.load().best] == [
        ("long notes", "imagery", "P07", 700)
    ]
    first, second = bof_json("replay", V4 / "replay.json", "--headless")["players"]
    assert [note["won"] for note in first["long_notes"]] == [True] * 7 + [False]
    assert (first["score"], first["p_value"]) == (700, pytest.approx(5 / 70))
    assert (second["hits"], second["can_steer"], second["banner"]) == (8, True, "A replay")
    (home / "replays").mkdir(exist_ok=True)
    shutil.copy(V4 / "replay.json", home / "replays")
    assert progress_of("P07", "brain") == [Day("2026-03-14", 8, 7)]


def test_a_version_4_session_opens_with_all_that_the_version_added():
    """Its signal is noise. The last block was imported from a LabRecorder file of the game."""
    session = Session(V4 / "s2")
    rest, outside, imported = session.blocks
    assert [(b.condition, b.label, b.imported) for b in session.blocks] == [
        ("rest", "baseline", False),
        ("real", "slow", False),
        ("real", "fast", True),
    ]
    assert session.labelled("rest", "real") == [outside, imported]
    assert (imported.source, imported.step, imported.is_live_recording) == ("Spark", 2, True)
    for block in session.blocks:
        delays = {part: (d.ms, d.spread_ms, d.measured) for part, d in block.delays.items()}
        assert delays == {
            "screen": (42, 8, True),
            "sound": (35, None, False),
            "pads": (15, 1, True),
        }

    # The stored events are corrected for the delays already, so reading must not move them.
    recordings = session.recordings()
    assert [recording.n_samples for recording in recordings] == [512, 512, 513]
    strokes = [[m for m in recording.movements if m.usable] for recording in recordings]
    assert [[(round(m.time, 2), m.lane) for m in made] for made in strokes] == [
        [],
        [(1.5, "left"), (3, "right")],
        [(1, "right"), (3, "left")],
    ]
    assert session.read_block(rest).alerts == [
        (pytest.approx(1), "Cz", "noisy"),
        (pytest.approx(3), None, "low battery"),
    ]
    live = outside.live
    assert (live.model, live.outside, live.truth) == ("Example 1.0", True, "gamepad")
    assert session.read_block(outside).decisions == [
        (pytest.approx(1.5625), pytest.approx(1.6625), "left", 0.9)
    ]
    files = sorted(session.folder.glob("block-*/events.jsonl"))
    events = [json.loads(line) for file in files for line in file.read_text("utf-8").splitlines()]
    comments = [event["text"] for event in events if event["kind"] == "comment"]
    assert comments == ["The door opened", "Quicker now"]
    assert session.remarks == []
