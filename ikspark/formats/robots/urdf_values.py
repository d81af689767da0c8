"""Numbers, origins and shapes in URDF elements."""

import math
import re

from ikspark import limits
from ikspark.formats.robots.mesh_paths import MeshFinder
from ikspark.formats.text.xml_tree import Element
from ikspark.model.links import Link, Shape
from ikspark.model.phrases import counted
from ikspark.model.transforms import Array, pose_matrix, rotation_from_quat, rotation_from_rpy

Color = tuple[float, ...]
_SIZES = {
    "box": [("size", 3)],
    "sphere": [("radius", 1)],
    "cylinder": [("radius", 1), ("length", 1)],
    "capsule": [("radius", 1), ("length", 1)],
}


def numbers(
    element: Element,
    attribute: str,
    count: int,
    default: str | None = None,
    *,
    endless: bool = False,
) -> tuple[float, ...]:
    """An attribute's `count` numbers. `endless` admits infinite and huge ones, as limits may be."""
    text = (
        element.required(attribute)
        if default is None
        else element.attributes.get(attribute, default)
    )
    place = f'<{element.tag} {attribute}="{text[:60]}">'
    try:
        values = tuple(float(word.replace("\N{MINUS SIGN}", "-")) for word in text.split())
    except ValueError:
        comma = re.search(r"\d,", text)
        hint = "use decimal points, and spaces between numbers" if comma else "it is not a number"
        element.refuse(f"{place}: {hint}.")
    if len(values) != count:
        element.refuse(f"{place} needs {counted(count, 'number')}, not {len(values)}.")
    if any(math.isnan(value) for value in values):
        element.refuse(f"{place} holds NaN.")
    if not endless and max(map(abs, values)) > limits.METRES:
        element.refuse(f"{place} is infinite, or over the limit of {limits.METRES:g}.")
    return values


def origin_of(element: Element) -> Array:
    """The (4, 4) transform of an element's <origin>; the identity if it has none."""
    if (origin := element.first("origin")) is None:
        return pose_matrix()
    angles = numbers(origin, "rpy", 3, "0 0 0")
    rotation = rotation_from_rpy(angles)
    if "quat_xyzw" in origin.attributes:
        quat = numbers(origin, "quat_xyzw", 4)
        if any(angles):
            origin.refuse("<origin> has both 'rpy' and 'quat_xyzw'; keep one.")
        if (size := math.hypot(*quat)) < 1e-9:
            origin.refuse("'quat_xyzw' is zero; no turn is written 0 0 0 1.")
        rotation = rotation_from_quat(value / size for value in quat)
    return pose_matrix(numbers(origin, "xyz", 3, "0 0 0"), rotation)


class LinkReader:
    """Reads the <link>s of one <robot>, with its named materials."""

    def __init__(self, robot: Element, meshes: MeshFinder, notices: list[str]) -> None:
        self._meshes, self._notices = meshes, notices
        self._materials: dict[str, Color] = {}
        for material in robot.walk():
            if material.tag == "material" and (color := self._own_color(material)):
                self._materials.setdefault(material.attributes.get("name", ""), color)
        self._materials.pop("", None)

    def read(self, element: Element) -> Link:
        """The link with its visual and collision shapes."""
        visuals, collisions = (
            tuple(shape for part in element.all(tag) for shape in self._shapes(part))
            for tag in ("visual", "collision")
        )
        return Link(element.required("name"), visuals, collisions)

    @staticmethod
    def _own_color(material: Element) -> Color | None:
        color = material.first("color")
        if color is None or len(color.attributes.get("rgba", "").split()) != 4:
            return None
        return tuple(min(max(value, 0.0), 1.0) for value in numbers(color, "rgba", 4))

    def _shapes(self, element: Element) -> list[Shape]:
        """Read a <visual> or a <collision>. It should hold one shape, but none is dropped."""
        geometry = element.first("geometry")
        forms = geometry.children if geometry else []
        if not forms and element.tag == "collision":
            self._notices.append(f"{element.place}: <collision> has no shape.")
        forms = forms[:1] + [form for form in forms[1:] if form.tag in ("mesh", *_SIZES)]
        return [self._shape(element, form) for form in forms]

    def _shape(self, element: Element, form: Element) -> Shape:
        material, color = element.first("material"), None
        if material is not None:
            named = self._materials.get(material.attributes.get("name", ""))
            color = self._own_color(material) or named
        origin = origin_of(element)
        if form.tag == "mesh":
            name = form.required("filename")
            uniform = len(form.attributes.get("scale", "").split()) == 1
            scale = numbers(form, "scale", 1) * 3 if uniform else numbers(form, "scale", 3, "1 1 1")
            return Shape("mesh", origin, scale, name, self._meshes.find(name), color)
        kind = form.tag.removeprefix("drake:")
        if kind not in _SIZES:
            self._notices.append(f"{form.place}: <{form.tag}> is no known shape, and is not read.")
            # It stands as a missing mesh, so that the link is not taken to be smaller than it is.
            return Shape("mesh", origin, (1.0, 1.0, 1.0), f"<{form.tag}>", color=color)
        size = tuple(v for name, count in _SIZES[kind] for v in numbers(form, name, count))
        if min(size) < 0:
            form.refuse(f"<{form.tag}> has a negative size.")
        stretch = element.attributes.get("name") == "telescope"
        return Shape(kind, origin, size, color=color, stretch=stretch)  # type: ignore[arg-type]
