"""Strict JSON whose errors carry a line, and JSON laid out for people to read."""

import json
import re
from collections import Counter
from dataclasses import MISSING, fields, is_dataclass
from pathlib import Path
from typing import Any

from ikspark import limits
from ikspark.errors import InputError, Place

_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|[\[\]{},:]|[^\s\[\]{},:"]+')
_RULES = "JSON has double quotes, decimal points, no comments, and no comma after a last entry"


def _syntax_error(error: json.JSONDecodeError) -> str:
    """Give the parser's message, with the text at which it stopped."""
    before, after = error.doc[: error.pos], error.doc[error.pos :]
    if not after.strip() or error.msg.startswith("Unterminated"):
        return "the file ends too early, and may be truncated."
    near = " ".join((before[-24:] + after[:12]).split())
    return f"{error.msg.removesuffix(' at')}, near `{near}`. {_RULES}."


def parse_json(text: str, file: Path | str) -> Any:
    """Parse JSON, or raise an InputError that names `file` and the line."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise InputError(f"{file}: the key '{key}' is given twice in one object.")
        return found

    too_deep = InputError(f"{file}: it is nested over the limit of {limits.NESTING} deep.")
    try:
        data = json.loads(text, object_pairs_hook=unique)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{file}, {place}: malformed JSON: {_syntax_error(error)}") from None
    except RecursionError:
        raise too_deep from None
    except InputError:
        raise
    except ValueError:
        raise InputError(f"{file}: it holds a number with thousands of digits.") from None
    level = [data]
    for _ in range(limits.NESTING + 1):
        nested = (item for item in level if isinstance(item, dict | list))
        level = [v for item in nested for v in (item.values() if isinstance(item, dict) else item)]
    if level:
        raise too_deep
    return data


def line_of(text: str, place: Place) -> int:
    """Return the line of the value at `place` in valid JSON, or of the nearest one around it."""
    path: list[Any] = []
    best, position, previous = -1, 0, ""
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token in ("]", "}"):
            path.pop()
        elif token == ":":
            path[-1] = json.loads(previous)
        elif token == ",":
            path[-1] = path[-1] + 1 if isinstance(path[-1], int) else None
        else:
            if len(path) > best and path == list(place[: len(path)]):
                best, position = len(path), match.start()
            if token in ("[", "{"):
                path.append(0 if token == "[" else None)
        previous = token
    return text.count("\n", 0, position) + 1


def plain(value: Any) -> Any:
    """Convert dataclasses to dictionaries without their defaults, and tuples to lists."""
    if is_dataclass(value):
        found = {}
        for field in fields(value):
            item = getattr(value, field.name)
            default = field.default if field.default_factory is MISSING else field.default_factory()
            if item != default:
                found[field.name] = plain(item)
        return found
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, tuple | list) else value


def readable_json(value: Any, indent: str = "") -> str:
    """Write JSON with a line for each entry, or one line for what is short or all numbers."""
    line = json.dumps(value, ensure_ascii=False, allow_nan=False)
    flat = isinstance(value, list) and not any(isinstance(item, dict | list) for item in value)
    if flat or not isinstance(value, dict | list) or (indent and len(line) < 130):
        return line
    inner = indent + "  "
    if isinstance(value, list):
        return "[\n" + ",\n".join(inner + readable_json(v, inner) for v in value) + f"\n{indent}]"
    entries = (f"{inner}{readable_json(k)}: {readable_json(v, inner)}" for k, v in value.items())
    return "{\n" + ",\n".join(entries) + f"\n{indent}}}"
