"""Reading text files in any common encoding and with any kind of line ending."""

import codecs
import os
import re
import shlex
from pathlib import Path

from brainsonfire._base import limits
from brainsonfire._base._code_pages import CODE_PAGES, guess_encoding
from brainsonfire._base._files import read_bytes

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def encoding_of(data: bytes) -> str:
    """The encoding that the byte-order mark names or, without one, the best guess."""
    if marked := next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None):
        return marked
    if data.count(0) * 4 > len(data):  # so many zero bytes mean UTF-16 without its mark
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    return guess_encoding(data)


def plain_lines(text: str) -> str:
    """Normalise line endings, and remove byte-order marks and DOS end-of-file padding."""
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\0")


def decode_text(data: bytes, encoding: str | None = None) -> str:
    """Text with plain line ends, from UTF-8, UTF-16, UTF-32 or an older code page."""
    encoding = encoding or encoding_of(data)
    if encoding != "utf-8":
        return plain_lines(data.decode(encoding, "replace"))
    # A stray byte in UTF-8 was most likely typed in a Western editor.
    text = data.decode(encoding, "surrogateescape")
    return plain_lines(
        re.sub(
            "[\udc80-\udcff]+",
            lambda stray: stray[0].encode(encoding, "surrogateescape").decode("cp1252", "replace"),
            text,
        )
    )


def encoding_remarks(data: bytes, name: str) -> list[str]:
    """A remark for the user if the file's encoding had to be guessed; otherwise an empty list."""
    if page := CODE_PAGES.get(encoding_of(data)):
        return [f"{name} is read as {page}. If its text is garbled, save it as UTF-8."]
    return []


def counted(count: int, thing: str, plural: str = "") -> str:
    """Such as "1 block" or "3 blocks". Give the `plural` if it is not made with an s."""
    return f"{count} {thing if count == 1 else plural or thing + 's'}"


def command_line(*words: object) -> str:
    """A command to suggest, which is safe to paste into this system's shell."""
    if os.name != "nt":
        return shlex.join(map(str, words))
    return " ".join(w if re.fullmatch(r"[\w.:\\/-]+", w) else f'"{w}"' for w in map(str, words))


def read_text(path: Path, limit_bytes: int = limits.TEXT_BYTES) -> str:
    return decode_text(read_bytes(path, limit_bytes))
