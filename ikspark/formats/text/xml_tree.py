"""Strict XML with line numbers.

Prefixes are not resolved, since real robot files use undeclared ones in simulator tags.
"""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NoReturn
from xml.parsers import expat

from ikspark import limits
from ikspark.errors import InputError

_DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*\?>")
_CUT_SHORT = ("no element found", "unclosed token")


@dataclass
class Element:
    """An XML element that knows the file and line where it begins."""

    tag: str
    attributes: dict[str, str]
    file: str
    line: int
    children: "list[Element]" = field(default_factory=list)
    text: str = ""
    included: list[str] = field(default_factory=list)  # at the root: the files that a xacro read

    def all(self, tag: str) -> "list[Element]":
        """Return its children with that tag."""
        return [child for child in self.children if child.tag == tag]

    def first(self, tag: str) -> "Element | None":
        """Return its first child with that tag, or None."""
        return next((child for child in self.children if child.tag == tag), None)

    def walk(self) -> "list[Element]":
        """Return the element and all its descendants, breadth first."""
        found = [self]
        for element in found:
            found += element.children
        return found

    @property
    def place(self) -> str:
        """The file's name and the line, for a notice."""
        return f"{Path(self.file).name}, line {self.line}"

    def refuse(self, cause: str) -> NoReturn:
        """Raise an InputError at this element."""
        raise InputError(f"{self.file}, line {self.line}: {cause}")

    def required(self, attribute: str) -> str:
        """Return an attribute's value, or raise an InputError if it is missing or empty."""
        if not self.attributes.get(attribute):
            self.refuse(f"<{self.tag}> needs a '{attribute}'.")
        return self.attributes[attribute]


def parse_xml(text: str, file: Path | str) -> Element:
    """Return the root element, or raise an InputError that names `file` and the line."""
    parser = expat.ParserCreate()
    open_elements = [Element("", {}, str(file), 0)]
    texts: list[list[str]] = [[]]

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag, attributes, str(file), parser.CurrentLineNumber)
        if len(open_elements) > limits.NESTING:
            element.refuse(f"elements are nested over the limit of {limits.NESTING} deep.")
        open_elements[-1].children.append(element)
        open_elements.append(element)
        texts.append([])

    def entity(name: str, *_: object) -> None:
        raise InputError(
            f"{file}, line {parser.CurrentLineNumber}: it declares the XML entity '{name}'; "
            "entity expansion is not allowed."
        )

    def characters(data: str) -> None:
        texts[-1].append(data)

    def end(_tag: str) -> None:
        open_elements.pop().text = "".join(texts.pop()).strip()

    parser.StartElementHandler, parser.CharacterDataHandler = start, characters
    parser.EndElementHandler = end
    parser.EntityDeclHandler = entity
    try:  # the text is decoded already, so the declaration has nothing left to say
        parser.Parse(_DECLARATION.sub(lambda match: "\n" * match[0].count("\n"), text), True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        if cause in _CUT_SHORT:
            cause = "the file ends too early; it may be truncated"
        raise InputError(f"{file}, line {error.lineno}: malformed XML ({cause}).") from None
    except UnicodeError:
        raise InputError(f"{file}: it holds a character that XML cannot.") from None
    return open_elements[0].children[0]


def xml_text(element: Element, indent: str = "") -> str:
    """Write an element as XML that `parse_xml` reads back."""
    from xml.sax.saxutils import escape, quoteattr  # slow to import

    attributes = "".join(f" {key}={quoteattr(value)}" for key, value in element.attributes.items())
    children = "".join(xml_text(child, indent + "  ") for child in element.children)
    inside = escape(element.text) + (f"\n{children}{indent}" if children else "")
    return f"{indent}<{element.tag}{attributes}" + (
        f">{inside}</{element.tag}>\n" if inside else "/>\n"
    )
