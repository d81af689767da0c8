"""Keeping the user's folders out of the files that are made to be shared."""

import os
import re
from typing import Any

# An absolute path, with the rest of its line. Not a network share, which must not be called.
_PATH_ONWARDS = re.compile(r"(?:file://|(?<![\w/\\.:~)\]-]))((?:/|[A-Za-z]:[/\\])(?![/\\\s]).*)")


def without_folders(value: Any) -> Any:
    """Cut each path on this machine down to its file's name, in a text or in JSON-like data."""
    if isinstance(value, str):
        return _PATH_ONWARDS.sub(_less_its_folder, value)
    if isinstance(value, dict):
        return {key: without_folders(item) for key, item in value.items()}
    return [without_folders(item) for item in value] if isinstance(value, list | tuple) else value


def _less_its_folder(match: re.Match[str]) -> str:
    """Ask the disk where the folder ends, since its name may hold spaces and punctuation."""
    text = match[1]
    ends = [separator.end() for separator in re.finditer(r"[/\\]", text)]
    end = next((end for end in reversed(ends[1:]) if os.path.isdir(text[:end])), 0)
    return without_folders(text[end:]) if end else text[0] + without_folders(f"_{text[1:]}")[1:]
