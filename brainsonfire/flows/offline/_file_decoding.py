"""Decoding a recording at full speed."""

from collections.abc import Iterator
from pathlib import Path

from threadpoolctl import threadpool_limits

from brainsonfire._base import Say
from brainsonfire.config import Settings
from brainsonfire.decoding import Decision, decode_recording
from brainsonfire.decoding.imagery import ImageryModel, check_electrodes, decode_leans
from brainsonfire.eeg import Role, names
from brainsonfire.eeg.files import read_recording
from brainsonfire.flows.live import ModelFile, decode_again, lean_message, message_of, played_block
from brainsonfire.protocol import DecoderMessage
from brainsonfire.sessions import account_for_decoding


def decode_file(
    chosen: ModelFile, path: Path, afresh: bool, settings: Settings, say: Say
) -> Iterator[DecoderMessage]:
    """The messages that a live stream of this recording would have given, or did give."""
    stored = None if afresh or chosen.is_imagery else played_block(path)
    with threadpool_limits(1):
        if stored and stored.folder.parent == chosen.path.parent.resolve():
            say("Decoding as it was played, with the model of that time. --afresh takes today's.")
            yield from _messages(decode_again(stored))
            return
        model, file = chosen.load(), read_recording(path, settings.eeg)
        for remark in account_for_decoding(file):
            say(remark)
        recording = file.recording.with_flat(file.bad)
        if isinstance(model, ImageryModel):
            signals = check_electrodes(names(recording.channels, Role.EEG))
            for lean in decode_leans(model, recording, say):
                yield lean_message(lean, 0.0, lean.time) | {"signals": signals}
        else:
            yield from _messages(decode_recording(model, recording, say))


def _messages(decisions: Iterator[Decision]) -> Iterator[DecoderMessage]:
    return (message_of(decision, 0.0, decision.newest) for decision in decisions)
