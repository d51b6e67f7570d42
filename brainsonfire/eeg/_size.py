"""How many microvolts a source's numbers are, and whether that can be EEG."""

from collections.abc import Sequence

import numpy as np

from brainsonfire._base import Floats, unit_in_microvolts
from brainsonfire.errors import BofError

# From one sample to the next, EEG moves by 0.05 to 100 microvolts. Mains hum adds to that, and on a
# live cap whose electrodes do not touch yet it adds much.
_LEAST_STEP, _MOST_STEP, _MOST_LIVE_STEP = 0.02, 1000.0, 30_000.0
# Each unit that can be guessed: its name, its microvolts, and the range of typical steps in it.
_GUESSES = (("volts", 1e6, 2e-8, 2e-4), ("microvolts", 1.0, 0.03, _MOST_STEP))
_CURE = "Give the unit of its numbers with --unit or eeg.unit: V, mV, uV, nV, or such as 0.1uV."


def scales_of(
    units: Sequence[str], eeg: list[int], samples: Floats, chosen: str, live: bool
) -> tuple[list[float], list[str]]:
    """Find how many microvolts one unit of each channel is. Also returns remarks for the user.

    `units` are what the source declares, and `chosen` is the user's setting, which overrides them.
    Both are checked against the typical step between samples in the columns `eeg`.
    """
    stated = [unit_in_microvolts(chosen) or unit_in_microvolts(unit) for unit in units]
    usual = next((stated[index] for index in eeg if stated[index]), None)
    scales = [scale or usual or 1.0 for scale in stated]
    relative = np.array(scales)[eeg] / (usual or 1.0)
    steps = np.abs(np.diff(np.nan_to_num(samples[:, eeg]) * relative, axis=0))
    if not np.any(steps > 0):
        return scales, []
    step = float(np.median(steps[steps > 0]))
    if usual and _LEAST_STEP <= step * usual < (_MOST_LIVE_STEP if live else _MOST_STEP):
        return scales, []
    guess = next(((n, scale) for n, scale, low, high in _GUESSES if low <= step < high), None)
    if unit_in_microvolts(chosen):
        hint = f"Its numbers look like {guess[0]}." if guess else "Check what its numbers are."
        words = f"In {chosen}, it changes by {step * scales[0]:.2g} \u00b5V a sample: no EEG does."
        if live:
            return scales, [f"{words} {hint}"]
        raise BofError(f"{words} {hint}")
    if not guess:
        declared = f", in what is declared as {units[eeg[0]]}" if usual else ""
        raise BofError(
            f"The EEG's unit is unclear: it changes by about {step:.2g} a sample{declared}. {_CURE}"
        )
    why = "not plausible as declared" if usual else "not declared"
    remark = f"The unit is {why}; going by its size, it is {guess[0]} (see eeg.unit)."
    return [guess[1]] * len(units), [remark]
