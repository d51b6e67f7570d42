"""How well the melody will work, judged on whole trials that the classifier had not seen."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from brainsonfire._base import Bools, Floats, Ints
from brainsonfire.decoding.classifiers import cross_validate, make_folds
from brainsonfire.flows.melody._scorers import Scorer
from brainsonfire.outcome import Interval, share_interval

_MOST_FOLDS = 6  # more would only keep the volunteer waiting
_USABLE_ACCURACY = 0.7  # the usual least for steering with two choices
_CHANCE = 0.5


def unseen_scores(kind: type[Scorer], trials: Sequence[Floats], moved: Bools) -> list[Floats]:
    """Each trial's scores, from a classifier that was fitted on other trials only."""

    def fit_and_score(training: Ints, held_out: Ints) -> list[Floats]:
        fitted = kind().fit([trials[index] for index in training], moved[training])
        return [fitted.scores(trials[index]) for index in held_out]

    count = min(_MOST_FOLDS, int(moved.sum()), int((~moved).sum()))
    return cross_validate(make_folds(len(trials), count, stratify=moved), fit_and_score)


@dataclass(frozen=True)
class Forecast:
    """How many unseen trials were judged rightly, and the 95% interval of the true share."""

    trials: int
    correct: int
    interval: Interval

    @classmethod
    def of(cls, scores: Sequence[Floats], moved: Bools) -> Self:
        correct = sum(bool((own.mean() > 0) == truth) for own, truth in zip(scores, moved))
        interval = share_interval(correct, len(moved))
        assert interval
        return cls(len(moved), correct, interval)

    @property
    def accuracy(self) -> float:
        return self.correct / self.trials

    @property
    def is_poor(self) -> bool:
        """Whether it is too often wrong, or cannot yet be told from guessing."""
        return self.accuracy < _USABLE_ACCURACY or self.interval.low <= _CHANCE

    @property
    def headline(self) -> str:
        if self.accuracy < _USABLE_ACCURACY:
            return "The melody will often go the wrong way"
        return "Too few trials to tell" if self.is_poor else "The melody should follow you"

    def in_words(self) -> list[str]:
        low, high = self.interval
        return [
            f"It was right on {self.correct} of {self.trials} whole trials that it had not seen "
            f"({self.accuracy:.0%}). Guessing gets half.",
            f"The true share may be anywhere from {low:.0%} to {high:.0%} (95% interval).",
            *["More trials will make that surer, and may improve it."] * self.is_poor,
        ]
