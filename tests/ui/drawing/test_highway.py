import pygame
import pytest

from brainsonfire.charts import Chart, Note
from brainsonfire.events import Lane
from brainsonfire.ui import start_display
from brainsonfire.ui.drawing import Canvas, Highway


@pytest.mark.parametrize("plain", [True, False])
def test_only_the_plain_look_ignores_a_hit(plain, monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    start_display(headless=True)
    canvas = Canvas(pygame.display.set_mode((320, 180)))
    highway, pictures = Highway(Chart(name="", notes=(Note(1, Lane.LEFT),)), 2, plain), []
    for hit in ((), (0,)):
        if hit:
            highway.strike(Lane.LEFT, True, 0)
        highway.draw_road(canvas, 1)
        highway.draw_notes(canvas, 1, hit, 0, 0.05)
        pictures.append(pygame.image.tobytes(canvas.surface, "RGB"))
    pygame.display.quit()
    assert (pictures[0] == pictures[1]) == plain
