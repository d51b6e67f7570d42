import importlib
import json
import shutil

import numpy as np
import pytest
from helpers import ROOT, public_data

from brainsonfire.eeg import Recording
from brainsonfire.errors import BofError
from brainsonfire.outcome import Outcome


@pytest.fixture
def part(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    return lambda name: importlib.import_module(f"decoding_benchmark.{name}")


@pytest.fixture
def main(part):
    return importlib.import_module("benchmark_decoding").main


def test_the_headline_is_hit_and_a_watcher_is_not(main, capsys):
    data = str(public_data("eegmmidb"))
    main(["play", "--data", data, "--people", "1", "--headset", "openbci-16", "--json"])
    totals = {r["test"]: r["total"] for r in json.loads(capsys.readouterr().out)["results"]}
    assert list(totals) == ["calibration", "both", "control", "air", "watching"]
    assert (totals["both"]["people"], totals["both"]["movements"]) == (1, 224)
    assert totals["both"]["hit_rate"] > 0.2
    assert totals["watching"]["hit_rate"] < 0.05


def test_mixtures_are_repeatable_and_differ_only_in_what_is_added(part):
    conditions = part("conditions")
    play = conditions.CONDITIONS["play"]
    first, second = (
        part("drummer").Drummer(public_data("eegmmidb"), 1, play, 1, 0) for _ in range(2)
    )

    def samples(drummer, mixture):
        return drummer.test(mixture, ["C3", "T9"])[0].recording.microvolts([0, 1])

    both, control, air, watching = (samples(first, mixture) for mixture in play.tests)
    assert np.array_equal(both, samples(second, conditions.BOTH))
    assert np.allclose(both - control, air - watching)
    assert np.abs(air - watching).max(axis=0).argmax() == 0
    assert np.abs(control - watching).max(axis=0).argmax() == 1


def test_the_potential_is_opposite_the_hand_and_every_artefact_tells_the_hands_apart(part):
    from brainsonfire.eeg import BIOSEMI_CAPS

    cap, rng = BIOSEMI_CAPS[64], np.random.default_rng(0)
    _, lateral = part("brain").movement_potentials(cap, part("brain").Anatomy(), rng)
    assert cap[lateral.left.argmax()] in ("C4", "FC4")
    assert cap[lateral.right.argmax()] in ("C3", "FC3")
    for name, condition in part("conditions").CONDITIONS.items():
        for source in condition.artefact(cap, rng) if condition.artefact else []:
            assert np.abs(source.left - source.right).max() > 3, name


def test_real_feet_are_told_from_rest_and_noise_with_the_same_cues_is_not(part):
    runs = part("physionet").read_runs(public_data("eegmmidb"), 2, [5, 9, 13])
    accuracy, electrodes = part("trials").unseen_run_accuracy, ["C3", "C4", "FC3", "FC4"]
    assert accuracy(runs, electrodes) > 0.7
    rng = np.random.default_rng(0)
    noise = [
        Recording.of_array(
            rng.normal(size=(run.n_samples, 64)), run.sfreq, run.channels
        ).with_movements(run.movements)
        for run in runs
    ]
    assert accuracy(noise, electrodes) == pytest.approx(0.5, abs=0.17)


def test_a_late_hit_is_neither_a_hit_nor_a_false_alarm(part):
    outcome = Outcome(3, 1, ["hit", "false alarm", "hit", "wrong hand"], [0.1, 0], [0.21, 0.05])
    judged = part("scoring").without_late_hits(outcome, 0.2)
    assert (judged.hits, judged.false_alarms, judged.wrong_hand, judged.delay) == (1, 1, 1, 0.05)


def test_runs_are_found_in_mnes_download_folder(part, tmp_path):
    nested = tmp_path / "MNE-eegbci-data/files/eegmmidb/1.0.0/S001"
    nested.mkdir(parents=True)
    shutil.copy(public_data("eegmmidb") / "S001/S001R03.edf", nested)
    (run,) = part("physionet").read_runs(tmp_path, 1, [3])
    # The file ends with half a second of zeros, which is marked as neither movement nor rest.
    assert [mark.usable for mark in run.movements] == [True] * 15 + [False]
    with pytest.raises(BofError, match=r"no S001R07\.edf"):
        part("physionet").read_runs(tmp_path, 1, [7])


def test_without_a_folder_mne_fetches_whatever_it_calls_its_arguments(part, monkeypatch):
    data = public_data("eegmmidb")

    def load_data(person, runs, /, *, update_path):
        return [str(data / f"S{person:03}/S{person:03}R{run:02}.edf") for run in runs]

    monkeypatch.setattr("mne.datasets.eegbci.load_data", load_data)
    assert [len(run.channels) for run in part("physionet").read_runs(None, 2, [3, 7])] == [64, 64]


def test_a_failed_download_points_to_the_data_option(main, monkeypatch):
    def offline(*_, **__):
        raise ConnectionError("no route")

    monkeypatch.setattr("mne.datasets.eegbci.load_data", offline)
    with pytest.raises(BofError, match=r"S001.*no route.*--data"):
        main(["play"])


@pytest.mark.parametrize(
    "arguments", ["play --people 110", "jaw --size nan", "fists --assist", "drums"]
)
def test_bad_arguments_are_refused(main, arguments, tmp_path):
    with pytest.raises(SystemExit, match="2"):
        main([*arguments.split(), "--data", str(tmp_path)])


def test_an_unknown_electrode_is_named(part):
    with pytest.raises(BofError, match="'C33' is neither a headset"):
        part("headsets").electrodes_of("C3,C33", ["C3", "C4"])
