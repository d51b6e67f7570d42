"""ActiView's TCP stream, from a server that follows the documented format."""

import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import numpy as np
import pytest
from helpers import wait_for

from brainsonfire.eeg import Role, names
from brainsonfire.eeg.headsets import _actiview
from brainsonfire.eeg.lsl import LslSource
from brainsonfire.errors import BofError
from brainsonfire.flows.live import publish_headset

STATUS = 0x98_0005 - (1 << 24)


def rows_of(width, count):
    """Channel n lies n millivolts below zero, in steps of 1/32 microvolt."""
    noise = np.random.default_rng(0).integers(-300, 300, (count, width))
    rows = noise - 32_000 * np.arange(width)
    rows[:, -1] = STATUS
    return rows


def packed(rows):
    return b"".join(int(value).to_bytes(3, "little", signed=True) for value in rows.flat)


class Server:
    """Sends at its true pace, in pieces that end in mid-value."""

    def __init__(self, width, rate):
        self.socket = socket.create_server(("127.0.0.1", 0))
        self.port, self.hang_up = self.socket.getsockname()[1], threading.Event()
        self._data, self._pace = packed(rows_of(width, 64)), 3 * width * rate
        threading.Thread(target=self._serve, daemon=True).start()

    def _serve(self):
        with suppress(OSError):
            while True:
                with self.socket.accept()[0] as client:
                    self.hang_up.clear()
                    began, sent, size = time.monotonic(), 0, 1001
                    while not self.hang_up.is_set():
                        time.sleep(max(0, began + sent / self._pace - time.monotonic()))
                        client.sendall((2 * self._data)[sent % len(self._data) :][:size])
                        sent += size

    def close(self):
        self.hang_up.set()
        self.socket.close()


@pytest.fixture(autouse=True)
def _listen_briefly(monkeypatch):
    monkeypatch.setattr(_actiview, "_BACKLOG_SECONDS", 0.05)
    monkeypatch.setattr(_actiview, "_LISTEN_SECONDS", (0.3, 0.9))


def publish(server, settings, name, say=print, stop=None, **given):
    given |= {"ip_address": "127.0.0.1", "ip_port": server.port}
    return publish_headset("actiview", given, "", name, 60, settings, say, say, stop)


def test_it_is_published_as_the_app_would_and_comes_back(settings, stream_name):
    said, stop = [], threading.Event()
    with closing(Server(73, 512)) as server, ThreadPoolExecutor() as pool:
        done = pool.submit(publish, server, settings, stream_name, said.append, stop, rate=512)
        try:
            wait_for(lambda: said or (done.done() and done.result()))
            with closing(LslSource(settings.changed("eeg", stream=stream_name).eeg)) as source:
                assert [c.label for c in source.channels][:2] == ["Trig1", "A1"]
                assert source.channels[13].name == "C3"
                assert names(source.channels, Role.EMG_RIGHT) == ["EX7", "EX8"]
                server.hang_up.set()
                wait_for(lambda: len(said) > 1)
                while source.pull(timeout=0):
                    pass
                samples = wait_for(source.pull).samples
                assert (samples[:, 0] == STATUS).all()
                assert np.abs(samples[:, 1:] + 1000 * np.arange(72)).max() < 10
        finally:
            stop.set()
    assert "Connecting again" in said[1]


@pytest.mark.parametrize(
    ("sent", "given", "words"),
    [
        ((41, 512), {"rate": 512}, "41 channels, not 73.*--channels 41"),
        ((65, 512), {"channels": 33, "rate": 1024}, "65 channels, not 33"),  # as many bytes
        ((73, 512), {}, "samples a second, not 2048"),
        ((73, 512), {"channels": 70}, "no selection"),
    ],
)
def test_a_wrong_count_or_rate_is_refused(settings, stream_name, home, sent, given, words):
    with closing(Server(*sent)) as server, pytest.raises(BofError, match=words):
        publish(server, settings, stream_name, **given)
    assert not (home / "settings.toml").exists()


@pytest.mark.parametrize("width", [32, 72, 137, 257])
def test_the_channels_are_counted_from_the_data(width):
    rows = rows_of(width, 400)
    assert _actiview.count_channels(_actiview.unpack(packed(rows[:60]))) == width
    shuffled = np.random.default_rng(width).permutation(rows.ravel())
    assert _actiview.count_channels(shuffled) is None
