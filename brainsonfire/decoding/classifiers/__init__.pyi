from ._accuracy import SIGNIFICANCE, Accuracy
from ._estimators import (
    CombinedClassifier,
    HierarchicalClassifier,
    OneVsOneClassifier,
    OneVsRestClassifier,
    UniversumClassifier,
    encode_labels,
    is_rest,
)
from ._logistic import (
    CERTAIN,
    Linear,
    contiguous_folds,
    fit_few_features,
    fit_logistic,
    stratified_folds,
)
from ._methods import METHODS, Subproblems, decide, fit_method, movement_and_hand
from ._mu import MU_CHANNELS, WINDOW_SECONDS, MuPower, mu_classifier, windows_within

__all__ = [
    "CERTAIN",
    "METHODS",
    "MU_CHANNELS",
    "SIGNIFICANCE",
    "WINDOW_SECONDS",
    "Accuracy",
    "CombinedClassifier",
    "HierarchicalClassifier",
    "Linear",
    "MuPower",
    "OneVsOneClassifier",
    "OneVsRestClassifier",
    "Subproblems",
    "UniversumClassifier",
    "contiguous_folds",
    "decide",
    "encode_labels",
    "fit_few_features",
    "fit_logistic",
    "fit_method",
    "is_rest",
    "movement_and_hand",
    "mu_classifier",
    "stratified_folds",
    "windows_within",
]
