"""`bof headset` as a child process, so that a crash in a board's driver spares the game."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager

from brainsonfire._base import ChildReport, Say
from brainsonfire.config import BoardSettings, Settings, load_settings
from brainsonfire.eeg.headsets import ACTIVIEW, plain_board_name
from brainsonfire.errors import BofError
from brainsonfire.flows.live._headset import layout_of
from brainsonfire.flows.live._headset_places import with_places
from brainsonfire.flows.live._supervisor import ChildProcess, bof_command

RELEASE_SECONDS = 10.0
"""How long the child may take to release its board. A Ganglion alone takes up to four."""


def ask_for_places(board_name: str, settings: Settings, say: Say) -> Settings:
    """This may ask on the terminal, so call it before a window opens."""
    name = plain_board_name(board_name)
    if name == ACTIVIEW:  # a Biosemi cap's places are known
        return settings
    board = layout_of(name, settings.headsets.get(name, BoardSettings()))
    return with_places(board, settings, "", say)


def headset_stream_name(board_name: str) -> str:
    """The name under which this process publishes the board."""
    return f"{plain_board_name(board_name)} ({os.getpid()})"


def _new_connection(name: str, settings: Settings, config: str | None) -> list[str]:
    """The options for what was chosen in the menu, and so is in no file that the child reads.

    The child remembers them once they have worked.
    """
    chosen = settings.headsets.get(name, BoardSettings())
    stored = load_settings(config).headsets.get(name, BoardSettings())
    return [
        f"--{key.replace('_', '-')}={value}"
        for key in ("serial_port", "ip_address", "ip_port", "channels", "rate")
        if (value := getattr(chosen, key)) and value != getattr(stored, key)
    ]


@contextmanager
def headset_stream(
    board_name: str, settings: Settings, say: Say, config: str | None = None
) -> Iterator[Settings]:
    """Publish the board for as long as the block lasts. Gives settings that name its stream.

    `config` is the file of the wearer's own settings, which may say how to reach the board.
    """
    name, stream = plain_board_name(board_name), headset_stream_name(board_name)
    has_started = False

    def pass_on(report: ChildReport) -> None:
        if has_started or report.kind == "remark":  # an error at the start is raised instead
            say(report.text)

    say("Connecting to ActiView." if name == ACTIVIEW else f"Connecting to the {name}.")
    options = _new_connection(name, settings, config)
    command = bof_command("headset", name, "--name", stream, *options, config=config)
    with closing(ChildProcess(command, on_report=pass_on, grace_seconds=RELEASE_SECONDS)) as child:
        if not (has_started := child.wait_until_ready()):
            raise BofError(child.last_words or "The headset's program stopped.")
        child.keep_running()
        yield settings.changed("eeg", stream=stream)
