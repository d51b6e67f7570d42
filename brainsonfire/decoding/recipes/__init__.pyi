from ._band_view import BandView
from ._brain_only import HAND_CONTRASTS, Response, hold_to_the_brain
from ._custom import WINDOW_RATES_HZ, fit_custom
from ._epochs import EpochClassifier
from ._erd import ERD_CHANNELS, WIDE_MU_FILTER, ErdRecipe, erd_candidates
from ._paper import (
    PaperRecipe,
    balanced_trials,
    cleaned_features,
    fit_cleaning,
    fit_paper,
    paper_epochs,
    paper_frames,
)
from ._recipe import NO_MOVEMENT, Recipe
from ._rhythms import RHYTHM_WINDOW_SECONDS, RhythmModel, band_covariances, rhythm_channels
from ._slow_view import SlowView
from ._stored import StoredArrays, TrainedBlock, pack_model, unpack_model
from ._tuned import TunedFitter, TunedRecipe, Views

__all__ = [
    "ERD_CHANNELS",
    "HAND_CONTRASTS",
    "NO_MOVEMENT",
    "RHYTHM_WINDOW_SECONDS",
    "WIDE_MU_FILTER",
    "WINDOW_RATES_HZ",
    "BandView",
    "EpochClassifier",
    "ErdRecipe",
    "PaperRecipe",
    "Recipe",
    "Response",
    "RhythmModel",
    "SlowView",
    "StoredArrays",
    "TrainedBlock",
    "TunedFitter",
    "TunedRecipe",
    "Views",
    "balanced_trials",
    "band_covariances",
    "cleaned_features",
    "erd_candidates",
    "fit_cleaning",
    "fit_custom",
    "fit_paper",
    "hold_to_the_brain",
    "pack_model",
    "paper_epochs",
    "paper_frames",
    "rhythm_channels",
    "unpack_model",
]
