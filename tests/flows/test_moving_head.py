"""A simulated drummer whose head moves with each stroke, from calibration to play."""

import pytest
from helpers import SMALL_CAP, as_raw, bof, bof_json, on_cap, refusal, simulated
from mne.decoding import UnsupervisedSpatialFilter, Vectorizer
from sklearn.decomposition import PCA
from sklearn.linear_model import RidgeClassifier
from sklearn.pipeline import make_pipeline

from brainsonfire import Model, evaluate, train
from brainsonfire.decoding.training import fit_model, prepare
from brainsonfire.eeg import BIOSEMI_CAPS
from brainsonfire.errors import BofError

MOVING = 3.0


def song(take, electrodes=32, **player):
    whole = simulated(take, sfreq=128, notes=None, song="stepping-stones", **player)
    return as_raw(on_cap(whole, BIOSEMI_CAPS[electrodes]))


def hit_rate(model, raw):
    return evaluate(model.decode(raw), raw).hit_rate


@pytest.fixture(scope="module")
def calibration():
    return song(0, head_movement=MOVING)


@pytest.fixture(scope="module")
def brain_alone():
    return song(7, head_movement=0)


@pytest.fixture(scope="module")
def head_alone():
    return song(7, head_movement=MOVING, brain_responds=False)


def test_by_default_the_brain_hits_notes_and_the_head_does_not(
    calibration, brain_alone, head_alone
):
    model = train(calibration)
    assert hit_rate(model, brain_alone) > 0.7
    assert hit_rate(model, head_alone) < 0.08
    verdict = model.verdict
    assert (verdict.signals, verdict.brain_responds, verdict.playable) == ("brain", True, True)
    assert verdict.all_signals_hit_rate > 0.7
    for words in ("from the brain alone", "Set aside", "Keep the head still"):
        assert words in str(verdict)
    assert "C" in max(verdict.listens_to, key=verdict.listens_to.get)
    assert max(verdict.artefact_at[name] for name in ("C3", "Cz", "C4")) < 0.3


def test_with_all_signals_the_head_hits_notes_and_the_verdict_says_so(calibration, head_alone):
    model = train(calibration, signals="all")
    assert hit_rate(model, head_alone) > 0.5
    assert model.verdict.signals == "all"
    assert "from all signals: muscles and movement may have earned them" in str(model.verdict)


@pytest.mark.parametrize(("person", "movement"), [(0, 1), (2, 10)])
def test_a_moving_head_without_a_brain_response_never_gets_a_yes(person, movement, settings):
    strokes = simulated(0, sfreq=128, person=person, head_movement=movement, brain_responds=False)
    data = prepare([on_cap(strokes)], settings.decoder)
    verdict = fit_model(data, settings.decoder, with_curve=False, with_comparison=False).verdict
    assert verdict.set_aside
    assert not verdict.beats_chance
    assert not verdict.playable
    assert "Yes" not in str(verdict)


@pytest.mark.parametrize("known", [True, False])
def test_few_or_unknown_electrodes_train_on_all_signals_with_a_caution(calibration, known):
    raw = calibration.copy().pick(["C3", "Cz", "C4", "Fz", "Pz"])
    if not known:
        raw.rename_channels({name: f"E{number}" for number, name in enumerate(raw.ch_names)})
    default, every = train(raw), train(raw, signals="all")
    assert default.decode(raw) == every.decode(raw) != []
    assert default.verdict.signals == "all"
    too_few = "it takes 12 electrodes with known places, not 5"
    reason = too_few if known else "the electrodes' places are unknown"
    assert f"cannot be ruled out: {reason}" in str(default.verdict)


def test_a_classifier_of_ones_own_can_have_either():
    calibration, brain_alone = song(0, 64, head_movement=MOVING), song(7, 64, head_movement=0)
    head_alone = song(7, 64, head_movement=MOVING, brain_responds=False)
    whitening = UnsupervisedSpatialFilter(PCA(30, whiten=True, random_state=0))
    own = make_pipeline(whitening, Vectorizer(), RidgeClassifier(1e3))
    held, free = (train(calibration, classifier=own, signals=s) for s in ("brain", "all"))
    assert (held.verdict.signals, free.verdict.signals) == ("brain", "all")
    assert hit_rate(held, brain_alone) > 0.45
    assert hit_rate(held, head_alone) < 0.08
    assert hit_rate(free, head_alone) > 0.25


def test_the_command_stores_which_signals_it_was_asked_for():
    as_raw(on_cap(simulated(0, sfreq=128, notes=40), SMALL_CAP)).save("a_raw.fif", verbose="error")
    bof("import", "a_raw.fif", "--session", "s1")
    assert "Only tuned" in refusal(
        "train", "--session", "s1", "--recipe", "paper", "--signals", "brain"
    )
    assert bof_json("train", "--session", "s1", "--signals", "all")["signals"] == "all"
    assert Model.load("s1").verdict.signals == "all"


def test_python_refuses_signals_that_it_cannot_give(calibration):
    with pytest.raises(BofError, match="Only tuned"):
        train(calibration, recipe="paper", signals="brain")
    with pytest.raises(BofError, match=r"brain.*all"):
        train(calibration, signals="neck")
