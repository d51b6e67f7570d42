"""Moving the imagery model towards a player: for `bof train`, and between songs."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from brainsonfire._base import (
    ALL_SIGNALS_NOTE,
    SIMULATED_NOTE,
    Progress,
    counted,
    quietly,
    replace_file,
)
from brainsonfire.config import Settings
from brainsonfire.decoding.imagery import (
    ImageryModel,
    check_electrodes,
    imagery_model_bytes,
    learn,
    load_imagery_model,
    long_notes_of,
)
from brainsonfire.decoding.recipes import ImageryRecipe
from brainsonfire.eeg import Recording, Role, distinct, fingerprint, names, processing_cautions
from brainsonfire.errors import BofError
from brainsonfire.flows.offline._learning import finished_blocks, own_sessions
from brainsonfire.flows.offline._training import (
    BlockOfSession,
    TrainingBlocks,
    as_training_blocks,
    saved_in_words,
)
from brainsonfire.sessions import (
    IMAGERY_MODEL,
    Block,
    Session,
    as_condition,
    locked,
    open_sessions,
    replace_model,
)
from brainsonfire.wording import steering_test_in_words

# Between songs only the newest blocks are learnt from, so that the wait does not grow for ever.
_MOST_BLOCKS_BETWEEN_SONGS = 24


class TrainedImagery(NamedTuple):
    model: ImageryModel
    remarks: list[str]
    """What the user should know of the data, and of where the model went."""

    def answer_in_words(self) -> list[str]:
        card = self.model.card
        lines = steering_test_in_words(card.steering)
        lines += [f"{ALL_SIGNALS_NOTE}."] * (card.signals == "all")
        return lines + [SIMULATED_NOTE] * card.simulated

    def as_json(self, folder: Path) -> dict[str, Any]:
        card = self.model.card
        return {
            "model": str(folder / IMAGERY_MODEL),
            "recipe": ImageryRecipe.name,
            "simulated": card.simulated,
            "participants": card.participants,
            "signals": card.signals,
            "notes_learnt": card.own_notes,
            "steering": card.steering.as_json() if card.steering else None,
        }


def train_imagery(
    folders: Sequence[Path], progress: Progress = quietly, conditions: Sequence[str] = ()
) -> TrainedImagery:
    """Learn from the sessions' long notes, and save the model in the first session."""
    sessions = open_sessions(folders)
    chosen = [as_condition(name) for name in conditions or ["imagined"]]
    progress("Reading", 0.0)
    blocks = [one for s in sessions for one in _with_long_notes(s, s.labelled(*chosen))]
    if not blocks:
        raise BofError(
            f"{folders[0]} has no {' or '.join(chosen)} blocks with cues that last for seconds. "
            "Record some with `bof play --input imagery --record DIR`, or add files whose cues "
            "have durations with `bof import --condition imagined`."
            + "".join(f" {remark}" for session in sessions for remark in session.remarks)
        )
    found = as_training_blocks(sessions, blocks, chosen)
    progress("Learning", 0.2)
    model = _learnt_from(found, any(session.simulated for session in sessions))
    content = imagery_model_bytes(model)
    with locked(folders[0]):
        earlier = replace_model(folders[0], content, IMAGERY_MODEL)
    saved = saved_in_words(ImageryRecipe.name, found, folders[0] / IMAGERY_MODEL, earlier)
    return TrainedImagery(model, [*found.remarks, *processing_cautions(found.recordings), *saved])


def learn_imagery(
    record: Path, model_file: Path, model_session: Path, candidate: Path, settings: Settings
) -> str:
    """Learn from this player's long notes so far, write the model to `candidate`, and say so.

    `record` is the session being recorded. `model_file` is playing, and came from `model_session`.
    """
    old, player = load_imagery_model(model_file).card, Session(record)
    blocks = []
    for session in own_sessions(player, model_session, settings):
        finished = finished_blocks(session, is_recording=session is player)
        imagined = [b for b in session.labelled("imagined") if b in finished and _can_steer_with(b)]
        blocks += _with_long_notes(session, imagined)
    if not blocks:
        return "The model stays: there is no whole note to learn from yet."
    newest = blocks[-_MOST_BLOCKS_BETWEEN_SONGS:]
    found = as_training_blocks([], newest, ["imagined"])._replace(participant=player.participant)
    model = _learnt_from(found, player.simulated)
    lost = {b.fingerprint for b in old.blocks} - {fingerprint(one.recording) for one in blocks}
    if lost and player.person.has_code(old.participant) and model.card.own_notes < old.own_notes:
        return (
            f"The model stays: it learnt from {counted(old.own_notes, 'note')}, and only "
            f"{model.card.own_notes} of this player's were found."
        )
    replace_file(candidate, imagery_model_bytes(model))
    news = f"The model has now learnt from {model.card.own_notes} of your notes."
    if tested := model.card.steering:
        news += f" Before learning each, it won {tested.share:.0%} of them; chance is 50%."
    return news


def _with_long_notes(session: Session, blocks: Sequence[Block]) -> list[BlockOfSession]:
    return [
        BlockOfSession(session, block, recording)
        for block, recording in zip(blocks, session.read(blocks))
        if long_notes_of(recording)
    ]


def _can_steer_with(block: Block) -> bool:
    """Whether its cap covers the motor cortex. An old import without it must not stop learning."""
    try:
        check_electrodes(names(block.channel_layout(), Role.EEG))
    except BofError:
        return False
    return True


def _learnt_from(found: TrainingBlocks, simulated: bool) -> ImageryModel:
    """The model, with a card that says whose it is. A copy of a block counts once."""
    recordings: list[Recording] = distinct(found.recordings, found.remarks)
    model = learn(recordings)
    whose = {
        "participant": found.participant,
        "simulated": simulated,
        "conditions": list(found.conditions),
        "blocks": found.described,
    }
    return replace(model, card=model.card.model_copy(update=whose))
