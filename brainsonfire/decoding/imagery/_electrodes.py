"""Whether a cap can steer at all, and which of its electrodes can be trusted at this moment."""

from collections.abc import Sequence

import numpy as np

from brainsonfire._base import Bools, Floats
from brainsonfire.config import Signals
from brainsonfire.decoding.signal import why_no_head_model
from brainsonfire.eeg import electrode_directions, flat_positions
from brainsonfire.errors import BofError

_OVER_THE_HAND_AREA = {"left": "C3", "right": "C4"}
_NEIGHBOUR_DEGREES = 35
"""From C3, this reaches its eight neighbours on a 64-channel cap, and neither F3 nor P3."""

# Electrodes are judged by the size of their steps from one sample to the next, at 128 Hz. That
# ignores drift and blinks. For good electrodes the steps are 2 to 10 microvolts.
_FLAT_MICROVOLTS = 0.1
"""Less than an amplifier's own noise."""
_TIMES_TYPICAL, _NOISY_FROM_MICROVOLTS = 4.0, 15.0
"""An electrode is noisy if its steps are so many times the cap's median, and this large too."""
_ALWAYS_NOISY_MICROVOLTS = 100.0
"""No brain gives this, even if every electrode does."""
_AWAY_FROM_THE_HANDS = 4.0
"""Electrodes away from the hand areas may be this much noisier. They count for little, and a frown
or a blink there is no fault."""
_CLOSEST_DEGREES = 28
"""From C3, this reaches the four electrodes beside it."""


def placed_electrodes(names: Sequence[str]) -> list[str]:
    """The channels whose places on the head are known. No others are used."""
    return list(flat_positions(names))


def missing_sides(names: Sequence[str]) -> list[str]:
    """The sides of the head ("left", "right") on which none of these is near the hand area."""
    near = _near_the_hand_areas(names, _NEIGHBOUR_DEGREES)
    return [side for side, of_side in zip(_OVER_THE_HAND_AREA, near.T) if not of_side.any()]


def all_near_the_hand_areas(names: Sequence[str]) -> bool:
    """Whether there is no third place, such as Cz, to compare the two sides with."""
    return bool(_near_the_hand_areas(names, _NEIGHBOUR_DEGREES).any(axis=1).all())


def _near_the_hand_areas(names: Sequence[str], degrees: float) -> Bools:
    """(electrodes, left and right)."""
    hand_areas = electrode_directions(list(_OVER_THE_HAND_AREA.values()))
    return electrode_directions(names).reshape(-1, 3) @ hand_areas.T > np.cos(np.radians(degrees))


def where_in_words(sides: Sequence[str]) -> str:
    """Such as "the left motor cortex (near C3)"."""
    electrodes = " and ".join(_OVER_THE_HAND_AREA[side] for side in sides)
    side = f"{sides[0]} " if len(sides) == 1 else ""
    return f"the {side}motor cortex (near {electrodes})"


def check_electrodes(names: Sequence[str]) -> Signals:
    """Raise a `BofError` unless these EEG channels can steer.

    Returns "brain" if there are enough of them to hold the decoder to the motor cortex, and "all"
    if other signals may steer too.
    """
    placed = placed_electrodes(names)
    if not placed:
        raise BofError(
            "The electrodes' places are not known, and imagery needs C3 and C4 or their "
            "neighbours. Give the channels their 10-20 names in the setting eeg.rename."
        )
    if sides := missing_sides(placed):
        raise BofError(
            f"This headset has no electrode over {where_in_words(sides)}, so it cannot tell which "
            "hand is imagined. Imagery needs C3 and C4, or their neighbours."
        )
    return "all" if why_no_head_model(placed) else "brain"


def noise_allowances(names: Sequence[str]) -> Floats:
    """For each electrode, the factor by which it may exceed the limit for noise."""
    close = _near_the_hand_areas(names, _CLOSEST_DEGREES)
    if not close.any(axis=0).all():
        close = _near_the_hand_areas(names, _NEIGHBOUR_DEGREES)
    return np.where(close.any(axis=1), 1.0, _AWAY_FROM_THE_HANDS)


def flat_and_noisy(samples: Floats, allowances: Floats) -> tuple[Bools, Bools]:
    """Which channels are flat, and which are noisy, in a few (samples, channels) at 128 Hz."""
    steps = samples[1:] - samples[:-1]
    flat = np.ptp(steps, axis=0) < _FLAT_MICROVOLTS
    if flat.all():
        return flat, ~flat
    working = steps[:, ~flat]
    if working.shape[1] > 2:
        # What all electrodes share (their median) is the reference's, and no single one's fault.
        steps = steps - np.sort(working, axis=1)[:, working.shape[1] // 2, None]
    sizes = np.sqrt(np.mean(steps**2, axis=0))
    # The lower median, so that one of two electrodes can stand out.
    typical = np.sort(sizes[~flat])[(working.shape[1] - 1) // 2]
    limit = min(max(_TIMES_TYPICAL * typical, _NOISY_FROM_MICROVOLTS), _ALWAYS_NOISY_MICROVOLTS)
    return flat, ~flat & (sizes > limit * allowances)
