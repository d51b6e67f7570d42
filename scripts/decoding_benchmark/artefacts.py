"""Modelled signals that go with the strokes, and do not come from the sensorimotor cortex.

They are guesses at what drummers do: none was fitted to a recording of one. Each starts before
the stroke and differs between the hands, so that a decoder could play the game on it alone.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.random import Generator

from brainsonfire._base import Floats
from brainsonfire.eeg import electrode_directions, scalp_maps
from decoding_benchmark.geometry import SCALP_RADIUS_M, random_turn, spot, towards, with_peak_one
from decoding_benchmark.sources import Course, Source

Artefact = Callable[[Sequence[str], Generator], list[Source]]
"""Draws one person's version of an artefact, for a cap with these electrodes."""

SLOW_UV = 20.0  # at the peak; no larger than the movement potentials
BAND_RMS_UV = 10.0  # so that noise peaks at about as much
GLANCE_UV = 40.0  # a look of a few degrees to the side

SWAY: Course = {-0.4: 0, -0.05: 1, 0.2: -0.5, 0.5: 0}
TUG: Course = {-0.2: 0, -0.04: 1, 0.1: 0.4, 0.4: 0}
TENSING: Course = {-0.25: 0, -0.05: 1, 0.05: 0.8, 0.2: 0}
GLANCE: Course = {-0.38: 0, -0.34: 1, 0.1: 1, 0.14: 0}
SEEING: Course = {-0.35: 0, -0.25: 0.4, -0.12: -1, 0.1: 0}
ATTENDING: Course = {-0.7: 0, -0.35: 1, 0.0: 1, 0.25: 0}

MUSCLE_HZ = (15.0, 60.0)  # reaches into beta; a few people were recorded at only 128 Hz
ALPHA_HZ = (8.0, 13.0)
MUSCLE_PARTS = 3  # that fire independently, so that no single pattern removes a muscle
MUSCLE_WIDTH_M = 0.03
PLACE_SPREAD_M = 0.015  # how far a source lies from its usual place
VISUAL_RADIUS_M = 0.068
RIGHT_EYE_M = np.array([0.032, 0.070, -0.040])


def moving_head(cap: Sequence[str], rng: Generator) -> list[Source]:
    """The neck tenses on the stroke's side, and the cap sways as the head nods and leans.

    The sway is largest at the cap's rim, and rough, as each electrode has its own contact.
    """
    rightwards, forwards, upwards = electrode_directions(cap).T
    looseness = (1 - upwards.clip(0) ** 2) * rng.lognormal(0, 0.4, len(cap))
    left, right = (
        SLOW_UV * with_peak_one(looseness * (forwards + s * rightwards)) for s in (-1, 1)
    )
    neck = _muscles(cap, towards("P9", "PO9"), towards("P10", "PO10"), rng)
    return [Source(left, right, SWAY), *neck]


def jaw(cap: Sequence[str], rng: Generator) -> list[Source]:
    """The temple's muscle tenses on the stroke's side, and gives a slow wave as it bulges."""
    temples = towards("FT7", "T7"), towards("FT8", "T8")
    left, right = (SLOW_UV * spot(cap, _near(place, rng), MUSCLE_WIDTH_M) for place in temples)
    return [Source(left, right, TENSING), *_muscles(cap, *temples, rng)]


def loose_electrode(*candidates: str) -> Artefact:
    """The cable tugs at one of these electrodes: one way for the left hand, one for the right."""

    def draw(cap: Sequence[str], rng: Generator) -> list[Source]:
        pattern = SLOW_UV * (np.array(cap) == rng.choice(candidates))
        # Unequal, so that the mean of the two hands shows the stroke too.
        return [Source(pattern, -0.5 * pattern, TUG)]

    return draw


def smooth_sway(cap: Sequence[str], rng: Generator) -> list[Source]:
    """An even slope across the whole cap, the motor strip included."""
    slopes = (electrode_directions(cap) @ _near(towards(side), rng) for side in ("F7", "F8"))
    left, right = (SLOW_UV * with_peak_one(slope) for slope in slopes)
    return [Source(left, right, SWAY)]


def visual_cortex(cap: Sequence[str], rng: Generator) -> list[Source]:
    """The coming note evokes a wave opposite its lane, and alpha rises on the lane's own side."""
    outwards = np.array([_near(towards(place), rng) for place in ("PO7", "PO8")])
    left_cortex, right_cortex = scalp_maps(cap, VISUAL_RADIUS_M * outwards, outwards)
    return [
        Source(SLOW_UV * right_cortex, SLOW_UV * left_cortex, SEEING),
        Source(BAND_RMS_UV * left_cortex, BAND_RMS_UV * right_cortex, ATTENDING, ALPHA_HZ),
    ]


def glances(cap: Sequence[str], rng: Generator) -> list[Source]:
    """A look at each note's lane: a sideways dipole in each eye, in a uniform conductor."""
    electrodes = SCALP_RADIUS_M * electrode_directions(cap)
    pattern = np.zeros(len(cap))
    for eye in (RIGHT_EYE_M, RIGHT_EYE_M * [-1, 1, 1]):
        offsets = electrodes - eye
        pattern += rng.lognormal(0, 0.1) * offsets[:, 0] / np.linalg.norm(offsets, axis=1) ** 3
    to_the_right = GLANCE_UV * with_peak_one(pattern)
    return [Source(-to_the_right, to_the_right, GLANCE)]


def _near(place: Floats, rng: Generator) -> Floats:
    return random_turn(place, PLACE_SPREAD_M, rng).apply(place)


def _muscles(cap: Sequence[str], left: Floats, right: Floats, rng: Generator) -> list[Source]:
    def part(place: Floats) -> Floats:
        return BAND_RMS_UV / np.sqrt(MUSCLE_PARTS) * spot(cap, _near(place, rng), MUSCLE_WIDTH_M)

    return [Source(part(left), part(right), TENSING, MUSCLE_HZ) for _ in range(MUSCLE_PARTS)]
