"""Reading a protocol file, and refusing whatever in it could not be carried out as written."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from brainsonfire._base import read_toml, shipped, validate_table
from brainsonfire.errors import BofError
from brainsonfire.flows.offline._protocols import Step, StudyProtocol
from brainsonfire.sessions import DRUMMING

_PLACEHOLDERS = ("{python}", "{folder}", "{address}", "{host}", "{port}", "{stream}", "{session}")
_MOST_GROUPS = 6  # they have 720 orders, which is more than any study has participants
_CONDITIONS_OF_INPUT = {"eeg": DRUMMING, "socket": DRUMMING, "imagery": ("imagined", "observe")}


def load_protocol(name: str) -> StudyProtocol:
    """Read a file, or the shipped protocol of this name. Nothing in it is run."""
    folder = shipped("configs") / "protocols"
    path = Path(name) if Path(name).is_file() else folder / f"{name}.toml"
    if not path.is_file():
        known = ", ".join(sorted(file.stem for file in folder.glob("*.toml")))
        raise BofError(f"There is no protocol '{name}'. Give a file, or one of: {known}.")
    fields = read_toml(path, newest=1)
    if isinstance(tables := fields.get("blocks"), list):
        fields["blocks"] = [
            _read_step(table, path, number, may_play_early=bool(fields.get("early_play")))
            for number, table in enumerate(tables, 1)
        ]
    protocol = validate_table(StudyProtocol, fields, str(path))
    if problem := _label_problem(protocol.blocks) or _counterbalancing_problem(protocol.blocks):
        raise BofError(f"In {path}: {problem}")
    return protocol


def _read_step(table: Any, path: Path, number: int, may_play_early: bool) -> Step:
    """One [[blocks]] table, with its paths taken from the protocol's folder."""
    source = f"{path}, block {number}"
    if not isinstance(table, dict):
        raise BofError(f"In {source}: begin each block with a line that says [[blocks]].")
    step = validate_table(Step, table, source)
    try:
        _check_input(step)
        _check_keys(step, may_play_early)
        _check_command(step.command)
        folder = path.parent.resolve()
        command = [word.replace("{folder}", str(folder)) for word in step.command]
        song = str((folder / step.song).resolve()) if (folder / step.song).exists() else step.song
        step = step.model_copy(update={"song": song, "command": command})
        step.length_seconds()  # a wrong song is found now, not with the volunteer waiting
    except (BofError, OSError) as error:
        raise BofError(f"In {source} ({step.in_words()}): {error}") from error
    return step


def _check_input(step: Step) -> None:
    if step.condition == "play":
        raise BofError(f"a 'play' block cannot be played here. Choose from {', '.join(DRUMMING)}.")
    allowed = _CONDITIONS_OF_INPUT.get(step.input)
    if allowed and step.condition not in allowed:
        raise BofError(
            f"a '{step.condition}' block cannot be played by {step.input}. "
            f"Choose from {', '.join(allowed)}."
        )


def _check_keys(step: Step, may_play_early: bool) -> None:
    """Refuse a key that would have no effect on this block."""
    has_strokes = step.is_drumming and step.input != "imagery"
    has_own_model = step.input in ("eeg", "imagery") or (may_play_early and step.may_play_early)
    applies = {
        "song": (step.is_drumming, f"the conditions {', '.join(DRUMMING)}"),
        "difficulty": (has_strokes, "songs of drum strokes"),
        "reshuffle": (has_strokes, "songs of drum strokes"),
        "trials": (step.has_trials, "the conditions toes and imagined-toes"),
        "trial_seconds": (step.has_trials, "the conditions toes and imagined-toes"),
        "seconds": (step.condition == "rest", 'condition = "rest"'),
        "assist": (step.by_eeg, 'input = "eeg"'),
        "learn": (has_own_model, 'input = "eeg" or "imagery", or with early_play'),
        "command": (step.input == "socket", 'input = "socket"'),
    }
    for key, (does_apply, where) in applies.items():
        if key in step.model_fields_set and not does_apply:
            raise BofError(f"'{key}' would have no effect. It goes with {where}. Remove it.")


def _check_command(command: Sequence[str]) -> None:
    for word in command:
        if not word.isprintable():  # the user could not see what they agree to
            raise BofError(f"the command has an invisible character in {word!a}. Remove it.")
        for name in re.findall(r"\{\w+\}", word):
            if name not in _PLACEHOLDERS:
                raise BofError(f"the command has {name}. Choose from {', '.join(_PLACEHOLDERS)}.")


def _label_problem(blocks: Sequence[Step]) -> str | None:
    """A slip of the shift key would split one label's blocks in two."""
    spellings: dict[str, str] = {}
    for number, step in enumerate(blocks, 1):
        if (first := spellings.setdefault(step.label.casefold(), step.label)) != step.label:
            return f"block {number} has the label '{step.label}', and another '{first}'. Use one."
    return None


def _counterbalancing_problem(blocks: Sequence[Step]) -> str | None:
    sizes = Counter(step.group for step in blocks if step.counterbalance)
    if len(sizes) == 1 or len(set(sizes.values())) > 1:
        found = ", ".join(f"{size} of {group}" for group, size in sizes.items())
        return (
            f"counterbalancing needs two or more conditions or labels, and has {found}. "
            "Put `counterbalance = true` on the same number of blocks of each."
        )
    if len(sizes) > _MOST_GROUPS:
        return f"at most {_MOST_GROUPS} conditions or labels can be counterbalanced."
    return None
