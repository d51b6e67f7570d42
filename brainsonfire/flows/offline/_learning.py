"""Fitting a player's model again after a song, on their own blocks and nobody else's."""

from collections.abc import Sequence
from pathlib import Path

from brainsonfire.config import Settings
from brainsonfire.decoding import ModelCard, TrainedBlock, load_model, save_model
from brainsonfire.decoding.training import relearn
from brainsonfire.eeg import Recording, Role, fingerprint, names
from brainsonfire.flows.offline._training import describe_block
from brainsonfire.sessions import Block, Session, group_by_person, known_sessions


def learn(
    record: Path, model_file: Path, model_session: Path, candidate: Path, settings: Settings
) -> str:
    """Fit a candidate to replace the model that is playing, and say what came of it.

    `record` is the session being recorded, and `model_session` is the one that the model came from.
    If the new model does better, it is written to `candidate`.
    """
    old, player = load_model(model_file), Session(record)
    known: dict[str, Recording] = {}  # by fingerprint, so that a copy of a block counts once
    unseen: dict[str, Recording] = {}
    described: dict[str, TrainedBlock] = {}
    conditions: dict[str, None] = {}
    for session in own_sessions(player, model_session, settings):
        blocks = _learnable_blocks(session, old.card, is_recording=session is player)
        # A model of version 1 does not list its blocks. They were those of its own session.
        is_origin = not old.card.blocks and session.folder.resolve() == model_session.resolve()
        for block, recording in zip(blocks, session.read(blocks)):
            key = fingerprint(recording)
            was_trained_on = key in old.card.fingerprints or (is_origin and not block.live)
            (known if was_trained_on else unseen)[key] = recording
            described[key] = describe_block(session, block, recording)
            conditions[block.condition] = None
    found = relearn(old, list(known.values()), list(unseen.values()), settings.decoder)
    rates = f"{found.new_hit_rate:.0%} hits on unseen songs, against {found.old_hit_rate:.0%}"
    left_out = len(old.card.fingerprints - known.keys())
    note = f" {left_out} of the old model's blocks are not this player's or were not found."
    if not found.better:
        return f"The model stays: a new one is not clearly ahead ({rates})." + note * bool(left_out)
    card = found.model.card
    card.participant, card.simulated = player.participant, player.simulated
    card.conditions = list(conditions)
    card.blocks = [described[block.fingerprint] for block in card.blocks]
    save_model(found.model, candidate)
    return f"A new model plays from now on: {rates}." + note * bool(left_out)


def own_sessions(player: Session, model_session: Path, settings: Settings) -> list[Session]:
    """All of this person's sessions that can be found, the oldest first and today's last."""
    near = [player.folder, model_session]
    near += [player.folder / path for path in player.manifest.learns_with]
    today = player.folder.resolve()
    others = [session for session in known_sessions(settings, near) if session.folder != today]
    own = next(group for group in group_by_person([*others, player]) if player in group)
    return [session for session in own if session.simulated == player.simulated]


def finished_blocks(session: Session, is_recording: bool) -> list[Block]:
    """The session's blocks, without that of a song which is being recorded now."""
    blocks = session.blocks
    return blocks[:-1] if is_recording and blocks and blocks[-1].status == "open" else blocks


def _learnable_blocks(session: Session, card: ModelCard, is_recording: bool) -> Sequence[Block]:
    """Those with known strokes, of the kind that the model is for, and from the same electrodes."""
    return [
        block
        for block in finished_blocks(session, is_recording)
        if block.labelled
        and not block.long_notes
        and (block.live or block.condition in (card.conditions or ["real"]))
        and set(card.eeg) <= set(names(block.channel_layout(), Role.EEG))
    ]
