"""Only BrainFlow's synthetic and playback boards are opened: the others scan for devices."""

import os
import time
from pathlib import Path

import numpy as np
import psutil
import pytest
from helpers import (
    bof,
    bof_json,
    events_in,
    read_until,
    refusal,
    simulated,
    wait_for,
    whole_lines,
    write_song,
)

from brainsonfire._base import shipped
from brainsonfire.config import load_settings
from brainsonfire.decoding.signal import pick
from brainsonfire.eeg import Role, motor_warning, names
from brainsonfire.flows.live import headset_stream
from brainsonfire.sessions import Session

pytest.importorskip("brainflow")
PLACES = list(load_settings("openbci-16").eeg.rename.values())


def daisy_table(path, song, dropped=()):
    """A simulated drummer as a Cyton with Daisy would have sent it, in bursts."""
    count = np.arange(song.n_samples)
    table = np.zeros((song.n_samples, 32))
    table[:, 0], table[:, 30] = 2 * count % 256, 1.7e9 + (count // 4 * 4 + 3) / 125
    table[:, 1:17] = song.microvolts(pick(song.channels, PLACES, ""))
    for stroke in song.movements:
        table[round(stroke.time * 125), 31] = 1 + (stroke.lane == "right")
    np.savetxt(path, np.delete(table, dropped, axis=0), "%.6f", "\t")
    return path


@pytest.mark.realtime
def test_the_synthetic_board_is_recorded_through_a_song_without_a_break():
    bof("play", write_song(Path("song")), "--headset", "synthetic", "--record", "s1", "--headless")
    session = Session("s1")
    (block,) = session.recordings()
    assert names(block.channels, Role.EEG)[:4] == ["Fz", "C3", "Cz", "C4"]
    assert (len(names(block.channels, Role.EEG)), block.breaks, session.simulated) == (16, (), True)
    assert block.seconds > 7


@pytest.mark.realtime
def test_a_headsets_process_that_dies_is_started_again(settings):
    said = []
    with headset_stream("synthetic", settings, said.append):
        (child,) = [c for c in psutil.Process().children() if "headset" in c.cmdline()]
        said.clear()
        child.kill()
        wait_for(lambda: any("is on LSL" in line for line in said))


def test_a_replayed_drummer_with_lost_packets_is_trained_on_and_decoded_live(start, stream_name):
    first, later = (
        simulated(0, sfreq=125, song="night-train", notes=None),
        simulated(1, sfreq=125, song="threshold", notes=12),
    )
    daisy_table("first.csv", first, np.arange(300, first.n_samples, 211))
    daisy_table("later.csv", later, np.r_[300:303, 700:740, 1100:1102])
    with_wiring = "--config", "openbci-16"
    bof("import", "first.csv", "--session", "s1", "--left", 1, "--right", 2, *with_wiring)
    assert bof_json("train", "--session", "s1")["beats_chance"]
    replay = "playback", "--file", "later.csv", "--master-board", "cyton_daisy", "--places", "best"
    with Path("live.jsonl").open("w") as output:
        board = start("headset", *replay, "--name", stream_name)
        read_until(board.stderr, "C3 C4 C1")
        start("decode", "--session", "s1", "--stream", stream_name, stdout=output)
        read_until(board.stderr, "45 lost so far")
        read_until(board.stderr, "Connecting again")
        while not whole_lines("live.jsonl"):  # the decoder must hear one replay from its start
            read_until(board.stderr, "Connecting again")
        ended = time.perf_counter()
        read_until(board.stderr, "samples a second")
        read_until(board.stderr, "Connecting again")
    live = events_in(whole_lines("live.jsonl"))

    def hits(began):
        return sum(
            any(abs(e["time"] - began - m.time) < 0.1 and e["event"] == m.lane for e in live)
            for m in later.movements
        )

    # The busier the machine, the longer it takes to connect for the last replay.
    assert max(hits(ended + wait) for wait in np.arange(-1, 4, 0.05)) >= 5
    assert list(load_settings().eeg.rename.values()) == PLACES
    assert load_settings().headsets["playback_file"].master_board == "cyton_daisy"


def test_without_the_extra_it_says_how_to_install_it(tmp_path, monkeypatch):
    assert "cyton_daisy" in bof("headset").stdout
    (tmp_path / "brainflow.py").write_text("raise ImportError")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    assert "pip install brainflow" in refusal("calibrate", "--headset", "synthetic")


def test_a_headset_with_nothing_over_the_motor_cortex_is_told_so():
    assert "No electrode lies over the motor cortex" in motor_warning(["TP9", "AF7", "AF8", "TP10"])
    assert "one side" in motor_warning(["C3", "Cz"])
    assert motor_warning(PLACES[:8]) is None


@pytest.mark.realtime
def test_the_second_players_settings_reach_their_headset():
    daisy_table("theirs.csv", simulated(1, sfreq=125, song="tide-pool", notes=12))
    connection = '\n[headsets.playback_file]\nfile = "theirs.csv"\nmaster_board = "cyton_daisy"\n'
    wiring = (shipped("configs") / "openbci-16.toml").read_text("utf-8")
    Path("theirs.toml").write_text(wiring + connection, "utf-8")
    theirs = "--versus-headset=playback", "--versus-config=theirs.toml", "--versus-record=s2"
    song = write_song(Path("song"), "L")
    bof("play", song, "--input=auto", "--versus=keyboard", *theirs, "--headless")
    (block,) = Session("s2").recordings()
    assert (block.sfreq, names(block.channels, Role.EEG)) == (125, PLACES)
