from ._marks import Mark, RecordingFile, trigger_marks
from ._mne import read_raw
from ._reading import read_recording

__all__ = ["Mark", "RecordingFile", "read_raw", "read_recording", "trigger_marks"]
