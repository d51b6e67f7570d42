"""The semi-synthetic tasks: what each adds in calibration, and the tests that it is scored on."""

from typing import NamedTuple

from decoding_benchmark import artefacts
from decoding_benchmark.artefacts import Artefact
from decoding_benchmark.brain import Anatomy


class Mixture(NamedTuple):
    """What is added to the real background."""

    name: str
    brain: bool
    artefact: bool


BOTH = Mixture("both", brain=True, artefact=True)
BRAIN_ALONE = Mixture("brain alone", brain=True, artefact=False)
CONTROL = Mixture("control", brain=False, artefact=True)
WATCHING = Mixture("watching", brain=False, artefact=False)


class Condition(NamedTuple):
    """Calibration has the brain's response, and the artefact if there is one."""

    summary: str
    artefact: Artefact | None = None
    tests: tuple[Mixture, ...] = (BOTH, BRAIN_ALONE, CONTROL)
    anatomy: Anatomy = Anatomy()
    next_day: bool = False


def _still(summary: str, anatomy: Anatomy, next_day: bool = False) -> Condition:
    return Condition(summary, None, (BRAIN_ALONE, WATCHING), anatomy, next_day)


CONDITIONS = {
    "play": Condition(
        "the head moves with each stroke; in `air` it does not",
        artefacts.moving_head,
        (BOTH, CONTROL, BRAIN_ALONE._replace(name="air"), WATCHING),
    ),
    "still": _still("no artefact", Anatomy()),
    "glances": Condition("the eyes look at each note's lane", artefacts.glances),
    "next-day": _still("tested with the cap 6 mm off and gains 10% apart", Anatomy(), True),
    "jaw": Condition("the muscle of the temple tenses", artefacts.jaw),
    "loose": Condition(
        "a loose electrode away from the motor strip",
        artefacts.loose_electrode("F3", "F4", "P3", "P4", "T7", "T8"),
    ),
    "loose-motor": Condition("a loose C3 or C4", artefacts.loose_electrode("C3", "C4")),
    "sway": Condition("a smooth slope across the whole cap", artefacts.smooth_sway),
    "visual": Condition("the visual cortex responds to the lane", artefacts.visual_cortex),
    "displaced": _still(
        "each source 15 mm off, and the cap 10 mm",
        Anatomy(source_shift_m=0.015, cap_shift_m=0.01),
    ),
    "tangential": _still("hand areas in the wall of the sulcus", Anatomy(tilt_degrees=80)),
    "patch": _still("each source is a patch 5 cm across", Anatomy(patch_radius_m=0.025)),
}
