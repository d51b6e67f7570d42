"""A fitted model, and the chain of stages that it makes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field, PlainSerializer, PlainValidator, model_validator

from brainsonfire._base import Document, Floats, limits
from brainsonfire.decoding.recipes import NO_MOVEMENT, Scorer, TrainedBlock
from brainsonfire.decoding.signal import SAMPLES_PER_FRAME, Alignment, Baseline, Guard, Timing
from brainsonfire.events import Lane
from brainsonfire.verdict import Verdict


def _as_verdict(given: Verdict | dict[str, Any]) -> Verdict:
    return given if isinstance(given, Verdict) else Verdict.of_json(given)


def participant_codes(stored: str) -> list[str]:
    """The people of a model. Files store several as one text, such as `P01+P02`."""
    return stored.split("+")


class ModelCard(Document):
    """All of a model but its arrays: how it decodes, whose it is, and how well it did."""

    KIND = "model"
    VERSION = 3

    recipe: str
    method: str
    eeg: list[str] = Field(min_length=1, max_length=limits.CHANNELS)
    eog: list[str] = Field(max_length=limits.CHANNELS)
    lanes: list[Lane] = Field(min_length=1)
    window_frames: int = Field(ge=2, le=160)
    lag_frames: int = Field(ge=-2, le=40)
    tolerance_seconds: float = Field(gt=0, le=10)
    refractory_seconds: float = Field(gt=0, le=10)
    threshold: float
    assisted_threshold: float
    confidence: tuple[float, float]
    """Slope and intercept from a peak's score to the log-odds that it is a movement."""
    simulated: bool = False
    participant: str = ""
    """A code. A model of several people's data has all their codes, joined by a plus sign."""
    trained_at: str = ""
    """ISO 8601, with the time zone."""
    program_version: str | None = None
    """Of the program that trained it. Before version 3 it was not stored."""
    conditions: list[str] = Field(default_factory=list)
    """Of the blocks that it was trained on."""
    blocks: list[TrainedBlock] = Field(default_factory=list)
    """Those that it was trained on. Empty in version 1."""
    dropped_blocks: list[str] = Field(default_factory=list)
    """The fingerprints of old blocks that learning left out for lack of time, and will not use."""
    false_alarms_per_min: float | None = Field(default=None, gt=0)
    """The budget that its threshold was set for."""
    asked_for_brain: bool = False
    """Whether it was to be held to the brain. `verdict.signals` says whether the cap allowed it."""
    verdict: Annotated[Verdict, PlainValidator(_as_verdict), PlainSerializer(Verdict.as_json)]

    @model_validator(mode="before")
    @classmethod
    def _upgrade(cls, fields: dict[str, Any]) -> dict[str, Any]:
        """Version 2 kept only the blocks' fingerprints, under the key `signals`."""
        kept = {key: value for key, value in fields.items() if key != "signals"}
        return {"blocks": [{"fingerprint": one} for one in fields.get("signals", [])]} | kept

    @property
    def fingerprints(self) -> set[str]:
        return {block.fingerprint for block in self.blocks}

    @property
    def participants(self) -> list[str]:
        return participant_codes(self.participant)

    @property
    def timing(self) -> Timing:
        return Timing(self.window_frames, self.lag_frames, self.tolerance_seconds)


class SignalChain:
    """From the front end's samples to a movement score and a hand score at every frame."""

    def __init__(
        self, baseline: Baseline, scorer: Scorer, earlier: Alignment | None = None
    ) -> None:
        self.guard, self._score = Guard(baseline, earlier), scorer.start()

    def push(self, fast: Floats) -> Floats:
        repaired, unusable = self.guard.push(fast)
        stages = self._score(repaired)
        for rows in unusable:
            stages[rows.start // SAMPLES_PER_FRAME : rows.stop // SAMPLES_PER_FRAME, 0] = (
                NO_MOVEMENT
            )
        return stages


@dataclass(frozen=True)
class FittedModel:
    card: ModelCard
    baseline: Baseline
    scorer: Scorer
