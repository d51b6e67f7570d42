"""A protocol: which blocks a session has, and in which order each participant gets them."""

import random
import re
import shlex
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import permutations
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field

from brainsonfire._base import ANY_CASE, Table
from brainsonfire.charts import Chart, load_chart, locate_song, with_long_notes
from brainsonfire.sessions import DRUMMING, Condition

_LABEL_CHARACTERS = 30  # it must fit under a figure's axis


def _plain_label(label: str) -> str:
    """A label goes into tables, and a spreadsheet would run one that began with a sign."""
    label = " ".join(unicodedata.normalize("NFC", label).split())
    if re.search(r"""(^|[,;])[\s"']*[=+\-@]""", label):
        raise ValueError("no = + - or @ may come first, or after a comma or semicolon")
    if any(unicodedata.category(character) == "Cc" for character in label):
        raise ValueError("it has an invisible character")
    return label


def _as_words(command: object) -> object:
    """Split a command that was written as one line. A backslash is kept, for Windows' paths."""
    if not isinstance(command, str):
        return command
    words = shlex.shlex(command.replace("\xa0", " "), posix=True)
    words.whitespace_split, words.escape, words.commenters = True, "", ""
    return list(words)


class Step(Table):
    """One [[blocks]] table of a protocol. docs/experiments.md explains each key."""

    condition: Annotated[Condition, ANY_CASE]
    label: Annotated[str, Field(max_length=_LABEL_CHARACTERS), AfterValidator(_plain_label)] = ""
    count: int = Field(default=1, ge=1, le=200)
    song: str = "training"
    difficulty: Annotated[Literal["easy", "medium", "hard", "expert"] | None, ANY_CASE] = None
    reshuffle: bool = True
    trials: int = Field(default=12, ge=2, le=200)
    trial_seconds: float = Field(default=10, ge=2, le=60)
    seconds: float = Field(default=60, ge=2, le=1800)
    """How long a block of rest lasts."""
    instructions: str = ""
    input: Annotated[Literal["pads", "eeg", "imagery", "socket"], ANY_CASE] = "pads"
    assist: bool = False
    command: Annotated[list[str], BeforeValidator(_as_words)] = Field(default_factory=list)
    """The program that decodes a socket block, and its arguments, with placeholders."""
    learn: bool = True
    """With EEG or imagery as the input, whether the model is fitted again afterwards."""
    counterbalance: bool = False
    """Whether it changes places with the other such blocks from one participant to the next."""

    @property
    def by_eeg(self) -> bool:
        return self.input == "eeg"

    @property
    def is_drumming(self) -> bool:
        """Whether a song is played, as opposed to toe trials or rest."""
        return self.condition in DRUMMING

    @property
    def has_trials(self) -> bool:
        return self.condition.endswith("toes")

    @property
    def may_play_early(self) -> bool:
        """Whether `early_play` can hand this block from the pads to the decoder."""
        return self.condition == "real" and self.input == "pads"

    @property
    def group(self) -> str:
        """Blocks of one group count as the same thing in counterbalancing.

        The inputs pads and eeg are not told apart, since early play turns one into the other.
        """
        return self.in_words().removesuffix(" by eeg")

    def in_words(self) -> str:
        """Such as "real 'slow' by socket"."""
        label = f" '{self.label}'" if self.label else ""
        return self.condition + label + (f" by {self.input}" if self.input != "pads" else "")

    def length_seconds(self) -> float:
        if self.is_drumming:
            return self.chart(0).seconds
        return self.trials * self.trial_seconds if self.has_trials else self.seconds

    def toe_trials(self, seed: int) -> list[bool]:
        """Whether each trial is one of movement."""
        return random.Random(seed).sample(
            [index % 2 == 1 for index in range(self.trials)], self.trials
        )

    def chart(self, seed: int) -> Chart:
        chart = load_chart(locate_song(self.song, []), self.difficulty)
        if self.input == "imagery":
            return with_long_notes(chart, random.Random(seed))
        return chart.reshuffled(seed) if self.reshuffle else chart


def commands_of(steps: Iterable[Step]) -> list[list[str]]:
    """Each different command that these steps would run."""
    return [list(words) for words in dict.fromkeys(tuple(s.command) for s in steps) if words]


class StudyProtocol(Table):
    blocks: list[Step] = Field(min_length=1)

    early_play: bool = False
    """Whether real drumming may be played by EEG, as soon as the verdict allows."""

    def steps(self) -> list[Step]:
        return [step for step in self.blocks for _ in range(step.count)]

    def orders(self) -> list[Self]:
        """The protocol with its counterbalanced groups in every order, the file's own first.

        The rotations of one order follow each other. With three groups, each three orders are
        thus a Latin square, in which every group comes first, second and third once.
        """
        groups = list(dict.fromkeys(s.group for s in self.blocks if s.counterbalance))
        if not groups:
            return [self]
        orders = [[groups[0], *others] for others in permutations(groups[1:])]
        return [
            self._in_order(order[turn:] + order[:turn])
            for order in orders
            for turn in range(len(order))
        ]

    def for_participant(self, code: str) -> Self:
        """The order for this code's number: the first for P01, the second for P02, and so on."""
        orders, number = self.orders(), re.search(r"\d+", code)
        return orders[(int(number[0]) - 1) % len(orders) if number else 0]

    def _in_order(self, order: Sequence[str]) -> Self:
        """Each group's first block in this order, then each one's second in reverse, and so on.

        The mirror keeps tiredness from favouring a group. Other blocks stay where they are.
        """
        rounds: Counter[str] = Counter()
        placed: dict[tuple[int, int], Step] = {}
        for step in self.blocks:
            if step.counterbalance:
                round_number, place = rounds[step.group], order.index(step.group)
                placed[round_number, -place if round_number % 2 else place] = step
                rounds[step.group] += 1
        moved = (placed[key] for key in sorted(placed))
        blocks = [next(moved) if step.counterbalance else step for step in self.blocks]
        return self.model_copy(update={"blocks": blocks})
