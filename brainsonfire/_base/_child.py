"""Running `bof` as a child process, and the reports by which a child talks to its parent.

A child is started with the hidden option `--child`. It then writes each report as one line of JSON
on its standard output, and ends when its standard input closes.
"""

import json
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import IO, Any, Literal, NamedTuple

CHILD_OPTION = "--child"
_LOWEST_PRIORITY = 19
ReportKind = Literal["remark", "ready", "error"]


class ChildReport(NamedTuple):
    """One message from a child process to its parent."""

    kind: ReportKind
    text: str
    """Words for the user, which the parent passes on as they are."""


def start_child(
    arguments: Sequence[str],
    output: IO[Any] | int = subprocess.PIPE,
    environment: Mapping[str, str] = {},
    low_priority: bool = False,
) -> "subprocess.Popen[str]":
    """Start `bof ARGUMENTS`. Its reports, and whatever else it prints, go to `output`."""
    idle = getattr(subprocess, "IDLE_PRIORITY_CLASS", 0)  # only Windows has it
    child = subprocess.Popen(
        [sys.executable, "-m", "brainsonfire", *arguments, CHILD_OPTION],
        stdin=subprocess.PIPE,
        stdout=output,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        env={**os.environ, "PYTHONUTF8": "1", **environment},
        creationflags=idle if low_priority else 0,
    )
    if low_priority and sys.platform != "win32":
        os.setpriority(os.PRIO_PROCESS, child.pid, _LOWEST_PRIORITY)
    return child


def tell_parent(kind: ReportKind, text: str = "") -> None:
    """In a child process, write a report for the parent to read with `child_reports`."""
    # The first line break ends any line that a library has left unfinished.
    print("\n" + json.dumps({"report": kind, "text": text}), flush=True)


def child_reports(lines: Iterable[str]) -> Iterator[ChildReport]:
    """The reports among a child's output. Other lines, such as a library's log, are skipped."""
    for line in lines:
        try:
            fields = json.loads(line)
            yield ChildReport(fields["report"], fields["text"])
        except (ValueError, KeyError, TypeError):
            continue


def end_with_parent(grace_seconds: float = 0.0) -> threading.Event:
    """End this process once its standard input closes, which even a killed parent brings about.

    The event that is returned is set first. A process that must tidy up watches it, and has
    `grace_seconds` to end by itself.
    """
    parent_gone = threading.Event()
    # On Windows, a thread that waits on standard input holds up the loading of libraries.
    descriptor = os.dup(sys.stdin.fileno())
    os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())

    def wait() -> None:
        os.read(descriptor, 1)
        parent_gone.set()
        time.sleep(grace_seconds)
        os._exit(0)

    threading.Thread(target=wait, daemon=True).start()
    return parent_gone
