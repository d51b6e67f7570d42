"""Patterns put into noise. The sources lie in MNE's layered head, not in the decoder's own."""

import numpy as np
import pytest
from sklearn.base import clone

from brainsonfire import EpochClassifier
from brainsonfire.decoding.recipes import HAND_CONTRASTS, hold_to_the_brain
from brainsonfire.decoding.signal import (
    FAST_RATE_HZ,
    Run,
    Timing,
    head_model,
    separate,
    why_no_head_model,
)
from brainsonfire.eeg import Movement, electrode_directions, scalp_maps
from brainsonfire.events import Lane

CAP = (
    *("Fp1", "Fp2", "AF3", "AF4", "F7", "F3", "Fz", "F4", "F8", "FC5", "FC1", "FC2", "FC6"),
    *("T7", "C3", "Cz", "C4", "T8", "CP5", "CP1", "CP2", "CP6"),
    *("P7", "P3", "Pz", "P4", "P8", "PO3", "PO4", "O1", "Oz", "O2"),
)
HEAD_RADIUS_M = 0.095
SHIFTS_M = {
    "in place": (0, 0, 0),
    "forward": (0, 0.02, 0),
    "back": (0, -0.02, 0),
    "outward": (-0.014, 0, -0.014),
    "inward": (0.014, 0, 0.014),
    "deeper": (0.014, 0, -0.014),
}
ARTEFACTS = "rim", "visual", "electrode", "sway"


def unit(vector):
    return vector / np.linalg.norm(vector, axis=-1, keepdims=True)


@pytest.fixture(scope="module")
def patterns():
    """Of length 1: the left hand area with each shift, and the artefacts."""
    under_c3, under_o2 = 0.7 * HEAD_RADIUS_M * electrode_directions(["C3", "O2"])
    places = np.array([*(under_c3 + shift for shift in SHIFTS_M.values()), under_o2])
    maps = dict(zip([*SHIFTS_M, "visual"], scalp_maps(CAP, places, unit(places))))
    directions = electrode_directions(CAP)
    behind_the_ear = unit(np.array([0.85, -0.35, -0.4]))
    maps["rim"] = np.exp(-((np.arccos(directions @ behind_the_ear) / 0.55) ** 2))
    maps["electrode"] = np.array(CAP) == "C4"  # the hardest: it is over the hand area
    maps["sway"] = directions[:, 0] * (1 - directions[:, 2]) ** 2
    return {name: unit(values) for name, values in maps.items()}


def separated(*mixtures, seed=0):
    noise = np.random.default_rng(seed).normal(size=(len(CAP), len(mixtures)))
    return separate(np.transpose(mixtures) + noise, np.eye(len(CAP)), head_model(CAP))


def share_left(pattern, basis):
    """Of a pattern's length, in the span of these orthonormal columns."""
    return np.linalg.norm(pattern @ basis)


def test_noise_is_neither_an_artefact_nor_the_brain():
    found = [separated(np.zeros(len(CAP)), seed=seed) for seed in range(200)]
    assert np.mean([one.artefacts.size > 0 for one in found]) <= 0.02
    assert np.mean([one.brain.size > 0 for one in found]) <= 0.02


@pytest.mark.parametrize("size", [15, 300])
@pytest.mark.parametrize("artefact", ARTEFACTS)
def test_an_artefact_is_set_aside_whether_faint_or_large(patterns, artefact, size):
    for seed in range(5):
        found = separated(size * patterns[artefact], seed=seed)
        assert (found.artefacts.shape[1], found.brain.shape[1]) == (1, 0)
        assert abs(unit(found.artefacts[:, 0]) @ patterns[artefact]) > 0.85


@pytest.mark.parametrize("shift", SHIFTS_M)
def test_the_cortex_is_kept_two_centimetres_from_its_place(patterns, shift):
    for seed in range(5):
        faint, clear = (separated(size * patterns[shift], seed=seed) for size in (15, 60))
        assert faint.artefacts.size == clear.artefacts.size == 0
        assert faint.accepted.shape[1] == clear.brain.shape[1] == 1


@pytest.mark.parametrize("artefact", ARTEFACTS)
def test_mixtures_of_the_cortex_and_an_artefact_are_taken_apart(patterns, artefact):
    brain, other = 40 * patterns["forward"], 40 * patterns[artefact]
    found = separated(brain + other, brain - other)
    assert (found.artefacts.shape[1], found.brain.shape[1]) == (1, 1)
    assert abs(unit(found.artefacts[:, 0]) @ unit(other)) > 0.95
    assert abs(unit(found.brain[:, 0]) @ unit(brain)) > 0.9


def held(seed, slow=0, rhythm=0):
    """Sixty strokes in noise. The right hand's bring a slow wave or a rhythm, as given."""
    rng = np.random.default_rng(seed)
    lanes = rng.permutation(["left", "right"] * 30)
    strokes = [Movement(2.0 + 2 * n, Lane(lane)) for n, lane in enumerate(lanes)]
    fast = rng.normal(size=(124 * FAST_RATE_HZ, len(CAP)))
    fast += rng.normal(size=(len(fast), 1))  # the reference's own noise
    bump = np.hanning(FAST_RATE_HZ // 2)[:, None]
    for stroke in strokes:
        if stroke.lane == Lane.RIGHT:
            at = round(stroke.time * FAST_RATE_HZ)
            fast[at - len(bump) : at] += bump * (slow + rhythm * rng.normal(size=bump.shape))
    run = Run(fast.astype(np.float32), strokes, Timing(24, 2, 0.125))
    no_eyes = np.empty((len(CAP), 0))
    return hold_to_the_brain([run], [run.hands], HAND_CONTRASTS, no_eyes, head_model(CAP))


def test_strokes_with_no_effect_show_no_artefact_and_no_brain():
    found = [held(seed) for seed in range(30)]
    assert sum(bool(one.artefacts or one.brain) for one in found) <= 1


@pytest.mark.parametrize("artefact", ARTEFACTS)
def test_the_slow_waves_are_blind_to_an_artefact_and_not_to_the_cortex(patterns, artefact):
    found = held(0, slow=4 * patterns[artefact])
    assert "slow waves" in [one.seen_in for one in found.artefacts]
    assert not found.brain
    assert share_left(patterns[artefact], found.slow) < 0.25
    assert share_left(patterns["back"], found.slow) > 0.7


def test_band_power_is_blind_to_a_muscle_and_not_to_the_cortex(patterns):
    muscle, cortex = (held(0, rhythm=12 * patterns[source]) for source in ("rim", "back"))
    assert "band power" in [one.seen_in for one in muscle.artefacts]
    assert not muscle.brain
    assert max(share_left(patterns["rim"], band) for band in muscle.bands) < 0.15
    assert "band power" in [one.seen_in for one in cortex.brain]
    assert not cortex.artefacts
    # The ten mixtures cancel whatever is smooth, and so lose a part of any source's pattern.
    # The cortex must lose no more than that by responding, and keep far more than the visual area.
    for band, without_response in zip(cortex.bands, held(0).bands):
        kept = share_left(patterns["back"], band)
        assert kept == pytest.approx(share_left(patterns["back"], without_response), abs=0.02)
        assert kept > 0.5 > 10 * share_left(patterns["visual"], band)


@pytest.mark.parametrize(
    ("names", "reason"),
    [
        ([f"E{n}" for n in range(32)], "places are unknown"),
        (CAP[10:18], "known places, not 8"),
        ([name for name in CAP if "C" not in name], "over the motor cortex"),
    ],
)
def test_a_cap_that_cannot_tell_has_a_reason_and_no_model(names, reason):
    assert reason in why_no_head_model(names)
    assert head_model(tuple(names)) is None


def epochs(pattern, seed):
    rng = np.random.default_rng(seed)
    y = rng.permutation([0, 1] * 50)
    wave = np.outer(pattern, np.hanning(80))
    return 1e-6 * (rng.normal(0, 5, (100, len(CAP), 80)) + 12 * y[:, None, None] * wave), y


def accuracy(pattern, channels):
    classifier = clone(EpochClassifier(160, channels=channels))
    return classifier.fit(*epochs(pattern, 0)).score(*epochs(pattern, 1))


def test_the_epoch_classifier_uses_an_artefact_only_without_channels(patterns):
    assert accuracy(patterns["rim"], None) > 0.9
    assert accuracy(patterns["rim"], CAP) < 0.65


def test_the_epoch_classifier_keeps_the_cortex_however_the_names_are_spelt(patterns):
    assert accuracy(patterns["back"], [name.upper() for name in CAP]) > 0.85


def test_the_epoch_classifier_warns_of_unknown_names_and_refuses_a_wrong_count(patterns):
    with pytest.warns(UserWarning, match="cannot be ruled out: the electrodes' places are unknown"):
        assert accuracy(patterns["rim"], [f"E{n}" for n in range(len(CAP))]) > 0.9
    with pytest.raises(ValueError, match="31 names, and X has 32 channels"):
        accuracy(patterns["rim"], CAP[1:])
