"""From the sensors' answers to a delay of the rig, or to the reason why there is none."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from brainsonfire._base import Floats, counted
from brainsonfire.config import Delay
from brainsonfire.flows.rig._timing_onsets import FEWEST_EVENTS, find_answers


class _Part(NamedTuple):
    event: str
    sensor: str
    sign: int
    """1 if the sensor responds after the game's stamp, and -1 if the game hears of it later."""
    reach: tuple[float, float]
    """The least and the greatest delay that is looked for, in seconds."""
    if_ambiguous: str


_PARTS = {
    "screen": _Part("flash", "photodiode", 1, (-0.1, 0.3), "Shield it from other light"),
    "sound": _Part("click", "microphone or cable", 1, (-0.1, 0.5), "Avoid echoes and crosstalk"),
    "pads": _Part("stroke", "piezo", -1, (-0.15, 0.2), "Strike unevenly, with no bounce"),
}


class Measurement(NamedTuple):
    """What came of testing the `screen`, the `sound` or the `pads`."""

    part: str
    events: int = 0
    channel: str | None = None
    delays_ms: Sequence[float] = ()
    """One for each event that was answered. Empty if there is a `problem`."""
    problem: str | None = None

    @property
    def delay(self) -> Delay | None:
        if not self.delays_ms:
            return None
        low, middle, high = map(float, np.percentile(self.delays_ms, [25, 50, 75]))
        return Delay(round(middle, 1), round(high - low, 1))

    def in_words(self) -> str:
        if not (delay := self.delay):
            return self.problem or ""
        words = (
            f"Median {delay.ms:.1f} ms, interquartile range {delay.spread_ms:.1f} ms, from "
            f"{len(self.delays_ms)} of {self.events} on {self.channel}."
        )
        if delay.ms < 0:
            wrong = "high" if _PARTS[self.part].sign > 0 else "low"
            words += f" It is below zero, so eeg.amplifier_delay_ms may be too {wrong}."
        return words


def measure_delay(
    part: str, signals: Mapping[str, Floats], sfreq: float, events: Floats, amplifier_ms: float
) -> Measurement:
    """`events` are the game's own stamps, in seconds from the first sample.

    The amplifier shows every sensor `amplifier_ms` late. That makes screen and sound seem slower
    than they are, and the pads quicker, so it is taken out here.
    """
    event, sensor, sign, reach, cure = _PARTS[part]
    if len(events) < FEWEST_EVENTS:
        problem = f"No signal: {counted(len(events), 'event')}, and {FEWEST_EVENTS} are needed."
        return Measurement(part, len(events), problem=problem)
    amplifier = amplifier_ms / 1000
    least, greatest = sorted(sign * end for end in reach)
    answers = find_answers(signals, sfreq, events + amplifier, (least, greatest))
    if not answers:
        problem = (
            f"No signal: no channel follows each {event} at a steady delay. Check the {sensor}."
        )
        return Measurement(part, len(events), problem=problem)
    first, *others = answers
    if others:
        both = " and ".join(f"{1000 * sign * a.median:.0f} ms on {a.channel}" for a in answers[:2])
        if others[0].channel != first.channel:
            cure = f"Name the sensor's channel with --{part}"
        return Measurement(part, len(events), problem=f"Two possible answers: {both}. {cure}.")
    delays_ms = [round(1000 * sign * float(lag), 2) for lag in first.lags]
    return Measurement(part, len(events), first.channel, delays_ms)
