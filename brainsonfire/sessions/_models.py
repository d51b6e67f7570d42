"""The model files in a session."""

from itertools import count
from pathlib import Path

from brainsonfire._base import replace_file
from brainsonfire.errors import BofError

MODEL = "model.npz"


def newest_trained(root: Path) -> Path:
    models = list(root.glob(f"*/{MODEL}"))
    if not models:
        raise BofError(
            f"There is no trained session in {root}. "
            "Name one with --session, record one with `bof calibrate`, or try `bof demo`."
        )
    return max(models, key=lambda model: model.stat().st_mtime_ns).parent


def replace_model(folder: Path, content: bytes) -> Path | None:
    """Returns where the model before it is kept: training again overwrites nothing."""
    earlier = None
    if (folder / MODEL).exists():
        paths = (folder / "earlier-models" / f"model-{number}.npz" for number in count(1))
        earlier = next(path for path in paths if not path.exists())
        replace_file(earlier, (folder / MODEL).read_bytes())
    replace_file(folder / MODEL, content)
    return earlier
