"""The model that plays: which it is, whose, and how good."""

import time
from abc import ABC, abstractmethod
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import ClassVar

from brainsonfire._base import ALL_SIGNALS_NOTE, counted
from brainsonfire.config import Signals
from brainsonfire.decoding import parse_model, participant_codes, read_model_file
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.flows.players._player import Player
from brainsonfire.sessions import (
    MANIFEST,
    MODEL,
    Person,
    Session,
    model_name,
    newest_trained,
    trained_sessions,
)
from brainsonfire.wording import brief_in_words

_SECONDS_IN = {"day": 86_400, "hour": 3600, "minute": 60}


class SessionModel(ABC):
    """A session's model, read once. What plays and what a block is stamped with are these bytes."""

    FILE: ClassVar[str]
    """What a session calls a model of this kind."""
    LEARN_OPTIONS: ClassVar[tuple[str, ...]] = ()
    """What `bof learn` needs to fit one."""
    simulated: bool
    signals: Signals | None = None
    """What it listens to. None if that depends on the cap, so that only the decoder can say."""

    def __init__(self, folder: Path, path: Path | None = None) -> None:
        """`path` is for a model that does not lie in the session."""
        self.folder, self._path = folder, path or folder / self.FILE
        self.content = read_model_file(self._path)
        self.name = model_name(self.content)
        self._code, trained_at = self._read_card()
        self._is_pooled = len(participant_codes(self._code)) > 1
        self.person = self._owner()
        self._trained_at = self._path.stat().st_mtime
        with suppress(ValueError):  # version 1 does not say
            self._trained_at = datetime.fromisoformat(trained_at).timestamp()

    @abstractmethod
    def _read_card(self) -> tuple[str, str]:
        """Parse the model. Returns its participant's code, and when it was trained."""

    @abstractmethod
    def in_words(self) -> list[str]:
        """The lines that are shown before a song."""

    def _owner(self) -> Person | None:
        """None if that is unknown, or if the model is of several people."""
        code = self._code
        with suppress(BofError):
            session = Session(self.folder)
            if code in ("", session.participant, *session.manifest.former_codes):
                return session.person
        return Person(code) if code and not self._is_pooled else None

    @property
    def participant(self) -> str:
        return self.person.code if self.person else self._code

    def _origin_in_words(self) -> list[str]:
        whose = self.participant or "An unknown player"
        simulated = " on simulated EEG" if self.simulated else ""
        return [
            f"A model pooled from {whose}" if self._is_pooled else f"{whose}'s model",
            f"Trained {_ago(time.time() - self._trained_at)}{simulated}, in {self.folder.name}",
        ]


class ChosenModel(SessionModel):
    """A model of drum strokes."""

    FILE = MODEL

    def _read_card(self) -> tuple[str, str]:
        self.card = card = parse_model(self.content, self._path)[0].card
        self.verdict, self.signals = card.verdict, card.verdict.signals
        self.simulated = card.simulated
        return card.participant, card.trained_at

    @property
    def only_lane(self) -> Lane | None:
        """With one hand trained, all notes are that hand's."""
        return self.card.lanes[0] if len(self.card.lanes) == 1 else None

    def in_words(self) -> list[str]:
        verdict = self.verdict
        return [
            *self._origin_in_words(),
            brief_in_words(verdict),
            *[ALL_SIGNALS_NOTE] * (verdict.signals == "all"),
        ]


def model_for(player: Player) -> ChosenModel:
    """The model that was named; else the player's own newest; else anyone's newest."""
    record, root = player.record, Path(player.settings.sessions.folder)
    if player.session:
        return ChosenModel(player.session)
    if record and (record / MODEL).exists():
        return ChosenModel(record)
    person = Person(player.participant) if player.participant else None
    if record and (record / MANIFEST).exists():
        person = Session(record).person
    for folder in trained_sessions(root) if person else ():
        with suppress(BofError):  # another person's damaged model is no concern here
            model = ChosenModel(folder)
            if person and model.person and model.person.is_same(person):
                return model
    return ChosenModel(newest_trained(root))


def _ago(seconds: float) -> str:
    for unit, length in _SECONDS_IN.items():
        if count := int(max(seconds, 0) // length):
            return f"{counted(count, unit)} ago"
    return "just now"
