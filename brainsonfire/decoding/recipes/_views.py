"""The two views that `tuned` takes of a window: its slow waves, and its rhythms."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from brainsonfire._base import Floats, Ints
from brainsonfire.decoding.recipes._band_view import BANDS_HZ, BandView, fit_band_view
from brainsonfire.decoding.recipes._brain_only import hold_to_the_brain
from brainsonfire.decoding.recipes._slow_view import RANKS, SlowView, fit_slow_view
from brainsonfire.decoding.signal import (
    HeadModel,
    Run,
    blind_to,
    eye_patterns,
)

STACKING_STRENGTH = 1.0
"""Of the regularisation with which the views' held-out outputs are fused."""


@dataclass(frozen=True)
class Views:
    slow: SlowView
    bands: BandView

    @classmethod
    def fit(
        cls,
        runs: Sequence[Run],
        labels: Sequence[Ints],
        contrasts: Floats,
        names: Sequence[str] = (),
        head: HeadModel | None = None,
    ) -> Views:
        """Given the channels' names, the views are blind to this player's eyes.

        Given a model of the head too, they see only what the sensorimotor cortex could produce.
        """
        eyes = eye_patterns(runs, names) if names else np.empty((runs[0].fast.shape[1], 0))
        if head:
            held = hold_to_the_brain(runs, labels, contrasts, eyes, head)
            return cls(
                fit_slow_view(runs, labels, contrasts, held.slow, held.to_cortex),
                fit_band_view(runs, labels, contrasts, held.bands, sustained=True),
            )
        basis = blind_to(eyes)
        return cls(
            fit_slow_view(runs, labels, contrasts, basis),
            fit_band_view(runs, labels, contrasts, [basis] * len(BANDS_HZ), sustained=False),
        )

    def start(self) -> Callable[[Floats], Floats]:
        slow, bands = self.slow.start(), self.bands.start()
        return lambda fast: _side_by_side(slow(fast), bands(fast))

    def of_run(self, run: Run) -> Floats:
        """(frames, time windows, contrasts, features): what `start` gives, from the run's cache.

        The first time window fits a movement now, and the second one that is still to come.
        """
        return _side_by_side(self.slow.of_run(run), self.bands.of_run(run))


def _side_by_side(slow: Floats, bands: Floats) -> Floats:
    by_window = slow.reshape(len(slow), -1, bands.shape[1], len(RANKS))
    features = np.empty((*by_window.shape[:3], len(RANKS) + 1))
    features[..., :-1], features[..., -1] = by_window, bands[:, None]
    return features
