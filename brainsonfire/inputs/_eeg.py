"""The decoder as a child process of the game."""

import secrets
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

from brainsonfire._base import child_reports, start_child
from brainsonfire.config import SocketSettings
from brainsonfire.errors import BofError
from brainsonfire.events import InputKind
from brainsonfire.inputs._input import DecoderView
from brainsonfire.inputs._socket import SocketInput
from brainsonfire.protocol import Message

_MOST_RESTARTS = 3  # in one song; a decoder that stops more often will not recover
_USER_ERROR = 2  # the exit status of `bof` after a `BofError`


class EegInput(SocketInput):
    """Runs `bof decode` as a child process, and takes its decisions over a private socket."""

    name: str = InputKind.EEG

    def __init__(self, settings: SocketSettings, decode_options: list[str]) -> None:
        self._token = secrets.token_hex(16)
        private = {"host": "127.0.0.1", "port": 0, "token": self._token}
        super().__init__(settings.model_copy(update=private))
        self.decoder = DecoderView()
        self.assisted = "--assist" in decode_options
        self._options = decode_options
        self._restarts = 0
        self._begin_message: Message | None = None
        self._begin_sent_at_joins = 0
        self._start()

    def _start(self) -> None:
        self._joins_before = self._server.joins
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (lives as long as the child)
        command = ["decode", "--connect", self.address, *self._options]
        self._child = start_child(command, self._log, {"BOF_TOKEN": self._token})

    def problem(self) -> str | None:
        """Why the song must wait. This also restarts a decoder that has stopped."""
        if (status := self._child.poll()) is not None:
            self._log.seek(0)
            said = self._log.read().decode(errors="replace").strip()
            errors = [r.text for r in child_reports(said.splitlines()) if r.kind == "error"]
            said = errors[-1] if errors else said[-300:]
            if status == _USER_ERROR and not self._restarts:
                raise BofError(said)
            if self._restarts == _MOST_RESTARTS:
                raise BofError(f"The decoder keeps stopping (status {status}). {said}")
            self._restarts += 1
            self._stop()
            self._start()
        if self._server.joins == self._joins_before:
            stopped = "The decoder stopped. Starting it again."
            return stopped if self._restarts else "Starting the decoder."
        return super().problem()

    def prepare(self) -> None:
        """Before a song, restart a decoder that has stopped: the cause may be gone by now."""
        self._restarts = 0
        if self._child.poll() is not None:
            self._stop()
            self._start()

    def begin(self, model: Path, block: Path) -> None:
        """Have the decoder start afresh with this session's model, keeping its state in `block`."""
        self._begin_message = {"event": "begin", "session": str(model), "block": str(block)}
        self._server.broadcast(self._begin_message)

    def _note_signals(self, message: Message) -> None:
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

    def _stop(self) -> None:
        assert self._child.stdin
        self._child.stdin.close()
        with suppress(subprocess.TimeoutExpired):
            self._child.wait(1)
        self._child.kill()
        self._child.wait()
        self._log.close()

    def close(self) -> None:
        self._stop()
        super().close()
