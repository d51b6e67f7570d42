"""Brains on Fire: a two-lane drum game played with brain signals."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from brainsonfire.decoding._epochs import EpochClassifier

__all__ = ["EpochClassifier", "__version__"]
__version__ = "0.1.0"


def __getattr__(name: str) -> Any:
    # scikit-learn takes a second to import, which the game should not wait for.
    if name != "EpochClassifier":
        raise AttributeError(f"module 'brainsonfire' has no attribute '{name}'")
    from brainsonfire.decoding._epochs import EpochClassifier

    return EpochClassifier
