from pathlib import Path

import mido
import mne
import numpy as np
import pytest
from helpers import bof, bof_json, read_until, result_of, wait_for

from brainsonfire.config import load_settings
from brainsonfire.decoding.classifiers import MU_CHANNELS
from brainsonfire.decoding.recipes import rhythm_channels
from brainsonfire.eeg import Declared, Role, describe_channels, names
from brainsonfire.errors import BofError
from brainsonfire.flows.melody import MelodyNote
from brainsonfire.flows.melody._notes import check_midi_file, save_midi_file
from brainsonfire.sessions import DRUMMING, Session


def test_the_emotiv_config_maps_the_front_electrodes_to_the_motor_cortex():
    labels = [
        "AF3",
        "F7",
        "F3",
        "FC5",
        "T7",
        "P7",
        "O1",
        "O2",
        "P8",
        "T8",
        "FC6",
        "F4",
        "F8",
        "AF4",
    ]
    samples = np.random.default_rng(0).normal(4200, 10, (50, 14))
    channels, _ = describe_channels(
        list(map(Declared, labels)), samples, load_settings("emotiv").eeg
    )
    assert sorted(names(channels, Role.EEG)) == sorted(MU_CHANNELS)
    assert sorted(rhythm_channels(names(channels, Role.EEG))) == sorted(MU_CHANNELS)


def test_a_midi_file_has_each_note_from_its_step_to_the_next():
    notes = [MelodyNote("up", 67, 2.5, True), MelodyNote("down", 65, 12.5, False)]
    save_midi_file(notes, Path("a.mid"))
    messages = [message for message in mido.MidiFile("a.mid") if not message.is_meta]
    assert [message.type for message in messages] == ["note_on", "note_off"] * 3
    assert [message.note for message in messages[::2]] == [65, 67, 65]
    assert [message.time for message in messages[1::2]] == pytest.approx([2.5, 10, 3])


def test_a_midi_file_that_could_not_be_saved_is_refused():
    Path("a.mid").write_text("mine")
    with pytest.raises(BofError, match="there already"):
        check_midi_file(Path("a.mid"))
    for path in "missing/b.mid", "a.mid/b.mid":
        with pytest.raises(BofError, match="Cannot write"):
            check_midi_file(Path(path))


def test_a_melody_is_played_to_a_port_saved_and_recorded(kit, start):
    heard = []
    kit("in", "synth", output=False).listen(heard.append)
    options = "--trial-seconds", 3, "--steps", 1, "--midi-out", "synth", "--midi-file", "a.mid"
    run = start("melody", "--simulate", "--headless", "--json", "--record", "s1", *options)
    read_until(run.stderr, "trial 6 of 6")
    played = result_of(run)
    (note,) = played["notes"]
    assert (note["pitch"], note["name"]) == {"up": (67, "G"), "down": (64, "E")}[note["direction"]]
    assert note["intended"] in ("up", "down")
    assert (played["simulated"], played["recipe"]) == (True, "rhythms")
    assert played["calibration"]["trials"] == 6
    assert set(played["channels"]) > set(MU_CHANNELS)
    wait_for(lambda: [one.type for one in heard if one.note == note["pitch"]][-1:] == ["note_off"])
    for messages in heard, mido.MidiFile("a.mid"):
        assert [one.note for one in messages if one.type == "note_on"] == [65, note["pitch"]]

    session = Session("s1")
    assert [block.condition for block in session.blocks] == ["toes", "play"]
    assert not session.labelled(*DRUMMING)  # all that training reads
    cues, steps = (
        list(mne.io.read_raw(f"s1/{block.name}/eeg.vhdr", verbose="error").annotations.description)
        for block in session.blocks
    )
    assert cues == ["Stimulus/right"] * 3
    step = {"up": "decision_right", "down": "decision_left"}[note["direction"]]
    assert steps == [f"Comment/{step}"]
    assert step in session.to_mne("play")[0].annotations.description  # as exports have it
    table = bof_json("report", "--session", "s1")["conditions"]["toes"]["melody"]
    assert (table["movement_trials"], table["rest_trials"]) == (3, 3)
    bof("erase", session.participant, "--yes")
    assert not Path("s1").exists()
