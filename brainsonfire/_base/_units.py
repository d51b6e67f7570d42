"""Units of voltage, however they are spelled."""

import math
import re

# Microvolts in a volt with each prefix, in Latin, Greek and Cyrillic letters.
_PREFIXES = {
    "": 1e6,
    **dict.fromkeys(("m", "milli", "mili", "\u043c"), 1e3),
    **dict.fromkeys(("u", "\u03bc", "mu", "mc", "micro", "mikro", "\u043c\u043a"), 1.0),
    **dict.fromkeys(("n", "nano", "\u043d"), 1e-3),
}
_UNIT = re.compile(r"(\d[\d.]*(?:e[-+]?\d+)?)?[\s*]*(.*?)[\s_-]*(?:volts?|vol|v|\u0432)")


def unit_in_microvolts(unit: str) -> float | None:
    """How many microvolts one of this unit is, or None if it is not a voltage.

    For example, `mV` gives 1000, and `0.1 uV` gives 0.1.
    """
    match = _UNIT.fullmatch(unit.strip(" []()\0").casefold().replace(",", "."))
    if not match:
        return None
    # The micro sign, saved in one code page and read in another, is some other sign or two.
    garbled = len(match[2]) <= 2 and not match[2].isascii()
    size = _PREFIXES.get(match[2], 1.0 if garbled else 0.0)
    try:
        size *= float(match[1] or 1)
    except ValueError:
        return None
    return size if 0 < size < math.inf else None
