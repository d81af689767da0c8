"""The errors that reach users, and the wording they share."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class IksparkError(Exception):
    """Base of every error whose message is written for the user."""


class InputError(IksparkError, ValueError):
    """A file or value that cannot be used. The message names the place and the cause."""


class BackendError(IksparkError):
    """The chosen conic solver is missing, unlicensed or unsuitable."""


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence offering the nearest right word, or the first few choices."""
    names = list(choices)
    folded = {name.casefold(): name for name in names}
    if nearest := difflib.get_close_matches(word.casefold(), folded, n=1):
        return f"Did you mean '{folded[nearest[0]]}'?"
    if not names:
        return "There are none."
    return f"Choose from: {', '.join(names[:12])}{', ...' if len(names) > 12 else '.'}"


@contextmanager
def errors_at(place: str) -> Iterator[None]:
    """Puts the place before the message of any InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
