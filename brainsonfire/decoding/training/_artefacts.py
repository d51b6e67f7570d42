"""What a model held to the brain listens to and has set aside, in words and on the head."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.decoding.recipes import HAND_CONTRASTS, Response, hold_to_the_brain
from brainsonfire.decoding.signal import HeadModel, Run
from brainsonfire.eeg import electrode_directions

_ONE_ELECTRODE = 0.7
"""A pattern with this share of its power at one electrode is that electrode's own."""
_ONE_REGION = 0.5
"""A pattern with this share of its power in one region is said to be there."""
_FOREHEAD, _BACK, _SIDES = "at the forehead", "at the back of the head", "at the sides of the head"
_KEEP_STILL = "Keep the head still, drum softly from the wrists, and fasten the cables."
_RELAX = "Relax the neck and the jaw."
_LOOK_AHEAD = "Keep the eyes on the middle, between the lanes."


class Artefacts(NamedTuple):
    """The fields are those of `Verdict`."""

    set_aside: list[str]
    advice: list[str]
    brain_responds: bool
    listens_to: dict[str, float]
    artefact_at: dict[str, float]


def survey_artefacts(runs: Sequence[Run], names: Sequence[str], head: HeadModel) -> Artefacts:
    """The eyes are left in here, so that they too are named if they go with the strokes."""
    no_eyes = np.empty((len(names), 0))
    found = hold_to_the_brain(runs, [run.hands for run in runs], HAND_CONTRASTS, no_eyes, head)
    placed = [name for name, known in zip(names, head.placed) if known]
    places: dict[str, dict[str, None]] = {}  # dictionaries keep their order, and sets do not
    advice: dict[str, None] = {}
    for artefact in sorted(found.artefacts, key=lambda artefact: -artefact.clarity):
        place, cure = _place_and_cure(artefact, placed, head)
        places.setdefault(artefact.seen_in, {})[place] = None
        advice[cure] = None
    return Artefacts(
        [f"{seen_in.capitalize()} {' and '.join(where)}." for seen_in, where in places.items()],
        list(advice),
        bool(found.brain),
        _on_the_head(found.brain, placed, head),
        _on_the_head(found.artefacts, placed, head),
    )


def _power_shares(response: Response, head: HeadModel) -> Floats:
    """For each placed electrode. What all of them share is the reference's, and is left out."""
    pattern = response.pattern[head.placed]
    power = (pattern - np.median(pattern)) ** 2
    return power / max(power.sum(), 1e-30)


def _place_and_cure(artefact: Response, names: list[str], head: HeadModel) -> tuple[str, str]:
    shares = _power_shares(artefact, head)
    if shares.max() > _ONE_ELECTRODE:
        name = names[int(shares.argmax())]
        return f"at {name} alone", f"Check that {name} is not loose."
    sideways, forward, _ = electrode_directions(names).T
    regions = {_FOREHEAD: forward > 0.5, _BACK: forward < -0.5, _SIDES: np.abs(sideways) > 0.75}
    place = max(regions, key=lambda region: shares[regions[region]].sum())
    if shares[regions[place]].sum() < _ONE_REGION:
        place = "across the cap"
    if artefact.seen_in == "band power":
        return place, _RELAX
    return place, _LOOK_AHEAD if place == _FOREHEAD else _KEEP_STILL


def _on_the_head(responses: list[Response], names: list[str], head: HeadModel) -> dict[str, float]:
    """By electrode, from 0 to 1. A clearer response counts for more."""
    if not responses:
        return {}
    power = np.sum([one.clarity**2 * _power_shares(one, head) for one in responses], axis=0)
    return dict(zip(names, np.sqrt(power / max(power.max(), 1e-30)).round(2).tolist()))
