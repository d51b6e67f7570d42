"""The inputs that need no device."""

from collections.abc import Iterable

from brainsonfire.config import Signals
from brainsonfire.events import Hit, InputKind, Lane
from brainsonfire.inputs._input import Input


class KeyboardInput(Input):
    """Hits from the lanes' keys, which the window passes on."""

    name = InputKind.KEYBOARD

    def __init__(self) -> None:
        self._hits: list[Hit] = []

    def key_pressed(self, lane: Lane, stamp: float) -> None:
        self._hits.append(Hit(stamp, lane))

    def poll(self) -> list[Hit]:
        hits, self._hits = self._hits, []
        return hits


class ScriptedInput(Input):
    """Plays hits that are known beforehand, in song time: autoplay, or a replay."""

    def __init__(
        self,
        hits: Iterable[Hit],
        name: str = InputKind.AUTO,
        assisted: bool = False,
        signals: Signals | None = None,
    ) -> None:
        self.script = tuple(sorted(hits))
        self.name, self.assisted, self.signals = name, assisted, signals
