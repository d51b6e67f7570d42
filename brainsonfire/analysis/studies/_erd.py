"""Sobajic and Savic: finding movements from the drop in mu power between C3 and C4."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Literal, NamedTuple

import numpy as np
from scipy import ndimage, signal

from brainsonfire._base import Floats
from brainsonfire.decoding.recipes import ERD_CHANNELS, WIDE_MU_FILTER
from brainsonfire.decoding.signal import FAST_RATE_HZ, butterworth, through_frontend
from brainsonfire.eeg import Recording, arm_signals, find_bursts

Span = tuple[float, float]
"""A start and an end, in seconds."""
POWER_RATE_HZ = 16
_FILTERS = {
    "9-12 Hz": butterworth(*WIDE_MU_FILTER),
    "8-10 Hz": signal.cheby2(12, 80, (7.6, 10.5), "bandpass", fs=FAST_RATE_HZ, output="sos"),
}
_SMOOTHING_SECONDS = 1.0
_BOUT_GAP_SECONDS = 1.5
_START_REACH_SECONDS = 2.0
_FEWEST_MOVEMENTS = 6


class Parameters(NamedTuple):
    """What is fitted of the detector."""

    band: str
    lower: float
    """The power must fall below this, in square microvolts, for a dip to count."""
    upper: float
    """A dip starts and ends where the power crosses this."""
    shortest_seconds: float
    """Shorter dips are ignored."""
    gap_seconds: float
    """A dip that starts sooner than this after the last detection is ignored."""


@dataclass(frozen=True, eq=False)
class Piece:
    """Half of an unbroken stretch of a recording. Folds are made of whole pieces."""

    bipolar: Floats
    """C3 minus C4 in microvolts, at 128 Hz."""
    movements: list[Span]
    powers: dict[str, Floats]
    """By frequency band: the smoothed power, at POWER_RATE_HZ."""

    @property
    def seconds(self) -> float:
        return len(self.bipolar) / FAST_RATE_HZ


@dataclass(frozen=True)
class ErdScore:
    """How the event-related desynchronisation (ERD) detector did on held-out pieces."""

    reference: Literal["EMG", "markers"]
    """What gave the true movements."""
    movements: int
    true_positives: int
    true_positive_rate: float
    chance_rate: float
    """The true positive rate of the same detections, shifted circularly in time."""
    false_positives: int
    start_error_s: float | None
    """The mean seconds by which a detection starts early. None without true positives."""
    start_error_sd_s: float | None
    end_error_s: float | None
    """The mean seconds by which a detection ends late. The signs are the paper's."""
    end_error_sd_s: float | None


@dataclass(frozen=True)
class ErdResult:
    score: ErdScore
    example: tuple[Piece, Parameters, list[Span]]
    """For the figure: one held-out piece, the parameters used on it, and what they detected."""


def detect(power: Floats, parameters: Parameters) -> list[Span]:
    """Find each dip below the lower threshold, and extend it both ways to the upper threshold."""
    edges = np.flatnonzero(np.diff(np.r_[0, power < parameters.upper, 0])).reshape(-1, 2)
    deep = np.r_[0, np.cumsum(power < parameters.lower)]
    spans: list[Span] = []
    for start, stop in (edges[deep[edges[:, 1]] > deep[edges[:, 0]]] / POWER_RATE_HZ).tolist():
        if stop - start >= parameters.shortest_seconds and (
            not spans or start - spans[-1][1] >= parameters.gap_seconds
        ):
            spans.append((start, stop))
    return spans


def match(detected: Sequence[Span], movements: Sequence[Span]) -> list[tuple[Span, Span]]:
    """Pair detections with movements, each at most once, as (detection, movement).

    A detection must overlap its movement and start within 2 s of the movement's start. Otherwise
    one detection as long as the recording would be a true positive.
    """
    free, pairs = list(detected), []
    for start, stop in movements:
        near = (
            d
            for d in free
            if d[0] < stop and d[1] > start and abs(d[0] - start) <= _START_REACH_SECONDS
        )
        if found := next(near, None):
            free.remove(found)
            pairs.append((found, (start, stop)))
    return pairs


def _bouts(spans: list[Span]) -> list[Span]:
    """Merge strokes that follow each other closely: mu power does not recover between them."""
    bouts: list[Span] = []
    for start, stop in sorted(spans):
        if bouts and start - bouts[-1][1] < _BOUT_GAP_SECONDS:
            bouts[-1] = bouts[-1][0], max(stop, bouts[-1][1])
        else:
            bouts.append((start, stop))
    return bouts


def _pieces(recording: Recording, use_emg: bool) -> tuple[list[Piece], bool]:
    """The two halves of each unbroken stretch, and whether EMG gave their movements."""
    pieces, by_emg = [], False
    for _, stretch in recording.stretches():
        if stretch.seconds < 10:
            continue
        bipolar = through_frontend(stretch, ERD_CHANNELS) @ [1, -1]
        arms = arm_signals(stretch).values() if use_emg else []
        bursts: list[Span] = [burst for arm in arms for burst in find_bursts(arm, stretch.sfreq)]
        by_emg |= bool(bursts)
        bouts = _bouts(
            bursts or [(m.time, m.time + max(m.duration, 0.2)) for m in stretch.movements]
        )
        middle = len(bouts) // 2
        cut = (bouts[middle - 1][1] + bouts[middle][0]) / 2 if middle else stretch.seconds
        for first, end in (0.0, cut), (cut, stretch.seconds):
            samples = bipolar[round(first * FAST_RATE_HZ) : round(end * FAST_RATE_HZ)]
            inside = [
                (start - first, stop - first) for start, stop in bouts if first <= start < end
            ]
            if len(samples) > 2 * FAST_RATE_HZ:
                pieces.append(
                    Piece(samples, inside, {band: _power(samples, band) for band in _FILTERS})
                )
    return pieces, by_emg


def _power(bipolar: Floats, band: str) -> Floats:
    squares = signal.sosfiltfilt(_FILTERS[band], bipolar) ** 2
    smooth = ndimage.uniform_filter1d(squares, round(_SMOOTHING_SECONDS * FAST_RATE_HZ))
    return smooth[:: FAST_RATE_HZ // POWER_RATE_HZ]


def _fit(pieces: Sequence[Piece]) -> Parameters:
    """The parameters with the best F1 score."""

    def f1(parameters: Parameters) -> float:
        found = [
            (detect(piece.powers[parameters.band], parameters), piece.movements) for piece in pieces
        ]
        return sum(len(match(*pair)) for pair in found) / (
            1 + sum(len(a) + len(b) for a, b in found)
        )

    candidates = []
    for band in _FILTERS:
        pooled = np.concatenate([piece.powers[band] for piece in pieces])
        lowers, uppers = (
            np.percentile(pooled, shares).tolist() for shares in ((5, 10, 20, 35), (40, 55, 70))
        )
        candidates += [
            Parameters(band, *rest) for rest in product(lowers, uppers, (0.5, 1, 2), (0, 1, 2))
        ]
    return max(candidates, key=f1)


def analyse_erd(recordings: Sequence[Recording], use_emg: bool) -> ErdResult | None:
    """Cross-validate the detector in three folds. None if there are too few movements."""
    cut = [_pieces(recording, use_emg) for recording in recordings]
    pieces = [piece for halves, _ in cut for piece in halves]
    movements = sum(len(piece.movements) for piece in pieces)
    if movements < _FEWEST_MOVEMENTS or len(pieces) < 2:
        return None
    tested = []
    for fold in np.array_split(np.arange(len(pieces)), min(3, len(pieces))):
        fitted = _fit([piece for index, piece in enumerate(pieces) if index not in fold])
        tested += [
            (pieces[index], fitted, detect(pieces[index].powers[fitted.band], fitted))
            for index in fold
        ]
    pairs = np.reshape(
        [p for piece, _, spans in tested for p in match(spans, piece.movements)], (-1, 2, 2)
    )
    by_chance = [
        sum(
            len(match(_rotated(spans, share * piece.seconds, piece.seconds), piece.movements))
            for piece, _, spans in tested
        )
        for share in np.linspace(0.1, 0.9, 80)
    ]
    early_by, late_by = pairs[:, 1, 0] - pairs[:, 0, 0], pairs[:, 0, 1] - pairs[:, 1, 1]
    score = ErdScore(
        reference="EMG" if any(by_emg for _, by_emg in cut) else "markers",
        movements=movements,
        true_positives=len(pairs),
        true_positive_rate=len(pairs) / movements,
        chance_rate=float(np.mean(by_chance)) / movements,
        false_positives=sum(len(spans) for *_, spans in tested) - len(pairs),
        start_error_s=float(early_by.mean()) if len(pairs) else None,
        start_error_sd_s=float(early_by.std()) if len(pairs) else None,
        end_error_s=float(late_by.mean()) if len(pairs) else None,
        end_error_sd_s=float(late_by.std()) if len(pairs) else None,
    )
    return ErdResult(score, tested[0])


def _rotated(spans: list[Span], shift: float, length: float) -> list[Span]:
    return sorted(((a + shift) % length, (a + shift) % length + b - a) for a, b in spans)
