"""The model file: a zip of `model.json` and arrays, with nothing in it that can run.

This module is the format. Each array's name is spelled out here, once for writing and once for
reading, so that renaming a field elsewhere cannot change a stored model.

Version 2 adds `baseline.rhythms`, `scorer.due.*` and the slow view's early filters. Each may be
absent, as all are in version 1, and the decoder then goes without alignment or early answers.
A block played by EEG keeps its model with `alignment.*` added: the state that it started from.
"""

import io
import math
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from brainsonfire._base import Floats, command_line, limits, read_bytes, replace_file
from brainsonfire.decoding._model import FittedModel, ModelCard, SignalChain
from brainsonfire.decoding.classifiers import Linear
from brainsonfire.decoding.recipes import (
    BandView,
    ErdRecipe,
    PaperRecipe,
    Recipe,
    SlowView,
    TunedRecipe,
    Views,
)
from brainsonfire.decoding.signal import Alignment, Baseline
from brainsonfire.errors import BofError

_CARD = "model.json"
_LARGEST_VALUE = 1e30
_LARGEST_COUNT = 1000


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


class _Archive:
    """Reads arrays by name, and refuses whatever is not plain, finite numbers."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive

    def has(self, name: str) -> bool:
        return f"{name}.npy" in self._archive.namelist()

    def array(self, name: str) -> Floats:
        with self._archive.open(f"{name}.npy") as member:
            np.lib.format.read_magic(member)
            shape, fortran, dtype = np.lib.format.read_array_header_1_0(member)
            values = np.frombuffer(member.read(), "<f8")
        sound = math.prod(shape) == len(values) and (np.abs(values) < _LARGEST_VALUE).all()
        if dtype != "<f8" or not sound:
            raise ValueError(f"{name} does not hold the numbers it should")
        return values.reshape(shape, order="F" if fortran else "C")

    def number(self, name: str) -> float:
        return float(self.array(name).item())

    def count(self, name: str) -> int:
        if not 0 < (value := self.number(name)) <= _LARGEST_COUNT:
            raise ValueError(f"{name} is out of range")
        return int(value)

    def linear(self, name: str) -> Linear:
        return Linear(self.array(f"{name}.weights"), self.number(f"{name}.bias"))


def _recipe(name: str, stored: _Archive) -> Recipe:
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
    content, arrays = io.BytesIO(), _arrays(model)
    if alignment:
        arrays |= {
            "alignment.covariance": alignment.covariance,
            "alignment.pieces": alignment.pieces,
        }
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(_CARD, model.card.to_json())
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w") as member:
                np.save(member, np.asarray(array, "<f8"), allow_pickle=False)
    return content.getvalue()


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
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.MODEL_BYTES:
                raise ValueError(f"it unpacks to over {limits.MODEL_BYTES // 2**20} MB")
            card, stored = (
                ModelCard.from_json(archive.read(_CARD).decode(), path),
                _Archive(archive),
            )
            rhythms = stored.array("baseline.rhythms") if stored.has("baseline.rhythms") else None
            baseline = Baseline(stored.array("baseline.covariance"), rhythms)
            model = FittedModel(card, baseline, _recipe(card.recipe, stored))
            alignment = None
            if stored.has("alignment.pieces"):
                alignment = Alignment(
                    stored.array("alignment.covariance"), stored.count("alignment.pieces")
                )
        trial = np.zeros((64, len(card.eeg + card.eog)))
        if SignalChain(baseline, model.recipe, alignment).push(trial).shape not in (
            (16, 2),
            (16, 3),
        ):
            raise ValueError("its arrays do not fit together")
    except BofError:
        raise
    except Exception as error:  # zip, zlib and numpy each have their own
        raise BofError(f"{path} is truncated or corrupt ({error}). Train it again.") from error
    return model, alignment
