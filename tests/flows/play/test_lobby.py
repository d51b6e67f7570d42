"""The menu's choices. Each question is answered by the start of an option's title."""

import shutil
from contextlib import closing
from pathlib import Path

import pytest

from brainsonfire.flows import calibration, offline
from brainsonfire.flows.play import ChartRules, Lobby, _choosing, _lesson, _lobby
from brainsonfire.flows.players import Game, Player
from brainsonfire.sessions import Session
from brainsonfire.simulation import SimulatedAmplifier, SimulatedPerson


@pytest.fixture
def answers(monkeypatch):
    """Put the answers in this list. The test fails if a question has none."""
    answers = []

    def index_of(titles):
        answer = answers.pop(0)
        return next(n for n, title in enumerate(titles) if title.startswith(answer))

    def ask(window, title, lines, options):
        return options[index_of(options)]

    def pick_offer(window, title, offers):
        index = index_of([offer.title for offer in offers])
        assert offers[index].available
        return index

    monkeypatch.setattr(_choosing, "pick_offer", pick_offer)
    monkeypatch.setattr(_choosing, "ask", ask)
    monkeypatch.setattr(_lobby, "ask", ask)
    yield answers
    assert not answers


@pytest.fixture
def lobby(settings):
    settings = settings.changed("socket", port=0)
    with Game(settings, True, print) as game, Lobby(game, ChartRules()) as lobby:
        lobby.join(Player(input="keyboard", settings=settings))
        yield lobby


@pytest.fixture
def cap(trained, settings, stream_name):
    """The title of a live stream. data/s1 is P01's, and data/s2 is another person's."""
    shutil.copytree(trained, "data/s1")
    shutil.copytree(trained, "data/s2")
    with closing(SimulatedAmplifier(stream_name, settings.eeg, SimulatedPerson(), 256)):
        yield f"EEG: {stream_name}"


def test_an_opponent_comes_and_goes(lobby, answers):
    for answer, inputs in [
        ("Computer", ["keyboard", "auto"]),
        ("Another program", ["keyboard", "socket"]),
        ("Nobody", ["keyboard"]),
    ]:
        answers += [answer, "Expert"] if answer == "Computer" else [answer]
        lobby.change_player(is_second=True)
        assert [one.source.name for one in lobby.players] == inputs


def test_a_recording_goes_on_for_its_own_person_and_ends_for_another(
    lobby, answers, cap, settings, stream_name
):
    offline.correct_code("P02", [Path("data/s2")], settings)
    player = Player(input="eeg", session=Path("data/s1"), record=Path("day2"), settings=settings)
    lobby.join(player.on_stream(stream_name))
    answers += [cap, "P01's model", "With"]
    lobby.change_player(is_second=False)
    assert lobby.players[0].player.record == Path("day2")
    answers += [cap, "P02's model", "Without", "Go on"]
    lobby.change_player(is_second=False)
    assert (lobby.players[0].name, lobby.players[0].recording) == ("P02", None)
    assert Session("day2").participant == "P01"


def test_a_new_player_is_never_offered_somebody_elses_session(lobby, answers, cap, monkeypatch):
    asked = []
    monkeypatch.setattr(calibration, "calibrate", lambda game, *given: asked.extend(given))
    answers += [cap, "A new player"]
    lobby.change_player(is_second=False)
    volunteer, plan = asked
    assert (volunteer.record, plan.may_resume) == (Path("data/s3"), False)
    assert f"EEG: {volunteer.settings.eeg.stream}" == cap
    assert [one.source.name for one in lobby.players] == ["keyboard"]


def test_imagery_needs_no_model_and_offers_the_lesson(
    lobby, answers, settings, stream_name, monkeypatch
):
    titles = []
    monkeypatch.setattr(_lesson, "ask", lambda window, title, *rest: titles.append(title))
    answers.append(f"Imagery: {stream_name}")
    with closing(SimulatedAmplifier(stream_name, settings.eeg, SimulatedPerson(), 256)):
        lobby.change_player(is_second=False)
        (player,) = lobby.players
        assert (player.source.name, player.source.about[0]) == ("imagery", "The starting weights")
        assert titles == ["Play by thought"] * (not player.simulated)  # only people are taught
