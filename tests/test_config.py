from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given
from hypothesis import settings as limits
from hypothesis import strategies as st

from brainsonfire.config import load_settings, remember
from brainsonfire.errors import BofError

MINE = '# mine\n[game]\nhit_window_ms = 90\nplain = true\nsong_folders = ["Liedjes/Zo\u00eb"]\n'


def test_a_users_file_overrides_only_what_it_names(home, settings):
    (home / "settings.toml").write_text(MINE, "utf-8")
    mine = load_settings()
    assert (mine.game.hit_window_ms, settings.game.hit_window_ms) == (90, 125)
    assert mine.game.volume == settings.game.volume


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_settings_read_the_same_however_they_were_saved(home, encoding, line_end):
    text = MINE.replace("[game]", "[Game]").replace("plain = true", "PLAIN = True")
    (home / "settings.toml").write_bytes(text.replace("\n", line_end).encode(encoding))
    game = load_settings().game
    assert (game.hit_window_ms, game.plain, game.song_folders) == (90, True, ["Liedjes/Zo\u00eb"])


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("[game]\nhit_windw_ms = 1", "'game.hit_windw_ms'. Did you mean 'game.hit_window_ms'"),
        ("[gmae]\nplain = true", "no setting 'gmae'"),
        ("[game]\nvolume = 11", "game.volume = 11 is wrong"),
        ("[game]\nvolume = nan", "game.volume"),
        ("game = 3", "game = 3 is wrong"),
        ("[decoder]\nrecipe = 'best'", "decoder.recipe = 'best'"),
        ("[game]\nvolume = 0,5", "line 2.*volume = 0,5"),
        ("format_version = 99", "newer format"),
    ],
)
def test_a_wrong_key_or_value_is_named(home, text, named):
    (home / "settings.toml").write_text(text)
    with pytest.raises(BofError, match=named):
        load_settings()


def test_remembering_keeps_the_users_comments_and_spelling(home):
    (home / "settings.toml").write_text(MINE.replace("[game]", "[GAME]"), "utf-16")
    remember("game", hit_window_ms=60)
    remember("offsets", input_ms=12)
    assert (load_settings().game.hit_window_ms, load_settings().offsets.input_ms) == (60, 12)
    assert "# mine\n[GAME]" in (home / "settings.toml").read_text("utf-8")


@limits(max_examples=200, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(
        st.sampled_from(
            [
                "[game]",
                "[[eeg]]",
                "[eeg]",
                "rename",
                "volume",
                "format_version",
                ".",
                "=",
                "1",
                "{}",
                "[]",
                "\n",
                "TRUE",
                "'",
            ]
        ),
        max_size=9,
    )
)
def test_mangled_settings_load_or_are_refused_by_name(home, words):
    (home / "settings.toml").write_text("".join(words))
    with suppress(BofError):
        assert 0 <= load_settings().game.volume <= 1


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Барабаны и бас", "cp1251"),
        ("ночь", "cp1251"),
        ("太鼓の達人", "cp932"),
        ("ソング", "cp932"),
        ("月亮代表我的心", "gbk"),
        ("사랑의 노래", "cp949"),
        ("月亮代表我的心", "cp950"),
        ("Żółta łódź podwodna", "cp1250"),
        ("Mötley Crüe – Déjà vu", "cp1252"),
        ("Größe à Noël", "cp1252"),
    ],
)
def test_an_older_code_page_is_read_and_survives_a_save(home, text, encoding):
    content = f"# {text}\n[game]\nsong_folders = ['{text}']\n".encode(encoding)
    (home / "settings.toml").write_bytes(content)
    remember("pads", port="Schlagzeug ü 鼓")
    assert (home / "settings.toml").read_bytes().startswith(content)
    assert (load_settings().game.song_folders, load_settings().pads.port) == (
        [text],
        "Schlagzeug ü 鼓",
    )


def test_one_stray_byte_leaves_the_rest_of_utf8_alone(home):
    (home / "settings.toml").write_bytes(b"# caf\xe9\n" + MINE.encode())
    remember("offsets", input_ms=3)
    assert load_settings().game.song_folders == ["Liedjes/Zo\u00eb"]
