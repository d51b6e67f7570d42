"""Protocol files: which blocks a session has."""

import random
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

from pydantic import Field

from brainsonfire import _toml
from brainsonfire._files import shipped
from brainsonfire.charts import Chart, load_chart
from brainsonfire.charts._library import locate_song
from brainsonfire.eeg import Movement
from brainsonfire.errors import BofError
from brainsonfire.events import Hit, Lane
from brainsonfire.sessions._manifest import DRUMMING, Condition
from brainsonfire.sessions._session import SessionWriter


class Step(_toml.Table):
    condition: Annotated[Condition, _toml.ANY_CASE]
    count: int = Field(default=1, ge=1, le=200)
    song: str = "training"
    reshuffle: bool = True
    trials: int = Field(default=12, ge=2, le=200)
    trial_seconds: float = Field(default=10, ge=2, le=60)
    instructions: str = ""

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


class Protocol(_toml.Table):
    blocks: list[Step] = Field(min_length=1)

    def steps(self) -> list[Step]:
        return [step for step in self.blocks for _ in range(step.count)]


def load_protocol(name: str) -> Protocol:
    folder = shipped("configs") / "protocols"
    path = Path(name) if Path(name).is_file() else folder / f"{name}.toml"
    if not path.is_file():
        known = ", ".join(sorted(file.stem for file in folder.glob("*.toml")))
        raise BofError(f"There is no protocol '{name}'. Give a file, or one of: {known}.")
    protocol = _toml.validate(Protocol, _toml.read(path), str(path))
    beside = [
        step.model_copy(update={"song": str((path.parent / step.song).resolve())})
        if (path.parent / step.song).exists()
        else step
        for step in protocol.blocks
    ]
    for step in beside:
        step.chart(0)  # a wrong song is found now, not with the volunteer waiting
    return Protocol(blocks=beside)


def write_simulated(
    session: SessionWriter,
    protocol: Protocol,
    strength: str,
    person: int,
    sfreq: float,
    progress: Callable[[str, float], None],
) -> None:
    from brainsonfire.sessions._simulated import add_simulated_block, simulate_song, simulate_toes

    steps = protocol.steps()
    for take, step in enumerate(steps):
        progress(
            f"Simulating block {take + 1} of {len(steps)} ({step.condition})", take / len(steps)
        )
        if step.is_drumming:
            notes = [Movement(*note) for note in step.chart(1000 * person + take).notes]
            due = [Hit(note.time, note.lane) for note in notes]
            recording = simulate_song(due, step.condition, strength, person, take, sfreq)
        else:
            length, moving = step.trial_seconds, step.toe_trials(1000 * person + take)
            notes = [
                Movement(1 + n * length, Lane.RIGHT, length) for n, on in enumerate(moving) if on
            ]
            recording = simulate_toes(
                notes, 1.5 + len(moving) * length, strength, person, take, sfreq
            )
        add_simulated_block(session, step.condition, recording, notes)
