from dataclasses import replace
from pathlib import Path

import pytest
from helpers import ROOT

from brainsonfire.cli._common import progress_bar
from brainsonfire.cli._trained import trained_in_words
from brainsonfire.decoding import load_model
from brainsonfire.flows.offline import Trained
from brainsonfire.verdict import Verdict

PLAYABLE = Verdict(70, 2, 0.8, 0.8, 0.61, 0.05, 3.2, True, True, [], signals="brain")


def printed(simulated=False, **changes):
    model = load_model(ROOT / "tests/fixtures/v3/tuned/model.npz")
    model.card.verdict, model.card.simulated = replace(PLAYABLE, **changes), simulated
    options = ["--session", "s1", "--recipe", "paper"]
    return trained_in_words(Trained(model, ["A remark."]), Path("s1"), options)


@pytest.mark.parametrize(
    ("changes", "answer", "command"),
    [
        ({}, "Yes.", "play --input eeg --session s1"),
        ({"simulated": True}, "Yes.", "report --session s1"),
        ({"hit_rate": 0.3}, "No. It hits under half", "play --input eeg --session s1 --assist"),
        ({"movements": 20}, "No. There is too little data", "calibrate"),
        ({"detects_movement": False}, "No. It was not shown", "report --session s1"),
        ({"doubts": ["The eyes."]}, "Not as brain control", "report --session s1"),
        (
            {"false_alarms_per_min": 20},
            "No. There are too many false alarms",
            "train --session s1 --recipe paper --false-alarms 2",
        ),
    ],
)
def test_the_answer_comes_first_and_then_a_command_that_fits_it(changes, answer, command):
    first, then, *_ = "\n".join(printed(**changes)).split("\n\n")
    assert first.startswith(f"Playable? {answer}")
    assert then.splitlines()[1] == f"  bof {command}"


def test_warnings_stand_with_the_answer_and_nothing_is_left_out():
    lines = printed(
        simulated=True,
        doubts=["The eyes."],
        cautions=["A filter."],
        set_aside=["The neck."],
        advice=["Sit still."],
        all_signals_hit_rate=0.93,
    )
    first, rest = "\n".join(lines).split("\n\n", 1)
    assert "61% of strokes hit, with 3.2 false alarms a minute" in first
    for words in ("brain alone", "Warning: The eyes.", "Warning: A filter.", "simulated EEG"):
        assert words in first
    for words in ("70 strokes", "The neck.", "Sit still.", "93%", "A remark."):
        assert words in rest


def test_the_next_command_keeps_the_settings_file(monkeypatch):
    monkeypatch.setenv("BOF_CONFIG", "erd")
    assert "  bof play --input eeg --session s1 --config erd" in printed()


def test_without_a_terminal_progress_is_one_line(capsys):
    with progress_bar("Training") as progress:
        for fold in range(6):
            progress(f"Fold {fold}", fold / 6)
    assert capsys.readouterr().err == "Training...\n"
