"""JSON files that state their format and its version."""

import json
from pathlib import Path
from typing import ClassVar, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from brainsonfire._base._files import replace_file
from brainsonfire._base._text import read_text
from brainsonfire.errors import BofError


class Part(BaseModel):
    """A piece of a stored document. Keys that it does not know survive a rewrite."""

    model_config = ConfigDict(extra="allow", allow_inf_nan=False, defer_build=True)


class Document(Part):
    """A whole JSON file. Subclasses set `KIND`, and `VERSION`, the newest that they can read."""

    KIND: ClassVar[str]
    VERSION: ClassVar[int] = 1

    def to_json(self) -> str:
        header = {"format": f"brainsonfire-{self.KIND}", "format_version": self.VERSION}
        return json.dumps(header | self.model_dump(mode="json"), indent=1) + "\n"

    def write(self, path: Path) -> None:
        replace_file(path, self.to_json().encode())

    @classmethod
    def read(cls, path: Path) -> Self:
        return cls.from_json(read_text(path), path)

    @classmethod
    def from_json(cls, text: str, path: Path) -> Self:
        """Parse and validate a document. `path` is only used in error messages."""
        try:
            fields = json.loads(text)
        except (ValueError, RecursionError) as error:
            raise BofError(f"{path} is truncated or corrupt: {error}.") from error
        if not isinstance(fields, dict) or fields.pop("format", "") != f"brainsonfire-{cls.KIND}":
            raise BofError(f"{path} is not a Brains on Fire {cls.KIND} file.")
        check_version(fields.pop("format_version", None), cls.VERSION, path)
        try:
            return cls.model_validate(fields)
        except ValidationError as error:
            first = error.errors()[0]
            where = ".".join(map(str, first["loc"]))
            raise BofError(f"{path} is corrupt: {where}: {first['msg']}.") from error


def check_version(found: object, newest: int, path: Path) -> None:
    """Raise `BofError` unless the file's format version is one that this program reads."""
    if not isinstance(found, int) or found < 1:
        raise BofError(f"{path} is corrupt: its format_version is {found!r}.")
    if found > newest:
        raise BofError(
            f"{path} has a newer format (version {found}) than this program reads ({newest}). "
            "Upgrade Brains on Fire."
        )
