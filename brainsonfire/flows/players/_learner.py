"""Learning while playing: a child process fits a model, and the game takes it between songs."""

from __future__ import annotations

import subprocess
from pathlib import Path
from typing import Generic, TypeVar

from brainsonfire._base import Say, child_reports, start_child
from brainsonfire.errors import BofError
from brainsonfire.flows.players._chosen_model import SessionModel
from brainsonfire.sessions import replace_model

Model = TypeVar("Model", bound=SessionModel)


class Learner(Generic[Model]):
    """The child only writes a candidate. So a fit may die at any moment, and spoil no model."""

    def __init__(self, record: Path, say: Say, kind: type[Model]) -> None:
        self._kind = kind
        self._record, self._candidate, self._say = record, record / ".learned.npz", say
        self._child: subprocess.Popen[str] | None = None
        self.news: str | None = None
        """How the fit is going, or what came of it, for the results screen."""

    @property
    def busy(self) -> bool:
        return self._child is not None and self._child.poll() is None

    def start(self, model_file: Path, model_session: Path, low_priority: bool) -> None:
        """Fit a rival to the model in this file, which came from that session."""
        self.stop()  # a fit that is still running lacks the newest song
        paths = self._record, model_file, model_session, self._candidate
        arguments = ["learn", *self._kind.LEARN_OPTIONS, *(str(path.resolve()) for path in paths)]
        self._child = start_child(arguments, low_priority=low_priority)
        self.news = "Learning from that song..."

    def collect(self, wait: bool = False) -> Model | None:
        """If a fit has ended with a better model, store that in the session and return it."""
        if not (child := self._child) or (self.busy and not wait):
            return None
        if self.busy:
            self._say("Learning from that song...")
        reports, better = list(child_reports(child.stdout or ())), None
        self.news = " ".join(report.text for report in reports)
        if child.wait():
            self.news = f"The model stays. {self.news or 'The fit was stopped.'}"
        elif self._candidate.exists():
            try:
                replace_model(self._record, self._candidate.read_bytes(), self._kind.FILE)
                better = self._kind(self._record)
            except BofError as error:
                self.news = f"The model stays. {error}"
        self._say(self.news)
        self.stop()
        return better

    def forget_news(self) -> None:
        self.news = None

    def stop(self) -> None:
        if self._child:
            with self._child:
                self._child.kill()
        self._child = None
        self._candidate.unlink(missing_ok=True)
