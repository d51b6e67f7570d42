import time

import numpy as np
import pytest
from helpers import wait_for

from brainsonfire.config import load_settings
from brainsonfire.errors import BofError
from brainsonfire.ui.screens._latency import BEAT_SECONDS, lateness_ms


def test_the_menu_reaches_the_settings_and_remembers_them(display, start):
    start("play")
    display("Shift_L")
    time.sleep(1)  # for the new window to get the keyboard
    display("Up", "Up", "Return", "Left")
    wait_for(lambda: load_settings().game.volume == 0.7)


@pytest.mark.parametrize("late_ms", [-60, 40, 320])
def test_tapping_measures_the_offset_despite_slips(late_ms):
    rng = np.random.default_rng(0)
    taps = [beat * BEAT_SECONDS + late_ms / 1000 + rng.normal(0, 0.01) for beat in range(20)]
    assert lateness_ms([*taps, 5.2, 9.35]) == pytest.approx(late_ms, abs=8)
    with pytest.raises(BofError, match="uneven"):
        lateness_ms(list(rng.uniform(0, 14, 30)))
