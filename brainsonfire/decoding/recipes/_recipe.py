"""What a recipe is. `config.RECIPES` lists them, and nothing else compares a recipe's name."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import ClassVar

from numpy.typing import ArrayLike

from brainsonfire._base import Floats, Ints
from brainsonfire.config import RECIPES
from brainsonfire.decoding.recipes._stored import StoredArrays
from brainsonfire.decoding.signal import Fold, HeadModel, Run
from brainsonfire.eeg import Recording
from brainsonfire.errors import BofError

NO_MOVEMENT = -10.0
"""A movement score that no threshold lets through."""


class TrialClassifier(ABC):
    """A recipe as `EpochClassifier` uses it, on cut-out trials. Each trial is one `Run`."""

    any_length_from_seconds: ClassVar[float | None] = None
    """None if trials must be just as long as those of training."""

    @abstractmethod
    def __init__(
        self, runs: list[Run], labels: Ints, contrasts: Floats, names: tuple[str, ...]
    ) -> None:
        """Fit it. `contrasts` is (comparisons, classes). Channel names hold it to the brain."""

    @abstractmethod
    def log_odds(self, runs: list[Run]) -> Floats:
        """(trials, comparisons), for each comparison's positive side."""


class Recipe:
    """One way to turn EEG into decisions."""

    name: ClassVar[str]
    purpose: ClassVar[str]
    """Completes "The NAME recipe ...", for a user who asks it for something else."""
    can_be_held_to_brain: ClassVar[bool] = False
    has_methods: ClassVar[bool] = False
    """Whether it offers each of `METHODS` to tell left, right and rest apart."""
    trial_classifier: ClassVar[type[TrialClassifier] | None] = None

    def check_signals(self, asked: str | None) -> None:
        """Refuse `brain`, if the user asked for it, unless this recipe can give it."""
        if (asked or "").lower() == "brain" and not self.can_be_held_to_brain:
            able = [recipe.name for recipe in all_recipes() if recipe.can_be_held_to_brain]
            raise BofError(
                f"The {self.name} recipe is as it was published, and takes all signals. "
                f"Only {' and '.join(able)} can be held to the brain."
            )


class Scorer(ABC):
    """A fitted `StrokeRecipe`, which scores the window that ends at each frame."""

    @property
    def boundary(self) -> float | None:
        """The movement score that divides cut-out trials. With None, the best one nearby counts."""
        return None

    @abstractmethod
    def start(self) -> Callable[[Floats], Floats]:
        """A fresh filter from (4 x frames, channels) at 128 Hz to (frames, 2) scores.

        The first is for movement, in units of its spread at rest. The second is the log-odds of
        right over left. The filter remembers what came before, and never looks ahead.

        A third column, if there is one, lets the detector answer early. It is the number of frames
        until the window will fit the movement best.
        """

    def of_run(self, run: Run) -> Floats:
        """What `start` gives for a whole run."""
        return self.start()(run.fast)

    @abstractmethod
    def arrays(self) -> dict[str, ArrayLike]:
        """What the model file stores of it. The names are spelled out, as they are the format."""


@dataclass(frozen=True)
class FitContext:
    """What every fit of one training has in common."""

    eeg: list[str]
    """The names of the runs' first channels. Any after these are EOG."""
    folds: Sequence[Fold]
    """All of them. Each fit is given some of these, and may learn from no other."""
    head: HeadModel | None
    """With a model of the head, the recipe is to be held to the brain."""
    method: str
    answer_early: bool
    hits: Callable[[Scorer, Sequence[Run]], int]
    """Counts the strokes of these runs that a scorer hits within the budget of false alarms."""


Fitter = Callable[[Sequence[Fold]], Scorer]


class StrokeRecipe(Recipe, ABC):
    """A recipe for the drum game. Front end, guard, folds, threshold and detector are shared."""

    purpose = "detects drum strokes"
    reads_eog: ClassVar[bool] = False
    """In play. Otherwise EOG is set apart in each run, to learn what the eyes look like."""
    aligns: ClassVar[bool] = False
    """Whether a cap that was put on again is mapped onto the signal of training."""
    is_blind_to_eyes: ClassVar[bool] = False
    """Whether it leaves out the player's `eye_patterns`. If so, the artefact controls do too."""
    is_quick_to_fit: ClassVar[bool] = False
    """If so, a model that is held to the brain is compared with one that takes all signals."""

    def electrodes(self, eeg: list[str], eog: list[str]) -> tuple[list[str], list[str]]:
        """Which of these channels it trains on. Raises `BofError` if they will not do."""
        return eeg, eog

    def labelled(self, recording: Recording) -> Recording:
        """The recording with the movements that this recipe learns."""
        return recording

    @abstractmethod
    def fitter(self, context: FitContext) -> Fitter:
        """A function that fits it to some of the folds. Several threads may call it at once."""

    @abstractmethod
    def restore(self, stored: StoredArrays) -> Scorer:
        """The reverse of `Scorer.arrays`."""


def recipe_named(name: str) -> Recipe:
    if name not in RECIPES:
        raise BofError(f"There is no recipe '{name}'. Choose from {', '.join(RECIPES)}.")
    recipe: Recipe = resolve_name(RECIPES[name])()
    return recipe


def all_recipes() -> list[Recipe]:
    return [recipe_named(name) for name in RECIPES]


def stroke_recipe(name: str) -> StrokeRecipe:
    """The recipe of this name, which must be one for the drum game."""
    if not isinstance(recipe := recipe_named(name), StrokeRecipe):
        able = [one.name for one in all_recipes() if isinstance(one, StrokeRecipe)]
        raise BofError(
            f"The {name} recipe {recipe.purpose}.\nThis is for drum strokes, so the recipe "
            f"(or the setting decoder.recipe) must be one of {', '.join(able)}."
        )
    return recipe
