from helpers import as_raw, bof, bof_json, events_in, simulated, write_song


def test_doctor_gives_a_cure_for_what_is_missing(home, monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "no such display")  # Windows and macOS always have one
    (home / "settings.toml").write_text("[game]\nvolum = 1")
    result = bof_json("doctor")
    assert "game.volume" in result["settings"]["cure"]
    assert "--headless" in result["display"]["cure"]
    assert all(check["found"] or check["cure"] for check in result.values())


def test_keyboard_play_needs_neither_lsl_nor_midi(tmp_path, monkeypatch):
    for name in ("pylsl", "rtmidi", "supriya_midi", "mne", "scipy"):
        (tmp_path / f"{name}.py").write_text("raise ImportError")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert "0 of 1 note," in bof("play", write_song(tmp_path / "song", "L"), "--headless").stdout


def test_any_method_trains_a_model_that_plays():
    raw = as_raw(simulated(0)).pick(["C3", "Cz", "C4", "FCz", "Pz"])
    raw.save("a_raw.fif", verbose="error")
    bof("import", "a_raw.fif", "--session", "s1")
    assert bof_json("train", "--session", "s1", "--method", "universum")["beats_chance"]
    assert len(events_in(bof("decode", "--session", "s1", "--file", "a_raw.fif").stdout)) > 10
