"""CONTRIBUTING.md's steps for a new file format: one file, and one line in the table."""

import sys

import numpy as np

from brainsonfire.eeg import Role, files, names
from brainsonfire.eeg.files import _reading, read_recording

READER = """
import numpy as np

from brainsonfire.eeg import Declared, Recording, describe_channels
from brainsonfire.eeg.files._marks import RecordingFile


def read_abc(path, settings):
    samples = np.fromfile(path).reshape(-1, 2)
    declared = [Declared("C3", "uV"), Declared("C4", "uV")]
    channels, remarks = describe_channels(declared, samples, settings)
    return RecordingFile(Recording.of_array(samples, 250, channels), {}, remarks)
"""


def test_one_file_and_one_line_add_a_format(monkeypatch, tmp_path, settings):
    (tmp_path / "_abc.py").write_text(READER)
    monkeypatch.setattr(files, "__path__", [*files.__path__, str(tmp_path)])
    monkeypatch.setitem(_reading._READERS, ".abc", "_abc:read_abc")
    samples = np.random.default_rng(0).normal(0, 10, (1000, 2))
    samples.tofile(tmp_path / "day1.abc")
    try:
        recording = read_recording(tmp_path / "day1.abc", settings.eeg).recording
    finally:
        sys.modules.pop(f"{files.__name__}._abc", None)
    assert names(recording.channels, Role.EEG) == ["C3", "C4"]
    assert np.allclose(recording.microvolts([0, 1]), samples)
