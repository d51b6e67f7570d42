"""Play by EEG that is recorded, scored and learned from. The EEG is simulated."""

import json
import math
import shutil
import time
from pathlib import Path

import mido
import mne
import pytest
from helpers import (
    PATIENCE_SECONDS,
    ROOT,
    bof,
    bof_json,
    child_of,
    events_in,
    logged,
    on_cap,
    press_return_until_it_ends,
    read_until,
    refusal,
    result_of,
    simulated,
    wait_for,
    write_session,
    write_song,
)

from brainsonfire.sessions import DecoderStart, Session, writing


def assert_decodes_the_same_again(session, block):
    """Returns the decisions made in play."""
    opened = Session(session)
    stored = opened.read_block(next(b for b in opened.blocks if b.name == block))
    output = bof("decode", "--session", session, "--file", f"{session}/{block}/eeg.vhdr").stdout
    # The song's end cuts off a decision that is on its way, or the samples behind it. A decoder
    # that a busy machine held up starts afresh, and keeps quiet about the seconds before.
    starts = [event.time for event in stored.decoder_log if isinstance(event, DecoderStart)]
    unsure = [(stored.signal.seconds - 1, math.inf), *((time - 3, time) for time in starts[1:])]

    def is_sure(time):
        return not any(first < time < last for first, last in unsure)

    made = [d for d in stored.decisions if is_sure(d.time)]
    again = [e for e in events_in(output) if is_sure(e["time"])]
    assert [(e["event"], e["p"]) for e in again] == [(d.lane, d.p) for d in made]
    assert [e["time"] for e in again] == pytest.approx([d.time for d in made], abs=0.01)
    return stored.decisions


@pytest.mark.realtime
def test_the_demo_is_recorded_scored_decoded_again_and_exported(monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "no such display")
    monkeypatch.setenv("SDL_AUDIODRIVER", "no such card")
    done = bof("demo", "--record", "s1", "--json")
    result = json.loads(done.stdout)
    assert result["hits"] > result["notes"] / 2
    assert (result["input"], result["assisted"], result["simulated"]) == ("eeg", False, True)
    assert all(words in done.stderr for words in ("simulated", "No display", "No sound card"))
    assert "What to try next" in done.stderr
    decoder = result["decoder"]
    assert decoder["strokes"] == result["notes"] >= decoder["hits"] > result["notes"] / 2
    assert -0.05 < decoder["delay"] < 0.15
    made = assert_decodes_the_same_again("s1", "block-01")
    (live,) = bof_json("report", "--session", "s1")["live"]
    assert {key: live[key] for key in decoder} == decoder
    assert live["chance_rate"] < decoder["hits"] / decoder["strokes"]
    assert result["signals"] == live["signals"]

    mne_bids = pytest.importorskip("mne_bids")
    bof("export", "--session", "s1", "--bids", "bids")
    path = mne_bids.BIDSPath("SIM1", "s1", "real", run=1, root="bids", datatype="eeg")
    for raw in (
        mne_bids.read_raw_bids(path, verbose="error"),
        mne.io.read_raw("s1/block-01/eeg.vhdr"),
    ):
        assert sum("decision_" in name for name in raw.annotations.description) == len(made)


def test_a_song_without_true_strokes_is_kept_but_never_trained_on(
    trained, start, stream_name, amplifier, display
):
    amplifier("strong")
    song = write_song(Path("song"), "LR" * 5)
    options = "--session", trained, "--stream", stream_name, "--record", "s2", "--assist"
    game = start("play", song, "--input", "eeg", *options, "--json")
    assert "P01's model" in read_until(game.stderr, "Using the model")
    read_until(game.stderr, "Playing")
    display(*["Up"] * 8)
    wait_for(lambda: logged("s2/block-01", "end"), pause=0.2)
    press_return_until_it_ends(game)
    assert "decoder" not in result_of(game)
    made = assert_decodes_the_same_again("s2", "block-01")
    assert logged("s2/block-01", "decision")[-1]["sensitivity"] == 8
    assert len(made) > 2
    assert not logged("s2/block-01", "hit")
    session = Session("s2")
    assert (session.participant, session.conditions) == ("P01", ["play"])
    assert not any(movement.usable for movement in session.recordings()[0].movements)
    assert "known strokes" in refusal("train", "--session", "s2", "--condition", "play")
    assert "no events named" in refusal("import", "s2/block-01/eeg.vhdr", "--session", "s3")
    (live,) = bof_json("report", "--session", "s2")["live"]
    assert (live["strokes"], live["hits"], live["notes"]) == (None, None, 10)


def test_pads_give_the_truth_and_a_killed_fit_leaves_the_model(
    trained, start, stream_name, amplifier, kit, settings
):
    shutil.copytree(trained, "s1")
    amplifier()
    port, song = kit(), write_song(Path("song"), "LL")
    options = "--stream", stream_name, "--record", "s1", "--truth", "midi-drums", "--headless"
    game = start("play", song, "--input", "eeg", *options, "--json")
    read_until(game.stderr, "Playing")
    for count in range(3):  # in the count-in, where they would be strays if they played
        time.sleep(0.2)  # or they would be taken for one stroke's bounces
        port.send(mido.Message("note_on", note=38, velocity=90))
        wait_for(lambda: len(logged("s1/block-03", "hit")) > count)  # noqa: B023
    read_until(game.stderr, "Learning")
    child_of(game, "learn").kill()
    output, said = game.communicate(timeout=PATIENCE_SECONDS)
    result = json.loads(output)
    assert (result["decoder"]["strokes"], result["decoder"]["player_misses"]) == (3, 2)
    delays = [decision["delay"] for decision in logged("s1/block-03", "decision")]
    in_time = sum(delay < settings.socket.worst_delay_ms / 1000 for delay in delays)
    assert in_time <= result["hits"] + result["strays"] <= len(delays)
    assert "The model stays" in said
    assert Path("s1/model.npz").read_bytes() == (trained / "model.npz").read_bytes()


@pytest.mark.realtime
def test_an_online_rehearsal_learns_and_ends_in_its_answer(settings):
    write_song(Path("long"), "LR" * 7, gap=0.8)
    write_song(Path("short"), "LR", gap=0.8)
    calibration = [
        simulated(take, notes=None, song=song, listens=True)
        for take, song in enumerate(("stepping-stones", "night-train"))
    ]
    write_session("s1", map(on_cap, calibration))
    Path("online.toml").write_text(
        "".join(
            f'[[blocks]]\ncondition = "{condition}"\nsong = "{song}"\n'
            f'input = "eeg"\nlearn = {learn}\n'
            for condition, song, learn in (
                ("real", "long", True),
                ("air", "short", False),
                ("observe", "short", False),
            )
        )
    )
    done = bof(
        "calibrate", "--simulate", "--headless", "--session", "s1", "--protocol", "online.toml"
    )
    assert done.stderr.count("hits on unseen songs") == 1
    with writing(Path("s1"), settings) as session:  # their studies would take half a minute
        for block in session.blocks[:2]:
            session.mark(block, "set-aside")
    report = bof_json("report", "--session", "s1")
    real, air, watched = report["live"]
    assert (real["model"] != air["model"]) == ("A new model plays" in done.stderr)
    assert (real["strokes"], air["strokes"], watched["strokes"]) == (14, 2, 0)
    assert (air["truth"], air["player_misses"]) == ("emg", 0)
    assert real["hits"] >= 5
    assert_decodes_the_same_again("s1", "block-04")
    answer = report["participants"][0]["online"]
    # Whether the new model takes over depends on the noise. The answer is from one model only.
    of_one_model = {"air", "observe"} | ({"real"} if real["model"] == air["model"] else set())
    assert set(answer["conditions"]) == of_one_model
    assert len(answer["left_out"]) == 3 - len(of_one_model)


def test_a_version_1_session_can_be_added_to():
    shutil.copytree(ROOT / "tests/fixtures/v1/s1", "s1")
    before = Session("s1").recordings()[0].movements
    bof("import", "s1/block-01/eeg.vhdr", "--session", "s1")
    assert Session("s1").recordings()[0].movements == before
    assert json.loads(Path("s1/session.json").read_text())["format_version"] == 4
