"""A song's whole sound as one array, so that no part of it can drift from another."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np
import pygame

from brainsonfire._base import Floats, Ints
from brainsonfire.charts import DRUM_KIT, Chart, Note
from brainsonfire.events import Hit, Lane
from brainsonfire.ui.sound._sound_file import decode_sound
from brainsonfire.ui.sound._synth import RATE_HZ, drum, tone

LANE_DRUMS = {Lane.LEFT: 38, Lane.RIGHT: 45}
CLICK = 76
_CUE = 51  # a ride cymbal
_GUIDE_LEVEL = 0.25
_LONGEST_TONE_SECONDS = 6.0
_ECHO = (0.19, 0.18)  # seconds, level


class Track:
    """Stereo sound from `start` to `end`, in song time."""

    def __init__(self, start: float, end: float) -> None:
        self.start = start
        self.samples = np.zeros((2, round((end - start) * RATE_HZ)), np.float32)

    def add(self, time: float, sound: Floats, level: float = 1.0, pan: float = 0.0) -> None:
        first = round((time - self.start) * RATE_HZ)
        skipped = max(0, -first)
        for side, row in zip((-1, 1), self.samples):
            source = sound if sound.ndim == 1 else sound[:, max(side, 0)]
            target = row[first + skipped : max(0, first + len(sound))]
            target += source[skipped:][: len(target)] * np.float32(level * (1 + side * pan))

    def as_pcm(self) -> Ints:
        """(samples, 2). Peaks are rounded off, not clipped."""
        return np.ascontiguousarray((np.tanh(self.samples) * 32_767).astype("<i2").T)


def mix_song(
    chart: Chart,
    start: float,
    count_in: Iterable[float],
    script: Iterable[Hit] | None,
    decoded: Sequence[Note] = (),
    drum_volume: float = 1.0,
) -> Track:
    """Mix the music, the count-in and the drums into one track.

    With a `script`, its hits sound at full volume. Without one, the notes sound softly as a guide.

    A decoder's hits would sound behind the beat, so the `decoded` notes are played in their place.
    They all use one drum, so that the brain's response to the sound cannot reveal the hand.

    Long notes only get a cymbal at their start. Their drums are the player's to earn.
    """
    track = Track(start, chart.seconds + 1)
    if chart.stems:
        add_stems(track, chart.stems)
    else:
        add_band(track, chart)
    for time in count_in:
        track.add(time, drum(CLICK), 0.6)
    if chart.long_notes:
        for note in chart.long_notes:
            track.add(note.time, drum(_CUE))
        return track
    struck: Iterable[Note | Hit] = chart.notes if script is None else script
    if decoded:
        struck = [Note(time, Lane.LEFT) for time in {note.time for note in decoded}]
    in_full = bool(decoded) or script is not None
    struck_level = drum_volume * (1.0 if in_full else _GUIDE_LEVEL)
    for notes, level in ((chart.calls, 1.0), (struck, struck_level)):
        for time, lane in notes:
            track.add(time, drum(LANE_DRUMS[lane]), level)
    return track


def add_stems(track: Track, stems: Iterable[Path], is_cancelled: Callable[[], bool] = bool) -> None:
    """Decode sound files into the track. They all start at song time 0."""
    for stem in stems:
        if not is_cancelled():
            track.add(0, pygame.sndarray.samples(decode_sound(stem)), 0.7 / 32_768)


def add_band(track: Track, chart: Chart) -> None:
    """Synthesise the accompaniment, or a metronome if the chart has none."""
    if not chart.tones:
        for beat in chart.beats:
            track.add(beat.time, drum(42), 1.0 if beat.starts_bar else 0.5)
    tones = [note for note in chart.tones if note.time < chart.seconds]
    for note in tones:
        if note.program != DRUM_KIT:
            seconds = round(min(max(note.seconds, 0.1), _LONGEST_TONE_SECONDS) * 20) / 20
            pan = 0.0 if note.pitch < 48 else (note.program * 7 % 5 - 2) / 7
            track.add(note.time, tone(note.program, note.pitch, seconds), note.velocity / 127, pan)
    delay = round(_ECHO[0] * RATE_HZ)
    track.samples[:, delay:] += _ECHO[1] * track.samples[::-1, :-delay]
    if (loudness := float(track.samples[:, ::16].std())) > 0.12:  # a whole orchestra
        track.samples *= 0.12 / loudness
    for note in tones:
        if note.program == DRUM_KIT:
            track.add(note.time, drum(note.pitch), note.velocity / 127)
