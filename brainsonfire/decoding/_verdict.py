"""How good a model is, in numbers and in plain words."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import Any

import numpy as np

from brainsonfire.config import Signals

_PLAYABLE_HITS = 0.5
_PLAYABLE_FALSE_ALARMS = 12.0
_ENOUGH_MOVEMENTS = 30
_WORTHWHILE_GAIN = 0.015
_DIFFERENT_HITS = 0.03  # two hit rates that are closer than this differ by luck


class Shortfall(StrEnum):
    """Why a model is not playable. Each value is the answer to "Playable?"."""

    MAYBE_NOT_THE_BRAIN = "Not as brain control. It hits enough, but something else may be why."
    TOO_LITTLE_DATA = "No. There is too little data to rely on."
    CHANCE = "No. It was not shown to do better than chance."
    FALSE_ALARMS = "No. There are too many false alarms; lower --false-alarms."
    FEW_HITS = "No. It hits under half of the strokes; `bof play --assist` may help."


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
    """In words, whatever other than the brain could explain these figures."""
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
    def beats_chance(self) -> bool:
        decodes = self.detects_movement and self.tells_hands_apart is not False
        return decodes and not self._only_artefacts

    @property
    def _only_artefacts(self) -> bool:
        """Artefacts were found and no brain response, so any hits are likely their remains."""
        return bool(self.set_aside) and self.brain_responds is False

    @property
    def playable(self) -> bool:
        return self._hits_enough and not self.doubts

    @property
    def shortfall(self) -> Shortfall | None:
        """The first thing to mend. None if the model is playable."""
        if self._hits_enough:
            return Shortfall.MAYBE_NOT_THE_BRAIN if self.doubts else None
        if self.movements < _ENOUGH_MOVEMENTS:
            return Shortfall.TOO_LITTLE_DATA
        if not self.beats_chance:
            return Shortfall.CHANCE
        if self.false_alarms_per_min > _PLAYABLE_FALSE_ALARMS:
            return Shortfall.FALSE_ALARMS
        return Shortfall.FEW_HITS

    @property
    def headline(self) -> str:
        if self._hits_enough:
            return "Maybe not the brain" if self.doubts else "Playable"
        return "Not playable" if self.beats_chance else "Not shown to beat chance"

    @property
    def _hits_enough(self) -> bool:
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

    @classmethod
    def of_json(cls, stored: dict[str, Any]) -> Verdict:
        known = {name: value for name, value in stored.items() if name in cls.__annotations__}
        known["learning_curve"] = list(map(tuple, stored["learning_curve"]))
        known["trade_off"] = list(map(tuple, stored.get("trade_off", [])))
        return cls(**known)

    def __str__(self) -> str:
        return "\n".join(self.in_words())

    def in_words(self) -> list[str]:
        return [*self.answer_in_words(), *self.details_in_words()]

    def answer_in_words(self) -> list[str]:
        """Whether the model is playable, its two main figures, and every warning about them."""
        whose = {
            "brain": "the brain alone: what the motor cortex could produce",
            "all": "all signals: muscles and movement may have earned them",
        }
        return [
            f"Playable? {self.shortfall or 'Yes.'}",
            f"{self.hit_rate:.0%} of strokes hit, with {self.false_alarms_per_min:.1f} false "
            "alarms a minute.",
            f"These figures are from {whose[self.signals]}.",
            *(f"Warning: {warning}" for warning in [*self.doubts, *self.cautions]),
        ]

    def details_in_words(self) -> list[str]:
        """Each heading, and under it one sentence a line."""
        lines = []
        for heading, sentences in self._details().items():
            lines += [f"{heading}:", *(f"  {sentence}" for sentence in sentences)]
        return lines

    def _details(self) -> dict[str, list[str]]:
        """By heading, the sentences that stand behind the answer."""
        tested = f"Tested on {self.movements} strokes that the model had not seen"
        sections = {tested: self._tests_in_words()}
        if self.signals == "brain":
            sections["Set aside, as it goes with the strokes too"] = self._set_aside_in_words()
            sections["To do better"] = self.advice
        return {heading: sentences for heading, sentences in sections.items() if sentences}

    def _tests_in_words(self) -> list[str]:
        lines = [
            f"Better than chance? {self._chance_in_words()}",
            f"Wrong hand: {self.wrong_hand_rate:.0%} of strokes.",
        ]
        if self.delay is not None:
            lines.append(f"Delay: {1000 * self.delay:.0f} ms from stroke to decision.")
        classes = "left, right or rest" if self.lanes == 2 else "movement or rest, one lane"
        lines.append(
            f"Trial accuracy: {self.trial_accuracy:.0%} ({classes}; luck gives up to 50%)."
        )
        if self.left_right_accuracy is not None:
            lines.append(f"Left against right alone: {self.left_right_accuracy:.0%} of trials.")
        if self.learning_curve:
            counts = ", ".join(str(count) for count, _ in self.learning_curve)
            accuracies = ", ".join(f"{accuracy:.0%}" for _, accuracy in self.learning_curve)
            lines.append(f"Trial accuracy after training on {counts} strokes: {accuracies}.")
        helps = {True: "Yes", False: "Hardly", None: "Cannot tell"}[self.more_data_helps]
        return [*lines, f"Would more songs help? {helps}."]

    def _set_aside_in_words(self) -> list[str]:
        lines, every = list(self.set_aside), self.all_signals_hit_rate
        if every is not None and every > self.hit_rate + _DIFFERENT_HITS:
            lines.append(
                f"With `--signals all`, which is not brain control, about {every:.0%} would hit."
            )
        return lines

    def _chance_in_words(self) -> str:
        if self._only_artefacts:
            return "Not shown. Only artefacts were found, and no response of the motor cortex."
        if not self.detects_movement:
            return "Not shown. It did not tell movement from rest; check electrodes and markers."
        if self.tells_hands_apart is False:
            return "Not shown. It finds movements, but did not tell the hands apart."
        return "Yes."
