"""The detector's settings: its refractory period, and the thresholds with and without assist."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.decoding import ASSIST_REACH_SECONDS, Detection, Truth
from brainsonfire.decoding.signal import FRAME_RATE_HZ, Gate, Peak, PeakFinder, Run
from brainsonfire.eeg import Movement
from brainsonfire.outcome import Outcome, OutcomeKind

_HIGHER_STEPS = (0.25, 0.5, 0.75, 1.0, 1.5, 2.0)  # in spreads of the score at rest
_FINE_STEP = 0.03  # in those spreads; about one false alarm in fifteen
_MARGIN_ERRORS = 1.2  # standard errors of a count
_NOTES_STRUCK_AT_REST = 0.12  # with the hand then a coin toss, half of these are hits


def refractory_for(runs: Sequence[Run]) -> float:
    """The least seconds between two detections: a little under the player's shorter gaps."""
    gaps = [b.time - a.time for run in runs for a, b in pairwise(run.trials)]
    return float(np.clip(0.75 * np.percentile(gaps or [1.0], 10), 0.2, 1.0))


class DecodedRun:
    """A run with a model's scores for every frame, ready to be played at any threshold."""

    def __init__(self, run: Run, stages: Floats, refractory_seconds: float) -> None:
        self.run, self.stages, self.refractory = run, stages, refractory_seconds
        self._offered = PeakFinder(run.timing, refractory_seconds).push(stages)
        self.peaks = [peak for peak in self._offered if not peak.early]
        first, last = (
            np.array([run.timing.window - 1.5, run.frames - 0.5]) - run.timing.lag
        ) / FRAME_RATE_HZ
        self._truth = Truth(run.movements, run.timing.tolerance, first, last)

    def _passing(self, peaks: list[Peak], threshold: float) -> list[Peak]:
        gate = Gate(self.refractory)
        return [peak for peak in peaks if peak.score >= threshold and gate.passes(peak, threshold)]

    def _judged(self, peaks: list[Peak]) -> Outcome:
        return self._truth.outcome(_detections(peaks))

    def outcome(self, threshold: float) -> Outcome:
        return self._judged(self._passing(self._offered, threshold))

    def strokes_hit(self, threshold: float) -> list[Movement]:
        peaks = self._passing(self._offered, threshold)
        matches = self._truth.match(_detections(peaks))
        return [stroke for found, stroke in matches if stroke and stroke.lane == found.lane]

    def peak_outcomes(self, threshold: float) -> Iterator[tuple[Peak, OutcomeKind]]:
        """Each peak that passes and what came of it, as if none were answered early."""
        peaks = self._passing(self.peaks, threshold)
        return zip(peaks, self._judged(peaks).outcomes)


def _detections(peaks: list[Peak]) -> list[Detection]:
    return [Detection(peak.time, peak.decided / FRAME_RATE_HZ, peak.lane) for peak in peaks]


def peak_scores(decoded: Sequence[DecodedRun], threshold: float) -> tuple[list[float], list[float]]:
    """The scores of the detections that belong to a movement, and those of the false alarms."""
    judged = [(peak.score, kind) for run in decoded for peak, kind in run.peak_outcomes(threshold)]
    true = [score for score, kind in judged if kind in (OutcomeKind.HIT, OutcomeKind.WRONG_HAND)]
    return true, [score for score, kind in judged if kind == OutcomeKind.FALSE_ALARM]


def total_outcome(decoded: Sequence[DecodedRun], threshold: float) -> Outcome:
    return sum((run.outcome(threshold) for run in decoded), Outcome())


def threshold_for(decoded: Sequence[DecodedRun], false_alarms_per_min: float) -> float:
    """The lowest threshold within the budget, unless a higher one clearly hits more as well.

    That happens with a strong signal, whose rise crosses a low threshold before the movement.
    """
    lowest = _threshold_within(decoded, false_alarms_per_min)
    base = total_outcome(decoded, lowest)
    hits = {lowest + step: total_outcome(decoded, lowest + step).hits for step in _HIGHER_STEPS}
    best = max(hits, key=hits.__getitem__)
    return best if hits[best] >= base.hits + max(3, 0.02 * base.movements) else lowest


def _threshold_within(decoded: Sequence[DecodedRun], false_alarms_per_min: float) -> float:
    """The k-th highest false alarm, where k is a little under what the budget allows.

    False alarms come in clusters and a count of a few is unsure, so aiming at the budget itself
    overshoots it, by up to twofold on short recordings. The margin shrinks as the data grows.
    """
    threshold, minutes = -np.inf, total_outcome(decoded, np.inf).minutes
    for _ in range(2):  # again, as peaks far below the threshold no longer block or claim anything
        true, false = peak_scores(decoded, threshold - 1)
        scores = np.sort(false)[::-1]
        allowed = max(false_alarms_per_min * minutes, 1e-9)
        rank = allowed * np.exp(-_MARGIN_ERRORS / np.sqrt(allowed))
        if rank > len(scores):
            return float(max(threshold - 1, min([*scores, *true], default=0.0)))
        threshold = float(np.interp(rank, np.arange(len(scores) + 1), np.r_[scores[0] + 1, scores]))
    # That count lacks the peaks that lower ones held back, and strokes that are answered too early.
    while total_outcome(decoded, threshold).false_alarms > rank + 1:
        threshold += _FINE_STEP
    return threshold


def assisted_threshold(decoded: Sequence[DecodedRun], lanes: int) -> float:
    """The threshold that a player at rest would cross at only a small share of the notes."""
    scores, frames = [], 0
    for part in decoded:
        # A movement's peak hides others around it, which a watcher's signal would not.
        hidden = np.ones(2 * round(part.refractory * FRAME_RATE_HZ) + 1)
        idle = np.convolve(~part.run.rest, hidden)[len(hidden) // 2 :][: part.run.frames] == 0
        frames += int(idle.sum())
        scores += [peak.score for peak in part.peaks if idle[part.run.frame_of(peak.time)]]
    chances = frames / FRAME_RATE_HZ / (2 * ASSIST_REACH_SECONDS)
    allowed = int(_NOTES_STRUCK_AT_REST * lanes / 2 * chances)
    return sorted(scores)[-min(allowed, len(scores))] if allowed and scores else np.inf


def trade_off(
    decoded: Sequence[DecodedRun], most_per_min: float, steps: int
) -> list[tuple[float, float]]:
    """False alarms a minute and the hit rate, as the threshold falls until there are this many."""
    scores = [peak.score for run in decoded for peak in run.peaks] or [0.0]
    curve = []
    for threshold in np.quantile(scores, np.linspace(1, 0, steps)):
        outcome = total_outcome(decoded, threshold)
        if outcome.false_alarms_per_min > most_per_min:
            break
        curve.append((outcome.false_alarms_per_min, outcome.hit_rate))
    return curve
