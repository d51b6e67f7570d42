"""Which model `bof decode` runs, given a session, a recipe or both."""

from pathlib import Path
from typing import NamedTuple

from brainsonfire._base import command_line
from brainsonfire.decoding import FittedModel, load_model
from brainsonfire.decoding.imagery import STARTING_WEIGHTS, ImageryModel, load_imagery_model
from brainsonfire.decoding.recipes import ImageryRecipe, recipe_named, stroke_recipe
from brainsonfire.errors import BofError
from brainsonfire.sessions import IMAGERY_MODEL, MODEL


class ModelFile(NamedTuple):
    """A model that has been chosen and not yet read."""

    path: Path
    is_imagery: bool = False
    recipe: str | None = None
    """The recipe of drum strokes that the user expects the file to hold."""

    def load(self) -> FittedModel | ImageryModel:
        folder = self.path.parent
        train = ("bof", "train", "--session", folder, "--recipe")
        if self.is_imagery:
            if folder.is_dir() and not self.path.exists():
                raise BofError(
                    f"There is no imagery model in {folder}. Leave out --session to use the "
                    f"starting weights, or run `{command_line(*train, ImageryRecipe.name)}`."
                )
            return load_imagery_model(self.path)
        model = load_model(self.path)
        if self.recipe not in (None, model.card.recipe):
            raise BofError(
                f"The model in {folder} was trained with the {model.card.recipe} recipe. "
                f"Leave out --recipe, or run `{command_line(*train, self.recipe)}`."
            )
        return model


def choose_model(session: Path | None, recipe: str | None) -> ModelFile:
    """With no recipe named, a session's model of drum strokes comes before its imagery model."""
    if recipe and isinstance(recipe_named(recipe.lower()), ImageryRecipe):
        return ModelFile(session / IMAGERY_MODEL if session else STARTING_WEIGHTS, is_imagery=True)
    expected = stroke_recipe(recipe.lower()).name if recipe else None
    if not session:
        raise BofError(
            "Name the session whose model to use, with --session DIR. "
            f"Only --recipe {ImageryRecipe.name} needs none."
        )
    if not recipe and not (session / MODEL).exists() and (session / IMAGERY_MODEL).exists():
        return ModelFile(session / IMAGERY_MODEL, is_imagery=True)
    return ModelFile(session / MODEL, recipe=expected)
