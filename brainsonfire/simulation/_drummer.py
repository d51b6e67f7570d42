"""A simulated player: what happens in the brain, eyes, neck and arms around each note.

Times are in seconds, and amplitudes in microvolts.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.events import Hit, Lane
from brainsonfire.simulation._head import NECK_DRIVES, SWAY_DRIVES
from brainsonfire.steering import LongNote

STRENGTHS = {"weak": 0.6, "typical": 1.0, "strong": 2.0}
EMG_LEAD_SECONDS = 0.085
"""From the start of the forearm's burst to the stick's impact."""
_POTENTIAL_MICROVOLTS = 12.6  # the peak of the movement-related potential at typical strength
_GLANCE_MICROVOLTS = 70.0  # at the corner of the eye: about five degrees
_HEARD_MICROVOLTS = 6.0  # a loud sound's N1 at the vertex
_HEARD = (0.03, 0), (0.055, 0.2), (0.1, -1), (0.18, 0.9), (0.3, 0)  # P1, N1 and P2
_SWAY_MICROVOLTS = 6.0  # at the worst electrode: half of a typical brain's potential
_NECK_MICROVOLTS = 6.0  # RMS, at the electrode nearest to the muscles
_HEAD_SHARE_IN_AIR = 0.3  # no impact, and a smaller stroke
# The share of mu's and beta's amplitude that lasting imagery takes away, at typical strength. A
# third of the amplitude is a little over half of the power, at the source.
_IMAGERY_FALL_OPPOSITE, _IMAGERY_FALL_SAME_SIDE = 0.35, 0.08
_VISUAL_RESPONSE = (0.04, 0), (0.11, 1), (0.18, -1.3), (0.3, 0.4), (0.45, 0)
# Each hand is moved by the opposite hemisphere.
_CORTEX = {Lane.LEFT: "motor-right", Lane.RIGHT: "motor-left"}
_OUTSIDE_THE_BRAIN = ("gaze", "emg-left", "emg-right")


class SimulatedPerson(NamedTuple):
    """The traits of a simulated player."""

    strength: str = "typical"
    person: int = 0
    """The random seed of the anatomy: the same number gives the same head."""
    day: int = 0
    """On each other day the cap sits a little differently, and its electrodes have other gains."""
    glances: bool = False
    """Whether the eyes go to the lane of each coming note."""
    listens: bool = False
    """Whether the brain responds to each note's drum."""
    head_movement: float = 1.0
    """Scales the neck's EMG and the cap's sway that go with each stroke. 0 is a still head."""
    brain_responds: bool = True
    """If not, the EEG holds nothing of the notes or strokes but artefacts: a control."""


class Effect(NamedTuple):
    """A time course that is added to one of the simulator's drives from `start` to `stop`.

    A drive is a named signal, such as a cortical source, the gaze, or the level of an arm's EMG.
    """

    drive: str
    start: float
    stop: float
    time_course: Callable[[Floats], Floats]


def shaped(drive: str, at: float, size: float, *corners: tuple[float, float]) -> Effect:
    """An effect that passes smoothly through the corners, scaled by `size`.

    Each corner is (seconds from `at`, level).
    """
    times, levels = np.transpose(corners)

    def time_course(t: Floats) -> Floats:
        whole, part = np.divmod(np.interp(t - at, times, np.arange(len(times))), 1)
        eased = whole + (1 - np.cos(np.pi * part)) / 2
        return size * np.interp(eased, np.arange(len(times)), levels)

    return Effect(drive, at + times[0], at + times[-1], time_course)


class Drummer:
    """Turns notes into the effects that a simulated person's playing has on the signals."""

    def __init__(self, player: SimulatedPerson, rng: np.random.Generator) -> None:
        self._strength, self._glances = STRENGTHS[player.strength], player.glances
        self._listens = player.listens
        self._head_movement, self._brain_responds = player.head_movement, player.brain_responds
        self._rng = rng
        self._head_rng = rng.spawn(1)[0]  # so that the brain is the same whatever the head does

    def respond(self, note: Hit, condition: str) -> tuple[Hit | None, list[Effect]]:
        """The strike at this note (None if the player does not move), and the note's effects."""
        strike, effects = self._respond(note, condition)
        if not self._brain_responds:
            effects = [effect for effect in effects if effect.drive in _OUTSIDE_THE_BRAIN]
        if strike and self._head_movement:
            effects += self._move_head(strike, condition)
        return strike, effects

    def _respond(self, note: Hit, condition: str) -> tuple[Hit | None, list[Effect]]:
        effects = [shaped("visual", note.time, 3.0, *_VISUAL_RESPONSE)]
        if self._listens:
            effects.append(shaped("auditory", note.time, _HEARD_MICROVOLTS, *_HEARD))
        if self._glances:
            effects.append(self._glance(note))
        if condition == "observe":
            return None, effects
        moves = condition != "imagined"
        at = note.time + self._rng.normal(0, 0.025 if condition == "real" else 0.05)
        # Imagining weakens the rhythm only once the note is due, and brings no slow potential.
        dip = ((-0.55, 0), (-0.1, 1), (0.3, 1), (0.8, 0)) if moves else ((0, 0), (0.4, 1), (0.9, 0))
        for lane, cortex in _CORTEX.items():
            depth = (0.4 if lane == note.lane else 0.15) * min(self._strength, 1.5)
            effects.append(shaped(f"erd-{cortex}", at, depth if moves else depth / 2, *dip))
        if not moves:
            return None, effects
        return Hit(at, note.lane), [*effects, *self._movement(at, note.lane, condition)]

    def imagine(self, note: LongNote) -> list[Effect]:
        """A lasting fall of mu and beta over the opposite hand area, with no slow potential.

        It sets in after a reaction time, fades a little, and varies from note to note.
        """
        rng, end = self._rng, note.seconds
        effects = [self._glance(Hit(note.time, note.lane))] if self._glances else []
        if not self._brain_responds:
            return effects
        effects.append(shaped("visual", note.time, 3.0, *_VISUAL_RESPONSE))
        onset, effort = rng.uniform(0.25, 0.5), self._strength * rng.gamma(6, 1 / 6)
        deepest = onset + 0.6
        fading = max(end, deepest) + 0.2
        corners = (onset, 0), (deepest, 1), (fading, 0.8), (fading + 0.7, 0)
        for lane, cortex in _CORTEX.items():
            fall = _IMAGERY_FALL_OPPOSITE if lane == note.lane else _IMAGERY_FALL_SAME_SIDE
            effects.append(shaped(f"erd-{cortex}", note.time, fall * effort, *corners))
        return effects

    def _glance(self, note: Hit) -> Effect:
        there, back = -self._rng.uniform(0.2, 0.55), self._rng.uniform(0.05, 0.3)
        size = (
            _GLANCE_MICROVOLTS
            * self._rng.uniform(0.6, 1.4)
            * (1 if note.lane == Lane.RIGHT else -1)
        )
        return shaped(
            "gaze", note.time, size, (there, 0), (there + 0.04, 1), (back, 1), (back + 0.04, 0)
        )

    def _movement(self, at: float, lane: Lane, condition: str) -> Iterator[Effect]:
        rng = self._rng
        size = _POTENTIAL_MICROVOLTS * self._strength
        readiness = (-1.1, 0), (-0.45, -0.3), (-0.07, -1), (0.16, 0.35), (0.42, 0)
        lateralised = (-0.5, 0), (-0.06, -1), (0.13, 0.2), (0.33, 0)
        for drive, share, corners in (("midline", 0.8, readiness), (_CORTEX[lane], 1, lateralised)):
            varied = share * size * rng.gamma(8, 1 / 8)
            yield shaped(drive, at + rng.normal(0, 0.02), varied, *corners)
        force = (120 if condition == "real" else 70) * rng.lognormal(0, 0.25)
        onset = at - EMG_LEAD_SECONDS + rng.normal(0, 0.003)
        yield shaped(f"emg-{lane}", onset, force, (0, 0), (0.02, 1), (0.09, 0.8), (0.19, 0))

    def _move_head(self, strike: Hit, condition: str) -> Iterator[Effect]:
        """The neck braces as the arm comes down; the head dips with the stick, and swings back."""
        rng = self._head_rng
        size = self._head_movement * (1 if condition == "real" else _HEAD_SHARE_IN_AIR)
        brace = (-0.2, 0), (-0.08, 1), (0.03, 0.7), (0.16, 0)
        swing = (-0.3, 0), (-0.02, 1), (0.2, -0.45), (0.5, 0)
        for drives, microvolts, corners in (
            (NECK_DRIVES, _NECK_MICROVOLTS, brace),
            (SWAY_DRIVES, _SWAY_MICROVOLTS, swing),
        ):
            varied = size * microvolts * rng.gamma(6, 1 / 6)
            yield shaped(drives[strike.lane], strike.time + rng.normal(0, 0.02), varied, *corners)

    def move_toes(self, start: float, seconds: float) -> list[Effect]:
        """Moving the feet idles the hand areas, whose rhythm slowly grows."""
        if not self._brain_responds:
            return []
        corners = (0, 0), (0.6 * seconds, -1), (seconds, -1), (seconds + 1, 0)
        return [
            shaped(f"erd-{side}", start, 0.5 * self._strength, *corners)
            for side in _CORTEX.values()
        ]
