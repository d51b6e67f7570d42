"""`bof timing` against a stand-in amplifier, whose sensors have known delays."""

import json
import mmap
import struct
import subprocess
import time
from collections import deque
from contextlib import closing

import mido
import numpy as np
import pytest
from helpers import PATIENCE_SECONDS, need, refusal

from brainsonfire._base import now
from brainsonfire.config import load_settings, remember
from brainsonfire.eeg import Channel, Role
from brainsonfire.eeg.lsl import EegOutlet
from brainsonfire.inputs import MidiPort

SFREQ, AUDIO_HZ, AUDIO_BUFFER = 2000, 44_100, 512
AMPLIFIER, SCREEN, SOUND, PADS = 0.008, 0.040, 0.065, 0.012


@pytest.fixture
def frame_buffer(monkeypatch, tmp_path):
    need("Xvfb")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x720x24", "-nolisten", "tcp"]
    command += ["-noreset", "-fbdir", str(tmp_path)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            monkeypatch.setenv("DISPLAY", f":{int(server.stdout.readline())}")
            monkeypatch.setenv("SDL_VIDEODRIVER", "x11")
            with (tmp_path / "Xvfb_screen0").open("rb") as file:
                yield mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        finally:
            server.terminate()


class StandIn:
    """An amplifier with an inverted photodiode, a cable and a piezo, and mains hum on all."""

    def __init__(self, name, settings, frame_buffer, audio):
        channels = [Channel(n, n, Role.OTHER) for n in ("Erg1", "Erg2", "EX8")]
        channels.append(Channel("Cz", "Cz", Role.EEG))
        self.outlet = EegOutlet(name, SFREQ, channels, settings.eeg)
        self.screen, self.audio = frame_buffer, audio
        header = struct.unpack(">25I", frame_buffer[:100])  # of the XWD format
        self.pixel = header[0] + 12 * header[19] + 90 * header[12] + 4 * 90
        self.start, self.sent, self.heard = now(), 0, 0
        self.struck = []
        seconds = np.arange(2 * PATIENCE_SECONDS * SFREQ)[:, None] / SFREQ
        noise = np.random.default_rng(0).normal(0, 5, (len(seconds), 4))
        self.signal = noise + 100 * np.sin(2 * np.pi * 50 * seconds)
        self.was_lit, self.light = False, np.zeros(len(seconds))

    def sample(self, wall):
        return int(np.ceil((wall + AMPLIFIER - self.start) * SFREQ))

    def step(self):
        is_lit = self.screen[self.pixel] > 128
        if is_lit != self.was_lit:
            self.was_lit, self.light[self.sample(now() + SCREEN) :] = is_lit, is_lit
        fresh, wall = np.frombuffer(self.audio.read(), "<i2")[::2], now()
        # The file is flushed as the next buffer is handed over, whose middle is the position.
        for loud in np.flatnonzero(fresh > 5000):
            at = wall + (loud - len(fresh) - AUDIO_BUFFER / 2) / AUDIO_HZ + SOUND
            self.signal[self.sample(at), 1] = 1000
        # The last 30 ms are held back, so that a stroke can be dated before its MIDI message.
        stop = int((now() - 0.03 - self.start) * SFREQ)
        if stop >= self.sent + 16:
            chunk = self.signal[self.sent : stop]
            chunk[:, 0] -= 1000 * self.light[self.sent : stop]
            self.outlet.push(chunk, self.start + np.arange(self.sent, stop) / SFREQ)
            self.sent = stop

    def strike(self, pad):
        self.struck.append(now() - PADS)
        first = self.sample(self.struck[-1])
        pad.send(mido.Message("note_on", note=38, velocity=90))
        self.signal[first : first + 60, 2] += 1000 * np.cos(np.arange(60)) * 0.9 ** np.arange(60)


def test_three_known_delays_are_measured_and_kept(
    frame_buffer, kit, start, settings, stream_name, tmp_path, monkeypatch
):
    monkeypatch.setenv("SDL_AUDIODRIVER", "disk")
    monkeypatch.setenv("SDL_DISKAUDIOFILE", str(audio := tmp_path / "heard.raw"))
    audio.touch()
    remember("eeg", amplifier_delay_ms=1000 * AMPLIFIER)
    remember("delays", pads_ms=50, sound_ms=50)  # an earlier measurement must not get in
    pad, log = kit(), tmp_path / "log"
    with (
        audio.open("rb", buffering=0) as heard,
        log.open("w") as said,
        closing(MidiPort("")) as tap,
    ):
        rig = StandIn(stream_name, settings, frame_buffer, heard)
        run = start(
            "timing", "--stream", stream_name, "--count", 12, "--keep", "--json", stderr=said
        )
        strokes = None
        while run.poll() is None and now() < rig.start + PATIENCE_SECONDS:
            rig.step()
            if strokes is None and "Strike" in log.read_text():
                gaps = np.random.default_rng(0).uniform(0.15, 0.45, 16)
                strokes = deque(now() + 0.5 + gaps.cumsum())
            if strokes and now() > strokes[0]:
                strokes.popleft()
                rig.strike(pad)
            time.sleep(0.0005)
        arrivals = [strike.stamp for strike in tap.strikes()]
    assert run.poll() == 0, log.read_text()
    result = json.loads(run.stdout.read())
    print(log.read_text())
    parts = "screen", "sound", "pads"
    assert [result[part]["channel"] for part in parts] == ["Erg1", "Erg2", "EX8"], log.read_text()
    assert result["screen"]["median_ms"] == pytest.approx(1000 * SCREEN, abs=1000 / 60)
    # On a very busy machine the stand-in itself hears late, which shows as a wide spread.
    slack = {part: max(2, result[part]["spread_ms"]) for part in parts}
    assert result["sound"]["median_ms"] == pytest.approx(1000 * SOUND, abs=slack["sound"])
    # JACK adds a few milliseconds to PADS, which a second listener to the kit shows.
    pads_ms = 1000 * np.median(np.subtract(arrivals[:12], rig.struck[:12]))
    print(f"The second listener: {pads_ms:.1f} ms")
    assert result["pads"]["median_ms"] == pytest.approx(pads_ms, abs=slack["pads"])
    kept = load_settings().rig_delays()
    assert [kept[part].ms for part in parts] == [result[part]["median_ms"] for part in parts]


def test_nothing_is_stored_without_a_measurement(amplifier, stream_name, home):
    amplifier()
    common = "timing", "--stream", stream_name, "--headless", "--keep"
    assert "no channel 'Erg9'" in refusal(*common, "--screen", "Erg9")
    assert "nothing was stored" in refusal(*common, "--screen", "any", "--sound", "ex8")
    assert not (home / "settings.toml").exists()
