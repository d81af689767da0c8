"""Opening a packed scene: a zip, which is unpacked into a folder of its own in the cache."""

import os
import re
import shutil
import time
import zipfile
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path, PurePosixPath, PureWindowsPath

from ikspark import limits
from ikspark.errors import IksparkError, InputError
from ikspark.formats.scenes.overwriting import cache_folder, hash_of
from ikspark.formats.text.files import PathLike, write_atomically

ENDING, SCENE_NAME = ".zip", "scene.json"
_SECONDS_KEPT = 90 * 24 * 3600  # after a pack was last opened


def is_pack(path: Path) -> bool:
    """Return whether a file is a zip, sound or not."""
    with suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as stream:
                return stream.read(2) == b"PK"
    return False


def unpack(path: Path) -> Path:
    """Unpack a zip, unless that has been done, and return the path of its scene file.

    Raises:
        InputError: It is damaged, over a limit, holds no scene, or names a place outside itself.
    """
    if path.stat().st_size > limits.PACK_BYTES:
        raise InputError(f"{path}: it is over the limit of {limits.PACK_BYTES / 1e6:g} MB.")
    try:
        with zipfile.ZipFile(path) as archive:
            members = _checked_members(archive, path)
            scene = _scene_among(members, path)
            stem = re.sub(r"[^\w-]", "_", path.stem)[:40]
            folder = cache_folder() / "packs" / f"{stem}-{hash_of(path).hex()[:20]}"
            for name, member in members.items():
                if not (file := folder / name).is_file() or file.stat().st_size != member.file_size:
                    file.parent.mkdir(parents=True, exist_ok=True)
                    with archive.open(member) as stream:
                        write_atomically(file, iter(lambda: stream.read(1 << 20), b""))
            os.utime(folder)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise InputError(f"{path}: the zip is damaged, cut short or encrypted ({error}).") from None
    except OSError as error:
        raise InputError(f"{path}: it could not be unpacked ({error.strerror or error}).") from None
    _remove_unused(folder.parent)
    return folder / scene


def _checked_members(archive: zipfile.ZipFile, path: Path) -> dict[PurePosixPath, zipfile.ZipInfo]:
    """Return the files by name. The stated sizes can be trusted: zipfile reads no further."""
    files = [member for member in archive.infolist() if not member.is_dir()]
    if len(files) > limits.PACK_FILES or sum(f.file_size for f in files) > limits.PACK_BYTES:
        raise InputError(
            f"{path}: unpacked, it is over the limit of {limits.PACK_BYTES / 1e6:g} MB "
            f"or {limits.PACK_FILES:,} files."
        )
    members = {}
    for member in files:
        name = PureWindowsPath(member.filename)  # which splits at either kind of slash
        if name.anchor or any(not part.strip(". ") or ":" in part for part in name.parts):
            raise InputError(f"{path}: its file {member.filename!r} would lie outside its folder.")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(f"{path}: only a zip that is compressed by 'deflate' is read.")
        if name.parts[:1] not in ((), ("__MACOSX",)):
            members[PurePosixPath(*name.parts)] = member
    return members


def _scene_among(names: Iterable[PurePosixPath], path: Path) -> PurePosixPath:
    """Find the scene, also in a pack that was unzipped and zipped again, or made by hand."""
    found = sorted((n for n in names if n.suffix.lower() == ".json"), key=lambda n: len(n.parts))
    if scenes := [name for name in found if name.name == SCENE_NAME or len(found) == 1]:
        return scenes[0]
    raise InputError(f"{path}: it is no packed scene, as it holds no {SCENE_NAME}.")


def _remove_unused(packs: Path) -> None:
    with suppress(OSError):
        for folder in packs.iterdir():
            if time.time() - folder.stat().st_mtime > _SECONDS_KEPT:
                shutil.rmtree(folder)


def pack_folder_of(file: PathLike) -> Path | None:
    """Return the folder of the unpacked zip that a file lies in, or None if it lies in none."""
    packs, path = Path(os.path.abspath(cache_folder() / "packs")), Path(os.path.abspath(file))
    return next((folder for folder in (path, *path.parents) if folder.parent == packs), None)


def require_inside_pack(file: PathLike, scene_file: Path) -> None:
    """Raise an InputError if the scene came in a pack, and `file` is not a part of it."""
    if (folder := pack_folder_of(scene_file)) and pack_folder_of(file) != folder:
        raise InputError(f"a packed scene cannot use '{file}', which is outside the pack.")


def copy_out_of_cache(files: Iterable[PathLike], folder: Path) -> None:
    """Copy into `folder` each unpacked zip that holds one of the files, since the cache is cleared.

    A copy that is there already is left as it is.
    """
    for pack in set(filter(None, map(pack_folder_of, files))):
        if not (copy := folder / pack.name).exists():
            try:
                copy.mkdir()
                shutil.copytree(pack, copy, dirs_exist_ok=True)
            except OSError as error:
                shutil.rmtree(copy, ignore_errors=True)
                cause = error.strerror or "the disk may be full"
                raise IksparkError(f"{copy}: could not be written ({cause}).") from None


def lasting_path(file: str, folder: Path) -> str:
    """Return the path of the copy that `copy_out_of_cache` made of a file, or else its own."""
    if (pack := pack_folder_of(file)) and (folder / pack.name).is_dir():
        return str(folder / Path(file).relative_to(pack.parent))
    return file
