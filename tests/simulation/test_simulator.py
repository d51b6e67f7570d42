import numpy as np
from helpers import simulated

from brainsonfire.decoding.training import fit_model, prepare
from brainsonfire.eeg import BIOSEMI_CAPS


def test_only_real_movement_brings_a_lateralised_potential():
    def lateralised(condition):
        song = simulated(0, condition, head_movement=0)
        sides = song.microvolts([13, 50]) @ [1, -1]
        steps = [
            (
                sides[round(m.time * 256) - 25 :][:20].mean()
                - sides[round(m.time * 256) - 120 :][:20].mean()
            )
            * (1 if m.lane == "right" else -1)
            for m in simulated(0).movements
        ]
        return np.mean(steps) / (np.std(steps) / np.sqrt(70))

    assert lateralised("real") < -4
    assert abs(lateralised("imagined")) < 3


def test_the_typical_brain_scores_about_80_percent_as_real_drummers_did(settings):
    paper = settings.changed("decoder", recipe="paper").decoder
    songs = [simulated(take, strength="typical", head_movement=0) for take in range(6)]
    verdict = fit_model(prepare(songs, paper), paper, with_curve=False).verdict
    assert 0.75 < verdict.trial_accuracy < 0.85


def head_alone(condition, **player):
    """(samples, 64): what the head's movement adds to a song."""
    moving, still = (
        simulated(0, condition, **player | more).microvolts(range(1, 65))
        for more in ({}, {"head_movement": 0})
    )
    return moving - still


def test_the_head_moves_with_real_strokes_less_in_the_air_and_not_otherwise():
    sizes = {c: head_alone(c).std() for c in ("real", "air", "imagined", "observe")}
    assert sizes["real"] > 2 * sizes["air"] > 0.1
    assert sizes["imagined"] == sizes["observe"] == 0


def test_the_head_shows_at_the_rim_depends_on_the_hand_and_leaves_the_brain_as_it_was():
    added, names = head_alone("real"), list(BIOSEMI_CAPS[64])
    size = dict(zip(names, added.std(axis=0)))
    assert min(size["P9"], size["P10"]) > 3 * max(size["C3"], size["Cz"], size["C4"])
    strokes = simulated(0).movements
    assert not added[: round((strokes[0].time - 0.5) * 256)].any()
    for lane, own, other in (("left", "P9", "P10"), ("right", "P10", "P9")):
        before = [added[round(m.time * 256) - 30 :][:30] for m in strokes if m.lane == lane]
        fast = np.diff(before, axis=1).std(axis=(0, 1))
        assert fast[names.index(own)] > 1.5 * fast[names.index(other)]
        assert 3 < np.abs(np.mean(before, axis=0)).max() < 12.6


def test_without_a_brain_response_watching_is_the_same_as_drumming_with_a_still_head():
    def scalp(condition, **player):
        return simulated(0, condition, head_movement=0, **player).microvolts(range(1, 65))

    silent = {"brain_responds": False}
    assert np.array_equal(scalp("real", **silent), scalp("observe", **silent))
    assert not np.array_equal(scalp("real"), scalp("observe"))
