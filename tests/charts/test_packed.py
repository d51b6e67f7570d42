import io
import json
import struct
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest
from helpers import ROOT, bof
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from brainsonfire.charts import find_songs, load_chart, locate_song, read_song_file, shipped_song
from brainsonfire.errors import BofError

CHART = (ROOT / "songs/spark/notes.mid").read_bytes()
MASK = bytes(range(40, 56))


def sng(files, **details):
    def section(count, body):
        return struct.pack("<QQ", len(body) + 8, count) + body

    texts = [text.encode() for pair in details.items() for text in pair]
    head = b"SNGPKG\1\0\0\0" + MASK
    head += section(len(details), b"".join(struct.pack("<i", len(t)) + t for t in texts))
    at, index, data = len(head) + 24 + sum(17 + len(name) for name in files), b"", b""
    for name, content in files.items():
        index += (
            bytes([len(name)]) + name.encode() + struct.pack("<QQ", len(content), at + len(data))
        )
        data += bytes(byte ^ MASK[n % 16] ^ n % 256 for n, byte in enumerate(content))
    return head + section(len(files), index) + struct.pack("<Q", len(data)) + data


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def test_packed_songs_play_in_place_and_nothing_is_skipped_in_silence():
    library = {
        "a.sng": sng({"notes.mid": CHART, "song.ogg": b"sound"}, name="夜 # 1", delay="500"),
        "b.zip": zipped(
            {"one/notes.mid": CHART, "two/Notes.mid": CHART, "__MACOSX/x.mid": b"", "c.sng": b""}
        ),
        "c.zip": zipped({"notes.mid": CHART}),
        "d.rar": b"",
        "e.zip": zipped({"readme.txt": b""}),
        "f/song.ogg": b"",
    }
    for name, content in library.items():
        Path("library", name).parent.mkdir(parents=True, exist_ok=True)
        Path("library", name).write_bytes(content)
    done = bof("songs", "library", "--json")
    assert [song["name"] for song in json.loads(done.stdout)] == ["夜 # 1", "one", "two", "c"]
    skipped = "c.sng", "d.rar", "e.zip", str(Path("library/f"))
    assert all(name in done.stderr for name in skipped)
    chart = load_chart("library/a.sng")
    assert chart.notes[0].time == pytest.approx(shipped_song("spark").notes[0].time + 0.5)
    assert read_song_file(chart.stems[0], 100) == b"sound"
    assert load_chart(locate_song("two", ["library"])).notes == shipped_song("spark").notes


@pytest.mark.parametrize(
    ("name", "pack", "files", "reason"),
    [
        ("a.zip", zipped, {"../notes.mid": CHART}, "leads out"),
        ("a.sng", sng, {"notes.mid": CHART, "/song.ogg": b""}, "leads out"),
        ("a.zip", zipped, {"notes.mid": bytes(30 * 2**20)}, "limit of 4 MB"),
        ("a.zip", zipped, dict.fromkeys(map(str, range(20_001)), b""), "20000 files"),
    ],
)
def test_an_archive_past_the_limits_is_refused(name, pack, files, reason):
    Path(name).write_bytes(pack(files))
    with pytest.raises(BofError, match=reason):
        load_chart(name)


@settings(max_examples=300, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.booleans(), st.lists(st.tuples(st.integers(-150, 130), st.binary(max_size=3)), max_size=3)
)
def test_a_mangled_archive_is_read_or_refused_by_name(as_zip, damage):
    files = {"notes.mid": CHART}
    content = bytearray(zipped(files) if as_zip else sng(files, name="x"))
    for at, junk in damage:
        content[at : at + len(junk) or None] = junk
    path = Path(f"{hash(bytes(content))}.{'zip' if as_zip else 'sng'}")
    path.write_bytes(content)
    (song, *_) = find_songs(path)
    with suppress(BofError):
        assert load_chart(song).notes
