"""Bringing more into the open scene: other tools' files, missing meshes, another tip link."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from ikspark.checking.untestable import obstruction_of
from ikspark.errors import InputError
from ikspark.formats.exchange.imports import Imported, import_start
from ikspark.formats.robots.loading import load_robot
from ikspark.messages.remarks import notices_of
from ikspark.model.phrases import counted
from ikspark.model.robot import Robot
from ikspark.model.scene import Scene
from ikspark.model.suggestions import target_at, tip_links
from ikspark_gui.actions.dialogs import Dialogs
from ikspark_gui.actions.preparing import prepare
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.robot_meshes import meshes_of
from ikspark_gui.widgets.text import Choice, ask

_MOST_NOTES = 25


class Importer:
    """Reads off the UI thread, and makes each import one undo step."""

    def __init__(self, session: Session, dialogs: Dialogs) -> None:
        self._session, self._dialogs = session, dialogs

    def mention_problems(self) -> None:
        """Tell the user of missing meshes, and of what was unusual in the robot's files."""
        session, robot = self._session, self._session.scene.robot
        # Where they bar a verdict, its banner says so and has the buttons.
        if (missing := robot.missing_meshes) and not obstruction_of(session.scene):
            more = f" and {counted(len(missing) - 1, 'other')}" if len(missing) > 1 else ""
            name = missing[0].replace("\\", "/").rpartition("/")[2]
            session.notices.tell(
                f"Meshes not found, and drawn as stand-ins: {name}{more}.",
                ("Find folder…", self.choose_mesh_folder),
            )
        if notes := tuple(dict.fromkeys([*meshes_of(robot).problems, *notices_of(session.scene)])):
            choices: list[Choice] = []
            if len(notes) > 1:
                parent, everything = self._dialogs.parent, "\n\n".join(notes[:_MOST_NOTES])
                choices.append(
                    ("All notes…", lambda: ask(parent, "Notes on these files", everything))
                )
            session.notices.tell(notes[0], *choices)

    def choose_tip(self) -> None:
        """Ask for a link, and make the first target that link's."""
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
        """Load the robot again, looking for its meshes in that folder too."""
        session, before = self._session, self._session.scene
        source = before.robot.source

        def work() -> Robot:
            robot = load_robot(
                source.reference,
                xacro_args=dict(source.xacro_args),
                mesh_folders=[*source.mesh_folders, folder],
                srdf=source.srdf,
                urdf=source.urdf,
            ).with_changes_of(before.robot)
            prepare(replace(before, robot=robot))
            return robot

        def done(robot: Robot) -> None:
            is_same = robot.tested_mesh_files == before.robot.tested_mesh_files
            if is_same and robot.missing_meshes == before.robot.missing_meshes:
                session.notices.tell(f"None of the missing meshes is in '{folder.name}'.")
            elif session.scene.robot.published is before.robot.published:
                session.document.edit(replace(session.scene, robot=robot), "Find meshes")
                self.mention_problems()

        session.tasks.run("Loading meshes…", work, done)

    def choose_import(
        self, title: str, filters: str, reader: Callable[[Scene, Path], Imported]
    ) -> None:
        self._dialogs.open_file(title, filters, lambda path: self.import_file(path, reader))

    def import_file(self, path: Path, reader: Callable[[Scene, Path], Imported]) -> None:
        """Import a file. `reader` returns the scene with its contents added, and notes to show."""
        session, before = self._session, self._session.scene

        def work() -> Imported:
            imported = reader(before, path)
            prepare(imported[0])
            return imported

        def done(imported: Imported) -> None:
            scene, notes = imported
            if session.scene is not before:
                raise InputError(
                    f"The scene was edited while {path.name} was read; import it again."
                )
            posture = scene.robot.complete(scene.start) if reader is import_start else None
            session.document.edit(scene, "Import", posture=posture)
            session.notices.tell(" ".join(notes[:4]))

        session.tasks.run(f"Reading {path.name}…", work, done)
