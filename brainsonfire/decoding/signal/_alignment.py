"""Alignment: the signal of a cap put on again, mapped onto training's without any labels.

A cap that sits a little differently, with other gains, mixes the same sources by another matrix.
That shows in the spatial covariance C of the rhythms, which any few seconds of EEG give. Of all the
maps A that turn C into training's R, this is the one that changes the signal least (the optimal
transport between two Gaussians):

    A = R^1/2 (R^1/2 C R^1/2)^-1/2 R^1/2,    so that A C A = R
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence
from statistics import median
from typing import Literal, NamedTuple

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.decoding.signal._filters import burst_weights, butterworth, whitener
from brainsonfire.decoding.signal._resample import FAST_RATE_HZ
from brainsonfire.eeg import Iir

CHECK_SAMPLES = FAST_RATE_HZ // 4
"""The signal is looked at in pieces of a quarter of a second, about the length of a burst."""
_BAND = (2, (3.0, 30.0))
"""Order and Hz. Above the potentials that are decoded, and wide enough to be measured quickly."""
_MEMORY_PIECES = 60
"""15 s. Twice that lets drifting gains through, and a longer memory hits no more notes."""
_PRIOR_PIECES = 8
"""At the start, training's covariance counts as 2 s of signal."""
_RENEW_PIECES = 16
"""A new map every 4 s, and until it has settled every second: it takes about a millisecond."""
_SAMPLES_A_PIECE = 8
"""How many independent samples a piece is taken to hold, for the covariance's standard error."""
_RIDGE = 0.003
"""Of the median variance, added to both covariances, so that silent directions stay put."""
_LARGEST_LOG_RATIO = 3.0
"""Bounds what one direction, such as another reference electrode's, adds to the distance."""
_SAME_CAP_DISTANCE = 0.3
"""One sitting varies by this much anyway. Mapping that away would only add noise."""
_NEW_CAP_DISTANCE = 0.65
"""Songs of one sitting lie within 0.5 of each other, and a cap put on again at 0.8 to 1.2."""
_OTHER_HEAD_DISTANCE = 1.4
"""Eight people's recordings lay 1.4 to 2.1 apart."""

Fit = Literal["settling", "settled", "different"]


class Alignment(NamedTuple):
    """All that has been learned of a signal. The next decoder can start from it."""

    covariance: Floats
    pieces: int
    """How many went into it."""


def rhythm_covariance(fast: Floats) -> Alignment:
    """The 3 to 30 Hz covariance of a whole stretch, with bursts scaled down to the usual power."""
    rows = Iir(butterworth(*_BAND))(fast).astype(np.float32)
    rows = rows[: len(rows) // CHECK_SAMPLES * CHECK_SAMPLES]
    whitened = rows @ whitener(rows.T @ rows / len(rows), _RIDGE).astype(np.float32)
    power = np.mean(whitened.reshape(len(rows) // CHECK_SAMPLES, -1) ** 2, axis=1)
    scaled = rows * np.sqrt(np.repeat(burst_weights(power), CHECK_SAMPLES), dtype=float)[:, None]
    return Alignment(scaled.T @ scaled / len(scaled), len(power))


def pooled(parts: Sequence[Alignment]) -> Alignment:
    pieces = sum(part.pieces for part in parts)
    return Alignment(np.sum([part.covariance * part.pieces / pieces for part in parts], 0), pieces)


class Reference:
    """Training's covariance R, to compare others with and to map them onto."""

    def __init__(self, covariance: Floats) -> None:
        variances, directions = np.linalg.eigh(covariance)
        variances = np.maximum(variances, 0)
        self._ridge = _RIDGE * max(float(np.median(variances)), 1e-6 * variances[-1], 1e-9)
        roots = np.sqrt(variances + self._ridge)
        self.covariance, self._variances = covariance, roots**2
        self.whitening, self._colouring = directions / roots, (directions * roots).T

    def compare(self, seen: Alignment) -> tuple[float, Floats]:
        """The distance, and the map A for rows of samples.

        The distance is the spread of the log power ratios, less what so few samples would give.
        """
        width = len(self.covariance)
        scale = np.trace(seen.covariance) / max(np.trace(self.covariance), 1e-12)
        padded = seen.covariance + max(scale, 1e-6) * self._ridge * np.eye(width)
        ratios, directions = np.linalg.eigh(self.whitening.T @ padded @ self.whitening)
        logs = np.log(np.maximum(ratios, 1e-12))
        gain = np.median(logs)
        spread = np.clip(logs - gain, -_LARGEST_LOG_RATIO, _LARGEST_LOG_RATIO).var() + 1e-12
        by_chance = width / (seen.pieces * _SAMPLES_A_PIECE)
        trust = max(0.0, 1 - ((_SAME_CAP_DISTANCE**2 + by_chance) / spread) ** 2)
        trusted = (directions * np.exp(gain + trust * (logs - gain))) @ directions.T
        # R^1/2 C R^1/2, on R's own axes.
        values, axes = np.linalg.eigh(self._variances[:, None] * trusted * self._variances)
        half = self._colouring.T @ axes / np.maximum(values, 1e-15 * values[-1]) ** 0.25
        return math.sqrt(max(0.0, spread - by_chance)), half @ half.T


def is_same_day(known: Alignment, other: Alignment) -> bool:
    """Whether the cap sat in the same way for both."""
    # Both are measured with error, as one would be from this many pieces.
    pieces = max(1, known.pieces * other.pieces // (known.pieces + other.pieces))
    distance, _ = Reference(known.covariance).compare(other._replace(pieces=pieces))
    return distance < _NEW_CAP_DISTANCE


def maps_onto_one_day(stretches: Sequence[Alignment]) -> list[Floats | None]:
    """Sorts stretches by how the cap sat, and maps the others onto the day with most signal."""
    days: list[list[int]] = []

    def day_of(members: list[int]) -> Alignment:
        return pooled([stretches[index] for index in members])

    for index, stretch in enumerate(stretches):
        for day in days:
            if is_same_day(day_of(day), stretch):
                day.append(index)
                break
        else:
            days.append([index])
    main, *others = sorted(days, key=lambda day: -day_of(day).pieces)
    reference, maps = Reference(day_of(main).covariance), dict[int, Floats]()
    for day in others:
        maps |= dict.fromkeys(day, reference.compare(day_of(day))[1])
    return [maps.get(index) for index in range(len(stretches))]


class Aligner:
    """Follows a live signal. Its `map` rests only on samples that came before."""

    def __init__(self, reference: Floats, earlier: Alignment | None = None) -> None:
        self._reference = Reference(reference)
        self._band = Iir(butterworth(*_BAND))
        self._powers: deque[float] = deque(maxlen=_MEMORY_PIECES)
        self._unused = 0  # pieces since the map was made
        self.state = earlier or Alignment(reference, _PRIOR_PIECES)
        self._distance, self.map = self._reference.compare(self.state)

    @property
    def fit(self) -> Fit:
        if self.state.pieces < _MEMORY_PIECES:
            return "settling"
        return "settled" if self._distance < _OTHER_HEAD_DISTANCE else "different"

    def learn(self, piece: Floats, interpolation: Floats | None) -> bool:
        """Returns whether the map is new. `interpolation` replaces the bad channels, if any."""
        rows, unseen = self._band(piece), np.zeros(1)
        if interpolation is not None:
            # An interpolated channel lacks its own noise; the map must not amplify the rest.
            missed = np.eye(len(interpolation)) - interpolation
            rows, unseen = rows @ interpolation, missed.T @ self._reference.covariance @ missed
        whitened = rows @ self._reference.whitening
        self._powers.append(power := float(np.vdot(whitened, whitened)))
        excess = max(power / max(median(self._powers), 1e-12), 1)
        covariance, pieces = self.state.covariance, min(self.state.pieces + 1, _MEMORY_PIECES)
        newest = rows.T @ rows / (len(rows) * excess) + unseen
        self.state = Alignment(covariance + (newest - covariance) / pieces, pieces)
        self._unused += 1
        if self._unused < (_RENEW_PIECES if pieces == _MEMORY_PIECES else _RENEW_PIECES // 4):
            return False
        self._unused = 0
        self._distance, self.map = self._reference.compare(self.state)
        return True
