"""From ticks to seconds, through every change of tempo."""

from bisect import bisect_right
from collections.abc import Iterator

from brainsonfire.charts._chart import Beat

_DEFAULT_BEAT_SECONDS = 0.5  # 120 beats a minute, which is MIDI's default
_MOST_BEATS = 20_000  # so that an absurd tempo cannot make beats without end


class TempoMap:
    def __init__(
        self, ticks_per_beat: float, beat_seconds: dict[int, float], bar_beats: dict[int, float]
    ) -> None:
        """`beat_seconds` has the length of a beat, and `bar_beats` the beats in a bar.

        The keys of both are the ticks from which each value holds. A beat is a quarter note.
        """
        self._ticks_per_beat = ticks_per_beat
        self._bar_beats = sorted(({0: 4.0} | bar_beats).items())
        self._spans: list[tuple[int, float, float]] = []  # first tick, its time, seconds a tick
        for tick, seconds in sorted(({0: _DEFAULT_BEAT_SECONDS} | beat_seconds).items()):
            start = self._exact(tick) if self._spans else 0.0
            self._spans.append((tick, start, seconds / ticks_per_beat))

    def _exact(self, tick: float) -> float:
        first, start, pace = self._spans[bisect_right(self._spans, tick, key=lambda s: s[0]) - 1]
        return start + (tick - first) * pace

    def seconds(self, tick: float) -> float:
        return round(self._exact(tick), 6)

    def beats(self, until_seconds: float) -> Iterator[Beat]:
        tick, in_bar, meter = 0.0, 0.0, 0
        for _ in range(_MOST_BEATS):
            if self.seconds(tick) > until_seconds:
                return
            while meter + 1 < len(self._bar_beats) and self._bar_beats[meter + 1][0] <= tick:
                meter, in_bar = meter + 1, 0
            yield Beat(self.seconds(tick), in_bar == 0)
            bar = self._bar_beats[meter][1]
            step = min(1.0, bar - in_bar)
            tick += step * self._ticks_per_beat
            in_bar = (in_bar + step) % bar
