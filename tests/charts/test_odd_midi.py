"""MIDI files as drum kits, old converters and sequencers write them."""

from itertools import pairwise
from pathlib import Path

import pytest
from helpers import write_song
from hypothesis import given
from hypothesis import strategies as st

from brainsonfire.charts import Chart, load_chart
from brainsonfire.charts._fold import CHART_SNARE, fold
from brainsonfire.errors import BofError
from brainsonfire.events import Lane

END = b"\0\xff\x2f\0"
TEMPO = b"\0\xff\x51\3\x07\xa1\x20" + END


def played(*notes, channel=9):
    """Each note is (hundredths of a second since the last, pitch)."""
    return b"".join(bytes([wait, 0x90 + channel, pitch, 100]) for wait, pitch in notes)


def named(name, kind=3):
    return bytes([0, 0xFF, kind, len(name)]) + name


def midi(*tracks, count=None, error=0, padding=b"", header_length=6):
    head = (
        header_length.to_bytes(4) + b"\0\1" + (len(tracks) if count is None else count).to_bytes(2)
    )
    chunks = [b"MTrk" + max(0, len(t) + error).to_bytes(4) + t + padding for t in tracks]
    return b"MThd" + head + (50).to_bytes(2) + b"".join(chunks)


def loaded(content):
    Path("a.mid").write_bytes(content)
    return load_chart("a.mid")


def lanes(chart):
    return "".join(note.lane[0] for note in chart.notes)


GROOVE = played((50, 36), (50, 38), (50, 42), (50, 38))


def test_drums_a_moment_apart_are_one_note_in_one_lane_and_two_in_both():
    chart = loaded(midi(played((100, 36), (1, 42), (1, 38), (2, 42))))
    assert [(n.time, n.lane[0]) for n in chart.notes] == [(1, "r"), (1.02, "l"), (1.04, "r")]
    assert chart.merged == 1


def test_a_strummed_chord_is_one_note():
    chart = loaded(midi(played((100, 40), (1, 47), (1, 80), (98, 70), (1, 77), channel=0)))
    assert [(n.time, n.lane[0]) for n in chart.notes] == [(1, "l"), (2, "r")]


@given(st.lists(st.tuples(st.integers(0, 400), st.integers(0, 3)), min_size=1), st.booleans())
def test_no_lane_asks_for_two_hits_at_once_and_every_moment_keeps_a_note(moments, drums):
    gems = [(ms / 1000, pad) for ms, pad in moments]
    chart = Chart(name="", notes=tuple(fold(gems, CHART_SNARE if drums else None)))
    for version in chart, chart.reshuffled(1), chart.in_one_lane(Lane.LEFT):
        for lane in Lane:
            times = [note.time for note in version.notes if note.lane == lane]
            assert all(later - time > 0.0399 for time, later in pairwise(times))
    assert all(any(0 <= time - note.time < 0.04 for note in chart.notes) for time, _ in gems)


@pytest.mark.parametrize(
    "fault",
    [{"error": error} for error in (-1000, -5, -4, -1, 1, 3, 8, 8 + len(GROOVE + END), 2**31)]
    + [{"count": count} for count in (0, 1, 3)]
    + [{"header_length": length} for length in (0, 14, 6 << 24)]
    + [{"padding": padding} for padding in (b"\0", b"\x85\x1a\x1a")],
    ids=str,
)
def test_wrong_lengths_and_counts_lose_no_note(fault):
    chart = loaded(midi(TEMPO, GROOVE + END, **fault))
    assert chart.notes == loaded(midi(TEMPO, GROOVE + END)).notes
    assert any("counts 3 tracks" in r for r in chart.remarks) == (fault == {"count": 3})


def test_a_file_that_ends_within_a_track_is_cut_short():
    whole = midi(TEMPO, GROOVE + END)
    for size in range(len(midi(TEMPO)) + 1, len(whole) - 1):
        with pytest.raises(BofError, match="cut short"):
            loaded(whole[:size])


@pytest.mark.parametrize(
    "names",
    [
        named(b"export") + named(b"PART DRUMS"),
        named(b"PART DRUMS") + named(b"export"),
        named(b"Part 1") + named(b"Part  Drums\0"),
        named(b"Track 2") + named(b"PART DRUMS", kind=4),
    ],
)
def test_a_track_goes_by_the_name_of_its_part(names):
    notes = played((50, 96), (50, 97), (50, 98), (50, 99), channel=0)
    assert lanes(loaded(midi(names + notes))) == "rlrr"


def test_a_voice_called_part_1_is_music():
    assert lanes(loaded(midi(named(b"Part 1") + GROOVE))) == "rlrl"


def test_numbered_stems_replace_their_mix():
    for name in ("vocals", "vocals_1", "vocals_explicit", "vocals_explicit_2", "song"):
        (write_song(Path("s")) / f"{name}.ogg").touch()
    assert {s.stem for s in load_chart("s").stems} == {"vocals_1", "vocals_explicit_2", "song"}


def test_notes_after_an_early_end_of_track_are_kept():
    assert lanes(loaded(midi(GROOVE + END + GROOVE + END))) == "rlrl" * 2
    assert lanes(loaded(midi(GROOVE + END + b"\0\0\0\x85"))) == "rlrl"


GS_RESET = b"\0\xf0\x0a\x41\x10\x42\x12\x40\0\x7f\0\x41\xf7"


@pytest.mark.parametrize(
    ("setup", "expected"),
    [
        (b"\0\xba\0\x7f\0\xca\0", "rlrl"),  # XG's bank of drum kits
        (b"\0\xba\0\x78\0\xca\0", "rlrl"),  # General MIDI 2's
        (b"\0\xf0\x0a\x41\x10\x42\x12\x40\x1a\x15\2\x0f\xf7", "rlrl"),  # GS's rhythm part
        (GS_RESET + b"\0\xba\0\x7f\0\xca\0", "lrrr"),  # in GS, that bank is melodic
    ],
)
def test_drums_are_found_on_any_channel(setup, expected):
    notes = played((50, 36), (50, 38), (50, 42), (50, 38), channel=10)
    assert lanes(loaded(midi(setup + notes))) == expected


def test_a_six_fret_part_does_not_spoil_the_song():
    six_frets = named(b"PART GUITAR GHL") + played((50, 58), channel=0)
    guitar = named(b"PART GUITAR") + played((50, 60), (50, 62), channel=0)
    assert lanes(loaded(midi(six_frets, guitar))) == "lr"


def test_a_sound_file_that_is_no_stem_is_named():
    for name in ("song.ogg", "other.ogg", "preview.ogg", "crowd.ogg"):
        (write_song(Path("s")) / name).touch()
    (remark,) = load_chart("s").remarks
    assert "other.ogg" in remark
    assert "preview" not in remark
