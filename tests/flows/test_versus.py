"""Two players. The EEG is simulated."""

import time
from contextlib import closing
from pathlib import Path

import mido
import pytest
from helpers import (
    bof_json,
    logged,
    press_return_until_it_ends,
    read_until,
    result_of,
    wait_for,
    write_song,
)

from brainsonfire._base import now
from brainsonfire.charts import Chart, Note
from brainsonfire.events import Lane
from brainsonfire.game import BestScores, SongClock
from brainsonfire.inputs import KeyboardInput, PadInput
from brainsonfire.sessions import Session
from brainsonfire.ui import Side


def test_two_on_one_keyboard_have_their_own_keys_scores_and_replay(display, start, home):
    (home / "settings.toml").write_text("[game]\nhit_window_ms = 1000")
    game = start("play", write_song(Path("song"), "LR", gap=0.2), "--versus", "keyboard", "--json")
    read_until(game.stderr, "Playing")
    time.sleep(2.6)  # both notes can be hit from now on, so a delay has the most room
    display("d", "j", "k")
    press_return_until_it_ends(game)
    result = result_of(game)
    assert ([own["hits"] for own in result["players"]], result["hits"], result["winner"]) == (
        [1, 2],
        1,
        1,
    )
    assert bof_json("replay", "--headless")["players"] == result["players"]
    assert [(best.player, best.score) for best in BestScores.load().best] == [
        (own["player"], own["score"]) for own in result["players"]
    ]


def test_pads_duel_live_eeg_on_a_thinned_chart_and_a_fault_says_whose(
    trained, start, stream_name, amplifier, kit, home
):
    (home / "settings.toml").write_text("[game]\nhit_window_ms = 1000\n[decoder]\nlearn = false")
    amplifier()
    port, song = kit(), write_song(Path("song"), "LLLL", gap=0.35)
    options = "--session", trained, "--stream", stream_name, "--record", "s2", "--headless"
    game = start("play", song, "--input", "midi-drums", "--versus", "eeg", *options, "--json")
    read_until(game.stderr, "Playing")
    port.close()
    assert read_until(game.stderr, "unplugged").startswith("Player 1: ")
    port = kit("Kit 24:0")
    read_until(game.stderr, "Playing")
    wait_for(lambda: logged("s2/block-01", "note"))
    port.send(mido.Message("note_on", note=38, velocity=90))
    players = result_of(game)["players"]
    assert [(own["input"], own["notes"]) for own in players] == [("midi-drums", 2), ("eeg", 2)]
    assert (players[0]["hits"], players[1]["player"]) == (1, "P01")
    assert bof_json("replay", "--headless")["players"] == players
    assert [block.condition for block in Session("s2").blocks] == ["play"]


def test_a_second_kit_takes_the_port_that_the_first_has_not(kit, settings):
    ports = kit("Kit 20:0"), kit("Kit 24:0")
    with closing(PadInput(settings.pads)) as first, closing(PadInput(settings.pads)) as second:

        def struck():  # again each time, since a new connection takes a moment to hold
            ports[1].send(mido.Message("note_on", note=38, velocity=90))
            return second.poll()

        assert wait_for(struck, pause=0.1)[0].lane == "left"
        assert not first.poll()


def test_each_player_has_an_offset_of_their_own(settings):
    clock, sides = SongClock(settings.offsets, 0), []
    clock.start(start := now() - 1)
    chart = Chart(name="", notes=(Note(0.9, Lane.LEFT),))
    for input_ms in (None, 100):
        side = Side(chart, KeyboardInput(), clock, settings, input_ms=input_ms, condition="air")
        sides.append(side)
        side.resume(start)
        side.key_pressed(Lane.LEFT, start + 0.95)
        side.step(None)
    assert [side.judge.tally.errors[0] for side in sides] == pytest.approx([0.05, -0.05])
