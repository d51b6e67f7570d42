"""Sobajic and Savic's two thresholds on a trace that dips during movement, and their score."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from brainsonfire._base import Floats

Span = tuple[float, float]
"""A start and an end, in seconds."""
Reference = Literal["EMG", "markers"]
POWER_RATE_HZ = 16
ERD_FOLDS = 3  # a recording may have only a few pieces
_START_REACH_SECONDS = 2.0


class Parameters(NamedTuple):
    """What is fitted of the detector."""

    band: str
    """The name of the trace."""
    lower: float
    """The trace must fall below this for a dip to count."""
    upper: float
    """A dip starts and ends where the trace crosses this."""
    shortest_seconds: float
    """Shorter dips are ignored."""
    gap_seconds: float
    """A dip that starts sooner than this after the last detection is ignored."""


class Traces(NamedTuple):
    """What the thresholds can be applied to in one piece of a recording, and the truth."""

    by_name: Mapping[str, Floats]
    """At POWER_RATE_HZ."""
    movements: list[Span]


class Dips(NamedTuple):
    """A detector at work on one held-out piece."""

    trace: Floats
    """At POWER_RATE_HZ."""
    parameters: Parameters
    """Fitted on other pieces."""

    @property
    def detected(self) -> list[Span]:
        return detect(self.trace, self.parameters)


class Tested(NamedTuple):
    """What was detected in one held-out piece, and the truth."""

    detected: list[Span]
    movements: list[Span]
    seconds: float


@dataclass(frozen=True)
class ErdScore:
    """How the event-related desynchronisation (ERD) detector did on held-out pieces."""

    reference: Reference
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


def best_parameters(
    candidates: Iterable[Parameters], pieces: Sequence[Traces], false_cost: int = 1
) -> Parameters:
    """Those with the best F1 score, in which a false positive counts `false_cost` times."""

    def f1(parameters: Parameters) -> float:
        found = [(detect(p.by_name[parameters.band], parameters), p.movements) for p in pieces]
        hits = sum(len(match(*pair)) for pair in found)
        false = sum(len(detected) for detected, _ in found) - hits
        return hits / (1 + hits + false_cost * false + sum(len(p.movements) for p in pieces))

    return max(candidates, key=f1)


def score_detections(tested: Sequence[Tested], reference: Reference) -> ErdScore:
    movements = sum(len(piece.movements) for piece in tested)
    pairs = np.reshape([p for t in tested for p in match(t.detected, t.movements)], (-1, 2, 2))
    by_chance = [
        sum(
            len(match(_rotated(t.detected, share * t.seconds, t.seconds), t.movements))
            for t in tested
        )
        for share in np.linspace(0.1, 0.9, 80)
    ]
    early_by, late_by = pairs[:, 1, 0] - pairs[:, 0, 0], pairs[:, 0, 1] - pairs[:, 1, 1]
    return ErdScore(
        reference=reference,
        movements=movements,
        true_positives=len(pairs),
        true_positive_rate=len(pairs) / movements,
        chance_rate=float(np.mean(by_chance)) / movements,
        false_positives=sum(len(piece.detected) for piece in tested) - len(pairs),
        start_error_s=float(early_by.mean()) if len(pairs) else None,
        start_error_sd_s=float(early_by.std()) if len(pairs) else None,
        end_error_s=float(late_by.mean()) if len(pairs) else None,
        end_error_sd_s=float(late_by.std()) if len(pairs) else None,
    )


def _rotated(spans: list[Span], shift: float, length: float) -> list[Span]:
    return sorted(((a + shift) % length, (a + shift) % length + b - a) for a, b in spans)
