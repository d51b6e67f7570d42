"""Mu power over the hand areas, and its classifiers (Vamvakousis and Ramirez)."""

from typing import Any

import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from brainsonfire._base import Floats
from brainsonfire.decoding.signal import FAST_RATE_HZ, LogBandPower

MU_CHANNELS = ["C3", "C4", "FC3", "FC4"]
WINDOW_SECONDS = 2.0
HOP_SECONDS = 0.1


class MuPower:
    """From the front end's samples to the log power in the last two seconds, every 100 ms."""

    def __init__(self) -> None:
        self._log_power = LogBandPower(4, (10.0, 17.0), round(WINDOW_SECONDS * FAST_RATE_HZ))
        self._count = 0

    def push(self, fast: Floats) -> tuple[Floats, Floats]:
        """The times at which windows end, and their (windows, channels) features."""
        if not len(fast):
            return np.empty(0), fast
        power = self._log_power(fast)
        times = (self._count + np.arange(-1, len(fast))) / FAST_RATE_HZ
        self._count += len(fast)
        due = np.diff(np.floor(times / HOP_SECONDS + 1e-9)) > 0
        return times[1:][due], power[due]


def windows_within(ends: Floats, start: float, stop: float) -> np.ndarray:
    return (ends >= start + WINDOW_SECONDS - HOP_SECONDS) & (ends <= stop + 1e-6)


def mu_classifier(kind: str) -> Any:
    """`lda` or `svm`."""
    lda = LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto", priors=[0.5, 0.5])
    svm = SVC(kernel="poly", degree=3, coef0=1, class_weight="balanced")
    return make_pipeline(StandardScaler(), lda if kind == "lda" else svm)
