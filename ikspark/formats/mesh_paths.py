"""Finding the mesh that a URDF names, wherever the file came from."""

import os
import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from pathlib import Path
from urllib.parse import unquote

_LEVELS_UP = 5
_MOST_FOLDERS_SEARCHED = 3000
_PREFIX = re.compile(r"^(package|model|file)://|^file:")
_FIND = re.compile(r"\$\(find\s+([^)]+)\)")


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


class MeshFinder:
    """Resolves names against the robot file's folder, never the working directory."""

    def __init__(self, folder: Path, extra_folders: Sequence[str] = ()) -> None:
        self._folder = folder
        self._extra = [Path(extra) for extra in extra_folders]
        self._listings: dict[Path, dict[str, str]] = {}

    def find(self, name: str) -> Path | None:
        for spelling in dict.fromkeys([name, unquote(name)]):
            text = _PREFIX.sub("", _FIND.sub(r"\1", spelling.strip().replace("\\", "/")))
            parts = [part for part in text.split("/") if part not in ("", ".")]
            for base, rest in self._candidates(parts, absolute=text.startswith("/")):
                if found := self._descend(base, rest):
                    return found
            if parts and (found := self._by_name.get(_folded(parts[-1]))):
                return found
        return None

    def _candidates(self, parts: list[str], absolute: bool) -> Iterator[tuple[Path, list[str]]]:
        """The whole path first, then ever shorter tails of it, in every plausible place."""
        if absolute:
            yield Path("/"), parts
        near = [*self._extra, self._folder, *self._folder.parents[:_LEVELS_UP]]
        for base in near + self._package_path:
            yield base, parts
        for start in range(1, len(parts) - 1):
            for base in near:
                yield base, parts[start:]
        for base in (self._folder, self._folder / "meshes", self._folder.parent / "meshes"):
            yield base, parts[-1:]
        if parts:  # a package directly on the path, or one level down in a workspace
            for base in self._package_path:
                yield base.parent, parts
                yield from ((base / child, parts) for child in self._listing(base).values())

    @cached_property
    def _package_path(self) -> list[Path]:
        def entries(variable: str) -> list[Path]:
            paths = map(Path, os.environ.get(variable, "").split(os.pathsep))
            return [path for path in paths if path.is_absolute()]

        installed = entries("AMENT_PREFIX_PATH") + entries("COLCON_PREFIX_PATH")
        return entries("ROS_PACKAGE_PATH") + [prefix / "share" for prefix in installed]

    @cached_property
    def _by_name(self) -> dict[str, Path]:
        """Every file below the folders that the user pointed to."""
        files: dict[str, Path] = {}
        for extra in self._extra:
            for folder, _, names in islice(os.walk(extra), _MOST_FOLDERS_SEARCHED):
                for name in names:
                    files.setdefault(_folded(name), Path(folder, name))
        return files

    def _listing(self, folder: Path) -> dict[str, str]:
        if folder not in self._listings:
            try:
                names = sorted(os.listdir(folder))
            except (OSError, ValueError):
                names = []
            self._listings[folder] = {_folded(name): name for name in names}
        return self._listings[folder]

    def _descend(self, base: Path, parts: list[str]) -> Path | None:
        """Follow `parts`, forgiving letter case and how accents are composed."""
        for part in parts:
            if not os.path.exists(base / part):
                if (actual := self._listing(base).get(_folded(part))) is None:
                    return None
                part = actual
            base = base / part
        return base if os.path.isfile(base) else None
