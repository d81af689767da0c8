"""The process in which a xacro file is expanded: a request on standard input, a tree on output.

xacro is given our own reader, for its encodings, line numbers and tolerance of undeclared
prefixes, and our own search for packages.
"""

import json
import os
import sys
import traceback
from contextlib import redirect_stdout
from dataclasses import asdict
from pathlib import Path
from types import SimpleNamespace
from typing import Any
from xml.dom import minidom

import xacro

from ikspark.errors import InputError
from ikspark.formats.robots.ros_packages import Packages
from ikspark.formats.text.files import read_text
from ikspark.formats.text.xml_tree import Element, parse_xml

_NOWHERE = "/ikspark-no-package/"  # a package may be named by a plugin alone, so it is not fatal


class _Copying:
    """Keeps a node's place when a macro copies the node."""

    def handle(self, _operation: int, key: str, place: Any, _source: Any, copy: Any) -> None:
        copy.setUserData(key, place, self)


class _Expansion:
    def __init__(self, path: Path, folders: list[str]) -> None:
        self._path, self._packages = path, Packages(path.parent, folders)
        self.notices: list[str] = []
        self.declared: dict[str, str] = {}
        self.absent: dict[str, None] = {}

    def find(self, name: str) -> str:
        if found := self._packages.find(name):
            return found.as_posix()
        self.absent[name] = None
        return _NOWHERE + name

    def parse(self, _stream: None, name: str) -> Any:
        if not os.path.exists(name):  # as xacro's own, so that an optional include is passed over
            xacro.filestack.pop()
            raise xacro.XacroException("there is no such file:", exc=OSError(name))
        document = minidom.Document()
        root = parse_xml(read_text(Path(name), self.notices), os.path.normpath(name))
        document.appendChild(self._node(document, root))
        return document

    def _node(self, document: Any, element: Element) -> Any:
        node = document.createElement(element.tag)
        node.setUserData("place", (element.file, element.line), _Copying())
        for name, value in element.attributes.items():
            node.setAttributeNS(name.rpartition(":")[0] or None, name, value)
        if element.tag == "xacro:arg":
            self.declared[element.attributes.get("name", "")] = node.getAttribute("default")
        if element.text:
            node.appendChild(document.createTextNode(element.text))
        for child in element.children:
            node.appendChild(self._node(document, child))
        return node

    def element(self, node: Any) -> Element:
        attributes = {
            name: value.replace(f"file://{_NOWHERE}", _NOWHERE).replace(_NOWHERE, "package://")
            for name, value in node.attributes.items()
        }
        file, line = node.getUserData("place") or (str(self._path), 1)
        return Element(
            node.tagName,
            attributes,
            file,
            line,
            [self.element(n) for n in node.childNodes if n.nodeType == n.ELEMENT_NODE],
            "".join(n.data for n in node.childNodes if n.nodeType == n.TEXT_NODE).strip(),
        )

    def failure(self, error: Exception) -> str:
        """Word an error, with the place of the innermost element that xacro was working on."""
        if isinstance(error, InputError):
            return str(error)
        file, line = str(self._path), 1
        for frame, _ in traceback.walk_tb(error.__traceback__):
            node = frame.f_locals.get("elt", frame.f_locals.get("node"))
            if isinstance(node, minidom.Element):
                file, line = node.getUserData("place") or (file, line)
        cause = " ".join((str(error) or repr(error)).split())
        for name in self.absent:
            if _NOWHERE + name in cause:
                cause = (
                    f"the package '{name}' is not in the workspace, in 'mesh_folders' "
                    "or on the ROS paths"
                )
        return f"{file}, line {line}: xacro could not expand it ({cause})."


def main() -> None:
    """Answer one request."""
    path, arguments, folders = json.load(sys.stdin)
    expansion = _Expansion(Path(path), folders)
    index: Any = SimpleNamespace(get_package_share_directory=expansion.find)
    sys.modules["ament_index_python"] = sys.modules["ament_index_python.packages"] = index
    xacro.parse = expansion.parse
    answer: dict[str, Any] = {"declared": expansion.declared, "notices": expansion.notices}
    try:
        with redirect_stdout(sys.stderr):
            document = xacro.process_file(path, mappings=dict(arguments))
        answer["tree"] = asdict(expansion.element(document.documentElement))
        answer["tree"]["included"] = [os.path.realpath(file) for file in xacro.all_includes]
    except Exception as error:
        answer["error"] = expansion.failure(error)
    json.dump(answer | {"absent": list(expansion.absent)}, sys.stdout)


if __name__ == "__main__":
    main()
