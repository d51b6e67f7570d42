"""Filters, features, classifiers, the detector, training and the model file."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from brainsonfire.decoding._estimators import (
        CombinedClassifier,
        HierarchicalClassifier,
        OneVsOneClassifier,
        OneVsRestClassifier,
        UniversumClassifier,
    )

__all__ = [
    "CombinedClassifier",
    "HierarchicalClassifier",
    "OneVsOneClassifier",
    "OneVsRestClassifier",
    "UniversumClassifier",
]


def __getattr__(name: str) -> Any:
    # The live decoder does without scikit-learn, and starts a second sooner.
    if name not in __all__:
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    return getattr(import_module("brainsonfire.decoding._estimators"), name)
