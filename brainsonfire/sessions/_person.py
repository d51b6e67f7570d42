"""Whose data a session holds."""

import hashlib
import re
from pathlib import Path
from typing import NamedTuple

from brainsonfire.errors import BofError

_CODE = re.compile(r"[A-Za-z]{0,4}[-_]?\d{1,6}[A-Za-z]?")
TAG_DIGITS = 8


class Person(NamedTuple):
    """A participant. Use `is_same`, since two people can have been given one code by accident."""

    code: str
    tag: str = ""
    """Random digits that come with a code which the program chose. They tell two people apart
    who were each called P01, as on two laptops. A code that a user gave has no tag: it means
    whoever has that code."""

    def is_same(self, other: "Person") -> bool:
        tags_agree = self.tag == other.tag or not (self.tag and other.tag)
        return self.has_code(other.code) and tags_agree

    def has_code(self, code: str) -> bool:
        return self.code.casefold() == code.casefold()


def check_code(code: str) -> None:
    if not _CODE.fullmatch(code):
        raise BofError("A participant goes by a code such as P07, never by a name.")


def session_number(folder: Path) -> int | None:
    """7 for a folder called s7."""
    numbered = re.fullmatch(r"s(\d{1,6})", folder.resolve().name)
    return int(numbered[1]) if numbered else None


def person_before_tags(code: str, folder: Path) -> Person:
    """The person of a session in format 1 or 2.

    Those formats took the code from the folder: P07 for s7, and P01 for every other name. Such a
    code says nothing about the person, so it gets a tag that is this folder's alone.
    """
    number = session_number(folder)
    if code != f"P{1 if number is None else number:02}":
        return Person(code)
    digest = hashlib.sha256(bytes(folder.resolve())).hexdigest()
    return Person(code, digest[:TAG_DIGITS])
