"""The terms of the course, and links to them in a lesson's text."""

import html
import re
from functools import cache

from ikspark.bundled import ASSETS
from ikspark.formats.text.files import read_text
from ikspark.formats.text.yaml_files import parse_yaml


@cache
def bundled_glossary() -> dict[str, str]:
    path = ASSETS / "glossary.yaml"
    return dict(parse_yaml(read_text(path), path)[0])


def with_links(markup: str, terms: list[str]) -> str:
    """Link the first mention of each term to its number, leaving tags and entities alone."""
    numbers = {html.escape(term).lower(): number for number, term in enumerate(terms) if term}
    names = "|".join(map(re.escape, sorted(numbers, key=len, reverse=True)))

    def linked(match: re.Match[str]) -> str:
        number = numbers.pop((match[1] or "").lower(), None)
        return match[0] if number is None else f"<a href='{number}'>{match[0]}</a>"

    return re.sub(rf"<[^>]*>|&#?\w+;|\b({names})s?\b", linked, markup, flags=re.I)
