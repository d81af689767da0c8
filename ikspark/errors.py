"""The errors that reach users, and the wording they share."""

import difflib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

Place = Sequence[str | int]  # the keys and indices that lead to a value in a file


class IksparkError(Exception):
    """Base of every error whose message is written for the user."""


class InputError(IksparkError, ValueError):
    """A file or value that cannot be used. The message names the place and the cause.

    Attributes:
        place: Where the fault is, such as ("targets", 0), if that is known apart from the cause.
    """

    def __init__(self, cause: str, *place: str | int) -> None:
        super().__init__(f"{place_name(place)}: {cause}" if place else cause)
        self.place = place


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


def place_name(place: Place) -> str:
    """Write a place as messages do, such as targets[0].position."""
    steps = (f"[{key}]" if isinstance(key, int) else f".{key}" for key in place)
    return "".join(steps).removeprefix(".")


@contextmanager
def errors_at(*place: str | int) -> Iterator[None]:
    """Give any InputError that place: a file, or the keys that lead to a value in a scene."""
    try:
        yield
    except InputError as error:
        raise InputError(str(error), *place) from None
