"""`bof decode`, `train`, `learn` and `report` on imagined hands."""

import json
import shutil
import subprocess
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, bof, bof_json, wait_for

from brainsonfire._base import CHILD_OPTION, now
from brainsonfire.config import load_defaults
from brainsonfire.decoding.imagery import STARTING_WEIGHTS, decode_leans, load_imagery_model
from brainsonfire.decoding.recipes import recipe_named
from brainsonfire.eeg.lsl import EegOutlet
from brainsonfire.errors import BofError
from brainsonfire.flows import offline
from brainsonfire.flows.live import choose_model
from brainsonfire.protocol import GameServer
from brainsonfire.sessions import IMAGERY_MODEL, MODEL, Session, SteeredBy, writing
from brainsonfire.simulation import (
    SimulatedPerson,
    add_simulated_block,
    shuffled_long_notes,
    simulate_imagery,
)

DRUM_MODEL = ROOT / "tests/fixtures/v3/tuned/model.npz"


@pytest.fixture(scope="module")
def imagined(tmp_path_factory):
    """A strong player's session with a model of drum strokes, and what training said of it."""
    folder = tmp_path_factory.mktemp("imagined") / "s1"
    with writing(folder, load_defaults()) as session:
        for take in range(2):
            notes = shuffled_long_notes(12, take)
            recording = simulate_imagery(notes, SimulatedPerson("strong"), take, 128)
            add_simulated_block(session, "imagined", recording, recording.movements)
    shutil.copy(DRUM_MODEL, folder / MODEL)
    return folder, bof_json("train", "--session", folder, "--recipe", "imagery")


def test_training_counts_from_chance_and_leaves_the_drum_model_alone(imagined):
    folder, said = imagined
    assert (said["recipe"], said["notes_learnt"], said["simulated"]) == ("imagery", 24, True)
    assert said["steering"]["can_steer"] and said["steering"]["share"] > 0.7
    assert (folder / MODEL).read_bytes() == DRUM_MODEL.read_bytes()
    card = load_imagery_model(folder / IMAGERY_MODEL).card
    assert (card.participant, len(card.blocks)) == (Session(folder).participant, 2)


def test_each_kind_of_training_refuses_the_other_kinds_blocks(imagined, settings):
    with pytest.raises(BofError, match="--recipe imagery"):
        offline.train_sessions([imagined[0]], settings.decoder)
    with pytest.raises(BofError, match="no real blocks with cues that last"):
        offline.train_imagery([imagined[0]], conditions=["real"])
    with pytest.raises(BofError, match="held to the brain"):
        recipe_named("imagery").check_signals("all")


def test_the_model_is_chosen_by_session_and_recipe(imagined, tmp_path):
    both = imagined[0]
    assert choose_model(None, "imagery").path == STARTING_WEIGHTS
    assert choose_model(both, None).path == both / MODEL
    assert choose_model(both, "Imagery").path == both / IMAGERY_MODEL
    with pytest.raises(BofError, match="Leave out --session"):
        choose_model(tmp_path, "imagery").load()
    shutil.copy(both / IMAGERY_MODEL, tmp_path)
    assert choose_model(tmp_path, None).path == tmp_path / IMAGERY_MODEL
    for session, recipe, words in [
        (None, None, "--session DIR"),
        (both, "best", "no recipe 'best'"),
        (both, "paper", "trained with the tuned recipe"),
    ]:
        with pytest.raises(BofError, match=words):
            choose_model(session, recipe).load()


def test_a_file_needs_no_session_and_gives_eight_leans_a_second(imagined):
    (header,) = imagined[0].glob("block-01/*.vhdr")
    lines = bof("decode", "--recipe", "imagery", "--file", header).stdout.splitlines()
    messages = [json.loads(line) for line in lines]
    assert {(m["event"], m["age"], m["signals"]) for m in messages} == {("none", 0, "brain")}
    assert np.diff([m["time"] for m in messages]) == pytest.approx(1 / 8, abs=1e-4)
    assert min(m["lean"] for m in messages) < 0 < max(m["lean"] for m in messages)


def test_between_songs_the_model_learns_but_never_trades_many_notes_for_few(imagined, settings):
    folder, candidate = Path(shutil.copytree(imagined[0], "s1")), Path("candidate.npz")
    with writing(folder, settings) as session:
        session.mark(session.manifest.blocks[1], "open")  # the next song is being recorded
    news = offline.learn_imagery(folder, folder / IMAGERY_MODEL, folder, candidate, settings)
    assert "The model stays" in news and not candidate.exists()
    offline.learn_imagery(folder, STARTING_WEIGHTS, STARTING_WEIGHTS.parent, candidate, settings)
    assert load_imagery_model(candidate).card.own_notes == 12


def test_live_leans_are_the_files_follow_a_new_model_and_stop_in_a_stall(
    imagined, settings, start, stream_name, tmp_path
):
    recording = Session(imagined[0]).recordings()[0]
    outlet = EegOutlet(stream_name, 128, recording.channels, settings.eeg)
    heard = []

    def hear(condition):
        heard.extend(message for _, message in game.receive())
        return heard and condition(heard[-1])

    def send(first, end):
        outlet.push(recording.read(first, end), began + np.arange(first, end) / 128)

    def is_up():
        outlet.push(recording.read(0, 8), now())
        return hear(lambda message: "signal" in message)

    def leans_of(path):
        leans = decode_leans(load_imagery_model(path), recording.part(0, 128 * 30))
        return [lean.log_odds for lean in leans]

    with closing(GameServer("127.0.0.1", 0, "")) as game:
        options = "--stream", stream_name, "--connect", f"127.0.0.1:{game.port}", CHILD_OPTION
        start("decode", "--recipe", "imagery", *options, stdin=subprocess.PIPE)
        wait_for(is_up, pause=1 / 16)
        wait_for(lambda: hear(lambda message: message["signal"] == "stalled"))
        game.broadcast({"event": "restart"})  # only now, when no earlier sample is on its way
        count = len(heard)
        wait_for(lambda: hear(lambda _: len(heard) > count + 2))
        assert "lean" not in heard[-1] and "Check the amplifier" in heard[-1]["detail"]
        heard.clear()
        began = now() - 30
        send(0, 128 * 20)
        wait_for(
            lambda: hear(lambda m: m["signal"] == "stalled" and any("lean" in h for h in heard))
        )
        game.broadcast({"event": "begin", "session": str(imagined[0]), "block": str(tmp_path)})
        count, half = len(heard), sum("lean" in message for message in heard)
        wait_for(lambda: hear(lambda _: len(heard) > count + 2))  # the order has arrived by then
        send(128 * 20, 128 * 30)
        expected = leans_of(STARTING_WEIGHTS)[:half] + leans_of(imagined[0] / IMAGERY_MODEL)[half:]
        wait_for(lambda: hear(lambda _: sum("lean" in m for m in heard) == len(expected)))
    assert [m["lean"] for m in heard if "lean" in m] == pytest.approx(expected, abs=2e-3)


def test_the_report_follows_a_player_over_days_and_counts_the_leans_of_play(settings):
    notes = shuffled_long_notes(6, 0)
    for day, sign in enumerate((-1, 1)):  # the recorded leans lose every note, then win every one
        recording = simulate_imagery(notes, SimulatedPerson(), day, 128)
        steered_by = SteeredBy(model="0", participant="", signals="brain")
        with writing(Path(f"day{day}"), settings, "P07") as session:
            for condition, pull in (("imagined", sign), ("observe", -sign)):
                block = session.begin_block(
                    condition,
                    "song",
                    128,
                    recording.channels,
                    long_notes=True,
                    steered_by=steered_by,
                )
                block.add_made_samples(recording.read(0, recording.n_samples))
                for time, lane, seconds in notes:
                    block.add_event("note", time, lane=lane, duration=seconds)
                    block.add_event("lean", time + 1, log_odds=pull if lane == "right" else -pull)
                block.close()
                session.mark(block.block, "kept")
    people = bof_json("report", "--session", "day0", "day1", "--out", "out")["participants"]
    results = [person["conditions"]["imagined"]["imagery"] for person in people]
    assert [(one["played"]["won"], one["can_steer"]) for one in results] == [(0, False), (6, True)]
    assert [one["controls"]["watching"]["won"] for one in results] == [6, 0]
    assert Path("out/figures/group-imagery-days-1.svg").exists()


def test_the_report_has_the_result_its_controls_the_curve_and_the_maps(imagined):
    folder, trained = imagined
    document = bof_json("report", "--session", folder, "--out", "out")
    found = document["conditions"]["imagined"]["imagery"]
    assert found["learnt"] == trained["steering"] and found["played"] is None
    assert sum(block["at_once"]["won"] for block in found["blocks"]) == found["at_once"]["won"]
    assert len(found["controls"]) == 3 and found["learning_curve"]
    assert all(control["p"] > 0.01 for control in found["controls"].values())
    mu = found["maps"]["mu"]
    assert mu["left"]["C4"] < mu["right"]["C4"] and mu["right"]["C3"] < mu["left"]["C3"]
    figures = {path.stem for path in Path("out/figures").iterdir()}
    assert figures == {"1-imagined-imagery-maps", "1-imagined-imagery-progress"}
    assert "This player can steer" in Path("out/report.html").read_text(encoding="utf-8")
