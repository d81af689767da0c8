"""Opening scenes, robots, runs and lessons, and importing into the scene.

Reading happens off the UI thread, and the open scene stays as it was if it fails.
"""

import shlex
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ikspark.errors import InputError
from ikspark.formats.imports import Imported, import_start
from ikspark.formats.robots import RobotNotFound, is_robot_name, load_robot
from ikspark.formats.run_file import ENDING, Recording, load_run
from ikspark.formats.scene_file import examples, read_scene
from ikspark.formats.xacro_files import XacroFailed, XacroNeedsConsent, parse_arguments
from ikspark.geometry.collision_model import exempt_pairs_of
from ikspark.geometry.sphere_model import robot_spheres
from ikspark.model.phrases import counted
from ikspark.model.robot import Robot
from ikspark.model.scene import Scene
from ikspark.model.suggestions import first_scene, target_at, tip_links
from ikspark_gui.actions.dialogs import Dialogs
from ikspark_gui.actions.saving import Saver
from ikspark_gui.lessons.guide import Guide
from ikspark_gui.lessons.lesson_file import Lesson, find_lesson, load_lesson
from ikspark_gui.session import Session
from ikspark_gui.viewport.robot_meshes import meshes_of
from ikspark_gui.widgets.text import ask

ROBOT_FILES = "Robots (*.urdf *.URDF *.xacro *.xml)"
_MOST_RECENT = 10


@dataclass(frozen=True)
class _Wish:
    """What to open, and what the user has so far answered about it."""

    source: str
    allow_xacro: bool = False
    xacro_args: dict[str, str] = field(default_factory=dict)
    robot_file: Path | None = None  # in place of a scene's own, which is gone
    recovered: Callable[[], object] | None = None
    origin: Path | None = None  # the scene file that a recovered copy is saved to

    @property
    def is_bundled(self) -> bool:
        return (self.source in examples() and not Path(self.source).is_file()) or is_robot_name(
            self.source
        )

    @property
    def is_robot(self) -> bool:
        return self.source not in examples() and Path(self.source).suffix.lower() not in (
            ".json",
            ENDING,
        )

    def load(self) -> Scene | Recording:
        def robot_loader(name: str, xacro_args: dict[str, str], **rest: Any) -> Robot:
            return load_robot(
                self.robot_file or name, xacro_args=xacro_args | self.xacro_args, **rest
            )

        if self.is_robot:
            return first_scene(load_robot(self.source, xacro_args=self.xacro_args))
        if self.source.lower().endswith(ENDING):
            return load_run(Path(self.source), self.allow_xacro, robot_loader)
        return read_scene(self.source, allow_xacro=self.allow_xacro, robot_loader=robot_loader)


def _prepare(scene: Scene) -> None:
    """Fill the caches that drawing reads, so that the UI thread never loads a mesh."""
    meshes_of(scene.robot)
    robot_spheres(scene.robot)
    exempt_pairs_of(scene)


class Opener:
    def __init__(self, session: Session, dialogs: Dialogs, saver: Saver, guide: Guide) -> None:
        self._session, self._dialogs, self._saver, self._guide = session, dialogs, saver, guide
        self._latest: object = None
        session.saved.connect(self._on_saved)

    @property
    def recent(self) -> list[str]:
        return list(self._session.settings.value("recent", [], list))  # type: ignore[call-overload]

    def _remember(self, path: Path) -> None:
        recent = dict.fromkeys([str(path.absolute()), *self.recent])
        self._session.settings.setValue("recent", list(recent)[:_MOST_RECENT])

    def _on_saved(self, path: Path) -> None:
        if path == self._session.document.path:
            self._remember(path)

    def choose(self, filters: str) -> None:
        self._dialogs.open_file("Open", filters, lambda path: self.open(str(path)))

    def open(
        self, source: str, *, allow_xacro: bool = False, xacro_args: dict[str, str] | None = None
    ) -> None:
        if source.lower().endswith((".yaml", ".yml")):
            self.open_lesson(source)
        else:
            self._saver.before_losing_changes(
                lambda: self._read(_Wish(source, allow_xacro, xacro_args or {}))
            )

    def recover(self, file: Path, origin: Path | None, then: Callable[[], object]) -> None:
        wish = _Wish(str(file), recovered=then, origin=origin)
        self._saver.before_losing_changes(lambda: self._read(wish))

    def open_lesson(self, number_or_path: str) -> None:
        def work() -> Lesson:
            lesson = load_lesson(find_lesson(number_or_path))
            for scene in lesson.scenes:
                _prepare(scene)
            return lesson

        self._saver.before_losing_changes(
            lambda: self._load("Opening the lesson…", work, self._guide.begin)
        )

    def _load(
        self,
        label: str,
        work: Callable[[], Any],
        done: Callable[[Any], object],
        failed: Callable[[Exception], object] | None = None,
    ) -> None:
        """The newest request wins; and edits made while a file loads are not dropped unasked."""
        self._latest = ticket = object()
        before = self._session.scene

        def deliver(loaded: Any) -> None:
            if self._latest is ticket and self._session.scene is before:
                done(loaded)
            elif self._latest is ticket:
                self._saver.before_losing_changes(lambda: done(loaded))

        self._session.tasks.run(label, work, deliver, failed)

    def _read(self, wish: _Wish) -> None:
        def work() -> Scene | Recording:
            loaded = wish.load()
            _prepare(loaded if isinstance(loaded, Scene) else loaded.scene)
            return loaded

        label = f"Opening {Path(wish.source).name}…"
        self._load(
            label,
            work,
            lambda loaded: self._show(wish, loaded),
            lambda error: self._ask(wish, error),
        )

    def _show(self, wish: _Wish, loaded: Scene | Recording) -> None:
        session, path = self._session, Path(wish.source).absolute()
        if isinstance(loaded, Recording):
            session.replay(loaded)
        else:
            own_file = not (wish.is_robot or wish.is_bundled or wish.recovered)
            session.open(loaded, path if own_file else wish.origin)
        if wish.robot_file or wish.recovered:
            session.document.history.resetClean()
        if wish.recovered:
            wish.recovered()
        elif not wish.is_bundled:
            self._remember(path)
        if wish.is_robot:
            target = session.scene.targets[0]
            only = (
                "" if target.quat_xyzw else " Its position only, as it has fewer than six joints."
            )
            session.tell(
                f"The target is for the link '{target.link}'.{only}",
                ("Choose another…", self.choose_tip),
            )
        self._mention_problems()

    def _mention_problems(self) -> None:
        session, robot = self._session, self._session.scene.robot
        if missing := robot.missing_meshes:
            more = f" and {counted(len(missing) - 1, 'other')}" if len(missing) > 1 else ""
            name = missing[0].replace("\\", "/").rpartition("/")[2]
            session.tell(
                f"Meshes not found, and drawn as stand-ins: {name}{more}.",
                ("Find folder…", self.choose_mesh_folder),
            )
        if notes := (*meshes_of(robot).problems, *robot.notices):
            rest = (
                "All notes…",
                lambda: ask(self._dialogs.parent, "Notes on this robot", "\n\n".join(notes[:25])),
            )
            session.tell(notes[0], *[rest] * (len(notes) > 1))

    def _ask(self, wish: _Wish, error: Exception) -> None:
        """Where the user can supply what is lacking, ask for it and read again."""
        parent = self._dialogs.parent
        if not parent.property("attended"):
            self._session.report(error)
        elif isinstance(error, XacroNeedsConsent):
            text = (
                f"This scene's robot is the xacro file {error.path}.\n\nExpanding it evaluates "
                "the expressions in it. Do so only if you trust where it came from."
            )
            ask(
                parent,
                "Expand xacro?",
                text,
                [("Expand", lambda: self._read(replace(wish, allow_xacro=True)))],
            )
        elif isinstance(error, XacroFailed) and error.declared:
            dialog = self._dialogs.value_dialog(
                "xacro arguments", f"{error}\n\nArguments, as NAME:=VALUE with spaces between:"
            )
            dialog.setTextValue(
                shlex.join(f"{name}:={value}" for name, value in wish.xacro_args.items())
            )
            dialog.textValueSelected.connect(
                lambda text: self._read(replace(wish, xacro_args=_arguments(text)))
            )
            dialog.open()
        elif isinstance(error, RobotNotFound) and not wish.is_robot:

            def find() -> None:
                self._dialogs.open_file(
                    "Find the scene's robot",
                    ROBOT_FILES,
                    lambda file: self._read(replace(wish, robot_file=file)),
                )

            ask(parent, "The robot is missing", str(error), [("Find it…", find)])
        else:
            self._session.report(error)

    def choose_tip(self) -> None:
        session, robot = self._session, self._session.scene.robot

        def aim(link: str) -> None:
            targets = (target_at(robot, link, session.document.posture), *session.scene.targets[1:])
            session.document.edit(replace(session.scene, targets=targets), "Choose tip link")

        dialog = self._dialogs.value_dialog("Tip link", "The link that should reach the target:")
        dialog.setComboBoxItems(tip_links(robot))
        dialog.setOption(dialog.InputDialogOption.UseListViewForComboBoxItems)
        dialog.textValueSelected.connect(aim)
        dialog.open()

    def choose_mesh_folder(self) -> None:
        self._dialogs.open_folder("The folder that holds the meshes", self.use_mesh_folder)

    def use_mesh_folder(self, folder: Path) -> None:
        session, before = self._session, self._session.scene
        source = before.robot.source

        def work() -> Robot:
            robot = load_robot(
                source.reference,
                xacro_args=dict(source.xacro_args),
                mesh_folders=[*source.mesh_folders, folder],
            )
            _prepare(replace(before, robot=robot))
            return robot

        def done(robot: Robot) -> None:
            if session.scene.robot == before.robot:
                session.document.edit(replace(session.scene, robot=robot), "Find meshes")
                self._mention_problems()

        session.tasks.run("Loading meshes…", work, done)

    def choose_import(
        self, title: str, filters: str, reader: Callable[[Scene, Path], Imported]
    ) -> None:
        self._dialogs.open_file(title, filters, lambda path: self.import_file(path, reader))

    def import_file(self, path: Path, reader: Callable[[Scene, Path], Imported]) -> None:
        session, before = self._session, self._session.scene

        def work() -> Imported:
            imported = reader(before, path)
            _prepare(imported[0])
            return imported

        def done(imported: Imported) -> None:
            scene, notes = imported
            if session.scene is not before:
                raise InputError(
                    f"The scene was edited while {path.name} was read; import it again."
                )
            posture = scene.robot.complete(scene.start) if reader is import_start else None
            session.document.edit(scene, "Import", posture=posture)
            session.tell(" ".join(notes[:4]))

        session.tasks.run(f"Reading {path.name}…", work, done)


def _arguments(text: str) -> dict[str, str]:
    try:
        return parse_arguments(shlex.split(text))
    except ValueError as error:
        raise InputError(f"The xacro arguments cannot be read: {error}") from None
