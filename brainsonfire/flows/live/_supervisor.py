"""The supervisor of every child process: the decoder, the learner and a headset."""

import os
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

from brainsonfire._base import CHILD_OPTION, ChildReport, parse_report
from brainsonfire.errors import BofError

_LOWEST_PRIORITY = 19
_RESTART_SECONDS = 1.0  # so that a child which fails at once does not keep a core busy
_DRAIN_SECONDS = 1.0  # for a child's last output; a process that it started may keep the pipe open
_KEPT_LINES, _KEPT_CHARACTERS = 20, 300  # enough for the end of a traceback


def bof_command(*arguments: str, config: str | None = None) -> list[str]:
    """The command that runs `bof ARGUMENTS` as a child. `config` is a player's own settings."""
    own_settings = [f"--config={config}"] if config else []
    return [sys.executable, "-m", "brainsonfire", *arguments, *own_settings, CHILD_OPTION]


class ChildProcess:
    """Starts a program at once, reads all that it prints, restarts it on demand, and ends it.

    Any program will do. One of ours also sends reports, and ends when its standard input closes.
    """

    def __init__(
        self,
        command: Sequence[str],
        *,
        environment: Mapping[str, str] = {},
        on_report: Callable[[ChildReport], None] | None = None,
        grace_seconds: float = 1.0,
        low_priority: bool = False,
    ) -> None:
        """`on_report` is called from another thread.

        `grace_seconds` is how long the child may take to end by itself, before it is killed.
        """
        self._command, self._on_report = command, on_report
        self._environment = {**os.environ, "PYTHONUTF8": "1", **environment}
        self._grace_seconds, self._low_priority = grace_seconds, low_priority
        self._closed = threading.Event()
        self._restarting = threading.Lock()  # so that no child is started after `close`
        self._start()

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def status(self) -> int | None:
        """The exit status, or None while it runs."""
        return None if self._process.poll() is None else self.wait()

    @property
    def last_words(self) -> str:
        """Why it stopped: the error that it reported, or else the end of what it printed."""
        errors = [report.text for report in self.reports if report.kind == "error"]
        return errors[-1] if errors else "".join(self._printed).strip()[-_KEPT_CHARACTERS:]

    def wait(self) -> int:
        """Wait until it has ended and its output has been read. Returns the exit status."""
        status = self._process.wait()
        self._reader.join(_DRAIN_SECONDS)
        return status

    def wait_until_ready(self) -> bool:
        """Wait for its report that it is ready. Returns False if it ends without one."""
        while not self._ready.wait(0.05):  # on Windows, Ctrl-C cannot break an endless wait
            if self.status is not None:
                break
        return self._ready.is_set()

    def restart(self) -> None:
        with self._restarting:
            if not self._closed.is_set():
                self._stop()
                self._start()

    def keep_running(self) -> None:
        """From now until `close`, start it again whenever it stops."""

        def watch() -> None:
            while not self._closed.is_set():
                self.wait()
                self._closed.wait(_RESTART_SECONDS)
                self.restart()

        threading.Thread(target=watch, daemon=True).start()

    def close(self) -> None:
        with self._restarting:
            self._closed.set()
            self._stop()

    def _start(self) -> None:
        self.reports: list[ChildReport] = []
        """All that it has reported since it was last started."""
        self._printed: deque[str] = deque(maxlen=_KEPT_LINES)
        self._ready = threading.Event()
        idle = getattr(subprocess, "IDLE_PRIORITY_CLASS", 0)  # only Windows has it
        try:
            self._process = subprocess.Popen(
                self._command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                errors="replace",
                env=self._environment,
                creationflags=idle if self._low_priority else 0,
            )
        except OSError as error:
            raise BofError(f"Cannot start {self._command[0]}: {error.strerror}.") from error
        if self._low_priority and sys.platform != "win32":
            os.setpriority(os.PRIO_PROCESS, self.pid, _LOWEST_PRIORITY)
        self._reader = threading.Thread(target=self._read, args=[self._process], daemon=True)
        self._reader.start()

    def _read(self, process: "subprocess.Popen[str]") -> None:
        """Keep the pipe empty, since a child that fills it would stand still."""
        assert process.stdout
        with process.stdout as lines:
            for line in lines:
                if not (report := parse_report(line)):
                    self._printed.append(line)
                    continue
                self.reports.append(report)
                if self._on_report:
                    self._on_report(report)
                if report.kind == "ready":
                    self._ready.set()

    def _stop(self) -> None:
        """Close its input, at which it tidies up. On Windows, `terminate` would not let it."""
        assert self._process.stdin
        self._process.stdin.close()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(self._grace_seconds)
        self._process.kill()
        self.wait()
