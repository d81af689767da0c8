"""Following the open scene's files as other programs change them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer

from ikspark.formats.robots.loading import load_robot
from ikspark.formats.scenes.overwriting import files_of
from ikspark.formats.scenes.scene_file import lost_meshes
from ikspark.formats.text.files import digest_of
from ikspark.formats.text.private_paths import without_folders
from ikspark.geometry.collision_model import reread_meshes
from ikspark.geometry.exact.meshes import file_stamp
from ikspark.model.phrases import listed
from ikspark.model.robot import Doubt, Robot
from ikspark.model.scene import Scene
from ikspark_gui.actions.preparing import prepare
from ikspark_gui.state.document import Snapshot
from ikspark_gui.state.session import Session

_INTERVAL_MS = 1000
Stamps = dict[Path, object]


def _with_robot(scene: Scene, fresh: Robot) -> Scene:
    """Put a robot that was read again into a scene. Its limits may have narrowed."""
    robot = fresh.with_changes_of(scene.robot)
    postures = tuple(replace(kept, joints=robot.fitted(kept.joints)[0]) for kept in scene.postures)
    locked, old, new = robot.fitted(scene.locked)[0], scene.robot.obstacles, robot.obstacles
    # An MJCF's own obstacles follow its file, but for those that the user has edited or deleted.
    added = [solid for solid in new if solid not in old]
    edited = {solid.name for solid in old if solid not in scene.obstacles}
    stale = [k for k, solid in enumerate(scene.obstacles) if solid in old and solid not in new]
    obstacles = (*scene.obstacles, *(solid for solid in added if solid.name not in edited))
    changed = replace(scene, robot=robot, postures=postures, locked=locked, obstacles=obstacles)
    return changed.without_obstacles(stale) if stale else changed


def _outdated(robot: Robot, cause: str) -> Robot:
    """Return the robot with a doubt that no scene can overrule, so that it gets no verdict."""
    doubts = (Doubt("", cause), *(doubt for doubt in robot.published.doubts if doubt.subject))
    digest = f"{robot.digest.partition('/')[0]}/{digest_of(cause)}"
    return replace(robot.published, digest=digest, doubts=doubts).with_changes_of(robot)


class DiskWatch(QObject):
    """Reads the robot and the meshes again when they change, and says when the scene's file does.

    It polls, since editors replace files and network drives send no events. `reopen` opens a file.
    """

    def __init__(self, session: Session, reopen: Callable[[str], object]) -> None:
        super().__init__()
        self._session, self._document, self._reopen = session, session.document, reopen
        self._stamps: dict[object, Stamps] = {}  # by robot, since Undo may bring back an old one
        self._failure: tuple[Stamps, Scene | None] = {}, None  # of the last reading, if it failed
        self._own_stamp: object = None
        self._is_reading = False
        self._timer = QTimer(self, interval=_INTERVAL_MS)
        self._timer.timeout.connect(self.check)
        self._timer.start()
        self._document.opened.connect(self._stamps.clear)
        self._document.changed.connect(self._on_edit)
        session.acted.connect(lambda _: self.check())

    def _known(self, scene: Scene) -> Stamps:
        """Return the stamps that the scene's files had when it was given them."""
        known = self._stamps.setdefault((scene.robot.source, scene.robot.digest), {})
        return {
            f: known[f] if f in known else known.setdefault(f, file_stamp(f))
            for f in files_of(scene)
        }

    def _on_edit(self) -> None:
        if self._document.gesture is None:
            self._known(self._document.scene)

    def check(self) -> None:
        """Look at the files now, unless a drag is under way."""
        if self._document.gesture is None and not self._is_reading:
            self._check_scene_file()
            self._check_parts()

    def _check_scene_file(self) -> None:
        document, notices = self._document, self._session.notices
        before, self._own_stamp = self._own_stamp, file_stamp(document.path)
        if document.path is None or self._own_stamp == before:
            return
        if self._own_stamp is None:
            document.history.resetClean()
        elif document.has_changed_on_disk:
            reopen = partial(self._reopen, str(document.path))
            notices.tell(f"{document.path.name} has changed on disk.", ("Open it again", reopen))

    def _check_parts(self) -> None:
        scene = self._document.scene
        known = self._known(scene)
        stamps = {file: file_stamp(file) for file in known}
        is_outdated = any(not doubt.subject for doubt in scene.robot.doubts)
        if (stamps == known and not is_outdated) or (
            stamps == self._failure[0] and scene is self._failure[1]
        ):
            return
        names = listed([file.name for file in known if stamps[file] != known[file]]) or "The robot"
        source, self._is_reading = scene.robot.source, True

        def read() -> Robot:
            robot = load_robot(
                source.reference,
                xacro_args=dict(source.xacro_args),
                mesh_folders=source.mesh_folders,
                srdf=source.srdf,
                urdf=source.urdf,
            )
            # Robots compare by their text, so a changed mesh alone would not be solved for again.
            robot = replace(robot, digest=f"{robot.digest}/{digest_of(repr(stamps))}")
            prepare(_with_robot(scene, robot))
            return robot

        def show(robot: Robot) -> None:
            document, self._is_reading = self._document, False
            if document.scene is scene:  # or else the next check reads it again
                self._stamps[source, robot.digest] = dict(stamps)
                changed = _with_robot(scene, robot)
                posture = changed.robot.complete(changed.robot.fitted(document.posture)[0])
                document.restore(Snapshot(changed, posture, document.selections))
                self._session.notices.mention(f"Read again after a change on disk: {names}.")

        def fail(error: Exception) -> None:
            self._is_reading = False
            if self._document.scene is scene:
                self._withdraw_verdict(
                    known, stamps, f"after a change on disk, {names} cannot be read"
                )
                self._session.notices.tell_until_edit(
                    f"A changed file cannot be used: {without_folders(str(error))}"
                )

        self._session.tasks.run(f"Reading {names} again…", read, show, fail)

    def _withdraw_verdict(self, known: Stamps, stamps: Stamps, cause: str) -> None:
        """Give no verdict until the files can be read. An edit has them tried again."""
        document, scene = self._document, self._document.scene
        if lost_meshes(scene):
            reread_meshes()
            self._session.solving.forget_run()
        elif (robot := _outdated(scene.robot, cause)) != scene.robot:
            self._stamps[robot.source, robot.digest] = known
            document.restore(replace(document.snapshot, scene=replace(scene, robot=robot)))
        self._failure = stamps, document.scene

    def shut_down(self) -> None:
        self._timer.stop()
