"""A game controller, or a USB drum that appears as one, as an input."""

import math

from brainsonfire._base import now
from brainsonfire.config import GamepadSettings
from brainsonfire.errors import BofError
from brainsonfire.events import InputKind, Lane
from brainsonfire.inputs._controllers import CONTROLLERS, Press
from brainsonfire.inputs._simple import ButtonInput

NO_CONTROLLER = "No game controller was found. Plug one in, or pair it and switch it on."
# A drum may send two buttons for one stroke, and a worn switch bounces. No hand is this fast.
_ONE_STROKE_SECONDS = 0.03


class GamepadInput(ButtonInput):
    """Hits from one controller's bound buttons. A held button leans to its side."""

    name = InputKind.GAMEPAD

    def __init__(self, settings: GamepadSettings) -> None:
        super().__init__()
        self.settings = settings
        self._device, self.device_name = _choose_controller(settings.name)
        self._held: dict[str, Lane] = {}
        self._struck_at = dict.fromkeys(Lane, -math.inf)
        CONTROLLERS.listeners.append(self._receive)
        _OPEN.append(self)

    def _receive(self, press: Press) -> None:
        self._follow_controller()
        if press.device != self._device:
            return
        if not press.is_down:
            released = self._held.pop(press.control, None)
            if released and released not in self._held.values():
                self._let_go(released, press.stamp)
        elif lane := self.settings.lane_of(press.control):
            self._held[press.control] = lane
            if press.stamp - self._struck_at[lane] > _ONE_STROKE_SECONDS:
                self._struck_at[lane] = press.stamp
                self._strike(lane, press.stamp)
            else:
                self._hold(lane, press.stamp)

    def _follow_controller(self) -> bool:
        """Whether it is plugged in. If it has come back under a new number, take that."""
        names = CONTROLLERS.names
        if self._device in names:
            return True
        self._held.clear()
        for lane in Lane:
            self._let_go(lane, now())
        for device, name in _free(names).items():
            if name == self.device_name:  # another model may number its buttons otherwise
                self._device = device
                return True
        return False

    def problem(self) -> str | None:
        if self._follow_controller():
            return None
        return f"'{self.device_name}' is unplugged. Plug it in again."

    def close(self) -> None:
        if self in _OPEN:
            _OPEN.remove(self)
            CONTROLLERS.listeners.remove(self._receive)


_OPEN: list[GamepadInput] = []  # so that two players never share a controller


def rebind_gamepads(before: GamepadSettings, after: GamepadSettings) -> None:
    """Give new buttons to the open controllers, except to one that has buttons of its own."""
    for gamepad in _OPEN:
        if gamepad.settings.model_copy(update={"name": before.name}) == before:
            gamepad.settings = after


def _free(names: dict[int, str]) -> dict[int, str]:
    taken = {gamepad._device for gamepad in _OPEN}
    return {device: name for device, name in names.items() if device not in taken}


def _choose_controller(wanted: str) -> tuple[int, str]:
    """The number and name of the first free controller that has `wanted` in its name."""
    if not (names := CONTROLLERS.look()):
        raise BofError(f"{NO_CONTROLLER} The keyboard works without.")
    if not (free := _free(names)):
        raise BofError("The other player has the only game controller. Plug in a second one.")
    suitable = [(device, name) for device, name in free.items() if wanted.lower() in name.lower()]
    if not suitable:
        raise BofError(
            f"No free game controller is called '{wanted}'. Set gamepad.name to a part of one of "
            f"these names, or leave it empty: {', '.join(free.values())}."
        )
    return min(suitable, key=lambda found: found[1] != wanted)
