"""What was done to a signal before it came here, by its own account."""

import math
import re
from collections.abc import Iterable

from pydantic import Field

from brainsonfire._base import Part

_NUMBER = r"\s*[:=]?\s*(\d*[.,]?\d+)\s*(k?hz|s)?"
_HIGH_PASS = re.compile(r"\b(?:hpf?|high[- ]?pass)" + _NUMBER, re.IGNORECASE)
_LOW_PASS = re.compile(r"\b(?:lpf?|low[- ]?pass)" + _NUMBER, re.IGNORECASE)


class Processing(Part):
    """What a recording declares. The default is a signal of which nothing is declared."""

    highpass_hz: float = Field(default=0.0, ge=0)
    """Zero if there is none, as for the low-pass."""
    lowpass_hz: float = Field(default=0.0, ge=0)
    other_filters: tuple[str, ...] = ()
    """Those whose band could not be made out, in the file's own words."""
    rereferenced: bool = False
    projections: tuple[str, ...] = ()
    """The names of the projections that have been applied to the samples."""


def stated_filters(texts: Iterable[str]) -> Processing:
    """The narrowest band among channels' texts such as EDF's `HP:0.1Hz LP:75Hz`."""
    text = "\n".join(texts)
    highs, lows = (
        [hz for found in pattern.findall(text) if (hz := _in_hertz(*found))]
        for pattern in (_HIGH_PASS, _LOW_PASS)
    )
    return Processing(highpass_hz=max(highs, default=0.0), lowpass_hz=min(lows, default=0.0))


def _in_hertz(number: str, unit: str) -> float:
    value = float(number.replace(",", "."))
    if unit.lower() == "s":  # a time constant
        return value and 1 / (math.tau * value)
    return 1000 * value if unit.lower() == "khz" else value
