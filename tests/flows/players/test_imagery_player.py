"""The player who plays by imagery: whose model they get, and what is kept of a song."""

import threading

import numpy as np
import pytest
from helpers import bof, refusal

from brainsonfire._base import now
from brainsonfire.charts import chart_of_cues
from brainsonfire.decoding.imagery import STARTING_WEIGHTS, load_imagery_model
from brainsonfire.eeg import Channel, Role
from brainsonfire.eeg.lsl import EegOutlet
from brainsonfire.errors import BofError
from brainsonfire.events import InputKind, Lane
from brainsonfire.flows.players import Game, Player, open_player
from brainsonfire.flows.players._imagery_model import imagery_model_for
from brainsonfire.sessions import IMAGERY_MODEL, MODEL, Session, assign_code, model_name
from brainsonfire.steering import LongNote


def test_a_trained_model_goes_to_its_own_person_alone_and_is_erased_with_them(tmp_path, settings):
    folder = tmp_path / "data" / "s1"
    bof("simulate", "--session", folder, "--imagery", "--rate", 128)
    assign_code([folder], "P07")
    bof("train", "--session", folder, "--recipe", "imagery")
    own, starting = (folder / IMAGERY_MODEL).read_bytes(), STARTING_WEIGHTS.read_bytes()

    def model_of(simulated=True, **asked):
        player = Player(input=InputKind.IMAGERY, settings=settings, simulated=simulated, **asked)
        return imagery_model_for(player).content

    assert model_of(participant="P07") == model_of(session=folder) == model_of(record=folder) == own
    assert model_of() == model_of(participant="P08") == model_of(record=tmp_path / "s2") == starting
    assert model_of(simulated=False, participant="P07") == starting
    with pytest.raises(BofError, match="no session in"):
        model_of(session=tmp_path / "nowhere")

    copy = tmp_path / "data" / "kept.npz"
    copy.write_bytes(own)
    bof("erase", "P07", "--yes")
    assert not copy.exists() and not folder.exists()


@pytest.mark.realtime
def test_a_recorded_song_keeps_its_notes_and_leans_and_is_learnt_from(
    tmp_path, settings, monkeypatch
):
    # At the lowest priority, the learner would wait until the other tests left a core idle.
    monkeypatch.setattr("os.setpriority", lambda *_: None, raising=False)
    folder, cues = tmp_path / "s1", [LongNote(0, Lane.RIGHT, 1.5), LongNote(1.75, Lane.LEFT, 1.5)]
    player = Player(input=InputKind.IMAGERY, simulated=True, record=folder, settings=settings)
    with Game(settings, True, print) as game, open_player(player, print) as opened:
        game.play([opened], [chart_of_cues("Short", cues)])
    assert game.last.replay.simulated
    session = Session(folder)
    (block,) = session.blocks
    assert (block.condition, block.long_notes, block.simulated) == ("imagined", True, True)
    assert block.steered_by.model == model_name(STARTING_WEIGHTS.read_bytes())
    stored = session.read_block(block)
    notes = [LongNote(*note[:3]) for note in stored.marks["note"]]
    assert [note[1:] for note in notes] == [cue[1:] for cue in cues]
    assert all(sum(0 < lean.time - n.time < n.seconds for lean in stored.leans) > 4 for n in notes)
    assert not (folder / MODEL).exists()
    card = load_imagery_model(folder / IMAGERY_MODEL).card
    assert (card.own_notes, card.simulated) == (len(notes), True)


def test_a_headset_far_from_the_motor_cortex_is_told_so(settings, stream_name):
    forehead = [Channel(name, name, Role.EEG) for name in ("TP9", "AF7", "AF8", "TP10")]
    outlet, done = EegOutlet(stream_name, 256, forehead, settings.eeg), threading.Event()

    def send():
        rng = np.random.default_rng(0)
        while not done.wait(8 / 256):
            outlet.push(rng.normal(0, 20, (8, 4)), now())

    threading.Thread(target=send, daemon=True).start()
    try:
        said = refusal("play", "spark", "--input", "imagery", "--stream", stream_name, "--headless")
    finally:
        done.set()
    assert "C3" in said and "C4" in said


@pytest.mark.realtime
def test_a_simulated_stream_is_known_as_such_without_a_recording(start, settings, stream_name):
    start("simulate", "--name", stream_name, "--rate", 128)
    player = Player(input=InputKind.IMAGERY, settings=settings).on_stream(stream_name)
    with Game(settings, True, print) as game, open_player(player, print) as opened:
        assert not (opened.simulated or game.window.badge)
        game.play([opened], [chart_of_cues("Short", [LongNote(0, Lane.RIGHT, 1.5)])])
        assert game.window.badge == "SIMULATED EEG"
    assert game.last.replay.simulated and not game.last.replay.is_progress
