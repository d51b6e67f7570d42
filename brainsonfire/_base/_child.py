"""How `bof` behaves as a child process, and the reports by which it talks to its parent.

A child is started with the hidden option `--child`. It then writes each report as one line of JSON
on its standard output, and ends when its standard input closes.
"""

import json
import os
import sys
import threading
import time
from typing import Literal, NamedTuple

CHILD_OPTION = "--child"
ReportKind = Literal["remark", "ready", "error"]


class ChildReport(NamedTuple):
    """One message from a child process to its parent."""

    kind: ReportKind
    text: str
    """Words for the user, which the parent passes on as they are."""


def tell_parent(kind: ReportKind, text: str = "") -> None:
    """In a child process, write a report for the parent to read with `parse_report`."""
    # The first line break ends any line that a library has left unfinished.
    print("\n" + json.dumps({"report": kind, "text": text}), flush=True)


def parse_report(line: str) -> ChildReport | None:
    """The report in a line of a child's output. None for any other, such as a library's log."""
    try:
        fields = json.loads(line)
        return ChildReport(fields["report"], str(fields["text"]))
    except (ValueError, KeyError, TypeError):
        return None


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
