"""Which detection belongs to which stroke."""

from hypothesis import given, settings
from hypothesis import strategies as st

from brainsonfire.decoding import Detection, Truth
from brainsonfire.eeg import Movement
from brainsonfire.events import Lane

TOLERANCE = 0.125
FAST = [Movement(1 + 0.12 * index, lane) for index, lane in enumerate([*Lane] * 10)]


def found_at(time, lane=Lane.LEFT):
    return Detection(time, time + 0.2, lane)


@settings(max_examples=50, derandomize=True)
@given(missed=st.sets(st.sampled_from(FAST)), doubled=st.sets(st.sampled_from(FAST)))
def test_misses_and_doubles_among_fast_strokes_leave_the_other_hits_alone(missed, doubled):
    heard = [stroke for stroke in FAST if stroke not in missed]
    found = [found_at(stroke.time + 0.01, stroke.lane) for stroke in heard]
    found += [found_at(stroke.time + 0.03, stroke.lane) for stroke in doubled - missed]
    pairs = dict(Truth(FAST, TOLERANCE, 0, 10).match(found))
    assert [pairs[detection] for detection in found[: len(heard)]] == heard


@settings(max_examples=50, derandomize=True)
@given(st.lists(st.floats(0, 5)))
def test_a_stroke_is_claimed_once_within_the_tolerance_and_whatever_the_hand(times):
    truth = Truth(FAST, TOLERANCE, 0, 10)
    left, right = (list(truth.match(found_at(time, lane) for time in times)) for lane in Lane)
    claimed = [stroke for _, stroke in left if stroke]
    assert len(claimed) == len(set(claimed))
    assert all(
        abs(found.time - stroke.time) <= TOLERANCE + 1e-9 for found, stroke in left if stroke
    )
    assert [stroke for _, stroke in left] == [stroke for _, stroke in right]


def test_a_detection_takes_the_nearest_stroke_and_not_the_earliest():
    outcome = Truth(FAST, TOLERANCE, 0, 10).outcome(found_at(s.time, s.lane) for s in FAST[1:])
    assert (outcome.hits, outcome.wrong_hand, outcome.false_alarms) == (19, 0, 0)
