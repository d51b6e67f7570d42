"""Protocol files: which blocks a session has."""

import random
from pathlib import Path
from typing import Annotated, Literal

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


def load_protocol(name: str) -> StudyProtocol:
    folder = shipped("configs") / "protocols"
    path = Path(name) if Path(name).is_file() else folder / f"{name}.toml"
    if not path.is_file():
        known = ", ".join(sorted(file.stem for file in folder.glob("*.toml")))
        raise BofError(f"There is no protocol '{name}'. Give a file, or one of: {known}.")
    protocol = validate_table(StudyProtocol, read_toml(path), str(path))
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
    return protocol.model_copy(update={"blocks": beside})
