"""Protocol files: which blocks a session has."""

import random
import re
from collections import Counter
from collections.abc import Sequence
from itertools import permutations
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field

from brainsonfire._base import ANY_CASE, Table, read_toml, shipped, validate_table
from brainsonfire.charts import Chart, load_chart, locate_song
from brainsonfire.errors import BofError
from brainsonfire.sessions import DRUMMING, Condition


class Step(Table):
    condition: Annotated[Condition, ANY_CASE]
    count: int = Field(default=1, ge=1, le=200)
    song: str = "training"
    reshuffle: bool = True
    trials: int = Field(default=12, ge=2, le=200)
    trial_seconds: float = Field(default=10, ge=2, le=60)
    instructions: str = ""
    input: Annotated[Literal["pads", "eeg"], ANY_CASE] = "pads"
    learn: bool = True
    """With EEG as the input, whether the model is fitted again afterwards."""
    counterbalance: bool = False
    """Whether it changes places with the other such blocks from one participant to the next."""

    @property
    def by_eeg(self) -> bool:
        return self.input == "eeg"

    @property
    def is_drumming(self) -> bool:
        return self.condition in DRUMMING

    def toe_trials(self, seed: int) -> list[bool]:
        """Whether each trial is one of movement."""
        return random.Random(seed).sample(
            [index % 2 == 1 for index in range(self.trials)], self.trials
        )

    def chart(self, seed: int) -> Chart:
        chart = load_chart(locate_song(self.song, []))
        return chart.reshuffled(seed) if self.reshuffle else chart


class StudyProtocol(Table):
    blocks: list[Step] = Field(min_length=1)

    early_play: bool = False
    """Whether real drumming may be played by EEG, as soon as the verdict allows."""

    def steps(self) -> list[Step]:
        return [step for step in self.blocks for _ in range(step.count)]

    def orders(self) -> list[Self]:
        """The protocol with its counterbalanced conditions in every order, the file's own first.

        The rotations of one order follow each other. With three conditions, each three orders are
        thus a Latin square, in which every condition comes first, second and third once.
        """
        conditions = list(dict.fromkeys(s.condition for s in self.blocks if s.counterbalance))
        if not conditions:
            return [self]
        orders = [[conditions[0], *others] for others in permutations(conditions[1:])]
        return [
            self._in_order(order[turn:] + order[:turn])
            for order in orders
            for turn in range(len(order))
        ]

    def for_participant(self, code: str) -> Self:
        """The order for this code's number: the first for P01, the second for P02, and so on."""
        orders, number = self.orders(), re.search(r"\d+", code)
        return orders[(int(number[0]) - 1) % len(orders) if number else 0]

    def _in_order(self, order: Sequence[Condition]) -> Self:
        """Each condition's first block in this order, then each one's second in reverse, and so on.

        The mirror keeps tiredness from favouring a condition. Other blocks stay where they are.
        """
        rounds: Counter[Condition] = Counter()
        placed: dict[tuple[int, int], Step] = {}
        for step in self.blocks:
            if step.counterbalance:
                round_number, place = rounds[step.condition], order.index(step.condition)
                placed[round_number, -place if round_number % 2 else place] = step
                rounds[step.condition] += 1
        moved = (placed[key] for key in sorted(placed))
        blocks = [next(moved) if step.counterbalance else step for step in self.blocks]
        return self.model_copy(update={"blocks": blocks})


def load_protocol(name: str) -> StudyProtocol:
    folder = shipped("configs") / "protocols"
    path = Path(name) if Path(name).is_file() else folder / f"{name}.toml"
    if not path.is_file():
        known = ", ".join(sorted(file.stem for file in folder.glob("*.toml")))
        raise BofError(f"There is no protocol '{name}'. Give a file, or one of: {known}.")
    protocol = validate_table(StudyProtocol, read_toml(path, newest=1), str(path))
    beside = [
        step.model_copy(update={"song": str((path.parent / step.song).resolve())})
        if (path.parent / step.song).exists()
        else step
        for step in protocol.blocks
    ]
    for step in beside:
        step.chart(0)  # a wrong song is found now, not with the volunteer waiting
        if step.condition == "play" or (step.by_eeg and not step.is_drumming):
            raise BofError(
                f"In {path}: a '{step.condition}' block cannot be played by {step.input}. "
                f"Choose from {', '.join(DRUMMING)}."
            )
    movable = Counter(step.condition for step in beside if step.counterbalance)
    if len(movable) == 1 or len(set(movable.values())) > 1:
        raise BofError(
            f"In {path}: counterbalancing needs two or more conditions, each in as many blocks. "
            "Put `counterbalance = true` on the same number of blocks of each."
        )
    return protocol.model_copy(update={"blocks": beside})
