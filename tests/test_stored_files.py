"""Files stored by a release open in every later one. The fixtures are simulated, and frozen."""

import json
import shutil

import pytest
from helpers import ROOT, bof_json

from brainsonfire.config import load_settings
from brainsonfire.decoding import Decoder, load_model
from brainsonfire.game import BestScores
from brainsonfire.sessions import Session

V1 = ROOT / "tests" / "fixtures" / "v1"


def test_a_version_1_session_opens_whole():
    (block,) = Session(V1 / "s1").recordings()
    assert [channel.name for channel in block.channels] == ["C3", "Cz", "C4", "EX1"]
    assert (block.sfreq, block.n_samples, len(block.movements)) == (100, 6138, 30)
    assert block.movements[0][:2] == (pytest.approx(7.518, abs=1e-3), "left")


@pytest.mark.parametrize("recipe", ["paper", "tuned", "erd"])
def test_a_version_1_model_decodes_as_it_did(recipe):
    (block,) = Session(V1 / "s1").recordings()
    decoder = Decoder(load_model(V1 / recipe / "model.npz"), block.sfreq, block.channels, "")
    found = [d for d in decoder.push(block.read(0, block.n_samples)) if d.lane]
    lanes, times = zip(*json.loads((V1 / recipe / "events.json").read_text()))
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
