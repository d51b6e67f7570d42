"""The window, its pace and its keyboard."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

import pygame

from brainsonfire._base import Say, hushed, now
from brainsonfire.config import GameSettings
from brainsonfire.events import Lane
from brainsonfire.inputs import CONTROLLERS, Input
from brainsonfire.ui._keys import key_lanes, key_name
from brainsonfire.ui.drawing import GOLD, HEIGHT, NIGHT, WHITE, WIDTH, Box, Canvas, styles

FRAME_SECONDS = 1 / 60
_POLL_SECONDS = 0.001  # this sets how exactly key presses are time-stamped
# Without a screen nobody sees a frame or presses a key, and the full pace only wastes CPU time.
_UNSEEN_FRAME_SECONDS, _UNSEEN_POLL_SECONDS = 1 / 20, 0.005
_SYNONYMS = {"enter": "return", "space": "return"}
_WIDEST_ORDINARY_DESKTOP = 1920  # pixels; a wider one is dense, and its window grows with it
_RECORDING_RED = 235, 60, 60
POINT, TYPED = "point ", "typed "
"""Prefixes of actions: `point 3` means the pointer is on row 3, and `typed a` that a was typed."""
DROPPED = "dropped "
"""The prefix of the action for a file that was dropped on the window. Its path follows."""


class WindowClosedError(Exception):
    """The user closed the window."""


class Key(NamedTuple):
    name: str
    stamp: float
    lane: Lane | None


def start_display(headless: bool) -> str | None:
    """Start pygame's display. Returns the video driver's name, or None if there is no screen."""
    if not headless:
        if (
            sys.platform == "linux"
            and os.environ.get("SDL_VIDEODRIVER", "x11") == "x11"
            and os.environ.get("DISPLAY")
        ):
            # Straight to X11. By way of OpenGL, showing a frame takes 8 ms without a graphics card.
            os.environ.setdefault("SDL_FRAMEBUFFER_ACCELERATION", "0")
        # Else Windows draws the window small, and stretches it into a blur.
        os.environ.setdefault("SDL_WINDOWS_DPI_AWARENESS", "permonitorv2")
        with suppress(pygame.error), hushed():
            pygame.display.init()
    if not pygame.display.get_init():
        os.environ["SDL_VIDEODRIVER"] = "dummy"
        pygame.display.init()
    driver = pygame.display.get_driver()
    return None if driver in ("dummy", "offscreen") else driver


class Window:
    def __init__(
        self, settings: GameSettings, headless: bool, say: Say, title: str = "Brains on Fire"
    ) -> None:
        self.visible = bool(start_display(headless))
        if not self.visible and not headless:
            say("No display found; running without a window.")
        pygame.font.init()
        sys.setswitchinterval(_POLL_SECONDS / 2)  # drawing must not delay other threads' stamps
        desktop = pygame.Rect((0, 0), pygame.display.get_desktop_sizes()[0])
        size = pygame.Rect(0, 0, WIDTH, HEIGHT).scale_by(
            max(1, desktop.w / _WIDEST_ORDINARY_DESKTOP)
        )
        size = size.fit(desktop) if self.visible and size.w > desktop.w else size
        self._window = pygame.Window(title, size.size, resizable=True, allow_high_dpi=True)
        self._spots: list[tuple[Box, str]] = []
        self.blind = settings.blind
        """In a blind study, no screen may show a score, a result or a verdict."""
        self.typing = False
        """While a text is being typed, the space bar chooses nothing."""
        self.use_keys(settings)
        self.has_keyboard = True
        """False while another window gets the key presses."""
        self._keys: list[Key] = []
        self.keys_down: set[str] = set()
        """The names of the keys that are being held."""
        self._polled_at = self._frame_at = now()
        self.pads: Input | None = None
        """If set, these steer the menus too."""
        self.badge = ""
        """Shown on every screen, as for a simulation."""
        self._recording_mark = ""
        self.canvas = Canvas(pygame.Surface((1, 1)))
        self.set_fullscreen(settings.fullscreen)

    def use_keys(self, settings: GameSettings) -> None:
        self._lanes = key_lanes(settings)

    def set_fullscreen(self, fullscreen: bool) -> None:
        self.fullscreen = fullscreen
        if fullscreen:
            self._window.set_fullscreen(desktop=True)
        else:
            self._window.set_windowed()
        self._fit()

    def _fit(self) -> None:
        screen = self._window.get_surface()
        screen.fill(0)
        self._area = area = pygame.Rect(0, 0, WIDTH, HEIGHT).fit(screen.get_rect())
        surface = screen.subsurface(area) if area.h > 8 else pygame.Surface((16, 9))
        if surface.get_width() / WIDTH == self.canvas.scale:
            self.canvas.surface = surface  # its pictures still fit
        else:
            self.canvas = Canvas(surface)

    def poll(self) -> None:
        """Collect and time-stamp pygame's events.

        Key events carry no time of their own, so call this often, even between parts of a frame.
        """
        events, before, self._polled_at = pygame.event.get(), self._polled_at, now()
        stamp = (before + self._polled_at) / 2
        for event in events:
            CONTROLLERS.take(event, stamp)
            if event.type in (pygame.QUIT, pygame.WINDOWCLOSE):
                raise WindowClosedError
            if event.type == pygame.KEYDOWN and event.key == pygame.K_F11:
                self.set_fullscreen(not self.fullscreen)
            elif event.type == pygame.KEYDOWN:
                name = key_name(event, self._lanes)
                self.has_keyboard = True
                self.keys_down.add(self._meaning_of(name))
                self._keys.append(Key(self._meaning_of(name), stamp, self._lanes.get(name)))
            elif event.type == pygame.KEYUP:
                self.keys_down.discard(self._meaning_of(key_name(event, self._lanes)))
            elif event.type in (pygame.WINDOWFOCUSGAINED, pygame.WINDOWFOCUSLOST):
                self.has_keyboard = event.type == pygame.WINDOWFOCUSGAINED
            elif event.type == pygame.WINDOWSIZECHANGED:
                self._fit()
            else:
                self._keys += [Key(name, self._polled_at, None) for name in self._actions_of(event)]

    def _meaning_of(self, name: str) -> str:
        return name if self.typing and name == "space" else _SYNONYMS.get(name, name)

    def _actions_of(self, event: pygame.Event) -> list[str]:
        """Translate a mouse or text event into key names, which is all that screens handle."""
        if event.type == pygame.TEXTINPUT:
            return [TYPED + event.text]
        if event.type == pygame.DROPFILE:
            return [DROPPED + event.file]
        if event.type == pygame.MOUSEWHEEL:
            return ["up" if event.y > 0 else "down"] * abs(event.y)
        if event.type == pygame.MOUSEMOTION and any(event.rel):
            return [action for action in self._spot_at(event.pos) if action.startswith(POINT)]
        if event.type == pygame.MOUSEBUTTONDOWN and event.button == pygame.BUTTON_LEFT:
            under = self._spot_at(event.pos)
            return [*under, "return"] if under and under[-1].startswith(POINT) else under
        return []

    def _spot_at(self, position: tuple[int, int]) -> list[str]:
        """The actions of all spots under the pointer, in the order in which they were drawn."""
        density = self._window.get_surface().get_width() / max(self._window.size[0], 1)
        at = (pygame.Vector2(position) * density - self._area.topleft) / self.canvas.scale
        return [action for box, action in self._spots if pygame.FRect(box).collidepoint(at)]

    @contextmanager
    def repeating_keys(self) -> Iterator[None]:
        """Let held keys repeat, for scrolling a list. In a song, a held key must strike once."""
        pygame.key.set_repeat(350, 35)
        try:
            yield
        finally:
            pygame.key.set_repeat()
            self.typing = False

    @contextmanager
    def marked_as_recording(self, words: str) -> Iterator[None]:
        """Show these words beside a red dot on every screen. Empty words show nothing."""
        self._recording_mark = words
        try:
            yield
        finally:
            self._recording_mark = ""

    @property
    def is_recording(self) -> bool:
        return bool(self._recording_mark)

    def show_frame(self) -> None:
        self._window.flip()
        self._spots, self.canvas.spots = self.canvas.spots, []

    def _draw_marks(self) -> None:
        """Draw the badge at the top of the screen, and the recording mark at the bottom right."""
        canvas, style = self.canvas, styles.NOTE
        if self.badge:
            width = canvas.measure(self.badge, style)[0] + 36
            canvas.box(((WIDTH - width) / 2, 10, width, 30), GOLD, 15)
            canvas.text(self.badge, (WIDTH / 2, style.top_for(25)), style, NIGHT, "centre")
        if self._recording_mark:  # steady, since a blinking dot would evoke potentials of its own
            canvas.ellipse((WIDTH - 28, 672), (7, 7), _RECORDING_RED)
            at = WIDTH - 44, style.top_for(672)
            canvas.text(self._recording_mark, at, style, WHITE, "right")

    def next_frame(self, urgent: Callable[[], bool] = bool) -> list[Key]:
        """Show what was drawn, wait for the next frame's turn, and return the keys pressed."""
        self._draw_marks()
        self.poll()
        self.show_frame()
        frame_seconds = FRAME_SECONDS if self.visible else _UNSEEN_FRAME_SECONDS
        self._frame_at = max(self._frame_at + frame_seconds, now())
        self.poll()
        while now() < self._frame_at:
            time.sleep(_POLL_SECONDS if self.visible else _UNSEEN_POLL_SECONDS)
            self.poll()
            if urgent():  # its frame comes early, and the pace goes on from there
                self._frame_at = now()
        keys, self._keys = self._keys, []
        return keys

    def next_actions(self) -> list[str]:
        """Like `next_frame`, but returns key names, for menus.

        The left pad counts as `down`, and the right pad as `return`. Keys that come after `return`
        or `escape` are kept for the next screen.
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

    def close_again(self) -> None:
        """Pass a caught `WindowClosedError` on to the next screen."""
        pygame.event.post(pygame.Event(pygame.QUIT))

    def close(self) -> None:
        self._window.destroy()
        pygame.display.quit()
