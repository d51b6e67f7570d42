"""What every model file is: a zip of `model.json` and arrays, with nothing in it that can run."""

import io
import math
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from brainsonfire._base import Floats, Part, limits
from brainsonfire.decoding.classifiers import Linear
from brainsonfire.errors import BofError

_CARD = "model.json"
_LARGEST_VALUE = 1e30
_LARGEST_COUNT = 1000


class TrainedBlock(Part):
    """One block that a model was trained on."""

    fingerprint: str
    """Of its signal, by which it is found again wherever its session has moved."""
    participant: str = ""
    recorded: str = ""
    """The date of its session."""
    name: str = ""


class StoredArrays:
    """Reads arrays by name, and refuses whatever is not plain, finite numbers."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive

    def has(self, name: str) -> bool:
        return f"{name}.npy" in self._archive.namelist()

    def array(self, name: str) -> Floats:
        with self._archive.open(f"{name}.npy") as member:
            np.lib.format.read_magic(member)
            shape, fortran, dtype = np.lib.format.read_array_header_1_0(member)
            values = np.frombuffer(member.read(), "<f8")
        sound = math.prod(shape) == len(values) and (np.abs(values) < _LARGEST_VALUE).all()
        if dtype != "<f8" or not sound:
            raise ValueError(f"{name} does not hold the numbers it should")
        return values.reshape(shape, order="F" if fortran else "C")

    def number(self, name: str) -> float:
        return float(self.array(name).item())

    def count(self, name: str) -> int:
        if not 0 < (value := self.number(name)) <= _LARGEST_COUNT:
            raise ValueError(f"{name} is out of range")
        return int(value)

    def linear(self, name: str) -> Linear:
        return Linear(self.array(f"{name}.weights"), self.number(f"{name}.bias"))


def pack_model(card_json: str, arrays: Mapping[str, ArrayLike]) -> bytes:
    """The content of a model file."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(_CARD, card_json)
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w") as member:
                np.save(member, np.asarray(array, "<f8"), allow_pickle=False)
    return content.getvalue()


@contextmanager
def unpack_model(content: bytes, path: Path) -> Iterator[tuple[str, StoredArrays]]:
    """Open a model file's content, and give its card as JSON and its arrays.

    Whatever goes wrong inside the `with` block is reported as a corrupt file, which `path` names.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.MODEL_BYTES:
                raise ValueError(f"it unpacks to over {limits.MODEL_BYTES // 2**20} MB")
            yield archive.read(_CARD).decode(), StoredArrays(archive)
    except BofError:
        raise
    except Exception as error:  # zip, zlib and numpy each have their own
        raise BofError(f"{path} is truncated or corrupt ({error}). Train it again.") from error
