import json
import signal
import sys
import time
from contextlib import suppress
from pathlib import Path

import mne
import numpy as np
import psutil
import pytest
from helpers import (
    PATIENCE_SECONDS,
    SMALL_CAP,
    as_raw,
    bof,
    bof_json,
    child_of,
    events_in,
    on_cap,
    public_data,
    python_of,
    read_until,
    refusal,
    result_of,
    simulated,
    wait_for,
    whole_lines,
    write_song,
)

from brainsonfire._base import now


@pytest.fixture
def song_file(tmp_path):
    recording = simulated(9, sfreq=500, notes=24)
    as_raw(recording, annotated=False).save(tmp_path / "song_raw.fif", verbose="error")
    return tmp_path / "song_raw.fif", recording


def test_a_file_at_another_rate_is_decoded_causally(trained, song_file):
    path, recording = song_file
    output = bof("decode", "--session", trained, "--file", path).stdout
    found = events_in(output)
    hits = [
        m
        for m in recording.movements
        if any(e["event"] == m.lane and abs(e["time"] - m.time) < 0.125 for e in found)
    ]
    assert len(hits) >= 18
    assert len(output.splitlines()) == pytest.approx(32 * recording.seconds, abs=1)
    # A movement that is foreseen may be placed up to one sample after the newest.
    assert [event for event in found if not -1 / 500 <= event["age"] < 0.12] == []
    assert np.median([event["age"] for event in found]) < 0.05
    mne.io.read_raw(path, verbose="error").crop(0, 25).save("half_raw.fif", verbose="error")
    early = events_in(bof("decode", "--session", trained, "--file", "half_raw.fif").stdout)
    assert early == [event for event in found if event["time"] + event["age"] <= 25]


# At twelve times the speed, a busy machine's shortest stall makes a decision look too old to send.
NEVER_SKIPPING = [
    sys.executable,
    "-c",
    "from brainsonfire.flows.live import _stroke_stream as s; s._STALE_SECONDS = float('inf');"
    "from brainsonfire.cli import main; main()",
]


@pytest.mark.usefixtures("private_lsl")  # the playback would start for any test that listened
def test_real_eeg_over_lsl_gives_the_events_of_its_file(start, stream_name):
    runs = [public_data(f"eegmmidb/S002/S002R{run:02}.edf") for run in (3, 7, 11)]
    bof("import", *runs[:2], "--session", "s1", "--left", "T1", "--right", "T2", "--shift", 0.75)
    bof("train", "--session", "s1", "--tolerance", 0.75, "--recipe", "paper", "--false-alarms", 10)
    expected = events_in(bof("decode", "--session", "s1", "--file", runs[2]).stdout)
    with Path("live.jsonl").open("w") as output:
        source = start("stream", runs[2], "--speed", 12, "--name", stream_name)
        read_until(source.stderr, "on LSL")
        options = "--session", "s1", "--stream", stream_name
        start("decode", *options, program=NEVER_SKIPPING, stdout=output)
        assert source.wait(PATIENCE_SECONDS) == 0
    wait_for(lambda: '"stalled"' in whole_lines("live.jsonl").rpartition("\n")[2], pause=0.1)
    live = events_in(whole_lines("live.jsonl"))
    assert len(expected) > 5
    assert [(e["event"], e["stream_time"]) for e in live] == [
        (e["event"], e["time"]) for e in expected
    ]


def test_no_stream_found_says_how_to_look_further(trained, stream_name):
    assert "--network" in refusal("decode", "--session", trained, "--stream", stream_name)


def test_a_model_names_the_channels_that_a_cap_lacks(trained, song_file):
    raw = mne.io.read_raw(song_file[0], verbose="error").drop_channels(["C3", "Oz"])
    raw.save("other_raw.fif", verbose="error")
    assert "C3, Oz" in refusal("decode", "--session", trained, "--file", "other_raw.fif")


def test_a_decoder_that_was_held_up_skips_to_the_present(trained, start, stream_name, amplifier):
    amplifier()
    decoder = start("decode", "--session", trained, "--stream", stream_name)
    first = read_until(decoder.stdout, '"ok"')  # the hold-up may come right after it
    python_of(decoder).suspend()
    time.sleep(3)
    python_of(decoder).resume()
    resumed, times = now(), [json.loads(first)["time"]]
    while times[-1] < resumed:
        times.append(json.loads(read_until(decoder.stdout, '"time"'))["time"])
    assert np.diff(times).max() > 2


def test_play_outlives_its_decoder_and_its_stream(trained, start, stream_name, amplifier, tmp_path):
    source = start("simulate", "--name", stream_name, "--rate", 256)
    read_until(source.stderr, "on LSL")
    song = write_song(tmp_path / "song", "LRL")
    game = start(
        "play",
        song,
        "--input",
        "eeg",
        "--session",
        trained,
        "--stream",
        stream_name,
        "--headless",
        "--json",
    )
    read_until(game.stderr, "Playing")
    child_of(game, "decode").kill()
    read_until(game.stderr, "Starting it again")
    read_until(game.stderr, "Playing")
    source.kill()
    read_until(game.stderr, "stalled")
    decoder = child_of(game, "decode")
    amplifier()
    assert result_of(game)["finished"]
    assert not decoder.is_running()


@pytest.mark.parametrize("blow", ["ctrl-c", "kill"])
def test_an_ended_game_leaves_no_decoder_behind(trained, start, stream_name, amplifier, blow):
    if blow == "ctrl-c" and sys.platform == "win32":
        pytest.skip("Windows sends Ctrl-C to a whole console, never to one process")
    amplifier()
    game = start(
        "play",
        "spark",
        "--input",
        "eeg",
        "--session",
        trained,
        "--stream",
        stream_name,
        "--headless",
    )
    decoder = child_of(game, "decode")
    if blow == "kill":
        game.kill()
    else:
        game.send_signal(signal.SIGINT)
    assert "Traceback" not in game.communicate(timeout=PATIENCE_SECONDS)[1]
    with suppress(psutil.NoSuchProcess):
        wait_for(lambda: decoder.status() == psutil.STATUS_ZOMBIE)


def test_one_hand_trains_a_one_lane_model(song_file):
    as_raw(on_cap(simulated(0), SMALL_CAP)).save("both_raw.fif", verbose="error")
    bof("import", "both_raw.fif", "--session", "s1", "--left", "left")
    assert bof_json("train", "--session", "s1", "--recipe", "paper")["lanes"] == 1
    found = events_in(bof("decode", "--session", "s1", "--file", song_file[0]).stdout)
    assert {event["event"] for event in found} == {"left"}
