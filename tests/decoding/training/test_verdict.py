from dataclasses import replace

import numpy as np
import pytest
from helpers import SMALL_CAP, on_cap, simulated

from brainsonfire.decoding.training import fit_model, prepare
from brainsonfire.errors import BofError


def test_shuffled_labels_get_a_plain_no(settings):
    song = on_cap(simulated(7), SMALL_CAP)
    rng = np.random.default_rng(0)
    lanes = rng.permutation([movement.lane for movement in song.movements])
    hands = [m._replace(lane=type(m.lane)(lane)) for m, lane in zip(song.movements, lanes)]
    times = [m._replace(time=t) for m, t in zip(song.movements, np.sort(rng.uniform(2, 118, 70)))]
    for movements in (hands, times):
        data = prepare([replace(song, movements=tuple(movements))], settings.decoder)
        words = "\n".join(fit_model(data, settings.decoder, with_curve=False).verdict.in_words())
        assert "Better than chance? Not shown." in words
        assert "Playable? No." in words


def test_too_little_data_gets_a_plain_no(settings):
    with pytest.raises(BofError, match=r"^There is too little data: 6 "):
        prepare([simulated(0, notes=6)], settings.decoder)
