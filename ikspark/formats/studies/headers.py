"""What the titles of a table's columns mean, and in which units."""

import re
from collections import defaultdict
from dataclasses import dataclass

from ikspark.errors import InputError
from ikspark.formats.text.cell_numbers import Column
from ikspark.formats.text.table_files import column_name
from ikspark.formats.text.units import METRES_PER, RADIANS_PER, UNITS, words_of
from ikspark.model.phrases import quoted

# For each quantity: its components, and the words that may stand before or after one.
_SPELLINGS = {
    "position": (
        "xyz",
        ("", "p", "t", "pos", "position", "translation", "point", "coord", "coordinate"),
    ),
    "quaternion": ("xyzw", ("q", "quat", "quaternion")),
    "normal": ("xyz", ("n", "normal", "surfacenormal")),
    "approach": ("xyz", ("approach", "direction", "dir")),
}
_QUATERNION_IF_W = ("orientation", "rotation", "rot", "o")  # without a w, these may be angles
_RPY = ("roll", "pitch", "yaw")
_FILLERS = ("pose", "tcp", "tool", "target", "world", "angle", "field")
_NAMES = ("name", "label", "id", "pose", "point", "slot", "target")
_UNIT_TITLE = re.compile(r"(length|position|pos|linear|angle|angular|orientation)?(units?|uom)")
_MESSAGE_PATH = re.compile(r"^/|^field\.|\w[./]\w+[./]\w")  # as rostopic and PlotJuggler write
_OF_AN_EXPORT = {"status", "cause", "limit_margin"}
SETTINGS = {f"study.{key}": key for key in ("target", "spin", "tool_axis")}  # by their titles
_ADVICE = (
    "Give the orientation as qx qy qz qw, or as roll pitch yaw about the fixed x, y and z axes, or "
    "as nx ny nz for a surface normal"
)
_EULER = "do not say which Euler angles they are"
_UNCLEAR = (  # sets of titles whose meaning differs from one maker to the next
    ("q0 q1 q2 q3", "do not say where w stands", _ADVICE),
    ("q1 q2 q3 q4", "do not say where w stands", "ABB's are qw qx qy qz; if so, title them so"),
    ("rx ry rz", "may be a rotation vector or Euler angles", _ADVICE),
    ("a b c", _EULER, "KUKA's are yaw, pitch, roll; if so, title A 'yaw (deg)', and so on"),
    ("w p r", _EULER, "FANUC's are roll, pitch, yaw; if so, title W 'roll (deg)', and so on"),
    ("o a t", "may be Kawasaki's z-y-z angles, which are not roll, pitch and yaw", _ADVICE),
    ("u v w", _EULER, _ADVICE),
    ("e1 e2 e3", _EULER, _ADVICE),
    ("r1 r2 r3", _EULER, _ADVICE),
    ("alpha beta gamma", _EULER, _ADVICE),
    ("i j k", "do not say whether the tool points along them or against them", _ADVICE),
    ("r11 r12 r21", "seem to hold a rotation matrix", _ADVICE),
    ("m11 m12 m21", "seem to hold a rotation matrix", _ADVICE),
)
_LIKE_AN_ORIENTATION = re.compile(
    r"\b(roll|pitch|yaw|rpy|euler|[qr] ?[xyzw]|quat\w*|orientation|rot|rotation|n ?[xyz]|normal"
    r"|heading|theta|phi|psi|tilt|azimuth|elevation|angle\d?|deg|degrees|rad|radians)\b"
)
_A_JOINT = re.compile(r"^[jaq] ?\d|joint|axis ?\d|\btol|error")  # or another angle of no pose
# Three columns for x, y and z may be a direction or angles, unless their name says otherwise.
_NO_ORIENTATION = re.compile(
    r"[vfds]|.*(vel|acc|speed|linear|angular|force|torque|size|dim|tol|err|off|std|sigma|dev).*"
)


@dataclass(frozen=True)
class Header:
    """What a table's columns mean. Each is given by its index, or as a `Column` of numbers.

    Attributes:
        name: The poses' names.
        position: x, y and z.
        orientations: The columns of each kind of orientation: quaternion, rpy, normal or approach.
        units: Columns that name each row's units.
        settings: Columns that hold a field of `Study`, by that field's name.
        carried: All the others, which are carried along as text.
        is_export: Whether the table is a study's export, whose other columns are known to be ours.
    """

    name: int | None
    position: list[Column]
    orientations: dict[str, list[Column]]
    units: list[int]
    settings: dict[str, int]
    carried: list[int]
    is_export: bool

    @property
    def numbers(self) -> list[Column]:
        """The columns of the position and of the orientations."""
        return self.position + [c for columns in self.orientations.values() for c in columns]


def _without_unit(title: str) -> tuple[str, str]:
    """Return the title's other words joined together, and the unit that it ends in."""
    words, unit = words_of(title), ""
    if len(words) > 1 and words[-1] in UNITS:
        unit = words.pop()
        if len(words) > 1 and words[-1] == "in":
            words.pop()
    words = [word for word in words if word not in _FILLERS]
    if words and _MESSAGE_PATH.search(title):
        words = words[-1:] if words[-1] in _RPY else words[-2:]
    return "".join(words), unit


def _roles(titles: list[str]) -> list[tuple[str, str] | None]:
    """Return, for each title, the quantity and the component that it names."""
    keys = [_without_unit(title)[0] for title in titles]
    known = {angle: ("rpy", angle) for angle in _RPY}
    for quantity, (components, stems) in _SPELLINGS.items():
        if quantity == "quaternion":
            stems += tuple(s for s in _QUATERNION_IF_W if f"{s}w" in keys or f"w{s}" in keys)
        for stem in stems:
            for component in components:
                known[stem + component] = known[component + stem] = quantity, component
    roles = [known.get(key) for key in keys]
    if ("quaternion", "w") in roles:  # PlotJuggler adds the same orientation as angles
        pairs = zip(roles, keys, titles, strict=True)
        return [None if key in _RPY and title.startswith("/") else r for r, key, title in pairs]
    return roles


def count_position_titles(titles: list[str]) -> int:
    """Count how many of x, y and z a row names. The header is the row that names all three."""
    return len({role for role in _roles(titles) if role and role[0] == "position"})


def has_a_meaning(title: str) -> bool:
    """Return whether a column of that title would be read as part of a pose."""
    is_unit = _UNIT_TITLE.fullmatch("".join(words_of(title)))
    return bool(_roles([title])[0] or is_unit or title in SETTINGS)


def read_header(titles: list[str], units: list[str]) -> Header:
    """Read the meaning of a header row. `units` is a row of units beneath it, or is empty.

    Raises:
        InputError: If a title is missing, repeated or ambiguous.
    """
    found: dict[str, dict[str, Column]] = {}
    beneath = ["".join(words_of(cell)) for cell in units] + [""] * len(titles)
    for index, (title, role) in enumerate(zip(titles, _roles(titles), strict=True)):
        if role is not None:
            columns = found.setdefault(role[0], {})
            if other := columns.get(role[1]):
                both = f"{column_name(other.index, other.title)} and {column_name(index, title)}"
                raise InputError(f"{both} give the same thing. Rename or remove one.")
            unit = _without_unit(title)[1] or beneath[index]
            columns[role[1]] = _column(index, title, role[0], unit)
    position = _complete("position", found.pop("position"))
    orientations = {kind: _complete(kind, columns) for kind, columns in found.items()}
    spelt = ["".join(words_of(title)) for title in titles]
    name = next((spelt.index(word) for word in _NAMES if word in spelt), None)
    of_units = [index for index, word in enumerate(spelt) if _UNIT_TITLE.fullmatch(word)]
    settings = {SETTINGS[title]: index for index, title in enumerate(titles) if title in SETTINGS}
    used = {name, *of_units, *settings.values()}
    used |= {column.index for columns in (position, *orientations.values()) for column in columns}
    carried = [index for index, title in enumerate(titles) if index not in used and title]
    is_export = _OF_AN_EXPORT.issubset(titles)
    if not is_export and not orientations.keys() & {"quaternion", "rpy"}:
        _refuse_unread_orientation({index: titles[index] for index in carried}, beneath)
    return Header(name, position, orientations, of_units, settings, carried, is_export)


def _column(index: int, title: str, quantity: str, unit: str) -> Column:
    units = {"position": METRES_PER, "rpy": RADIANS_PER}.get(quantity, {})
    if unit and unit not in units:
        raise InputError(f"{column_name(index, title)} cannot be in '{unit}'.")
    return Column(index, title, units, units.get(unit))


def _complete(quantity: str, columns: dict[str, Column]) -> list[Column]:
    """Return the columns in the order x y z w, or roll pitch yaw; refuse a set with gaps."""
    components = _RPY if quantity == "rpy" else tuple(_SPELLINGS[quantity][0])
    given = next(iter(columns.values()))
    if missing := tuple(part for part in components if part not in columns):
        raise InputError(
            f"{column_name(given.index, given.title)} is part of an orientation, but no column "
            f"gives its {quoted(missing)}. Add what is missing, or rename this one."
        )
    ordered = [columns[part] for part in components]
    bare = [column for column in ordered if column.scale is None]
    named = [column for column in ordered if column.scale not in (None, 1.0)]
    if bare and named:
        raise InputError(
            f"{column_name(bare[0].index, bare[0].title)} names no unit, but "
            f"{column_name(named[0].index, named[0].title)} does. Name the unit of each."
        )
    return ordered


def _refuse_unread_orientation(titles: dict[int, str], units: list[str]) -> None:
    """Refuse columns that may hold an orientation: ignoring it would answer another question."""
    keys = {_without_unit(title)[0]: index for index, title in titles.items()}
    vectors = defaultdict[str, set[str]](set)
    for key in keys:
        if match := re.fullmatch(r"(.+)[xyz]", key) or re.fullmatch(r"[xyz](.+)", key):
            vectors[match[1]].add(key)
    doubts = [(set(names.split()), why, advice) for names, why, advice in _UNCLEAR]
    doubts += [
        (names, "may be a part of the orientation", f"{_ADVICE}; or remove them if they are not")
        for stem, names in vectors.items()
        if len(names) >= 3 and not _NO_ORIENTATION.fullmatch(stem)
    ]
    for names, why, advice in doubts:
        if names <= keys.keys():
            first, *others = sorted(keys[key] for key in names)
            rest = quoted(tuple(titles[index] for index in others))
            raise InputError(f"{column_name(first, titles[first])} with {rest} {why}. {advice}.")
    for index, title in titles.items():
        words = " ".join([*words_of(title), units[index]])
        if _LIKE_AN_ORIENTATION.search(words) and not _A_JOINT.search(words):
            raise InputError(
                f"{column_name(index, title)} looks like an orientation, but cannot be read as "
                f"one. {_ADVICE}; or rename it if it is something else."
            )
