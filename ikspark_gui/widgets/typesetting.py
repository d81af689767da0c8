"""LaTeX as SVG outlines, whole or in the pieces between which a line may break."""

import re
import threading
from functools import lru_cache

from ikspark.errors import InputError

SIZE = 18  # pixels to the em
INK = "#000001"  # to be replaced by the theme's colour
_LONGEST = 2000
_TYPESETTER = threading.Lock()  # ziamath keeps state between calls
_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|.", re.DOTALL)
_OPENING, _CLOSING = {"{", "(", r"\left", r"\begin"}, {"}", ")", r"\right", r"\end"}
_BETWEEN_CLAUSES = {r"\quad", r"\qquad"}
_BEFORE_A_TERM = {"=", "<", ">", "+", r"\le", r"\ge", r"\iff"}


@lru_cache(maxsize=512)
def typeset(latex: str) -> str:
    """Return a formula as SVG, with its baseline at y = 0. The first call is slow."""
    with _TYPESETTER:
        import ziamath

        ziamath.config.svg2 = False  # Qt draws next to nothing of SVG 2
        try:
            if len(latex) > _LONGEST:
                raise ValueError(f"it is over {_LONGEST} characters long")
            return str(ziamath.Latex(latex, size=SIZE, color=INK).svg())
        except Exception as error:  # the parser has a dozen kinds, some without a message
            cause = str(error) or type(error).__name__
            raise InputError(f"the formula cannot be typeset ({cause}).") from None


def clauses_of(latex: str) -> list[list[str]]:
    """Split a formula into clauses at wide spaces, and each into terms at relations and pluses."""
    clauses, depth, last = [[""]], 0, ""
    for token in _TOKEN.findall(latex):
        if last not in (r"\left", r"\right"):  # those have counted for their bracket
            depth += (token in _OPENING) - (token in _CLOSING)
        if depth == 0 and token in _BETWEEN_CLAUSES:
            clauses.append([""])
        elif depth == 0 and token in _BEFORE_A_TERM and last not in ("^", "_"):
            clauses[-1].append(token + r"\;")
        else:
            clauses[-1][-1] += token
        last = token
    kept = [[term for term in clause if term.strip()] for clause in clauses]
    return [clause for clause in kept if clause]


def typeset_in_pieces(latex: str) -> list[list[str]]:
    """Typeset each term of each clause; or the whole, if the formula does not come apart."""
    try:
        return [list(map(typeset, clause)) for clause in clauses_of(latex)]
    except InputError:
        return [[typeset(latex)]]
