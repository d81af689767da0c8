"""Finding the mesh that a URDF names, wherever the file came from."""

import filecmp
import os
import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from itertools import islice, takewhile
from pathlib import Path
from urllib.parse import unquote

from ikspark.formats.robots.ros_packages import Packages, package_holding, package_name, ros_paths

_LEVELS_UP = 5
_MOST_FOLDERS_SEARCHED = 3000
_SCHEME = re.compile(r"^(package|model)://|^file:(//localhost(?=/)|//)?", re.I)
_FIND = re.compile(r"^(?:file://)?\$\(find\s+([^)]+)\)")
_DRIVE = re.compile(r"^/?([A-Za-z]:)/")


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def _best_namesake(files: list[Path], parts: list[str]) -> Path | None:
    """Return the file whose path ends most like `parts`, or None if different files tie.

    Makers keep a "base.stl" for each of their robots, and the wrong one would go unnoticed.
    """

    def likeness(file: Path) -> int:
        pairs = zip(file.parts[::-1], parts[::-1], strict=False)
        return len(list(takewhile(lambda pair: _folded(pair[0]) == _folded(pair[1]), pairs)))

    files = [file for file in files if file.is_file()]
    best = [file for file in files if likeness(file) == max(map(likeness, files))]
    return best[0] if best and all(filecmp.cmp(best[0], file, False) for file in best) else None


class MeshFinder:
    """Resolves names against the robot file's folder, never the working directory.

    A file that is not where its name says may stand in, with a notice; but never one of another
    package, unless the user pointed to its folder.
    """

    def __init__(self, folder: Path, extra_folders: Sequence[str], notices: list[str]) -> None:
        self._folder, self._notices = folder, notices
        self._extra = [Path(extra) for extra in extra_folders]
        self._packages = Packages(folder, extra_folders)
        self._package = cache(self._packages.find)
        self._listings: dict[Path, dict[str, str]] = {}

    def find(self, name: str) -> Path | None:
        """The file for a <mesh>'s filename, or None if there is none."""
        texts = [text.strip().replace("\\", "/") for text in dict.fromkeys([name, unquote(name)])]
        texts = [_FIND.sub(r"package://\1", text) for text in texts]
        for search in (self._as_named, self._stand_in):
            for text in texts:
                scheme = _SCHEME.match(text)
                path = text[scheme.end() :] if scheme else text
                parts = [part for part in _DRIVE.sub("/", path).split("/") if part not in ("", ".")]
                package = parts[0] if scheme and scheme[1] and len(parts) > 1 else None
                if parts and (found := search(path, parts, package)):
                    return found
        return None

    @cached_property
    def _near(self) -> list[Path]:
        return [*self._extra, self._folder, *self._folder.parents[:_LEVELS_UP]]

    def _as_named(self, path: str, parts: list[str], package: str | None) -> Path | None:
        if package:
            root = self._package(package)
            return self._descend(root, parts[1:]) if root else None
        if drive := _DRIVE.match(path):
            return self._descend(Path(f"{drive[1]}/"), parts) if os.name == "nt" else None
        # Only the robot's own share, so that a stranger's file cannot make Windows call a server.
        if path.startswith("//") and (share := Path(path).drive):
            is_own = share.casefold() == self._folder.drive.casefold()
            return self._descend(Path(self._folder.anchor), parts[2:]) if is_own else None
        bases = [Path("/")] if path.startswith("/") else [self._folder, *self._near, *ros_paths()]
        return next(filter(None, (self._descend(base, parts) for base in bases)), None)

    def _stand_in(self, path: str, parts: list[str], package: str | None) -> Path | None:
        found = next((f for f in self._namesakes(parts) if self._may_stand_in(f, package)), None)
        if found is None:
            return None
        if package is None:
            lack = f"The meshes in '{path.rpartition('/')[0] or '.'}' were not found there"
        elif self._package(package):
            lack = f"The package '{package}' lacks some of its meshes"
        else:
            lack = f"The package '{package}' was not found"
        folder = "/".join(found.parts[-3:-1])
        self._notices.append(f"{lack}, so files of the same names in '{folder}' stand in.")
        return found

    def _may_stand_in(self, file: Path, package: str | None) -> bool:
        if package is None or any(file.is_relative_to(extra) for extra in self._extra):
            return True
        holder = package_holding(file.parent)
        return holder is None or package in (package_name(holder), holder.name)

    def _namesakes(self, parts: list[str]) -> Iterator[Path]:
        """Yield the files that match ever shorter tails of the path, in every plausible place."""
        tails = [(base, parts[start:]) for start in range(len(parts) - 1) for base in self._near]
        folders = (self._folder, self._folder / "meshes", self._folder.parent / "meshes")
        for base, rest in [*tails, *((base, parts[-1:]) for base in folders)]:
            if found := self._descend(base, rest):
                yield found
        if found := _best_namesake(self._by_name.get(_folded(parts[-1]), []), parts):
            yield found

    @cached_property
    def _by_name(self) -> dict[str, list[Path]]:
        """Every file below the folders that the user pointed to."""
        files: dict[str, list[Path]] = {}
        for extra in self._extra:
            for folder, _, names in islice(os.walk(extra), _MOST_FOLDERS_SEARCHED):
                for name in names:
                    files.setdefault(_folded(name), []).append(Path(folder, name))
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
