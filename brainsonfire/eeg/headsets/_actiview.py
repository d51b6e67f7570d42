"""The TCP stream of ActiView, Biosemi's own program, as an LSL stream.

The format is as Biosemi's forum describes it (topics 196, 273 and 1594). There is no header. Each
value is three bytes, little-endian and signed, and all channels of one sample come before the next
sample: the cap, then the EX sockets, then the status word. Since the stream says neither its number
of channels nor its rate, both are checked against the data before anything is published.
"""

import socket
import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from brainsonfire._base import Floats, Ints, Say, now
from brainsonfire.config import BoardSettings
from brainsonfire.eeg import BIOSEMI_LABELS, Channel, Role, check_size
from brainsonfire.eeg.headsets._publisher import HeadsetStatus
from brainsonfire.eeg.lsl import EegOutlet
from brainsonfire.errors import BofError

ACTIVIEW = "actiview"
_USUAL_HOST, _USUAL_PORT, _USUAL_RATE_HZ = "127.0.0.1", 8888, 2048
_CAP_SIZES, _EX_SOCKETS = (32, 64, 128, 256), 8
_VALUE_BYTES, _MICROVOLTS_PER_STEP = 3, 1 / 32
_MOST_CHANNELS = 320  # more than a full amplifier sends, with all its sensors
_VALUES_TO_COUNT_BY = 12_000  # dozens of samples, even of the largest cap
_LEAST_CONTRAST = 0.1  # in the log of a step; chance gives under 0.05 with that many values
_SILENCE_SECONDS = 2.0  # ActiView sends dozens of packets a second
_BACKLOG_SECONDS = 0.3  # what comes this soon after connecting may have waited in a buffer
_LISTEN_SECONDS = 1.0, 3.0  # at least and at most; a busy machine can upset a short measurement
_RATE_TOLERANCE = 0.15  # Biosemi's rates are a factor of two apart
# Channels that have changed places jump by their offsets, which no signal does at every sample.
_SCRAMBLED_STEP = 2000 / _MICROVOLTS_PER_STEP
_RETRY_SECONDS = 1.0


class ActiViewStream(NamedTuple):
    """Where ActiView's server is, and what it is expected to send."""

    host: str
    port: int
    sfreq: float
    cap: int
    has_ex: bool
    has_status: bool

    @property
    def width(self) -> int:
        return self.cap + _EX_SOCKETS * self.has_ex + self.has_status

    @property
    def channels(self) -> list[Channel]:
        """As Biosemi's LSL app names and orders them, with the status word first."""
        sockets = [f"EX{number + 1}" for number in range(_EX_SOCKETS * self.has_ex)]
        return [Channel("Trig1", "Trig1", Role.TRIGGER)] * self.has_status + [
            Channel(label, label, Role.EEG, _MICROVOLTS_PER_STEP)
            for label in (*BIOSEMI_LABELS[: self.cap], *sockets)
        ]


def actiview_stream(connection: BoardSettings, usual_cap: int) -> ActiViewStream:
    """What these settings describe. By default that is the cap, the EX sockets and the status."""
    width = connection.channels or usual_cap + _EX_SOCKETS + 1
    if not (layout := _layout_of(width)):
        raise BofError(
            f"{width} channels are no selection that can be read. In ActiView's TCP tab, choose a "
            "cap of 32, 64, 128 or 256, add the 8 EX electrodes and the status channel, and no "
            "sensors. For a cap of 64, that gives 73."
        )
    sfreq = connection.rate or _USUAL_RATE_HZ
    check_size(sfreq, width, "ActiView's stream")
    host, port = connection.ip_address or _USUAL_HOST, connection.ip_port or _USUAL_PORT
    return ActiViewStream(host, port, sfreq, *layout)


def _layout_of(width: int) -> tuple[int, bool, bool] | None:
    """The cap's size, and whether the EX sockets and the status word follow it."""
    for cap in _CAP_SIZES:
        if width - cap in (0, 1, _EX_SOCKETS, _EX_SOCKETS + 1):
            return cap, width - cap >= _EX_SOCKETS, bool(width % 2)
    return None


def unpack(data: bytes | bytearray) -> Ints:
    """The signed 24-bit values in these bytes. An unfinished last value is left out."""
    count = len(data) // _VALUE_BYTES
    words = np.zeros((count, 4), np.uint8)
    words[:, 1:] = np.frombuffer(data, np.uint8, count * _VALUE_BYTES).reshape(count, _VALUE_BYTES)
    return (words.view("<i4")[:, 0] >> 8).astype(np.int64)  # the shift keeps the sign


def count_channels(values: Ints) -> int | None:
    """How many channels take turns in these values, or None if they show no such pattern.

    Each electrode has an offset of its own, far larger than its signal. So a value is closest to
    the one that comes exactly one sample later.
    """
    values = values[-_VALUES_TO_COUNT_BY:]
    lags = np.arange(1, min(_MOST_CHANNELS, len(values) // 4))
    if not len(lags):
        return None
    steps = np.array([np.log1p(np.abs(values[lag:] - values[:-lag])).mean() for lag in lags])
    contrast = np.median(steps) - steps.min()
    if contrast < _LEAST_CONTRAST:
        return None
    # Two or three samples later may fit as well, so the shortest good lag is taken.
    return int(lags[np.argmax(steps < steps.min() + contrast / 4)])


class ActiViewPublisher:
    """Publishes ActiView's stream on LSL, and reconnects when it stops."""

    def __init__(
        self, stream: ActiViewStream, outlet: Callable[[], EegOutlet], stop: threading.Event
    ) -> None:
        """`outlet` is called once, when the stream has proved to be as expected."""
        self._stream, self._new_outlet, self._stop = stream, outlet, stop
        self._outlet: EegOutlet | None = None
        self.status = HeadsetStatus()

    def run(self, until: float, say: Say, each_step: Callable[[], None]) -> None:
        """Publish until this wall time. Raises `BofError` only if the first connection fails."""
        host, port, last_trouble = self._stream.host, self._stream.port, ""
        while not self._stop.is_set() and (now() < until or not self._outlet):
            before = self.status.samples
            try:
                with socket.create_connection((host, port), _SILENCE_SECONDS) as server:
                    self._relay(server, until, each_step)
                return
            except (OSError, UnicodeError) as error:  # the latter is from a malformed host name
                trouble = (
                    f"No samples come from ActiView at {host}, port {port} "
                    f"({getattr(error, 'strerror', None) or error}). Press Start in ActiView, and "
                    "give the port of its TCP tab with --ip-port."
                )
            except BofError as error:
                trouble = str(error)
            if not self._outlet:
                raise BofError(trouble)
            if self.status.samples > before:
                say("ActiView's stream has stopped or changed. Connecting again.")
                last_trouble = ""
            else:
                if trouble != last_trouble:
                    say(last_trouble := trouble)
                self._stop.wait(_RETRY_SECONDS)

    def _relay(self, server: socket.socket, until: float, each_step: Callable[[], None]) -> None:
        stream, data = self._stream, self._listen(server)
        self._outlet = self._outlet or self._new_outlet()
        sample_bytes = stream.width * _VALUE_BYTES
        del data[: len(data) // sample_bytes * sample_bytes]  # too old to be played with
        previous: Ints = np.empty((0, stream.width), np.int64)
        while now() < until and not self._stop.is_set():
            data += _receive(server)
            arrival, whole = now(), len(data) // sample_bytes * sample_bytes
            if not whole:
                continue
            rows = unpack(data[:whole]).reshape(-1, stream.width)
            del data[:whole]
            steps = np.abs(np.diff(np.vstack([previous, rows]), axis=0))
            if len(steps) > 2 and np.median(steps) > _SCRAMBLED_STEP:
                raise BofError("ActiView's channels have changed. Restore its TCP settings.")
            previous = rows[-3:]
            samples: Floats = np.roll(rows, stream.has_status, axis=1).astype(np.float32)
            self._outlet.push(samples, arrival)
            self.status.samples += len(rows)
            each_step()

    def _listen(self, server: socket.socket) -> bytearray:
        """Read for a second or more, and refuse a stream that is not as expected."""
        stream, data = self._stream, bytearray(_receive(server))
        connected = now()
        while now() - connected < _BACKLOG_SECONDS:
            data += _receive(server)
        began, backlog = now(), len(data)
        expected = stream.sfreq * stream.width
        while True:
            data += _receive(server)
            if (seconds := now() - began) < _LISTEN_SECONDS[0]:
                continue
            values_per_second = (len(data) - backlog) / _VALUE_BYTES / seconds
            is_on_pace = abs(values_per_second / expected - 1) < _RATE_TOLERANCE
            if is_on_pace or seconds > _LISTEN_SECONDS[1]:
                break
        width = count_channels(unpack(data))
        if width is None:
            raise BofError(
                f"What comes from {stream.host}, port {stream.port}, does not look like "
                "ActiView's samples. Check the port in its TCP tab."
            )
        if width != stream.width:
            cure = f", or give --channels {width}" if _layout_of(width) else ""
            raise BofError(
                f"ActiView seems to send {width} channels, not {stream.width}. "
                f"Change the selection in its TCP tab{cure}."
            )
        if not is_on_pace:
            measured = values_per_second / width
            raise BofError(
                f"ActiView sends about {measured:.0f} samples a second, not {stream.sfreq:g}. "
                f"Change its decimation, or give --rate {2 ** round(np.log2(measured))}."
            )
        return data


def _receive(server: socket.socket) -> bytes:
    if not (data := server.recv(1 << 20)):
        raise ConnectionError("it closed the connection")
    return data
