"""Decoding a recording at full speed."""

from collections.abc import Iterator
from pathlib import Path

from threadpoolctl import threadpool_limits

from brainsonfire._base import Say
from brainsonfire.config import Settings
from brainsonfire.decoding import decode_recording, load_model
from brainsonfire.eeg.files import read_recording
from brainsonfire.flows.live import decode_again, message_of, played_block
from brainsonfire.protocol import Message
from brainsonfire.sessions import MODEL, account_for_decoding


def decode_file(
    session: Path, path: Path, afresh: bool, settings: Settings, say: Say
) -> Iterator[Message]:
    """The messages that a live stream of this recording would have given, or did give."""
    stored = None if afresh else played_block(path)
    if stored and stored.folder.parent == session.resolve():
        say("Decoding as it was played, with the model of that time. --afresh takes today's.")
        decisions = decode_again(stored)
    else:
        model, file = load_model(session / MODEL), read_recording(path, settings.eeg)
        for remark in account_for_decoding(file):
            say(remark)
        decisions = decode_recording(model, file.recording.with_flat(file.bad), say)
    with threadpool_limits(1):
        for decision in decisions:
            yield message_of(decision, 0.0, decision.newest)
