"""Whole songs of long notes, on a clock that the test winds, through the game's real screens."""

import random
from dataclasses import replace

import pygame
import pytest
from helpers import bof_json, refusal
from layout import NotingCanvas, frames_of

from brainsonfire.charts import chart_of_cues, shipped_song, with_long_notes
from brainsonfire.events import Hit, Lane
from brainsonfire.flows.play import ChartRules, Lobby, _lesson, _lobby
from brainsonfire.flows.play._replay import _chart_as_played, _scripted_player
from brainsonfire.flows.players import Game, OpenPlayer, Player
from brainsonfire.game import BestScores, progress_of
from brainsonfire.inputs import DecoderView, Input, KeyboardInput, ScriptedInput, _simple
from brainsonfire.steering import Lean, LongNote
from brainsonfire.ui import _playthrough, _side
from brainsonfire.ui.screens import _long_song, _song

CUES = [LongNote(1.0, Lane.LEFT, 3.0), LongNote(6.0, Lane.RIGHT, 3.0)]


@pytest.fixture
def game(settings, monkeypatch):
    """Each frame takes `game.frame_seconds`. `game.each_frame` is called after it is drawn."""
    with Game(settings, True, print) as game:
        game.wall, game.frame_seconds, game.each_frame, game.frames = 0.0, 0.25, lambda: None, []
        window, game.drums = game.window, []
        window.canvas = NotingCanvas(640)
        for module in _simple, _playthrough, _side, _song, _long_song:
            monkeypatch.setattr(module, "now", lambda: game.wall)

        def next_frame(urgent=None):
            game.frames = [*game.frames[-3:], window.canvas.take_frame()]
            game.each_frame()
            game.wall += game.frame_seconds
            window.poll()
            keys, window._keys = window._keys, []
            return [key._replace(stamp=game.wall) for key in keys]

        window.next_frame, game.speaker.strike = next_frame, game.drums.append
        yield game


class Follower(Input):
    """Knows the notes, as no real input does, and pulls each one's way."""

    def __init__(self, game, name="imagery", banner="", late_seconds=0.0):
        self._game, self.name, self.banner, self._late = game, name, banner, late_seconds
        self.due, self.lean_patience = [], 1.2

    def long_note_due(self, note):
        self.due.append(note)

    def lane(self):
        time = self._game.wall - self._late
        return next((n.lane for n in self.due if n.time <= time <= n.time + n.seconds), None)

    def poll(self):
        is_rolling = self.name == "midi-drums" and self.lane()
        return [Hit(self._game.wall, self.lane())] if is_rolling else []

    def poll_leans(self):
        lean = {Lane.LEFT: -0.3, Lane.RIGHT: 0.3, None: 0.0}[self.lane()]
        return [Lean(self._game.wall - self._late, lean)] if self.name == "imagery" else []


def seated(game, source):
    return OpenPlayer(Player(input=source.name, settings=game.settings), source)


def test_keys_pull_for_as_long_as_they_are_held(game):
    began, keys = 3.25, {1.0: (pygame.KEYDOWN, pygame.K_f), 3.0: (pygame.KEYUP, pygame.K_f)}
    game.each_frame = lambda: (
        (event := keys.get(game.wall - began))
        and pygame.event.post(pygame.Event(event[0], key=event[1]))
    )
    game.play([seated(game, KeyboardInput())], [chart_of_cues("cues", CUES)])
    first, second = game.last.replay.judged_long_notes().results
    assert (first.won, first.lean, second.side) == (True, pytest.approx(-15, abs=2), None)
    assert len(game.drums) >= 4


def test_pads_duel_the_computer_on_the_same_lanes_which_are_new_at_each_play(game, monkeypatch):
    seeds, make = iter(range(9)), random.Random
    chart, orders = with_long_notes(shipped_song("spark"), make(5)), set()
    monkeypatch.setattr(
        random, "Random", lambda seed=None: make(next(seeds) if seed is None else seed)
    )
    game.frame_seconds = 1.0
    for _ in range(3):
        players = [seated(game, Follower(game, "midi-drums")), seated(game, ScriptedInput(()))]
        game.play(players, [chart, chart])
        first, second = game.last.replay.players()
        assert first.long_notes == second.long_notes
        assert (first.tally().hits, second.tally().hits) == (4, 4)
        orders.add(tuple(first.long_notes))
    assert len(orders) > 1


@pytest.mark.parametrize("late_seconds", [0, 1])
def test_a_play_by_thought_is_progress_and_replays_the_same(game, late_seconds):
    source = Follower(game, late_seconds=late_seconds)
    game.play([seated(game, source)], [chart_of_cues("cues", CUES)])
    stored, path = game.last.replay, game.last.path
    assert [result.lean for result in stored.judged_long_notes().results] == pytest.approx([-3, 3])
    assert [day[1:] for day in progress_of("", None)] == [(2, 2)]
    assert "day by day" in game.frames[-1].words
    assert [best.difficulty for best in BestScores.load().best] == ["long notes"]
    game.frame_seconds = 0.7
    watcher, chart = _scripted_player(stored, game.settings), _chart_as_played(stored, print)
    game.play_once([watcher], [chart], keep_replay=False)
    assert game.last.replay.leans == stored.leans
    result = bof_json("replay", path, "--headless")
    assert (result["notes"], result["hits"], result["strays"], result["p_value"]) == (2, 2, 0, 0.5)
    assert [(note["lane"], note["won"]) for note in result["long_notes"]] == [
        ("left", True),
        ("right", True),
    ]


def test_a_banner_and_a_signals_trouble_stay_in_view_and_nothing_is_earned(game):
    source = Follower(game, banner="Replay of a recording, not live play")
    source.decoder, faults = DecoderView("poor", "C3 is flat. Check its gel."), []

    source.about = ["Person 7", "Second of 17"]

    def check():
        frame = game.frames[-1]
        assert "Second of 17" in frame.words
        assert source.banner in frame.words
        assert "C3 is flat" in frame.words or "notes won" in frame.words
        faults.extend(frame.faults())

    game.each_frame = check
    game.play([seated(game, source)], [chart_of_cues("cues", CUES)])
    assert (faults, BestScores.load().best, progress_of("", None)) == ([], [], [])


def test_the_screen_is_symmetric_and_hides_a_notes_side_until_it_begins(game):
    pictures = {}
    game.window.canvas.text = lambda *given, **named: 0  # letters are not symmetric, but central
    for lane in Lane:
        source, seen = Follower(game), pictures.setdefault(lane, [])
        game.each_frame = lambda source=source, seen=seen: seen.append(
            (bool(source.due), pygame.surfarray.array3d(game.frames[-1].picture).astype(int))
        )
        game.frame_seconds = 0.5
        game.play_once([seated(game, source)], [chart_of_cues("cue", [LongNote(2.2, lane, 3)])])
    for (has_begun, left), (_, right) in zip(*pictures.values(), strict=True):
        assert has_begun or (left == right).all()
        if has_begun:
            assert left[:320].sum() == pytest.approx(left[320:].sum(), rel=0.01)
    assert any((left != right).any() for (_, left), (_, right) in zip(*pictures.values()))


def test_a_newcomer_gets_the_lesson_once(game, monkeypatch):
    asked, player = [], seated(game, Follower(game))
    monkeypatch.setattr(Lobby, "players", [player])
    monkeypatch.setattr(_lesson, "ask", lambda *given: asked.append(given[2]) or "Start")
    seen = []
    game.each_frame = lambda: seen.append(game.frames[-1].words)
    game.frame_seconds, lobby = 1.0, _lobby.Lobby(game, ChartRules(long_notes=True))
    assert (lobby.teach_newcomers(), lobby.teach_newcomers()) == (True, False)
    assert any("Loosen your jaw" in words for words in seen)
    assert "squeezing" in asked[0][0]
    assert "You can steer" in game.frames[-1].words
    assert game.frames[-1].faults() == []
    player.player = replace(player.player, input="keyboard")
    player.name = "somebody new"
    assert not lobby.teach_newcomers()


@pytest.mark.parametrize(
    ("options", "why"),
    [
        ("--long-notes --input eeg", "choose imagery"),
        ("--long-notes --record s1", "recorded only with imagery"),
        ("--long-notes --difficulty hard", "drum game"),
        ("--input imagery --versus eeg", "cannot duel"),
    ],
)
def test_options_that_cannot_go_with_long_notes_are_refused(options, why):
    assert why in refusal("play", "spark", "--headless", *options.split())


@pytest.mark.parametrize("longest", ["keyboard", "drum pads"])
def test_the_menus_top_row_has_room_for_the_choice_of_notes(longest, monkeypatch):
    monkeypatch.setattr(_lobby, "_input_in_words", lambda player: longest)
    (frame,) = frames_of(lambda app: Lobby(app, ChartRules()).run_menu())
    assert ("Notes: drum" in frame.words, frame.faults()) == (True, [])


def test_the_list_of_songs_can_show_long_notes():
    (song,) = bof_json("songs", "spark", "--long-notes")
    assert [round(note["seconds"], 1) for note in song["notes"]] == [3.3] * 4
