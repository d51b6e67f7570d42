"""How a board's packet counter counts, learned from the counts themselves."""

from collections import Counter
from statistics import mode

import numpy as np

from brainsonfire._base import Floats, Ints

# Until a counter has gone round, it may have any of these lengths. The likeliest come first:
# a Cyton's, a Muse's, a Neurosity's two, a Ganglion's and a Unicorn's.
_USUAL_CYCLES = (2**8, 2**16, 25, 250, 100, 2**32)
_BYTE = 2**8
_SURE_WRAPS = 3  # so many equal wraps outweigh a stray count that lies outside them


def _usual_step(counts: Floats) -> tuple[float, int]:
    """The commonest rise from one count to the next, and how often it occurs."""
    steps = np.diff(counts)
    rises = Counter(steps[steps > 0].tolist())
    return rises.most_common(1)[0] if rises else (0.0, 0)


class Counting:
    """A counter's step, the samples that share a count, and the cycle after which it repeats.

    A Cyton counts by one, with a Daisy by two, and a Muse gives twelve samples one number. A Muse S
    Athena counts its EEG in the low byte only: the higher ones also count its other sensors.
    """

    def __init__(self, first_counts: Floats) -> None:
        step, regular = _usual_step(first_counts)
        low_step, low_regular = _usual_step(first_counts % _BYTE)
        self._low_byte = low_regular > regular or (step > _BYTE and low_step == 1)
        self.step = low_step if self._low_byte else step
        """0 if the column does not count."""
        changes = np.flatnonzero(np.diff(self.plain(first_counts)))
        self.per_packet: int = mode(np.diff(changes).tolist()) if len(changes) > 2 else 1
        self._lowest, self._highest = np.inf, -np.inf
        self._wraps: Counter[float] = Counter()
        self.cycle: float | None = _BYTE if self._low_byte else None
        """None until the counter has been seen to go round."""

    def plain(self, counts: Floats) -> Floats:
        """The part of each count that counts packets of EEG."""
        return counts % _BYTE if self._low_byte else counts

    def learn(self, counts: Floats) -> None:
        """Take in more plain counts. They begin with the last one of the previous call."""
        if self._low_byte:
            return
        self._lowest = min(self._lowest, counts.min())
        self._highest = max(self._highest, counts.max())
        steps = np.diff(counts)
        self._wraps.update((self.step - steps[steps < 0]).tolist())
        # A loss across the wrap makes the cycle look shorter, so the longest wins a tie.
        times, cycle = max(((n, cycle) for cycle, n in self._wraps.items()), default=(0, 0.0))
        holds_all = cycle > self._highest - self._lowest
        likely = holds_all and (times > 1 or cycle in self._usual_cycles())
        self.cycle = cycle if likely or times >= _SURE_WRAPS else None

    def _usual_cycles(self) -> list[float]:
        """Those that hold all counts so far. A Ganglion's run from 0, 1, 100 or 101."""
        highest, span = self._highest, self._highest - self._lowest
        return [n for n in _USUAL_CYCLES if highest < n or (span < n == 100 and highest <= 200)]

    @property
    def cycles(self) -> list[float]:
        """The lengths that the cycle may have, the likeliest first."""
        return [self.cycle] if self.cycle else self._usual_cycles() or [_USUAL_CYCLES[-1]]

    def samples_per_turn(self, cycle: float) -> float:
        return cycle / self.step * self.per_packet

    def skipped(self, rises: Floats, cycle: float) -> Floats:
        """The fewest lost samples that explain each of these changes of the count."""
        return np.round((rises - self.step) % cycle / self.step) * self.per_packet

    def irregular(self, counts: Floats) -> Ints:
        """The rows whose count does not follow from those before."""
        if not self.step:
            return np.zeros(0, int)
        steps = np.diff(counts)
        regular = (steps == 0) | (steps == self.step) | (steps == self.step - (self.cycle or 0))
        # A count that stays for a second packet may have gone round in between.
        starts = np.flatnonzero(steps) + 1
        overlong = starts[np.diff(starts, append=len(counts)) > self.per_packet]
        return np.union1d(np.flatnonzero(~regular) + 1, overlong + self.per_packet)
