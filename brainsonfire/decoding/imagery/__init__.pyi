from ._decoder import LeanDecoder, decode_leans
from ._electrodes import check_electrodes
from ._learning import (
    CurvePoint,
    LabelledNote,
    PlayersNotes,
    fit_starting_weights,
    labelled_notes,
    learn,
    long_notes_of,
)
from ._model import (
    DEFAULT_PHYSIONET_PERSON,
    STARTING_WEIGHTS,
    ImageryCard,
    ImageryModel,
    imagery_model_bytes,
    load_imagery_model,
    parse_imagery_model,
)

__all__ = [
    "DEFAULT_PHYSIONET_PERSON",
    "STARTING_WEIGHTS",
    "CurvePoint",
    "ImageryCard",
    "ImageryModel",
    "LabelledNote",
    "LeanDecoder",
    "PlayersNotes",
    "check_electrodes",
    "decode_leans",
    "fit_starting_weights",
    "imagery_model_bytes",
    "labelled_notes",
    "learn",
    "load_imagery_model",
    "long_notes_of",
    "parse_imagery_model",
]
