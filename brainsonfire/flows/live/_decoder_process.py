"""The game's own decoder, and the model that it is given."""

import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from brainsonfire._base import ALL_SIGNALS_NOTE, replace_file
from brainsonfire.config import Settings, Signals
from brainsonfire.events import InputKind
from brainsonfire.inputs import EegInput
from brainsonfire.protocol import Message
from brainsonfire.sessions import IMAGERY_MODEL, MODEL


class DecoderProcess(EegInput):
    """It starts at once, and waits for `use_model`.

    The decoder reads a private copy of the model. Training the session again meanwhile therefore
    cannot change what plays behind the back of the recording.
    """

    _MODEL_FILE = MODEL
    _OPTIONS: tuple[str, ...] = ()

    def __init__(self, settings: Settings, assist: bool, config: str | None) -> None:
        # Windows cannot delete a file that is open, which must not cost the song's result.
        self._private = tempfile.TemporaryDirectory(prefix="bof-model-", ignore_cleanup_errors=True)
        self.model_file = Path(self._private.name, self._MODEL_FILE)
        self._on_message: Callable[[float, Message], None] | None = None
        flags = [
            *self._OPTIONS,
            f"--session={self._private.name}",
            f"--stream={settings.eeg.stream}",
        ]
        flags += ["--await-model"] + ["--assist"] * assist + ["--network"] * settings.eeg.network
        super().__init__(settings.socket, flags + [f"--config={config}"] * bool(config))

    def use_model(self, content: bytes, about: Sequence[str], signals: Signals | None) -> None:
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


class ImageryProcess(DecoderProcess):
    """The decoder of imagined hands. It says itself what the cap lets it listen to."""

    name = InputKind.IMAGERY
    _MODEL_FILE = IMAGERY_MODEL
    _OPTIONS = ("--recipe=imagery",)

    def __init__(self, settings: Settings, config: str | None) -> None:
        super().__init__(settings, False, config)

    def use_model(self, content: bytes, about: Sequence[str], signals: Signals | None) -> None:
        super().use_model(content, about, self.signals)
        self._show_signals()

    def _note_signals(self, message: Message) -> None:
        if message.get("signals", self.signals) != self.signals:
            self.signals = message["signals"]
            self._show_signals()

    def _show_signals(self) -> None:
        about = [line for line in self.about if line != ALL_SIGNALS_NOTE]
        self.about = about + [ALL_SIGNALS_NOTE] * (self.signals == "all")
