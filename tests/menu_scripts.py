"""Works the menu by a script, which waits for what the screen shows."""

import threading
import time

import pygame

from brainsonfire.flows.play import ChartRules, Lobby
from brainsonfire.flows.players import Game, Player
from brainsonfire.ui import Window
from brainsonfire.ui.drawing import Canvas

LIST_HINT, CARD_HINT = "Tab: sort", "Enter: play"


class Run:
    """Runs a script, which is a generator. It yields words to wait for, or a condition."""

    def __init__(self, monkeypatch, settings):
        self.settings, self.played = settings, []
        self.shown, self._drawing = {}, {}
        """The last frame's texts, and where they stand."""
        text, show_frame = Canvas.text, Window.show_frame

        def note_text(canvas, words, at, *style, **more):
            self._drawing[words] = at
            return text(canvas, words, at, *style, **more)

        def step(window):
            show_frame(window)
            self.shown, self._drawing = self._drawing, {}
            assert time.monotonic() < self._deadline, f"no {self._awaited!r} in {[*self.shown]}"
            if self._awaited() if callable(self._awaited) else self.shows(self._awaited):
                self._awaited = next(self._script, None)
                if self._awaited is None:
                    window.close_again()
                    self._awaited = lambda: False

        def play(game, players, charts):
            assert "preview" not in [thread.name for thread in threading.enumerate()]
            self.played.append((charts[0].name, *(chart.difficulty for chart in charts)))

        monkeypatch.setattr(Canvas, "text", note_text)
        monkeypatch.setattr(Window, "show_frame", step)
        monkeypatch.setattr(Game, "play", play)

    def shows(self, words):
        return any(words in text for text in self.shown)

    def __call__(self, script, players=({},), pads=None, headless=True):
        """Returns whether the player quit. A script that ends closes the window instead."""
        self._script, self._awaited, self._deadline = script, "11 songs", time.monotonic() + 30
        if self.settings.game.song_folders:
            self._awaited = "12 songs"
        with Game(self.settings, headless, print) as game, Lobby(game, ChartRules()) as lobby:
            for place, options in enumerate(players):
                lobby.join(
                    Player(input="keyboard", settings=self.settings, is_second=place, **options)
                )
            game.window.visible, game.window.pads = True, pads
            lobby.run_menu()
            assert next(script, None) is None, "the game ended before the script did"
            return True
        return False


def press(*names):
    for name in names:
        pygame.event.post(pygame.Event(pygame.KEYDOWN, key=pygame.key.key_code(name)))


def type_in(text):
    pygame.event.post(pygame.Event(pygame.TEXTINPUT, text=text))
