"""What a moving head puts on the electrodes: the neck's EMG, and the sway of cap and cables."""

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.events import Lane

NECK_DRIVES = {Lane.LEFT: "neck-left", Lane.RIGHT: "neck-right"}
SWAY_DRIVES = {Lane.LEFT: "sway-left", Lane.RIGHT: "sway-right"}
# Where the muscles of each side meet the skull: behind the ear, and under the back of the head.
_NECK_MUSCLES = np.array([(0.85, -0.35, -0.4), (0.4, -0.85, -0.35)])
_MUSCLE_REACH_RADIANS = 0.55  # about 5 cm on the scalp
_OTHER_SIDE_SHARE = 0.3  # the far side of the neck braces too
_SWAY_AT_VERTEX = 0.1  # of the sway at the rim, where the cap is loosest and the cables hang


def head_maps(directions: Floats, person: int) -> dict[str, Floats]:
    """The scalp map of each neck and sway drive, at electrodes in these directions.

    Each map is scaled so that its largest absolute value is 1.
    """
    rng = np.random.default_rng([person, 0, 2])
    right, _, up = directions.T
    looseness = _SWAY_AT_VERTEX + (1 - _SWAY_AT_VERTEX) * np.minimum(1 - up, 1) ** 2
    # Each electrode shifts on the skin in its own way, so these patterns are rough.
    nod, tilt = rng.normal(size=(2, len(directions)))
    maps = {}
    for lane, side in ((Lane.LEFT, -1), (Lane.RIGHT, 1)):
        maps[SWAY_DRIVES[lane]] = looseness * (nod + side * (tilt + right))
        near, far = (_near_neck(directions, towards) for towards in (side, -side))
        contact = rng.uniform(0.6, 1, len(directions))
        maps[NECK_DRIVES[lane]] = contact * (near + _OTHER_SIDE_SHARE * far)
    return {drive: values / np.abs(values).max() for drive, values in maps.items()}


def _near_neck(directions: Floats, side: int) -> Floats:
    muscles = _NECK_MUSCLES * [side, 1, 1]
    muscles /= np.linalg.norm(muscles, axis=1, keepdims=True)
    angles = np.arccos(np.clip(directions @ muscles.T, -1, 1))
    nearness: Floats = np.exp(-((angles / _MUSCLE_REACH_RADIANS) ** 2)).sum(axis=1)
    return nearness
