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
_NEIGHBOURS = 5  # their median stays low even if two of them are loose too
_STANDS_OUT = 10
"""An electrode with this many times its neighbours' power has a source of its own: what comes
from the head spreads further."""
_LEAST_SHARE = 0.05  # of the power, for an electrode to be worth naming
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
    """Find what goes with the strokes, and say where on the head it is.

    Unlike the model, the survey does not project the eyes out first, so it can name them too.
    """
    no_eyes = np.empty((len(names), 0))
    found = hold_to_the_brain(runs, [run.hands for run in runs], HAND_CONTRASTS, no_eyes, head)
    placed = [name for name, known in zip(names, head.placed) if known]
    set_aside, advice = [], []
    for seen_in in dict.fromkeys(artefact.seen_in for artefact in found.artefacts):
        alike = [artefact for artefact in found.artefacts if artefact.seen_in == seen_in]
        place, cure = _place_and_cure(_power_shares(alike, head), seen_in, placed)
        set_aside.append(f"{seen_in.capitalize()} {place}.")
        advice.append(cure)
    return Artefacts(
        set_aside,
        list(dict.fromkeys(advice)),
        bool(found.brain),
        _on_the_head(found.brain, placed, head),
        _on_the_head(found.artefacts, placed, head),
    )


def _power_shares(responses: list[Response], head: HeadModel) -> Floats:
    """Each placed electrode's share of the responses' power. A clearer response counts for more.

    What all electrodes have in common is the reference's, and is left out.
    """
    total = np.zeros(head.placed.sum())
    for response in responses:
        pattern = response.pattern[head.placed]
        power = (pattern - np.median(pattern)) ** 2
        total += response.clarity**2 * power / max(power.sum(), 1e-30)
    return total / max(total.sum(), 1e-30)


def _place_and_cure(shares: Floats, seen_in: str, names: list[str]) -> tuple[str, str]:
    if shares.max() > _ONE_ELECTRODE:
        name = names[int(shares.argmax())]
        return f"at {name} alone", f"Check that {name} is not loose."
    directions = electrode_directions(names)
    nearest = np.argsort(-directions @ directions.T, axis=1)[:, 1 : 1 + _NEIGHBOURS]
    lone = shares > np.maximum(_STANDS_OUT * np.median(shares[nearest], axis=1), _LEAST_SHARE)
    if shares[lone].sum() > _ONE_ELECTRODE:
        listed = ", ".join(name for name, is_lone in zip(names, lone) if is_lone)
        return f"at {listed} alone", f"Check that {listed} are not loose."
    sideways, forward, _ = directions.T
    regions = {_FOREHEAD: forward > 0.5, _BACK: forward < -0.5, _SIDES: np.abs(sideways) > 0.75}
    place = max(regions, key=lambda region: shares[regions[region]].sum())
    if shares[regions[place]].sum() < _ONE_REGION:
        place = "across the cap"
    if seen_in == "band power":
        return place, _RELAX
    # At the forehead, a sway of the head and a glance look alike.
    return place, f"{_LOOK_AHEAD} {_KEEP_STILL}" if place == _FOREHEAD else _KEEP_STILL


def _on_the_head(responses: list[Response], names: list[str], head: HeadModel) -> dict[str, float]:
    """The responses' size at each electrode, from 0 to 1, for a map of the head."""
    if not responses:
        return {}
    power = _power_shares(responses, head)
    return dict(zip(names, np.sqrt(power / max(power.max(), 1e-30)).round(2).tolist()))
