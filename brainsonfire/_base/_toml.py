"""TOML that people edit: forgiving about how it was saved, exact about what is wrong."""

import difflib
import json
import re
import tomllib
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError

from brainsonfire._base._code_pages import CODE_PAGES
from brainsonfire._base._documents import check_version
from brainsonfire._base._files import replace_file
from brainsonfire._base._text import encoding_of, plain_lines, read_text
from brainsonfire.errors import BofError

_SETTINGS_VERSION = 2
_LIMIT_BYTES = 2**20  # far more than any settings or protocol file
_BOOLEAN = re.compile(
    r"^([^=#\n]*=[ \t]*)(true|false)(?=[ \t]*(#|$))", re.IGNORECASE | re.MULTILINE
)
_OUTSIDE_QUOTES = re.compile(r"^[^'\"#\n]+|(?<=['\"])[\s,\]}]+(?=#|$|['\"])", re.MULTILINE)
ANY_CASE = BeforeValidator(lambda value: value.lower() if isinstance(value, str) else value)


class Table(BaseModel):
    """A TOML table whose keys are all known. An unknown key is an error, as it may be a typo."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


_TableT = TypeVar("_TableT", bound=Table)


def _mended(text: str) -> str:
    """Repair two slips that TOML rejects: non-breaking spaces, and `True` or `FALSE`."""
    text = _OUTSIDE_QUOTES.sub(lambda match: match[0].replace("\xa0", " "), text)
    return _BOOLEAN.sub(lambda match: match[1] + match[2].lower(), text)


def _lower_keys(value: Any, path: Path) -> Any:
    if isinstance(value, list):
        return [_lower_keys(item, path) for item in value]
    if not isinstance(value, dict):
        return value
    table: dict[str, Any] = {}
    for key, item in value.items():
        if key.lower() in table:
            raise BofError(f"{path} has '{key}' twice, in different letter case. Keep one.")
        table[key.lower()] = _lower_keys(item, path)
    return table


def read_toml(path: Path, newest: int = _SETTINGS_VERSION) -> dict[str, Any]:
    """The file's tables, with keys in lower case. A format above `newest` is refused."""
    text = _mended(read_text(path, _LIMIT_BYTES))
    try:
        fields: dict[str, Any] = _lower_keys(tomllib.loads(text), path)
    except (ValueError, RecursionError) as error:
        at = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(at[1]) - 1].strip()[:80] if at else ""
        raise BofError(
            f"{path} is not valid TOML: {error}: {line}\n"
            "Put text in straight quotes ('single' ones for Windows paths), and write 0.5, not 0,5."
        ) from error
    check_version(fields.pop("format_version", 1), newest, path)
    return fields


def validate_table(model: type[_TableT], fields: dict[str, Any], source: str) -> _TableT:
    """Check the fields against the model. The error names the key, and suggests a near one."""
    try:
        return model.model_validate(fields)
    except ValidationError as error:
        problem = min(error.errors(), key=lambda found: found["type"] != "extra_forbidden")
        key = ".".join(map(str, problem["loc"]))
        if problem["type"] == "missing":
            raise BofError(f"In {source}: '{key}' is missing.") from error
        if problem["type"] != "extra_forbidden":
            value = f"{problem['input']!r:.60}"
            raise BofError(f"In {source}: {key} = {value} is wrong. {problem['msg']}.") from error
        near = difflib.get_close_matches(key, _key_names(model), n=1)
        hint = f" Did you mean '{near[0]}'?" if near else ""
        raise BofError(f"In {source}: there is no setting '{key}'.{hint}") from error


def _key_names(model: type[BaseModel]) -> list[str]:
    return [*model.model_fields] + [
        f"{name}.{inner}"
        for name, field in model.model_fields.items()
        for inner in getattr(field.annotation, "model_fields", ())
    ]


def update_toml(path: Path, section: str, values: dict[str, Any]) -> None:
    """Set values in one section of a file, keeping the user's comments, spelling and encoding."""
    import tomlkit

    text, encoding = f"format_version = {_SETTINGS_VERSION}\n", "utf-8"
    if path.exists():
        read_toml(path)  # a broken file is reported, not replaced
        # A code page is only a guess, so the user's own bytes go back exactly as they came.
        data = path.read_bytes()
        read_as = encoding_of(data)
        encoding = read_as if read_as in CODE_PAGES else encoding
        text = _mended(plain_lines(data.decode(read_as, "surrogateescape")))
    document: Any = tomlkit.parse(text)

    def as_spelled(table: dict[str, Any], key: str) -> str:
        return next((spelled for spelled in table if spelled.lower() == key), key)

    # An older release then asks for an upgrade, and does not take a new key for a typing error.
    if (version_key := as_spelled(document, "format_version")) in document:
        document[version_key] = _SETTINGS_VERSION
    section = as_spelled(document, section)
    if section not in document:
        document[section] = tomlkit.table()
    for key, value in values.items():
        # The code page may lack some letters, so they are written as escapes.
        if encoding != "utf-8" and not isinstance(value, dict):
            value = tomlkit.value(json.dumps(value))
        document[section][as_spelled(document[section], key)] = value
    replace_file(path, tomlkit.dumps(document).encode(encoding, "surrogateescape"))
