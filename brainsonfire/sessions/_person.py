"""Whose data a session holds."""

import hashlib
import re
from collections.abc import Collection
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
        return are_one_person([self, other])

    def has_code(self, code: str) -> bool:
        return self.code.casefold() == code.casefold()


def identities(people: Collection[Person]) -> dict[Person, Person]:
    """The rule for who is who: entries that are one person are mapped to the same value.

    Different codes, whatever their case, are different people, and so are different tags. An entry
    without a tag is whoever has its code. If several people have that code it could be any of
    them, so such entries together count as one more person.
    """
    tags: dict[str, set[str]] = {}
    for code, tag in people:
        tags.setdefault(code.casefold(), set()).update([tag] if tag else [])
    return {
        one: Person(one.code.casefold(), one.tag if len(tags[one.code.casefold()]) > 1 else "")
        for one in people
    }


def are_one_person(people: Collection[Person]) -> bool:
    return len(set(identities(people).values())) == 1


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
