"""Where files live, and how to read and replace them safely."""

import os
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import platformdirs

from brainsonfire.errors import BofError

_Result = TypeVar("_Result")
# A reader or a virus scanner has a file open for a moment. These pauses add up to 1.3 s.
_PAUSES_SECONDS = (0.01, 0.02, 0.04, 0.08, 0.16, 0.32, 0.64) if sys.platform == "win32" else ()


def shipped(name: str) -> Path:
    """The `songs` or `configs` folder: inside an installed wheel, or at the top of a checkout."""
    package = Path(__file__).parents[1]
    packed = package / "_shipped" / name
    return packed if packed.is_dir() else package.parent / name


def user_folder() -> Path:
    """Where settings, scores and replays are kept."""
    chosen = os.environ.get("BOF_HOME")
    return Path(chosen) if chosen else platformdirs.user_config_path("brainsonfire", False)


def _when_free(action: Callable[[], _Result]) -> _Result:
    """Windows refuses to replace a file that is open, or to open one that is being replaced."""
    for pause in _PAUSES_SECONDS:
        try:
            return action()
        except PermissionError:
            time.sleep(pause)
    return action()


def read_bytes(path: Path, limit_bytes: int) -> bytes:
    """Read a whole file. Raises `BofError` if it is unreadable or larger than the limit."""
    try:
        with _when_free(lambda: path.open("rb")) as file:
            data = file.read(limit_bytes + 1)
    except OSError as error:
        raise BofError(f"Cannot read {path}: {error.strerror}.") from error
    if len(data) > limit_bytes:
        raise BofError(f"{path} is larger than the limit of {limit_bytes // 2**20} MB.")
    return data


def replace_file(path: Path, data: bytes) -> None:
    """Write so that a crash or a full disk leaves the old file or the new one, never a part."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            _when_free(lambda: draft.replace(path))
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise BofError(f"Cannot write {path}: {error.strerror}.") from error
