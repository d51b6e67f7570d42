"""A model of imagined hands, and its file."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from pydantic import Field

from brainsonfire._base import Document, Floats, limits
from brainsonfire.config import Signals
from brainsonfire.decoding import participant_codes, read_model_file
from brainsonfire.decoding.imagery._features import FEATURE_SHAPE
from brainsonfire.decoding.recipes import TrainedBlock, pack_model, unpack_model
from brainsonfire.steering import Steering

STARTING_WEIGHTS = Path(__file__).with_name("starting-weights.npz")
"""The model that everyone starts from. scripts/starting_weights.py makes it."""
DEFAULT_PHYSIONET_PERSON = 7
"""Who plays `bof demo --physionet`. The starting weights have not seen this person."""


@dataclass(frozen=True)
class Artefacts:
    """Patterns on the scalp that went with a player's lanes, and are not the motor cortex's."""

    electrodes: tuple[str, ...] = ()
    patterns: Floats = field(default_factory=lambda: np.empty((0, 0)))
    """(electrodes, patterns)."""

    def at(self, names: list[str]) -> Floats:
        """(names, patterns). There are none for electrodes at which they were not measured."""
        if not set(names) <= set(self.electrodes):
            return np.empty((len(names), 0))
        return self.patterns[[self.electrodes.index(name) for name in names]]


class ImageryCard(Document):
    """All of a model but its arrays: whose it is, and how well it did."""

    KIND = "imagery-model"
    VERSION = 4

    participant: str = ""
    trained_at: str = ""
    """ISO 8601, with the time zone."""
    program_version: str = ""
    simulated: bool = False
    conditions: list[str] = Field(default_factory=list)
    blocks: list[TrainedBlock] = Field(default_factory=list)
    """Those of the player that it learnt from."""
    own_notes: int = Field(default=0, ge=0)
    """How many of the player's notes it learnt from."""
    steering: Steering | None = None
    """On the player's notes, each judged by a model that had learnt only from earlier ones."""
    signals: Signals = "brain"
    artefact_electrodes: list[str] = Field(default_factory=list, max_length=limits.CHANNELS)
    """The rows of the array `artefacts`."""
    physionet_people: list[int] = Field(default_factory=list)
    """Those whom the starting weights learnt from."""
    physionet_shares: dict[int, float] = Field(default_factory=dict)
    """The share of notes that each person won, with starting weights that had not seen them."""

    @property
    def participants(self) -> list[str]:
        return participant_codes(self.participant)


@dataclass(frozen=True)
class ImageryModel:
    card: ImageryCard
    weights: Floats
    """In `FEATURE_SHAPE`."""
    bias: float = 0.0
    artefacts: Artefacts = field(default_factory=Artefacts)

    def log_odds(self, features: Floats) -> Floats:
        """For the right hand, of features that are (..., bands, areas)."""
        return np.sum(features * self.weights, axis=(-2, -1)) + self.bias


def imagery_model_bytes(model: ImageryModel) -> bytes:
    electrodes = list(model.artefacts.electrodes)
    card = model.card.model_copy(update={"artefact_electrodes": electrodes})
    arrays = {"weights": model.weights, "artefacts": model.artefacts.patterns}
    return pack_model(card.to_json(), {**arrays, "bias": model.bias})


def parse_imagery_model(content: bytes, path: Path) -> ImageryModel:
    """`path` is only used in error messages."""
    with unpack_model(content, path) as (card_json, stored):
        card = ImageryCard.from_json(card_json, path)
        weights, patterns = stored.array("weights"), stored.array("artefacts")
        fits = patterns.ndim == 2 and len(patterns) == len(card.artefact_electrodes)
        if weights.shape != FEATURE_SHAPE or not fits:
            raise ValueError("its arrays have the wrong shape")
        artefacts = Artefacts(tuple(card.artefact_electrodes), patterns)
        return ImageryModel(card, weights, stored.number("bias"), artefacts)


def load_imagery_model(path: Path) -> ImageryModel:
    return parse_imagery_model(read_model_file(path), path)
