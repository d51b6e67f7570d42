"""A trained model, and its file: arrays and JSON in a zip, with nothing that can run."""

from __future__ import annotations

import io
import math
import zipfile
from dataclasses import dataclass, is_dataclass
from pathlib import Path
from typing import Any, Literal, get_type_hints

import numpy as np
from pydantic import Field

from brainsonfire import _limits
from brainsonfire._arrays import Floats
from brainsonfire._documents import Document
from brainsonfire._files import read_bytes, replace_file
from brainsonfire.decoding._erd import ErdScorer
from brainsonfire.decoding._guard import Baseline, Guard
from brainsonfire.decoding._paper import PaperScorer
from brainsonfire.decoding._resample import SAMPLES_PER_FRAME
from brainsonfire.decoding._runs import Timing
from brainsonfire.decoding._tuned import TunedScorer
from brainsonfire.errors import BofError
from brainsonfire.events import Lane

Scorer = PaperScorer | TunedScorer | ErdScorer
_NO_MOVEMENT = -10.0
_SCORERS = {"paper": PaperScorer, "tuned": TunedScorer, "erd": ErdScorer}
_CARD = "model.json"


class ModelCard(Document):
    KIND = "model"

    recipe: Literal["paper", "tuned", "erd"]
    method: str
    eeg: list[str] = Field(min_length=1, max_length=_limits.CHANNELS)
    eog: list[str] = Field(max_length=_limits.CHANNELS)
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
    verdict: dict[str, Any]

    @property
    def timing(self) -> Timing:
        return Timing(self.window_frames, self.lag_frames, self.tolerance_seconds)


class Scoring:
    """From the front end's samples to a movement score and a hand score at every frame."""

    def __init__(self, baseline: Baseline, scorer: Scorer) -> None:
        self.guard, self._score = Guard(baseline), scorer.start()

    def push(self, fast: Floats) -> Floats:
        repaired, unusable = self.guard.push(fast)
        stages = self._score(repaired)
        for rows in unusable:
            stages[rows.start // SAMPLES_PER_FRAME : rows.stop // SAMPLES_PER_FRAME, 0] = (
                _NO_MOVEMENT
            )
        return stages


@dataclass(frozen=True)
class Model:
    card: ModelCard
    baseline: Baseline
    scorer: Scorer

    def save(self, path: Path) -> None:
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            archive.writestr(_CARD, self.card.to_json())
            for name, array in (
                _arrays("baseline", self.baseline) | _arrays("scorer", self.scorer)
            ).items():
                with archive.open(f"{name}.npy", "w") as member:
                    np.save(member, array, allow_pickle=False)
        replace_file(path, content.getvalue())

    @classmethod
    def load(cls, path: Path) -> Model:
        if not path.parent.is_dir():
            raise BofError(f"There is no folder {path.parent}. Check --session.")
        if not path.is_file():
            raise BofError(
                f"There is no model in {path.parent}. Run `bof train --session {path.parent}`."
            )
        content = io.BytesIO(read_bytes(path, _limits.MODEL_BYTES))
        try:
            with zipfile.ZipFile(content) as archive:
                if sum(member.file_size for member in archive.infolist()) > _limits.MODEL_BYTES:
                    raise ValueError(f"it unpacks to over {_limits.MODEL_BYTES // 2**20} MB")
                card = ModelCard.from_json(archive.read(_CARD).decode(), path)
                baseline = _rebuild("baseline", Baseline, archive)
                model = cls(card, baseline, _rebuild("scorer", _SCORERS[card.recipe], archive))
            trial = np.zeros((64, len(card.eeg + card.eog)))
            if Scoring(baseline, model.scorer).push(trial).shape != (16, 2):
                raise ValueError("its arrays do not fit together")
        except BofError:
            raise
        except Exception as error:  # zip, zlib and numpy each have their own
            raise BofError(f"{path} is truncated or corrupt ({error}). Train it again.") from error
        return model


def _parts(kind: type) -> dict[str, Any]:
    composite = is_dataclass(kind) or hasattr(kind, "_fields")
    return get_type_hints(kind) if composite else {}


def _arrays(name: str, value: Any) -> dict[str, Floats]:
    """The names of the scorers' fields are thus part of the file format."""
    parts = [_arrays(f"{name}.{field}", getattr(value, field)) for field in _parts(type(value))]
    return {k: v for part in parts for k, v in part.items()} or {name: np.asarray(value, "<f8")}


def _rebuild(name: str, kind: Any, archive: zipfile.ZipFile) -> Any:
    if parts := _parts(kind):
        return kind(
            **{field: _rebuild(f"{name}.{field}", part, archive) for field, part in parts.items()}
        )
    with archive.open(f"{name}.npy") as member:
        np.lib.format.read_magic(member)
        shape, fortran, dtype = np.lib.format.read_array_header_1_0(member)
        values = np.frombuffer(member.read(), "<f8")
    if dtype != "<f8" or math.prod(shape) != len(values) or not (np.abs(values) < 1e30).all():
        raise ValueError(f"{name} does not hold the numbers it should")
    if kind is int and not 0 < values[0] <= 1000:
        raise ValueError(f"{name} is out of range")
    return (
        kind(values[0])
        if kind in (int, float)
        else values.reshape(shape, order="F" if fortran else "C")
    )
