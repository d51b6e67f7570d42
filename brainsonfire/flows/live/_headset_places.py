"""Where the electrodes of a board with loose wires are. The answer is kept in `eeg.rename`."""

import re
import sys
from collections import Counter

from brainsonfire._base import Say, counted, has_terminal, read_toml, shipped
from brainsonfire.config import Settings, remember, settings_path
from brainsonfire.eeg import standard_name
from brainsonfire.eeg.headsets import Board
from brainsonfire.errors import BofError

_USUAL_PLACES = "Fp1 Fp2 C3 C4 P7 P8 O1 O2 F7 F8 F3 F4 T7 T8 P3 P4"
# After the best 16: the rest of the motor area, then a ring near the eyes, jaw and neck.
_FURTHER_PLACES = "FC1 FC2 CP1 CP2 CP3 CP4 FC5 FC6 Fp1 Fp2 T7 T8 P3 P4 O1 O2"
# A wire that is not in use, or one that caps have off the scalp: mastoids, earlobes and eyes.
_NO_PLACE = re.compile(r"-|[AM][12]|[HV]?EOG\w*", re.IGNORECASE)
_FEWEST_PLACES = 2  # with fewer, a file's unplaced channels would be taken for EEG


def known_places(board: Board, settings: Settings) -> list[str] | None:
    """Each wire's place, which is empty for a wire not in use. None until all have been given."""
    renamed = {label.lower(): place for label, place in settings.eeg.rename.items()}
    if board.places or not all(label.lower() in renamed for label in board.labels):
        return board.places or None
    places = [renamed[label.lower()] for label in board.labels]
    return places if any(places) else None


def with_places(board: Board, settings: Settings, given: str, say: Say) -> Settings:
    """Asks once, on a terminal, where a board's loose electrodes are, and remembers it."""
    if not given and (known_places(board, settings) or not has_terminal()):
        return settings
    if board.places:
        raise BofError(
            f"A {board.name}'s electrodes are fixed. If it is worn otherwise, see eeg.rename."
        )
    count = len(board.eeg)
    if not given:
        say(
            f"Where are the {board.name}'s {count} electrodes? List them in order, with - for a "
            "wire that is not in use, or type a word:"
        )
        for word, places in named_wirings(count).items():
            say(f"  {word:6} {' '.join(places)}")
        given = sys.stdin.readline()
    wires = dict(zip(board.labels, _parse_places(given, count)))
    if unused := [label for label, place in wires.items() if not place]:
        say(f"Recorded, but not used as EEG: {' '.join(unused)}.")
    wires = {label.lower(): place for label, place in wires.items()}
    stored = read_toml(settings_path()) if settings_path().exists() else {}
    remember("eeg", rename=stored.get("eeg", {}).get("rename", {}) | wires)
    return settings.changed("eeg", rename=settings.eeg.rename | wires)


def named_wirings(count: int) -> dict[str, list[str]]:
    """The ready-made lists of places for this many wires, by the word that chooses each."""
    best = read_toml(shipped("configs") / "openbci-16.toml")["eeg"]["rename"].values()
    wirings = {"best": [*best, *_FURTHER_PLACES.split()][:count]}
    if count <= len(usual := _USUAL_PLACES.split()):  # larger caps have no one usual order
        wirings["usual"] = usual[:count]
    return wirings


def _parse_places(given: str, count: int) -> list[str]:
    """A place for each of `count` wires. Those marked -, and those after the last, get none."""
    wirings = named_wirings(count)
    listed = wirings.get(given.strip().lower()) or re.findall(r"[^\s,;]+", given)
    places = [standard_name(word) or "" for word in listed]
    used = Counter(place for place in places if place)
    if unknown := [w for w, place in zip(listed, places) if not (place or _NO_PLACE.fullmatch(w))]:
        problem = f"'{unknown[0]}' is not a 10-20 place"
    elif twice := [place for place, times in used.items() if times > 1]:
        problem = f"{twice[0]} is given twice"
    elif len(listed) > count:
        problem = f"That is {counted(len(listed), 'place')} for {counted(count, 'wire')}"
    elif len(used) < min(count, _FEWEST_PLACES):
        problem = "That is too few places"
    else:
        return places + [""] * (count - len(places))
    raise BofError(
        f"{problem}. List the places in the wires' order, with - for a wire that is not in use, "
        f"as in: {','.join(wirings['best'])}"
    )
