from ._artefact_controls import control_warnings, region_accuracies, stage_accuracies
from ._fit import Training, fit_model
from ._relearning import relearn
from ._testing import played, trial_stages
from ._training_set import TrainingSet, prepare

__all__ = [
    "Training",
    "TrainingSet",
    "control_warnings",
    "fit_model",
    "played",
    "prepare",
    "region_accuracies",
    "relearn",
    "stage_accuracies",
    "trial_stages",
]
