"""`bof headset` as a child process, so that a crash in a board's driver spares the game."""

import os
import subprocess
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

from brainsonfire._base import Say, child_reports, start_child
from brainsonfire.config import BoardSettings, Settings
from brainsonfire.eeg.headsets import plain_board_name
from brainsonfire.errors import BofError
from brainsonfire.flows.live._headset import layout_of
from brainsonfire.flows.live._headset_places import with_places

_RESTART_SECONDS = 1.0
RELEASE_SECONDS = 10.0
"""How long the child may take to release its board. A Ganglion alone takes up to four."""


def ask_for_places(board_name: str, settings: Settings, say: Say) -> Settings:
    """This may ask on the terminal, so call it before a window opens."""
    name = plain_board_name(board_name)
    board = layout_of(name, settings.headsets.get(name, BoardSettings()))
    return with_places(board, settings, "", say)


class _HeadsetProcess:
    """Once it has been ready, it is started again whenever it stops."""

    def __init__(self, board: str, stream: str, say: Say) -> None:
        self._arguments = ["headset", board, "--name", stream]
        self._say, self._closed = say, threading.Event()
        self._restarting = threading.Lock()  # so that no child is started after `close`
        self._process = start_child(self._arguments)

    def wait_until_ready(self) -> None:
        for report in child_reports(self._process.stdout or ()):
            if report.kind == "ready":
                return threading.Thread(target=self._watch, daemon=True).start()
            if report.kind == "error":
                raise BofError(report.text)
            self._say(report.text)
        raise BofError("The headset's program stopped.")

    def _watch(self) -> None:
        while True:
            with self._process:
                for report in child_reports(self._process.stdout or ()):
                    self._say(report.text)
            self._closed.wait(_RESTART_SECONDS)
            with self._restarting:
                if self._closed.is_set():
                    return
                self._process = start_child(self._arguments)

    def close(self) -> None:
        """Close the child's input, at which it releases the board. Kill it only if it hangs."""
        with self._restarting:
            self._closed.set()
        if self._process.stdin:  # on Windows, `terminate` would end it with the board still held
            self._process.stdin.close()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(RELEASE_SECONDS)
        self._process.kill()


def headset_stream_name(board_name: str) -> str:
    """The name under which this process publishes the board."""
    return f"{plain_board_name(board_name)} ({os.getpid()})"


@contextmanager
def headset_stream(board_name: str, settings: Settings, say: Say) -> Iterator[Settings]:
    """Publish the board for as long as the block lasts. Gives settings that name its stream."""
    name = plain_board_name(board_name)
    stream = headset_stream_name(board_name)
    say(f"Connecting to the {name}.")
    with closing(_HeadsetProcess(name, stream, say)) as child:
        child.wait_until_ready()
        yield settings.changed("eeg", stream=stream)
