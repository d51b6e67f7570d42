"""From what a drum kit sends to the hits that were meant."""

import math
from collections import Counter
from collections.abc import Iterable
from typing import Any

from brainsonfire._base import now
from brainsonfire.config import PadSettings
from brainsonfire.errors import BofError
from brainsonfire.events import Hit, InputKind, Lane
from brainsonfire.inputs._input import Input
from brainsonfire.inputs._midi_port import MidiPort, Strike

_STROKE_SECONDS = 0.12  # messages within this time come from one stroke
# General MIDI's notes for the hi-hat pedal and cymbal, and Roland's for the cymbal's edge.
_PEDAL, _HI_HAT = 44, (22, 23, 26, 42, 46)
_PEDAL_SECONDS = 0.25  # how long the cymbal takes to come to rest
_PEDAL_VELOCITY = 55  # a deliberate stroke is harder than this


class _Pedal:
    """Closing the hi-hat sends its pedal's note, and shakes the cymbal into a few soft ones."""

    def __init__(self) -> None:
        self._closed_at = -math.inf

    def caused(self, strike: Strike) -> bool:
        if strike.pitch == _PEDAL:
            self._closed_at = strike.stamp
        soon = strike.stamp - self._closed_at < _PEDAL_SECONDS
        return soon and strike.pitch in _HI_HAT and strike.velocity < _PEDAL_VELOCITY


class PadFilter:
    """Drops soft hits, crosstalk and double triggers. A hit has its first message's stamp."""

    def __init__(self, settings: PadSettings) -> None:
        self._settings = settings
        self._lanes = dict.fromkeys(settings.right_notes, Lane.RIGHT)
        self._lanes |= dict.fromkeys(settings.left_notes, Lane.LEFT)
        self._thresholds = {
            Lane.LEFT: settings.left_threshold,
            Lane.RIGHT: settings.right_threshold,
        }
        self._last = dict.fromkeys(Lane, -float("inf"))
        self._pedal = _Pedal()
        self._recent: list[Strike] = []
        self._waiting: list[Strike] = []

    def push(self, strikes: Iterable[Strike], wall: float) -> list[Hit]:
        """Take new strikes, and return the hits that are certain by the wall time `wall`.

        Each strike is held back for the crosstalk time, because the harder hit on another pad that
        caused it may arrive after it.
        """
        reach = self._settings.crosstalk_ms / 1000
        hits = []
        fresh = [strike for strike in strikes if not self._pedal.caused(strike)]
        self._recent += fresh
        self._waiting += fresh
        while self._waiting and self._waiting[0].stamp + reach <= wall:
            strike = self._waiting.pop(0)
            lane = self._lanes.get(strike.pitch)
            loudest = max(
                (
                    other.velocity
                    for other in self._recent
                    if abs(other.stamp - strike.stamp) <= reach
                    and self._lanes.get(other.pitch) != lane
                ),
                default=0,
            )
            if (
                lane
                and strike.velocity
                >= max(self._thresholds[lane], loudest * self._settings.crosstalk_ratio)
                and strike.stamp - self._last[lane] > self._settings.double_trigger_ms / 1000
            ):
                self._last[lane] = strike.stamp
                hits.append(Hit(strike.stamp, lane))
        self._recent = [strike for strike in self._recent if strike.stamp >= wall - 2 * reach]
        return hits


class PadInput(Input):
    """Hits from a MIDI drum kit."""

    name = InputKind.MIDI_DRUMS

    def __init__(self, settings: PadSettings) -> None:
        self.port = MidiPort(settings.port)
        self.use(settings)

    def use(self, settings: PadSettings) -> None:
        self._filter = PadFilter(settings)
        self.worst_delay = Input.worst_delay + settings.crosstalk_ms / 1000

    def poll(self) -> list[Hit]:
        wall = now()
        return self._filter.push(self.port.strikes(), wall)

    def problem(self) -> str | None:
        return (
            None if self.port.plugged_in else f"'{self.port.name}' is unplugged. Plug it in again."
        )

    def close(self) -> None:
        self.port.close()


def strokes(strikes: Iterable[Strike]) -> list[list[Strike]]:
    """Group the messages by the stroke that caused them. In each group the loudest is first."""
    groups: list[list[Strike]] = []
    pedal = _Pedal()
    for strike in strikes:
        if pedal.caused(strike) or strike.pitch == _PEDAL:
            continue
        if not groups or strike.stamp - groups[-1][0].stamp > _STROKE_SECONDS:
            groups.append([])
        groups[-1].append(strike)
    return [sorted(group, key=lambda strike: -strike.velocity) for group in groups]


def learn_pads(played: dict[Lane, list[Strike]]) -> dict[str, Any]:
    """Work out each pad's MIDI notes and velocity threshold from some strokes on each.

    The result has the keys of the `pads` settings.
    """
    loudest = {lane: [stroke[0] for stroke in strokes(played[lane])] for lane in Lane}
    counts = {lane: Counter(strike.pitch for strike in loudest[lane]) for lane in Lane}
    learned: dict[str, Any] = {}
    for lane, other in (Lane.LEFT, Lane.RIGHT), (Lane.RIGHT, Lane.LEFT):
        notes = sorted(
            pitch for pitch, count in counts[lane].items() if count > counts[other][pitch]
        )
        own = [strike.velocity for strike in loudest[lane] if strike.pitch in notes]
        if 2 * len(own) <= len(loudest[lane]):
            raise BofError("Both pads sent the same note. Use two pads, or give each its own note.")
        # Crosstalk is this pad's notes during strokes on the other. A stroke's loudest message is
        # left out: if that is on this pad, the player just hit the wrong one.
        leaks = [
            s.velocity for stroke in strokes(played[other]) for s in stroke[1:] if s.pitch in notes
        ]
        threshold = min(max(min(own) // 2, max(leaks, default=0) + 1), min(own))
        learned |= {f"{lane}_notes": notes, f"{lane}_threshold": threshold}
    return learned
