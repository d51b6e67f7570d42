import json

import numpy as np
from helpers import read_until

from brainsonfire.config import load_settings
from brainsonfire.decoding.classifiers import MU_CHANNELS
from brainsonfire.eeg import Declared, Role, describe_channels, names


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


def test_the_melody_steps_along_the_scale_and_plays_a_midi_port(kit, start):
    heard = []
    kit("in", "synth", output=False).listen(heard.append)
    options = "--trial-seconds", 3, "--steps", 1, "--midi-out", "synth"
    run = start("melody", "--simulate", "--headless", "--json", *options)
    read_until(run.stderr, "trial 6 of 6")
    (note,) = json.loads(run.communicate(timeout=30)[0])["notes"]
    assert note["pitch"] == {"up": 67, "down": 64}[note["direction"]]
    assert [message.note for message in heard if message.type == "note_on"] == [65, note["pitch"]]
    assert [message.type for message in heard if message.note == note["pitch"]][-1] == "note_off"
