"""JSON messages over LSL: the game's events, and the operator's comments on their way back."""

import json
import socket
import threading
import uuid
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from brainsonfire.config import EegSettings
from brainsonfire.eeg.lsl._liblsl import LSL_ERRORS, liblsl, wall_minus_lsl

EVENT_STREAM, COMMENT_STREAM = "BrainsOnFire-Events", "BrainsOnFire-Comments"
# Not "Markers": a program that takes the first stream of that type must still get the plain ones.
_STREAM_TYPE = "Events"
_POLL_SECONDS = 0.05
_CONNECT_SECONDS = 3.0
_MOST_UNREAD = 10_000  # older messages are dropped, so that nobody has to keep reading


class Message(NamedTuple):
    stamp: float
    """On this machine's wall clock."""
    sender: str
    """Tells apart the streams of one name."""
    fields: dict[str, Any]


class MessageOutlet:
    """Publishes one JSON object a sample. Sending never waits for a reader."""

    def __init__(self, name: str, settings: EegSettings) -> None:
        pylsl = liblsl(settings)
        # LabRecorder finds a restarted game again by its source id. Monitors may be several.
        source_id = uuid.uuid4().hex if name == COMMENT_STREAM else f"bof-{name}"
        info = pylsl.StreamInfo(name, _STREAM_TYPE, 1, 0, "string", source_id)
        self._outlet = pylsl.StreamOutlet(info)

    def has_listener(self) -> bool:
        return bool(self._outlet.have_consumers())

    def push(self, stamp: float, /, **fields: Any) -> None:
        self._outlet.push_sample([json.dumps(fields)], stamp - wall_minus_lsl())


class MessageInlets:
    """Reads every stream whose name begins with `name`, as such streams come and go.

    All waiting is done in a thread of its own. It looks for streams only while `is_wanted`.
    """

    def __init__(
        self, name: str, settings: EegSettings, is_wanted: Callable[[], bool] = lambda: True
    ) -> None:
        self._pylsl, self._name, self._is_wanted = liblsl(settings), name, is_wanted
        self._inlets: dict[str, tuple[Any, bool]] = {}  # by uid, each with whether it is remote
        self._unread: deque[Message] = deque(maxlen=_MOST_UNREAD)
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def take(self) -> list[Message]:
        """The messages that have come since the last call."""
        return [self._unread.popleft() for _ in range(len(self._unread))]

    def _run(self) -> None:
        resolver = None
        while not self._closed.wait(_POLL_SECONDS):
            if not self._is_wanted():
                resolver = None
                continue
            resolver = resolver or self._pylsl.ContinuousResolver(
                pred=f"starts-with(name,'{self._name}')", forget_after=2.0
            )
            for uid in list(self._inlets):
                self._read(uid)
            for info in resolver.results():
                if info.uid() not in self._inlets:
                    with suppress(*LSL_ERRORS):  # it has gone again
                        self._connect(info)

    def _connect(self, info: Any) -> None:
        if info.channel_format() != self._pylsl.cf_string:
            return
        inlet = self._pylsl.StreamInlet(info, recover=False)
        if is_remote := info.hostname() != socket.gethostname():
            inlet.time_correction(_CONNECT_SECONDS)  # only the first call has to wait
        inlet.open_stream(_CONNECT_SECONDS)
        self._inlets[info.uid()] = inlet, is_remote

    def _read(self, uid: str) -> None:
        inlet, is_remote = self._inlets[uid]
        try:
            while (sample := inlet.pull_sample(0.0))[0]:
                to_wall = wall_minus_lsl() + (inlet.time_correction(1.0) if is_remote else 0.0)
                with suppress(ValueError):
                    if isinstance(fields := json.loads(sample[0][0]), dict):
                        self._unread.append(Message(sample[1] + to_wall, uid, fields))
        except (*LSL_ERRORS, UnicodeDecodeError):
            del self._inlets[uid]

    def close(self) -> None:
        self._closed.set()
        self._thread.join(_CONNECT_SECONDS)
        self._inlets.clear()
