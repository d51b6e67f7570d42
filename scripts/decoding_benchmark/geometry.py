"""Places on a spherical head. Metres; x right, y forward, z up."""

from collections.abc import Sequence

import numpy as np
from scipy.interpolate import RBFInterpolator
from scipy.spatial.transform import Rotation

from brainsonfire._base import Floats
from brainsonfire.eeg import electrode_directions

SCALP_RADIUS_M = 0.095  # that of the sphere in `scalp_maps`


def unit(vector: Floats) -> Floats:
    return vector / np.linalg.norm(vector)


def with_peak_one(pattern: Floats) -> Floats:
    return pattern / np.abs(pattern).max()


def towards(*places: str) -> Floats:
    """The direction of an electrode, or of the middle of several."""
    return unit(electrode_directions(places).sum(axis=0))


def random_turn(start: Floats, metres: float, rng: np.random.Generator) -> Rotation:
    """A rotation that carries the direction `start` this far over the scalp, any way round."""
    axis = unit(np.cross(start, rng.normal(size=3)))
    return Rotation.from_rotvec(axis * metres / SCALP_RADIUS_M)


def spot(cap: Sequence[str], centre: Floats, width_m: float) -> Floats:
    """The pattern of a source in the skin: it halves at `width_m`, and has a long tail."""
    distances = SCALP_RADIUS_M * np.linalg.norm(electrode_directions(cap) - centre, axis=1)
    return with_peak_one(1 / (1 + (distances / width_m) ** 2))


def turned_cap(cap: Sequence[str], turn: Rotation) -> Floats:
    """The matrix by which (samples, electrodes) become what the turned cap would record."""
    places = electrode_directions(cap)
    return RBFInterpolator(places, np.eye(len(cap)))(turn.apply(places)).T
