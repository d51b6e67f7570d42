"""Finding what was made from a participant's recordings: models, reports, exports and scores."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from brainsonfire._base import read_text
from brainsonfire.decoding import ModelCard, load_model, read_model_file
from brainsonfire.decoding.imagery import ImageryCard, load_imagery_model
from brainsonfire.errors import BofError
from brainsonfire.flows.offline._erasing_items import SHARED_CODE, Item, Left, ToDelete
from brainsonfire.flows.offline._erasing_owner import Volunteer, Whose
from brainsonfire.flows.offline._erasing_search import Searched
from brainsonfire.game import BestScores, Replay, replay_files, scores_file
from brainsonfire.sessions import (
    Live,
    Session,
    SteeredBy,
    finished_name,
    is_session_file,
    model_name,
)

_REPORT_NUMBERS = "report.json"
_REPORT_FILE = re.compile(r"report\.(html|json|csv)|figures/(\d+|(simulated-)?group)-[\w-]+\.svg")
_POOLED = "it is pooled from several people; train it again without this one, and delete it"


def find_models(volunteer: Volunteer, found: Searched) -> Iterator[Item]:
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
                yield Left("model", path, "it is somebody else's model; move it to their session")
            elif whose == Whose.POOLED:
                yield ToDelete("model", path, "pooled; train it again from the others", (path,))
            continue  # anything else goes with the session
        code = (card.participant if card else "") or (live.participant if live else "")
        owner = None if live else home  # a block's copy says nothing by where it lies
        whose = volunteer.whose_model(card, owner, code) if card else volunteer.whose_code(code)
        is_copy_of_own = (live.model if live else names.get(path)) in own_names
        if is_copy_of_own and (whose == Whose.UNSURE or not (code or owner)):
            whose = Whose.THEIRS
        if whose == Whose.THEIRS and live:
            yield ToDelete("model-copy", path, "the block that it played stays", (path,))
        elif whose == Whose.THEIRS:
            yield ToDelete("model", path, files=(path,))
        elif whose != Whose.OTHERS:
            why = _POOLED if whose == Whose.POOLED else SHARED_CODE
            yield Left("model-copy" if live else "model", path, why)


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


def find_reports(volunteer: Volunteer, found: Searched) -> Iterator[Item]:
    """A group's report goes only from a session's `report` folder, where it is easily remade."""
    usual = {folder / "report": session for folder, session in found.sessions.items()}
    with_numbers = {path.parent for path in found.files if path.name == _REPORT_NUMBERS}
    for folder in sorted(with_numbers | usual.keys()):
        files = tuple(
            path
            for path in found.files
            if folder in path.parents[:2]
            and _REPORT_FILE.fullmatch(finished_name(path).relative_to(folder).as_posix())
        )
        if not files:
            continue
        people = {volunteer.whose_result(*entry) for entry in _people_in_report(folder)}
        is_at_home = usual.get(folder) in volunteer.sessions
        if people == {Whose.THEIRS} or (is_at_home and people <= {Whose.THEIRS, Whose.UNSURE}):
            yield ToDelete("report", folder, files=files)
        elif (Whose.THEIRS in people and folder in usual) or (is_at_home and len(people) > 1):
            yield ToDelete("report", folder, "of a group; make it again with `bof report`", files)
        elif Whose.THEIRS in people:
            yield Left("report", folder, "it is of a group; delete it, and make it again")
        elif Whose.UNSURE in people:
            yield Left("report", folder, SHARED_CODE)
        elif not people and folder in usual:
            yield Left("report", folder, f"its {_REPORT_NUMBERS} does not say who is in it")


def _people_in_report(folder: Path) -> list[tuple[str, str]]:
    """Each entry's code and session. Empty if the file is damaged, or another program's."""
    try:
        entries = json.loads(read_text(folder / _REPORT_NUMBERS))["participants"]
        return [(str(entry["participant"]), str(entry["session"])) for entry in entries]
    except (BofError, ValueError, KeyError, TypeError, RecursionError):
        return []


def find_exports(volunteer: Volunteer, found: Searched) -> Iterator[Item]:
    subjects = {"sub-" + re.sub(r"[^a-z0-9]", "", code) for code in volunteer.codes}
    for folder in found.folders:
        if folder.name.casefold() in subjects:
            cure = "if it is this person's, delete it, and in BIDS their row of participants.tsv"
            yield Left("export", folder, cure)


def find_records(volunteer: Volunteer) -> Iterator[Item]:
    """Their best scores and replays."""
    try:
        players = [volunteer.whose_code(best.player) for best in BestScores.load().best]
    except BofError:
        players = []
        yield Left("scores", scores_file(), "it cannot be read, so it may hold their scores")
    if own := players.count(Whose.THEIRS):
        yield ToDelete("scores", scores_file(), f"{own} of its {len(players)} entries")
    if why := _why_left(players):
        yield Left("scores", scores_file(), f"an entry stays: {why}")
    for path in replay_files():
        try:
            players = [volunteer.whose_code(part.player) for part in Replay.read(path).players()]
        except BofError:
            yield Left("replay", path, "it cannot be read, so it may be theirs")
            continue
        if Whose.THEIRS in players:
            is_shared = set(players) != {Whose.THEIRS}
            yield ToDelete("replay", path, "a duel; the other player's part stays" * is_shared)
        if why := _why_left(players):
            yield Left("replay", path, why)


def _why_left(players: list[Whose]) -> str:
    if Whose.UNSURE in players:
        return SHARED_CODE
    return "it is filed under a pooled model's codes" if Whose.POOLED in players else ""
