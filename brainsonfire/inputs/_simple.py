"""The inputs that need no device."""

from collections.abc import Iterable

from brainsonfire._base import now
from brainsonfire.config import Signals
from brainsonfire.events import Hit, InputKind, Lane
from brainsonfire.inputs._input import Input
from brainsonfire.steering import Lean

LEAN_SECONDS = 0.125  # a held key leans as often as the imagery decoder does


class ButtonInput(Input):
    """Keys or buttons. Each press is a hit, and one that is held leans to its side."""

    is_struck = True

    def __init__(self) -> None:
        self._hits: list[Hit] = []
        self._leans: list[Lean] = []
        self._next_lean: dict[Lane, float] = {}
        """For each key that is down, the wall time of its next lean."""

    def _strike(self, lane: Lane, stamp: float) -> None:
        self._hits.append(Hit(stamp, lane))
        self._next_lean[lane] = stamp

    def _hold(self, lane: Lane, stamp: float) -> None:
        """Lean from now on, without a new hit."""
        self._next_lean.setdefault(lane, stamp)

    def _let_go(self, lane: Lane, stamp: float) -> None:
        self._lean_until(stamp)
        self._next_lean.pop(lane, None)

    def song_paused(self) -> None:
        self._next_lean.clear()

    def song_ended(self) -> None:
        self._next_lean.clear()

    def _lean_until(self, wall: float) -> None:
        for lane in self._next_lean:
            while (time := self._next_lean[lane]) <= wall:
                self._leans.append(Lean(time, 1.0 if lane == Lane.RIGHT else -1.0))
                self._next_lean[lane] += LEAN_SECONDS

    def poll_leans(self) -> list[Lean]:
        self._lean_until(now())
        leans, self._leans = self._leans, []
        return leans

    def poll(self) -> list[Hit]:
        hits, self._hits = self._hits, []
        return hits


class KeyboardInput(ButtonInput):
    """Hits from the lanes' keys, which the window passes on."""

    name = InputKind.KEYBOARD

    def key_pressed(self, lane: Lane, stamp: float) -> None:
        self._strike(lane, stamp)

    def key_released(self, lane: Lane, stamp: float) -> None:
        self._let_go(lane, stamp)


class ScriptedInput(Input):
    """Plays hits or leans that are known beforehand, in song time: autoplay, or a replay."""

    def __init__(
        self,
        hits: Iterable[Hit],
        name: str = InputKind.AUTO,
        assisted: bool = False,
        signals: Signals | None = None,
        leans: Iterable[Lean] | None = None,
        banner: str = "",
    ) -> None:
        self.lean_script = None if leans is None else tuple(sorted(leans))
        self.banner = banner
        self.script = tuple(sorted(hits))
        self.name, self.assisted, self.signals = name, assisted, signals
