"""Telling one participant's sessions, models and reports from everybody else's."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from enum import Enum, auto
from pathlib import Path

from brainsonfire.decoding import ModelCard
from brainsonfire.decoding.imagery import ImageryCard
from brainsonfire.eeg import fingerprint
from brainsonfire.errors import BofError
from brainsonfire.sessions import Session, group_by_person


class Whose(Enum):
    THEIRS = auto()
    POOLED = auto()
    """Theirs together with other people's."""
    UNSURE = auto()
    """It has only a code to go by, which somebody else has or had too."""
    OTHERS = auto()


class Volunteer:
    """The person whose data is to be erased, among all the sessions that were found."""

    def __init__(self, code: str, everyone: Sequence[Session], named: Sequence[Path]) -> None:
        """If several people have the code, the sessions `named` say which one is meant."""
        self.sessions = _sessions_of(code, everyone, named)
        self.others = [session for session in everyone if session not in self.sessions]
        self.codes = {code.casefold()} | _codes(self.sessions)
        """Their code and any that it replaced, in lower case."""
        self.sole_codes = self.codes - _codes(self.others)
        """Those of `codes` that nobody else has or had."""
        own, foreign = _fingerprints(self.sessions), _fingerprints(self.others)
        # A recording that two people's sessions both hold says nothing about a model's owner.
        self._own_blocks, self._foreign_blocks = own - foreign, foreign - own

    def whose_code(self, code: str) -> Whose:
        """Judge by a code alone, or by several that are joined as in P01+P02."""
        codes = code.casefold().split("+")
        if self.codes.isdisjoint(codes):
            return Whose.OTHERS
        if len(codes) > 1:
            return Whose.POOLED
        return Whose.THEIRS if codes[0] in self.sole_codes else Whose.UNSURE

    def whose_model(
        self, card: ModelCard | ImageryCard, home: Session | None, code: str = ""
    ) -> Whose:
        """Judge by the blocks that it was trained on, then by its code, then by where it lies.

        `home` is the session whose model it is. `code` stands in if the card has none.
        """
        code = card.participant or code
        by_code = self.whose_code(code)
        trained_on = {block.fingerprint for block in card.blocks}
        has_foreign = not trained_on.isdisjoint(self._foreign_blocks)
        if not trained_on.isdisjoint(self._own_blocks):
            # Format 2 gave a pooled model the code of its first session alone.
            is_pooled = has_foreign or (code and by_code in (Whose.POOLED, Whose.OTHERS))
            return Whose.POOLED if is_pooled else Whose.THEIRS
        if has_foreign:
            return Whose.POOLED if by_code in (Whose.THEIRS, Whose.POOLED) else Whose.OTHERS
        if home and (not code or (by_code == Whose.UNSURE and code.casefold() in _codes([home]))):
            return Whose.THEIRS if home in self.sessions else Whose.OTHERS
        return by_code

    def whose_result(self, code: str, session_name: str) -> Whose:
        """Judge one entry of a report, which gives a code and the name of a session's folder."""
        if (by_code := self.whose_code(code)) != Whose.UNSURE:
            return by_code
        own, foreign = (
            any(s.folder.name == session_name and code.casefold() in _codes([s]) for s in sessions)
            for sessions in (self.sessions, self.others)
        )
        return Whose.UNSURE if own == foreign else Whose.THEIRS if own else Whose.OTHERS


def _sessions_of(code: str, everyone: Sequence[Session], named: Sequence[Path]) -> list[Session]:
    people = group_by_person([session for session in everyone if session.person.has_code(code)])
    folders = {folder.resolve() for folder in named}
    meant = [own for own in people if any(session.folder in folders for session in own)] or people
    if len(meant) > 1:
        listed = "; ".join(" and ".join(str(session.folder) for session in own) for own in people)
        raise BofError(
            f"{code} may be {len(people)} different people, so nothing was deleted: {listed}.\n"
            f"Name one person's sessions, as in `bof erase {code} --session DIR`. "
            "If they are all one person, join them first with `bof participant`."
        )
    return meant[0] if meant else []


def _codes(sessions: Iterable[Session]) -> set[str]:
    return {
        code.casefold()
        for session in sessions
        for code in (session.participant, *session.manifest.former_codes)
    }


def _fingerprints(sessions: Iterable[Session]) -> set[str]:
    found = set()
    for session in sessions:
        for block in session.manifest.blocks:
            with suppress(BofError):  # a damaged block must be erasable too
                found.add(fingerprint(session.read_block(block).signal))
    return found
