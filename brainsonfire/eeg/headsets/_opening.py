"""Opening a board: safe defaults, the user's commands, and the reason when it fails."""

import os
import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from brainsonfire.config import BoardSettings
from brainsonfire.eeg.headsets._boards import Board, brainflow
from brainsonfire.errors import BofError

_ANT_FASTEST_HZ = 2048  # an amplifier that starts faster only costs disk and processor time
_ANT_SLOWED_HZ = 512  # ample for the rhythms and slow potentials that are decoded
# On OpenBCI's WiFi shield, the command ~N sets this rate, halved N times.
_WIFI_TOP_HZ = {"cyton_wifi": 16_000, "cyton_daisy_wifi": 16_000, "ganglion_wifi": 25_600}
_LOG_PROBLEM = re.compile(r"\[(?:warning|error|critical)\] +(.+)")
_MOST_REASONS = 3  # a driver that tries again logs at each try


class BoardError(BofError):
    """A board did not open. The message gives BrainFlow's reason, and a cure."""


def with_safe_defaults(board: Board, connection: BoardSettings) -> BoardSettings:
    """Fill in what BrainFlow would choose badly, unless the user has chosen it."""
    if board.name in ("ganglion", "ganglion_native") and not connection.other_info:
        # BrainFlow would assume firmware 3, and unpack the samples of firmware 2 wrongly.
        return connection.model_copy(update={"other_info": "fw:auto"})
    rate_chosen = any(command.startswith("sampling_rate:") for command in connection.commands)
    if board.is_ant_neuro and board.sfreq > _ANT_FASTEST_HZ and not rate_chosen:
        commands = [f"sampling_rate:{_ANT_SLOWED_HZ}", *connection.commands]
        return connection.model_copy(update={"commands": commands})
    return connection


def after_commands(board: Board, commands: list[str]) -> Board:
    """The board at the sampling rate that these commands set."""
    for command in commands:
        if rate := re.match(r"sampling_rate:\s*(\d+)", command):
            board = board._replace(sfreq=int(rate[1]))
        elif board.name in _WIFI_TOP_HZ and (halvings := re.search(r"~([0-7])", command)):
            board = board._replace(sfreq=_WIFI_TOP_HZ[board.name] / 2 ** int(halvings[1]))
    return board


@contextmanager
def streaming(board: Board, connection: BoardSettings, playback: bool) -> Iterator[Any]:
    """Give BrainFlow's session, streaming, and release the board however the block ends."""
    shim = brainflow()
    parameters, number = shim.BrainFlowInputParams(), board.number
    not_brainflows = {"master_board", "commands", "channels", "rate"}
    vars(parameters).update(connection.model_dump(exclude=not_brainflows))
    if playback:
        parameters.master_board, number = board.number, shim.BoardIds.PLAYBACK_FILE_BOARD

    class Session(shim.BoardShim):  # type: ignore[name-defined]
        def __del__(self) -> None:
            """BrainFlow's own would release the board, even after a later session has opened it."""

    session = Session(number, parameters)
    try:
        _start(session, board, connection, playback)
        yield session
    finally:
        with suppress(shim.BrainFlowError):
            session.release_session()


def _start(session: Any, board: Board, connection: BoardSettings, playback: bool) -> None:
    shim, sending = brainflow(), None
    with _log_file() as log:
        try:
            session.prepare_session()
            for sending in connection.commands:
                session.config_board(sending)
            sending = None
            session.start_stream()
        except shim.BrainFlowError as error:
            code = shim.BrainFlowExitCodes(error.exit_code).name.removesuffix("_ERROR")
            logged = _LOG_PROBLEM.findall(log.read_text(encoding="utf-8", errors="replace"))
            reasons = list(dict.fromkeys(line.strip(" .") for line in logged))[-_MOST_REASONS:]
            reason = "; ".join(reasons) or code.replace("_", " ").lower()
            if playback:
                trouble = f"Cannot play back {connection.file}"
                cure = f"Give --file a table that BrainFlow wrote for a {board.name}."
            elif sending is None:
                trouble = f"Cannot connect to the {board.name}"
                cure = _cure(code, board, connection.serial_port)
            else:
                trouble = f"The {board.name} refused the command '{sending}'"
                cure = "Give `bof headset` another --command."
            raise BoardError(f'{trouble}. BrainFlow says: "{reason}".\n{cure}') from error


@contextmanager
def _log_file() -> Iterator[Path]:
    """Send BrainFlow's warnings to a temporary file. Its exceptions carry only a code."""
    shim = brainflow()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        log = Path(folder, "brainflow.log")
        log.touch()
        with suppress(shim.BrainFlowError):  # a board can be opened without a log
            shim.BoardShim.set_log_file(str(log))
            shim.BoardShim.set_log_level(shim.LogLevels.LEVEL_WARN.value)
        try:
            yield log
        finally:
            shim.BoardShim.disable_board_logger()
            with suppress(shim.BrainFlowError):  # Windows cannot delete a file that is open
                shim.BoardShim.set_log_file(os.devnull)


def _cure(code: str, board: Board, port: str) -> str:
    """What to try, by the name of BrainFlow's exit code."""
    if code == "INVALID_ARGUMENTS":
        return "Give `bof headset` what it lacks: --serial-port, --ip-port or the like."
    if code in ("UNABLE_TO_OPEN_PORT", "PORT_ALREADY_OPEN", "SET_PORT"):
        return _port_cure(port) if port else "Check this computer's Bluetooth or network adapter."
    if board.name == "unicorn" and code == "GENERAL" and sys.platform == "linux":
        return "Its driver needs libbluetooth.so.3, which Debian and Ubuntu have in libbluetooth3."
    if code in ("BOARD_NOT_READY", "SYNC_TIMEOUT"):
        return "Check that it is switched on and near, and that no other program is using it."
    return "Check its driver, and the options that `bof headset` was given."


def _port_cure(port: str) -> str:
    if sys.platform != "win32" and not Path(port).exists():
        return f"There is no {port}. Plug the dongle in, or give another --serial-port."
    if sys.platform == "linux" and not os.access(port, os.R_OK | os.W_OK):
        return f"You may not use {port}. Join its group (often dialout), and log in again."
    return f"Check that {port} is the dongle's port, and close any program that uses it."
