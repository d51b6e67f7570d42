"""A block of cued trials in which the volunteer moves their toes or rests."""

import random

from brainsonfire._base import now
from brainsonfire.events import Hit, Lane
from brainsonfire.flows.live import SimulatedDrummer
from brainsonfire.flows.offline import Step
from brainsonfire.flows.players import Game, OpenPlayer, Task
from brainsonfire.inputs import Cue
from brainsonfire.ui.screens import Ending, TrialView, run_trial

_CUES = {"toes": "Keep moving your toes", "imagined-toes": "Imagine moving your toes"}
_GET_READY_SECONDS = 1.5
_RETRY_SECONDS = 0.2


def record_toe_trials(game: Game, volunteer: OpenPlayer, step: Step, task: Task) -> Ending:
    assert volunteer.recording and volunteer.markers
    block, view, window = (
        volunteer.recording.song_recorder(task),
        TrialView("Get ready"),
        game.window,
    )

    def update() -> None:
        view.problem = block.problem()

    start = now()
    block.song_started(Cue(step.condition, 0.0, (), lambda time: start + time))
    try:
        if not run_trial(window, view, now() + _GET_READY_SECONDS, update):
            return Ending.QUIT
        for number, moving in enumerate(step.toe_trials(random.getrandbits(32)), 1):
            while view.problem:
                if not run_trial(window, view, now() + _RETRY_SECONDS, update):
                    return Ending.QUIT
            cue = _CUES[step.condition] if moving else "Relax"
            view = TrialView(cue, f"Trial {number} of {step.trials}", 1 if moving else -1)
            if moving:
                block.log("note", now(), lane=Lane.RIGHT, duration=step.trial_seconds)
                volunteer.markers.note_due(Hit(now(), Lane.RIGHT))
                if isinstance(volunteer.source, SimulatedDrummer):
                    volunteer.source.amplifier.move_toes(now(), step.trial_seconds)
            if not run_trial(window, view, now() + step.trial_seconds, update):
                return Ending.QUIT
        return Ending.FINISHED
    finally:
        block.song_ended()
