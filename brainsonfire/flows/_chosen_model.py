"""The model that plays: which it is, whose, and how good."""

import hashlib
import time
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from brainsonfire._base import ALL_SIGNALS_NOTE
from brainsonfire.config import Settings
from brainsonfire.decoding import Verdict, load_model
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.inputs import EegInput
from brainsonfire.sessions import MODEL, Session

_NAME_DIGITS = 12
_AGES = (("day", 86_400), ("hour", 3600), ("minute", 60))


class ChosenModel:
    """Opens the model of a session's folder, which also checks it."""

    def __init__(self, folder: Path) -> None:
        path = folder / MODEL
        self.folder, self.card = folder, load_model(path).card
        self.verdict = Verdict.of_json(self.card.verdict)
        self.name = hashlib.sha256(path.read_bytes()).hexdigest()[:_NAME_DIGITS]
        self.participant = self.card.participant
        if not self.participant:  # version 1 does not say
            with suppress(BofError):
                self.participant = Session(folder).participant
        self._trained_at = path.stat().st_mtime
        with suppress(ValueError):
            self._trained_at = datetime.fromisoformat(self.card.trained_at).timestamp()

    @property
    def only_lane(self) -> Lane | None:
        """With one hand trained, all notes are that hand's."""
        return self.card.lanes[0] if len(self.card.lanes) == 1 else None

    def in_words(self) -> list[str]:
        verdict, whose = self.verdict, self.participant or "An unknown player"
        simulated = " on simulated EEG" if self.card.simulated else ""
        return [
            f"{whose}'s model",
            f"Trained {_ago(time.time() - self._trained_at)}{simulated}, in {self.folder.name}",
            f"{verdict.headline}: {verdict.hit_rate:.0%} hits, "
            f"{verdict.false_alarms_per_min:.1f} false alarms a minute",
            *[ALL_SIGNALS_NOTE] * (verdict.signals == "all"),
        ]

    def introduce_to(self, decoder: EegInput) -> None:
        """Give the game what it shows before a song, and what it files the score under."""
        decoder.about, decoder.signals = self.in_words(), self.verdict.signals


def _ago(seconds: float) -> str:
    for unit, length in _AGES:
        if count := int(max(seconds, 0) // length):
            return f"{count} {unit}{'s' * (count > 1)} ago"
    return "just now"


def open_decoder(model: ChosenModel, settings: Settings, assist: bool, *more: str) -> EegInput:
    """`more` are further options for `bof decode`."""
    flags = [f"--session={model.folder}", f"--stream={settings.eeg.stream}", *more]
    flags += ["--assist"] * assist + ["--network"] * settings.eeg.network
    return EegInput(settings.socket, flags)
