"""Learning while playing: a child process fits, and the game takes the model between songs."""

import os
import subprocess
import sys
from pathlib import Path
from typing import Self

from brainsonfire._base import Say
from brainsonfire.config import Settings
from brainsonfire.decoding import load_model, save_model
from brainsonfire.eeg import Recording, distinct, fingerprint
from brainsonfire.errors import BofError
from brainsonfire.flows._chosen_model import ChosenModel
from brainsonfire.sessions import MANIFEST, MODEL, Session, open_sessions, replace_model

_CANDIDATE = ".learned.npz"


def learn(record: Path, playing: Path, settings: Settings) -> str:
    """The child's work. A better model than `playing`'s is left in `record`. Returns the news."""
    from brainsonfire.decoding.training import relearn

    old, whose = load_model(playing / MODEL), Session(record)
    others = [record / path for path in whose.manifest.learns_with]
    sessions = open_sessions([*(f for f in others if (f / MANIFEST).exists()), record])
    known, played, conditions = list[Recording](), list[Recording](), dict[str, None]()
    for session in sessions:
        if (session.participant, session.simulated) != (whose.participant, whose.simulated):
            continue
        wanted = session.labelled(*old.card.conditions or ["real"])
        blocks = [b for b in session.blocks if b in wanted or (b.live and b.labelled)]
        if blocks and blocks[-1].status == "open":  # the next song has begun
            blocks.pop()
        for block, recording in zip(blocks, session.read(blocks)):
            unseen = block.live and fingerprint(recording) not in old.card.signals
            (played if unseen else known).append(recording)
            conditions[block.condition] = None
    found = relearn(old, distinct(known, []), played, settings.decoder)
    rates = f"{found.new_hit_rate:.0%} hits on unseen songs, against {found.old_hit_rate:.0%}"
    if not found.better:
        return f"The model stays: a new one did no better ({rates})."
    card = found.model.card
    card.participant, card.simulated = whose.participant, whose.simulated
    card.conditions = list(conditions)
    save_model(found.model, record / _CANDIDATE)
    return f"A new model plays from now on: {rates}."


class Learner:
    """The game's side. Only it replaces the session's model, so a fit may die at any moment."""

    def __init__(self, record: Path, model: ChosenModel, say: Say) -> None:
        self._record, self._say = record, say
        self._child: subprocess.Popen[str] | None = None
        self.model = model
        self.news: str | None = None

    @property
    def busy(self) -> bool:
        return self._child is not None and self._child.poll() is None

    def start(self) -> None:
        self.collect()  # one that ended during the song
        self._stop()  # one that has not would lack that song
        folders = self._record, self.model.folder
        self._child = subprocess.Popen(
            [sys.executable, "-m", "brainsonfire", "learn", *(str(f.resolve()) for f in folders)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            encoding="utf-8",
            env=os.environ | {"PYTHONUTF8": "1"},
            creationflags=getattr(subprocess, "IDLE_PRIORITY_CLASS", 0),  # Windows has no `nice`
        )
        self.news = "Learning from that song..."

    def collect(self, wait: bool = False) -> None:
        """Take the model of a fit that has ended. Never call it during a song."""
        if not (child := self._child) or (self.busy and not wait):
            return
        if self.busy:
            self._say(self.news or "")
        assert child.stdout
        self.news = child.stdout.read().strip()
        if child.wait():
            self.news = "The model stays: the fit was stopped."
        elif (candidate := self._record / _CANDIDATE).exists():
            try:
                replace_model(self._record, candidate.read_bytes())
                self.model = ChosenModel(self._record)
            except BofError as error:
                self.news = f"The model stays. {error}"
        self._say(self.news)
        self._stop()

    def _stop(self) -> None:
        if self._child:
            with self._child:
                self._child.kill()
        self._child = None
        (self._record / _CANDIDATE).unlink(missing_ok=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        try:
            self.collect(wait=kind is not KeyboardInterrupt)
        finally:
            self._stop()
