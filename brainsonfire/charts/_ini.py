"""The `[section]` and `key = value` text of song.ini and notes.chart."""

import math
import re
from collections import defaultdict

from brainsonfire.errors import BofError

_TAG = re.compile(r"</?(?:color|b|i|u|s|size|sub|sup|br|material|cspace)\b[^<>]{0,60}>", re.I)
_QUOTED = re.compile(r'"(.*)"\s*(?:[;#].*)?')
# A comment after a value. It must not match titles such as "Song #1" or "Love #forever".
_COMMENT = re.compile(r"(?:\s[;#](?:\s(?!\d+$)|$)|(?:\t|\s\s)[;#](?!\d)).*")
_HEADING = re.compile(r"\[([^\]]*)\]\s*(?:[;#].*)?")


def sections(text: str) -> dict[str, list[tuple[str, str]]]:
    """Each section's pairs in order, names in lower case. Pairs before any heading are under ''."""
    found: dict[str, list[tuple[str, str]]] = defaultdict(list)
    section = ""
    for line in map(str.strip, text.split("\n")):
        if heading := _HEADING.fullmatch(line):
            section = heading[1].strip().lower()
        elif not line.startswith((";", "#", "//")):
            key, separator, value = line.partition("=" if "=" in line else ":")
            if separator:
                found[section].append((key.strip().lower(), value.strip()))
    return found


def song_details(found: dict[str, list[tuple[str, str]]]) -> dict[str, str]:
    """The [song] section without quotes, colour tags, control characters or empty values."""
    details = {}
    for key, value in found[""] + found["song"]:
        quoted = _QUOTED.fullmatch(value := value[:1000])
        value = quoted[1] if quoted else _COMMENT.sub("", value)
        plain = "".join(c if c.isprintable() else " " for c in _TAG.sub("", value)).strip()
        if plain:
            details[key] = plain
    return details


def number(details: dict[str, str], key: str, default: float) -> float:
    """Read a value as a finite number, with a decimal point or a decimal comma."""
    if key not in details:
        return default
    text = re.split("[;#]", details[key])[0].strip().replace("\u2212", "-")
    # "1,250" means 1250 in one country and 1.25 in another, so it keeps its comma and is refused.
    if not re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text):
        text = text.replace(",", ".")
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise BofError(f"'{key} = {details[key]}' is not a plain number")
    return value
