"""What the electrodes would see of the sensorimotor cortex, and of everything else.

Each kind of source is described by a covariance over the electrodes: the average of the patterns
of many dipoles. It is a graded prior, under which a pattern is more or less likely and none is
impossible, so that a real head may differ from the model.

The dipoles lie in a sphere of one conductivity. A skull blurs a source much as more depth would,
so three depths stand for thin and thick skulls. MNE's layered model would add nothing to so loose
a prior, and solving it takes a second.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from brainsonfire._base import Bools, Floats
from brainsonfire.eeg import electrode_directions, flat_positions

_FEWEST_ELECTRODES = 12
"""With fewer, a pattern says too little about its source, and each direction that is set aside
takes much of the brain's signal with it."""
_FEWEST_OVER_THE_STRIP = 3
"""One over each hand area and one between them."""
_DIPOLES = 600
"""Spread over the sphere, they are 8 degrees apart: closer than electrodes can resolve."""
_STRIP_DEGREES = {"side": 60, "front": 28, "back": 22}
"""From the vertex. The strip holds the motor, premotor, supplementary motor and somatosensory
cortex of the hands and feet, with two centimetres to spare for a cap that is askew."""
_CORTEX_RADII = (0.4, 0.55, 0.68)
"""Of the head's radius."""
_RIM_RADII = (0.6, 0.8)
"""Muscles lie outside the skull, so their patterns are sharper."""
_TANGENTIAL_VARIANCE = 0.3
"""Of a radial dipole's. The walls of a sulcus face each other, so their fields partly cancel."""
_ELECTRODE_ERROR = 0.013
"""The share of a source's power by which each electrode may differ from the model: 11% in size.
With less, a cap whose gains are 20% apart has the brain's own response taken for an artefact."""
_REFERENCE_VARIANCE = 0.1
"""The reference electrode sees some of a source too, which shifts all channels alike."""
_PATCH_DEGREES = 20
"""The radius of a patch of cortex: the hand area, with room for heads and caps that differ."""
_VISUAL_DIPOLES = 150
"""Over the whole sphere. Those at the back are then 16 degrees apart, as a 64-channel cap's are."""


class HeadModel(NamedTuple):
    """Covariances over the channels. One without a known place has zeros."""

    placed: Bools
    """For each channel, whether its place is known."""
    cortex: Floats
    """(channels, channels): the sensorimotor cortex, as ideal electrodes would see it."""
    others: Floats
    """(kinds, channels, channels): the visual cortex, the eyes and forehead, the muscles at the
    rim, a smooth sway of the whole cap, and a rough one that moves each electrode on its own."""

    @property
    def cortex_as_recorded(self) -> Floats:
        """The same through real electrodes, whose gains and places differ, and a reference."""
        errors = _ELECTRODE_ERROR * np.diag(np.diag(self.cortex))
        return self.cortex + errors + _REFERENCE_VARIANCE * np.outer(self.placed, self.placed)


def why_no_head_model(names: Sequence[str]) -> str | None:
    """Why these channels cannot tell the brain from artefacts, or None if they can."""
    placed = list(flat_positions(names))
    if not placed:
        return "the electrodes' places are unknown"
    if len(placed) < _FEWEST_ELECTRODES:
        return f"it takes {_FEWEST_ELECTRODES} electrodes with known places, not {len(placed)}"
    if _on_the_strip(electrode_directions(placed)).sum() < _FEWEST_OVER_THE_STRIP:
        return "too few electrodes are over the motor cortex"
    return None


@lru_cache(maxsize=8)
def head_model(names: tuple[str, ...]) -> HeadModel | None:
    """The model for channels of these 10-20 names. `why_no_head_model` explains a None."""
    if why_no_head_model(names):
        return None
    known = flat_positions(names)
    placed = np.array([name in known for name in names])
    electrodes, dipoles = electrode_directions(list(known)), _evenly_on_a_sphere(_DIPOLES)
    _, forward, up = dipoles.T
    in_the_skull, at_the_rim = up > -0.35, (up > -0.6) & (up < 0.25)
    behind, in_front = in_the_skull & (forward < -0.7), in_the_skull & (forward > 0.75)

    def seen(chosen: Floats, radii: Sequence[float], tangential: float) -> Floats:
        return _dipole_covariance(electrodes, chosen, radii, tangential)

    covariances = np.zeros((6, len(names), len(names)))
    rows, columns = np.ix_(placed, placed)
    covariances[:, rows, columns] = [
        seen(dipoles[_on_the_strip(dipoles)], _CORTEX_RADII, _TANGENTIAL_VARIANCE),
        seen(dipoles[behind], _CORTEX_RADII, _TANGENTIAL_VARIANCE),
        seen(dipoles[in_front], _CORTEX_RADII, _TANGENTIAL_VARIANCE),
        seen(dipoles[at_the_rim], _RIM_RADII, 1.0),
        seen(dipoles, [0.2], 1.0) + 1,  # deep dipoles give smooth slopes; 1 is a loose reference
        np.eye(len(electrodes)),
    ]
    return HeadModel(placed, covariances[0], covariances[1:])


def cortex_patch(names: Sequence[str], right_degrees: float, forward_degrees: float) -> Floats:
    """(channels, channels): the covariance that one patch of cortex gives these electrodes.

    The patch's centre is so many degrees from the vertex. Every electrode's place must be known.
    """
    right, forward = np.sin(np.radians([right_degrees, forward_degrees]))
    centre = np.array([right, forward, np.sqrt(1 - right**2 - forward**2)])
    # Four times as many dipoles, so that a patch has about 70 and mirrored patches come out alike.
    dipoles = _evenly_on_a_sphere(4 * _DIPOLES)
    inside = dipoles[dipoles @ centre > np.cos(np.radians(_PATCH_DEGREES))]
    electrodes = electrode_directions(names)
    return _dipole_covariance(electrodes, inside, _CORTEX_RADII, _TANGENTIAL_VARIANCE)


def visual_patterns(names: Sequence[str]) -> Floats:
    """(channels, sources): what these electrodes see of radial dipoles in the visual cortex."""
    dipoles = _evenly_on_a_sphere(_VISUAL_DIPOLES)
    _, forward, up = dipoles.T
    behind = dipoles[(up > -0.2) & (forward < -0.65)]
    gains = _lead_field(electrode_directions(names), np.mean(_CORTEX_RADII) * behind)
    return np.einsum("edk,dk->ed", gains, behind)


def _on_the_strip(directions: Floats) -> Bools:
    sideways, forward, up = np.degrees(np.arcsin(np.clip(directions, -1, 1))).T
    between = (-_STRIP_DEGREES["back"] < forward) & (forward < _STRIP_DEGREES["front"])
    return between & (np.abs(sideways) < _STRIP_DEGREES["side"]) & (up > 0)


def _evenly_on_a_sphere(count: int) -> Floats:
    """Unit vectors along a Fibonacci spiral."""
    steps = np.arange(count) + 0.5
    height, angle = 1 - 2 * steps / count, np.pi * (1 + np.sqrt(5)) * steps
    radius = np.sqrt(1 - height**2)
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle), height])


def _dipole_covariance(
    electrodes: Floats, directions: Floats, radii: Sequence[float], tangential: float
) -> Floats:
    """Of independent dipoles in these directions from the centre, with a mean variance of 1."""
    total = np.zeros((len(electrodes),) * 2)
    for radius in radii:
        gains = _lead_field(electrodes, radius * directions)
        radial, any_way = np.einsum("edk,dk->ed", gains, directions), gains.reshape(len(gains), -1)
        covariance = tangential * any_way @ any_way.T + (1 - tangential) * radial @ radial.T
        total += covariance / np.mean(np.diag(covariance))
    return total / len(radii)


def _lead_field(electrodes: Floats, dipoles: Floats) -> Floats:
    """(electrodes, dipoles, 3): the potential of each axis of a dipole, on a unit sphere."""
    normal = electrodes[:, None]
    apart = normal - dipoles
    distance = np.linalg.norm(apart, axis=2, keepdims=True)
    along_the_normal = np.sum(normal * apart, axis=2, keepdims=True)
    return 2 * apart / distance**3 + (apart / distance + normal) / (distance + along_the_normal)
