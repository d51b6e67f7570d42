"""Expanding `*` and `?` in paths, which Windows' shells leave to the program."""

import glob
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

from brainsonfire.errors import BofError


def with_wildcards(command: Callable[..., None]) -> Callable[..., None]:
    """The command, with wildcards expanded wherever it takes a list of paths.

    Its other values, such as an event code or a stream's name, stay as they were typed.
    """

    @wraps(command)
    def run(**values: Any) -> None:
        for name, value in values.items():
            if isinstance(value, list) and all(isinstance(item, Path) for item in value):
                values[name] = [match for path in value for match in _matches(path)]
        command(**values)

    return run


def _matches(path: Path) -> list[Path]:
    """In alphabetical order, so that recordings and their event tables pair up."""
    if not {"*", "?"} & set(str(path)) or path.exists():
        return [path]
    pattern = str(path).replace("[", "[[]")  # a bracket is an ordinary part of a name
    found = glob.glob(pattern)  # noqa: PTH207 (Path.glob takes no absolute pattern)
    if not found:
        raise BofError(f"There is no file or folder that matches {path}. Check the path.")
    return [Path(name) for name in sorted(found, key=str.casefold)]
