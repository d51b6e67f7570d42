"""Cued trials in which the volunteer moves their toes or rests, for protocols and the melody.

A protocol's baseline is the same screen with no cue at all.

The brain also responds to what it sees. So a cue is brief, and after it the screen is the same for
moving and for rest.
"""

import random
from collections.abc import Callable
from contextlib import closing

from brainsonfire._base import now
from brainsonfire.events import Hit, Lane
from brainsonfire.flows.live import SimulatedDrummer
from brainsonfire.flows.offline import Step
from brainsonfire.flows.players import Game, OpenPlayer, Task
from brainsonfire.inputs import Cue
from brainsonfire.steering import LongNote
from brainsonfire.ui.screens import Ending, TrialCue, TrialView, run_trial
from brainsonfire.ui.sound import tone

_CUES = {"toes": "Keep moving your toes", "imagined-toes": "Imagine moving your toes"}
_GET_READY_SECONDS = 1.5
_RETRY_SECONDS = 0.2
_MOVE_PITCH, _REST_PITCH = 81, 57  # two octaves apart, so that nobody confuses them
_TONE_SECONDS = 0.3  # over well before the cue leaves the screen


class ToeTrials:
    """One run of trials. If the volunteer is being recorded, it is one block of their session."""

    def __init__(
        self,
        game: Game,
        volunteer: OpenPlayer,
        task: Task,
        watch: Callable[[], str | None],
        seconds: float | None = None,
    ) -> None:
        """`watch` is called at every frame, and gives what is wrong with the signal, if any."""
        self._game, self._volunteer, self._task, self._watch = game, volunteer, task, watch
        self._block = volunteer.recording.song_recorder(task) if volunteer.recording else None
        self._events = (
            volunteer.block_events(task, seconds, self._block) if volunteer.markers else None
        )
        self.problem: str | None = None
        """What is wrong with the signal or the recording just now."""

    def begin(self) -> bool:
        """Start the block, and let the volunteer get ready. False if the user stops."""
        start = now()
        for listener in filter(None, [self._block, self._events]):
            listener.song_started(Cue(self._task.condition, 0.0, (), lambda time: start + time))
        return self._show(TrialView("Get ready"), _GET_READY_SECONDS)

    def wait_for_signal(self) -> bool:
        """Returns once nothing is wrong, or with False if the user stops."""
        while self.problem:
            if not self._show(TrialView("Waiting for the signal"), _RETRY_SECONDS):
                return False
        return True

    def trial(self, moving: bool, seconds: float, words: str) -> bool:
        """Give the cue, and then show a cross until the trial ends. False if the user stops."""
        volunteer, start = self._volunteer, now()
        if moving:
            if self._block:
                self._block.log("note", start, lane=Lane.RIGHT, duration=seconds)
            if volunteer.markers:
                volunteer.markers.note_due(Hit(start, Lane.RIGHT))
            if self._events:
                self._events.long_note_due(LongNote(start, Lane.RIGHT, seconds))
            if isinstance(volunteer.source, SimulatedDrummer):
                volunteer.source.amplifier.move_toes(start, seconds)
        self._game.speaker.sound(
            2.5 * tone(4, _MOVE_PITCH if moving else _REST_PITCH, _TONE_SECONDS)
        )
        cue = TrialCue(_CUES[self._task.condition] if moving else "Relax", moving)
        return self._show(TrialView("Look at the cross", words, cue), start + seconds - now())

    def rest(self, seconds: float) -> bool:
        """Show only the cross, with no cue and no tone. False if the user stops."""
        return self._show(TrialView("Look at the cross"), seconds)

    def close(self) -> None:
        for listener in filter(None, [self._events, self._block]):
            listener.song_ended()

    def _show(self, view: TrialView, seconds: float) -> bool:
        def update() -> None:
            if self._events:
                self._events.step_taken()
            of_recording = self._block.problem() if self._block else None
            view.problem = self.problem = self._watch() or of_recording

        return run_trial(self._game.window, view, now() + seconds, update)


def record_toe_trials(game: Game, volunteer: OpenPlayer, step: Step, task: Task) -> Ending:
    """Record one step of a protocol."""
    seconds = _GET_READY_SECONDS + step.trials * step.trial_seconds
    trials = ToeTrials(game, volunteer, task, watch=lambda: None, seconds=seconds)
    try:
        if not trials.begin():
            return Ending.QUIT
        for number, moving in enumerate(step.toe_trials(random.getrandbits(32)), 1):
            words = f"Trial {number} of {step.trials}"
            if not (trials.wait_for_signal() and trials.trial(moving, step.trial_seconds, words)):
                return Ending.QUIT
        return Ending.FINISHED
    finally:
        trials.close()


def record_rest(game: Game, volunteer: OpenPlayer, step: Step, task: Task) -> Ending:
    """Record a protocol's baseline."""
    seconds = _GET_READY_SECONDS + step.seconds
    with closing(ToeTrials(game, volunteer, task, watch=lambda: None, seconds=seconds)) as block:
        finished = block.begin() and block.wait_for_signal() and block.rest(step.seconds)
    return Ending.FINISHED if finished else Ending.QUIT
