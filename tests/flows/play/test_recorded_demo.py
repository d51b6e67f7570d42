"""A recording of imagined hands plays its own cues, by way of LSL and the decoder's process."""

import mne
import pooch
import pytest
from helpers import as_raw, refusal

from brainsonfire.decoding.imagery import (
    DEFAULT_PHYSIONET_PERSON,
    STARTING_WEIGHTS,
    decode_leans,
    load_imagery_model,
)
from brainsonfire.eeg.files import read_recording
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.flows.play import run_recorded_demo
from brainsonfire.flows.players import CuedRecording, PhysionetRun
from brainsonfire.game import judge_long_notes
from brainsonfire.simulation import SimulatedPerson, simulate_imagery
from brainsonfire.steering import LongNote

NOTES = [LongNote(2, Lane.LEFT, 1.25), LongNote(3.5, Lane.RIGHT, 1.25)]


@pytest.fixture(scope="module")
def raw():
    """Simulated EEG, with PhysioNet's rate and codes."""
    made = as_raw(simulate_imagery(NOTES, SimulatedPerson("strong"), 0, 160)).pick("eeg")
    made.annotations.rename({"left": "T1", "right": "T2"})
    made.annotations.append(3.375, 0, "EDGE boundary")
    made.apply_function(lambda volts: volts - volts.mean(), verbose="error")  # for EDF's 16 bits
    return made.crop(0, 6, include_tmax=False)


@pytest.fixture
def cache(raw, tmp_path, monkeypatch):
    """Puts a person's run into MNE's data folder. A download fails before it reaches a network."""

    def offline(*_, **__):
        raise ConnectionError("no network")

    def fill(person):
        folder = tmp_path / f"MNE-eegbci-data/files/eegmmidb/1.0.0/S{person:03}"
        folder.mkdir(parents=True)
        mne.export.export_raw(path := folder / f"S{person:03}R04.edf", raw, verbose="error")
        return path

    monkeypatch.setenv("MNE_DATASETS_EEGBCI_PATH", str(tmp_path))
    monkeypatch.setattr(pooch.Pooch, "fetch", offline)
    return fill


@pytest.mark.realtime
def test_a_fetched_run_plays_live_with_the_leans_of_its_file(cache, settings):
    cache(DEFAULT_PHYSIONET_PERSON)
    said = []
    path = PhysionetRun.of_person(None).fetch(said.append)
    replay = run_recorded_demo(path, {}, None, settings, True, said.append).replay
    recording = read_recording(path, settings.eeg).recording
    assert len(recording.breaks) == 1  # which the stream has to pass on
    leans = decode_leans(load_imagery_model(STARTING_WEIGHTS), recording)
    expected, played = judge_long_notes(NOTES, leans), replay.judged_long_notes()
    assert replay.finished and replay.long_notes == NOTES and not replay.is_live
    assert [note.side for note in played.results] == [note.side for note in expected.results]
    totals = [note.lean for note in expected.results]
    assert all(totals) and [n.lean for n in played.results] == pytest.approx(totals, abs=0.02)
    assert f"not live play: PhysioNet person {DEFAULT_PHYSIONET_PERSON}" in replay.banner
    assert any("never seen this person" in line for line in said)


def test_a_person_whom_the_weights_learnt_from_is_named_as_such(cache, settings):
    card = load_imagery_model(STARTING_WEIGHTS).card
    best = max(card.physionet_people, key=card.physionet_shares.get)
    words = " ".join(CuedRecording(cache(best), {}, settings, print).standing_in_words())
    assert f"{card.physionet_shares[best]:.0%}" in words and "flatters" in words


def test_a_fetch_is_announced_before_it_is_tried_and_its_failure_names_a_cure(cache):
    said = []
    with pytest.raises(BofError, match=r"(?s)S042R04\.edf.*--recording"):
        PhysionetRun.of_person("S042").fetch(said.append)
    assert "physionet.org" in said[0]


def test_a_file_that_cannot_play_is_refused_before_the_game_opens(raw):
    raw.save("run_raw.fif", verbose="error")
    raw.copy().pick(["Fp1", "Fp2", "AF7", "AF8"]).save("brow_raw.fif", verbose="error")
    assert "T1" in refusal("demo", "--recording", "run_raw.fif")
    assert "C3" in refusal("demo", "--recording", "brow_raw.fif", "--left", "T1", "--right", "T2")


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["--physionet", "110"], "1 to 109"),
        (["7"], "--physionet"),
        (["--left", "T1"], "--recording"),
        (["--imagery", "--recording", "run.edf"], "Choose one"),
        (["--recording", "run.edf", "--record", "s1"], "bof import"),
    ],
)
def test_options_that_do_not_go_together_are_refused(arguments, named):
    assert named in refusal("demo", *arguments)
