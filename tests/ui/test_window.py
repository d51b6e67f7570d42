import json
import socket
import subprocess
import time
import wave

import numpy as np
import pygame
import pytest
from helpers import bof, bof_json, read_until, refusal, wait_for, write_song

from brainsonfire.charts import Chart, Note
from brainsonfire.charts._library import shipped_song
from brainsonfire.config import load_settings
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.ui._canvas import Canvas
from brainsonfire.ui._highway import Highway
from brainsonfire.ui._latency_screen import BEAT_SECONDS, lateness_ms
from brainsonfire.ui._mix import LANE_DRUMS, mix_song
from brainsonfire.ui._records import Scores
from brainsonfire.ui._synth import RATE_HZ, drum
from brainsonfire.ui._window import start_display


def test_keys_in_a_real_window_play_pause_score_and_replay(display, start, tmp_path, home):
    (home / "settings.toml").write_text("[game]\nhit_window_ms = 1000")
    game = start("play", write_song(tmp_path / "song", "LRL", gap=0.2), "--json")
    read_until(game.stderr, "Playing")
    time.sleep(3.2)
    subprocess.run(["xdotool", "windowsize", display("f", "j"), "700", "500"], check=True)
    display("Escape")
    time.sleep(0.5)
    display("Return")
    read_until(game.stderr, "Playing")
    while game.poll() is None:
        subprocess.run(["xdotool", "key", "Return"], check=True)
        time.sleep(0.3)
    result = json.loads(game.stdout.read())
    assert (result["notes"], result["hits"], result["strays"], result["finished"]) == (
        3,
        2,
        0,
        True,
    )
    assert (
        bof_json("replay", "--headless")["score"] == result["score"] == Scores.load().best[0].score
    )


def test_the_menu_reaches_the_settings_and_remembers_them(display, start):
    start("play")
    display("Shift_L")
    time.sleep(1)  # for the new window to get the keyboard
    display("Up", "Up", "Return", "Left")
    wait_for(lambda: load_settings().game.volume == 0.7)


def test_a_socket_client_plays_and_assisted_scores_are_kept_apart(start, tmp_path):
    song = write_song(tmp_path / "song", "LL")
    game = start("play", song, "--input", "socket", "--port", 0, "--headless", "--json")
    port = int(read_until(game.stderr, "Waiting").strip(".\n").rpartition(":")[2])
    with socket.create_connection(("127.0.0.1", port), 20) as client, client.makefile() as lines:
        song = json.loads(read_until(lines, '"song"'))
        zero = time.monotonic() - song["position"]
        for note in song["notes"]:
            time.sleep(zero + note + 0.15 - time.monotonic())
            hit = {"event": "left", "age": time.monotonic() - zero - note, "assisted": True}
            client.sendall(json.dumps(hit).encode() + b"\n")
    result = json.loads(game.communicate(timeout=30)[0])
    assert (result["hits"], result["assisted"]) == (2, True)
    assert [best.assisted for best in Scores.load().best] == [True]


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


@pytest.mark.parametrize("plain", [True, False])
def test_only_the_plain_look_ignores_a_hit(plain, monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    start_display(headless=True)
    canvas = Canvas(pygame.display.set_mode((320, 180)))
    highway, pictures = Highway(Chart(name="", notes=(Note(1, Lane.LEFT),)), 2, plain), []
    for hit in ((), (0,)):
        if hit:
            highway.strike(Lane.LEFT, True, 0)
        highway.draw_road(canvas, 1)
        highway.draw_notes(canvas, 1, hit, 0, 0.05)
        pictures.append(pygame.image.tobytes(canvas.surface, "RGB"))
    pygame.display.quit()
    assert (pictures[0] == pictures[1]) == plain


@pytest.mark.parametrize("late_ms", [-60, 40, 320])
def test_tapping_measures_the_offset_despite_slips(late_ms):
    rng = np.random.default_rng(0)
    taps = [beat * BEAT_SECONDS + late_ms / 1000 + rng.normal(0, 0.01) for beat in range(20)]
    assert lateness_ms([*taps, 5.2, 9.35]) == pytest.approx(late_ms, abs=8)
    with pytest.raises(BofError, match="uneven"):
        lateness_ms(list(rng.uniform(0, 14, 30)))


def test_keyboard_play_needs_neither_lsl_nor_midi(tmp_path, monkeypatch):
    for name in ("pylsl", "rtmidi", "mne", "scipy"):
        (tmp_path / f"{name}.py").write_text("raise ImportError")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert "0 of 1 notes" in bof("play", write_song(tmp_path / "song", "L"), "--headless").stdout
