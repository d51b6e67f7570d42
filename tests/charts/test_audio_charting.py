"""Charting music that is synthesised here, so that every stroke's time is known."""

import random
import struct
from itertools import pairwise

import numpy as np
import pytest
import soundfile

from brainsonfire._base import limits
from brainsonfire.charts import (
    DIFFICULTIES,
    chart_audio,
    chart_into_library,
    find_songs,
    library,
    load_chart,
    with_long_notes,
)
from brainsonfire.errors import BofError
from brainsonfire.events import Lane

RATE = 48_000


def drums(bpm=112, end_bpm=None, bars=12, silent=(), hats=True, start=0.73):
    """A rock beat. Returns its samples, each stroke's kind by its time, and the bar lines."""
    noise = np.random.default_rng(0).standard_normal
    t = np.arange(RATE // 4) / RATE
    periods = 60 / np.linspace(bpm, end_bpm or bpm, 4 * bars)
    beats = start + np.concatenate([[0], np.cumsum(periods)])
    strokes = {}
    for index, period in enumerate(periods):
        if index // 4 not in silent:
            strokes[beats[index]] = "snare" if index % 2 else "kick"
            strokes |= {beats[index] + period / 2: "hat"} if hats else {}
    samples = 1e-4 * noise(round((beats[-1] + 1) * RATE))
    for time, kind in strokes.items():
        sound = {
            "kick": 0.7 * np.sin(2 * np.pi * 70 * t) * np.exp(-t / 0.04),
            "snare": 0.2 * noise(len(t)) * np.exp(-t / 0.03),
            "hat": 0.05 * np.diff(noise(len(t) + 1)) * np.exp(-t / 0.01),
        }[kind]
        samples[round(time * RATE) :][: len(t)] += sound
    return samples, strokes, beats[::4]


def save(path, samples):
    kind = {"format": "OGG", "subtype": "OPUS"} if path.suffix == ".opus" else {}
    with soundfile.SoundFile(path, "w", RATE, 1, **kind) as file:
        file.title, file.artist = "Études ; no. 1", "The Testers"
        for block in np.array_split(samples, 50):
            file.write(block)
    return path


def charted(folder, samples, name="tune.wav"):
    chart_audio(save(folder / name, samples), folder / "song")
    return folder / "song"


def stroke_of(note, strokes):
    return min(strokes, key=lambda time: abs(time - note.time))


@pytest.mark.parametrize(
    ("name", "music"),
    [
        ("a.wav", {"bpm": 120, "hats": False, "bars": 16}),
        ("a.mp3", {"bpm": 100, "end_bpm": 124}),
        ("a.ogg", {"bpm": 150, "start": 0}),
        ("a.opus", {"bpm": 84, "bars": 4}),
        ("a.flac", {"bpm": 132, "end_bpm": 120}),
    ],
)
def test_notes_are_on_the_strokes_and_in_the_lane_of_their_pitch(tmp_path, name, music):
    samples, strokes, _ = drums(**music)
    song = charted(tmp_path, samples, name)
    levels = [load_chart(song, difficulty) for difficulty in DIFFICULTIES]
    for note in (note for level in levels for note in level.notes):
        assert abs(stroke_of(note, strokes) - note.time) < 0.01
        assert (note.lane == Lane.RIGHT) == (strokes[stroke_of(note, strokes)] == "kick")
    easy, expert = levels[0], levels[-1]
    assert len(expert.notes) == len(strokes)
    assert easy.with_gap(0.6).thinned == 0
    assert len(easy.notes) >= 0.7 * (max(strokes) - min(strokes))
    assert 0.35 <= np.mean([note.lane == Lane.LEFT for note in easy.notes]) <= 0.65
    assert (easy.name, easy.artist) == ("Études ; no. 1", "The Testers")
    assert [stem.read_bytes() for stem in easy.stems] == [(tmp_path / name).read_bytes()]


def test_bars_repeat_and_silence_gets_no_notes_short_or_long(tmp_path):
    samples, _, lines = drums(bars=20, silent=range(8, 12))
    hiss = np.random.default_rng(2).normal(0, 0.005, len(samples))
    song = charted(tmp_path, samples + hiss * np.minimum(np.arange(len(hiss)) / RATE, 1))
    for difficulty in DIFFICULTIES:
        chart = load_chart(song, difficulty)
        patterns = [
            [(round(8 * (t - a) / (b - a)), lane) for t, lane in chart.notes if a <= t + 0.02 < b]
            for a, b in pairwise(lines)
        ]
        assert patterns[0]
        assert patterns == [patterns[0]] * 8 + [[]] * 4 + [patterns[0]] * 8
    bar_lines = np.array([beat.time for beat in chart.beats if beat.starts_bar])
    assert all(np.abs(bar_lines - line).min() < 0.01 for line in [*lines[:8], *lines[12:-1]])
    starts = [note.time for note in with_long_notes(chart, random.Random(0)).long_notes]
    assert starts == pytest.approx(lines[[1, 4, 12, 16]], abs=0.01)


def syllables():
    """Bursts of a vowel at the uneven pace of speech."""
    lengths = np.random.default_rng(1).uniform(0.1, 0.4, 80)
    times = [np.arange(round(length * RATE)) / RATE for length in lengths]
    return np.concatenate([0.3 * np.hanning(len(t)) * (t * 130 % 1 - 0.5) for t in times])


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: np.zeros(6 * RATE), "silent"),
        (lambda: np.zeros(RATE), "too short"),
        (lambda: np.random.default_rng(0).normal(0, 0.1, 20 * RATE), "no steady beat"),
        (lambda: 0.5 * np.sin(np.arange(10 * RATE) / 20), "no steady beat"),
        (syllables, "no steady beat"),
    ],
)
def test_sound_without_music_is_refused_and_leaves_nothing(tmp_path, make, reason):
    with pytest.raises(BofError, match=reason):
        charted(tmp_path, make())
    assert {file.name for file in tmp_path.iterdir()} - {"home"} == {"tune.wav"}


@pytest.mark.parametrize("suffix", [".wav", ".mp3", ".ogg", ".flac"])
@pytest.mark.parametrize("kept", [0, 0.8])
def test_a_file_that_is_cut_short_is_refused(tmp_path, suffix, kept):
    file = save(tmp_path / f"a{suffix}", drums(bars=4)[0])
    file.write_bytes(file.read_bytes()[: int(kept * file.stat().st_size)])
    with pytest.raises(BofError, match="damaged"):
        chart_audio(file, tmp_path / "song")
    assert {path.name for path in tmp_path.iterdir()} - {"home"} == {file.name}


def test_long_music_is_refused_and_no_folder_is_written_over(tmp_path, monkeypatch):
    song = charted(tmp_path, drums(bars=4)[0])
    with pytest.raises(BofError, match="never written over"):
        chart_audio(tmp_path / "tune.wav", song)
    monkeypatch.setattr(limits, "CHARTED_SECONDS", 6)
    with pytest.raises(BofError, match="longer than the limit"):
        chart_audio(tmp_path / "tune.wav", tmp_path / "other")


def test_the_library_knows_music_by_its_content_and_keeps_its_cover(tmp_path, monkeypatch):
    monkeypatch.setenv("BOF_HOME", str(tmp_path / "home"))
    file, picture = save(tmp_path / "a.flac", drums(bars=4)[0]), b"\x89PNG and so on"
    block = struct.pack(">II9s6I", 3, 9, b"image/png", 0, 1, 1, 8, 0, len(picture)) + picture
    content, after_first_block = file.read_bytes(), 42
    header = b"\6" + len(block).to_bytes(3)
    file.write_bytes(content[:after_first_block] + header + block + content[after_first_block:])
    song = chart_into_library(file)
    assert (song / "album.png").read_bytes() == picture
    steps = []
    again = chart_into_library(file.rename(tmp_path / "b.flac"), lambda *step: steps.append(step))
    assert (again, steps) == (song, [])
    assert library([]).count(song) == 1


def test_songs_of_other_games_are_named_with_their_audio(tmp_path):
    files = {"a.osu": "AudioFilename: A.mp3", "b.tja": "WAVE:song.ogg", "c.osz": ""}
    for name, text in (files | {"a.mp3": "", "song.ogg": ""}).items():
        (tmp_path / name).write_text(text)
    found = find_songs(tmp_path)
    assert [path.name for path in found] == list(files)
    for path, audio in zip(found, ["a.mp3", "song.ogg", "AUDIO"]):
        with pytest.raises(BofError, match=f"does not read {path.suffix}.*bof chart .*{audio}"):
            load_chart(path)
