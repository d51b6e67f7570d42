"""Previews, heard through SDL's disk driver, which writes what a sound card would get."""

import sys
import threading
import wave
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from helpers import wait_for, write_song

from brainsonfire.charts import Note, load_chart, shipped_song
from brainsonfire.events import Lane
from brainsonfire.ui.sound import Preview, Speaker, _preview
from brainsonfire.ui.sound._excerpt import excerpt_start, mix_excerpt
from brainsonfire.ui.sound._synth import RATE_HZ

listens_while_playing = pytest.mark.skipif(
    sys.platform == "win32", reason="on Windows, SDL lets nobody read the file that it is writing"
)


@pytest.fixture
def speaker(monkeypatch):
    monkeypatch.setenv("SDL_AUDIODRIVER", "disk")
    monkeypatch.setenv("SDL_DISKAUDIOFILE", "heard.raw")
    speaker = Speaker(0.8, True, print)
    yield speaker
    speaker.close()


def heard():
    """The left channel so far."""
    return np.fromfile("heard.raw", "<i2")[::2].astype(float)


def pitch_hz(samples):
    return np.abs(np.fft.rfft(samples)).argmax() * RATE_HZ / len(samples)


def write_tones(path, *pitches_hz):
    """A sound file with four seconds of each pitch."""
    seconds = np.arange(4 * RATE_HZ) / RATE_HZ
    samples = np.concatenate([np.sin(2 * np.pi * hertz * seconds) for hertz in pitches_hz])
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, RATE_HZ, 0, "NONE", ""))
        file.writeframes((16_000 * samples).astype("<i2").tobytes())


def song_with_sound(name, ini=""):
    folder = write_song(Path(name), "LRLRLRLR", gap=1)
    write_tones(folder / "song.wav", 300, 600)
    (folder / "song.ini").write_text(ini)
    return folder


@listens_while_playing
def test_only_the_song_rested_on_is_heard_fading_in_and_leaving_silences_it(speaker):
    passed, chosen = song_with_sound("a"), song_with_sound("b", "preview_start_time = 4000")
    with Preview(speaker) as preview:
        preview.choose(passed)
        preview.choose(chosen)
        wait_for(lambda: len(np.trim_zeros(heard())) > 0.7 * RATE_HZ)
    left_at = len(heard())
    assert "preview" not in [thread.name for thread in threading.enumerate()]
    wait_for(lambda: len(heard()) > left_at + RATE_HZ / 4)
    assert not heard()[left_at + RATE_HZ // 10 :].any()  # the driver buffers a little
    sound = np.trim_zeros(heard())
    assert pitch_hz(sound[: RATE_HZ // 10]) == pytest.approx(600, abs=10)
    assert np.abs(sound[: RATE_HZ // 50]).max() < np.abs(sound).max() / 10


@listens_while_playing
def test_a_broken_song_is_silent_and_the_next_is_heard(speaker, monkeypatch):
    tried = []
    monkeypatch.setattr(_preview, "_REST_SECONDS", 0)
    monkeypatch.setattr(_preview, "load_chart", lambda path: tried.append(path) or load_chart(path))
    (song_with_sound("broken") / "song.wav").write_bytes(b"RIFF rubbish")
    with Preview(speaker) as preview:
        for song in (Path("broken"), Path("missing")):
            preview.choose(song)
            wait_for(lambda: song in tried)  # noqa: B023
        assert not heard().any()
        preview.choose(shipped_song("spark").path)
        wait_for(lambda: np.abs(heard()).max(initial=0) > 2000)


def test_without_a_sound_card_nothing_is_started(monkeypatch):
    monkeypatch.setenv("SDL_AUDIODRIVER", "no such driver")
    with Preview(Speaker(0.8, False, print)) as preview:
        preview.choose(shipped_song("spark").path)
        assert "preview" not in [thread.name for thread in threading.enumerate()]


def test_a_preview_file_wins_unless_it_is_broken(speaker):
    song = song_with_sound("a", "preview_start_time = 4000")
    write_tones(song / "preview.wav", 900)
    assert pitch_hz(mix_excerpt(load_chart(song)).samples[0]) == pytest.approx(900, abs=1)
    (song / "preview.wav").write_bytes(b"rubbish")
    assert pitch_hz(mix_excerpt(load_chart(song)).samples[0]) == pytest.approx(600, abs=1)


@pytest.mark.parametrize(
    ("stated", "start"), [("2500", 2.5), ("-1", 40), ("0", 40), ("soon", 40), ("9999999", 40)]
)
def test_without_a_usable_start_the_busiest_part_is_taken(stated, start):
    song = write_song(Path("song"))
    (song / "song.ini").write_text(f"preview_start_time = {stated}")
    notes = tuple(Note(time, Lane.LEFT) for time in (1, 10, 20, 40, 41, 42, 43, 70))
    assert excerpt_start(replace(load_chart(song), notes=notes)) == start


@pytest.mark.parametrize("kept_bytes", [44, 45])
def test_a_wav_file_that_ends_after_its_header_is_silent(speaker, kept_bytes):
    sound = song_with_sound("a") / "song.wav"
    sound.write_bytes(sound.read_bytes()[:kept_bytes])
    assert not mix_excerpt(load_chart("a")).samples.any()
