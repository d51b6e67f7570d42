"""The drum game's model file. Each recipe names its own arrays, which begin with `scorer.`.

Each array's name is spelled out, once for writing and once for reading, so that renaming a field
cannot change a stored model.

Version 2 adds `baseline.rhythms`, `scorer.due.*` and the slow view's early filters. Each may be
absent, as all are in version 1, and the decoder then goes without alignment or early answers.
A block played by EEG keeps its model with `alignment.*` added: the state that it started from.
"""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from brainsonfire._base import command_line, limits, read_bytes, replace_file
from brainsonfire.config import RECIPES
from brainsonfire.decoding._model import FittedModel, ModelCard, SignalChain
from brainsonfire.decoding.recipes import pack_model, stroke_recipe, unpack_model
from brainsonfire.decoding.signal import Alignment, Baseline
from brainsonfire.errors import BofError


def model_bytes(model: FittedModel, alignment: Alignment | None = None) -> bytes:
    arrays: dict[str, ArrayLike] = {"baseline.covariance": model.baseline.covariance}
    if model.baseline.rhythms is not None:
        arrays["baseline.rhythms"] = model.baseline.rhythms
    arrays |= model.scorer.arrays()
    if alignment:
        arrays |= {
            "alignment.covariance": alignment.covariance,
            "alignment.pieces": alignment.pieces,
        }
    return pack_model(model.card.to_json(), arrays)


def save_model(model: FittedModel, path: Path) -> None:
    replace_file(path, model_bytes(model))


def load_model(path: Path) -> FittedModel:
    return load_aligned(path)[0]


def load_aligned(path: Path) -> tuple[FittedModel, Alignment | None]:
    """The model, and the alignment that is stored with it, if any."""
    return parse_model(read_model_file(path), path)


def read_model_file(path: Path) -> bytes:
    if not path.parent.is_dir():
        raise BofError(f"There is no folder {path.parent}. Check the session's path.")
    if not path.is_file():
        cure = command_line("bof", "train", "--session", path.parent)
        raise BofError(f"There is no model in {path.parent}. Run `{cure}`.")
    return read_bytes(path, limits.MODEL_BYTES)


def parse_model(content: bytes, path: Path) -> tuple[FittedModel, Alignment | None]:
    """The model in a file's content, and its alignment. `path` only names the file in errors."""
    with unpack_model(content, path) as (card_json, stored):
        card = ModelCard.from_json(card_json, path)
        if card.recipe not in RECIPES:
            raise BofError(
                f"{path} was trained with a recipe, {card.recipe!r:.40}, that this program does "
                "not have. Upgrade Brains on Fire, or train it again."
            )
        rhythms = stored.array("baseline.rhythms") if stored.has("baseline.rhythms") else None
        baseline = Baseline(stored.array("baseline.covariance"), rhythms)
        model = FittedModel(card, baseline, stroke_recipe(card.recipe).restore(stored))
        alignment = None
        if stored.has("alignment.pieces"):
            alignment = Alignment(
                stored.array("alignment.covariance"), stored.count("alignment.pieces")
            )
        trial = np.zeros((64, len(card.eeg + card.eog)))
        stages = SignalChain(baseline, model.scorer, alignment).push(trial)
        if stages.shape not in ((16, 2), (16, 3)):
            raise ValueError("its arrays do not fit together")
    return model, alignment
