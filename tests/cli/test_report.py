import csv
import json
from xml.etree import ElementTree

import mido
import numpy as np
import pytest
from helpers import as_raw, bof, bof_json, events_in, read_until, simulated

from brainsonfire.config import load_settings
from brainsonfire.decoding._mu import MU_CHANNELS
from brainsonfire.eeg._channels import Declared, Role, describe_channels, names


def test_sessions_get_the_parts_that_apply_and_names_stay_text(tmp_path):
    raw = as_raw(simulated(0))
    raw.copy().pick(["C3", "Cz", "C4", "Fz", "Pz", "EX1", "EX5", "EX6"]).save(
        "cap_raw.fif", verbose="error"
    )
    odd = raw.pick(["C3", "Cz", "C4"]).rename_channels(
        {"C3": "<script>", "Cz": "$x^$", "C4": "a&b"}
    )
    odd.save("odd_raw.fif", verbose="error")
    bof("import", "cap_raw.fif", "--session", "s1")
    bof("import", "odd_raw.fif", "--session", "=1+1 & more")
    result = bof_json("report", "--session", "s1", "=1+1 & more", "--out", "out")

    full, bare = (own["conditions"]["real"] for own in result["participants"])
    assert result["conditions"]["real"]["left_right"] == pytest.approx(
        (full["left_right"] + bare["left_right"]) / 2
    )
    assert min(result["conditions"]["real"]["methods"].values()) > 0.55
    assert (full["erd"]["reference"], bare["erd"], bare["lrp"]) == ("EMG", None, None)
    assert {path.stem[7:] for path in (tmp_path / "out/figures").glob("2-*")} == {
        "erp",
        "auc",
        "methods",
        "play",
    }
    for path in (tmp_path / "out/figures").iterdir():
        assert not [node for node in ElementTree.parse(path).iter() if "script" in node.tag]
    page = (tmp_path / "out/report.html").read_text("utf-8")
    assert page.index("Verdict") < page.index("Group average") < page.index("<img")
    assert "=1+1 &amp; more" in page
    assert 'src="http' not in page
    with (tmp_path / "out/report.csv").open(encoding="utf-8-sig") as table:
        assert {row["session"] for row in csv.DictReader(table)} == {"s1", "'=1+1 & more", ""}


def test_any_method_trains_a_model_that_plays():
    as_raw(simulated(0)).pick(["C3", "Cz", "C4", "FCz", "Pz"]).save("a_raw.fif", verbose="error")
    bof("import", "a_raw.fif", "--session", "s1")
    assert bof_json("train", "--session", "s1", "--method", "universum")["beats_chance"]
    assert len(events_in(bof("decode", "--session", "s1", "--file", "a_raw.fif").stdout)) > 10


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
    with mido.Backend().open_input("in", virtual=True, client_name="synth") as synth:
        run = start(
            "melody",
            "--simulate",
            "--headless",
            "--json",
            "--trial-seconds",
            3,
            "--steps",
            1,
            "--midi-out",
            "synth",
        )
        read_until(run.stderr, "trial 6 of 6")
        (note,) = json.loads(run.communicate(timeout=30)[0])["notes"]
        played = [message.note for message in synth.iter_pending() if message.type == "note_on"]
    assert note["pitch"] == {"up": 67, "down": 64}[note["direction"]]
    assert played[0] == 65
