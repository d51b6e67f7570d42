"""The cuts and bad stretches of a recording, in the many ways that programs mark them."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from brainsonfire._base import Bools
from brainsonfire.eeg import Recording, Role, indices
from brainsonfire.eeg.files._marks import ANNOTATIONS, Mark, RecordingFile
from brainsonfire.errors import BofError

_CUT = re.compile(
    r"boundary|bad/break|bad_acq_skip|^edge\b|discontinu"  # EEGLAB, MNE and our own files
    r"|^new segment|^dc[ _]?correction"  # BrainVision
    r"|(^|/)-99(\.0)?$|break cnt"  # ERPLAB and EGI
    r"|^32766$"  # GDF's start of a new run
    r"|\brec(ording)?[ _](gap|paused?|resumed?)",
    re.IGNORECASE,
)
_BIOSEMI_NEW_EPOCH = 1 << 16  # the bits of Status, from biosemi.com/faq/trigger_signals.htm
_BIOSEMI_CMS_IN_RANGE = 1 << 20
_LEAST_BLANK_SECONDS = 0.2  # real EEG never stands still for so long on all channels
_MOSTLY = 0.5  # a channel that is bad for longer than this share costs more than it gives


def with_gaps(file: RecordingFile) -> RecordingFile:
    """Make breaks of the marked cuts, and settle the bad stretches of single channels."""
    file = _with_biosemi_status(_without_channel_stretches(file))
    return with_cuts(file, [mark for marks in file.marks.values() for mark in marks])


def is_cut(mark: Mark) -> bool:
    return bool(_CUT.search(mark.code))


def with_cuts(file: RecordingFile, marks: Sequence[Mark]) -> RecordingFile:
    """Add a break for each of these marks that names a cut."""
    cuts = [mark for mark in marks if is_cut(mark) and math.isfinite(mark.time)]
    # EEGLAB puts a cut half-way between two samples, and the break belongs to the later one.
    edges = [math.floor(mark.time * file.recording.sfreq + 0.51) for mark in cuts]
    return _with_breaks(file, edges, "marked cuts")


def with_blanks(file: RecordingFile) -> RecordingFile:
    """Mark where all the EEG stands still or is missing, which is how programs fill a gap."""
    recording = file.recording
    eeg, pieces, last = indices(recording.channels, Role.EEG), [], None
    for chunk in recording.chunks():
        values = np.nan_to_num(chunk[:, eeg])
        before = np.concatenate([values[:1] if last is None else last, values[:-1]])
        pieces.append((values == before).all(axis=1))
        last = values[-1:]
    still = np.concatenate(pieces)
    least = _LEAST_BLANK_SECONDS * recording.sfreq
    spans = [(max(start - 1, 0), end) for start, end in _spans(still) if end - start >= least]
    if not spans or still.mean() > _MOSTLY:  # a signal that is flat throughout has no gaps
        return file
    file = _with_bad(file, spans, "BAD_blank", "All the EEG stands still")
    return _with_breaks(file, [end for _, end in spans], "filled gaps")


def without_channels(file: RecordingFile, labels: Sequence[str], why: str) -> RecordingFile:
    """Leave out channels that are bad. `why` completes 'Left out, as ...'."""
    if not (labels := [label for label in labels if label not in file.bad]):
        return file
    channels = tuple(
        c._replace(role=Role.OTHER) if c.label in labels else c for c in file.recording.channels
    )
    if not indices(channels, Role.EEG):
        raise BofError(f"No EEG channel is left, as {why}.")
    return file._replace(
        recording=replace(file.recording, channels=channels),
        remarks=[*file.remarks, f"Left out, as {why}: {', '.join(labels)}."],
        bad=(*file.bad, *labels),
    )


def _without_channel_stretches(file: RecordingFile) -> RecordingFile:
    """A stretch that is bad on some channels spoils the time only if one of them is decoded."""
    marks = file.marks.get(ANNOTATIONS, [])
    if not (own := [m for m in marks if m.channels and m.code.lower().startswith("bad")]):
        return file
    mostly_bad = [
        label
        for label in _eeg_labels(file.recording)
        if sum(m.duration for m in own if label in m.channels) > _MOSTLY * file.recording.seconds
    ]
    if len(mostly_bad) < len(_eeg_labels(file.recording)):
        file = without_channels(file, mostly_bad, "they are marked bad most of the time")
    others = {c.label for c in file.recording.channels} - set(_eeg_labels(file.recording))
    if not (harmless := {mark for mark in own if others.issuperset(mark.channels)}):
        return file
    labels = ", ".join(sorted({label for mark in harmless for label in mark.channels}))
    return file._replace(
        marks=file.marks | {ANNOTATIONS: [mark for mark in marks if mark not in harmless]},
        remarks=[*file.remarks, f"Stretches that are bad only on {labels} do not spoil the EEG."],
    )


def _with_biosemi_status(file: RecordingFile) -> RecordingFile:
    recording = file.recording
    labels = [channel.label.lower() for channel in recording.channels]
    if "status" not in labels:
        return file
    column = labels.index("status")
    values = np.concatenate([chunk[:, column].copy() for chunk in recording.chunks()])
    status = np.nan_to_num(values, posinf=0, neginf=0).astype(np.int64)
    starting, in_range = status & _BIOSEMI_NEW_EPOCH > 0, status & _BIOSEMI_CMS_IN_RANGE > 0
    if starting.mean() > _MOSTLY:  # another maker's port, which rests with its bits high
        return file
    if in_range.mean() > _MOSTLY and not in_range.all():
        file = _with_bad(file, _spans(~in_range), "BAD_cms", "Biosemi's CMS is out of range")
    return _with_breaks(file, [start for start, _ in _spans(starting)], "pauses")


def _eeg_labels(recording: Recording) -> list[str]:
    return [channel.label for channel in recording.channels if channel.role == Role.EEG]


def _spans(flags: Bools) -> list[tuple[int, int]]:
    """The first sample of each run of true flags, and the one after its last."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2]))


def _with_bad(
    file: RecordingFile, spans: list[tuple[int, int]], code: str, what: str
) -> RecordingFile:
    sfreq = file.recording.sfreq
    bad = [Mark(start / sfreq, (end - start) / sfreq, code) for start, end in spans]
    seconds = sum(mark.duration for mark in bad)
    remark = f"{what} for {seconds:.1f} s in all, first at {bad[0].time:.1f} s. That is marked bad."
    return file._replace(
        marks=file.marks | {ANNOTATIONS: [*file.marks.get(ANNOTATIONS, []), *bad]},
        remarks=[*file.remarks, remark],
    )


def _with_breaks(file: RecordingFile, edges: list[int], what: str) -> RecordingFile:
    recording = file.recording
    known = {at + near for at in recording.breaks for near in (-1, 0, 1)}  # marked in two ways
    if not (new := {edge for edge in edges if 0 < edge < recording.n_samples} - known):
        return file
    remark = (
        f"Its {what} become breaks: {len(new)}, the first at {min(new) / recording.sfreq:.1f} s."
    )
    return file._replace(
        recording=replace(recording, breaks=tuple(sorted({*recording.breaks, *new}))),
        remarks=[*file.remarks, remark],
    )
