from .decoding import Detection, Outcome, Verdict
from .decoding.recipes import EpochClassifier
from .flows import Model, evaluate, train
from .sessions import Session

__all__ = [
    "Detection",
    "EpochClassifier",
    "Model",
    "Outcome",
    "Session",
    "Verdict",
    "evaluate",
    "train",
]
__version__: str
