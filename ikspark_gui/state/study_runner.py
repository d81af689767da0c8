"""Running the study on show in other processes, and again whenever an edit outdates it."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from ikspark.batch.process_pool import usable_cores
from ikspark.batch.workers import Processes
from ikspark.editing import edits
from ikspark.errors import InputError
from ikspark.model.items import Frame
from ikspark.model.scene import Scene
from ikspark.model.study import Study, StudyPose
from ikspark.model.transforms import NO_TURN, ORIGIN
from ikspark.studies.findings import UNCHECKED, UNDECIDED, Findings
from ikspark.studies.floor_map import FloorMap, Rectangle
from ikspark.studies.layouts import Layout, coarse_to_fine, layout_of
from ikspark.studies.placement import BaseSearch
from ikspark.studies.proved_area import ProvedArea
from ikspark.studies.verdicts import PoseSolver, cell_of, scene_at, without_poses
from ikspark_gui.jobs.background import BackgroundJob
from ikspark_gui.state.document import Document

_STILL_MS = 250  # after an edit, before the run begins again
_REDRAW_MS = 300
_TILE_SHARE = 0.1  # of the time limit, for each tile of a slice, so that the picture fills quickly
_MOST_PROCESSES = 8
_MORE_PATIENCE = 4
_ANYWHERE = StudyPose("", ORIGIN, NO_TURN)
Cancelled = Callable[[], bool]


@dataclass(eq=False)
class Results:
    """A study's verdicts for one state of the scene, filled in by a background thread."""

    scene: Scene
    study: Study
    layout: Layout | None = None
    findings: Findings | None = None
    area: ProvedArea | None = None
    fault: str = ""
    patience: int = 1  # times the usual time limit

    @property
    def is_complete(self) -> bool:
        return bool(self.fault) or (
            self.findings is not None and bool(self.findings.statuses.all())
        )


@dataclass(eq=False)
class Floor:
    """A search for a base. It stays true while only the base moves about the floor."""

    scene: Scene
    map: FloorMap | None = None


def _question(scene: Scene, study: Study) -> tuple[Scene, Study]:
    """Return all that the verdicts depend on, which leaves out the studied target's pose."""
    scene = replace(edits.as_problem(scene), start=None, closest=False)
    if 0 <= study.target < len(scene.targets):
        scene = scene_at(scene, study, _ANYWHERE)
    return scene, replace(study, name="")


def _is_same_floor(old_scene: Scene, old_study: Study, scene: Scene, study: Study) -> bool:
    keeps_height_and_tilt = np.allclose(old_scene.base.pose[2], scene.base.pose[2], atol=1e-9)
    moved_back = replace(scene, base=old_scene.base)
    return keeps_height_and_tilt and _question(moved_back, study) == _question(old_scene, old_study)


class StudyRunner(QObject):
    """Runs the study on show, number `index`. `chosen` is the pose last gone to.

    The study and the search for a base take turns with the worker processes.
    """

    changed = Signal()
    laid = Signal()  # something new is on show, which the camera and the panel should take in
    previewed = Signal(object)  # the posture, or None, of a pose that the target was not sent to
    floor_begun = Signal(object)  # the rectangle

    def __init__(self, document: Document, report: Callable[[Exception], None]) -> None:
        super().__init__()
        self._document, self._report, self._job = document, report, BackgroundJob()
        self.index: int | None = None
        self.results: Results | None = None
        self.floor: Floor | None = None
        self.chosen: int | None = None
        self.doing = ""  # "study" or "floor"
        self._studies: tuple[Study, ...] = ()
        self._is_stopped = False
        # One core stays with the window.
        self._workers = Processes(min(max(usable_cores() - 1, 1), _MOST_PROCESSES))
        self._soon = QTimer(self, singleShot=True, interval=_STILL_MS)
        self._soon.timeout.connect(self._go_on)
        self._redraw = QTimer(self, interval=_REDRAW_MS)
        self._redraw.timeout.connect(self._announce_news)
        self._has_news = False
        document.opened.connect(self._on_open)
        document.changed.connect(self._on_edit)
        document.selected.connect(self._on_select)
        document.gesture_ended.connect(self._soon.start)

    @property
    def study(self) -> Study | None:
        """The one on show, as the scene has it now."""
        studies = self._document.scene.studies
        return None if self.index is None or self.index >= len(studies) else studies[self.index]

    @property
    def is_running(self) -> bool:
        """Whether results are still to come."""
        has_more = self.results is not None and not self.results.is_complete
        return bool(self.doing) or (has_more and not self._is_stopped)

    def show(self, index: int | None) -> None:
        """Put one of the scene's studies on show, or none."""
        if index != self.index:
            self.index = index
            self._follow()
            if index is not None:
                self.laid.emit()

    def stop(self) -> None:
        """Stop the study, and keep the verdicts so far."""
        self._is_stopped = True
        self._halt()
        self.changed.emit()

    def resume(self) -> None:
        self._is_stopped = False
        self._go_on()
        self.changed.emit()

    def retry(self) -> None:
        """Try the undecided poses again, each for longer."""
        if (results := self.results) and results.findings and not self.is_running:
            results.findings.statuses[results.findings.statuses == UNDECIDED] = UNCHECKED
            results.patience *= _MORE_PATIENCE
            self.resume()

    def shut_down(self) -> None:
        self._is_stopped = True
        self._halt()
        self._workers.close()
        self._job.shut_down()

    def go_to(self, number: int, *, clears_path: bool = False) -> None:
        """Send the target to one of the poses, and the robot to the posture found for it.

        That would lose a path, so with one the posture is only `previewed` unless `clears_path`.
        """
        results, scene = self.results, self._document.scene
        if results is None or results.layout is None or results.fault:
            return
        pose = results.layout.pose(number)
        posture = results.findings.posture(number) if results.findings else None
        if scene.waypoint_count and not clears_path:
            self.previewed.emit(posture)
        else:
            moved = scene_at(scene, results.study, pose)
            self._document.edit(moved, f"Go to {pose.name}", posture=posture)
        self.chosen = number
        self.changed.emit()

    def search_floor(self, within: Rectangle, like: Frame, *, keep_heading: bool) -> None:
        """Map how many poses each base in the rectangle reaches, and look for the best.

        Each has the height and the tilt of the base `like`, and with `keep_heading` its heading.
        """
        if (results := self.results) is None or results.layout is None or results.fault:
            return
        self.floor = floor = Floor(replace(self._document.scene, base=like))
        study, layout = results.study, results.layout

        def work(cancelled: Cancelled) -> None:
            cell = cell_of(floor.scene, study)
            search = BaseSearch(
                cell, study, layout, within, self._workers, cancelled, keep_heading=keep_heading
            )
            floor.map = search.map
            for grown in search.steps():
                floor.map, self._has_news = grown, True

        self._start("floor", work)
        self.floor_begun.emit(within)

    def forget_floor(self) -> None:
        if self.doing == "floor":
            self._halt()
            self._soon.start()
        self.floor = None
        self.changed.emit()

    def _on_open(self) -> None:
        self.index, self.results, self.floor, self._studies = None, None, None, ()
        self._halt()
        self.changed.emit()

    def _on_select(self) -> None:
        if (selection := self._document.selection).kind == "study":
            self.show(selection.index)

    def _on_edit(self) -> None:
        """Follow an edit, and show any study that has just come into the scene."""
        before, self._studies = self._studies, self._document.scene.studies
        if len(self._studies) > len(before):
            pairs = enumerate(zip(before, self._studies, strict=False))
            self.index = None
            self.show(next((k for k, (old, new) in pairs if old != new), len(before)))
            return
        if len(self._studies) < len(before) and self.index is not None:
            shown = before[self.index]
            self.index = self._studies.index(shown) if shown in self._studies else None
        self._follow()

    def _follow(self) -> None:
        scene, study, old = self._document.scene, self.study, self.results
        if study is None or old is None:
            self.floor = None
            self._begin_again(study)
        elif _question(scene, study) == _question(old.scene, old.study):
            old.study = study  # it may have been renamed
            if self.chosen is not None and old.layout is not None:
                if old.layout.pose(self.chosen).position != scene.targets[study.target].position:
                    self.chosen = None
        else:
            if self.floor and not _is_same_floor(self.floor.scene, old.study, scene, study):
                self.floor = None
            self._begin_again(study)
        if old is not None or study is not None:
            self.changed.emit()

    def _begin_again(self, study: Study | None) -> None:
        if self.doing != "floor" or self.floor is None:
            self._halt()
        scene = replace(self._document.scene, shown=self._document.posture)
        self.results = _unchecked(scene, study, self.results) if study else None
        self.chosen, self._is_stopped = None, False
        if study is not None:
            self._soon.start()

    def _announce_news(self) -> None:
        """Signal a change only if there is one: with no GPU a frame costs many verdicts."""
        if self._has_news:
            self._has_news = False
            self.changed.emit()

    def _halt(self) -> None:
        self._job.cancel()
        self._soon.stop()
        self._redraw.stop()
        self.doing = ""

    def _go_on(self) -> None:
        results = self.results
        if results and self.is_running and not self.doing and self._document.gesture is None:
            self._start("study", lambda cancelled: self._judge(results, cancelled))

    def _judge(self, results: Results, cancelled: Cancelled) -> None:
        study = results.study
        try:
            seconds = results.scene.solver.time_limit
            if study.grid is not None and study.grid.filled:
                seconds = max(seconds * _TILE_SHARE, 0.001)
            scene = replace(results.scene, start=None)
            cell = cell_of(scene, study, explain=False, postures=1, time_limit=seconds)
            seconds = results.patience * cell.solver.time_limit
            cell = replace(cell, solver=replace(cell.solver, time_limit=seconds))
            layout = results.layout = results.layout or layout_of(cell, study)
        except InputError as error:
            results.fault = str(error)
            return
        findings = results.findings = results.findings or Findings(cell, len(layout))
        if study.grid and study.grid.filled and results.area is None:
            results.area = ProvedArea(cell, study, study.grid)
        self._has_news = True
        order = coarse_to_fine(study, len(layout))
        waiting = order[findings.statuses[order] == UNCHECKED]
        solver = PoseSolver(without_poses(study), share_proofs=results.area is not None)
        poses = (layout.pose(int(number)) for number in waiting)
        with closing(self._workers.map(cell, solver, poses, cancelled)) as verdicts:
            for number, (pose, verdict) in zip(waiting, verdicts, strict=False):
                if results.area is not None:
                    results.area.learn(pose, verdict)
                findings.record(int(number), pose.position, verdict.result)
                self._has_news = True

    def _start(self, doing: str, work: Callable[[Cancelled], None]) -> None:
        self._halt()
        self.doing = doing
        self._job.start(lambda run: work(run.cancelled), self._on_end, self._on_end)
        self._redraw.start()
        self.changed.emit()

    def _on_end(self, error: Exception | None) -> None:
        self._halt()
        self._is_stopped = self._is_stopped or error is not None
        self._soon.start()
        self.changed.emit()
        if error is not None:
            self._report(error)


def _unchecked(scene: Scene, study: Study, old: Results | None) -> Results:
    """Make results with no verdicts, but with the poses' places if those are quick to find."""
    if old and study.table is not None and study.table is old.study.table:
        return Results(scene, study, old.layout)
    return Results(scene, study, layout_of(scene, study) if study.grid else None)
