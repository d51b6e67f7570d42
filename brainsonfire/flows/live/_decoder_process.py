"""The game's own decoder, and the model that it is given."""

import secrets
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from brainsonfire._base import ALL_SIGNALS_NOTE, replace_file
from brainsonfire.config import Settings, Signals, SocketSettings
from brainsonfire.errors import BofError
from brainsonfire.events import InputKind
from brainsonfire.flows.live._supervisor import ChildProcess, bof_command
from brainsonfire.inputs import DecoderView, SocketInput
from brainsonfire.protocol import DecoderMessage, GameMessage
from brainsonfire.sessions import IMAGERY_MODEL, MODEL

_MOST_RESTARTS = 3  # in one song; a decoder that stops more often will not recover
_USER_ERROR = 2  # the exit status of `bof` after a `BofError`


class EegInput(SocketInput):
    """Runs `bof decode` as a child process, and takes its decisions over a private socket."""

    name: str = InputKind.EEG

    def __init__(
        self, settings: SocketSettings, decode_options: list[str], config: str | None = None
    ) -> None:
        token = secrets.token_hex(16)
        private = {"host": "127.0.0.1", "port": 0, "token": token}
        super().__init__(settings.model_copy(update=private))
        self.decoder = DecoderView()
        self.assisted = "--assist" in decode_options
        self._restarts = self._joins_before = 0
        self._begin_message: GameMessage | None = None
        self._begin_sent_at_joins = 0
        command = bof_command("decode", "--connect", self.address, *decode_options, config=config)
        self._child = ChildProcess(command, environment={"BOF_TOKEN": token})

    def _restart(self) -> None:
        self._joins_before = self._server.joins
        self._child.restart()

    def problem(self) -> str | None:
        """Why the song must wait. This also restarts a decoder that has stopped."""
        if (status := self._child.status) is not None:
            said = self._child.last_words
            if status == _USER_ERROR and not self._restarts:
                raise BofError(said)
            if self._restarts == _MOST_RESTARTS:
                raise BofError(f"The decoder keeps stopping (status {status}). {said}")
            self._restarts += 1
            self._restart()
        if self._server.joins == self._joins_before:
            stopped = "The decoder stopped. Starting it again."
            return stopped if self._restarts else "Starting the decoder."
        return super().problem()

    def prepare(self) -> None:
        """Before a song, restart a decoder that has stopped: the cause may be gone by now."""
        self._restarts = 0
        if self._child.status is not None:
            self._restart()

    def begin(self, model: Path, block: Path) -> None:
        """Have the decoder start afresh with this session's model, keeping its state in `block`."""
        self._begin_message = {"event": "begin", "session": str(model), "block": str(block)}
        self._server.broadcast(self._begin_message)

    def _note_signals(self, message: DecoderMessage) -> None:
        """Ignore a message's `signals`, which may still be those of the previous model.

        The code that chooses the model sets `signals` itself.
        """

    def _greet(self) -> None:
        super()._greet()
        restarted = self._begin_sent_at_joins != self._server.joins
        if self._begin_message and restarted:
            self._server.broadcast(self._begin_message)
        self._begin_sent_at_joins = self._server.joins

    def song_ended(self) -> None:
        self._begin_message = None
        super().song_ended()

    def notice(self) -> None:
        return None

    def close(self) -> None:
        self._child.close()
        super().close()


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
        self._on_message: Callable[[float, DecoderMessage], None] | None = None
        flags = [
            *self._OPTIONS,
            f"--session={self._private.name}",
            f"--stream={settings.eeg.stream}",
        ]
        flags += ["--await-model"] + ["--assist"] * assist + ["--network"] * settings.eeg.network
        super().__init__(settings.socket, flags, config)

    def use_model(self, content: bytes, about: Sequence[str], signals: Signals | None) -> None:
        """Call it between songs. `about` is shown before a song, and scores go by `signals`."""
        replace_file(self.model_file, content)
        self.about, self.signals = about, signals

    def begin_block(self, block: Path, on_message: Callable[[float, DecoderMessage], None]) -> None:
        """Start afresh for a recorded song, and pass on each message with its time of arrival."""
        self._on_message = on_message
        self.begin(self.model_file.parent, block.resolve())

    def received(self, arrival: float, message: DecoderMessage) -> None:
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

    def _note_signals(self, message: DecoderMessage) -> None:
        if message.get("signals", self.signals) != self.signals:
            self.signals = message["signals"]
            self._show_signals()

    def _show_signals(self) -> None:
        about = [line for line in self.about if line != ALL_SIGNALS_NOTE]
        self.about = about + [ALL_SIGNALS_NOTE] * (self.signals == "all")
