"""Reading a mesh file whole. Left alone, trimesh drops or fills in some parts without a word."""

import io
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from ikspark import limits
from ikspark.geometry.exact.collada_files import mended_collada, without_appearance
from ikspark.geometry.exact.gltf_files import GLB_MAGIC, mended_gltf
from ikspark.geometry.exact.polygons import concave_triangulations, triangulated

MESH_ENDINGS = (".stl", ".obj", ".dae", ".glb", ".gltf", ".ply")
_OBJ_POLYGON = re.compile(rb"^f(?: +[^\s#]+){4}", re.MULTILINE)
_CUT = "it is cut short"


def read_mesh_file(path: Path) -> Any:
    """Return the file as a trimesh Scene. Any exception means that it cannot be read whole."""
    ending, data = path.suffix.lower()[1:], _mended_bytes(path)
    if ending == "glb" and not data.startswith(GLB_MAGIC):
        ending = "gltf"
    if ending == "dae":
        return _collada_scene(data, path)
    scene = _parsed(data, ending, path)
    return _with_ply_polygons(scene) if ending == "ply" else scene


def _parsed(data: bytes, ending: str, path: Path, **options: Any) -> Any:
    import trimesh

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        resolver = trimesh.resolvers.FilePathResolver(str(path))
        return trimesh.load_scene(io.BytesIO(data), file_type=ending, resolver=resolver, **options)


def _collada_scene(data: bytes, path: Path) -> Any:
    """Read it strictly. A fault in a material may cost the colours, but never a triangle."""
    from collada.common import DaeError

    try:
        return _parsed(data, "dae", path, ignore_broken=False)
    except DaeError:
        plain = _parsed(without_appearance(data), "dae", path, ignore_broken=False)
        coloured = _parsed(data, "dae", path)
        return coloured if len(coloured.triangles) == len(plain.triangles) else plain


def _with_ply_polygons(scene: Any) -> Any:
    """Triangulate the file's polygons again, if any of them is concave."""
    import trimesh

    for mesh in scene.geometry.values():
        raw = mesh.metadata["_ply_raw"]
        if not isinstance(mesh, trimesh.Trimesh):
            continue
        rows = raw["face"]["data"]
        key = next(name for name in raw["face"]["properties"] if name.startswith("vertex_ind"))
        polygons = rows[key] if isinstance(rows, dict) else rows[key]["f1"]
        vertices = np.column_stack([raw["vertex"]["data"][axis] for axis in "xyz"]).astype(float)
        if polygons.shape[1:] != (3,) and concave_triangulations(vertices, polygons):
            return trimesh.Scene(trimesh.Trimesh(vertices, triangulated(vertices, polygons)))
    return scene


def _mended_bytes(path: Path) -> bytes:
    """Raise ValueError, with the cause, for a file that cannot be what its maker meant."""
    ending = path.suffix.lower()
    if ending not in MESH_ENDINGS:
        raise ValueError(f"only {', '.join(MESH_ENDINGS)} are read")
    if path.stat().st_size > limits.MESH_BYTES:
        raise ValueError(f"it is over the limit of {limits.MESH_BYTES / 1e6:g} MB")
    data = path.read_bytes()
    if data.startswith(b"version https://git-lfs"):
        raise ValueError("it is only a Git LFS pointer; run 'git lfs pull'")
    if ending in (".glb", ".gltf"):
        return mended_gltf(data, path.parent)
    return {".stl": _stl, ".obj": _obj, ".dae": mended_collada, ".ply": _ply}[ending](data)


def _stl(data: bytes) -> bytes:
    """Check the length. A binary file may begin with 'solid' too, be padded, or be miscounted."""
    if b"\0" not in data[:512] and data.lstrip(b"\xef\xbb\xbf \t\r\n")[:5].lower() == b"solid":
        if b"endsolid" not in data.lower().rpartition(b"facet")[2]:
            raise ValueError(_CUT)
        return re.sub(rb"(?<=\d),(?=\d)", b".", data)
    size = 84 + 50 * int.from_bytes(data[80:84], "little")
    if len(data) < size:
        raise ValueError(_CUT)
    if (len(data) - size) % 50 == 0 and len(set(data[size:])) > 1:
        return data[:80] + ((len(data) - 84) // 50).to_bytes(4, "little") + data[84:]
    return data[:size]


def _obj(data: bytes) -> bytes:
    """Tidy the lines. It has no end mark, but a cut leaves half a line or unused vertices."""
    data = re.sub(rb"(?<=\d),(?=\d)", b".", data.removeprefix(b"\xef\xbb\xbf"))
    data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n").replace(b"\\\n", b" ")
    data = re.sub(rb"\n +", b"\n", data.replace(b"\t", b" ")).lstrip(b" ")
    if re.search(rb"^surf ", data, re.MULTILINE):
        raise ValueError("it holds free-form surfaces; export it as polygons")
    last = data.rpartition(b"\n")[2].split()
    if last and last[0] in (b"v", b"vn", b"vt", b"f"):
        faces = b" ".join(re.findall(rb"^f( .*)", data, re.MULTILINE))
        used = set(re.findall(rb"\s(-?\d+)", faces))
        has_spare = b"-" not in faces and len(used) < len(re.findall(rb"^v ", data, re.MULTILINE))
        if last[0] != b"f" or len(last) < 4 or has_spare:
            raise ValueError(_CUT)
    return _obj_without_notches(data) if _OBJ_POLYGON.search(data) else data


def _obj_without_notches(data: bytes) -> bytes:
    """Write each concave face as triangles."""
    lines, vertices, places, polygons = data.split(b"\n"), [], [], []
    for place, line in enumerate(lines):
        if line.startswith(b"v "):
            vertices.append(line.split()[1:4])
        elif line.startswith(b"f "):
            numbers = [int(word.partition(b"/")[0]) for word in line.partition(b"#")[0].split()[1:]]
            polygons.append([k - 1 if k > 0 else len(vertices) + k for k in numbers])
            places.append(place)
    for number, triangles in concave_triangulations(np.array(vertices, float), polygons).items():
        corners = np.array(lines[places[number]].split()[1:])[triangles].tolist()
        lines[places[number]] = b"\n".join(b" ".join([b"f", *face]) for face in corners)
    return b"\n".join(lines)


def _ply(data: bytes) -> bytes:
    header, _, body = data.partition(b"end_header")
    if re.search(rb"element tristrips [1-9]", header):
        raise ValueError("it holds triangle strips; export it as plain triangles")
    rows = sum(map(int, re.findall(rb"element \w+ (\d+)", header)))
    if b"format ascii" in header and len(body.strip().splitlines()) < rows:
        raise ValueError(_CUT)
    return header.decode("ascii", "ignore").encode() + data[len(header) :]  # a comment's accents
