"""The model file: a zip of `model.json` and arrays, with nothing in it that can run.

This module is the format. Each array's name is spelled out here, once for writing and once for
reading, so that renaming a field elsewhere cannot change a stored model.

Version 2 adds `baseline.rhythms`, `scorer.due.*` and the slow view's early filters. Each may be
absent, as all are in version 1, and the decoder then goes without alignment or early answers.
A block played by EEG keeps its model with `alignment.*` added: the state that it started from.
"""

from pathlib import Path
from typing import Any

import numpy as np

from brainsonfire._base import command_line, limits, read_bytes, replace_file
from brainsonfire.decoding._model import FittedModel, ModelCard, SignalChain
from brainsonfire.decoding.recipes import (
    BandView,
    ErdRecipe,
    PaperRecipe,
    Recipe,
    SlowView,
    StoredArrays,
    TunedRecipe,
    Views,
    pack_model,
    unpack_model,
)
from brainsonfire.decoding.signal import Alignment, Baseline
from brainsonfire.errors import BofError


def _arrays(model: FittedModel) -> dict[str, Any]:
    recipe = model.recipe
    arrays: dict[str, Any] = {"baseline.covariance": model.baseline.covariance}
    if model.baseline.rhythms is not None:
        arrays["baseline.rhythms"] = model.baseline.rhythms
    if isinstance(recipe, PaperRecipe):
        return arrays | {
            "scorer.cleaning": recipe.cleaning,
            "scorer.weights": recipe.weights,
            "scorer.biases": recipe.biases,
            "scorer.power_limit": recipe.power_limit,
            "scorer.rest_mean": recipe.rest_mean,
            "scorer.rest_sd": recipe.rest_sd,
        }
    if isinstance(recipe, ErdRecipe):
        return arrays | {
            "scorer.upper": recipe.upper,
            "scorer.shortest_frames": recipe.shortest_frames,
        }
    if isinstance(recipe, TunedRecipe):
        if recipe.due:
            arrays |= {"scorer.due.weights": recipe.due.weights, "scorer.due.bias": recipe.due.bias}
        return arrays | {
            "scorer.views.slow.whitening": recipe.views.slow.whitening,
            "scorer.views.slow.filters": recipe.views.slow.filters,
            "scorer.views.bands.patterns": recipe.views.bands.patterns,
            "scorer.views.bands.window": recipe.views.bands.window,
            "scorer.views.bands.weights": recipe.views.bands.weights,
            "scorer.views.bands.biases": recipe.views.bands.biases,
            "scorer.hand.weights": recipe.hand.weights,
            "scorer.hand.bias": recipe.hand.bias,
            "scorer.movement.weights": recipe.movement.weights,
            "scorer.movement.bias": recipe.movement.bias,
            "scorer.boundary": recipe.boundary,
        }
    raise BofError(
        "A model with a classifier of your own cannot be saved: a model file holds only numbers, "
        "so that opening one never runs code. Keep the script that trains it."
    )


def _recipe(name: str, stored: StoredArrays) -> Recipe:
    if name == "paper":
        return PaperRecipe(
            stored.array("scorer.cleaning"),
            stored.array("scorer.weights"),
            stored.array("scorer.biases"),
            stored.number("scorer.power_limit"),
            stored.number("scorer.rest_mean"),
            stored.number("scorer.rest_sd"),
        )
    if name == "erd":
        return ErdRecipe(stored.number("scorer.upper"), stored.count("scorer.shortest_frames"))
    slow = SlowView(
        stored.array("scorer.views.slow.whitening"), stored.array("scorer.views.slow.filters")
    )
    bands = BandView(
        stored.array("scorer.views.bands.patterns"),
        stored.count("scorer.views.bands.window"),
        stored.array("scorer.views.bands.weights"),
        stored.array("scorer.views.bands.biases"),
    )
    return TunedRecipe(
        Views(slow, bands),
        stored.linear("scorer.hand"),
        stored.linear("scorer.movement"),
        stored.number("scorer.boundary"),
        stored.linear("scorer.due") if stored.has("scorer.due.bias") else None,
    )


def model_bytes(model: FittedModel, alignment: Alignment | None = None) -> bytes:
    arrays = _arrays(model)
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
        rhythms = stored.array("baseline.rhythms") if stored.has("baseline.rhythms") else None
        baseline = Baseline(stored.array("baseline.covariance"), rhythms)
        model = FittedModel(card, baseline, _recipe(card.recipe, stored))
        alignment = None
        if stored.has("alignment.pieces"):
            alignment = Alignment(
                stored.array("alignment.covariance"), stored.count("alignment.pieces")
            )
        trial = np.zeros((64, len(card.eeg + card.eog)))
        stages = SignalChain(baseline, model.recipe, alignment).push(trial)
        if stages.shape not in ((16, 2), (16, 3)):
            raise ValueError("its arrays do not fit together")
    return model, alignment
