"""Rewriting a glTF or GLB file so that trimesh reads all of its triangles."""

import base64
import json
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np

from ikspark.model.transforms import Array

GLB_MAGIC = b"glTF"
_TRIANGLES, _STRIP, _FAN = 4, 5, 6  # the modes of a primitive
_INDEX_TYPES = {5121: "<u1", 5123: "<u2", 5125: "<u4"}
_UNREAD = ("KHR_draco_mesh_compression", "EXT_meshopt_compression", "EXT_mesh_gpu_instancing")


def mended_gltf(data: bytes, folder: Path) -> bytes:
    """Turn fans and strips into plain triangles, in which case a GLB comes back as glTF.

    `folder` holds the file. Raises ValueError if a part would be lost or misplaced.
    """
    text, binary = data, b""
    if data.startswith(GLB_MAGIC):  # a header, then two chunks that each begin with their length
        end = 20 + int.from_bytes(data[12:16], "little")
        text, binary = data[20:end], data[end + 8 :]
    model = json.loads(text)
    primitives = [primitive for mesh in model.get("meshes", ()) for primitive in mesh["primitives"]]
    _require_plain(model, primitives)
    if not (chains := [p for p in primitives if p.get("mode") in (_STRIP, _FAN)]):
        return data
    for buffer in model["buffers"]:
        buffer.setdefault("uri", _data_uri(binary))
    contents: dict[int, bytes] = {}
    for primitive in chains:
        indices = _indices(model, primitive, folder, contents)
        first = np.arange(max(len(indices) - 2, 0))
        if primitive["mode"] == _FAN:
            corners = [0 * first, first + 1, first + 2]
        else:  # every second triangle of a strip is listed backwards
            corners = [first, first + 1 + first % 2, first + 2 - first % 2]
        faces = indices[np.column_stack(corners)]
        primitive |= {"mode": _TRIANGLES, "indices": _added_accessor(model, faces)}
    return json.dumps(model).encode()


def _require_plain(model: dict[str, Any], primitives: list[dict[str, Any]]) -> None:
    used = [n for p in primitives for n in (p["attributes"].get("POSITION"), p.get("indices"))]
    accessors = [model["accessors"][number] for number in used if number is not None]
    needed = {*model.get("extensionsRequired", ())}
    needed |= {name for node in model.get("nodes", ()) for name in node.get("extensions", ())}
    if unread := [name for name in _UNREAD if name in needed]:
        raise ValueError(f"it needs {unread[0]}; export it without that")
    if any("sparse" in accessor or "bufferView" not in accessor for accessor in accessors):
        raise ValueError("it has sparse or compressed vertices; export it as plain triangles")
    if any(any(item.get("weights", ())) for k in ("meshes", "nodes") for item in model.get(k, ())):
        raise ValueError("it holds a morphed part; export it as plain triangles")


def _indices(
    model: dict[str, Any], primitive: dict[str, Any], folder: Path, contents: dict[int, bytes]
) -> Array:
    """Return a primitive's vertex numbers in order. `contents` keeps the buffers once read."""
    if "indices" not in primitive:
        return np.arange(model["accessors"][primitive["attributes"]["POSITION"]]["count"])
    accessor = model["accessors"][primitive["indices"]]
    view = model["bufferViews"][accessor["bufferView"]]
    if (number := view["buffer"]) not in contents:
        uri = model["buffers"][number]["uri"]
        is_inline = uri.startswith("data:")
        contents[number] = (
            base64.b64decode(uri.partition(",")[2]) if is_inline else _beside(folder, uri)
        )
    start = view.get("byteOffset", 0) + accessor.get("byteOffset", 0)
    kind = _INDEX_TYPES[accessor["componentType"]]
    return np.frombuffer(contents[number], kind, accessor["count"], start)


def _beside(folder: Path, uri: str) -> bytes:
    from trimesh.resolvers import FilePathResolver

    return bytes(FilePathResolver(str(folder)).get(unquote(uri)))


def _added_accessor(model: dict[str, Any], faces: Array) -> int:
    content = faces.astype("<u4").tobytes()
    size = {"byteLength": len(content)}
    model["buffers"].append(size | {"uri": _data_uri(content)})
    model["bufferViews"].append(size | {"buffer": len(model["buffers"]) - 1})
    place = {"bufferView": len(model["bufferViews"]) - 1, "count": faces.size}
    model["accessors"].append(place | {"componentType": 5125, "type": "SCALAR"})
    return len(model["accessors"]) - 1


def _data_uri(content: bytes) -> str:
    return f"data:application/octet-stream;base64,{base64.b64encode(content).decode()}"
