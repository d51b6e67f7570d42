import numpy as np
import pygame
import pytest
from helpers import need

from brainsonfire.errors import BofError
from brainsonfire.ui.drawing import font_file
from brainsonfire.ui.screens._latency import BEAT_SECONDS, lateness_ms


def test_letters_that_the_games_font_lacks_come_from_the_systems():
    pygame.font.init()
    assert font_file("Zo\u00eb").endswith("DejaVuSans.ttf")
    if not any("cjk" in name or "wenquanyi" in name for name in pygame.font.get_fonts()):
        need("a font with Japanese letters")
    font = pygame.Font(font_file("夜曲한"), 24)
    assert len({pygame.image.tobytes(font.render(c, True, "white"), "RGBA") for c in "夜曲한"}) == 3


@pytest.mark.parametrize("late_ms", [-60, 40, 320])
def test_tapping_measures_the_offset_despite_slips(late_ms):
    rng = np.random.default_rng(0)
    taps = [beat * BEAT_SECONDS + late_ms / 1000 + rng.normal(0, 0.01) for beat in range(20)]
    assert lateness_ms([*taps, 5.2, 9.35]) == pytest.approx(late_ms, abs=8)
    with pytest.raises(BofError, match="uneven"):
        lateness_ms(list(rng.uniform(0, 14, 30)))
