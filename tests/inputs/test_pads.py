import time
from itertools import cycle
from pathlib import Path

import mido
import pytest
from helpers import read_until, result_of, wait_for, whole_lines, write_song

from brainsonfire.config import load_settings
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.inputs import (
    Strike,
    is_same_port,
    lasting_name,
    learn_pads,
    matching,
)
from brainsonfire.inputs._pads import PadFilter


@pytest.mark.parametrize(
    ("sent", "meant"),
    [
        ([(0, 38, 100), (5, 45, 15)], [(0, "left")]),
        ([(0, 45, 15), (5, 38, 100)], [(5, "left")]),
        ([(0, 38, 100), (5, 48, 15)], [(0, "left")]),
        ([(0, 36, 120), (4, 38, 20)], []),
        ([(0, 38, 100), (20, 38, 60), (22, 40, 50)], [(0, "left")]),
        ([(0, 38, 100), (2, 42, 80)], [(0, "left"), (2, "right")]),
        ([(0, 38, 100), (70, 38, 30)], [(0, "left"), (70, "left")]),
        ([(0, 38, 3)], []),
        ([(0, 44, 70), (25, 46, 30), (110, 46, 18)], []),
        ([(0, 44, 70), (90, 42, 95)], [(90, "right")]),
        ([(0, 23, 80), (90, 39, 80)], [(0, "right"), (90, "right")]),
    ],
)
def test_only_the_hits_that_were_meant_come_through(settings, sent, meant):
    pads, hits = PadFilter(settings.pads), []
    for now_ms in range(200):
        hits += pads.push(
            [Strike(ms / 1000, *rest) for ms, *rest in sent if ms == now_ms], now_ms / 1000
        )
    assert [(round(hit.time * 1000), hit.lane) for hit in hits] == meant


def test_the_same_pad_twice_is_refused():
    strikes = [Strike(second, 38, 90) for second in range(10)]
    with pytest.raises(BofError, match="same note"):
        learn_pads({Lane.LEFT: strikes, Lane.RIGHT: strikes})


def test_a_port_is_found_again_under_another_number():
    ports = ["Midi Through:Midi Through Port-0 14:0", "Kit 24:0", "2- Pads 1"]
    assert [matching(ports, name) for name in ("", "Kit 20:0", "Pads 0", "Other")] == [
        "Kit 24:0",
        "Kit 24:0",
        "2- Pads 1",
        None,
    ]


def test_a_kit_is_known_again_under_its_alsa_name():
    stored = lasting_name("TD-17:TD-17 MIDI 1 20:0")
    assert is_same_port(stored, lasting_name("TD-17:TD-17 MIDI 1 28:0"))
    assert not is_same_port(stored, lasting_name("TD-17:TD-17 MIDI 2 28:1"))


def stroke(port, note, velocity, leaks_into):
    for message in (
        mido.Message("clock"),
        mido.Message("note_on", channel=9, note=note, velocity=velocity),
        mido.Message("note_on", channel=9, note=leaks_into, velocity=15),
        mido.Message("note_on", channel=9, note=note, velocity=0),
        mido.Message("control_change", channel=9, control=4, value=90),
        mido.Message("active_sensing"),
    ):
        port.send(message)


def test_calibration_learns_and_remembers_the_pads_of_a_real_port(kit, start, stream_name):
    port, said = kit(), Path("said.txt")
    with said.open("w") as file:
        process = start("calibrate", "--pads", "--headless", "--json", stderr=file)

    def drum(notes, other, until):
        """As a drummer would: a stall can merge two strokes, and then the game waits for more."""
        for note, velocity in zip(cycle(notes), cycle(range(24, 124, 10))):
            if until():
                return
            stroke(port, note, velocity, other)
            time.sleep(0.25)

    wait_for(lambda: "left pad" in whole_lines(said))
    drum([60, 60, 61], 70, until=lambda: "right pad" in whole_lines(said))
    drum([70], 60, until=lambda: process.poll() is not None)
    pads = load_settings().pads
    assert (pads.left_notes, pads.right_notes) == ([60, 61], [70])
    assert pads.port == f"drums-{stream_name}:Kit"
    assert 15 < pads.left_threshold <= 24


def test_unplugging_pauses_and_replugging_under_another_number_resumes(kit, start, tmp_path, home):
    (home / "settings.toml").write_text("[game]\nhit_window_ms = 1000")
    port, song = kit("Kit 20:0"), write_song(tmp_path / "song", "LR", gap=0.2)
    game = start("play", song, "--input", "midi-drums", "--headless", "--json")
    read_until(game.stderr, "Playing")
    began = time.monotonic()
    port.close()
    read_until(game.stderr, "unplugged")
    played = time.monotonic() - began
    port = kit("Kit 24:0")
    read_until(game.stderr, "Playing")
    time.sleep(max(0, 2.6 - played))  # early in the notes' windows, so a delay has the most room
    stroke(port, 38, 100, 45)
    time.sleep(0.2)
    stroke(port, 51, 100, 38)
    result = result_of(game)
    assert (result["hits"], result["strays"], result["input"]) == (2, 0, "midi-drums")
