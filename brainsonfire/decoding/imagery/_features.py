"""How much stronger the mu and beta rhythms are over the right hand area than over the left.

Imagining a hand weakens the rhythms on the opposite side, so a positive feature speaks for the
right hand. The features mean the same on every cap, which lets one model serve them all.

1. The electrodes are mixed so that they hear the motor cortex most, and the rest least.
2. Each band's covariance over the last second is whitened by the geometric mean of the past
   minute, which needs no labels. Its matrix logarithm is the tangent vector of Barachant et al.
   (2012), and says how much the power has changed in each direction.
3. That change is read out in the directions in which a model of the head expects each hand area,
   less those in which it expects the visual cortex.
4. A band above beta is read out too. It holds muscle and little else, so it shows how much muscle
   to subtract from the other bands.
"""

from collections import deque
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.decoding.imagery._electrodes import all_near_the_hand_areas
from brainsonfire.decoding.recipes import (
    RHYTHM_BANDS_HZ,
    RHYTHM_FILTER_ORDER,
    RHYTHM_WINDOW_SECONDS,
    of_eigenvalues,
)
from brainsonfire.decoding.signal import (
    FAST_RATE_HZ,
    FilterBank,
    blind_to,
    cortex_filters,
    cortex_patch,
    head_model,
    visual_patterns,
)

STEPS_PER_SECOND = 8
STEP_SAMPLES = round(FAST_RATE_HZ / STEPS_PER_SECOND)
WINDOW_STEPS = round(RHYTHM_WINDOW_SECONDS * STEPS_PER_SECOND)

BANDS_HZ = (*RHYTHM_BANDS_HZ, (32.0, 45.0))
"""The last is for muscles. It ends below the mains frequency."""
_MUSCLE_SHARES = np.array([0.05, 0.15, 0.35, 0.55])
"""How much a tense muscle changes each rhythm's band, for a change of 1 in the muscles' band. It
is less in the lower bands, where the brain is louder. Measured on modelled muscles in real EEG."""

_AREAS_DEGREES = ((44, -7), (30, -5), (56, -5), (42, 10), (42, -22))
"""Sideways and forward from the vertex: the hand area, just behind C3 and C4, and then the places
inside, outside, in front of and behind it, with which a player's own model can shift it."""
FEATURE_SHAPE = (len(RHYTHM_BANDS_HZ), len(_AREAS_DEGREES))
"""For each band: the hand area, and then how each of the other places differs from it."""

_MIXTURES = 16
"""Ten decoded worse on PhysioNet's recordings, and 24 no better."""
_ROUGH_SHARE = 0.5
"""Each electrode's own noise, as a share of the background. Taking it to be this large keeps the
mixtures smooth, where sharp ones would amplify the small muscles under single electrodes."""
_MEMORY_WINDOWS = 60
"""The mean forgets in a minute. If it forgot within a few notes, each note would be compared with
the one before, and an order of lanes that tends to alternate would earn a score."""
_SHRINKAGE = 0.1
"""Of the usual power, added in every direction. One second holds too few independent samples of a
narrow band to fill a covariance, and the logarithm of what it leaves empty would be noise."""
_VISUAL_RIDGE = 0.5
"""With 0, the readout would be quite blind to the modelled visual cortex, and lose much of the hand
area with it. This halves what a shift of attention earns, and costs about a point."""


class HandAreaPower:
    """Takes the signal one step at a time, and gives the features of the last second."""

    def __init__(self, names: Sequence[str], artefacts: Floats) -> None:
        """`artefacts` is (channels, patterns), to be projected out. All places must be known."""
        self._mixtures = mixtures = _mixtures(tuple(names), artefacts)
        areas, visual = _sources(tuple(names))
        self._areas, self._visual = mixtures.T @ areas @ mixtures, mixtures.T @ visual
        self._filter_bank = FilterBank(RHYTHM_FILTER_ORDER, BANDS_HZ)
        self._scatters: deque[Floats] = deque(maxlen=WINDOW_STEPS)
        self._identity = np.eye(mixtures.shape[1])
        self._steps = 0
        # These follow the running mean, for each band. The first whole window sets them.
        self._usual_power: Floats = np.empty(0)
        self._whitening: Floats = np.empty(0)
        self._readout: Floats = np.empty(0)

    @property
    def seconds(self) -> float:
        """Of signal that it has been given."""
        return self._steps / STEPS_PER_SECOND

    @property
    def has_window(self) -> bool:
        return self._steps >= WINDOW_STEPS

    def add(self, step: Floats) -> None:
        """Take the next (`STEP_SAMPLES`, channels)."""
        bands = self._filter_bank(step @ self._mixtures)
        self._scatters.append(bands.mT @ bands)
        self._steps += 1
        if self._steps % WINDOW_STEPS == 0:
            self._update_mean(windows=self._steps // WINDOW_STEPS)

    def features(self) -> Floats:
        """Those of the last second, in `FEATURE_SHAPE`. Ask only once it `has_window`."""
        if not self._readout.size:
            self._readout = self._fit_readout()
        change = self._logarithm(self._covariance())
        by_band = np.einsum("bij,baij->ba", change, self._readout)
        features = by_band[:-1] - _MUSCLE_SHARES[:, None] * by_band[-1]
        features[:, 1:] -= features[:, :1]
        return features

    def _covariance(self) -> Floats:
        """(bands, mixtures, mixtures), over the last second."""
        return np.sum(self._scatters, axis=0) / (WINDOW_STEPS * STEP_SAMPLES)

    def _shrunk(self, covariance: Floats) -> Floats:
        return covariance + _SHRINKAGE * self._usual_power[:, None, None] * self._identity

    def _logarithm(self, covariance: Floats) -> Floats:
        whitened = self._whitening.mT @ self._shrunk(covariance) @ self._whitening
        return of_eigenvalues(np.log, whitened)

    def _update_mean(self, windows: int) -> None:
        """Move the geometric mean a little way towards the newest window."""
        covariance = self._covariance()
        # The floor matters only for electrodes that are bridged, and so do not differ at all.
        power = np.maximum(np.einsum("bii->b", covariance) / len(self._identity), 1e-6)
        if windows == 1:
            self._usual_power = power
            self._whitening = of_eigenvalues(lambda v: v**-0.5, self._shrunk(covariance))
        else:
            rate = 1 / min(windows, _MEMORY_WINDOWS)
            self._usual_power = self._usual_power * (power / self._usual_power) ** rate
            change = self._logarithm(covariance)
            self._whitening = self._whitening @ of_eigenvalues(
                lambda v: np.exp(-rate * v / 2), change
            )
        self._readout = np.empty(0)

    def _fit_readout(self) -> Floats:
        """(bands, areas, mixtures, mixtures): the weights of the logarithm's entries."""
        whitening = self._whitening[:, None, None]
        areas = whitening.mT @ self._areas @ whitening  # bands, areas, sides, mixtures, mixtures
        areas /= np.trace(areas, axis1=-2, axis2=-1)[..., None, None]
        readout = areas[:, :, 1] - areas[:, :, 0]

        # A visual source with the unit pattern v changes the logarithm by a multiple of v v'.
        # Ridge regression finds how much of each such matrix the readout holds, to remove it.
        visual = self._whitening.mT @ self._visual
        visual /= np.linalg.norm(visual, axis=1, keepdims=True)
        overlaps = (visual.mT @ visual) ** 2 + _VISUAL_RIDGE * np.eye(visual.shape[2])
        visual = visual[:, None]  # the same for every area
        leaks = np.sum(visual * (readout @ visual), axis=2)
        amounts = np.linalg.solve(overlaps, leaks.mT).mT
        return readout - (visual * amounts[:, :, None]) @ visual.mT


def _mixtures(names: tuple[str, ...], artefacts: Floats) -> Floats:
    """(channels, mixtures) that hear the motor cortex, and neither the reference nor artefacts."""
    if all_near_the_hand_areas(names):
        # Without the reference, a rhythm on the left would look like one on the right, inverted.
        return np.eye(len(names))
    reference = np.ones((len(names), 1))
    if head := head_model(names):
        basis = blind_to(np.hstack([reference, artefacts]))
        return cortex_filters(basis, head, _MIXTURES, _ROUGH_SHARE)
    return blind_to(reference)


@lru_cache(maxsize=8)
def _sources(names: tuple[str, ...]) -> tuple[Floats, Floats]:
    """The areas' covariances, as (areas, sides, channels, channels), and the visual patterns."""
    areas = [
        [cortex_patch(names, side * sideways, forward) for side in (-1, 1)]
        for sideways, forward in _AREAS_DEGREES
    ]
    return np.array(areas), visual_patterns(names)
