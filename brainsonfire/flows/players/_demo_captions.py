"""What the demo says as it plays, and when. It says only what has happened in this song."""

import math
from collections.abc import Sequence

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.decoding import Detection, Truth
from brainsonfire.eeg import Movement
from brainsonfire.events import Hit, Lane
from brainsonfire.ui.drawing import captions

Caption = captions.Caption
Topic = captions.Topic

READING_SECONDS = 6.5
"""The least time for which a caption stays. Four of them fill the demo's song."""
_FEWEST_AVERAGED = 2
_EPOCH_SECONDS = np.linspace(-1.0, 0.4, 45)  # around a stroke, at about the trace's own rate
_BASELINE_POINTS = 8  # the epoch's first quarter of a second
_OPPOSITE_TRACE = {Lane.RIGHT: 0, Lane.LEFT: 2}  # C3 and C4, of the decoder's C3, Cz and C4
# The results count a decision that is only just too early or too late as a false alarm too. A
# caption says that there was no stroke, so it needs this much rest on both sides.
_CLEAR_OF_STROKES_SECONDS = 0.3


class Narrator:
    """Is told of the EEG, the true strokes and the decisions, all in the song's time."""

    def __init__(self, tolerance_seconds: float, song_seconds: float) -> None:
        self._tolerance, self._song_seconds = tolerance_seconds, song_seconds
        self._strokes: list[Hit] = []
        self._decisions: list[Hit] = []
        self.commentary = captions.Commentary(strokes=self._strokes, decisions=self._decisions)
        self._trace_times: list[float] = []
        self._trace: list[Sequence[float]] = []
        self._epochs: list[Floats] = []
        self._strokes_averaged = self._decisions_judged = 0
        self._false_alarm: Hit | None = None
        """The first decision that no stroke was near."""
        self._topics_left = list(Topic)
        self._topic: Topic | None = None
        self._shown_since = -math.inf

    def add_stroke(self, stroke: Hit) -> None:
        self._strokes.append(stroke)

    def add_decision(self, decision: Hit) -> None:
        self._decisions.append(decision)

    def add_trace(self, time: float, microvolts: Sequence[float]) -> None:
        self._trace_times.append(time)
        self._trace.append(microvolts)

    def forget_trace(self) -> None:
        """After a pause, so that no epoch spans it."""
        self._trace_times, self._trace = [], []

    def advance(self, time: float) -> None:
        """Bring the commentary up to this time."""
        self._average_strokes(time)
        self._judge_decisions(time)
        self._choose_topic(time)
        self.commentary.caption = self._caption(self._topic) if self._topic else None

    def _average_strokes(self, time: float) -> None:
        """Add each stroke whose epoch is complete, from the side of the head that moved it."""
        for stroke in self._strokes[self._strokes_averaged :]:
            times = stroke.time + _EPOCH_SECONDS
            if time < times[-1]:
                return
            self._strokes_averaged += 1
            if self._trace and self._trace_times[0] <= times[0]:
                trace = [row[_OPPOSITE_TRACE[stroke.lane]] for row in self._trace]
                epoch = np.interp(times, self._trace_times, trace)
                self._epochs.append(epoch - epoch[:_BASELINE_POINTS].mean())
                self.commentary.average = captions.Average(
                    len(self._epochs), _EPOCH_SECONDS.tolist(), np.mean(self._epochs, 0).tolist()
                )

    def _judge_decisions(self, time: float) -> None:
        """By the same rule as the results, once no stroke can come any more to explain them."""
        due = [hit for hit in self._decisions if hit.time < time - _CLEAR_OF_STROKES_SECONDS]
        if len(due) == self._decisions_judged:
            return
        self._decisions_judged = len(due)
        truth = Truth([Movement(*hit) for hit in self._strokes], self._tolerance, -math.inf, time)
        matches = truth.match(Detection(hit.time, hit.time, hit.lane) for hit in due)
        unmatched = [Hit(found.time, found.lane) for found, stroke in matches if not stroke]
        self.commentary.false_alarms = unmatched
        self._false_alarm = next(filter(self._is_clear_of_strokes, unmatched), None)

    def _is_clear_of_strokes(self, decision: Hit) -> bool:
        return all(abs(s.time - decision.time) > _CLEAR_OF_STROKES_SECONDS for s in self._strokes)

    def _choose_topic(self, time: float) -> None:
        """The next topic for which there is something to show. A false alarm goes first."""
        if time < self._shown_since + READING_SECONDS:
            return
        if time > self._song_seconds - READING_SECONDS / 2:  # too late to begin another
            return
        is_ready = {
            Topic.EEG: True,
            Topic.POTENTIAL: len(self._epochs) >= _FEWEST_AVERAGED,
            Topic.DECISIONS: bool(self._decisions),
            # Without one to point at, it waits for as long as it can.
            Topic.FALSE_ALARM: time > self._song_seconds - READING_SECONDS,
        }
        ready = [topic for topic in self._topics_left if is_ready[topic]]
        if self._false_alarm and Topic.FALSE_ALARM in self._topics_left:
            ready.insert(0, Topic.FALSE_ALARM)
        if ready:
            self._topic, self._shown_since = ready[0], time
            self._topics_left.remove(ready[0])

    def _caption(self, topic: Topic) -> Caption:
        if topic == Topic.EEG:
            words = "This is the EEG of a simulated drummer. The game gets nothing from the pads."
            return Caption(topic, "Played by EEG", words)
        if topic == Topic.POTENTIAL:
            words = "Before a stroke, the voltage dips on the side of the head opposite the hand."
            return Caption(topic, "A stroke's potential", words)
        if topic == Topic.DECISIONS:
            words = (
                "The decoder keeps asking: is this a movement? If so, of which hand?\nIts latest: "
            )
            return Caption(topic, "Two decisions", f"{words}{self._decisions[-1].lane} hand.")
        if alarm := self._false_alarm:
            words = f"Here the decoder chose the {alarm.lane} hand, but the drummer made no stroke."
            return Caption(topic, "A false alarm", words, alarm.time)
        if self.commentary.false_alarms:
            words = "A ringed decision was too early or too late for a stroke, or came twice."
            return Caption(topic, "False alarms", words)
        words = "A decision with no stroke above it would be a false alarm."
        return Caption(topic, "No false alarm so far", words)
