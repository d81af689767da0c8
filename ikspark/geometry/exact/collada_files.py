"""Rewriting a COLLADA file so that pycollada reads all of its geometry, and reads it rightly."""

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from ikspark.geometry.exact.polygons import concave_triangulations
from ikspark.model.transforms import Array

_NUMBERS = re.compile(
    rb"(<(?:float_array|matrix|translate|rotate|scale|color|float)\b[^>]*>)([^<]*,[^<]*)"
)
_UNIT = re.compile(rb"""(<unit\b[^>]*meter=["']\d*),""")
_ARRAY = re.compile(rb"""<float_array\b[^>]*count=["'](\d+)["'][^>]*>([^<]*)""")
_HAS_POLYGONS = re.compile(rb"<polygons\b|<vcount>[3\s]*+[^<]|<vcount>[^<]*33")
_UNREAD = {b"<ph>": "polygons with holes", b"<instance_controller": "a skinned or morphed part"}
_APPEARANCE = {
    *("bind_material", "instance_camera", "instance_light", "extra"),
    *(f"library_{kind}" for kind in ("images", "effects", "materials", "cameras", "lights")),
    "library_animations",
}


def mended_collada(data: bytes) -> bytes:
    """Mend decimal commas and concave polygons. Raises ValueError if a part would be lost."""

    def with_points(match: re.Match[bytes]) -> bytes:
        return match[1] + match[2].replace(b",", b" " if b"." in match[2] else b".")

    data = _UNIT.sub(rb"\1.", _NUMBERS.sub(with_points, data))
    for count, numbers in _ARRAY.findall(data):
        if len(numbers.split()) < int(count):
            raise ValueError("an array holds fewer numbers than it says")
    for tag, what in _UNREAD.items():
        if tag in data:
            raise ValueError(f"it holds {what}; export it as plain triangles")
    if not _HAS_POLYGONS.search(data):
        return data
    root = ElementTree.fromstring(data)
    for mesh in root.iterfind(".//{*}mesh"):
        for polygons in (*mesh.iterfind("{*}polylist"), *mesh.iterfind("{*}polygons")):
            _cut_concave(polygons, _positions(mesh))
    return bytes(ElementTree.tostring(root))


def without_appearance(data: bytes) -> bytes:
    """Remove materials, lights and the like, for whose faults pycollada drops whole parts."""
    root = ElementTree.fromstring(data)
    for parent in list(root.iter()):
        parent[:] = [child for child in parent if child.tag.rpartition("}")[2] not in _APPEARANCE]
    return bytes(ElementTree.tostring(root))


def _numbers(element: Element | None, kind: type) -> Array:
    return np.array(((element is not None and element.text) or "").split(), kind)


def _positions(mesh: Element) -> Array:
    (given,) = mesh.iterfind("{*}vertices/{*}input[@semantic='POSITION']")
    (source,) = (s for s in mesh.iterfind("{*}source") if f"#{s.get('id')}" == given.get("source"))
    return _numbers(source.find("{*}float_array"), float).reshape(-1, 3)


def _cut_concave(polygons: Element, positions: Array) -> None:
    """Replace the concave polygons of a <polylist> or <polygons> by triangles, in place."""
    offsets = [(e.get("semantic"), int(e.get("offset", 0))) for e in polygons.iterfind("{*}input")]
    stride, column = 1 + max(offset for _, offset in offsets), dict(offsets)["VERTEX"]
    lists, counts = polygons.findall("{*}p"), polygons.find("{*}vcount")
    rows = [_numbers(element, int).reshape(-1, stride) for element in lists]
    if counts is not None and rows:
        rows = np.split(rows[0], np.cumsum(_numbers(counts, int))[:-1])
    if not (concave := concave_triangulations(positions, [row[:, column] for row in rows])):
        return
    rows = [r for k, row in enumerate(rows) for r in (row[concave[k]] if k in concave else [row])]
    texts = [" ".join(map(str, row.ravel())) for row in rows]
    if counts is not None:
        counts.text, texts = " ".join(str(len(row)) for row in rows), [" ".join(texts)]
    polygons[:] = [child for child in polygons if child.tag != lists[0].tag]
    for text in texts:
        ElementTree.SubElement(polygons, lists[0].tag).text = text
    polygons.set("count", str(len(rows)))
