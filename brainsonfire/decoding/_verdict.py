"""How good a model is, from the folds that it had not seen, in numbers and in plain words."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d
from scipy.special import bdtrc

from brainsonfire._arrays import Bools, Floats, Ints
from brainsonfire.decoding._methods import decide
from brainsonfire.decoding._paper import balanced_trials
from brainsonfire.decoding._resample import FRAME_RATE_HZ
from brainsonfire.decoding._runs import REST, RIGHT, Timing
from brainsonfire.decoding._scoring import Outcome, ScoredRun, threshold_for, total

_SIGNIFICANCE = 0.01
_PLAYABLE_HITS = 0.5
_PLAYABLE_FALSE_ALARMS = 12.0
_ENOUGH_MOVEMENTS = 30
_WORTHWHILE_GAIN = 0.015


class Tested(NamedTuple):
    """One fold, as played by a model trained without it."""

    runs: list[ScoredRun]
    boundary: float | None
    trained_on: int
    """Movements."""


@dataclass(frozen=True)
class Verdict:
    movements: int
    lanes: int
    trial_accuracy: float
    """Left, right or rest, on cut-out trials of which half are rest. Chance is a half."""
    left_right_accuracy: float | None
    hit_rate: float
    wrong_hand_rate: float
    false_alarms_per_min: float
    detects_movement: bool
    tells_hands_apart: bool | None
    learning_curve: list[tuple[int, float]]
    """Movements trained on, and trial accuracy."""

    @property
    def beats_chance(self) -> bool:
        return self.detects_movement and self.tells_hands_apart is not False

    @property
    def playable(self) -> bool:
        good = (
            self.hit_rate >= _PLAYABLE_HITS and self.false_alarms_per_min <= _PLAYABLE_FALSE_ALARMS
        )
        return good and self.beats_chance and self.movements >= _ENOUGH_MOVEMENTS

    @property
    def more_data_helps(self) -> bool | None:
        """Whether the last doubling of the data still paid. None if that cannot be told."""
        if len(self.learning_curve) < 2 or not self.beats_chance:
            return None
        counts, accuracies = np.transpose(self.learning_curve)
        return bool(np.polyfit(np.log2(counts), accuracies, 1)[0] > _WORTHWHILE_GAIN)

    def as_json(self) -> dict[str, Any]:
        derived = ("beats_chance", "playable", "more_data_helps")
        return asdict(self) | {name: getattr(self, name) for name in derived}

    def in_words(self) -> list[str]:
        classes = "left, right or rest" if self.lanes == 2 else "movement or rest, one lane"
        hands = (
            ""
            if self.left_right_accuracy is None
            else f"; hand alone {self.left_right_accuracy:.0%}"
        )
        curve = ", ".join(f"{accuracy:.0%} from {count}" for count, accuracy in self.learning_curve)
        more = {True: "Yes", False: "Hardly", None: "Cannot tell"}[self.more_data_helps]
        return [
            f"On data that the model had not seen ({self.movements} movements):",
            f"  Trial accuracy   {self.trial_accuracy:.0%} ({classes}; luck gives up to "
            f"50%){hands}",
            f"  Continuous play  {self.hit_rate:.0%} hits, {self.wrong_hand_rate:.0%} wrong "
            f"hand, {self.false_alarms_per_min:.1f} false alarms a minute",
            f"Better than chance? {self._chance_in_words()}",
            f"Playable? {self._playable_in_words()}",
            f"Would more songs help? {more}. Trial accuracy is {curve} movements.",
        ]

    def _chance_in_words(self) -> str:
        if not self.detects_movement:
            return "No. It cannot tell movement from rest; check the electrodes and the markers."
        if self.tells_hands_apart is False:
            return "No. It finds movements, but cannot tell the hands apart."
        return "Yes."

    def _playable_in_words(self) -> str:
        if self.playable:
            return "Yes."
        if self.movements < _ENOUGH_MOVEMENTS:
            return "No. There is too little data to rely on."
        if not self.beats_chance:
            return "No."
        if self.false_alarms_per_min > _PLAYABLE_FALSE_ALARMS:
            return "No. There are too many false alarms; lower --false-alarms."
        return "No. It hits under half of the notes; `bof play --assist` may help."


def trial_stages(stages: Floats, ends: Ints, boundary: float | None, timing: Timing) -> Floats:
    """The trials' scores, with movement positive."""
    if boundary is not None:
        return stages[ends] - [boundary, 0]
    reach = 2 * round(timing.tolerance * FRAME_RATE_HZ) + 1
    near = maximum_filter1d(stages[:, 0], reach)
    return np.column_stack([near[ends] - np.median(near), stages[ends, 1]])


def _trials(tested: Sequence[Tested]) -> tuple[Ints, Ints, Ints]:
    """Of the balanced trials: true labels, decisions, and the hand that stage two favours."""
    labels, stages = [], []
    for fold in tested:
        for part in fold.runs:
            ends, of_run = balanced_trials(part.run)
            labels.append(of_run)
            stages.append(trial_stages(part.stages, ends, fold.boundary, part.run.timing))
    joined = np.concatenate(stages)
    return np.concatenate(labels), decide(joined), (joined[:, 1] > 0).astype(int)


def curve_point(tested: Sequence[Tested]) -> tuple[int, float]:
    """The movements trained on, and the trial accuracy."""
    labels, decisions, _ = _trials(tested)
    return round(np.mean([fold.trained_on for fold in tested])), float(np.mean(labels == decisions))


def played(tested: Sequence[Tested], false_alarms_per_min: float) -> Outcome:
    """Each fold at the threshold that the other folds suggest."""
    outcome = Outcome()
    for fold in tested:
        others = [run for other in tested if other is not fold for run in other.runs]
        outcome += total(fold.runs, threshold_for(others, false_alarms_per_min))
    return outcome


def _better_than_guessing(truth: Bools | Ints, guess: Bools | Ints) -> bool:
    """Against guesses that favour one answer just as much, but know nothing."""
    luck = truth.mean() * guess.mean() + (1 - truth.mean()) * (1 - guess.mean())
    return bool(bdtrc(np.sum(truth == guess) - 1, len(truth), luck) < _SIGNIFICANCE)


def judge_training(
    tested: Sequence[Tested],
    curve: list[tuple[int, float]],
    false_alarms_per_min: float,
    lanes: int,
) -> Verdict:
    labels, decisions, hands = _trials(tested)
    moved, (trained_on, accuracy) = labels != REST, curve_point(tested)
    outcome = played(tested, false_alarms_per_min)
    two = lanes == 2
    return Verdict(
        movements=outcome.movements,
        lanes=lanes,
        trial_accuracy=accuracy,
        left_right_accuracy=float(np.mean(hands[moved] == labels[moved])) if two else None,
        hit_rate=outcome.hit_rate,
        wrong_hand_rate=outcome.wrong_hand / outcome.movements,
        false_alarms_per_min=outcome.false_alarms_per_min,
        detects_movement=_better_than_guessing(moved, decisions != REST),
        tells_hands_apart=_better_than_guessing(labels[moved] == RIGHT, hands[moved])
        if two
        else None,
        learning_curve=[*curve, (trained_on, accuracy)],
    )
