"""The units that a table may name, and finding them in its captions."""

import math
import re
import unicodedata

_LENGTHS = {
    1.0: "m meter meters metre metres",
    0.01: "cm centimeter centimeters centimetre centimetres",
    0.001: "mm millimeter millimeters millimetre millimetres",
    1e-6: "um \N{GREEK SMALL LETTER MU}m micron microns micrometers micrometres",
    0.0254: "in inch inches",
    0.3048: "ft feet",
}
_ANGLES = {1.0: "rad rads radian radians", math.pi / 180: "deg degs degree degrees"}
METRES_PER = {word: size for size, words in _LENGTHS.items() for word in words.split()}
RADIANS_PER = {word: size for size, words in _ANGLES.items() for word in words.split()}
UNITS = METRES_PER | RADIANS_PER
_SUBJECT = re.compile(
    r"(position|coordinate|coord|dimension|length|location|pose|point|value|unit|angle|orientation"
    r"|rotation)s?|all|xyz|z|rpy|yaw"
)
_LINKING = {"are", "is", "given", "in", "and", *UNITS}


def words_of(title: str) -> list[str]:
    """Split a title into lower-case words: "PosX [°]" gives pos, x and deg."""
    text = unicodedata.normalize("NFKC", title.replace("°", " deg ").replace("º", " deg "))
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold())


def units_in(caption: str, units: dict[str, float]) -> list[tuple[str, bool]]:
    """Find the `units` that a caption mentions, other than in a figure such as "20 mm".

    Returns:
        Each unit, and whether it is plainly that of the poses: it is in "Positions in inches" and
        "Units: mm, deg", but not in "Tolerance (mm)".
    """
    words = words_of(re.sub(r"\bin(?=\s*([^\w\s\"'(\[]|$))", "inch", caption, flags=re.IGNORECASE))
    found, is_stated = [], False
    for before, word in zip(["", *words], words, strict=False):
        if word in units and word != "in" and not before.isdigit():
            found.append((word, is_stated))
        is_stated = bool(_SUBJECT.fullmatch(word)) or (is_stated and word in _LINKING)
    return found
