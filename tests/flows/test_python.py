import re
import shutil
from pathlib import Path

import mne
import numpy as np
import pytest
from helpers import (
    ROOT,
    SMALL_CAP,
    as_raw,
    bof,
    events_in,
    on_cap,
    read_until,
    result_of,
    simulated,
    write_session,
    write_song,
)
from sklearn.linear_model import LinearRegression, LogisticRegression

from brainsonfire import Model, Session, evaluate, train
from brainsonfire.errors import BofError


@pytest.fixture(scope="module")
def model(trained):
    return Model.load(trained)


def test_the_manual_goes_from_a_recording_to_a_figure_and_to_live_play(
    trained, start, stream_name, amplifier, home
):
    write_session("data/s1", [on_cap(song, SMALL_CAP) for song in Session(trained).recordings()])
    shutil.copy(trained / "model.npz", "data/s1")
    page = (ROOT / "docs" / "python.md").read_text("utf-8")
    figure, own, live = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    names = {}
    exec(figure + own, names)
    assert names["outcome"].hit_rate > 0.5
    assert Path("song.png").stat().st_size > 5000
    assert Path("data/s1/earlier-models/model-1.npz").exists()
    assert names["mine"].verdict.beats_chance
    with pytest.raises(BofError, match="holds only numbers"):
        names["mine"].save("mine.npz")

    (home / "settings.toml").write_text(f'[eeg]\nstream = "{stream_name}"')
    amplifier()
    song = write_song(Path("song"), "L")
    game = start("play", song, "--input", "socket", "--port", 0, "--headless", "--json")
    address = re.search(r"127.0.0.1:\d+", read_until(game.stderr, "127.0.0.1:"))[0]
    exec(live.replace("127.0.0.1:7420", address), names)
    assert result_of(game)["finished"]


def test_the_learning_curve_goes_from_half_of_the_strokes_to_nearly_all(model):
    (half, _), (most, accuracy) = model.verdict.learning_curve
    assert (half, most) == pytest.approx(model.verdict.movements * np.array([1 / 2, 5 / 6]), abs=2)
    assert accuracy == model.verdict.trial_accuracy
    assert model.verdict.more_data_helps is not None


def test_python_and_the_commands_give_the_same(trained, model):
    raws = Session(trained).to_mne("real")
    assert train(raws).verdict.hit_rate == pytest.approx(model.verdict.hit_rate, abs=0.015)
    printed = events_in(
        bof("decode", "--session", trained, "--file", trained / "block-01/eeg.vhdr").stdout
    )
    found = model.decode(raws[0])
    assert [d.lane for d in found] == [event["event"] for event in printed]
    assert [d.time for d in found] == pytest.approx([event["time"] for event in printed], abs=1e-3)


def test_a_raw_is_taken_as_users_have_it(model):
    raw = as_raw(simulated(7)).crop(20)
    raw.info["bads"] = ["C3"]
    raw.apply_function(lambda x: x + np.random.default_rng(0).normal(0, 1e-3, len(x)), "C3")
    raw.set_channel_types({"EX5": "ecg", "EX6": "misc"}, verbose="error")
    raw.annotations.append(raw.first_time + 40, 20, "BAD_cough")
    outcome = evaluate(model.decode(raw), raw)
    assert raw.first_samp > 0
    assert outcome.hit_rate > 0.7
    assert outcome.movements < np.isin(raw.annotations.description, ["left", "right"]).sum() - 5
    assert "C3" not in train(raw, recipe="paper").channels


def test_a_watcher_is_judged_by_false_alarms_alone(model):
    raw = as_raw(simulated(7, "observe"))
    found = model.decode(raw)
    outcome = evaluate([*found, (5.0, 5.1, "left")], raw)
    assert (outcome.movements, outcome.false_alarms) == (0, len(found) + 1)


def test_mistakes_name_their_cause(model):
    raw = as_raw(simulated(0, notes=30))
    renamed = raw.copy()
    renamed.annotations.rename({"left": "T1", "right": "T2"})
    for mistake, named in (
        (lambda: train([]), "nothing to train on"),
        (lambda: train("data/s1"), "must be an MNE Raw"),
        (lambda: train(renamed), r"T2 \(17x\), T1 \(13x\)"),
        (lambda: train(raw, recipe="best"), "recipe"),
        (lambda: train(raw, classifier=LinearRegression()), "graded score"),
        (lambda: train(raw, classifier=LogisticRegression()), "Vectorizer"),
        (lambda: model.decode(raw.copy().drop_channels("Cz")), "Cz"),
        (lambda: model.decode(mne.make_fixed_length_epochs(raw, verbose="error")), "Raw"),
    ):
        with pytest.raises(BofError, match=named):
            mistake()
