"""The `imagery` recipe's entry in the table. `decoding.imagery` fits, stores and runs it."""

from brainsonfire.decoding.recipes._recipe import Recipe
from brainsonfire.errors import BofError


class ImageryRecipe(Recipe):
    """It has starting weights, learns from long notes, and gives leans in place of strokes."""

    name = "imagery"
    purpose = "steers long notes by an imagined hand, for `bof play --input imagery`"
    can_be_held_to_brain = True

    def check_signals(self, asked: str | None) -> None:
        if (asked or "").lower() == "all":
            raise BofError(
                f"The {self.name} recipe is held to the brain wherever the cap allows it. "
                "Leave out --signals."
            )
