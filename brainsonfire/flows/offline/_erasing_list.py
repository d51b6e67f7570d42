"""Listing what erasing a participant deletes, and what it has to leave."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple

from brainsonfire._base import counted
from brainsonfire.analysis.report import NUMBERS, WrittenReport, written_report
from brainsonfire.decoding import ModelCard, load_model, read_model_file
from brainsonfire.decoding.imagery import ImageryCard, load_imagery_model
from brainsonfire.errors import BofError
from brainsonfire.flows.offline._erasing_owner import Searched, Volunteer, Whose
from brainsonfire.game import BestScores, Replay, replay_files, scores_file
from brainsonfire.sessions import (
    IMAGERY_MODEL,
    LOCK,
    MANIFEST,
    MODEL,
    Live,
    Session,
    SteeredBy,
    finished_name,
    folder_id,
    is_session_file,
    model_name,
    register_file,
)

Kind = Literal[
    "session",
    "model",
    "model-copy",
    "report",
    "scores",
    "replay",
    "export",
    "link",
    "file",
    "folder",
]
_REPORT_FILES = (NUMBERS, "report.html", "report.csv")
_POOLED = "it is pooled from several people; train it again without this one, and delete it"
SHARED_CODE = "somebody else has or had the same code, so it may be theirs"


class ToDelete(NamedTuple):
    kind: Kind
    path: Path
    note: str = ""
    files: tuple[Path, ...] = ()
    """The files that go. Empty for scores and replays, of which others' parts must stay."""


class NotDeleted(NamedTuple):
    """Something that may hold the person's data, and that the user must deal with."""

    kind: Kind
    path: Path
    note: str
    """Why it is left, and what to do about it."""
    is_unresolved: bool = False
    """Whether it could not be reached or known, so that the erasure is not complete."""


Item = ToDelete | NotDeleted


def list_items(volunteer: Volunteer, found: Searched) -> list[Item]:
    derived = [
        *_models(volunteer, found),
        *_reports(volunteer, found),
        *_exports(volunteer, found),
        *_scores_and_replays(volunteer),
    ]
    # Only a code would say whose a model or report in an unreadable session is, so all of it stays.
    unknown = _folders_with_eeg(found) - found.sessions.keys()
    derived = [item for item in derived if unknown.isdisjoint(item.path.parents)]
    return [
        *_sessions(volunteer, found, derived),
        *derived,
        *_other_sessions(volunteer, found),
        *_out_of_reach(volunteer, found),
        *_links(volunteer, found),
    ]


def _folders_with_eeg(found: Searched) -> set[Path]:
    return {path.parents[1] for path in found.files if path.match("block-*/eeg.eeg")}


def _sessions(volunteer: Volunteer, found: Searched, derived: list[Item]) -> Iterator[Item]:
    """Their sessions' own files, and whatever else lies there and is not in `derived`."""
    listed = {item.path for item in derived}
    listed.update(file for item in derived if isinstance(item, ToDelete) for file in item.files)
    left_whole = {item.path for item in derived if isinstance(item, NotDeleted)}
    contents: dict[Session | None, list[Path]] = {}
    for path in found.files:
        if path not in listed and path.name != LOCK:
            contents.setdefault(found.session_of(path), []).append(path)
    for session in sorted(volunteer.sessions, key=lambda session: session.folder):
        folder, inside = session.folder, contents.get(session, [])
        own = tuple(path for path in inside if is_session_file(path, folder))
        blocks, models = len(session.manifest.blocks), sum(path.suffix == ".npz" for path in own)
        note = f"begun {session.manifest.created}; blocks: {blocks}, model files: {models}"
        if former := session.manifest.former_codes:
            note += f"; earlier codes: {', '.join(former)}"
        yield ToDelete("session", folder, note, own)
        for path in inside:
            if not is_session_file(path, folder) and left_whole.isdisjoint(path.parents):
                why = "it is in their session, but is not a file of this program"
                yield NotDeleted("file", path, why)
    for erased in found.register.erased:
        if erased.person in volunteer.identities:
            for folder in map(Path, erased.folders):
                if folder not in found.sessions:
                    yield ToDelete("folder", folder, "emptied by an erasure that was cut off")


def _other_sessions(volunteer: Volunteer, found: Searched) -> Iterator[NotDeleted]:
    """Sessions that could be mistaken for theirs."""
    cure = "if it is theirs, say so with `bof participant`, and erase again"
    has_tag = all(person.tag for person in volunteer.identities)
    codes = {person.code.casefold() for person in volunteer.identities}
    for other in volunteer.others:
        folder, has_code = other.folder, other.participant.casefold() in codes
        if other in volunteer.copies:
            why = f"it counts as another person's, but holds a recording of theirs; {cure}"
            yield NotDeleted("session", folder, why, is_unresolved=True)
        elif has_code and not (has_tag and other.person.tag):
            why = f"it has a code that several people share, and may be theirs; {cure}"
            yield NotDeleted("session", folder, why, is_unresolved=True)
        elif found.session_of(folder) in volunteer.sessions:
            yield NotDeleted("session", folder, f"it is {other.participant}'s, inside theirs")
        elif has_code:
            yield NotDeleted("session", folder, "it has the same code, but is another person's")
        elif not codes.isdisjoint(map(str.casefold, other.manifest.former_codes)):
            yield NotDeleted("session", folder, f"its code was corrected to {other.participant}")


def _out_of_reach(volunteer: Volunteer, found: Searched) -> Iterator[NotDeleted]:
    """Whatever may hold their EEG, and is away or cannot be read."""
    if found.register_error:
        why = f"sessions that only it lists are not known: {found.register_error}"
        yield NotDeleted("file", register_file(), why, is_unresolved=True)
    accounted_for = set()  # named here already, or known to be somebody else's
    for entry in found.missing:
        folder = Path(entry.folder)
        is_theirs = entry.person in volunteer.identities
        if (
            is_theirs
            or not entry.participant
            or any(map(entry.person.is_same, volunteer.identities))
        ):
            why = (
                f"it {'is' if is_theirs else 'may be'} theirs, and is not there or cannot be read; "
                "plug in its disk, mend it, or name the folder that it was moved to. If it is "
                "gone for good, give this path with --forget"
            )
            accounted_for.add(folder)
            yield NotDeleted("session", folder, why, is_unresolved=True)
        elif entry.folder_id == folder_id(folder):
            accounted_for.add(folder)
    with_blocks = _folders_with_eeg(found)
    for folder in sorted(with_blocks - found.sessions.keys() - accounted_for):
        why = f"it holds EEG, and no readable {MANIFEST} says whose; restore that, or delete it"
        yield NotDeleted("session", folder, why, is_unresolved=True)
    for path in found.unreadable:
        if path.name != MANIFEST or path.parent not in with_blocks:
            why = "it cannot be read, so it is not known whose it is"
            is_unknown_folder = path.name != MANIFEST and path not in accounted_for
            yield NotDeleted("file", path, why, is_unresolved=is_unknown_folder)


def _links(volunteer: Volunteer, found: Searched) -> Iterator[NotDeleted]:
    roots = set(found.roots)
    for link in found.links:
        target, home = Path(os.path.realpath(link)), found.session_of(link)
        is_inside = home in volunteer.sessions
        is_searched = target.exists() and not roots.isdisjoint([target, *target.parents])
        hides_folder = not is_searched and not target.is_file()
        if is_inside or hides_folder:
            is_data = bool(home and is_inside and is_session_file(link, home.folder))
            why = f"links are not followed; check {target}, or name it as a folder to search"
            yield NotDeleted("link", link, why, is_unresolved=hides_folder or is_data)


def _models(volunteer: Volunteer, found: Searched) -> Iterator[Item]:
    """Their models outside their sessions, and other people's models inside them."""
    cards = {path: card for path in found.files if (card := _card_in(path))}
    names = {path: model_name(read_model_file(path)) for path in cards}
    # A copy has the name of its original, which tells whose it is even if its card does not.
    own_names = {
        names[path]
        for path, card in cards.items()
        if (home := found.session_of(path)) in volunteer.sessions
        and volunteer.whose_model(card, home) == Whose.THEIRS
    }
    for path in found.files:
        home, card = found.session_of(path), cards.get(path)
        live = _played_with(path, home)
        if home and home in volunteer.sessions and is_session_file(path, home.folder):
            whose = volunteer.whose_model(card, home) if card and not live else Whose.THEIRS
            if whose == Whose.OTHERS:
                yield NotDeleted(
                    "model", path, "it is somebody else's model; move it to their session"
                )
            elif whose == Whose.POOLED:
                yield ToDelete("model", path, "pooled; train it again from the others", (path,))
            continue  # anything else goes with the session
        code = (card.participant if card else "") or (live.participant if live else "")
        owner = None if live else home  # a block's copy says nothing by where it lies
        whose = volunteer.whose_model(card, owner, code) if card else volunteer.whose_code(code)
        is_copy_of_own = (live.model if live else names.get(path)) in own_names
        if is_copy_of_own and (whose == Whose.UNSURE or not (code or owner)):
            whose = Whose.THEIRS
        if not (card or live) and finished_name(path).name in (MODEL, IMAGERY_MODEL):
            if not home:
                yield NotDeleted("model", path, "it cannot be read, so it may be theirs")
        elif whose == Whose.THEIRS and live:
            yield ToDelete("model-copy", path, "the block that it played stays", (path,))
        elif whose == Whose.THEIRS:
            yield ToDelete("model", path, files=(path,))
        elif whose != Whose.OTHERS:
            why = _POOLED if whose == Whose.POOLED else SHARED_CODE
            yield NotDeleted("model-copy" if live else "model", path, why)


def _card_in(path: Path) -> ModelCard | ImageryCard | None:
    """The card of a drum or imagery model. None if the file is no model, or a damaged one."""
    if finished_name(path).suffix == ".npz":
        with suppress(BofError):
            return load_model(path).card
        with suppress(BofError):
            return load_imagery_model(path).card
    return None


def _played_with(path: Path, home: Session | None) -> Live | SteeredBy | None:
    """If this file is a block's copy of the model that played it, how that block was played."""
    if home and finished_name(path).suffix == ".npz" and is_session_file(path, home.folder):
        blocks = (block for block in home.manifest.blocks if block.name == path.parent.name)
        return next((block.live or block.steered_by for block in blocks), None)
    return None


def _reports(volunteer: Volunteer, found: Searched) -> Iterator[Item]:
    """A group's report goes only from a session's `report` folder, where it is easily remade."""
    usual = {folder / "report": session for folder, session in found.sessions.items()}
    contents: dict[Path, list[Path]] = {}
    for path in found.files:
        if finished_name(path).name in _REPORT_FILES:
            contents.setdefault(path.parent, []).append(path)
    real_files = set(found.files)  # which excludes those behind a link
    for folder, pages in sorted(contents.items()):
        try:
            report = written_report(folder)
        except (BofError, OSError):
            report = WrittenReport([], [], [])
        files = (*(figure for figure in report.figures if figure in real_files), *pages)
        people = {volunteer.whose_result(*entry) for entry in report.people}
        is_at_home = usual.get(folder) in volunteer.sessions
        if people == {Whose.THEIRS} or (is_at_home and people <= {Whose.THEIRS, Whose.UNSURE}):
            yield ToDelete("report", folder, files=files)
        elif (Whose.THEIRS in people and folder in usual) or (is_at_home and len(people) > 1):
            yield ToDelete("report", folder, "of a group; make it again with `bof report`", files)
        else:
            if Whose.THEIRS in people:
                yield NotDeleted("report", folder, "it is of a group; delete it, and make it again")
            elif Whose.UNSURE in people:
                yield NotDeleted("report", folder, SHARED_CODE)
            elif not people and (folder in usual or len(pages) >= len(_REPORT_FILES)):
                yield NotDeleted("report", folder, f"its {NUMBERS} does not say who is in it")
            continue
        for figure in report.doubtful_figures:
            why = "no record says that this program wrote it; delete it if it is the report's"
            yield NotDeleted("file", figure, why)


def _exports(volunteer: Volunteer, found: Searched) -> Iterator[Item]:
    subjects = {"sub-" + re.sub(r"[^a-z0-9]", "", code) for code in volunteer.codes}
    exported = filter(os.path.isdir, map(Path, found.register.exports))
    for folder in sorted({*found.folders, *exported}):
        if folder.name.casefold() in subjects:
            cure = "if it is this person's, delete it, and in BIDS their row of participants.tsv"
            yield NotDeleted("export", folder, cure)


def _scores_and_replays(volunteer: Volunteer) -> Iterator[Item]:
    """Those of both games. Progress from day to day is computed from the replays."""
    try:
        players = [volunteer.whose_code(best.player) for best in BestScores.load().best]
    except BofError:
        players = []
        yield NotDeleted(
            "scores",
            scores_file(),
            "it cannot be read, so it may hold their scores",
            is_unresolved=True,
        )
    if own := players.count(Whose.THEIRS):
        yield ToDelete(
            "scores", scores_file(), f"{own} of its {counted(len(players), 'entry', 'entries')}"
        )
    if why := _why_left(players):
        yield NotDeleted("scores", scores_file(), f"an entry stays: {why}")
    for path in replay_files():
        try:
            players = [volunteer.whose_code(part.player) for part in Replay.read(path).players()]
        except BofError:
            yield NotDeleted(
                "replay", path, "it cannot be read, so it may be theirs", is_unresolved=True
            )
            continue
        if Whose.THEIRS in players:
            is_shared = set(players) != {Whose.THEIRS}
            yield ToDelete("replay", path, "a duel; the other player's part stays" * is_shared)
        if why := _why_left(players):
            yield NotDeleted("replay", path, why)


def _why_left(players: list[Whose]) -> str:
    if Whose.UNSURE in players:
        return SHARED_CODE
    return "it is filed under a pooled model's codes" if Whose.POOLED in players else ""
