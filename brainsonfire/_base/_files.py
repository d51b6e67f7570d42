"""Where files live, and how to read and replace them safely."""

import os
from pathlib import Path

import platformdirs

from brainsonfire.errors import BofError


def shipped(name: str) -> Path:
    """The `songs` or `configs` folder: inside an installed wheel, or at the top of a checkout."""
    package = Path(__file__).parents[1]
    packed = package / "_shipped" / name
    return packed if packed.is_dir() else package.parent / name


def user_folder() -> Path:
    """Where settings, scores and replays are kept."""
    chosen = os.environ.get("BOF_HOME")
    return Path(chosen) if chosen else platformdirs.user_config_path("brainsonfire", False)


def read_bytes(path: Path, limit_bytes: int) -> bytes:
    """Read a whole file. Raises `BofError` if it is unreadable or larger than the limit."""
    try:
        with path.open("rb") as file:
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
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise BofError(f"Cannot write {path}: {error.strerror}.") from error
