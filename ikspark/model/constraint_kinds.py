"""One description of each kind of constraint.

The scene's checks, the window's tree and Properties, and the messages all read these. A kind's
mathematics is written twice, on purpose: in `conditions.py` for the solvers, and in
`checking/posture.py` for the final check.
"""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, get_args

from ikspark.model.items import Face

# "link" holds a link's name, and "box" the number of an obstacle that is a box. A "frame" and a
# "point" are in a link's frame.
Form = Literal["link", "box", "choice", "frame", "point", "length", "tolerance"]


class Field(NamedTuple):
    """A field of a constraint's dataclass, with its label and tip in Properties."""

    name: str
    label: str
    form: Form
    tip: str = ""
    choices: tuple[str, ...] | dict[str, str] = ()  # values, or each value with its title


@dataclass(frozen=True, eq=False)
class ConstraintKind:
    """A kind of constraint. `label` and `breach` are formatted with the fields of one of them.

    Attributes:
        name: What a selection in the window calls it.
        key: The field of `Scene`, and the key of a scene file, that lists them.
        heading: The title of that list in the tree.
        label: What the tree and the undo history call one.
        breach: What a message says of a posture that breaks one.
        fields: Its fields, in the order of Properties.
        is_goal: Whether one alone gives the robot something to do.
    """

    name: str
    key: str
    heading: str
    label: str
    breach: str
    fields: tuple[Field, ...]
    is_goal: bool = True

    def values(self, item: Any, form: Form) -> dict[str, Any]:
        """Return a constraint's fields of one form, by name: its links, say."""
        return {each.name: getattr(item, each.name) for each in self.fields if each.form == form}


_LINK = Field("link", "Link", "link")
# A target has a form of its own in Properties, and may be missed by a closest posture.
TARGET = ConstraintKind("target", "targets", "Targets", "{link}", "", (_LINK,))
CLOSURE = ConstraintKind(
    name="closure",
    key="closures",
    heading="Loops",
    label="{link} to {to_link}",
    breach="the loop from '{link}' to '{to_link}' is open",
    fields=(
        Field(
            "kind",
            "Kind",
            "choice",
            "What coincides: the whole frames, their origins and z axes, or only their origins.",
            {"rigid": "Rigid", "hinge": "Revolute", "ball": "Spherical"},
        ),
        _LINK,
        Field("offset", "Frame", "frame"),
        Field("to_link", "To link", "link"),
        Field("to_offset", "Its frame", "frame"),
        Field(
            "tolerance", "Play", "tolerance", "How far the frames may part. At 0 they must meet."
        ),
    ),
    is_goal=False,
)
CONTACT = ConstraintKind(
    name="contact",
    key="contacts",
    heading="Required contacts",
    label="{link} on {face}",
    breach="'{link}' is off face {face} of {obstacle}",
    fields=(
        _LINK,
        Field("point", "Point", "point"),
        Field("obstacle", "Obstacle", "box"),
        Field("face", "Face", "choice", "The point may lie anywhere on it.", get_args(Face)),
        Field(
            "standoff",
            "Standoff",
            "length",
            "How far above the face the point stays: a fingertip's radius, say.",
        ),
    ),
)
KINDS = {kind.name: kind for kind in (TARGET, CLOSURE, CONTACT)}
