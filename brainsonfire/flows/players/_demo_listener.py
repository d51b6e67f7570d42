"""Passes what happens in the demo's song on to its narrator."""

import math
from itertools import takewhile

from brainsonfire._base import now
from brainsonfire.decoding.signal import FRAME_RATE_HZ
from brainsonfire.events import Hit
from brainsonfire.flows.players._demo_captions import Narrator
from brainsonfire.flows.players._eeg_player import EegPlayer
from brainsonfire.flows.players._open_player import OpenPlayer
from brainsonfire.flows.players._play_recorder import PlayRecorder
from brainsonfire.inputs import Cue, DecoderView, Listener
from brainsonfire.ui import Side
from brainsonfire.ui.drawing import captions

_TRACE_STEP_SECONDS = 1 / FRAME_RATE_HZ  # the decoder sends a row of its trace at each frame


def narrate(drummer: OpenPlayer, side: Side) -> captions.Commentary:
    """Have this side's song narrated. The commentary is kept up to date as it plays."""
    assert isinstance(drummer, EegPlayer) and side.source.decoder
    narrator = Narrator(drummer.model.card.tolerance_seconds, side.chart.seconds)
    recorder = next(member for member in side.members if isinstance(member, PlayRecorder))
    side.members.append(listener := DemoListener(narrator, side.source.decoder))
    recorder.observers.append(listener)
    return narrator.commentary


class DemoListener(Listener):
    """Puts the true strokes, the decisions and the decoder's trace on the song's clock."""

    def __init__(self, narrator: Narrator, decoder: DecoderView) -> None:
        self._narrator, self._decoder = narrator, decoder
        self._song_zero = 0.0
        """The wall time at which the song's time is 0."""
        self._running_since = math.inf
        self._newest_row: list[float] | None = None

    def song_started(self, cue: Cue) -> None:
        self._song_zero, self._running_since = cue.stamp_of(0), cue.stamp_of(cue.position)
        self._narrator.forget_trace()

    def song_paused(self) -> None:
        self._running_since = math.inf

    def stroke_made(self, stroke: Hit) -> None:
        self._narrator.add_stroke(Hit(stroke.time - self._song_zero, stroke.lane))

    def decision_made(self, decision: Hit) -> None:
        if decision.time >= self._running_since:
            self._narrator.add_decision(Hit(decision.time - self._song_zero, decision.lane))

    def step_taken(self) -> None:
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
