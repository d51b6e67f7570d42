"""What is shown of the signals that a model listens to. The verdicts are made by hand."""

from dataclasses import replace

import pygame
import pytest
from helpers import ROOT, simulated

from brainsonfire.analysis.report._signals import signals_part
from brainsonfire.flows.calibration._block_review import review_of
from brainsonfire.flows.players import ChosenModel
from brainsonfire.ui import start_display
from brainsonfire.ui.drawing import Canvas
from brainsonfire.ui.screens._review import _draw
from brainsonfire.verdict import Verdict

VERDICT = replace(
    Verdict(70, 2, 0.8, 0.8, 0.61, 0.05, 3.2, True, True, [(35, 0.7), (70, 0.8)]),
    trade_off=[(0, 0.2), (4, 0.62), (12, 0.75)],
    signals="brain",
    set_aside=["Something at the back of the head goes with the strokes."],
    advice=["Drum from the wrists."],
    all_signals_hit_rate=0.93,
    listens_to={"C3": 1.0, "Cz": 0.6, "C4": 0.9, "P9": 0.0},
    artefact_at={"C3": 0.0, "Cz": 0.0, "C4": 0.0, "P9": 1.0},
)


def test_an_earlier_model_says_that_it_takes_all_signals():
    model = ChosenModel(ROOT / "tests/fixtures/v2/tuned")
    assert "All signals" in model.in_words()[-1]
    model.verdict = VERDICT
    assert "All signals" not in " ".join(model.in_words())


@pytest.mark.parametrize("size", [(800, 450), (1280, 720)])
def test_the_verdicts_screen_shows_the_advice_and_both_hit_rates_without_the_details(
    size, monkeypatch
):
    shown = []

    class Reading(Canvas):
        def text(self, words, *place, **style):
            shown.append(words)
            return super().text(words, *place, **style)

    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    start_display(headless=True)
    pygame.font.init()
    pygame.display.set_mode(size)
    review = review_of("Song 1", simulated(0, notes=1), {}, VERDICT, [""])
    _draw(Reading(pygame.Surface(size)), review)
    pygame.display.quit()
    for words in ("Brain alone: 61%", "would hit 93%", "listens to", "artefact was at"):
        assert words in " ".join(shown)
    assert {*VERDICT.advice, *VERDICT.set_aside} <= set(shown)


def test_the_report_gives_both_hit_rates_and_both_heads():
    def show(name, figure, caption):
        return " ".join(axes.get_title() for axes in figure.axes)

    page = "".join(signals_part(VERDICT, VERDICT.hit_rate, show))
    for words in ("brain alone", "61%", "93%", *VERDICT.set_aside, "listens to", "artefact was"):
        assert words in page
    plain = replace(VERDICT, signals="all", all_signals_hit_rate=None)
    assert "brain alone" not in "".join(signals_part(plain, plain.hit_rate, show))
