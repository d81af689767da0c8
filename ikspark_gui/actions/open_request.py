"""What the user asked to open, and reading it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ikspark.editing.first_scene import first_scene
from ikspark.editing.kept_postures import with_all_poses_taught
from ikspark.formats.robots.catalogue import GALLERY, MENAGERIE, bytes_to_download
from ikspark.formats.robots.loading import is_robot_name, load_robot
from ikspark.formats.scenes import unpacking
from ikspark.formats.scenes.run_file import ENDING, Recording, load_run
from ikspark.formats.scenes.scene_file import examples, read_scene
from ikspark.geometry.exact.meshes import file_stamp
from ikspark.model.robot import Robot
from ikspark.model.scene import Scene
from ikspark_gui.actions import gallery
from ikspark_gui.actions.downloading import NotDownloaded


def _load_robot(name: str | Path, xacro_args: dict[str, str], **rest: Any) -> Robot:
    if str(name).startswith(GALLERY) and not gallery.is_installed():
        raise gallery.GalleryMissing(str(name))
    if str(name).startswith(MENAGERIE) and bytes_to_download(str(name)):
        raise NotDownloaded(str(name))
    return load_robot(name, xacro_args=xacro_args, **rest)


@dataclass(frozen=True)
class OpenRequest:
    """What to open, and what the user has so far answered about it."""

    source: str
    allow_xacro: bool = False
    xacro_args: dict[str, str] = field(default_factory=dict)
    robot_file: Path | None = None  # in place of a scene's own, which is gone
    package_files: dict[str, Path] = field(default_factory=dict)  # the chosen "urdf" and "srdf"
    recovered: Callable[[], object] | None = None
    origin: Path | None = None  # the scene file that a recovered copy is saved to
    robot_alone: bool = False  # the bundled robot of that name, not the example

    @property
    def is_bundled(self) -> bool:
        return (self.source in examples() and not Path(self.source).is_file()) or is_robot_name(
            self.source
        )

    @property
    def is_robot(self) -> bool:
        is_scene = self.source in examples() or self.source.lower().endswith((".json", ENDING))
        return self.robot_alone or not (is_scene or self.is_pack)

    @property
    def is_pack(self) -> bool:
        return self.source.lower().endswith(unpacking.ENDING)

    def stamp(self) -> object:
        """Return the `file_stamp` of the file that Save will write to, as the scene knows it.

        It is None if that file was written after the recovered copy was.
        """
        if self.origin is None:
            return file_stamp(Path(self.source).absolute())
        with suppress(OSError):
            if self.origin.stat().st_mtime <= Path(self.source).stat().st_mtime:
                return file_stamp(self.origin)
        return None

    def load(self) -> Scene | Recording:
        """Read it. This is slow, and raises an IksparkError that is fit to be shown."""

        def robot_loader(name: str, xacro_args: dict[str, str], **rest: Any) -> Robot:
            rest |= self.package_files
            return _load_robot(self.robot_file or name, xacro_args | self.xacro_args, **rest)

        if self.is_robot:
            return first_scene(robot_loader(self.source, {}))
        if self.source.lower().endswith(ENDING):
            return load_run(Path(self.source), self.allow_xacro, robot_loader)
        scene = read_scene(self.source, allow_xacro=self.allow_xacro, robot_loader=robot_loader)
        return with_all_poses_taught(scene)
