"""`bof timing`: flash, click and take strokes while the amplifier records the sensors."""

import threading
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from typing import NamedTuple

import numpy as np

from brainsonfire._base import Say
from brainsonfire.config import Settings, remember_delays, settings_path
from brainsonfire.eeg import SampleClock, Tick, ticks_of_chunk
from brainsonfire.eeg.lsl import Chunk, LslSource
from brainsonfire.errors import BofError
from brainsonfire.flows.rig._timing_result import Measurement, measure_delay
from brainsonfire.inputs import PadInput
from brainsonfire.ui import App
from brainsonfire.ui.screens import (
    DelayRow,
    introduce_timing,
    play_clicks,
    show_delays,
    show_flashes,
    take_strokes,
)

_PULLS_PER_SECOND = 30  # as the recorder does, so that samples get their times in the same way


class TimingOptions(NamedTuple):
    sensors: Mapping[str, str]
    """The parts to test, each with its sensor's channel. With an empty name, all are searched."""
    events: int
    """How many flashes, clicks and strokes."""
    keep: bool
    """Whether to store the delays without asking."""
    headless: bool


class Timing(NamedTuple):
    measurements: list[Measurement]
    kept: bool


def measure_timing(settings: Settings, options: TimingOptions, say: Say) -> Timing:
    """Test each part in turn, show the delays, and store them if the user wants."""
    measurements: list[Measurement] = []
    kept = False
    with closing(LslSource(settings.eeg)) as source:
        columns = {part: _columns(source, name) for part, name in options.sensors.items()}
        with App(settings, options.headless, say) as app:
            app.window.badge = "SIMULATED EEG" if source.simulated else ""
            test = _TimingTest(app, source, options.events)
            if not options.keep and not introduce_timing(app.window, list(columns)):
                return Timing([], False)
            try:
                for part, channels in columns.items():
                    measurements.append(test.measure(part, channels))
            except _StoppedError:
                return Timing(measurements, False)
            delays = {one.part: one.delay for one in measurements if one.delay}
            rows = [DelayRow(m.part, m.in_words(), m.delays_ms) for m in measurements]
            must_ask = app.window.visible and not options.keep
            if delays and (options.keep or (must_ask and show_delays(app.window, rows))):
                kit = {"pads_port": test.pads_port} if "pads" in delays else {}
                remember_delays(settings, delays, stream=source.name, **kit)
                kept = True
                _say_kept(settings, say)
            elif must_ask and not delays:
                show_delays(app.window, rows)
    return Timing(measurements, kept)


def _say_kept(settings: Settings, say: Say) -> None:
    say(f"Remembered in {settings_path()}.")
    if any(settings.offsets.model_dump().values()):
        say(
            "Your offsets were set before this measurement, and mix the rig's delays with the "
            "player's habit. To centre the hit window again, run `bof calibrate --latency`."
        )


def _columns(source: LslSource, wanted: str) -> dict[str, int]:
    """The channels to search, by name: the one that is wanted, or else all."""
    columns = {
        channel.name: column
        for column, channel in enumerate(source.channels)
        if wanted.strip().casefold() in ("", channel.name.casefold(), channel.label.casefold())
    }
    if not columns:
        last = ", ".join(channel.label for channel in source.channels[-12:])
        raise BofError(f"The stream '{source.name}' has no channel '{wanted}'. It ends in {last}.")
    return columns


class _StoppedError(Exception):
    """The user pressed Esc."""


class _TimingTest:
    def __init__(self, app: App, source: LslSource, count: int) -> None:
        self._app, self._source, self._count = app, source, count
        self.pads_port = ""

    def measure(self, part: str, columns: Mapping[str, int]) -> Measurement:
        """A part that cannot be tested gets the reason as its problem, and the others go on."""
        app, count = self._app, self._count
        if part == "screen":
            if not app.window.visible:
                return Measurement(part, problem="Not tested: there is no window to flash.")
            return self._record(part, columns, lambda: show_flashes(app, count))
        if part == "sound":
            if not app.speaker.available or not app.speaker.volume:
                return Measurement(part, problem="Not tested: the sound is off.")
            return self._record(part, columns, lambda: play_clicks(app, count))
        try:
            pads = PadInput(app.settings.pads)  # with no earlier measurement taken off its hits
        except BofError as error:
            return Measurement(part, problem=f"Not tested: {error}")
        with closing(pads):
            self.pads_port = pads.port.name
            return self._record(part, columns, lambda: take_strokes(app, pads, count))

    def _record(
        self, part: str, columns: Mapping[str, int], run: Callable[[], list[float] | None]
    ) -> Measurement:
        """Read the stream in a thread of its own while `run` makes the events and stamps them."""
        source, done = self._source, threading.Event()
        source.skip_backlog()
        with ThreadPoolExecutor(1) as pool:
            reading = pool.submit(_read_until, source, done)
            try:
                stamps = run()
            finally:
                done.set()
        if stamps is None:
            raise _StoppedError
        chunks = reading.result()
        if problem := source.problem() or (None if chunks else "The stream sent no samples."):
            return Measurement(part, problem=problem)
        samples = np.concatenate([chunk.samples for chunk in chunks])
        clock = _clock_of(chunks, source.sfreq)
        events = [sample for sample in map(clock.sample_at, stamps) if sample is not None]
        signals = {
            name: samples[:, column] * source.channels[column].microvolts
            for name, column in columns.items()
        }
        amplifier_ms = self._app.settings.eeg.amplifier_delay_ms
        seconds = np.array(events) / source.sfreq
        return measure_delay(part, signals, source.sfreq, seconds, amplifier_ms)


def _read_until(source: LslSource, done: threading.Event) -> list[Chunk]:
    chunks = []
    while not done.is_set():
        if chunk := source.pull(round(source.sfreq / _PULLS_PER_SECOND)):
            chunks.append(chunk._replace(samples=chunk.samples.copy()))
    return chunks


def _clock_of(chunks: Sequence[Chunk], sfreq: float) -> SampleClock:
    ticks: list[Tick] = []
    first = 0
    for chunk in chunks:
        ticks += ticks_of_chunk(first, chunk.stamps, chunk.arrival, sfreq)
        first += len(chunk.samples)
    return SampleClock(np.array(ticks, float), sfreq)
