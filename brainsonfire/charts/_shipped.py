"""What the shipped songs are for, and the order in which a newcomer should meet them."""

from functools import cache

from brainsonfire._base import shipped

_LESSON = "first-steps"
IMAGERY_LESSON = "still-hands"
"""The first song for play by imagined movement."""
_FOR_FUN = ("spark", "slow-wave", "lantern-waltz", "mu-groove", "threshold")  # easiest first
_FOR_STUDIES = ("stepping-stones", "tide-pool", "night-train", "training")
_IN_ORDER = _LESSON, *_FOR_FUN, IMAGERY_LESSON, None, *_FOR_STUDIES  # None is the user's own


def suggested_rank(path: str) -> int:
    """Sorts the lesson first, then the songs for fun, the user's own, and the studies' songs."""
    name = _shipped_names().get(path)
    return _IN_ORDER.index(name)


def purpose_of(path: str) -> str:
    """A few words on a song that is not simply there to be played. Empty for all others."""
    name = _shipped_names().get(path)
    if name == _LESSON:
        return "The lesson: start here"
    if name == IMAGERY_LESSON:
        return "The lesson for play by thought"
    return "Written for calibration and studies" if name in _FOR_STUDIES else ""


@cache
def _shipped_names() -> dict[str, str]:
    return {str(shipped("songs") / name): name for name in _IN_ORDER if name}
