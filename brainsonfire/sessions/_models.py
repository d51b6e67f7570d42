"""The model files in a session."""

import hashlib
from itertools import count
from pathlib import Path

from brainsonfire._base import replace_file
from brainsonfire.errors import BofError

MODEL = "model.npz"
"""A session's model of drum strokes."""
IMAGERY_MODEL = "imagery.npz"
"""A session's model of imagined hands. Neither model ever replaces the other."""
_EARLIER = "earlier-models"
_NAME_DIGITS = 12


def model_name(content: bytes) -> str:
    """What a block calls the model that played it: the start of the file's SHA-256."""
    return hashlib.sha256(content).hexdigest()[:_NAME_DIGITS]


def model_names(folder: Path) -> set[str]:
    """The names of a session's models and of its earlier ones."""
    files = [*folder.glob(MODEL), *folder.glob(IMAGERY_MODEL), *folder.glob(f"{_EARLIER}/*.npz")]
    return {model_name(file.read_bytes()) for file in files}


def trained_sessions(root: Path, name: str = MODEL) -> list[Path]:
    """The session folders in `root` that have this model, the most recently trained first."""
    models = sorted(root.glob(f"*/{name}"), key=lambda model: -model.stat().st_mtime_ns)
    return [model.parent for model in models]


def newest_trained(root: Path) -> Path:
    if not (folders := trained_sessions(root)):
        raise BofError(
            f"There is no trained session in {root}. "
            "Name one with --session, record one with `bof calibrate`, or try `bof demo`."
        )
    return folders[0]


def replace_model(folder: Path, content: bytes, name: str = MODEL) -> Path | None:
    """Save a session's model. An earlier one is kept under another name, which is returned."""
    earlier = None
    if (folder / name).exists():
        paths = (folder / _EARLIER / f"{Path(name).stem}-{number}.npz" for number in count(1))
        earlier = next(path for path in paths if not path.exists())
        replace_file(earlier, (folder / name).read_bytes())
    replace_file(folder / name, content)
    return earlier
