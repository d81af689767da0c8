"""The names by which certificates cite the conditions of a scene."""

import re
from functools import lru_cache
from typing import NamedTuple


class ConditionKey(NamedTuple):
    """Item `number` of the scene's list `kind`, and which `part` of it: "position", say.

    Its text, such as "targets[0].position", is what a certificate stores.
    """

    kind: str
    number: int
    part: str = ""

    def __str__(self) -> str:
        return f"{self.kind}[{self.number}]" + (f".{self.part}" if self.part else "")


@lru_cache(maxsize=1024)
def condition_key(name: str) -> ConditionKey:
    """Read a name as a certificate stores it. Raises ValueError if it is malformed."""
    if not (match := re.fullmatch(r"(\w+)\[(\d+)\](?:\.(\w+))?", name)):
        raise ValueError(f"'{name}' names no condition")
    return ConditionKey(match[1], int(match[2]), match[3] or "")
