"""A short, lively part of a song, faded in and out, for the menu's preview."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from brainsonfire.charts import Chart
from brainsonfire.errors import BofError
from brainsonfire.ui.sound._mix import LANE_DRUMS, Track, add_band, add_stems
from brainsonfire.ui.sound._synth import RATE_HZ, drum

EXCERPT_SECONDS = 15.0  # about eight bars
_FADE_IN_SECONDS, _FADE_OUT_SECONDS = 0.6, 2.0
_DRUM_LEVEL = 0.6  # between the soft guide and a player's own hits
_MOST_TONES = 1500  # 100 a second: more is noise, and would take long to synthesise


def mix_excerpt(chart: Chart, is_cancelled: Callable[[], bool] = bool) -> Track:
    """The song's own preview file if it can be read, or else a part of its music.

    Once `is_cancelled` returns true, no further file is decoded, and the result is of no use.
    """
    if chart.preview_file:
        with suppress(BofError):
            track = Track(0, EXCERPT_SECONDS)
            add_stems(track, [chart.preview_file], is_cancelled)
            return _faded(track)
    start = excerpt_start(chart)
    end = start + EXCERPT_SECONDS
    track = Track(start, end)
    if chart.stems:
        add_stems(track, chart.stems, is_cancelled)
    else:
        tones = [
            tone for tone in chart.tones if start < tone.time + tone.seconds and tone.time < end
        ]
        add_band(track, replace(chart, tones=tuple(tones[:_MOST_TONES])))
        for time, lane in chart.notes + chart.calls:
            if start <= time < end:
                track.add(time, drum(LANE_DRUMS[lane]), _DRUM_LEVEL)
    return _faded(track)


def excerpt_start(chart: Chart) -> float:
    """Where the song's author wants it to start, or else where the most notes follow."""
    if chart.preview_start is not None and chart.preview_start < chart.seconds:
        return chart.preview_start
    times = [note.time for note in chart.notes] + [tone.time for tone in chart.tones]
    onsets = np.sort([time for time in times if time < chart.seconds])
    following = np.searchsorted(onsets, onsets + EXCERPT_SECONDS) - np.arange(len(onsets))
    return max(0.0, float(onsets[following.argmax()]))


def _faded(track: Track) -> Track:
    """Fade in, and out towards the last sound, which may come before the track's end."""
    sounding = np.flatnonzero(track.samples.any(axis=0))
    if len(sounding):
        seconds = np.arange(track.samples.shape[1], dtype=np.float32) / RATE_HZ
        remaining = seconds[sounding[-1]] - seconds
        track.samples *= np.clip(seconds / _FADE_IN_SECONDS, 0, 1)
        track.samples *= np.clip(remaining / _FADE_OUT_SECONDS, 0, 1)
    return track
