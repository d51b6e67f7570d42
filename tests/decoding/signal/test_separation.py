"""Which patterns on the scalp are set aside, in a four-shell head that the decoder does not use."""

import numpy as np
import pytest

from brainsonfire.decoding.signal import head_model, separate, whitener
from brainsonfire.eeg import Role, electrode_directions, names, scalp_maps
from brainsonfire.simulation._simulator import SIMULATED_CHANNELS

CAP = tuple(names(SIMULATED_CHANNELS, Role.EEG))
HEAD = head_model(CAP)
WHITENING = whitener(HEAD.cortex + HEAD.others[:4].sum(axis=0) + 0.02 * HEAD.others[4], 0.01)


def set_aside(pattern, clarity=10):
    whitened = WHITENING.T @ pattern
    whitened *= clarity * np.sqrt(len(whitened)) / np.linalg.norm(whitened)
    measured = whitened + np.random.default_rng(0).normal(size=len(whitened))
    return separate(measured[:, None], WHITENING, HEAD).artefacts.shape[1]


def source_under(place, metres):
    direction = electrode_directions([place])
    return scalp_maps(CAP, metres * direction, direction)[0]


@pytest.mark.parametrize("reference", ["P9", "Cz", "Fpz"])
@pytest.mark.parametrize(("place", "metres"), [("Cz", 0.06), ("FCz", 0.055), ("C3", 0.06)])
def test_a_clear_response_of_the_motor_strip_is_kept_whatever_the_reference(
    place, metres, reference
):
    pattern = source_under(place, metres)
    assert set_aside(pattern - pattern[CAP.index(reference)]) == 0


def test_the_visual_cortex_and_a_loose_electrode_are_set_aside():
    assert set_aside(source_under("PO7", 0.06)) == 1
    assert set_aside(1.0 * (np.array(CAP) == "C3")) == 1
