"""The window, its pace and its keyboard."""

from __future__ import annotations

import os
import sys
import time
from contextlib import suppress
from typing import NamedTuple

import pygame

from brainsonfire._base import Say, hushed, now
from brainsonfire.config import GameSettings
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.inputs import Input
from brainsonfire.ui.drawing import HEIGHT, WIDTH, Canvas

FRAME_SECONDS = 1 / 60
_POLL_SECONDS = 0.001
_SYNONYMS = {"enter": "return", "space": "return"}


class WindowClosedError(Exception):
    """The user closed the window."""


class Key(NamedTuple):
    name: str
    stamp: float
    lane: Lane | None


def start_display(headless: bool) -> str | None:
    """The name of the video driver, or None if nothing will be seen."""
    if not headless:
        if (
            sys.platform == "linux"
            and os.environ.get("SDL_VIDEODRIVER", "x11") == "x11"
            and os.environ.get("DISPLAY")
        ):
            # Straight to X11. By way of OpenGL, showing a frame takes 8 ms without a graphics card.
            os.environ.setdefault("SDL_FRAMEBUFFER_ACCELERATION", "0")
        with suppress(pygame.error), hushed():
            pygame.display.init()
    if not pygame.display.get_init():
        os.environ["SDL_VIDEODRIVER"] = "dummy"
        pygame.display.init()
    driver = pygame.display.get_driver()
    return None if driver in ("dummy", "offscreen") else driver


class Window:
    def __init__(self, settings: GameSettings, headless: bool, say: Say) -> None:
        self.visible = bool(start_display(headless))
        if not self.visible and not headless:
            say("No display found; running without a window.")
        pygame.font.init()
        sys.setswitchinterval(_POLL_SECONDS / 2)  # drawing must not delay other threads' stamps
        pygame.display.set_caption("Brains on Fire")
        self._lanes = _key_lanes(settings)
        self._keys: list[Key] = []
        self._polled_at = self._frame_at = now()
        self.pads: Input | None = None
        """If set, these steer the menus too."""
        self.badge = ""
        """Shown on every screen, as for a simulation."""
        self.canvas = Canvas(pygame.Surface((1, 1)))
        self.set_fullscreen(settings.fullscreen)

    def set_fullscreen(self, fullscreen: bool) -> None:
        self.fullscreen = fullscreen
        if fullscreen:
            pygame.display.set_mode(pygame.display.get_desktop_sizes()[0], pygame.FULLSCREEN)
        else:
            pygame.display.set_mode((WIDTH, HEIGHT), pygame.RESIZABLE)
        self._fit()

    def _fit(self) -> None:
        screen = pygame.display.get_surface()
        assert screen
        screen.fill(0)
        area = pygame.Rect(0, 0, WIDTH, HEIGHT).fit(screen.get_rect())
        surface = screen.subsurface(area) if area.h > 8 else pygame.Surface((16, 9))
        if surface.get_width() / WIDTH == self.canvas.scale:
            self.canvas.surface = surface  # its pictures still fit
        else:
            self.canvas = Canvas(surface)

    def poll(self) -> None:
        """Key events carry no time, so look often: between frames, and between parts of a frame."""
        events, before, self._polled_at = pygame.event.get(), self._polled_at, now()
        for event in events:
            if event.type == pygame.QUIT:
                raise WindowClosedError
            if event.type == pygame.KEYDOWN and event.key == pygame.K_F11:
                self.set_fullscreen(not self.fullscreen)
            elif event.type == pygame.KEYDOWN:
                name, stamp = pygame.key.name(event.key), (before + self._polled_at) / 2
                self._keys.append(Key(_SYNONYMS.get(name, name), stamp, self._lanes.get(event.key)))
            elif event.type == pygame.WINDOWSIZECHANGED:
                self._fit()

    def next_frame(self) -> list[Key]:
        """Show what was drawn, wait for the next frame's turn, and return the keys pressed."""
        if self.badge:
            self.canvas.box((WIDTH / 2 - 190, 12, 380, 34), (255, 204, 77), 17)
            self.canvas.text(self.badge, (WIDTH / 2, 20), 20, (30, 20, 0), "centre")
        self.poll()
        pygame.display.flip()
        self._frame_at = max(self._frame_at + FRAME_SECONDS, now())
        self.poll()
        while now() < self._frame_at:
            time.sleep(_POLL_SECONDS)
            self.poll()
        keys, self._keys = self._keys, []
        return keys

    def next_actions(self) -> list[str]:
        """For menus: `next_frame` as key names. The left pad is `down`, and the right `return`.

        It stops at a choice, and keeps what follows for the screen that the choice leads to.
        """
        keys = self.next_frame()
        for hit in self.pads.poll() if self.pads else []:
            keys.append(Key("down" if hit.lane == Lane.LEFT else "return", hit.time, None))
        names = [key.name for key in keys]
        end = next(
            (n for n, name in enumerate(names, 1) if name in ("return", "escape")), len(names)
        )
        self._keys = keys[end:]
        return names[:end]

    def close(self) -> None:
        pygame.display.quit()


def _key_lanes(settings: GameSettings) -> dict[int, Lane]:
    lanes: dict[int, Lane] = {}
    for lane, names in ((Lane.LEFT, settings.left_keys), (Lane.RIGHT, settings.right_keys)):
        for name in names:
            try:
                code = pygame.key.key_code(name.lower())
            except ValueError as error:
                raise BofError(f"game.{lane}_keys has '{name}', which is no key's name.") from error
            if lanes.setdefault(code, lane) != lane:
                raise BofError(f"The key '{name}' is in both game.left_keys and game.right_keys.")
    return lanes
