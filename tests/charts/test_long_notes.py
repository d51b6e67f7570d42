import random
from collections import Counter
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare

from brainsonfire.charts import (
    IMAGERY_LESSON,
    Beat,
    Chart,
    Note,
    chart_of_cues,
    shipped_song,
    with_long_notes,
)
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.steering import LongNote


@given(st.floats(0.15, 6), st.integers(1, 9), st.floats(-2, 20), st.floats(0, 90), st.booleans())
def test_any_song_gets_balanced_notes_with_rests(beat, bar, first, length, has_beats):
    beats = [Beat(n * beat, n % bar == 0) for n in range(int((first + length + 4) / beat))]
    notes = Note(first, Lane.LEFT), Note(first + length, Lane.LEFT)
    chart = Chart(name="any", notes=notes, beats=tuple(beats) * has_beats)
    chart = with_long_notes(chart, random.Random(0))
    lanes = [note.lane for note in chart.long_notes]
    assert lanes.count(Lane.LEFT) == lanes.count(Lane.RIGHT) > 0
    assert all(2.999 < note.seconds <= 4 for note in chart.long_notes)
    assert all(b.time - a.time - a.seconds > 1.499 for a, b in pairwise(chart.long_notes))
    assert chart.notes == tuple(note[:2] for note in chart.long_notes)
    assert chart.seconds > chart.long_notes[-1].time + chart.long_notes[-1].seconds


def test_the_lesson_has_sixteen_notes_on_its_bar_lines():
    chart = with_long_notes(shipped_song(IMAGERY_LESSON), random.Random(0))
    bar_lines = {beat.time for beat in chart.beats if beat.starts_bar}
    assert len(chart.long_notes) == 16
    assert {note.time for note in chart.long_notes} <= bar_lines


def test_every_order_of_the_lanes_is_equally_likely():
    rng = random.Random(0)
    chart = with_long_notes(shipped_song("spark"), rng)
    orders = Counter(with_long_notes(chart, rng).long_notes for _ in range(1200))
    assert (len(chart.long_notes), len(orders)) == (4, 6)
    assert chisquare(list(orders.values())).pvalue > 0.01


def test_cues_keep_their_times_and_lanes_and_the_music_gives_no_lane_away():
    cues = [LongNote(4.2, Lane.RIGHT, 4.1), LongNote(12.5, Lane.RIGHT, 4.1)]
    chart = chart_of_cues("S007", cues)
    assert with_long_notes(chart, random.Random(0)).long_notes == tuple(cues)
    others = chart_of_cues("S007", [cue._replace(lane=Lane.LEFT) for cue in cues])
    assert chart.tones == others.tones != ()
    assert {4.2, 12.5} <= {beat.time for beat in chart.beats}


@pytest.mark.parametrize(("cues", "why"), [([], "no cues"), ([(4000, "left", 4)], "too long")])
def test_cues_that_make_no_song_are_refused(cues, why):
    with pytest.raises(BofError, match=why):
        chart_of_cues("run", [LongNote(*cue) for cue in cues])
