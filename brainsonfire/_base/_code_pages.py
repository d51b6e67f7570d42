"""Guessing the encoding of text that has no byte-order mark.

Libraries that guess this need a paragraph, and a song's title is a few letters. So the text is
decoded with each code page in turn, and the one that gives the most plausible letters wins.
"""

import locale
import re
from contextlib import suppress

_WORD = re.compile(r"[^\W\d_]+")
# Symbols beyond ASCII that are common in titles and units, such as the copyright and micro signs.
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
_SAMPLE_BYTES = 4096  # only this much is scored, so that a large file costs no more time
# What UTF-8 gives for the scripts of those code pages, and other bytes seldom give by chance.
_LIKELY_UTF8 = re.compile("[\u00a0-\u017f\u0386-\u045f\u2010-\u2122\u3000-\ud7a3\uff01-\uffee]")


_ACCENT_IN_A_WORD = re.compile("(?<=[A-Za-z])[\xc0-\xff]")
# KOI8-R's small letters are Windows-1251's capitals, so both fit Russian text. KOI8-R is much
# rarer, and its score is multiplied by this.
_RARE = {"koi8-r": 0.7}


def guess_encoding(data: bytes) -> str:
    """Return `utf-8` or a key of `CODE_PAGES`. UTF-8 with a few invalid bytes is still UTF-8."""
    text = data.decode("utf-8", "surrogateescape")
    strays = len(re.findall("[\udc80-\udcff]", text))
    sure = len(_ACCENT_IN_A_WORD.findall(text))
    if not strays or len(_LIKELY_UTF8.findall(text)) + 3 * sure >= strays:
        return "utf-8"
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    own = locale.getencoding().lower().replace("cp936", "gbk")
    return max(CODE_PAGES, key=lambda page: (_fit(sample, page) * _RARE.get(page, 1), page == own))


def _fit(data: bytes, page: str) -> float:
    """The share of the non-ASCII characters that are plausible when read in this code page."""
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
    """Count the word's non-ASCII letters that the code page's languages would use this way."""
    accented = sum(not letter.isascii() for letter in word)
    if page not in ("cp1252", "cp1250"):  # another alphabet, which does not mix with the Latin one
        usual = re.fullmatch(
            "[\u0386-\u03ce\u0401\u0404\u0406\u0407\u0410-\u0451\u0454-\u0457]+", word
        )
        all_capitals = word.isupper() and len(word) > 1  # as misread Asian text often is
        return accented - all_capitals if usual else 0
    # A word made almost wholly of accented letters is another alphabet, misread.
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
