from ._bids import recordings_in
from ._gaps import is_cut, with_cuts
from ._marks import (
    ANNOTATIONS,
    GameEvent,
    GameLog,
    Mark,
    Origin,
    RecordingFile,
    all_marks,
    trigger_remarks,
)
from ._mne import read_raw
from ._reading import read_recording
from ._stamps import true_rate

__all__ = [
    "ANNOTATIONS",
    "GameEvent",
    "GameLog",
    "Mark",
    "Origin",
    "RecordingFile",
    "all_marks",
    "is_cut",
    "read_raw",
    "read_recording",
    "recordings_in",
    "trigger_remarks",
    "true_rate",
    "with_cuts",
]
