"""Several people in one folder. The EEG is simulated."""

import json
import shutil
from pathlib import Path

import pytest
from helpers import ROOT, bof, bof_json, simulated

from brainsonfire.decoding import load_model
from brainsonfire.flows import offline
from brainsonfire.flows.offline import _learning
from brainsonfire.flows.players import ChosenModel
from brainsonfire.sessions import Session, group_by_person, replace_model, writing
from brainsonfire.simulation import add_simulated_block


@pytest.fixture
def settings(settings):
    """Whose data is used does not depend on the recipe, so these tests take the quicker one."""
    return settings.changed("decoder", recipe="paper")


def record(folder, settings, *takes, person=0, **whose):
    with writing(Path(folder), settings, **whose) as session:
        for take in takes:
            song = simulated(take, sfreq=128, notes=30, person=person)
            add_simulated_block(session, "real", song, list(song.movements))
    return Session(folder)


def old_session(folder):
    """One of format 2, with the code that every folder got then."""
    shutil.copytree(ROOT / "tests/fixtures/v2/s1", folder)
    manifest = Path(folder, "session.json")
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"participant": "P01"}))
    return Session(folder)


def test_no_code_is_chosen_twice(settings):
    old_session("data/old")
    codes = [record(f, settings).participant for f in ("data/a", "elsewhere/s2", "data/s7")]
    shutil.rmtree("data/a")
    record("data/given", settings, participant="p4")
    assert [*codes, record("data/b", settings).participant] == ["P02", "P03", "P07", "P05"]


def test_a_code_from_another_laptop_is_another_person(settings, monkeypatch, tmp_path):
    here = record("here/s1", settings)
    monkeypatch.setenv("BOF_HOME", str(tmp_path / "other-home"))
    there = record("there/s1", settings)
    assert here.participant == there.participant == "P01"
    assert len(group_by_person([here, there])) == 2


def test_old_sessions_that_share_a_code_stay_apart_until_it_is_corrected():
    old_session("data/pilot-a"), old_session("data/pilot-b"), old_session("data/pilot-c")
    assert [one["shares_code"] for one in bof_json("participant")] == [True] * 3
    bof("participant", "P01", "--session", "data/pilot-a", "data/pilot-b")
    bof("participant", "P09", "--session", "data/pilot-c")
    found = bof_json("participant")
    assert [(one["code"], len(one["sessions"]), one["shares_code"]) for one in found] == [
        ("P01", 2, False),
        ("P09", 1, False),
    ]


def test_a_corrected_code_is_the_models_too(trained, settings):
    shutil.copytree(trained, "s1")
    offline.correct_code("P12", [Path("s1")], settings)
    assert ChosenModel(Path("s1")).in_words()[0] == "P12's model"


def test_pooling_says_whose_data_it_is(settings):
    record("a", settings, 0), record("b", settings, 1, person=1)
    trained = offline.train_sessions([Path("a"), Path("b")], settings.decoder)
    assert "Pooled the data of 2 people (P01 in a; P02 in b)" in " ".join(trained.remarks)
    assert [block.participant for block in trained.model.card.blocks] == ["P01", "P02"]
    assert ChosenModel(Path("a")).person is None


@pytest.fixture
def learn(settings, monkeypatch):
    """Learns as the game does, but takes the new model whether or not it is better."""
    relearn = _learning.relearn
    monkeypatch.setattr(_learning, "relearn", lambda *given: relearn(*given)._replace(better=True))

    def run(folder, playing):
        folder, candidate = Path(folder), Path("candidate.npz")
        news = offline.learn(folder, Path(playing, "model.npz"), Path(playing), candidate, settings)
        replace_model(folder, candidate.read_bytes())
        return news, load_model(candidate).card

    return run


def test_the_third_day_still_learns_from_the_calibration_and_from_nobody_else(settings, learn):
    person = record("monday/s1", settings, 0).person
    offline.train_sessions([Path("monday/s1")], settings.decoder)
    stranger = record("tuesday/stranger", settings, 5, person=1)
    record("tuesday/again", settings, 1, usual=person)
    learn("tuesday/again", "monday/s1")
    record("friday/again", settings, 2, usual=person)
    _, card = learn("friday/again", "tuesday/again")
    assert [block.participant for block in card.blocks] == ["P01"] * 3
    assert load_model(Path("monday/s1/model.npz")).card.fingerprints < card.fingerprints

    news, card = learn("tuesday/stranger", "friday/again")
    assert [block.participant for block in card.blocks] == [stranger.participant]
    assert "3 of the old model's blocks are not this player's" in news
