"""`bof learn`, which only the game starts."""

from pathlib import Path

from brainsonfire._base import end_with_parent, tell_parent
from brainsonfire.cli._common import AsChild, settings_for
from brainsonfire.flows import offline


def learn(
    record: Path, model_file: Path, model_session: Path, candidate: Path, child: AsChild = False
) -> None:
    """Fit again after a song, and report what came of it."""
    if child:
        end_with_parent()
    news = offline.learn(record, model_file, model_session, candidate, settings_for())
    tell_parent("remark", news)
