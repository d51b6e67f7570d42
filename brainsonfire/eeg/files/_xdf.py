"""LabRecorder's XDF files."""

import json
import logging
import math
import re
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Any

import numpy as np

from brainsonfire._base import Floats, counted
from brainsonfire.config import EegSettings
from brainsonfire.eeg import (
    Declared,
    Recording,
    StreamSummary,
    check_size,
    declared_channel,
    describe_channels,
)
from brainsonfire.eeg.files._marks import (
    ANNOTATIONS,
    GameEvent,
    GameLog,
    Mark,
    Origin,
    RecordingFile,
    changes_as_marks,
    some_samples,
)
from brainsonfire.eeg.files._stamps import clock_of, true_rate
from brainsonfire.errors import BofError

_MARKER_TYPES = re.compile(r"mark|event|trig|stim|^$", re.IGNORECASE)
_SET_BACK_SECONDS = 0.02
_GAME_EVENTS = "BrainsOnFire-Events"  # a second player's stream has a suffix


class _Stream:
    def __init__(self, loaded: dict[str, Any]) -> None:
        field = partial(_field, info := loaded["info"])
        self.stamps, self.rows = loaded["time_stamps"], loaded["time_series"]
        self.is_text = field("channel_format") == "string"
        width, rate = int(field("channel_count")), float(field("nominal_srate") or 0)
        source = str(info.get("stream_id", ""))  # the file's own number, which is never shared
        self.summary = StreamSummary(
            field("name"), field("type"), width, rate, field("hostname"), source
        )
        listed = (_field(field("desc"), "channels") or {}).get("channel", [])
        declared = [declared_channel(partial(_field, entry)) for entry in listed]
        self.declared = (declared + [Declared("")] * width)[:width]
        self.simulated = _field(field("desc"), "simulated") == "true"
        self.holds_game_events = self.is_text and field("name").startswith(_GAME_EVENTS)
        self._on_lsl = self.summary._replace(source=field("source_id"))

    def is_called(self, name: str) -> bool:
        """Whether the game meant this stream. It knew LSL's source id, and not the file's."""
        if not self._on_lsl.source:
            name = name.partition("#")[0]
        return name in self._on_lsl.spellings()


def _field(node: Any, key: str) -> Any:
    return ((node or {}).get(key) or [""])[0] or ""


def _load(path: Path) -> tuple[list[_Stream], bool]:
    """The streams, and whether pyxdf skipped damaged parts, which it only tells its log."""
    import pyxdf

    log, errors = logging.getLogger("pyxdf"), BufferingHandler(sys.maxsize)
    log.setLevel(logging.ERROR)
    log.propagate = False
    log.addHandler(errors)
    try:
        loaded = pyxdf.load_xdf(path, dejitter_timestamps=False)[0]
    finally:
        log.removeHandler(errors)
    return list(map(_Stream, loaded)), bool(errors.buffer)


def read_xdf(path: Path, settings: EegSettings) -> RecordingFile:
    streams, damaged = _load(path)
    events = [event for stream in streams if stream.holds_game_events for event in _events(stream)]
    streams = [s for s in streams if not (s.holds_game_events and len(s.stamps))]
    parts = _eeg_parts(streams, settings.stream or _stream_played_with(streams, events))
    samples = np.concatenate([np.asarray(part.rows, np.float32) for part in parts])
    stamps = np.concatenate([part.stamps for part in parts])
    sfreq, remarks = true_rate(parts[0].summary.sfreq, stamps)
    check_size(sfreq, samples.shape[1], "Its EEG")
    some = some_samples(lambda start, stop: samples[start:stop], len(samples))
    channels, said = describe_channels(parts[0].declared, some, settings)
    if damaged:
        remarks.append("It is damaged, as after a crash. The parts that can be read are used.")
    if len(parts) > 1:
        remarks.append(
            f"The stream was started {len(parts)} times; its parts are joined, with breaks."
        )
    clock = clock_of(stamps, sfreq)
    joins = np.cumsum([len(part.stamps) for part in parts])[:-1].tolist()
    breaks = tuple(sorted({*clock.breaks, *joins}))
    if gaps := set(breaks) - set(joins):
        remarks.append(f"The gaps in its time stamps become breaks: {len(gaps)}.")
    recording = replace(Recording.of_array(samples, sfreq, channels), breaks=breaks)

    def time_at(stamp: float) -> float:
        sample = clock.sample_at(stamp)
        return -math.inf if sample is None else sample / sfreq

    def of_stamp(stamp: float) -> float:
        return time_at(stamp + settings.amplifier_delay_ms / 1000)

    marks: dict[str, list[Mark]] = {}
    unused = []
    for stream in streams:
        if stream not in parts and (found := _marks_of(stream, of_stamp)):
            # One that was started again goes on under its name; one that ran beside it is another.
            twins = (
                s for s in streams if s is not stream and s.summary.name == stream.summary.name
            )
            beside = any(_overlap(stream.stamps, twin.stamps) for twin in twins)
            marks.setdefault(stream.summary.spellings()[2 * beside], []).extend(found)
        elif stream not in parts:
            unused.append(f"{stream.summary.name} ({counted(len(stream.stamps), 'sample')})")
    if unused:
        remarks.append(f"These streams are not used: {', '.join(unused)}.")
    back = [b for b in breaks if stamps[b] < stamps[b - 1] - _SET_BACK_SECONDS]
    if events and back:
        marks.setdefault(ANNOTATIONS, [])
    if marks and back:
        # Nothing says whether the markers' clock fell back too.
        sure = float(np.argmax(stamps >= stamps[back[0] :].min())) / sfreq
        remarks.append(
            f"The EEG's time stamps jump back at {back[0] / sfreq:.0f} s, so marker streams cannot "
            f"be placed after {sure:.0f} s. A trigger channel, or --events in samples, can."
        )
        for of_stream in marks.values():
            of_stream.append(Mark(sure, recording.seconds - sure, "BAD_clock"))
    origin = Origin(sfreq, recording.seconds, of_stamp=of_stamp)
    if not back:
        origin = origin._replace(of_elapsed=lambda seconds: of_stamp(stamps[0] + seconds))
    game = GameLog(
        events,
        time_at,
        time_near=lambda stamp: (clock.sample_near(stamp) or 0) / sfreq,
        is_the_eeg=lambda name: any(part.is_called(name) for part in parts),
    )
    return RecordingFile(
        recording,
        marks,
        remarks + said,
        origin=origin,
        game=game if events else None,
        simulated=any(part.simulated for part in parts),
    )


def _events(stream: _Stream) -> Iterator[GameEvent]:
    """A sample that is no JSON object gives an event without fields, so that it can be counted."""
    for stamp, row in zip(stream.stamps, stream.rows):
        try:
            fields = json.loads(row[0])
        except ValueError:
            fields = None
        yield GameEvent(
            stream.summary.name, float(stamp), fields if isinstance(fields, dict) else {}
        )


def _stream_played_with(streams: list[_Stream], events: list[GameEvent]) -> str:
    """The one EEG stream that the game's events name. Empty if they name none, or several."""
    names = {name for event in events if isinstance(name := event.fields.get("stream"), str)}
    eeg = [stream for stream in streams if len(stream.stamps) and not stream.is_text]
    named = [stream.summary for stream in eeg if any(map(stream.is_called, names - {""}))]
    return named[0].spellings()[2] if len(named) == 1 else ""


def _overlap(these: Floats, those: Floats) -> bool:
    return bool(len(those) and these[0] <= those[-1] and those[0] <= these[-1])


def _marks_of(stream: _Stream, of_stamp: Callable[[float], float]) -> list[Mark]:
    """A stream's markers. A stream of measurements, such as positions, gives none."""
    summary, stamps = stream.summary, stream.stamps
    lone_value = summary.channels == 1 and not summary.sfreq
    if not len(stamps) or not (stream.is_text or lone_value or _MARKER_TYPES.search(summary.kind)):
        return []
    if stream.is_text:
        return [
            Mark(of_stamp(stamp), 0.0, row[0], tuple(row[1:]))
            for stamp, row in zip(stamps, stream.rows)
        ]
    values = np.asarray(stream.rows, float)[:, 0]
    if summary.sfreq and len(stamps) > max(2, np.ptp(stamps) * summary.sfreq / 2):  # sampled
        return changes_as_marks(values, lambda sample: of_stamp(stamps[sample]))
    return [Mark(of_stamp(stamp), 0.0, f"{value:.12g}") for stamp, value in zip(stamps, values)]


def _eeg_parts(streams: list[_Stream], wanted: str) -> list[_Stream]:
    """Find the EEG stream. It has several parts if its app was restarted during the recording."""
    full = [stream for stream in streams if len(stream.stamps) and not stream.is_text]
    found = [s for s in full if wanted.lower() in map(str.lower, s.summary.spellings())]
    found = found if wanted else [stream for stream in full if stream.summary.is_eeg]
    found.sort(key=lambda stream: stream.stamps[0])
    alike = len({(*s.summary[:5], *s.declared) for s in found}) == 1
    if alike and all(a.stamps[-1] < b.stamps[0] for a, b in pairwise(found)):
        return found
    everyone = [stream.summary for stream in streams]
    listed = ", ".join(
        f"'{s.summary.name_among(everyone)}' ({counted(len(s.stamps), 'sample')})"
        for s in found or streams
    )
    trouble = "several EEG streams" if found else "no EEG stream with samples"
    if wanted:
        raise BofError(
            f"It has {trouble} called '{wanted}'. Its streams go by: {listed or 'none'}."
        )
    raise BofError(f"It has {trouble}. Choose with --stream NAME from: {listed or 'none'}.")
