"""The simulator as a live amplifier on LSL."""

import threading
from collections.abc import Iterable

import numpy as np

from brainsonfire._base import now
from brainsonfire.config import EegSettings
from brainsonfire.eeg.lsl import EegOutlet
from brainsonfire.events import Hit
from brainsonfire.simulation._drummer import Drummer, SimulatedPerson
from brainsonfire.simulation._simulator import SIMULATED_CHANNELS, Simulator
from brainsonfire.steering import LongNote

_CHUNK_SECONDS = (0.008, 0.019)  # about 27 samples at 2048 Hz


class SimulatedAmplifier:
    """Publishes simulated EEG from a thread until it is closed. All times are wall times."""

    def __init__(
        self, name: str, settings: EegSettings, player: SimulatedPerson, sfreq: float = 2048
    ) -> None:
        self._rng = np.random.default_rng()
        take = int(self._rng.integers(2**16, 2**31))  # never the noise of a written session
        self._simulator = Simulator(sfreq, player, take, settings.mains_hz)
        self._drummer = Drummer(player, self._rng.spawn(1)[0])
        self._outlet = EegOutlet(name, sfreq, SIMULATED_CHANNELS, settings, simulated=True)
        self._start = now()
        self._lock = threading.Lock()
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._publish, daemon=True)
        self._thread.start()

    def play(self, notes: Iterable[Hit], condition: str) -> list[Hit]:
        """Have the simulated player play these coming notes. Returns the strikes it will make."""
        strikes = []
        for note in notes:
            strike, effects = self._drummer.respond(
                Hit(note.time - self._start, note.lane), condition
            )
            with self._lock:
                self._simulator.add(effects)
            if strike:
                strikes.append(Hit(strike.time + self._start, strike.lane))
        return strikes

    def imagine(self, notes: Iterable[LongNote]) -> None:
        """Have the simulated player imagine the hand of each of these coming long notes."""
        for note in notes:
            effects = self._drummer.imagine(note._replace(time=note.time - self._start))
            with self._lock:
                self._simulator.add(effects)

    def move_toes(self, start: float, seconds: float) -> None:
        with self._lock:
            self._simulator.add(self._drummer.move_toes(start - self._start, seconds))

    def rest(self) -> None:
        """Cancel the movements and responses that have not begun yet."""
        with self._lock:
            self._simulator.cancel_from(now() - self._start)

    def _publish(self) -> None:
        simulator = self._simulator
        while not self._closed.wait(self._rng.uniform(*_CHUNK_SECONDS)):
            if (due := int((now() - self._start) * simulator.sfreq) - simulator.count) > 0:
                with self._lock:
                    chunk = simulator.next(due)
                self._outlet.push(chunk, self._start + (simulator.count - 1) / simulator.sfreq)

    def close(self) -> None:
        self._closed.set()
        self._thread.join()
        del self._outlet  # takes the stream off the air
