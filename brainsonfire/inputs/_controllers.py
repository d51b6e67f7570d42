"""The game controllers that are plugged in, and their buttons, sticks, triggers and hats by name.

SDL has one queue of events for the whole program. The window reads it, and passes the controllers'
events on to `CONTROLLERS`. pygame is imported only when a controller is first looked for.
"""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import pygame

# How far an axis is from its rest when it counts as pressed, and as let go again. A stick travels
# 1 and a trigger 2. The gap keeps a trembling finger from striking twice.
_AXIS_PRESSED, _AXIS_RELEASED = 0.6, 0.4


class Press(NamedTuple):
    """A control went down or came up."""

    device: int
    """SDL's number for the controller. It gets a new one each time it is plugged in."""
    control: str
    """As the settings name it: `button 0`, `axis 4+` or `hat 0 left`."""
    is_down: bool
    stamp: float


class Controllers:
    """Keeps every controller open, and tells its `listeners` of each press and release."""

    def __init__(self) -> None:
        self.listeners: list[Callable[[Press], None]] = []
        self._open: dict[int, pygame.joystick.JoystickType] = {}
        self._held: dict[tuple[int, str], set[str]] = {}
        """For a device's button, axis or hat, those of its controls that are down."""
        self._rest: dict[tuple[int, int], int] = {}
        """For a device's axis, where it rests: 0 for a stick, and -1 or 1 for a trigger."""

    @property
    def names(self) -> dict[int, str]:
        """By device number, the controllers that were there at the last look or event."""
        return {device: joystick.get_name() for device, joystick in self._open.items()}

    def look(self) -> dict[int, str]:
        """Open the controllers that are plugged in now, and return `names`."""
        os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")
        os.environ.setdefault("SDL_NO_SIGNAL_HANDLERS", "1")
        # True strokes must still be recorded while the operator works in another window.
        os.environ.setdefault("SDL_JOYSTICK_ALLOW_BACKGROUND_EVENTS", "1")
        import pygame

        found = {}
        with suppress(pygame.error):  # a system without joystick support has no controllers
            pygame.joystick.init()
            for index in range(pygame.joystick.get_count()):
                with suppress(pygame.error):  # it was unplugged just now, or may not be read
                    joystick = pygame.joystick.Joystick(index)
                    found[joystick.get_instance_id()] = joystick
        self._open = found
        return self.names

    def take(self, event: pygame.Event, stamp: float) -> None:
        """Handle one of pygame's events. Those that are no controller's are ignored."""
        import pygame

        if event.type in (pygame.JOYDEVICEADDED, pygame.JOYDEVICEREMOVED):
            self.look()
        elif event.type in (pygame.JOYBUTTONDOWN, pygame.JOYBUTTONUP):
            part = f"button {event.button}"
            down = {part} if event.type == pygame.JOYBUTTONDOWN else set()
            self._update(event.instance_id, part, down, stamp)
        elif event.type == pygame.JOYHATMOTION:
            part, (x, y) = f"hat {event.hat}", event.value
            ways = {"left": x < 0, "right": x > 0, "up": y > 0, "down": y < 0}
            down = {f"{part} {way}" for way, is_down in ways.items() if is_down}
            self._update(event.instance_id, part, down, stamp)
        elif event.type == pygame.JOYAXISMOTION:
            self._move_axis(event.instance_id, event.axis, event.value, stamp)

    def _move_axis(self, device: int, axis: int, value: float, stamp: float) -> None:
        # Before an axis's first movement, SDL sends an event with the value that it started from.
        travel = value - self._rest.setdefault((device, axis), round(value))
        part = f"axis {axis}"
        control = part + ("+" if travel > 0 else "-")
        needed = _AXIS_RELEASED if control in self._held.get((device, part), ()) else _AXIS_PRESSED
        self._update(device, part, {control} if abs(travel) >= needed else set(), stamp)

    def _update(self, device: int, part: str, down: set[str], stamp: float) -> None:
        before, self._held[device, part] = self._held.get((device, part), set()), down
        for control in [*sorted(before - down), *sorted(down - before)]:
            for listener in self.listeners:
                listener(Press(device, control, control in down, stamp))


CONTROLLERS = Controllers()
