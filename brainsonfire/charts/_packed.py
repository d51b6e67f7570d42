"""Songs in zips and .sng containers, read in place. Nothing is unpacked, so nothing can escape.

A path may lead on into an archive, as in `library/pack.zip/song/notes.mid`.
"""

import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path, PurePosixPath

from brainsonfire._base import decode_text, guess_encoding, limits, read_bytes
from brainsonfire.charts._sng import Sng
from brainsonfire.errors import BofError

PACKED_SUFFIXES = (".zip", ".sng")
_UTF8_NAMES = 0x800  # the flag by which a zip says that a file's name is in UTF-8
_LIST_BYTES = 8 * 2**20  # the limit on a zip's list of files, which Python reads whole


class _Zip:
    def __init__(self, path: Path) -> None:
        self._path = path
        with path.open("rb") as file:
            # The zip's end record (22 bytes, and a comment of up to 64 kB) has the list's size.
            file.seek(max(0, path.stat().st_size - 2**16 - 22))
            end = file.read().rpartition(b"PK\5\6")[2]
        if len(end) >= 18 and int.from_bytes(end[8:12], "little") > _LIST_BYTES:
            raise BofError(f"it is past the limit of {limits.PACKED_FILES} files")
        with zipfile.ZipFile(path) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
        if len(members) > limits.PACKED_FILES:
            raise BofError(f"it is past the limit of {limits.PACKED_FILES} files")
        old = {m: m.filename.encode("cp437") for m in members if not m.flag_bits & _UTF8_NAMES}
        encoding = guess_encoding(b"\n".join(old.values()))
        self._members = {
            (decode_text(old[m], encoding) if m in old else m.filename).replace("\\", "/"): m
            for m in members
        }
        self.names = list(self._members)

    def read(self, name: str, most_bytes: int) -> bytes:
        member = self._members[name]
        # Bit 0 means encrypted. With other compression methods, Python cannot limit how much
        # it unpacks.
        if member.flag_bits & 1 or member.compress_type not in (
            zipfile.ZIP_STORED,
            zipfile.ZIP_DEFLATED,
        ):
            raise BofError("it has a password, or is packed by an unusual method; unpack it first")
        with zipfile.ZipFile(self._path) as archive, archive.open(member) as file:
            return file.read(most_bytes)


@contextmanager
def _damage_as_bof_error() -> Iterator[None]:
    try:
        yield
    except (BofError, OSError):
        raise
    except Exception as error:  # zipfile, zlib and struct each raise their own kind
        raise BofError(f"it is cut short or damaged ({error!s:.100})") from error


@lru_cache(maxsize=8)
def _opened(path: Path, _changed: tuple[int, int]) -> tuple[_Zip | Sng, dict[PurePosixPath, str]]:
    """Open an archive, and check its paths. `_changed` only serves to expire the cache."""
    with _damage_as_bof_error():
        archive = _Zip(path) if path.suffix.lower() == ".zip" else Sng(path)
    members = {PurePosixPath(name): name for name in archive.names}
    for member in members:
        if member.is_absolute() or ".." in member.parts or re.search(r"^\w:|\\", str(member)):
            raise BofError(f"it holds a path that leads out of it ({str(member)[:60]!r})")
    return archive, members


def _archive(path: Path) -> tuple[_Zip | Sng, dict[PurePosixPath, str]]:
    status = path.stat()
    return _opened(path.resolve(), (status.st_mtime_ns, status.st_size))


def archive_of(path: Path) -> Path | None:
    """The archive that this path is, or leads into."""
    packed = (part for part in (path, *path.parents) if part.suffix.lower() in PACKED_SUFFIXES)
    return next((part for part in packed if part.is_file()), None)


def packed_folders(path: Path) -> dict[Path, list[str]]:
    """The names of the files in each folder at or below this path in an archive."""
    archive = archive_of(path)
    folders: dict[Path, list[str]] = {}
    assert archive
    inner = PurePosixPath(path.relative_to(archive).as_posix())
    for member in sorted(_archive(archive)[1]):
        if member.parent.is_relative_to(inner) and "__MACOSX" not in member.parts:
            folders.setdefault(archive / member.parent, []).append(member.name)
    return folders


def read_song_file(path: Path, limit_bytes: int) -> bytes:
    """Read a file, whether it lies on disk or inside an archive."""
    if not (archive := archive_of(path)):
        return read_bytes(path, limit_bytes)
    packed, members = _archive(archive)
    if not (name := members.get(PurePosixPath(path.relative_to(archive).as_posix()))):
        raise BofError("there is no such file or folder")
    with _damage_as_bof_error():
        data = packed.read(name, limit_bytes + 1)
    if len(data) > limit_bytes:
        raise BofError(f"{path} is larger than the limit of {limit_bytes // 2**20} MB.")
    return data
