"""Clone Hero's .sng container, after the description in mdsitton/SngFileFormat."""

import io
import struct
from pathlib import Path
from typing import BinaryIO

from brainsonfire._base import decode_text, limits
from brainsonfire.errors import BofError

_MAGIC = b"SNGPKG"
_SECTION_BYTES = 2**20  # the limit on the song's details, and on its list of files


class Sng:
    """An opened container. The song's details are offered as if they were a file, song.ini."""

    def __init__(self, path: Path) -> None:
        self._path = path
        with path.open("rb") as file:
            if file.read(len(_MAGIC)) != _MAGIC:
                raise BofError("it is not a .sng file")
            version, self._mask = struct.unpack("<I16s", file.read(20))
            if version != 1:
                raise BofError(f"it is a .sng of version {version}, and only version 1 is read")
            details, count = _section(file)
            pairs = [(_text(details, "<i"), _text(details, "<i")) for _ in range(count)]
            index, count = _section(file)
            self._files = {
                _text(index, "<B"): struct.unpack("<QQ", index.read(16)) for _ in range(count)
            }
        lines = [f'{key} = "{value}"'.replace("\n", " ") for key, value in pairs]
        self._ini = "\n".join(["[song]", *lines]).encode()
        self.names = [*self._files, "song.ini"]

    def read(self, name: str, most_bytes: int) -> bytes:
        import numpy as np

        if name == "song.ini":
            return self._ini
        size, offset = self._files[name]
        if offset + size > self._path.stat().st_size:
            raise BofError(f"it is cut short, in {name}")
        masked = np.fromfile(self._path, np.uint8, min(size, most_bytes), offset=offset)
        # Each byte is XORed with a byte of the mask, and with its own position modulo 256.
        key = np.resize(np.frombuffer(self._mask, np.uint8), 256) ^ np.arange(256, dtype=np.uint8)
        masked ^= np.tile(key, len(masked) // 256 + 1)[: len(masked)]
        return masked.tobytes()


def _section(file: BinaryIO) -> tuple[io.BytesIO, int]:
    size, count = struct.unpack("<QQ", file.read(16))
    if not 8 <= size <= _SECTION_BYTES or count > limits.PACKED_FILES:
        raise BofError("its list of contents is corrupt, or past the limit of 1 MB")
    return io.BytesIO(file.read(size - 8)), count


def _text(section: io.BytesIO, length_form: str) -> str:
    (length,) = struct.unpack(length_form, section.read(struct.calcsize(length_form)))
    return decode_text(section.read(length), "utf-8")
