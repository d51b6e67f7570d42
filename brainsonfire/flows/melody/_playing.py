"""Playing the melody: gather evidence, step along the scale, and sound the note."""

import random
from collections.abc import Iterator
from typing import NamedTuple

from scipy.special import expit

from brainsonfire._base import now
from brainsonfire.events import Lane
from brainsonfire.flows.live import SimulatedDrummer
from brainsonfire.flows.melody._calibration import Calibrated
from brainsonfire.flows.melody._notes import (
    FIRST_PITCH,
    NOTE_SECONDS,
    SCALE,
    Direction,
    MelodyNote,
    send_note,
)
from brainsonfire.flows.melody._scorers import RhythmScorer
from brainsonfire.flows.melody._signal import TrialSignal
from brainsonfire.flows.players import Game, OpenPlayer, Task
from brainsonfire.inputs import Cue, MidiClient
from brainsonfire.ui.screens import TrialView, run_trial
from brainsonfire.ui.sound import tone

_PITCHES = list(SCALE)
# A simulated movement cannot be cut short at a step, so it is made of short ones. With its rise and
# fall, one of 1 s every 1.2 s adds up to a steady movement.
_WIGGLE_SECONDS, _WIGGLE_EVERY_SECONDS = 1.0, 1.2


class _Decision(NamedTuple):
    score: float
    """The log-odds of moving: the rule's if it was sure, and else the mean of the classifier's."""
    sure: bool


class Performance:
    """One melody. If the volunteer is being recorded, it is one block of their session."""

    def __init__(
        self,
        game: Game,
        volunteer: OpenPlayer,
        signal: TrialSignal,
        calibrated: Calibrated,
        port: MidiClient | None,
    ) -> None:
        self._game, self._signal, self._port = game, signal, port
        self._scorer, self._rule = calibrated.scorer, calibrated.rule
        source, recording = volunteer.source, volunteer.recording
        self._simulated = source.amplifier if isinstance(source, SimulatedDrummer) else None
        self._next_wiggle = 0.0
        self._block = recording.song_recorder(Task("play")) if recording else None
        self._view = TrialView(
            "Your melody",
            "Move your toes to go up; relax to go down.",
            scale=list(SCALE.values()),
            step=_PITCHES.index(FIRST_PITCH),
        )

    def notes(self, longest_seconds: float) -> Iterator[MelodyNote]:
        """Play until the user stops. No step takes longer than this, unless the stream stalls."""
        view, began = self._view, now()
        if self._block:
            self._block.song_started(Cue("melody", 0.0, (), lambda time: began + time))
        self._sound(FIRST_PITCH)
        while True:
            intended: Direction | None = None
            if self._simulated:
                intended = "up" if random.random() < 0.5 else "down"
            if not (decision := self._decide(longest_seconds, intended)):
                return
            up = decision.score > 0
            view.step = min(max(view.step + (1 if up else -1), 0), len(_PITCHES) - 1)
            pitch = _PITCHES[view.step]
            self._sound(pitch)
            self._log(decision, pitch)
            yield MelodyNote("up" if up else "down", pitch, now() - began, decision.sure, intended)

    def close(self) -> None:
        if self._block:
            self._block.song_ended()

    def _decide(self, seconds: float, intended: Direction | None) -> _Decision | None:
        """None if the user stops. A stall means another go."""
        signal, scorer, view, rule = self._signal, self._scorer, self._view, self._rule
        scores: list[float] = []
        evidence: list[tuple[float, float]] = []

        def update() -> None:
            self._move_simulated_toes(intended)
            view.problem = signal.update() or (self._block.problem() if self._block else None)
            if not isinstance(scorer, RhythmScorer):  # the paper's method always waits
                view.power = list(signal.power)
            elif not signal.spoilt:
                scores.extend(scorer.scores(signal.samples, skip=len(scores)))
                evidence.append(((now() - start) / seconds, rule.evidence(scores)))
                view.evidence = evidence

        while True:
            scores.clear()
            evidence.clear()
            signal.begin_trial()
            start = now()
            if not run_trial(
                self._game.window, view, start + seconds, update, lambda: rule.is_sure(scores)
            ):
                return None
            if rule.is_sure(scores):
                return _Decision(rule.log_odds(scores), sure=True)
            if signal.end_trial(seconds):
                return _Decision(float(scorer.scores(signal.samples).mean()), sure=False)

    def _move_simulated_toes(self, intended: Direction | None) -> None:
        if self._simulated and intended == "up" and now() >= self._next_wiggle:
            self._simulated.move_toes(now(), _WIGGLE_SECONDS)
            self._next_wiggle = now() + _WIGGLE_EVERY_SECONDS

    def _sound(self, pitch: int) -> None:
        self._game.speaker.sound(2.5 * tone(4, pitch, NOTE_SECONDS))
        if self._port:
            send_note(self._port, pitch)

    def _log(self, decision: _Decision, pitch: int) -> None:
        """Up is stored as the right lane, as moving the toes is in calibration."""
        if self._block:
            self._block.log(
                "decision",
                now(),
                lane=Lane.RIGHT if decision.score > 0 else Lane.LEFT,
                p=float(expit(abs(decision.score))),
                delay=0.0,
                model="melody",
                sensitivity=0,
                pitch=pitch,
                sure=decision.sure,
            )
