from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from helpers import as_raw, simulated

from brainsonfire import EpochClassifier, Model, train
from brainsonfire.config import RECIPES
from brainsonfire.decoding import load_model, save_model
from brainsonfire.decoding.recipes import Scorer, StrokeRecipe, all_recipes, recipe_named
from brainsonfire.decoding.signal import last_of_each_frame
from brainsonfire.decoding.training import prepare
from brainsonfire.errors import BofError

STORED = Path(__file__).parents[2] / "fixtures/v3/tuned/model.npz"


@dataclass(frozen=True)
class DipScorer(Scorer):
    spread: float

    def start(self):
        return lambda fast: last_of_each_frame(fast) @ [[-1, -1], [-1, 1]] / self.spread

    def arrays(self):
        return {"scorer.spread": self.spread}


class DipRecipe(StrokeRecipe):
    name = "dip"

    def electrodes(self, eeg, eog):
        return ["C3", "C4"], []

    def fitter(self, context):
        return lambda folds: DipScorer(float(folds[0][0].fast.std()))

    def restore(self, stored):
        return DipScorer(stored.number("scorer.spread"))


def test_each_recipe_has_the_name_that_the_table_gives_it():
    assert [recipe.name for recipe in all_recipes()] == list(RECIPES)


def test_one_line_in_the_table_lets_a_new_recipe_be_trained_stored_and_run(monkeypatch, tmp_path):
    monkeypatch.setitem(RECIPES, "dip", f"{__name__}:DipRecipe")
    raw = as_raw(simulated(0, sfreq=128, notes=20))
    model = train(raw, recipe="dip", false_alarms=30)
    model.save(tmp_path / "dip.npz")
    assert model.channels == ["C3", "C4"]
    assert Model.load(tmp_path / "dip.npz").decode(raw) == model.decode(raw) != []


def test_an_unknown_name_is_an_error_wherever_it_comes_from(settings, tmp_path):
    with pytest.raises(BofError, match=r"no recipe 'best'\. Choose from tuned, paper"):
        recipe_named("best")
    with pytest.raises(BofError, match="no recipe 'best'"):
        prepare([], settings.decoder.model_copy(update={"recipe": "best"}))
    model = load_model(STORED)
    model.card.recipe = "best"
    save_model(model, tmp_path / "model.npz")
    with pytest.raises(BofError, match="'best', that this program does not have"):
        load_model(tmp_path / "model.npz")


@pytest.mark.parametrize("name", ["best", "erd"])
def test_cut_out_trials_name_the_recipes_that_can_classify_them(name):
    with pytest.raises(ValueError, match=f"'tuned', 'paper', 'rhythms', not '{name}'"):
        EpochClassifier(128, name).fit(np.zeros((4, 2, 128)), [0, 1, 0, 1])


def test_a_recipe_for_something_else_is_refused_for_drum_strokes(settings):
    with pytest.raises(BofError, match=r"(?s)cut-out trials.*tuned, paper, erd\."):
        prepare([], settings.changed("decoder", recipe="rhythms").decoder)
