"""The melody's calibration: rounds of cued trials, until the user is content with the forecast."""

import random
from contextlib import closing
from typing import NamedTuple

import numpy as np

from brainsonfire._base import SIMULATED_NOTE, Floats, counted
from brainsonfire.flows.calibration import ToeTrials, about_minutes
from brainsonfire.flows.melody._forecast import Forecast, unseen_scores
from brainsonfire.flows.melody._scorers import Scorer
from brainsonfire.flows.melody._signal import TrialSignal
from brainsonfire.flows.melody._stepping import SteppingRule
from brainsonfire.flows.players import Game, OpenPlayer, Task
from brainsonfire.ui.screens import Instructions, ask, show, show_instructions

_INSTRUCTIONS = (
    "After a high tone and an arrow up, keep moving your toes until the next tone. "
    "After a low tone and an arrow down, relax. "
    "The arrow soon goes. Look at the cross, and keep everything else still."
)
_PLAY, _MORE = "Play", "More trials"


class Calibrated(NamedTuple):
    scorer: Scorer
    """Fitted on all the trials."""
    rule: SteppingRule
    forecast: Forecast


class Calibration:
    def __init__(self, game: Game, volunteer: OpenPlayer, signal: TrialSignal) -> None:
        self._game, self._volunteer, self._signal = game, volunteer, signal
        self._trials: list[Floats] = []
        self._moved: list[bool] = []

    def run(self, kind: type[Scorer], n_trials: int, seconds: float) -> Calibrated | None:
        """Record `n_trials` at a time. None if the user stops."""
        trials = counted(n_trials, "trial")
        length = f"{trials} of {seconds:g} s: {about_minutes(n_trials * seconds)}."
        instructions = Instructions("Calibration for the melody", "toes", _INSTRUCTIONS, length)
        if not show_instructions(self._game.window, instructions, ["Start"]):
            return None
        while self._record_round(n_trials, seconds):
            show(self._game.window, "Learning from the trials", [], plain=True)
            moved = np.array(self._moved)
            scores = unseen_scores(kind, self._trials, moved)
            forecast = Forecast.of(scores, moved)
            scorer = kind().fit(self._trials, moved)
            if (choice := self._offer(forecast)) == _PLAY:
                return Calibrated(scorer, SteppingRule.learn(scores, moved), forecast)
            if choice is None:
                break
        return None

    def _record_round(self, n_trials: int, seconds: float) -> bool:
        """Each round is a block, so that the pause between two is never taken for rest."""
        game, signal, volunteer = self._game, self._signal, self._volunteer
        first = len(self._trials)
        order = random.sample([(first + index) % 2 == 1 for index in range(n_trials)], n_trials)
        with (
            closing(ToeTrials(game, volunteer, Task("toes"), signal.update)) as trials,
            game.window.marked_as_recording(volunteer.recording_mark),
        ):
            if not trials.begin():
                return False
            while (done := len(self._trials) - first) < n_trials:
                words = f"Calibration, trial {first + done + 1} of {first + n_trials}"
                if game.window.visible and not trials.wait_for_signal():
                    return False
                game.say(f"{words}: {'keep moving your toes' if order[done] else 'relax'}.")
                signal.begin_trial()
                if not trials.trial(order[done], seconds, words):
                    return False
                if signal.end_trial(seconds):
                    self._trials.append(signal.samples)
                    self._moved.append(order[done])
        return True

    def _offer(self, forecast: Forecast) -> str | None:
        game = self._game
        lines = forecast.in_words() + [SIMULATED_NOTE] * game.simulated
        game.say(f"{forecast.headline}. {' '.join(lines)}")
        if game.window.blind:
            return ask(game.window, "Calibrated", [], [_PLAY, _MORE], plain=True)
        # Without a window the first option is taken, and more trials might never end.
        options = [_MORE, _PLAY] if forecast.is_poor and game.window.visible else [_PLAY, _MORE]
        return ask(game.window, forecast.headline, lines, options, plain=True)
