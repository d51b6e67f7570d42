"""Passes what happens in the demo's song on to its narrator."""

import json
import math
from contextlib import suppress
from itertools import takewhile

from brainsonfire._base import now
from brainsonfire.events import Hit, Lane
from brainsonfire.flows.players._demo_captions import Narrator
from brainsonfire.flows.players._eeg_player import EegPlayer
from brainsonfire.flows.players._open_player import OpenPlayer
from brainsonfire.flows.players._play_recorder import PlayRecorder
from brainsonfire.inputs import Cue, DecoderView, Listener
from brainsonfire.ui import Side
from brainsonfire.ui.drawing import captions

_EVENTS = "events.jsonl"
_TRACE_STEP_SECONDS = 1 / 32  # the decoder sends a row of its trace at each of its frames


def narrate(drummer: OpenPlayer, side: Side) -> captions.Commentary:
    """Have this side's song narrated. The commentary is kept up to date as it plays."""
    assert isinstance(drummer, EegPlayer) and side.source.decoder
    narrator = Narrator(drummer.model.card.tolerance_seconds, side.chart.seconds)
    recorder = next(member for member in side.members if isinstance(member, PlayRecorder))
    side.members.append(DemoListener(narrator, recorder, side.source.decoder))
    return narrator.commentary


class DemoListener(Listener):
    """True strokes go only to the song's recording. So they are read there, as for the results."""

    def __init__(self, narrator: Narrator, recorder: PlayRecorder, decoder: DecoderView) -> None:
        self._narrator, self._recorder, self._decoder = narrator, recorder, decoder
        self._song_zero = 0.0
        """The wall time at which the song's time is 0."""
        self._running_since = math.inf
        self._bytes_read = 0
        self._newest_row: list[float] | None = None

    def song_started(self, cue: Cue) -> None:
        self._song_zero, self._running_since = cue.stamp_of(0), cue.stamp_of(cue.position)
        self._narrator.forget_trace()

    def song_paused(self) -> None:
        self._running_since = math.inf

    def step_taken(self) -> None:
        self._read_events()
        new_rows = self._new_trace_rows()
        if self._running_since < math.inf:
            time = now() - self._song_zero
            # Rows carry no time. They are a few milliseconds old when they come, unless in a bunch.
            for age_in_steps, row in reversed(list(enumerate(new_rows))):
                self._narrator.add_trace(time - age_in_steps * _TRACE_STEP_SECONDS, row)
            self._narrator.advance(time)

    def _new_trace_rows(self) -> list[list[float]]:
        """The newest first."""
        trace = self._decoder.trace
        rows = list(takewhile(lambda row: row is not self._newest_row, reversed(trace)))
        self._newest_row = trace[-1] if trace else None
        return rows

    def _read_events(self) -> None:
        if not (writer := self._recorder.writer):
            return
        path, unread = writer.folder / _EVENTS, b""
        with suppress(OSError):  # the recording reports a disk that fails; captions just wait
            if path.stat().st_size > self._bytes_read:
                unread = path.read_bytes()[self._bytes_read :]
        *whole_lines, _ = unread.split(b"\n")
        for line in whole_lines:
            self._bytes_read += len(line) + 1
            event = json.loads(line)
            time = event["clock"] - self._song_zero
            if event["kind"] == "hit":
                self._narrator.add_stroke(Hit(time, Lane(event["lane"])))
            elif event["kind"] == "decision" and event["clock"] >= self._running_since:
                self._narrator.add_decision(Hit(time, Lane(event["lane"])))
