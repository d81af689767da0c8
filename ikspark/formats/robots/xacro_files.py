"""Expanding xacro without ROS.

It runs in a process of its own: xacro keeps global state, and an expression can run for ever.
"""

import json
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ikspark import limits
from ikspark.errors import InputError
from ikspark.formats.text.files import read_text
from ikspark.formats.text.xml_tree import Element, parse_xml
from ikspark.model.robot import RobotSource

_START = (
    "import sys; sys.path.append(sys.argv[1]); "
    "import ikspark.formats.robots.xacro_worker as w; w.main()"
)


class XacroNeedsConsent(InputError):
    """A scene names a xacro file, whose expressions would be evaluated."""

    def __init__(self, path: Path) -> None:
        super().__init__(
            f"{path} is a xacro file, and expanding one evaluates the expressions in it. "
            "If you trust it, pass --allow-xacro (in Python, allow_xacro=True)."
        )
        self.path = path


class XacroFailed(InputError):
    """Expansion failed. `declared` holds the file's arguments with their defaults."""

    def __init__(self, message: str, declared: dict[str, str]) -> None:
        hint = f" Its arguments are: {', '.join(declared)}." if declared else ""
        super().__init__(message + hint)
        self.declared = declared


def parse_arguments(words: Iterable[str]) -> dict[str, str]:
    """Read words of the form NAME:=VALUE, as ROS writes them, or NAME=VALUE."""
    arguments = {}
    for word in words:
        name, equals, value = word.partition("=")
        if not equals or not name.rstrip(":"):
            raise InputError(f"The xacro argument '{word}' is not of the form NAME:=VALUE.")
        arguments[name.rstrip(":")] = value
    return arguments


def is_xacro(path: Path, root: Element) -> bool:
    """Whether the file needs expanding, by its name or by what it holds."""
    elements = root.walk()
    if path.suffix.lower() == ".xacro" or any(e.tag.startswith("xacro:") for e in elements):
        return True
    values = (value for element in elements for value in element.attributes.values())
    return "xmlns:xacro" in root.attributes and any("${" in value for value in values)


def read_xml(path: Path, source: RobotSource, allow_xacro: bool, notices: list[str]) -> Element:
    """The file's tree, expanded if it is a xacro. Elements keep their own files and lines."""
    root = parse_xml(read_text(path, notices), path)
    if not is_xacro(path, root):
        return root
    if not allow_xacro:
        raise XacroNeedsConsent(path)
    answer = _expanded(path, source)
    if "error" in answer:
        raise XacroFailed(answer["error"], answer["declared"])
    notices += answer["notices"]
    notices += [
        f"{path.name} names the package '{k}', which was not found." for k in answer["absent"]
    ]
    return _tree(answer["tree"])


def _tree(data: dict[str, Any]) -> Element:
    element = Element(**data)
    element.children = [_tree(child) for child in data["children"]]
    return element


def _expanded(path: Path, source: RobotSource) -> dict[str, Any]:
    def failed(cause: str) -> XacroFailed:
        return XacroFailed(f"{path}: xacro could not expand it ({cause}).", {})

    home = str(Path(__file__).parents[3])
    python = [sys.executable, "-P", "-X", "utf8"]  # -P: no imports from the xacro's folder
    try:
        done = subprocess.run(
            [*python, "-c", _START, home],
            input=json.dumps([str(path), source.xacro_args, source.mesh_folders]),
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            cwd=path.parent,
            timeout=limits.XACRO_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise failed(f"over the limit of {limits.XACRO_SECONDS} s") from None
    if done.returncode:
        raise failed(done.stderr.strip().rpartition("\n")[2])
    if len(done.stdout) > 5 * limits.FILE_BYTES:  # the tree is some five times its text
        raise failed(f"the result is over {limits.FILE_BYTES / 1e6:g} MB")
    return dict(json.loads(done.stdout))
