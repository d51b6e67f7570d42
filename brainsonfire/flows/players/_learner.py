"""Learning while playing: a child process fits a model, and the game takes it between songs."""

from __future__ import annotations

from pathlib import Path
from typing import Generic, TypeVar

from brainsonfire._base import Say
from brainsonfire.errors import BofError
from brainsonfire.flows.live import ChildProcess, bof_command
from brainsonfire.flows.players._chosen_model import SessionModel
from brainsonfire.sessions import replace_model

Model = TypeVar("Model", bound=SessionModel)


class Learner(Generic[Model]):
    """The child only writes a candidate. So a fit may die at any moment, and spoil no model."""

    def __init__(self, record: Path, say: Say, kind: type[Model], config: str | None) -> None:
        self._kind, self._config = kind, config
        self._record, self._candidate, self._say = record, record / ".learned.npz", say
        self._child: ChildProcess | None = None
        self.news: str | None = None
        """How the fit is going, or what came of it, for the results screen."""

    @property
    def busy(self) -> bool:
        return self._child is not None and self._child.status is None

    def start(self, model_file: Path, model_session: Path, low_priority: bool) -> None:
        """Fit a candidate to replace the model in this file, which came from that session."""
        self.stop()  # a fit that is still running lacks the newest song
        paths = self._record, model_file, model_session, self._candidate
        arguments = ["learn", *self._kind.LEARN_OPTIONS, *(str(path.resolve()) for path in paths)]
        command = bof_command(*arguments, config=self._config)
        self._child = ChildProcess(command, grace_seconds=0, low_priority=low_priority)
        self.news = "Learning from that song..."

    def collect(self, wait: bool = False) -> Model | None:
        """If a fit has ended with a better model, store that in the session and return it."""
        if not (child := self._child) or (self.busy and not wait):
            return None
        if self.busy:
            self._say("Learning from that song...")
        status, better = child.wait(), None
        self.news = " ".join(report.text for report in child.reports)
        if status:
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
            self._child.close()
        self._child = None
        self._candidate.unlink(missing_ok=True)
