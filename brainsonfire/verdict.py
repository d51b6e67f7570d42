"""What training measured of a model, as its card stores it."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass, field
from statistics import linear_regression
from typing import Any

from brainsonfire import wording
from brainsonfire.config import Signals
from brainsonfire.outcome import Judgement, Outcome, judge

_WORTHWHILE_GAIN = 0.015  # in trial accuracy, for each doubling of the data


@dataclass(frozen=True)
class Verdict:
    """What training measured on unseen data. `print` it for the plain words."""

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
    delay: float | None = None
    """The median seconds from a movement to the decision that hit it."""
    doubts: list[str] = field(default_factory=list)
    """The `confounds`, under the name that stored models and users' programs know."""
    cautions: list[str] = field(default_factory=list)
    trade_off: list[tuple[float, float]] = field(default_factory=list)
    """False alarms a minute and the hit rate, from a high threshold to a low one."""
    signals: Signals = "all"
    """Whether the model is held to the sensorimotor cortex, or takes all that goes with strokes."""
    set_aside: list[str] = field(default_factory=list)
    """In words, each artefact that goes with the strokes and that the model ignores."""
    advice: list[str] = field(default_factory=list)
    """What the volunteer can do about those artefacts."""
    brain_responds: bool | None = None
    """Whether a response was found that only the sensorimotor cortex explains. None: not sought."""
    all_signals_hit_rate: float | None = None
    """What a model of every signal would hit. Measured only if something was set aside."""
    listens_to: dict[str, float] = field(default_factory=dict)
    """By electrode, from 0 to 1: where the cortex's response is, which the model listens to."""
    artefact_at: dict[str, float] = field(default_factory=dict)
    """By electrode, from 0 to 1: where the artefacts that were set aside are."""

    @property
    def outcome(self) -> Outcome:
        """What cross-validation predicts for play."""
        rates = self.hit_rate, self.wrong_hand_rate, self.false_alarms_per_min
        return Outcome.of_rates(self.movements, *rates, self.delay)

    @property
    def judgement(self) -> Judgement:
        return judge(self.outcome, beats_chance=self.beats_chance, confounded=bool(self.confounds))

    @property
    def playable(self) -> bool:
        return self.judgement == Judgement.PLAYABLE

    @property
    def confounds(self) -> list[str]:
        """In words, whatever other than the brain could explain these figures."""
        return self.doubts

    @property
    def beats_chance(self) -> bool:
        decodes = self.detects_movement and self.tells_hands_apart is not False
        return decodes and not self.only_artefacts

    @property
    def only_artefacts(self) -> bool:
        """Artefacts were found and no brain response, so any hits are likely their remains."""
        return bool(self.set_aside) and self.brain_responds is False

    @property
    def more_data_helps(self) -> bool | None:
        """Whether the last doubling of the data still paid. None if that cannot be told."""
        doublings = [math.log2(count) for count, _ in self.learning_curve]
        accuracies = [accuracy for _, accuracy in self.learning_curve]
        if len(set(doublings)) < 2 or not self.beats_chance:
            return None
        return linear_regression(doublings, accuracies).slope > _WORTHWHILE_GAIN

    def as_json(self) -> dict[str, Any]:
        derived = ("beats_chance", "playable", "more_data_helps")
        return asdict(self) | {name: getattr(self, name) for name in derived}

    @classmethod
    def of_json(cls, stored: dict[str, Any]) -> Verdict:
        known = {name: value for name, value in stored.items() if name in cls.__annotations__}
        known["learning_curve"] = list(map(tuple, stored["learning_curve"]))
        known["trade_off"] = list(map(tuple, stored.get("trade_off", [])))
        return cls(**known)

    @property
    def headline(self) -> str:
        return wording.headline(self)

    @property
    def shortfall(self) -> str | None:
        """In words, the first thing to mend. None if the model is playable."""
        return None if self.playable else wording.ANSWERS[self.judgement]

    def answer_in_words(self) -> list[str]:
        return wording.answer_in_words(self)

    def details_in_words(self) -> list[str]:
        return wording.details_in_words(self)

    def in_words(self) -> list[str]:
        return [*self.answer_in_words(), *self.details_in_words()]

    def __str__(self) -> str:
        return "\n".join(self.in_words())
