"""The small markup in which lessons are written, turned into blocks and rich text.

It has paragraphs, `## headings`, `- list items`, fenced code, `$$displayed formulas$$`, **bold**,
*italic*, `code` and $inline mathematics$. Everything else, HTML included, stays text.
"""

import html
import re
from typing import Literal, NamedTuple

from latex2mathml.symbols_parser import convert_symbol

# As in Pandoc, "$5 and $6" is no formula: no space inside the dollars, and no digit after them.
_LITERAL = re.compile(r"\$(?P<maths>[^\s$](?:[^$]*[^\s$])?)\$(?!\d)|`(?P<code>[^`]+)`")
_MATHS_TOKEN = re.compile(
    r"(?P<script>[_^])(?:\{(?P<group>[^{}]*)\}|(?P<single>\\[a-zA-Z]+|.))"
    r"|\\text\{(?P<words>[^{}]*)\}"
    r"|\\?(?P<function>arccos|atan2|cos|sin|tan|rank|tr|det|max|min|log)"
    r"|(?P<symbol>\\[a-zA-Z]+|.)",
    re.DOTALL,
)
_APART = re.compile(r"^```\w*\n(.*?)^```|\$\$(.+?)\$\$", re.DOTALL | re.MULTILINE)
_SENTENCE_END = re.compile(r"(?<=[.?!])\s+(?=[A-Z$*])")
_LONGEST_UNBROKEN = 24  # characters of inline mathematics that are kept on one line
_PLACEHOLDER = "\0"
_BEFORE_UNIT = re.compile(rf"(?<=[\d{_PLACEHOLDER}]) (?=[cm]?m\b)")


class Block(NamedTuple):
    """One piece of a long text. `text` is LaTeX for a formula, and markup for prose."""

    kind: Literal["heading", "paragraph", "item", "formula", "code"]
    text: str


def blocks_of(text: str) -> list[Block]:
    """Split an explanation or a solution into its blocks, in order."""
    blocks, start = [], 0
    for match in _APART.finditer(text):
        code, formula = match.groups()
        blocks += _prose_blocks(text[start : match.start()])
        blocks.append(
            Block("formula", formula.strip()) if formula else Block("code", code.rstrip())
        )
        start = match.end()
    return blocks + _prose_blocks(text[start:])


def formula_in(text: str) -> str:
    """Return the LaTeX of a text that is one displayed formula, or else an empty string."""
    return match[2] or "" if (match := _APART.fullmatch(text)) else ""


def _prose_blocks(text: str) -> list[Block]:
    blocks = []
    for piece in re.split(r"\n\s*\n|\n(?=- )", re.sub(r"(?m)^## .*$", r"\n\g<0>\n", text)):
        words = " ".join(piece.split())
        if words.startswith("## "):
            blocks.append(Block("heading", words[3:]))
        elif words.startswith("- "):
            blocks.append(Block("item", words[2:]))
        elif words:
            blocks.append(Block("paragraph", words))
    return blocks


def sentences_of(text: str) -> list[str]:
    """Split a short text at its full stops, but never inside **bold** type or a formula."""
    sentences: list[str] = []
    for piece in _SENTENCE_END.split(" ".join(text.split())):
        if sentences and (sentences[-1].count("**") % 2 or sentences[-1].count("$") % 2):
            sentences[-1] += f" {piece}"
        elif piece:
            sentences.append(piece)
    return sentences


def rich(text: str) -> str:
    """Return one paragraph of markup as Qt's rich text, with no link, image or HTML of its own."""
    literals = []

    def set_aside(match: re.Match[str]) -> str:
        if match["code"]:
            literals.append(f"<code>{html.escape(match['code'])}</code>")
        elif len(match["maths"]) > _LONGEST_UNBROKEN:
            literals.append(_with_whole_brackets(_maths(match["maths"]), "&nbsp;"))
        else:
            literals.append(_maths(match["maths"]).replace(" ", "&nbsp;"))
        return _PLACEHOLDER

    text = html.escape(_LITERAL.sub(set_aside, text.strip().replace(_PLACEHOLDER, "")))
    text = re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", text, flags=re.DOTALL)
    text = re.sub(r"\*(\S.*?)\*", r"<i>\1</i>", text)
    text = _BEFORE_UNIT.sub("&nbsp;", text)
    return re.sub(_PLACEHOLDER, lambda _: literals.pop(0), text)


def unbroken(text: str) -> str:
    """Return plain text in which no line can break before a unit, or inside brackets."""
    return _with_whole_brackets(_BEFORE_UNIT.sub("\xa0", text), "\xa0")


def _with_whole_brackets(text: str, hard_space: str) -> str:
    pieces, depth = [], 0
    for letter in text:
        depth += (letter == "(") - (letter == ")")
        pieces.append(hard_space if letter == " " and depth > 0 else letter)
    return "".join(pieces)


def rich_paragraphs(text: str) -> str:
    """Return paragraphs of markup, separated by blank lines, as rich text."""
    parts = text.strip().split("\n\n")
    return "".join(f"<p style='margin: 3px 0'>{rich(part)}</p>" for part in parts)


def _maths(latex: str) -> str:
    """Return inline mathematics as italic letters, subscripts and superscripts."""

    def written(match: re.Match[str]) -> str:
        if match["script"]:
            tag = "sub" if match["script"] == "_" else "sup"
            script = match["single"] or match["group"]
            return f"<{tag}>{'T' if script == 'T' else _maths(script)}</{tag}>"
        if not (symbol := match["symbol"]):
            return html.escape(match["words"] or match["function"] or "")
        if len(symbol) > 1 and (code_point := convert_symbol(symbol)):
            symbol = chr(int(code_point, 16))
        is_variable = symbol.isalpha() and (symbol.isascii() or symbol.islower())
        return f"<i>{symbol}</i>" if is_variable else html.escape(symbol.replace("-", "−"))

    return _MATHS_TOKEN.sub(written, latex)
