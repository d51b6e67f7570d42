from ._alignment import Alignment, Fit, is_same_day, maps_onto_one_day
from ._bands import Band, FilterBank, LogBandPower
from ._detector import Gate, Peak, PeakFinder
from ._eyes import blind_to, eye_patterns
from ._filters import (
    Average,
    Fir,
    History,
    WindowMean,
    burst_weights,
    butterworth,
    cut_epochs,
    last_of_each_frame,
    whitener,
)
from ._frontend import Frontend, pick, through_frontend
from ._guard import Baseline, Guard
from ._head_model import HeadModel, cortex_patch, head_model, visual_patterns, why_no_head_model
from ._resample import FAST_RATE_HZ, FRAME_RATE_HZ, SAMPLES_PER_FRAME
from ._run import LEFT, REST, RIGHT, Fold, Run, Timing, busy_until, runs_of
from ._separation import clear_patterns, cortex_estimator, cortex_filters, separate

__all__ = [
    "FAST_RATE_HZ",
    "FRAME_RATE_HZ",
    "LEFT",
    "REST",
    "RIGHT",
    "SAMPLES_PER_FRAME",
    "Alignment",
    "Average",
    "Band",
    "Baseline",
    "FilterBank",
    "Fir",
    "Fit",
    "Fold",
    "Frontend",
    "Gate",
    "Guard",
    "HeadModel",
    "History",
    "LogBandPower",
    "Peak",
    "PeakFinder",
    "Run",
    "Timing",
    "WindowMean",
    "blind_to",
    "burst_weights",
    "busy_until",
    "butterworth",
    "clear_patterns",
    "cortex_estimator",
    "cortex_filters",
    "cortex_patch",
    "cut_epochs",
    "eye_patterns",
    "head_model",
    "is_same_day",
    "last_of_each_frame",
    "maps_onto_one_day",
    "pick",
    "runs_of",
    "separate",
    "through_frontend",
    "visual_patterns",
    "whitener",
    "why_no_head_model",
]
