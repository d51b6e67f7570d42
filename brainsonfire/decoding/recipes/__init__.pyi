from ._brain_only import HAND_CONTRASTS, Response, hold_to_the_brain
from ._custom import CustomRecipe
from ._epochs import EpochClassifier
from ._erd import ERD_CHANNELS, WIDE_MU_FILTER
from ._imagery import ImageryRecipe
from ._paper import balanced_trials, cleaned_features, fit_cleaning, paper_epochs, paper_frames
from ._recipe import (
    NO_MOVEMENT,
    FitContext,
    Fitter,
    Recipe,
    Scorer,
    StrokeRecipe,
    all_recipes,
    recipe_named,
    stroke_recipe,
)
from ._rhythms import (
    RHYTHM_BANDS_HZ,
    RHYTHM_FILTER_ORDER,
    RHYTHM_WINDOW_SECONDS,
    RhythmModel,
    band_covariances,
    of_eigenvalues,
    rhythm_channels,
)
from ._stored import StoredArrays, TrainedBlock, pack_model, unpack_model

__all__ = [
    "ERD_CHANNELS",
    "HAND_CONTRASTS",
    "NO_MOVEMENT",
    "RHYTHM_BANDS_HZ",
    "RHYTHM_FILTER_ORDER",
    "RHYTHM_WINDOW_SECONDS",
    "WIDE_MU_FILTER",
    "CustomRecipe",
    "EpochClassifier",
    "FitContext",
    "Fitter",
    "ImageryRecipe",
    "Recipe",
    "Response",
    "RhythmModel",
    "Scorer",
    "StoredArrays",
    "StrokeRecipe",
    "TrainedBlock",
    "all_recipes",
    "balanced_trials",
    "band_covariances",
    "cleaned_features",
    "fit_cleaning",
    "hold_to_the_brain",
    "of_eigenvalues",
    "pack_model",
    "paper_epochs",
    "paper_frames",
    "recipe_named",
    "rhythm_channels",
    "stroke_recipe",
    "unpack_model",
]
