"""Compiling an MJCF file for its kinematics and shapes alone.

MuJoCo refuses a whole model for a missing texture or mesh, a text STL or a body without mass.
None of these bears on the kinematics, so they are mended before it compiles.
"""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from warnings import catch_warnings

import mujoco
import numpy as np

from ikspark import limits
from ikspark.errors import InputError
from ikspark.formats.robots.mesh_paths import MeshFinder
from ikspark.formats.text.files import read_bytes
from ikspark.geometry.exact.meshes import shape_triangles
from ikspark.model.links import Shape

_STAND_IN = [0, 0, 0, 0.01, 0, 0, 0, 0.01, 0, 0, 0, 0.01]  # a tetrahedron, for a lost mesh
_NUMBERS = (
    *("body_pos", "body_quat", "jnt_pos", "jnt_axis", "qpos0", "key_qpos", "eq_data", "wrap_prm"),
    *("geom_pos", "geom_quat", "geom_size", "site_pos", "site_quat", "mesh_vert"),
)


@dataclass(frozen=True)
class Compiled:
    """A compiled model, and what was learnt on the way.

    Attributes:
        model: The `mujoco.MjModel`.
        data: A `mujoco.MjData` with the poses of its bodies and geoms at `qpos0`.
        lost_meshes: The meshes that could not be read, by number, each with its file's name.
        files: Every file that the model was read from.
        digest: A hash of those files.
    """

    name: str
    model: Any
    data: Any
    lost_meshes: dict[int, str]
    files: tuple[Path, ...]
    digest: str


def compile_model(path: Path, meshes: MeshFinder) -> Compiled:
    """Compile an MJCF file. Raises InputError with MuJoCo's reason if that fails."""
    unreadable = f"{path}: MuJoCo reads only UTF-8, so save it and the files it includes as that."
    if b"\0" in read_bytes(path):
        raise InputError(unreadable)
    with _errors_of(path):
        spec = _parsed(path)
        named = [Path(os.path.abspath(file)) for file in mujoco.mju_getXMLDependencies(str(path))]
        _drop_textures(spec)
        lost, found = _mend_meshes(spec, path, [f for f in named if f.suffix == ".xml"], meshes)
        spec.compiler.fusestatic = spec.compiler.discardvisual = False  # they would drop names
        spec.compiler.boundmass = spec.compiler.boundinertia = 1e-3
        spec.compiler.balanceinertia = True
        model = spec.compile()
    if model.names.decode(errors="ignore").encode() != model.names:
        raise InputError(unreadable)
    if model.nbody + model.nsite > limits.LINKS:
        raise InputError(f"{path}: it has over the limit of {limits.LINKS} bodies and sites.")
    is_usable = all((np.abs(getattr(model, name)) <= limits.METRES).all() for name in _NUMBERS)
    if not is_usable or np.isnan(model.jnt_range).any():
        raise InputError(f"{path}: it holds NaN, or a number over {limits.METRES:g}.")
    mujoco.mj_kinematics(model, data := mujoco.MjData(model))
    files = tuple(sorted(filter(os.path.isfile, {path, *named, *found})))
    hashes = sorted(hashlib.sha256(read_bytes(file, limits.MESH_BYTES)).digest() for file in files)
    lost_meshes = {model.mesh(name).id: file for name, file in lost.items()}
    digest = hashlib.sha256(b"".join(hashes)).hexdigest()
    return Compiled(spec.modelname, model, data, lost_meshes, files, digest)


@contextmanager
def _errors_of(path: Path) -> Iterator[None]:
    """Word MuJoCo's errors as ours, and keep it from writing its warnings to a log file."""
    handler, warnings = mujoco.get_mju_user_warning(), list[str]()
    mujoco.set_mju_user_warning(warnings.append)
    try:
        with catch_warnings(action="ignore"):  # of attributes that it will one day drop
            yield
    except (ValueError, mujoco.FatalError) as error:
        lines = dict.fromkeys([*warnings, *str(error).splitlines()])
        cause = "; ".join(line.strip(" .") for line in lines if line.strip())
        raise InputError(f"{path}: MuJoCo cannot compile it ({cause}).") from None
    finally:
        mujoco.set_mju_user_warning(handler)


def _parsed(path: Path) -> Any:
    if path.suffix == ".xml":
        return mujoco.MjSpec.from_file(str(path))
    alias = str(path.with_name(f"{path.name}.xml"))  # MuJoCo chooses its parser by the ending
    return mujoco.MjSpec.from_file(alias, include={Path(alias).name: read_bytes(path)})


def _drop_textures(spec: Any) -> None:
    for material in spec.materials:
        material.textures = [""] * len(material.textures)
    for light in spec.lights:
        light.texture = ""
    for texture in list(spec.textures):
        spec.delete(texture)


def _mend_meshes(
    spec: Any, path: Path, named: list[Path], finder: MeshFinder
) -> tuple[dict[str, str], list[Path]]:
    """Return the lost meshes as {name: file}, and the files that the others were read from."""
    lost, found = {}, []
    fitted = {geom.meshname for geom in spec.geoms if geom.type != mujoco.mjtGeom.mjGEOM_MESH}
    for mesh in spec.meshes:
        if mesh.name not in fitted:  # a primitive that is fitted to a mesh depends on its inertia
            mesh.inertia = mujoco.mjtMeshInertia.mjMESH_INERTIA_SHELL  # it needs no volume
        if not mesh.file:
            continue
        name = Path(mesh.file).name if spec.strippath else mesh.file
        written = os.path.join(mesh.compiler.meshdir, name)
        # The meshes of an included or attached file may lie beside that file.
        places = (Path(os.path.abspath(xml.parent / written)) for xml in (path, *named))
        where_named = next(filter(os.path.isfile, places), None)
        file = where_named or finder.find(written) or path.parent / written
        try:
            if not _is_for_mujoco(file):
                _give_triangles(mesh, file)
            elif not where_named:
                mesh.file = str(file)
            found.append(file)
        except InputError:
            lost[mesh.name] = written
            mesh.file, mesh.content_type, mesh.uservert = "", "", _STAND_IN
    return lost, found


def _is_for_mujoco(file: Path) -> bool:
    """Return whether MuJoCo reads that mesh file. It takes no text STL, and no large one."""
    data, ending = read_bytes(file, limits.MESH_BYTES), file.suffix.lower()
    if ending == ".stl":
        return len(data) == 84 + 50 * int.from_bytes(data[80:84], "little") <= 10_000_000
    return ending in (".obj", ".msh") and not data.startswith(b"version https://git-lfs")


def _give_triangles(mesh: Any, file: Path) -> None:
    pieces = shape_triangles(Shape("mesh", np.eye(4), (1.0, 1.0, 1.0), file.name, file))
    starts = np.cumsum([0, *(len(piece.vertices) for piece in pieces)])
    faces = [piece.faces + start for piece, start in zip(pieces, starts, strict=False)]
    mesh.file, mesh.content_type = "", ""
    mesh.uservert = np.concatenate([piece.vertices for piece in pieces]).ravel()
    mesh.userface = np.concatenate(faces).ravel()
