"""Saving the scene, asking before it is lost, and exporting."""

import pprint
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QApplication, QWidget

from ikspark.errors import IksparkError, InputError
from ikspark.formats.exchange import exports
from ikspark.formats.exchange.curobo import spheres_yaml
from ikspark.formats.exchange.posture_set import PostureSet
from ikspark.formats.scenes.run_file import ENDING, save_run
from ikspark.formats.scenes.scene_file import save_scene
from ikspark.formats.text.files import write_atomically
from ikspark.model.scene import Scene
from ikspark_gui.actions import pictures
from ikspark_gui.actions.dialogs import Dialogs
from ikspark_gui.actions.scene_commands import shown_posture
from ikspark_gui.plots.canvas import Canvas
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.view import View
from ikspark_gui.widgets.text import ask

_POSTURE_KINDS = {ending: text for ending, (text, _) in exports.WRITERS.items()}


class Saver:
    """Each method asks for a file's name where it needs one, and reports any failure."""

    def __init__(self, session: Session, view: View, dialogs: Dialogs) -> None:
        self._session, self._view, self._dialogs = session, view, dialogs

    def snapshot(self) -> Scene:
        """The scene with the camera and the posture on screen, as it is saved."""
        document = self._session.document
        return replace(document.scene, camera=self._view.camera.saved, shown=document.posture)

    def save(self, then: Callable[[], object] = lambda: None) -> None:
        """`then` is called only once the scene has been saved."""
        if (path := self._session.document.path) is None:
            self.save_as(then)
        else:
            self.save_to(path, then)

    def save_as(self, then: Callable[[], object] = lambda: None) -> None:
        path, work = self._session.document.path, self._session.scene.hand_in
        unsaved = (
            re.sub(r"\W+", "-", f"{work.student} {work.exercise}".strip()) if work else "scene"
        )
        name = path.stem if path else unsaved
        self._dialogs.save_file(
            "Save scene", {".json": "Scene"}, name, lambda path: self.save_to(path, then)
        )

    def save_to(self, path: Path, then: Callable[[], object] = lambda: None) -> None:
        try:
            save_scene(self.snapshot(), path)
        except IksparkError as error:
            self._session.notices.report(error)
            return
        self._session.document.mark_saved(path)
        self._session.notices.saved.emit(path)
        then()

    def before_losing_changes(self, then: Callable[[], object]) -> None:
        """Call `then`, after offering to save any changes that are worth keeping."""
        if not self._session.document.is_modified or self._session.document.is_scratch:
            then()
            return
        choices = ("Save", lambda: self.save(then)), ("Discard changes", then)
        ask(
            self._dialogs.parent,
            "Unsaved changes",
            "The scene has changes that are not saved.",
            choices,
        )

    def _export(
        self, title: str, kinds: dict[str, str], name: str, write: Callable[[Path], object]
    ) -> None:
        session = self._session

        def chosen(path: Path) -> None:
            session.tasks.run(
                "Writing…", lambda: write(path), lambda _: session.notices.saved.emit(path)
            )

        self._dialogs.save_file(title, kinds, name, chosen)

    def _export_set(self, title: str, name: str, postures: PostureSet) -> None:
        self._export(
            title, _POSTURE_KINDS, name, lambda path: exports.export_postures(postures, path)
        )

    def export_posture(self) -> None:
        """Every format carries the status of a posture that does not solve the scene."""
        kept = shown_posture(self._session, "posture")
        title = (
            "Export the posture"
            if kept.status == "solved"
            else f"Export the posture (marked '{kept.status}', not solved)"
        )
        scene = self._session.scene
        self._export_set(title, "posture", PostureSet(scene.robot, (kept,), tools=scene.tools))

    def export_kept(self) -> None:
        scene = self._session.scene
        self._export_set(
            "Export the kept postures",
            "postures",
            PostureSet(scene.robot, scene.postures, tools=scene.tools),
        )

    def export_answer(self) -> None:
        if run := self._session.solving.recording:
            kinds = {".json": "Answer, for 'ikspark verify'"}
            self._export(
                "Export the answer",
                kinds,
                "answer",
                lambda path: exports.export(run.scene, run.result, path),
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
        """To the clipboard, with a comment if the posture does not solve the scene."""
        kept = shown_posture(self._session, "")
        note = "" if kept.status == "solved" else f"  # {kept.status}, not solved"
        QApplication.clipboard().setText(pprint.pformat(kept.joints, sort_dicts=False) + note)

    def _save_here(
        self, title: str, kinds: dict[str, str], write: Callable[[Path], object]
    ) -> None:
        """For what must be drawn on the UI thread."""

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
