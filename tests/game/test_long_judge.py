import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from layout import frames_of

from brainsonfire.events import Lane
from brainsonfire.game import (
    Day,
    LongJudge,
    Replay,
    judge_long_notes,
    progress_of,
    save_replay,
    steering_in_words,
)
from brainsonfire.steering import Lean, LongNote, Steering
from brainsonfire.ui.screens import ResultsView, show_ending

NOTES = [LongNote(5.0 * n, lane, 3.0) for n, lane in enumerate([Lane.LEFT, Lane.RIGHT] * 8)]
leans = st.lists(st.builds(Lean, st.floats(-1, 22), st.floats(-5, 5)), max_size=60)


def replay_of(won, notes=NOTES, **changes):
    """The first `won` notes go the right way, and the others do not."""
    pulls = [
        (note.time + 1, 1 if (note.lane == Lane.RIGHT) == (index < won) else -1)
        for index, note in enumerate(notes)
    ]
    fields = dict.fromkeys(("song", "artist", "difficulty", "song_path"), "") | {
        "played_at": "2026-03-14T10:00:00+01:00",
        "input": "imagery",
        "signals": "brain",
        "assisted": False,
        "simulated": False,
        "finished": True,
        "hit_window_ms": 125,
        "notes": [note[:2] for note in notes],
        "hits": [],
        "long_notes": notes,
        "leans": pulls,
    }
    return Replay(**fields | changes)


@given(leans, st.floats(0.01, 3))
def test_any_frame_rate_and_the_replay_agree_with_the_rule(leans, frame_seconds):
    live, waiting, time = LongJudge(NOTES[:4]), sorted(leans), -2.0
    while time < 25:
        time += frame_seconds
        live.add(reversed([lean for lean in waiting if lean.time <= time]))
        waiting = [lean for lean in waiting if lean.time > time]
        live.settle(time)
    again = judge_long_notes(NOTES[:4], live.leans)
    assert (live.results, live.tally) == (again.results, again.tally)
    assert live.steering() == Steering.of_leans(NOTES[:4], leans)
    assert [live.pull(n, math.inf) > 0 for n in range(4)] == [r.won for r in live.results]


def test_rest_is_not_scored_and_a_note_with_no_lean_is_lost():
    judged = judge_long_notes(NOTES[:2], [Lean(1, -0.1), Lean(4, 99), Lean(5.2, 99)])
    assert [(result.side, result.won) for result in judged.results] == [("left", 1), (None, 0)]
    assert (judged.tally.score, judged.tally.strays) == (100, 0)


def test_a_note_is_held_only_while_the_latest_leans_point_its_way():
    judge = LongJudge(NOTES)
    judge.add([Lean(1, -9)])
    assert [judge.is_held(time) for time in (1.1, 1.9)] == [True, False]
    judge.add([Lean(2, 1)])
    assert not judge.is_held(2.1)
    judge.add([Lean(2.9, -1)])
    assert [judge.is_held(time) for time in (3.0, 3.1)] == [True, False]


@pytest.mark.parametrize(
    ("replay", "headline", "rank", "advice"),
    [
        (replay_of(16), "You can steer", "On fire", "longer song"),
        (replay_of(13), "You can steer", "Burning", "longer song"),
        (replay_of(12), "Not yet", "", "may be a start"),
        (replay_of(8), "Not yet", "", "half of people"),
        (replay_of(0, leans=[(n.time + 1, 1) for n in NOTES]), "Not yet", "", "went right"),
        (replay_of(0, leans=[(1, -1)]), "Not yet", "", "15 notes had no usable signal"),
        (replay_of(0, leans=[]), "No steering", "", "signal"),
        (replay_of(4, NOTES[:4]), "Too short to tell", "", "6 notes"),
        (replay_of(16, signals="all"), "You can steer", "On fire", "Muscles"),
        (replay_of(16, input="keyboard"), "Beyond luck", "On fire", ""),
        (replay_of(9, banner="A replay"), "Could be luck", "", ""),
    ],
)
def test_the_words_count_from_chance(replay, headline, rank, advice):
    words = steering_in_words(replay)
    assert (words.headline, words.rank) == (headline, rank)
    assert advice in words.advice if advice else not words.advice


@pytest.mark.parametrize(
    "replay",
    [
        replay_of(16, input="keyboard"),
        replay_of(16, signals="all"),
        replay_of(8),
        replay_of(4, NOTES[:4]),
        replay_of(0, leans=[]),
    ],
)
def test_every_verdict_fits_on_the_screen(replay):
    days = [Day(f"2026-03-{day}", 16, day - 10) for day in range(10, 25)]
    view = ResultsView(replay, 100, progress=days)
    (frame,) = frames_of(lambda app: show_ending(app.window, [view], ["Continue"]))
    assert frame.faults() == []


def test_progress_is_only_what_this_person_finished_by_thought(home):
    for other in (
        {"simulated": True},
        {"banner": "Replay of a recording"},
        {"input": "keyboard", "song": "imagery"},
        {"finished": False},
        {"player": "P02"},
        {"signals": "all"},
    ):
        save_replay(replay_of(16, **other))
    tomorrow = replay_of(13, played_at="2026-03-15T09:00:00+01:00")
    duel = replay_of(16, input="auto", opponent=replay_of(10))
    for replay in tomorrow, replay_of(7), duel:
        save_replay(replay)
    (home / "replays" / "broken.json").write_text('{"input": "imagery"')
    assert progress_of("", "brain") == [Day("2026-03-14", 32, 17), Day("2026-03-15", 16, 13)]
    assert progress_of("p02", "brain") == [Day("2026-03-14", 16, 16)]
