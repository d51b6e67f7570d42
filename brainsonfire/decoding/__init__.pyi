from ._decoder import ASSIST_REACH_SECONDS, TOO_DIFFERENT, Decision, Decoder, decode_recording
from ._evaluation import Detection, Truth
from ._model import FittedModel, ModelCard, SignalChain, participant_codes
from ._model_file import (
    load_aligned,
    load_model,
    model_bytes,
    parse_model,
    read_model_file,
    save_model,
)
from .classifiers import (
    CombinedClassifier,
    HierarchicalClassifier,
    OneVsOneClassifier,
    OneVsRestClassifier,
    UniversumClassifier,
)
from .recipes import TrainedBlock

__all__ = [
    "ASSIST_REACH_SECONDS",
    "TOO_DIFFERENT",
    "CombinedClassifier",
    "Decision",
    "Decoder",
    "Detection",
    "FittedModel",
    "HierarchicalClassifier",
    "ModelCard",
    "OneVsOneClassifier",
    "OneVsRestClassifier",
    "SignalChain",
    "TrainedBlock",
    "Truth",
    "UniversumClassifier",
    "decode_recording",
    "load_aligned",
    "load_model",
    "model_bytes",
    "parse_model",
    "participant_codes",
    "read_model_file",
    "save_model",
]
