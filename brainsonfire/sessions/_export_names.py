"""What exported sessions are called, and which of them may share a BIDS data set.

An export is made to be passed on. So its names come from the participant's code and a number,
and never from a folder's name, which may be a person's.
"""

import json
import re
from collections.abc import Collection, Sequence
from itertools import count
from pathlib import Path
from typing import NamedTuple

from brainsonfire._base import Part, read_text
from brainsonfire.eeg import fingerprint
from brainsonfire.errors import BofError
from brainsonfire.sessions._person import Person, are_one_person, session_number
from brainsonfire.sessions._session import Session

DESCRIPTION = "dataset_description.json"
SIDECAR_KEY = "BrainsOnFire"


class Provenance(Part):
    """Whose EEG a BIDS session is. Each run's sidecar has it, so it goes when the runs do."""

    participant: str
    participant_tag: str
    simulated: bool
    fingerprints: list[str]
    """Of the session's blocks, by which it is recognised after being moved or renamed."""


class BidsSession(NamedTuple):
    """A session's place in a data set. Other programs' sessions have no `provenance`."""

    subject: str
    label: str
    provenance: Provenance | None

    def folder(self, root: Path) -> Path:
        return root / f"sub-{self.subject}" / f"ses-{self.label}"


def session_label(session: Session, taken: Collection[str]) -> str:
    """`s7` for a folder of that name if it is free, and else the first free of 01, 02 and so on."""
    name = session.folder.resolve().name
    if session_number(session.folder) is not None and name not in taken:
        return name
    return next(f"{number:02}" for number in count(1) if f"{number:02}" not in taken)


def bids_label(name: str) -> str:
    """BIDS allows only letters and digits."""
    return re.sub(r"[^A-Za-z0-9]", "", name) or "1"


def place_sessions(sessions: Sequence[Session], root: Path) -> list[BidsSession]:
    """Choose each session's subject and label. Raises `BofError` if any may not be added."""
    present = _sessions_in(root)
    placed: list[BidsSession] = []
    for session in sessions:
        provenance = _provenance_of(session)
        _check_kind(session, present + placed, root)
        _check_is_new(session, provenance, present + placed, root)
        subject = bids_label(session.participant)
        own = [other for other in present + placed if other.subject.lower() == subject.lower()]
        _check_person(session, own, root)
        label = session_label(session, [other.label for other in own])
        placed.append(BidsSession(own[0].subject if own else subject, label, provenance))
    return placed


def _provenance_of(session: Session) -> Provenance:
    signals = [session.read_block(block).signal for block in session.blocks]
    return Provenance(
        participant=session.participant,
        participant_tag=session.person.tag,
        simulated=session.simulated,
        fingerprints=[fingerprint(signal) for signal in signals if signal.n_samples],
    )


def _sessions_in(root: Path) -> list[BidsSession]:
    found = []
    for folder in sorted(root.glob("sub-*/ses-*")):
        sidecar = min(folder.glob("eeg/*_eeg.json"), default=None)
        subject, label = folder.parent.name.removeprefix("sub-"), folder.name.removeprefix("ses-")
        found.append(BidsSession(subject, label, read_provenance(sidecar) if sidecar else None))
    return found


def read_provenance(sidecar: Path) -> Provenance | None:
    stored = _json_field(sidecar, SIDECAR_KEY)
    try:
        return None if stored is None else Provenance.model_validate(stored)
    except ValueError as error:
        raise BofError(f"'{SIDECAR_KEY}' in {sidecar} is damaged. Restore that file.") from error


def _json_field(path: Path, key: str) -> object:
    try:
        return json.loads(read_text(path)).get(key)
    except (ValueError, AttributeError) as error:
        raise BofError(f"{path} holds no JSON object. Mend it, or restore it.") from error


def _check_kind(session: Session, others: list[BidsSession], root: Path) -> None:
    """A data set has one name, so it holds either real or simulated EEG."""
    if len({block.simulated for block in session.blocks}) > 1:
        raise BofError(
            f"{session.folder} holds both real and simulated EEG, and a data set holds one kind. "
            'In its session.json, set the status of the other kind\'s blocks to "set-aside".'
        )
    simulated = [other.provenance.simulated for other in others if other.provenance]
    if not simulated and (root / DESCRIPTION).exists():  # made by hand, or by an earlier release
        simulated = ["simulated" in str(_json_field(root / DESCRIPTION, "Name")).lower()]
    elif not simulated and any(root.glob("sub-*")):
        simulated = [False]
    if any(kind != session.simulated for kind in simulated):
        its, theirs = ("simulated", "real") if session.simulated else ("real", "simulated")
        raise BofError(
            f"{session.folder} holds {its} EEG, and the data set {root} is for {theirs} EEG. "
            "Export each kind to a folder of its own."
        )


def _check_is_new(
    session: Session, provenance: Provenance, others: list[BidsSession], root: Path
) -> None:
    codes = {bids_label(c).lower() for c in [session.participant, *session.manifest.former_codes]}
    for other in others:
        if other.provenance:
            is_same = not set(provenance.fingerprints).isdisjoint(other.provenance.fingerprints)
        else:  # earlier releases named a session after its folder
            is_same = other.label == bids_label(session.folder.resolve().name)
        if is_same and other.subject.lower() in codes:
            if not other.folder(root).exists():
                raise BofError(f"{session.folder} repeats another of these sessions. Leave it out.")
            raise BofError(
                f"{session.folder} is there already as {other.folder(root)}, which is not "
                "overwritten. Delete that to export it again, or choose another folder."
            )


def check_one_person(session: Session, same_subject: Sequence[Person], root: Path) -> None:
    """Refuse to file a session under a subject's label that somebody else has."""
    if not are_one_person([session.person, *same_subject]):
        raise BofError(
            f"In {root}, sub-{bids_label(session.participant)} would be both "
            f"{session.participant} of {session.folder} and somebody who got that code separately. "
            "With `bof participant`, give this session another code, or declare that the sessions "
            "are one person's."
        )


def _check_person(session: Session, same_subject: list[BidsSession], root: Path) -> None:
    known = [other.provenance for other in same_subject if other.provenance]
    check_one_person(session, [Person(p.participant, p.participant_tag) for p in known], root)
    if len(known) < len(same_subject):
        session.remarks.append(
            f"{root} already has a sub-{same_subject[0].subject} of unknown origin. "
            f"Check that {session.folder} is of the same person."
        )
