"""Which files may be replaced: never a part of the scene, and unasked only an earlier export."""

import hashlib
import json
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from platformdirs import user_cache_path

from ikspark.errors import InputError
from ikspark.formats.text.files import PathLike, read_text
from ikspark.model.obstacles import Mesh
from ikspark.model.scene import Scene


def files_of(scene: Scene) -> list[Path]:
    """Return the files that a scene is made of: its robot's, and every mesh."""
    robot = scene.robot
    shapes = (s for link in robot.links.values() for s in (*link.visuals, *link.collisions))
    solids = (*scene.obstacles, *(item.solid for item in scene.attached))
    meshes = [shape.mesh_file for shape in shapes]
    meshes += [Path(solid.file) for solid in solids if isinstance(solid, Mesh) and solid.file]
    return list(dict.fromkeys(Path(file) for file in (*robot.files, *meshes) if file))


def refuse_inputs(path: PathLike, inputs: Iterable[PathLike]) -> None:
    """Raise an InputError if `path` is one of those files, under whatever name or link."""
    for file in inputs if os.path.exists(path) else ():
        if os.path.exists(file) and os.path.samefile(path, file):
            raise InputError(
                f"{path}: writing it would overwrite the scene or a file that it needs. "
                "Choose another name."
            )


def _is_scene_file(path: Path) -> bool:
    """Return whether a file is meant as a scene, sound or not."""
    text = ""
    try:
        data = json.loads(text := read_text(path, []))
        return isinstance(data, dict) and {"robot", "targets"} <= data.keys()
    except (ValueError, RecursionError):
        return text.lstrip().startswith("{") and '"robot"' in text and '"targets"' in text


def cache_folder() -> Path:
    """Return the user's folder for what IKSPARK can do without, or can make again."""
    return user_cache_path("ikspark", appauthor=False)


def _receipt(path: PathLike) -> Path:
    """Return the file that holds the hash of the last export to `path`.

    A format's own marks would not do: they survive the user's edits.
    """
    name = hashlib.sha256(os.fsencode(os.path.realpath(path))).hexdigest()[:32]
    return cache_folder() / "exports" / name


def hash_of(path: PathLike) -> bytes:
    """Return the SHA-256 hash of a file's content."""
    with open(path, "rb") as stream:
        return hashlib.file_digest(stream, "sha256").digest()


def check_export(path: PathLike, inputs: Iterable[PathLike] = (), *, force: bool = False) -> None:
    """Raise an InputError unless an export may be written to `path`.

    Args:
        path: Where it is to go.
        inputs: Files that are never replaced. Nor is any scene.
        force: Whether to replace a file that is not an earlier export, or was edited since.
    """
    refuse_inputs(path, inputs)
    if not os.path.isfile(path) or not os.path.getsize(path):
        return
    with suppress(OSError):
        if _receipt(path).read_bytes() == hash_of(path):
            return
    if _is_scene_file(Path(path)):
        raise InputError(f"{path}: the export would overwrite a scene.")
    if not force:
        raise InputError(
            f"{path}: the file exists, and is not known to be an earlier export with no edits. "
            "Choose another name, or replace it with --force (in Python, force=True)."
        )


@contextmanager
def exporting(
    path: PathLike, inputs: Iterable[PathLike] = (), *, force: bool = False
) -> Iterator[None]:
    """Surround the writing of an export: `check_export` first, and afterwards note it as ours."""
    check_export(path, inputs, force=force)
    yield
    note_export(path)


def note_export(path: PathLike) -> None:
    """Record that a file, as it is now, is an export of ours."""
    with suppress(OSError):  # with no receipt, the next export needs --force
        (receipt := _receipt(path)).parent.mkdir(parents=True, exist_ok=True)
        receipt.write_bytes(hash_of(path))
