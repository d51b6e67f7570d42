"""Which encoding text without a byte-order mark is in.

Libraries that guess this need a paragraph, and a song's title is a few letters. So each code page
is scored by how much of the text comes out as everyday letters, placed as its languages place them.
"""

import locale
import re
from contextlib import suppress

_WORD = re.compile(r"[^\W\d_]+")
_SIGNS = "\xa0\xa9\xae\xb0\xb4\xb5\xb7\xab\xbb\u2013\u2014\u2018\u2019\u201c\u201d\u2026\u2122"
_WESTERN_LETTERS = re.compile("[\u00c0-\u00cf\u00d1-\u00dc\u00df-\u00ef\u00f1-\u00fc\u0153]")
# The byte pairs of each double-byte code page's punctuation, kana and commonest characters.
_EVERYDAY = {
    "cp932": ((0x8140, 0x8396), (0x889F, 0x9872)),
    "cp949": ((0xA1A1, 0xA1FE), (0xB0A1, 0xC8FE)),
    "gbk": ((0xA1A1, 0xA3FE), (0xB0A1, 0xD7F9)),
    "cp950": ((0xA140, 0xA17E), (0xA440, 0xC67E)),
}
CODE_PAGES = {
    "cp1252": "Windows-1252",
    "cp1251": "Windows-1251",
    "cp932": "Shift-JIS",
    "cp949": "EUC-KR",
    "gbk": "GBK",
    "cp950": "Big5",
    "cp1250": "Windows-1250",
    "koi8-r": "KOI8-R",
    "cp1253": "Windows-1253",
}
"""Of two that fit equally well, the earlier is taken."""
_SAMPLE_BYTES = 4096
# What UTF-8 gives for the scripts of those code pages, and other bytes seldom give by chance.
_LIKELY_UTF8 = re.compile("[\u00a0-\u017f\u0386-\u045f\u2010-\u2122\u3000-\ud7a3\uff01-\uffee]")


_ACCENT_IN_A_WORD = re.compile("(?<=[A-Za-z])[\xc0-\xff]")
_RARE = {"koi8-r": 0.7}  # its small letters are Windows-1251's capitals


def guess_encoding(data: bytes) -> str:
    """`utf-8`, even with a few stray bytes, or one of `CODE_PAGES`."""
    text = data.decode("utf-8", "surrogateescape")
    strays = len(re.findall("[\udc80-\udcff]", text))
    sure = len(_ACCENT_IN_A_WORD.findall(text))
    if not strays or len(_LIKELY_UTF8.findall(text)) + 3 * sure >= strays:
        return "utf-8"
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    own = locale.getencoding().lower().replace("cp936", "gbk")
    return max(CODE_PAGES, key=lambda page: (_fit(sample, page) * _RARE.get(page, 1), page == own))


def _fit(data: bytes, page: str) -> float:
    """The share of the characters beyond ASCII that are plausible."""
    text = data.decode(page, "replace")
    others = [letter for letter in text if not letter.isascii()]
    if page in _EVERYDAY:
        codes = [int.from_bytes(letter.encode(page, "ignore")) for letter in others]
        fitting = sum(any(a <= code <= b for a, b in _EVERYDAY[page]) for code in codes)
    else:
        fitting = sum(map(text.count, _SIGNS))
        for word in _WORD.findall(text.replace("\u00b5", " ")):
            if word.islower() or word.isupper() or word.istitle():
                fitting += _fitting_letters(word, page)
    return fitting / max(len(others), 1)


def _fitting_letters(word: str, page: str) -> int:
    accented = sum(not letter.isascii() for letter in word)
    if page not in ("cp1252", "cp1250"):  # another alphabet, which does not mix with the Latin one
        usual = re.fullmatch(
            "[\u0386-\u03ce\u0401\u0404\u0406\u0407\u0410-\u0451\u0454-\u0457]+", word
        )
        shouted = word.isupper() and len(word) > 1  # pairs of Asian bytes often look like that
        return accented - shouted if usual else 0
    if accented > 1 and accented > (0.6 if page == "cp1252" else 0.8) * len(word):
        return 0
    return len(_WESTERN_LETTERS.findall(word)) if page == "cp1252" else accented


def misreadings(text: str) -> set[str]:
    """The text, and what it turns into when saved in one code page and read in another."""
    saved = set()
    for page in CODE_PAGES if not text.isascii() else ():
        with suppress(UnicodeError):
            saved.add(text.encode(page))
    return {text} | {data.decode(page, "replace") for data in saved for page in CODE_PAGES}
