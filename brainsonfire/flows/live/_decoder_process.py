"""The game's own decoder, and the model that it is given."""

import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from brainsonfire._base import replace_file
from brainsonfire.config import Settings, Signals
from brainsonfire.inputs import EegInput
from brainsonfire.protocol import Message
from brainsonfire.sessions import MODEL


class DecoderProcess(EegInput):
    """It starts at once, and waits for `use_model`.

    The decoder reads a private copy of the model. Training the session again meanwhile therefore
    cannot change what plays behind the back of the recording.
    """

    def __init__(self, settings: Settings, assist: bool, config: str | None) -> None:
        # Windows cannot delete a file that is open, which must not cost the song's result.
        self._private = tempfile.TemporaryDirectory(prefix="bof-model-", ignore_cleanup_errors=True)
        self.model_file = Path(self._private.name, MODEL)
        self._on_message: Callable[[float, Message], None] | None = None
        flags = [f"--session={self._private.name}", f"--stream={settings.eeg.stream}"]
        flags += ["--await-model"] + ["--assist"] * assist + ["--network"] * settings.eeg.network
        super().__init__(settings.socket, flags + [f"--config={config}"] * bool(config))

    def use_model(self, content: bytes, about: Sequence[str], signals: Signals) -> None:
        """Call it between songs. `about` is shown before a song, and scores go by `signals`."""
        replace_file(self.model_file, content)
        self.about, self.signals = about, signals

    def begin_block(self, block: Path, on_message: Callable[[float, Message], None]) -> None:
        """Start afresh for a recorded song, and pass on each message with its time of arrival."""
        self._on_message = on_message
        self.begin(self.model_file.parent, block.resolve())

    def received(self, arrival: float, message: Message) -> None:
        if self._on_message:
            self._on_message(arrival, message)

    def close(self) -> None:
        super().close()
        self._private.cleanup()
