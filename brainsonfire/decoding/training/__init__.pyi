from ._fit import FitCustom, Training, fit_model
from ._relearning import relearn
from ._rivals import region_accuracies, rival_warnings, stage_accuracies
from ._testing import played, trial_stages
from ._training_set import TrainingSet, prepare

__all__ = [
    "FitCustom",
    "Training",
    "TrainingSet",
    "fit_model",
    "played",
    "prepare",
    "region_accuracies",
    "relearn",
    "rival_warnings",
    "stage_accuracies",
    "trial_stages",
]
