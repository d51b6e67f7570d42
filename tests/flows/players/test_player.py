"""A player is checked once, and an option that cannot apply is refused."""

from dataclasses import replace
from pathlib import Path

import pytest
from helpers import refusal

from brainsonfire.errors import BofError
from brainsonfire.flows.players import Player, as_opponent, check_duel


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"input": "keyboard", "session": Path("s1")}, "--session names a model"),
        ({"input": "socket", "assist": True}, "--assist goes with --input eeg"),
        ({"input": "auto", "record": Path("s1"), "is_second": True}, "--versus-record"),
        ({"input": "midi-drums", "truth": "emg"}, "--truth"),
        ({"input": "keyboard", "headset": "synthetic"}, "--headset"),
        ({"input": "eeg", "participant": "Alexandra"}, "never by a name"),
    ],
)
def test_a_player_is_refused_an_option_that_cannot_apply(settings, options, words):
    with pytest.raises(BofError, match=words):
        Player(settings=settings, **options)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--input eeg --versus keyboard --versus-record b", "two caps"),
        ("--input midi-drums --record a --versus eeg --versus-record b", "two caps"),
        ("--session a --versus eeg --versus-session b", "--session names a model"),
        ("--versus keyboard --versus-stream x", "--versus-stream"),
        ("--versus-offset 0", "--versus INPUT"),
        ("--port 7000", "--port"),
    ],
)
def test_the_command_line_drops_no_option(arguments, words):
    assert words in refusal("play", "spark", "--headless", *arguments.split())
    assert not list(Path().glob("*/session.json"))


def test_two_caps_get_a_stream_a_model_and_a_session_each(settings):
    first = Player(input="eeg", session=Path("a"), record=Path("r"), settings=settings)
    first = first.on_stream("x#1")
    second = as_opponent(first, replace(first, session=None, record=None, is_second=True))
    with pytest.raises(BofError, match="--versus-stream"):
        check_duel(first, second)
    with pytest.raises(BofError, match="--versus-session"):
        check_duel(first, second.on_stream("x#2"))
    check_duel(first, replace(second.on_stream("x#2"), session=Path("b")))
    assert second.record.name == "r-2"


def test_keys_that_give_the_truth_are_one_players_alone(settings):
    cap = Player(input="eeg", truth="keyboard", settings=settings)
    for other in Player(input="keyboard", settings=settings), cap:
        with pytest.raises(BofError, match="true strokes"):
            check_duel(cap, replace(other, is_second=True))
