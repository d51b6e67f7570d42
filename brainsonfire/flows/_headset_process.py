"""`bof headset` as a child process, so that a crash in a board's driver spares the game."""

import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

from brainsonfire._base import Say
from brainsonfire.config import BoardSettings, Settings
from brainsonfire.eeg.headsets import plain_board_name
from brainsonfire.errors import BofError
from brainsonfire.flows._headset import READY, layout_of, with_places

_RESTART_SECONDS = 1.0


def ask_for_places(board_name: str, settings: Settings, say: Say) -> Settings:
    """This may ask on the terminal, so call it before a window opens."""
    name = plain_board_name(board_name)
    board = layout_of(name, settings.headsets.get(name, BoardSettings()))
    return with_places(board, settings, "", say)


class _Child:
    def __init__(self, board: str, stream: str, say: Say) -> None:
        self._command = [sys.executable, "-m", "brainsonfire", "headset", board, "--name", stream]
        self._say, self._closed = say, threading.Event()
        self._process = self._start()

    def _start(self) -> "subprocess.Popen[str]":
        return subprocess.Popen(
            [*self._command, "--child"],
            stdin=subprocess.PIPE,
            stderr=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            encoding="utf-8",
            env=os.environ | {"PYTHONUTF8": "1"},
        )

    def wait_until_ready(self) -> None:
        said = ""
        for line in self._process.stderr or ():
            if READY in line:
                for remark in said.splitlines():
                    self._say(remark)
                return threading.Thread(target=self._watch, daemon=True).start()
            said += line
        raise BofError(said.rpartition("Error: ")[2].strip() or "The headset's program stopped.")

    def _watch(self) -> None:
        while True:
            with self._process:
                for line in self._process.stderr or ():
                    if "samples a second" not in line:
                        self._say(line.strip())
            if self._closed.wait(_RESTART_SECONDS):
                return
            self._process = self._start()

    def close(self) -> None:
        self._closed.set()
        self._process.terminate()  # which lets it release the board
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(5)
        self._process.kill()


@contextmanager
def headset_stream(board_name: str, settings: Settings, say: Say) -> Iterator[Settings]:
    """Gives settings that name its stream."""
    name = plain_board_name(board_name)
    stream = f"{name} ({os.getpid()})"
    say(f"Connecting to the {name}.")
    with closing(_Child(name, stream, say)) as child:
        child.wait_until_ready()
        yield settings.changed("eeg", stream=stream)
