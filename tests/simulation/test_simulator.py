import numpy as np
from helpers import simulated

from brainsonfire.decoding.training import fit_model, prepare


def test_only_real_movement_brings_a_lateralised_potential():
    def lateralised(condition):
        song = simulated(0, condition)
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


def test_the_default_player_scores_about_80_percent_as_real_drummers_did(settings):
    paper = settings.changed("decoder", recipe="paper").decoder
    songs = [simulated(take, strength="typical") for take in range(6)]
    assert 0.75 < fit_model(prepare(songs, paper), paper).verdict.trial_accuracy < 0.85
