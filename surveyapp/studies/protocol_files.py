"""Protocols from the presets and from users' TOML or JSON files."""

import json
import tomllib
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from estimation.errors import InputError
from surveyapp.studies.protocol import Part, Protocol

PRESET_FOLDER = Path(__file__).parent / "presets"
PRESETS = sorted(path.stem for path in PRESET_FOLDER.glob("*.toml"))
MAX_BYTES = 1_000_000

PartType = TypeVar("PartType", bound=Part)


def load_protocol(name_or_path: str) -> Protocol:
    return parse_protocol(_read(name_or_path), source=name_or_path)


def parse_protocol(data: dict[str, Any], source: str = "The protocol") -> Protocol:
    """Validate a protocol. With `extends`, its top-level keys replace those of a preset."""
    return validated(Protocol, _extended(data, source), source)


def validated(model: type[PartType], data: dict[str, Any], source: str) -> PartType:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        problems = [_describe(detail) for detail in error.errors()[:10]]
        raise InputError(f"{source}: " + "; ".join(problems) + ".") from None


def _extended(data: dict[str, Any], source: str) -> dict[str, Any]:
    if "extends" not in data:
        return data
    own = dict(data)
    base = own.pop("extends")
    if base not in PRESETS:
        raise InputError(f"{source}: extends must be one of {', '.join(PRESETS)}.")
    return _extended(_read(base), base) | own


def _describe(detail: Any) -> str:
    place = " > ".join(str(part + 1) if isinstance(part, int) else part for part in detail["loc"])
    message = detail["msg"].removeprefix("Value error, ")
    if detail["type"] == "extra_forbidden":
        message = "no such setting"
    return f"{place}: {message}" if place else message


def _read(name_or_path: str) -> dict[str, Any]:
    path = PRESET_FOLDER / f"{name_or_path}.toml" if name_or_path in PRESETS else Path(name_or_path)
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except (OSError, ValueError):
        raise InputError(
            f"{name_or_path} is neither a preset ({', '.join(PRESETS)}) nor a readable file."
        ) from None
    if len(content) > MAX_BYTES:
        raise InputError(f"{name_or_path} is over {MAX_BYTES:,} bytes, the limit for a protocol.")
    try:
        # JSON's detection of byte-order marks and UTF-16 serves any text that starts in ASCII.
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        raise InputError(f"{name_or_path} is not Unicode text. Save it as UTF-8.") from None
    text = "\n".join(text.splitlines())
    try:
        data = json.loads(text) if text.lstrip().startswith("{") else tomllib.loads(text)
        # JSON can spell half a character, such as \ud800, which no database or page can hold.
        json.dumps(data, ensure_ascii=False, default=str).encode()
        return dict(data)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name_or_path} is not valid TOML or JSON: {error}.") from None
