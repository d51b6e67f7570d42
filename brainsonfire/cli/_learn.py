"""`bof learn`, which only the game starts."""

from pathlib import Path

from brainsonfire._base import end_with_parent, tell_parent
from brainsonfire.cli._common import AsChild, settings_for
from brainsonfire.flows import offline


def learn(
    record: Path,
    model_file: Path,
    model_session: Path,
    candidate: Path,
    recipe: str | None = None,
    child: AsChild = False,
) -> None:
    """Fit again after a song, and report what came of it."""
    if child:
        end_with_parent()
    from brainsonfire.decoding.recipes import ImageryRecipe, recipe_named

    # A model of drum strokes names its own recipe.
    is_imagery = recipe and isinstance(recipe_named(recipe), ImageryRecipe)
    fit = offline.learn_imagery if is_imagery else offline.learn
    news = fit(record, model_file, model_session, candidate, settings_for())
    tell_parent("remark", news)
