import wave

import numpy as np
from helpers import bof_json, refusal, write_song

from brainsonfire.charts import shipped_song
from brainsonfire.events import Lane
from brainsonfire.ui.sound import drum, mix_song
from brainsonfire.ui.sound._mix import LANE_DRUMS
from brainsonfire.ui.sound._synth import RATE_HZ


def found_at(sound, lane, sample):
    """Where near `sample` the lane's drum really starts."""
    template, reach = drum(LANE_DRUMS[lane])[:1500], 2000
    fit = np.correlate(np.diff(sound[sample - reach : sample + reach + 1500]), np.diff(template))
    return sample - reach + int(fit.argmax())


def test_captured_sound_has_each_drum_within_2_ms(tmp_path, monkeypatch):
    monkeypatch.setenv("SDL_AUDIODRIVER", "disk")
    monkeypatch.setenv("SDL_DISKAUDIOFILE", str(tmp_path / "out.raw"))
    folder = write_song(tmp_path / "song", "LRRL", gap=0.437)
    with wave.open(str(folder / "song.wav"), "wb") as stem:  # one tick, at time zero
        stem.setparams((1, 2, RATE_HZ, 0, "NONE", ""))
        stem.writeframes(np.array([-32_000, 32_000] * 4, "<i2").tobytes())
    assert bof_json("play", folder, "--input", "auto", "--headless")["hits"] == 4
    sound = np.fromfile(tmp_path / "out.raw", "<i2")[::2].astype(float)
    zero = int(np.abs(np.diff(sound)).argmax())
    for index, lane in enumerate([Lane.LEFT, Lane.RIGHT, Lane.RIGHT, Lane.LEFT]):
        due = zero + round((0.3 + 0.437 * index) * RATE_HZ)
        assert abs(found_at(sound, lane, due) - due) < 0.002 * RATE_HZ


def test_a_whole_song_is_mixed_without_drift_or_clipping():
    song = shipped_song("threshold")
    track = mix_song(song, -3, [], song.notes)
    for note in song.notes[:3] + song.notes[-3:]:
        due = round((note.time + 3) * RATE_HZ)
        assert abs(found_at(track.samples[0], note.lane, due) - due) < 0.002 * RATE_HZ
    assert np.mean(np.abs(track.as_pcm().astype(int)) > 31_000) < 1e-4


def test_a_broken_stem_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv("SDL_AUDIODRIVER", "dummy")
    (write_song(tmp_path / "song") / "guitar.ogg").write_text("no sound")
    assert "guitar.ogg" in refusal("play", "song", "--input", "auto", "--headless")


def test_with_a_decoder_every_note_sounds_on_the_beat_and_alike():
    song = shipped_song("spark")
    track = mix_song(song, -3, [], None, decoded=song.notes)
    assert np.array_equal(
        track.samples, mix_song(song, -3, [], None, song.reshuffled(1).notes).samples
    )
    for note in song.notes:
        due = round((note.time + 3) * RATE_HZ)
        assert abs(found_at(track.samples[0], Lane.LEFT, due) - due) < 0.002 * RATE_HZ
