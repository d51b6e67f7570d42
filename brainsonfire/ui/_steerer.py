"""One player's long notes during a song: their leans, their judge and their drums."""

import math
from collections.abc import Sequence
from itertools import pairwise

from brainsonfire.charts import Chart
from brainsonfire.events import Hit, Lane
from brainsonfire.game import Judgement, LongJudge
from brainsonfire.inputs import Input
from brainsonfire.steering import Lean, LongNote
from brainsonfire.ui.sound import Speaker

_AUTOPLAY_SECONDS = 0.125  # between autoplay's leans
_GROOVE = Lane.RIGHT, Lane.RIGHT, Lane.LEFT, Lane.RIGHT
"""The drums of a held note, in half beats. They are the same for both hands, so that the brain's
response to the sound cannot reveal the hand."""
_HALF_BEAT_SECONDS = 0.3  # where the chart has no beats


class Steerer:
    """All times are song times."""

    def __init__(self, chart: Chart, source: Input) -> None:
        self.judge = LongJudge(chart.long_notes)
        self._notes, self._source = chart.long_notes, source
        is_autoplay = source.script and source.lean_script is None
        self._script = _holding_all(chart.long_notes) if is_autoplay else source.lean_script or ()
        self._half_beats = _half_beats(chart)
        self._scripted = self._drummed = 0
        self._newest_lean: float | None = None
        self.drummed_at = -math.inf
        """When the drums last sounded."""

    def step(self, time: float, leans: Sequence[Lean], hits: Sequence[Hit]) -> list[Judgement]:
        """Take what the input has given by `time`.

        Returns the notes that this ends, and the hits during rest as strays, which cost nothing.
        """
        if leans:
            self._newest_lean = max(lean.time for lean in leans)
        elif self._newest_lean is None:  # an input that never leans, such as pads, pulls by hits
            leans = [_lean_to(hit.lane, hit.time) for hit in hits]
        self.judge.add(leans)
        while self._scripted < len(self._script) and self._script[self._scripted].time <= time:
            self.judge.add([self._script[self._scripted]])
            self._scripted += 1
        # A note waits for a decoder that has fallen behind, but not for one that has gone past it.
        settled = time - self._source.worst_delay
        caught_up = settled if self._newest_lean is None else min(settled, self._newest_lean)
        ended = self.judge.settle(max(caught_up, settled - self._source.lean_patience))
        return ended + [Judgement("stray", h.lane, h.time) for h in hits if self._is_rest(h.time)]

    def _is_rest(self, time: float) -> bool:
        return not any(0 <= time - note.time <= note.seconds for note in self._notes)

    def drum(self, speaker: Speaker, time: float, position: float) -> None:
        """Play along while a note is held. `position` is that of the sound being handed out."""
        before = self._drummed
        while self._drummed < len(self._half_beats) and self._half_beats[self._drummed] <= position:
            self._drummed += 1
        if self._drummed > before and self.judge.is_held(time):
            speaker.strike(_GROOVE[(self._drummed - 1) % len(_GROOVE)])
            self.drummed_at = time


def _lean_to(lane: Lane, time: float) -> Lean:
    return Lean(time, 1.0 if lane == Lane.RIGHT else -1.0)


def _holding_all(notes: Sequence[LongNote]) -> tuple[Lean, ...]:
    leans = (
        _lean_to(note.lane, note.time + step * _AUTOPLAY_SECONDS)
        for note in notes
        for step in range(1 + int(note.seconds / _AUTOPLAY_SECONDS))
    )
    return tuple(sorted(leans))


def _half_beats(chart: Chart) -> list[float]:
    times = [t for a, b in pairwise(chart.beats) for t in (a.time, (a.time + b.time) / 2)]
    while (last := times[-1] if times else 0.0) < chart.seconds:
        times.append(last + _HALF_BEAT_SECONDS)
    return times
