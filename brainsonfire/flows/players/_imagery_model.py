"""The model that plays by imagery: the player's own, or else the starting weights."""

from pathlib import Path

from brainsonfire._base import counted
from brainsonfire.decoding.imagery import STARTING_WEIGHTS, parse_imagery_model
from brainsonfire.flows.players._chosen_model import SessionModel
from brainsonfire.flows.players._player import Player
from brainsonfire.sessions import (
    IMAGERY_MODEL,
    MANIFEST,
    Person,
    Session,
    are_one_person,
    known_sessions,
)


class ChosenImageryModel(SessionModel):
    """A model of imagined hands that has learnt from a player's own notes."""

    FILE = IMAGERY_MODEL
    LEARN_OPTIONS = ("--recipe=imagery",)

    def _read_card(self) -> tuple[str, str]:
        self.card = card = parse_imagery_model(self.content, self._path).card
        self.simulated = card.simulated
        return card.participant, card.trained_at

    def in_words(self) -> list[str]:
        learnt = f"It has learnt from {counted(self.card.own_notes, 'note')}"
        if tested := self.card.steering:
            learnt += f", and won {tested.share:.0%} in its test"
        return [*self._origin_in_words(), learnt]


class StartingWeights(ChosenImageryModel):
    """The model that ships with the game. It is nobody's own."""

    def __init__(self, person: Person | None = None) -> None:
        """`person` is whoever is about to play with it, if a session has named them."""
        super().__init__(STARTING_WEIGHTS.parent, STARTING_WEIGHTS)
        self.person = person

    def in_words(self) -> list[str]:
        return [
            "The starting weights",
            f"Learnt from {len(self.card.physionet_people)} people in PhysioNet's recordings",
        ]


def imagery_model_for(player: Player) -> ChosenImageryModel:
    """The model that was named; else the player's own newest; else the starting weights.

    Unlike a drummer, nobody gets a model just because it is the newest.
    """
    folder = player.session or player.record
    if folder and (folder / IMAGERY_MODEL).exists():
        return ChosenImageryModel(folder)
    person = Person(player.participant) if player.participant else None
    if folder and (player.session or (folder / MANIFEST).exists()):
        person = Session(folder).person
    if person and (own := _newest_of(person, player, [folder] if folder else [])):
        return own
    return StartingWeights(person if player.session else None)


def _newest_of(person: Person, player: Player, near: list[Path]) -> ChosenImageryModel | None:
    sessions = [s for s in known_sessions(player.settings, near) if s.person.is_same(person)]
    if not are_one_person([session.person for session in sessions]):
        return None  # nobody has this code, or several people have
    files = [s.folder / IMAGERY_MODEL for s in sessions if s.simulated == player.simulated]
    for file in sorted(filter(Path.exists, files), key=lambda file: -file.stat().st_mtime_ns):
        model = ChosenImageryModel(file.parent)
        if model.person and model.person.is_same(person):
            return model
    return None
