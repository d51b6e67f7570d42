"""Modelled movement potentials: a midline readiness potential and a contralateral one.

The shapes follow Shibasaki and Hallett (2006), shortened to the pace of drumming. No change of
the mu or beta rhythm is modelled.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from brainsonfire._base import Floats
from brainsonfire.eeg import scalp_maps
from decoding_benchmark.geometry import random_turn, towards, unit, with_peak_one
from decoding_benchmark.sources import Course, Source

# Larger than real potentials, because these recordings are noisy. The size is chosen so that
# `paper` gets about 80% of three-class trials, as it did for the drummers of the two theses.
READINESS_UV = 22.0
CONTRALATERAL_UV = 25.0
READINESS: Course = {-0.7: 0, -0.3: -0.35, -0.05: -1, 0.2: 0.3, 0.5: 0}
CONTRALATERAL: Course = {-0.35: 0, -0.15: -0.4, -0.02: -1, 0.16: 0.35, 0.35: 0}

# From the centre of the head. The supplementary motor area lies deeper than the hand areas.
MIDLINE_RADIUS_M = 0.060
HAND_RADIUS_M = 0.068
PERSON_SPREAD = 0.1  # the standard deviation of the logarithm of a person's size
PATCH_DIPOLES = 12


class Anatomy(NamedTuple):
    """How far a person is from the textbook. The directions are drawn for each person."""

    source_shift_m: float = 0.005
    """Of each source on its own, as measured on the scalp above it."""
    cap_shift_m: float = 0.0
    tilt_degrees: float = 20.0
    """Of the hand areas' dipoles, forwards: 0 on the crown of a gyrus, 90 in the sulcus's wall."""
    patch_radius_m: float = 0.0
    """With none, each source is a point."""


def movement_potentials(
    cap: Sequence[str], anatomy: Anatomy, rng: np.random.Generator
) -> list[Source]:
    # On a sphere, to turn all sources is to turn the cap the other way.
    cap_turn = random_turn(towards("Cz"), anatomy.cap_shift_m, rng)
    areas = [
        _dipoles(towards("FCz", "Cz"), MIDLINE_RADIUS_M, anatomy._replace(tilt_degrees=0), rng),
        _dipoles(towards("C3"), HAND_RADIUS_M, anatomy, rng),
        _dipoles(towards("C4"), HAND_RADIUS_M, anatomy, rng),
    ]
    positions, moments = (cap_turn.apply(np.concatenate(part)) for part in zip(*areas))
    maps = scalp_maps(cap, positions, moments).reshape(len(areas), PATCH_DIPOLES, len(cap))
    midline, left_cortex, right_cortex = (
        with_peak_one(area.sum(axis=0)) * rng.lognormal(0, PERSON_SPREAD) for area in maps
    )
    return [
        Source(READINESS_UV * midline, READINESS_UV * midline, READINESS),
        Source(CONTRALATERAL_UV * right_cortex, CONTRALATERAL_UV * left_cortex, CONTRALATERAL),
    ]


def _dipoles(
    usual: Floats, radius_m: float, anatomy: Anatomy, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """The positions and the directions of one area's dipoles."""
    centre = random_turn(usual, anatomy.source_shift_m, rng).apply(usual)
    forwards = unit(np.cross(centre, towards("Fpz")))
    tilt = Rotation.from_rotvec(forwards * anatomy.tilt_degrees, degrees=True)
    # The square root spreads them evenly over a disc.
    offsets_m = anatomy.patch_radius_m * np.sqrt(rng.uniform(size=PATCH_DIPOLES))
    outwards = np.array([random_turn(centre, offset, rng).apply(centre) for offset in offsets_m])
    return radius_m * outwards, tilt.apply(outwards)
