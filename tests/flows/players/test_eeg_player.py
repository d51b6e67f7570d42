"""Whose recording and whose model an EEG player gets. The EEG is simulated."""

import shutil
import sys
from contextlib import closing, suppress
from pathlib import Path

import psutil
import pytest
from helpers import ROOT, wait_for, write_song

from brainsonfire.charts import load_chart
from brainsonfire.decoding import load_model
from brainsonfire.flows.live import ChildProcess
from brainsonfire.flows.players import Game, Player, Task, open_player
from brainsonfire.sessions import Session, model_name
from brainsonfire.simulation import SimulatedAmplifier, SimulatedPerson
from brainsonfire.ui import clock_for
from brainsonfire.ui.drawing import Canvas

OTHER_MODEL = ROOT / "tests/fixtures/v1/tuned/model.npz"


@pytest.fixture
def by_eeg(trained, settings, stream_name):
    """Makes players on a live stream. data/s1 is P01's, and has the only model."""
    shutil.copytree(trained, "data/s1")
    settings = settings.changed("eeg", stream=stream_name)
    with closing(SimulatedAmplifier(stream_name, settings.eeg, SimulatedPerson("strong"), 256)):
        yield lambda **options: Player(input="eeg", settings=settings, **options)


def test_a_new_recording_is_the_models_persons_only_if_the_user_says_so(by_eeg):
    first, said = Session("data/s1").person, []
    for folder, options, is_same in [
        ("data/new", {}, False),
        ("data/next-day", {"session": Path("data/s1")}, True),
        ("data/by-code", {"participant": first.code}, True),
        ("data/guest", {"session": Path("data/s1"), "participant": "P40"}, False),
    ]:
        said.clear()
        with open_player(by_eeg(record=Path(folder), **options), said.append) as opened:
            assert opened.name == Session(folder).participant
        assert Session(folder).person.is_same(first) == is_same
        assert ("count as two people" in " ".join(said)) != is_same


def test_a_block_is_stamped_with_its_model_and_the_window_shows_the_recording(
    by_eeg, settings, monkeypatch
):
    shown, draw = set(), Canvas.text
    monkeypatch.setattr(Canvas, "text", lambda *a, **k: shown.add(a[1]) or draw(*a, **k))
    played = Path("data/s1/model.npz").read_bytes()
    with (
        open_player(by_eeg(record=Path("s2")), print) as opened,
        Game(settings, True, print) as game,
    ):
        shutil.copy(OTHER_MODEL, "data/s1/model.npz")  # as `bof train` in another terminal would
        game.play_once([opened], [load_chart(write_song(Path("song"), "L"))])
    (block,) = Session("s2").blocks
    assert "Recording EEG" in shown
    assert block.live.model == model_name(played)
    assert len(load_model(Path("s2/block-01/decoder-1.npz")).card.eeg) == 64


@pytest.mark.parametrize(("step", "sensitivity"), [(None, 2), (0, 0)])
def test_the_threshold_moves_in_play_but_not_in_a_protocol(by_eeg, settings, step, sensitivity):
    chart = load_chart(write_song(Path("song"), "L"))
    with open_player(by_eeg(), print) as opened:
        side = opened.side(chart, clock_for([chart], settings), settings, Task("real", step))
        side.nudge_sensitivity(2)
        assert opened.source.decoder.sensitivity == sensitivity
        assert not opened.recording_mark


def test_a_fit_that_ended_during_the_next_song_is_still_taken(by_eeg, trained):
    with suppress(KeyboardInterrupt), open_player(by_eeg(record=Path("data/s1")), print) as opened:
        opened._learner._child = child = ChildProcess([sys.executable, "-c", ""])
        wait_for(lambda: child.status is not None)
        shutil.copy(OTHER_MODEL, "data/s1/.learned.npz")
        opened.learn()
        assert opened.source.model_file.read_bytes() == OTHER_MODEL.read_bytes()
        raise KeyboardInterrupt  # which does not wait for the second fit
    assert opened.model.card.eeg == ["C3", "Cz", "C4"]
    earlier = Path("data/s1/earlier-models/model-1.npz")
    assert earlier.read_bytes() == (trained / "model.npz").read_bytes()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has classes of priority")
@pytest.mark.parametrize("low_priority", [True, False])
def test_a_fit_gives_way_only_if_it_may_run_beside_a_song(by_eeg, low_priority):
    with suppress(KeyboardInterrupt), open_player(by_eeg(record=Path("data/s1")), print) as opened:
        opened.learn(low_priority)
        niceness = psutil.Process(opened._learner._child.pid).nice()
        raise KeyboardInterrupt  # which does not wait for the fit
    assert niceness == (19 if low_priority else psutil.Process().nice())
