"""Sobajic and Savic: finding movements from the drop in mu power between C3 and C4."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import ndimage, signal

from brainsonfire._base import Floats, Ints
from brainsonfire.analysis.studies._dips import (
    ERD_FOLDS,
    POWER_RATE_HZ,
    Dips,
    ErdScore,
    Parameters,
    Reference,
    Span,
    Tested,
    Traces,
    best_parameters,
    score_detections,
)
from brainsonfire.analysis.studies._erd_tuned import cross_validate_rhythms
from brainsonfire.analysis.studies._rhythms import Electrodes, has_electrodes
from brainsonfire.analysis.studies._rows import Row, details, numbers
from brainsonfire.analysis.studies._table import ConditionData
from brainsonfire.decoding.classifiers import cross_validate, make_folds
from brainsonfire.decoding.recipes import ERD_CHANNELS, WIDE_MU_FILTER
from brainsonfire.decoding.signal import FAST_RATE_HZ, butterworth, through_frontend
from brainsonfire.eeg import Recording, arm_signals, find_bursts
from brainsonfire.sessions import DRUMMING

_FILTERS = {
    "9-12 Hz": butterworth(*WIDE_MU_FILTER),
    "8-10 Hz": signal.cheby2(12, 80, (7.6, 10.5), "bandpass", fs=FAST_RATE_HZ, output="sos"),
}
_SMOOTHING_SECONDS = 1.0
_BOUT_GAP_SECONDS = 1.5
_FEWEST_MOVEMENTS = 6
_SHORTEST_STRETCH_SECONDS = 10


@dataclass(frozen=True, eq=False)
class Piece:
    """Half of a clean stretch of a recording. Folds are made of whole pieces."""

    bipolar: Floats
    """C3 minus C4 in microvolts, at 128 Hz."""
    movements: list[Span]
    powers: dict[str, Floats]
    """By frequency band: the smoothed power, at POWER_RATE_HZ."""

    @property
    def seconds(self) -> float:
        return len(self.bipolar) / FAST_RATE_HZ


class ErdExample(NamedTuple):
    """For the figure: one held-out piece, and what each detector made of it."""

    piece: Piece
    paper: Dips
    tuned: Dips


@dataclass(frozen=True)
class ErdResult:
    score: ErdScore
    """Of the paper's detector."""
    tuned: ErdScore
    """Of the same thresholds on the score of the `rhythms` classifier, from the motor strip."""
    control: ErdScore | None
    """As `tuned`, from the back of the head. None if the cap has no electrodes there."""
    example: ErdExample

    def rows(self) -> Iterator[Row]:
        scores = {"erd": self.score, "erd.tuned": self.tuned, "erd_control": self.control}
        for method, score in scores.items():
            if score:
                measures = asdict(score)
                yield from details(method, reference=measures.pop("reference"))
                yield from numbers(method, **measures)


def study_erd(data: ConditionData) -> ErdResult | None:
    if data.condition not in DRUMMING or not has_electrodes(data, ERD_CHANNELS):
        return None
    if not (erd := analyse_erd(data.recordings, use_emg=data.condition in ("real", "air"))):
        data.skipped.append(
            "The ERD detector needs six movements with rest between, in clean stretches of "
            "10 s or more."
        )
    return erd


def _bouts(spans: list[Span]) -> list[Span]:
    """Merge strokes that follow each other closely: mu power does not recover between them."""
    bouts: list[Span] = []
    for start, stop in sorted(spans):
        if bouts and start - bouts[-1][1] < _BOUT_GAP_SECONDS:
            bouts[-1] = bouts[-1][0], max(stop, bouts[-1][1])
        else:
            bouts.append((start, stop))
    return bouts


def _clean_stretches(recording: Recording) -> Iterator[Recording]:
    """The parts between breaks, pauses and bad segments, which are neither movement nor rest.

    An unusable stroke has no duration, and stays: to cut there would break up its bout.
    """
    for _, stretch in recording.stretches():
        spoilt = [
            (m.time, m.time + m.duration) for m in stretch.movements if m.duration and not m.usable
        ]
        clean_from = 0.0
        for start, stop in [*sorted(spoilt), (stretch.seconds, stretch.seconds)]:
            if start - clean_from >= _SHORTEST_STRETCH_SECONDS:
                part = stretch.part(round(clean_from * stretch.sfreq), round(start * stretch.sfreq))
                yield part.with_movements(m for m in part.movements if m.usable or not m.duration)
            clean_from = max(clean_from, stop)


def _halves(
    recording: Recording, channels: list[str], use_emg: bool
) -> tuple[list[tuple[Floats, list[Span]]], bool]:
    """The samples and movements of each clean stretch's halves, and whether EMG gave those."""
    halves, by_emg = [], False
    for stretch in _clean_stretches(recording):
        fast = through_frontend(stretch, channels)
        arms = arm_signals(stretch).values() if use_emg else []
        bursts: list[Span] = [burst for arm in arms for burst in find_bursts(arm, stretch.sfreq)]
        by_emg |= bool(bursts)
        bouts = _bouts(
            bursts or [(m.time, m.time + max(m.duration, 0.2)) for m in stretch.movements]
        )
        middle = len(bouts) // 2
        cut = (bouts[middle - 1][1] + bouts[middle][0]) / 2 if middle else stretch.seconds
        for first, end in (0.0, cut), (cut, stretch.seconds):
            samples = fast[round(first * FAST_RATE_HZ) : round(end * FAST_RATE_HZ)]
            inside = [
                (start - first, stop - first) for start, stop in bouts if first <= start < end
            ]
            if len(samples) > 2 * FAST_RATE_HZ:
                halves.append((samples, inside))
    return halves, by_emg


def _piece(bipolar: Floats, movements: list[Span]) -> Piece:
    return Piece(bipolar, movements, {band: _power(bipolar, band) for band in _FILTERS})


def _power(bipolar: Floats, band: str) -> Floats:
    squares = signal.sosfiltfilt(_FILTERS[band], bipolar) ** 2
    smooth = ndimage.uniform_filter1d(squares, round(_SMOOTHING_SECONDS * FAST_RATE_HZ))
    return smooth[:: FAST_RATE_HZ // POWER_RATE_HZ]


def _fit(pieces: Sequence[Piece]) -> Parameters:
    candidates = []
    for band in _FILTERS:
        pooled = np.concatenate([piece.powers[band] for piece in pieces])
        lowers, uppers = (
            np.percentile(pooled, shares).tolist() for shares in ((5, 10, 20, 35), (40, 55, 70))
        )
        candidates += [
            Parameters(band, *rest) for rest in product(lowers, uppers, (0.5, 1, 2), (0, 1, 2))
        ]
    return best_parameters(candidates, [Traces(piece.powers, piece.movements) for piece in pieces])


def _cross_validate_power(pieces: Sequence[Piece]) -> list[Dips]:
    """The paper's detector on each piece in order, with parameters that were fitted on others."""

    def fit_and_test(training: Ints, held_out: Ints) -> list[Dips]:
        fitted = _fit([pieces[index] for index in training])
        return [Dips(pieces[index].powers[fitted.band], fitted) for index in held_out]

    return cross_validate(make_folds(len(pieces), ERD_FOLDS), fit_and_test)


def analyse_erd(recordings: Sequence[Recording], use_emg: bool) -> ErdResult | None:
    """Cross-validate the detectors in three folds. None if there are too few movements."""
    if not recordings:
        return None
    electrodes = Electrodes.of(recordings)
    cut = [_halves(recording, electrodes.names, use_emg) for recording in recordings]
    halves = [half for own, _ in cut for half in own]
    if sum(len(movements) for _, movements in halves) < _FEWEST_MOVEMENTS or len(halves) < 2:
        return None
    reference: Reference = "EMG" if any(by_emg for _, by_emg in cut) else "markers"

    pieces = [
        _piece(electrodes.pick(fast, ERD_CHANNELS) @ [1, -1], spans) for fast, spans in halves
    ]

    def by_rhythms(channels: list[str]) -> list[Dips]:
        return cross_validate_rhythms(
            [(electrodes.pick(fast, channels), movements) for fast, movements in halves]
        )

    def scored(found: list[Dips]) -> ErdScore:
        tested = [
            Tested(dips.detected, piece.movements, piece.seconds)
            for dips, piece in zip(found, pieces, strict=True)
        ]
        return score_detections(tested, reference)

    paper, tuned = _cross_validate_power(pieces), by_rhythms(electrodes.motor)
    return ErdResult(
        score=scored(paper),
        tuned=scored(tuned),
        control=scored(by_rhythms(electrodes.back)) if electrodes.back else None,
        example=ErdExample(pieces[0], paper[0], tuned[0]),
    )
