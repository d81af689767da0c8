"""Saving the scene, asking before it is lost, and exporting."""

import operator
import pprint
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QApplication, QWidget

from ikspark.editing import edits
from ikspark.editing.kept_postures import rechecked
from ikspark.errors import IksparkError, InputError
from ikspark.formats.exchange import exports, moveit_scene
from ikspark.formats.exchange.curobo import spheres_yaml
from ikspark.formats.exchange.posture_set import PostureSet
from ikspark.formats.scenes import unpacking
from ikspark.formats.scenes.overwriting import files_of
from ikspark.formats.scenes.packing import pack_scene
from ikspark.formats.scenes.run_file import ENDING, save_run
from ikspark.formats.scenes.scene_file import lost_meshes, save_scene
from ikspark.formats.text.files import write_atomically
from ikspark.model.obstacles import Mesh, Obstacle
from ikspark.model.phrases import quoted
from ikspark.model.scene import Scene
from ikspark_gui.actions import pictures
from ikspark_gui.actions.dialogs import Dialogs
from ikspark_gui.actions.scene_commands import shown_posture
from ikspark_gui.plots.canvas import Canvas
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.solids_layer import bounding_box, refresh_surface
from ikspark_gui.viewport.view import View
from ikspark_gui.widgets.text import ask

_POSTURE_KINDS = {ending: text for ending, (text, _) in exports.WRITERS.items()}


class Saver:
    """Saves and exports. It asks for a file's name where it needs one, and reports failures."""

    def __init__(self, session: Session, view: View, dialogs: Dialogs) -> None:
        self._session, self._view, self._dialogs = session, view, dialogs
        dialogs.protected = self._own_files
        # Whoever keeps work off screen asks about it here, and then calls the argument.
        self.before_losing_other_work: Callable[[Callable[[], object]], object] = operator.call

    def _own_files(self) -> list[Path]:
        document = self._session.document
        return [*filter(None, [document.path]), *files_of(document.scene)]

    def snapshot(self) -> Scene:
        """Return the scene as it is saved, with the camera and the posture on screen."""
        document = self._session.document
        return replace(document.scene, camera=self._view.camera.saved, shown=document.posture)

    def save(self, then: Callable[[], object] = lambda: None) -> None:
        """Save the scene to its file, and call `then` only once that has been done."""
        if (path := self._session.document.path) is None:
            self.save_as(then)
        elif self._session.document.has_changed_on_disk:
            text = f"{path.name} was changed by another window or program since it was read here."
            choices = (
                ("Save as…", lambda: self.save_as(then)),
                ("Overwrite it", lambda: self.save_to(path, then)),
            )
            ask(self._dialogs.parent, "The file has changed", text, choices)
        else:
            self.save_to(path, then)

    def save_as(self, then: Callable[[], object] = lambda: None) -> None:
        path, work = self._session.document.path, self._session.scene.hand_in
        unsaved = (
            re.sub(r"\W+", "-", f"{work.student} {work.exercise}".strip()) if work else "scene"
        )
        name = path.stem if path else unsaved
        self._dialogs.save_file(
            "Save scene",
            {".json": "Scene"},
            name,
            lambda path: self.save_to(path, then),
            is_export=False,
        )

    def save_to(self, path: Path, then: Callable[[], object] = lambda: None) -> None:
        if lost := list(lost_meshes(self._session.scene)):
            self._ask_about_lost(lost, partial(self.save_to, path, then))
            return
        try:
            save_scene(self.snapshot(), path)
        except IksparkError as error:
            self._session.notices.report(error)
            return
        self._session.document.mark_saved(path)
        self._session.notices.saved.emit(path)
        then()

    def _ask_about_lost(self, lost: list[Mesh], save: Callable[[], object]) -> None:
        """Offer to replace a mesh whose file is gone, since the saved scene would not open."""
        document, file = self._session.document, Path(lost[0].file)

        def replace_by(stand_in: Callable[[Mesh], Obstacle]) -> None:
            scene = document.scene
            solids = {each: edits.solid(scene, each) for each in edits.all_solids(scene)}
            changes = {
                each: stand_in(solid)
                for each, solid in solids.items()
                if isinstance(solid, Mesh) and solid.file == lost[0].file
            }
            document.edit(edits.with_solids(scene, changes), "Replace the mesh")
            save()

        def as_box(mesh: Mesh) -> Obstacle:
            kept = {key: getattr(mesh, key) for key in ("name", "hidden", "group", "locked")}
            return replace(bounding_box(mesh), **kept)

        def found(path: Path) -> None:
            refresh_surface(replace(lost[0], file=str(path)))  # raises if that is no mesh either
            replace_by(lambda mesh: replace(mesh, file=str(path)))

        find = partial(
            self._dialogs.open_file, f"Find {file.name}", f"Meshes (*{file.suffix})", found
        )
        text = f"{file.name} is gone or cannot be read, so the saved scene would not open."
        choices = ("Find it…", find), ("Use its bounding box", partial(replace_by, as_box))
        ask(self._dialogs.parent, "A mesh is missing", text, choices)

    def before_losing_changes(self, then: Callable[[], object]) -> None:
        """Call `then`, after asking about all unsaved work, on screen or not."""
        document = self._session.document
        is_kept = document.is_scratch and document.has_edits and not self._session.look.presenting
        go_on = partial(self.before_losing_other_work, then)
        self._offer_to_save(go_on) if is_kept else self.before_losing_scene(go_on)

    def before_losing_scene(self, then: Callable[[], object]) -> None:
        """Call `then`, after offering to save the changes on screen, if they are worth keeping."""
        self._offer_to_save(then) if self._session.document.has_unsaved_work else then()

    def _offer_to_save(self, then: Callable[[], object]) -> None:
        document = self._session.document
        choices = ("Save", lambda: self.save(then)), ("Discard changes", then)
        text = "The scene has changes that are not saved."
        if document.path is not None and not document.path.exists():
            text = f"{document.path.name} is no longer on disk, so this is the scene's only copy."
        ask(self._dialogs.parent, "Unsaved changes", text, choices)

    def _export(
        self,
        title: str,
        kinds: dict[str, str],
        name: str,
        write: Callable[[Path], list[str] | None],
    ) -> None:
        """Ask for a file and `write` it off the UI thread. Show the notices that that returns."""
        session = self._session

        def chosen(path: Path) -> None:
            def done(notices: list[str] | None) -> None:
                session.notices.saved.emit(path)
                if notices:
                    session.notices.tell_until_edit(" ".join(notices))

            session.tasks.run("Writing…", lambda: write(path), done)

        self._dialogs.save_file(title, kinds, name, chosen)

    def pack(self) -> None:
        """Write the scene, its robot and every mesh as one zip."""
        scene, own = self.snapshot(), self._session.document.path

        def write(path: Path) -> list[str]:
            pack_scene(scene, path, force=True)
            notices = [f"{path.name} holds all that the scene needs, and opens anywhere."]
            if missing := scene.robot.missing_meshes:
                notices = [f"{path.name} lacks the meshes that were not found: {quoted(missing)}."]
            return notices

        kinds = {unpacking.ENDING: "Packed scene"}
        self._export("Pack the scene", kinds, own.stem if own else "scene", write)

    def export_obstacles(self) -> None:
        scene, kinds = self._session.scene, {moveit_scene.ENDING: "MoveIt scene"}
        self._export(
            "Export the obstacles", kinds, "cell", partial(exports.export_obstacles, scene)
        )

    def export_posture(self) -> None:
        """Export the posture on screen, marked with its status if it does not solve the scene."""
        kept = shown_posture(self._session, "posture")
        title = (
            "Export the posture"
            if kept.status == "solved"
            else f"Export the posture (marked '{kept.status}', not solved)"
        )
        scene = self._session.scene
        postures = PostureSet(scene.robot, (kept,), tools=scene.tools)
        self._export(title, _POSTURE_KINDS, "posture", partial(exports.export_postures, postures))

    def export_kept(self) -> None:
        """Export the kept postures, each with the status that it has in the scene as it is."""
        scene = self._session.scene

        def write(path: Path) -> list[str]:
            checked = [rechecked(scene, kept) for kept in scene.postures]
            postures = tuple(kept for kept, _ in checked)
            exports.export_postures(PostureSet(scene.robot, postures, tools=scene.tools), path)
            faults = [f"'{k.name}' is marked '{k.status}': {why}." for k, why in checked if why]
            return faults[:2] + ([f"And {len(faults) - 2} more."] if len(faults) > 2 else [])

        self._export("Export the kept postures", _POSTURE_KINDS, "postures", write)

    def export_answer(self) -> None:
        if run := self._session.solving.recording:
            kinds = {".json": "Answer, for 'ikspark verify'"}
            self._export(
                "Export the answer",
                kinds,
                "answer",
                lambda path: exports.export(run.scene, run.result, path, force=True),
            )

    def export_spheres(self) -> None:
        scene = self._session.scene
        self._export(
            "Export spheres",
            {".yml": "cuRobo spheres"},
            "spheres",
            lambda path: write_atomically(path, spheres_yaml(scene)),
        )

    def save_run(self) -> None:
        if run := self._session.solving.recording:
            run = replace(run, scene=replace(run.scene, camera=self._view.camera.saved))
            self._export("Save the run", {ENDING: "Run"}, "run", lambda path: save_run(run, path))

    def copy_posture(self) -> None:
        """Copy the posture to the clipboard, with a comment if it does not solve the scene."""
        kept = shown_posture(self._session, "")
        note = "" if kept.status == "solved" else f"  # {kept.status}, not solved"
        QApplication.clipboard().setText(pprint.pformat(kept.joints, sort_dicts=False) + note)

    def _save_here(
        self, title: str, kinds: dict[str, str], write: Callable[[Path], object]
    ) -> None:
        """Ask for a file and `write` it on the UI thread, where pictures must be drawn."""

        def chosen(path: Path) -> None:
            if path.suffix.lower() not in kinds:
                raise InputError(f"{path}: the name must end in {' or '.join(kinds)}.")
            if write(path) is None:
                self._session.notices.saved.emit(path)

        self._dialogs.save_file(title, kinds, "picture", chosen)

    def save_picture(self, source: QWidget) -> None:
        self._save_here(
            "Save a picture",
            {".png": "PNG"},
            lambda path: pictures.save_picture(pictures.picture_of(source, self._view), path),
        )

    def save_plot(self, plot: Canvas) -> None:
        self._save_here(
            "Save the plot",
            {".svg": "SVG", ".csv": "CSV"},
            lambda path: pictures.save_plot(plot, path),
        )

    def save_animation(self, source: QWidget) -> None:
        def record(path: Path) -> object:
            return pictures.GifRecorder(self._session, self._view, source, path)

        self._save_here("Save an animation", {".gif": "Animated GIF"}, record)
