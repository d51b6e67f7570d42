from ._estimators import (
    CombinedClassifier,
    HierarchicalClassifier,
    OneVsOneClassifier,
    OneVsRestClassifier,
    UniversumClassifier,
    encode_labels,
    is_rest,
)
from ._logistic import CERTAIN, Linear, fit_few_features, fit_logistic
from ._methods import METHODS, Subproblems, decide, fit_method, movement_and_hand
from ._mu import MU_CHANNELS, WINDOW_SECONDS, MuPower, mu_classifier, windows_within
from ._validation import SIGNIFICANCE, Accuracy, cross_validate, make_folds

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
    "cross_validate",
    "decide",
    "encode_labels",
    "fit_few_features",
    "fit_logistic",
    "fit_method",
    "is_rest",
    "make_folds",
    "movement_and_hand",
    "mu_classifier",
    "windows_within",
]
