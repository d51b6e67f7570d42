"""From what a drum kit sends to the hits that were meant."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from brainsonfire._base import now
from brainsonfire.config import Delay, PadSettings
from brainsonfire.errors import BofError
from brainsonfire.events import Hit, InputKind, Lane
from brainsonfire.inputs._input import Cue, Input
from brainsonfire.inputs._midi_port import MidiPort, Strike

_STROKE_SECONDS = 0.12  # messages within this time come from one stroke
REBOUND_SECONDS = 0.2
"""A pad that fires again within this time, and much more softly, has rebounded."""
_REBOUND_RATIO = 0.7  # two strokes of one hand seldom differ by more
_REBOUND_MARGIN = 1.3  # twenty strokes do not show the latest and loudest rebound there will be
_FEWEST_FOR_A_PATTERN = 3  # one or two may be the player's slips
_UNHEARD_NOTES = 8  # nobody who is playing lets so many pass without a stroke
_LEARN_AGAIN = "Run `bof calibrate --pads`."
# General MIDI's notes for the hi-hat pedal and cymbal, and Roland's and Yamaha's for its edge.
_PEDAL, _HI_HAT = 44, (22, 23, 26, 42, 46, 78, 79)
_FEET = 35, 36, _PEDAL  # the bass drums and the pedal are no hand's strokes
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


def _looks_like_rebound(strike: Strike, stroke: Strike) -> bool:
    is_soon = 0 <= strike.stamp - stroke.stamp <= REBOUND_SECONDS
    return is_soon and strike.velocity <= _REBOUND_RATIO * stroke.velocity


@dataclass
class PadWarnings:
    """Counts of the strikes that the filter may have judged wrongly."""

    too_soft: int = 0
    unknown_notes: Counter[int] = field(default_factory=Counter)
    merged: int = 0
    """Dropped as double triggers, though nearly as hard as the hit before."""
    rebounds: int = 0
    """Passed as hits, though they look like rebounds."""

    def in_words(self) -> list[str]:
        said = []
        if self.too_soft:
            said.append(f"Strokes too soft for the pads' threshold: {self.too_soft}.")
        if self.unknown_notes:
            notes = ", ".join(map(str, sorted(self.unknown_notes)))
            total = self.unknown_notes.total()
            said.append(f"Strokes on pads of neither hand (MIDI note {notes}): {total}.")
        if self.rebounds >= _FEWEST_FOR_A_PATTERN:
            said.append(f"Hits that look like a pad firing twice: {self.rebounds}.")
        if said:
            said[-1] += f" {_LEARN_AGAIN}"
        if self.merged:
            said.append(f"Hard double triggers that were counted once: {self.merged}.")
        return said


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
        self._last_stroke = Strike(-math.inf, 0, 0)  # on any pad, whether it counted or not
        self._last_hit = dict.fromkeys(Lane, self._last_stroke)
        self.warnings = PadWarnings()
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
            is_crosstalk = strike.velocity < loudest * self._settings.crosstalk_ratio
            if not is_crosstalk and self._is_hit(strike, lane) and lane:
                hits.append(Hit(strike.stamp, lane))
        self._recent = [strike for strike in self._recent if strike.stamp >= wall - 2 * reach]
        return hits

    def _is_hit(self, strike: Strike, lane: Lane | None) -> bool:
        """Judge a strike that is no crosstalk, and count it if the judgement is in doubt."""
        settings, warnings = self._settings, self.warnings
        is_echo = _looks_like_rebound(strike, self._last_stroke)
        if not is_echo:
            self._last_stroke = strike
        if not lane:
            if not is_echo and strike.pitch not in _FEET:
                warnings.unknown_notes[strike.pitch] += 1
            return False
        if strike.velocity < self._thresholds[lane]:
            warnings.too_soft += not is_echo
            return False
        last = self._last_hit[lane]
        gap_ms, ratio = 1000 * (strike.stamp - last.stamp), strike.velocity / max(last.velocity, 1)
        if gap_ms <= settings.rebound_ms and ratio <= settings.rebound_ratio:
            return False
        if gap_ms <= settings.double_trigger_ms:
            warnings.merged += ratio > _REBOUND_RATIO and gap_ms > settings.crosstalk_ms
            return False
        warnings.rebounds += _looks_like_rebound(strike, last)
        self._last_hit[lane] = strike
        return True


class PadInput(Input):
    """Hits from a MIDI drum kit."""

    name = InputKind.MIDI_DRUMS
    is_struck = True

    def __init__(self, settings: PadSettings) -> None:
        self.port = MidiPort(settings.port)
        self.use(settings)
        self._is_new_song, self._is_drummed = True, False
        self._notes_since_hit = 0

    def use(self, settings: PadSettings) -> None:
        self._filter = PadFilter(settings)
        late_ms = max(self.delay.ms, 0) if self.delay else 0
        self.worst_delay = Input.worst_delay + (settings.crosstalk_ms + late_ms) / 1000

    def allow_for(self, delay: Delay) -> None:
        """Date each hit back to when the stick met the pad. Nothing else corrects for this."""
        self.delay = delay
        self.worst_delay += max(delay.ms, 0) / 1000

    def poll(self) -> list[Hit]:
        wall = now()
        hits = self._filter.push(self.port.strikes(), wall)
        if hits:
            self._notes_since_hit = 0
        late = self.delay.ms / 1000 if self.delay else 0.0
        return [Hit(hit.time - late, hit.lane) for hit in hits]

    def prepare(self) -> None:
        self._is_new_song = True

    def song_started(self, cue: Cue) -> None:
        if self._is_new_song:  # what was struck before the song does not count
            self._filter.warnings = PadWarnings()
        self._is_new_song, self._is_drummed = False, cue.condition == "real"
        self._notes_since_hit = 0

    def note_due(self, note: Hit) -> None:
        self._notes_since_hit += self._is_drummed

    def remarks(self) -> list[str]:
        return self._filter.warnings.in_words()

    def notice(self) -> str | None:
        """A kit without active sensing cannot be told from a resting player, so this only asks."""
        if self._notes_since_hit < _UNHEARD_NOTES:
            return None
        if self._filter.warnings.too_soft:
            return "The strokes are too soft for the pads' threshold."
        return "No strokes arrive from the pads. Is the kit switched on?"

    def problem(self) -> str | None:
        if not self.port.plugged_in:
            return f"'{self.port.name}' is unplugged. Plug it in again."
        if self.port.has_fallen_silent:
            return f"'{self.port.name}' has fallen silent. Switch it on, and check its cable."
        return None

    def close(self) -> None:
        self.port.close()


def strokes(strikes: Iterable[Strike]) -> list[list[Strike]]:
    """Group the messages by the stroke that caused them. In each group the loudest is first."""
    groups: list[list[Strike]] = []
    pedal = _Pedal()
    for strike in strikes:
        if pedal.caused(strike) or strike.pitch == _PEDAL:
            continue
        first = groups[-1][0] if groups else Strike(-math.inf, 0, 0)
        if strike.stamp - first.stamp > _STROKE_SECONDS and not _looks_like_rebound(strike, first):
            groups.append([])
        groups[-1].append(strike)
    return [sorted(group, key=lambda strike: -strike.velocity) for group in groups]


def learn_pads(played: dict[Lane, list[Strike]]) -> dict[str, Any]:
    """Work out each pad's MIDI notes, velocity threshold and rebound from some strokes on each.

    The result has the keys of the `pads` settings.
    """
    loudest = {lane: [stroke[0] for stroke in strokes(played[lane])] for lane in Lane}
    counts = {lane: Counter(strike.pitch for strike in loudest[lane]) for lane in Lane}
    learned: dict[str, Any] = {}
    rebounds: list[tuple[Strike, Strike]] = []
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
        for stroke in strokes(played[lane]):
            own_pad = sorted(strike for strike in stroke if strike.pitch in notes)  # by time
            rebounds += [(own_pad[0], later) for later in own_pad[1:]]
    return learned | _rebound_settings(rebounds)


def _rebound_settings(rebounds: list[tuple[Strike, Strike]]) -> dict[str, float]:
    """Settings that cover these pairs of a stroke and its rebound."""
    if len(rebounds) < _FEWEST_FOR_A_PATTERN:
        return {"rebound_ms": 0, "rebound_ratio": 0}
    seconds = max(rebound.stamp - stroke.stamp for stroke, rebound in rebounds)
    ratio = max(rebound.velocity / stroke.velocity for stroke, rebound in rebounds)
    return {
        "rebound_ms": round(1000 * _REBOUND_MARGIN * seconds),
        "rebound_ratio": round(min(_REBOUND_MARGIN * ratio, 1), 2),
    }
