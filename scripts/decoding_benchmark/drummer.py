"""A semi-synthetic drummer: one person's real EEG, with modelled strokes added."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.charts import shipped_song
from brainsonfire.eeg import Movement, Recording
from decoding_benchmark.brain import movement_potentials
from decoding_benchmark.conditions import BOTH, Condition, Mixture
from decoding_benchmark.geometry import random_turn, towards, turned_cap
from decoding_benchmark.physionet import read_runs
from decoding_benchmark.sources import seeded, signal_of

# By PhysioNet's run. What the person really did in it has nothing to do with the added strokes,
# and so is part of the noise. Calibration has the songs of the `default` protocol.
CALIBRATION_SONGS = dict(
    zip((4, 5, 6, 8, 9, 10), ("stepping-stones", "tide-pool", "night-train") * 2)
)
TEST_SONGS = {12: "slow-wave", 13: "mu-groove", 14: "threshold"}
WAITING_RUN, WAITING_SECONDS = 3, 60

TIMING_SPREAD_SECONDS = 0.025  # of strokes around their notes, so that assist is no oracle
NEXT_DAY_TURN_M = 0.006
NEXT_DAY_GAIN_SPREAD = 0.1


class Take(NamedTuple):
    """One song, played. The recording's movements are the strokes, made or only asked for."""

    recording: Recording
    note_times: Sequence[float] = ()


class Drummer:
    """The same seed and person give the same strokes and potentials in every mixture."""

    def __init__(
        self, folder: Path | None, person: int, condition: Condition, size: float, seed: int
    ) -> None:
        """`size` multiplies the artefact."""
        runs = [*CALIBRATION_SONGS, *TEST_SONGS, *([WAITING_RUN] if condition.next_day else [])]
        self._backgrounds = dict(zip(runs, read_runs(folder, person, runs)))
        self._identity, self._size = (seed, person), size
        self.cap = cap = [channel.name for channel in self._backgrounds[runs[0]].channels]
        self._brain = movement_potentials(cap, condition.anatomy, self._rng("brain"))
        self._artefact = (
            condition.artefact(cap, self._rng("artefact")) if condition.artefact else []
        )
        self._test_cap = self._cap_put_on_again() if condition.next_day else np.eye(len(cap))

    def calibration(self, electrodes: Sequence[str]) -> list[Recording]:
        as_it_sits = np.eye(len(self.cap))
        return [
            self._play(run, song, BOTH, as_it_sits, electrodes).recording
            for run, song in CALIBRATION_SONGS.items()
        ]

    def test(self, mixture: Mixture, electrodes: Sequence[str]) -> list[Take]:
        return [
            self._play(run, song, mixture, self._test_cap, electrodes)
            for run, song in TEST_SONGS.items()
        ]

    def waiting(self, electrodes: Sequence[str]) -> Recording | None:
        """On the next day, the minute before the first song."""
        if WAITING_RUN not in self._backgrounds:
            return None
        samples = self._background(WAITING_RUN, WAITING_SECONDS) @ self._test_cap
        return self._recording(WAITING_RUN, samples, electrodes)

    def _play(
        self, run: int, song: str, mixture: Mixture, mixing: Floats, electrodes: Sequence[str]
    ) -> Take:
        rng = self._rng("strokes", run)
        chart = shipped_song(song).reshuffled(int(rng.integers(2**32)))
        samples = self._background(run, chart.seconds)
        times = np.arange(len(samples)) / self._backgrounds[run].sfreq
        notes = [note for note in chart.notes if note.time < times[-1]]
        strokes = [Movement(rng.normal(n.time, TIMING_SPREAD_SECONDS), n.lane) for n in notes]
        for number, source in enumerate(self._brain if mixture.brain else []):
            samples += signal_of(source, strokes, times, self._rng("brain", run, number))
        for number, source in enumerate(self._artefact if mixture.artefact else []):
            rng = self._rng("artefact", run, number)
            samples += self._size * signal_of(source, strokes, times, rng)
        recording = self._recording(run, samples @ mixing, electrodes)
        return Take(recording.with_movements(strokes), [note.time for note in notes])

    def _background(self, run: int, seconds: float) -> Floats:
        recording = self._backgrounds[run]
        return recording.microvolts(list(range(len(self.cap))))[: round(seconds * recording.sfreq)]

    def _recording(self, run: int, microvolts: Floats, electrodes: Sequence[str]) -> Recording:
        real, columns = self._backgrounds[run], [self.cap.index(name) for name in electrodes]
        channels = [real.channels[column]._replace(microvolts=1.0) for column in columns]
        return Recording.of_array(microvolts[:, columns], real.sfreq, channels)

    def _cap_put_on_again(self) -> Floats:
        rng = self._rng("next day")
        turn = random_turn(towards("Cz"), NEXT_DAY_TURN_M, rng)
        return turned_cap(self.cap, turn) * rng.lognormal(0, NEXT_DAY_GAIN_SPREAD, len(self.cap))

    def _rng(self, *purpose: int | str) -> np.random.Generator:
        return seeded(*self._identity, *purpose)
