"""Expanding xacro without ROS.

It runs in a process of its own: xacro keeps global state, and an expression can run for ever.
"""

import json
import subprocess
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path

from ikspark import limits
from ikspark.errors import InputError
from ikspark.formats.xml_tree import Element

_EXPAND = """
import json, sys
from xacrodoc import XacroDoc
path, arguments = json.load(sys.stdin)
try:
    text = XacroDoc.from_file(path, subargs=arguments, resolve_packages=False).to_urdf_string()
    answer = {"urdf": text}
except Exception as error:
    answer = {"error": str(error) or repr(error)}
print("\\n" + json.dumps(answer))
"""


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

    def __init__(self, path: Path, cause: str, declared: dict[str, str]) -> None:
        hint = f" Its arguments are: {', '.join(declared)}." if declared else ""
        super().__init__(f"{path}: xacro could not expand it ({' '.join(cause.split())}).{hint}")
        self.path, self.declared = path, declared


def parse_arguments(words: Iterable[str]) -> dict[str, str]:
    """Words of the form NAME:=VALUE, as ROS writes them, or NAME=VALUE."""
    arguments = {}
    for word in words:
        name, equals, value = word.partition("=")
        if not equals or not name.rstrip(":"):
            raise InputError(f"The xacro argument '{word}' is not of the form NAME:=VALUE.")
        arguments[name.rstrip(":")] = value
    return arguments


def is_xacro(path: Path, root: Element) -> bool:
    elements = root.walk()
    if path.suffix.lower() == ".xacro" or any(e.tag.startswith("xacro:") for e in elements):
        return True
    values = (value for element in elements for value in element.attributes.values())
    return "xmlns:xacro" in root.attributes and any("${" in value for value in values)


def expand_xacro(path: Path, root: Element, arguments: Mapping[str, str]) -> str:
    declared = {
        element.attributes.get("name", ""): element.attributes.get("default", "")
        for element in root.all("xacro:arg")
    }
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-X", "utf8", "-c", _EXPAND],  # -P: no imports from its folder
            input=json.dumps([str(path), dict(arguments)]),
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            cwd=path.parent,
            timeout=limits.XACRO_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise XacroFailed(path, f"over the limit of {limits.XACRO_SECONDS} s", declared) from None
    if done.returncode:
        raise XacroFailed(path, done.stderr.strip().rpartition("\n")[2], declared)
    answer = json.loads(done.stdout.splitlines()[-1])
    if "error" in answer:
        raise XacroFailed(path, answer["error"], declared)
    if len(answer["urdf"]) > limits.FILE_BYTES:
        raise XacroFailed(path, f"the result is over {limits.FILE_BYTES / 1e6:g} MB", declared)
    return str(answer["urdf"])
