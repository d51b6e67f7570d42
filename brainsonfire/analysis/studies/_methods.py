"""How a session was recorded and analysed: the facts for a paper's methods section."""

from contextlib import suppress
from dataclasses import dataclass

from brainsonfire import __version__
from brainsonfire.config import DecoderSettings
from brainsonfire.decoding import ModelCard, load_model
from brainsonfire.errors import BofError
from brainsonfire.sessions import Block, Session


@dataclass(frozen=True)
class Methods:
    """All of it is read from the session, but for the analysis's own settings and version."""

    blocks: list[Block]
    """Those that were used, in the order of recording."""
    set_aside: int
    """How many blocks were redone or discarded while recording."""
    counterbalanced: bool
    """Whether the protocol chose the order of conditions by the participant's code."""
    models: dict[str, ModelCard | None]
    """By name, each model that played a block. None if its file can no longer be read."""
    movements: int
    """How many were marked in the blocks that were analysed offline, usable or not."""
    settings: DecoderSettings
    """Of the offline analysis."""
    analysed_with: str = __version__


def methods_of(session: Session, settings: DecoderSettings, movements: int) -> Methods:
    manifest = session.manifest
    steps = manifest.protocol.get("blocks", []) if manifest.protocol else []
    models: dict[str, ModelCard | None] = {}
    for block in session.blocks:
        if block.live and not models.get(block.live.model):
            models[block.live.model] = _card_that_played(session, block)
    return Methods(
        blocks=session.blocks,
        set_aside=len(manifest.blocks) - len(session.blocks),
        counterbalanced=any(step.get("counterbalance") for step in steps),
        models=models,
        movements=movements,
        settings=settings,
    )


def _card_that_played(session: Session, block: Block) -> ModelCard | None:
    """From the block's own copy of the model, since the session's may have been replaced."""
    for path in sorted((session.folder / block.name).glob("decoder-*.npz")):
        with suppress(BofError):
            return load_model(path).card
    return None
