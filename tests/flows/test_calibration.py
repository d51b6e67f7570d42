import re
import time
from pathlib import Path

import mne
import psutil
import pytest
from helpers import (
    PATIENCE_SECONDS,
    SMALL_CAP,
    bof,
    bof_json,
    logged,
    on_cap,
    read_until,
    result_of,
    simulated,
    wait_for,
    write_session,
    write_song,
)

from brainsonfire.decoding import load_model
from brainsonfire.eeg.lsl._liblsl import liblsl
from brainsonfire.sessions import Session, model_name


def protocol(tmp_path, hands, *conditions):
    write_song(tmp_path / "song", hands)
    blocks = "".join(f'[[blocks]]\ncondition = "{name}"\nsong = "song"\n' for name in conditions)
    (tmp_path / "short.toml").write_text(blocks)
    return tmp_path / "short.toml"


def test_a_killed_rehearsal_loses_nothing_then_resumes_and_trains(start, tmp_path):
    options = (
        "calibrate",
        "--simulate",
        "--headless",
        "--protocol",
        protocol(tmp_path, "LR" * 7, "real"),
    )
    first = start(*options)
    read_until(first.stderr, "Playing")
    began, folder = time.monotonic(), tmp_path / "data/s1/block-01"
    wait_for(lambda: len(logged(folder, "hit")) >= 5, pause=0.1)  # so the EEG after four is in
    recorded = time.monotonic() - began
    first.kill()
    first.wait()
    (block,) = Session("data/s1").recordings()
    assert block.seconds > recorded - 1
    assert sum(movement.usable for movement in block.movements) >= 4
    raw = mne.io.read_raw(folder / "eeg.vhdr", verbose="error")
    assert sum(name.startswith("Response") for name in raw.annotations.description) >= 4

    result = bof_json(*options)
    assert (result["session"], result["blocks"], result["finished"]) == (
        str(Path("data/s1")),
        ["real", "real"],
        True,
    )
    assert result["movements"] >= 10
    assert not result["playable"]


@pytest.mark.realtime
def test_once_the_verdict_allows_the_rest_is_played_by_eeg(tmp_path):
    write_session("s1", [on_cap(simulated(take, sfreq=128), SMALL_CAP) for take in range(2)])
    short = protocol(tmp_path, "LR", "real", "real")
    short.write_text(f"early_play = true\n{short.read_text()}learn = false\n")
    done = bof("calibrate", "--simulate", "--headless", "--session", "s1", "--protocol", short)
    assert "Block 2 of 2: Real drumming, played by EEG" in done.stderr
    on_pads, by_eeg = Session("s1").blocks[2:]
    assert (on_pads.live, by_eeg.step, by_eeg.live.truth) == (None, 1, "simulated")
    assert by_eeg.live.model == model_name((tmp_path / "s1/model.npz").read_bytes())
    assert [block.name for block in load_model(tmp_path / "s1/model.npz").card.blocks] == [
        "block-01",
        "block-02",
        "block-03",
    ]


def marker_inlet(process, settings):
    """Every game's markers have the same name, so this one's are told by their port."""
    pylsl = liblsl(settings.eeg)
    ports = {str(link.laddr.port) for link in psutil.Process(process.pid).net_connections("tcp")}

    def own():
        return [
            info
            for info in pylsl.resolve_streams(0.5)
            if info.type() == "Markers"
            and re.search(r"v4data_port>(\d+)", info.as_xml())[1] in ports
        ]

    inlet = pylsl.StreamInlet(wait_for(own)[0])
    inlet.open_stream(PATIENCE_SECONDS)
    return inlet


def test_a_redone_block_is_set_aside_and_markers_go_out(display, start, tmp_path, settings):
    run = start(
        "calibrate", "--simulate", "--protocol", protocol(tmp_path, "L", "observe"), "--json"
    )

    def press_until(words, *keys):
        display(*keys)  # a screen that is not up yet gets them when it is
        read_until(run.stderr, words)

    def heard_the_end():
        markers.extend(text for (text,) in inlet.pull_chunk()[0])
        return "song/end" in markers

    read_until(run.stderr, "Recording participant P01")
    press_until("Signal check", "Return")
    markers, inlet = [], marker_inlet(run, settings)
    press_until("Bad channels", "Return")
    wait_for(heard_the_end)
    assert markers[-2:] == ["note/left", "song/end"]
    press_until("Bad channels", "Right", "Return", "Return")  # Redo, and Start
    display("Return")
    assert result_of(run)["blocks"] == ["observe"]
    assert [block.status for block in Session("data/s1").manifest.blocks] == [
        "set-aside",
        "kept",
    ]
    assert (tmp_path / "data/s1/block-01/eeg.eeg").stat().st_size > 10**6


@pytest.mark.skipif(not hasattr(psutil, "RLIMIT_FSIZE"), reason="needs a limit on file size")
def test_a_disk_that_takes_no_more_pauses_the_song_and_nothing_is_lost(
    start, tmp_path, stream_name, amplifier
):
    amplifier()
    game = start(
        "play",
        write_song(tmp_path / "song", "L"),
        "--record",
        "s1",
        "--stream",
        stream_name,
        "--headless",
    )
    read_until(game.stderr, "Playing")
    psutil.Process(game.pid).rlimit(psutil.RLIMIT_FSIZE, (50_001, psutil.RLIM_INFINITY))
    read_until(game.stderr, "Cannot write")
    time.sleep(1)
    psutil.Process(game.pid).rlimit(psutil.RLIMIT_FSIZE, (psutil.RLIM_INFINITY,) * 2)
    assert game.wait(PATIENCE_SECONDS) == 0
    session = Session("s1")
    assert session.simulated
    block = session.read_block(session.manifest.blocks[0])
    assert (block.block.status, block.lost_samples, len(block.marks["note"])) == ("kept", 0, 1)
    assert abs(block.signal.microvolts([13]) - block.signal.microvolts([13])[0]).max() < 500
