"""Which steps of its protocol a session still lacks, and going on with an unfinished one."""

from dataclasses import replace
from pathlib import Path

from brainsonfire._base import counted
from brainsonfire.errors import BofError
from brainsonfire.flows.calibration._set_up import StoppedError
from brainsonfire.flows.offline import Step, StudyProtocol, load_protocol
from brainsonfire.flows.players import Game, Player
from brainsonfire.sessions import MANIFEST, MODEL, Session, SessionWriter
from brainsonfire.ui.screens import ask


def steps_left(session: Session) -> list[tuple[int, Step]]:
    """Each step that has no kept block yet, with its number."""
    manifest = session.manifest
    steps = StudyProtocol.model_validate(manifest.protocol).steps() if manifest.protocol else []
    done = {block.step for block in manifest.blocks if block.status == "kept"}
    return [(number, step) for number, step in enumerate(steps) if number not in done]


def adopt_protocol(session: SessionWriter, chosen: StudyProtocol | None) -> None:
    """Store the chosen protocol in the session, in the order for its participant.

    Without a choice, a session keeps its own. Once begun, it also keeps its order of conditions,
    even if its code was corrected since or it is from before counterbalancing.
    """
    if session.manifest.protocol and not chosen:
        return
    chosen = chosen or load_protocol("default")
    protocol = chosen.for_participant(session.participant)
    if session.manifest.protocol and any(block.step is not None for block in session.blocks):
        begun = StudyProtocol.model_validate(session.manifest.protocol)
        protocol = _in_order_of(begun, chosen) or protocol
    planned = dict(enumerate((step.condition, step.label) for step in protocol.steps()))
    recorded = [block for block in session.blocks if block.step is not None]
    if any(planned.get(b.step or 0) != (b.condition, b.label) for b in recorded):
        raise BofError(
            f"{session.folder} began with another protocol. Leave --protocol out to resume it."
        )
    session.manifest.protocol = protocol.model_dump()
    session.save()


def _in_order_of(begun: StudyProtocol, chosen: StudyProtocol) -> StudyProtocol | None:
    """The chosen protocol with its conditions as in the one that was begun, if it allows that."""
    for order in chosen.orders():
        if [step.group for step in order.blocks] == [step.group for step in begun.blocks]:
            # An order that was not chosen by the code must not be reported as counterbalanced.
            blocks = [
                step.model_copy(update={"counterbalance": stored.counterbalance})
                for step, stored in zip(order.blocks, begun.blocks)
            ]
            return order.model_copy(update={"blocks": blocks})
    return None


def offer_to_resume(game: Game, volunteer: Player) -> Player:
    """The same volunteer, in the last session if it is unfinished and the experimenter says so."""
    # With no one to ask, a real volunteer is never taken for the one before.
    if not (game.window.visible or volunteer.simulated) or not (last := _unfinished(volunteer)):
        return volunteer
    to_go = counted(len(steps), "block") if (steps := steps_left(last)) else "no blocks"
    words = f"{last.folder} ({last.participant}) has {to_go} to go."
    resume = f"Resume {last.participant}"
    choice = ask(game.window, "An unfinished session", [words], [resume, "New session"], True)
    if choice is None:
        raise StoppedError
    return replace(volunteer, record=last.folder) if choice == resume else volunteer


def _unfinished(volunteer: Player) -> Session | None:
    """The newest session, if it lacks blocks or a model, and could be this volunteer's."""
    manifests = Path(volunteer.settings.sessions.folder).glob(f"*/{MANIFEST}")
    if not (newest := max(manifests, key=lambda path: path.stat().st_mtime_ns, default=None)):
        return None
    try:
        last = Session(newest.parent)
    except BofError:
        return None
    was_guided = last.manifest.protocol is not None
    untrained = was_guided and "real" in last.conditions and not (last.folder / MODEL).exists()
    alike = last.simulated == volunteer.simulated or not last.blocks
    may_be_theirs = not volunteer.participant or last.person.has_code(volunteer.participant)
    return last if (steps_left(last) or untrained) and alike and may_be_theirs else None
