"""Practice, the first steps and dropped files, worked in the menu as a player would."""

import wave
from pathlib import Path

import numpy as np
import pygame
import pytest
from menu_scripts import CARD_HINT, LIST_HINT, Run, press, type_in

from brainsonfire.flows.players import Game, PhysionetRun


@pytest.fixture
def run(monkeypatch, settings):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    monkeypatch.setenv("SDL_AUDIODRIVER", "dummy")
    return Run(monkeypatch, settings)


def drop(path):
    pygame.event.post(pygame.Event(pygame.DROPFILE, file=str(path)))


def test_a_section_holds_until_another_song_is_chosen(run, monkeypatch):
    starts = []
    monkeypatch.setattr(Game, "play", lambda _, __, charts: starts.append(charts[0].practice_from))

    def script():
        type_in("groove")
        press("return", "up", "return", "down", "down", "return")
        yield "Practise from: Bar 9"
        press("return", "return", "return")
        yield lambda: len(starts) == 2
        yield "Practise from: Bar 9"
        press("escape", "up", "down", "return", "return")
        yield lambda: len(starts) == 3

    run(script())
    assert starts == [20, 20, None]


def test_nothing_is_downloaded_unasked(run, monkeypatch):
    monkeypatch.setattr(PhysionetRun, "fetch", lambda *_: pytest.fail("it was fetched"))

    def script():
        press(*["left"] * 4, "return")
        yield "This downloads 2.5 MB"
        press("escape")
        yield LIST_HINT

    run(script())


def test_dropped_music_is_charted_and_selected(run):
    beat = np.random.default_rng(0).normal(0, 6000, 11_025) * np.exp(-np.arange(11_025) / 600)
    with wave.open("Dropped.wav", "wb") as file:
        file.setparams((1, 2, 22_050, 0, "NONE", ""))
        file.writeframes(np.tile(beat, 40).astype("<i2").tobytes())

    def script():
        drop("letter.txt")
        yield "letter.txt is not music"
        press("return")
        yield LIST_HINT
        drop(Path("Dropped.wav").resolve())
        yield "12 songs"
        press("right")
        yield CARD_HINT
        press("return")
        yield lambda: run.played

    run(script())
    assert run.played == [("Dropped", "easy")]
