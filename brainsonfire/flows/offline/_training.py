"""Training: from sessions or recordings to a model."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from brainsonfire._base import SIMULATED_NOTE, Progress, counted, quietly
from brainsonfire.config import DecoderSettings
from brainsonfire.decoding import FittedModel, TrainedBlock, model_bytes
from brainsonfire.decoding.classifiers import METHODS
from brainsonfire.decoding.recipes import ImageryRecipe, StrokeRecipe
from brainsonfire.decoding.training import fit_model, prepare
from brainsonfire.eeg import Recording, distinct, fingerprint, processing_cautions
from brainsonfire.errors import BofError
from brainsonfire.sessions import (
    DRUMMING,
    MODEL,
    Block,
    Condition,
    Session,
    as_condition,
    group_by_person,
    locked,
    open_sessions,
    replace_model,
)


class Trained(NamedTuple):
    model: FittedModel
    remarks: list[str]
    """What the user should know of the data, and of where the model went."""

    def answer_in_words(self) -> list[str]:
        note = [SIMULATED_NOTE] if self.model.card.simulated else []
        return [*self.model.card.verdict.answer_in_words(), *note]

    def verdict_in_words(self) -> list[str]:
        return [*self.answer_in_words(), *self.model.card.verdict.details_in_words()]

    def as_json(self, folder: Path) -> dict[str, Any]:
        card = self.model.card
        about = {"model": str(folder / MODEL), "recipe": card.recipe, "method": card.method}
        whose = {"simulated": card.simulated, "participants": card.participants}
        return about | whose | card.verdict.as_json()


class TrainingBlocks(NamedTuple):
    recordings: list[Recording]
    described: list[TrainedBlock]
    """For each recording, where it came from."""
    conditions: list[Condition]
    participant: str
    """Whose they are. For several people, all their codes."""
    remarks: list[str]


class BlockOfSession(NamedTuple):
    session: Session
    block: Block
    recording: Recording


def describe_block(session: Session, block: Block, recording: Recording) -> TrainedBlock:
    return TrainedBlock(
        fingerprint=fingerprint(recording),
        participant=session.participant,
        recorded=session.manifest.created,
        name=block.name,
    )


def training_blocks(sessions: Sequence[Session], conditions: Sequence[str] = ()) -> TrainingBlocks:
    """The blocks of these conditions, by default of real drumming or the nearest to it."""
    present = [c for c in DRUMMING if any(session.with_strokes(c) for session in sessions)]
    chosen = [as_condition(name) for name in conditions] or present[:1]
    found = []
    for session in sessions:
        blocks = session.with_strokes(*chosen)
        found += [BlockOfSession(session, *pair) for pair in zip(blocks, session.read(blocks))]
    if not found:
        kind = " or ".join(chosen) or "drumming"
        problem = f"{sessions[0].folder} has no {kind} blocks with known strokes to train on."
        if any(block.long_notes for session in sessions for block in session.blocks):
            problem += f" For its long notes, use `bof train --recipe {ImageryRecipe.name}`."
        remarks = [remark for session in sessions for remark in session.remarks]
        raise BofError(" ".join([problem, *remarks]))
    return as_training_blocks(sessions, found, chosen)


def as_training_blocks(
    sessions: Sequence[Session], found: Sequence[BlockOfSession], conditions: list[Condition]
) -> TrainingBlocks:
    """Say whose these blocks are, and warn if the sessions are of several people."""
    people = group_by_person([s for s in sessions if any(one.session is s for one in found)])
    remarks = [remark for session in sessions for remark in session.remarks]
    if len(people) > 1:
        listed = "; ".join(
            f"{own[0].participant} in {', '.join(str(session.folder) for session in own)}"
            for own in people
        )
        remarks.append(
            f"Pooled the data of {len(people)} people ({listed}). The model is nobody's own. "
            "If they are one person, say so with `bof participant`."
        )
    participant = "+".join(own[0].participant for own in people)
    recordings = [one.recording for one in found]
    described = [describe_block(*one) for one in found]
    return TrainingBlocks(recordings, described, conditions, participant, remarks)


def train_recordings(
    recordings: Sequence[Recording],
    simulated: bool,
    settings: DecoderSettings,
    progress: Progress = quietly,
    method: str = "hierarchical",
    recipe: StrokeRecipe | None = None,
) -> Trained:
    if method not in METHODS:
        raise BofError(f"There is no method '{method}'. Choose from {', '.join(METHODS)}.")
    remarks: list[str] = []
    used = distinct(recordings, remarks)
    cautions = processing_cautions(used)
    data = prepare(used, settings, progress, recipe=recipe)
    model = fit_model(data, settings, method, progress, recipe=recipe).model
    verdict = model.card.verdict
    model.card.verdict = replace(verdict, cautions=verdict.cautions + cautions)
    model.card.simulated = simulated
    model.card.blocks = [TrainedBlock(fingerprint=fingerprint(one)) for one in recordings]
    return Trained(model, remarks + data.remarks)


def train_sessions(
    folders: Sequence[Path],
    settings: DecoderSettings,
    progress: Progress = quietly,
    method: str = "hierarchical",
    conditions: Sequence[str] = (),
) -> Trained:
    """Train, and save the model in the first session."""
    sessions = open_sessions(folders)
    found = training_blocks(sessions, conditions)
    simulated = any(session.simulated for session in sessions)
    model, remarks = train_recordings(found.recordings, simulated, settings, progress, method)
    model.card.participant, model.card.conditions = found.participant, list(found.conditions)
    model.card.blocks = found.described
    earlier = store_model(model, folders[0])
    saved = saved_in_words(settings.recipe, found, folders[0] / MODEL, earlier)
    return Trained(model, [*found.remarks, *remarks, *saved])


def saved_in_words(
    recipe: str, found: TrainingBlocks, path: Path, earlier: Path | None
) -> list[str]:
    count = len(found.recordings)
    done = [
        f"Trained the {recipe} recipe on {counted(count, 'block')} of "
        f"{found.participant} (condition: {' and '.join(found.conditions)}).",
        f"The model is saved as {path}.",
    ]
    if earlier:
        done.append(f"The model before it is kept as {earlier}.")
    return done


def store_model(model: FittedModel, folder: Path) -> Path | None:
    """Make it the session's model. Returns where the one before it is kept."""
    content = model_bytes(model)
    with locked(folder):
        return replace_model(folder, content)
