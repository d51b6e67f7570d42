from .decoding import Detection
from .decoding.recipes import EpochClassifier
from .flows import Model, evaluate, train
from .outcome import Outcome
from .sessions import Session
from .verdict import Verdict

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
