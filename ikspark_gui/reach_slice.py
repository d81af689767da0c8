"""A plane of target positions, each given its verdict in the background."""

import math
import os
import threading
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from ikspark.model.scene import Scene
from ikspark.model.transforms import Array, apply, invert, pose_matrix, vec3
from ikspark.workbench.solving import Survey, process_pool
from ikspark_gui import edits
from ikspark_gui.document import Document
from ikspark_gui.tasks import Tasks

VERDICTS = ("pending", "solved", "infeasible", "undecided")
_SECONDS_PER_CELL = 0.7
_FINER = 5  # times as many points a side are tried against the proofs, which costs no solve


class ReachSlice(QObject):
    """`cells[i, j]` indexes VERDICTS, for the point at (i, j) in the x-y plane of `pose`.

    `proved` marks, on a finer grid, all that the cells' proofs rule out.
    """

    changed = Signal()
    laid = Signal()  # a new slice, which the camera should take in
    _decided = Signal(object, object, object)

    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__()
        self._document, self._tasks = document, tasks
        self.visible = self.running = self.position_only = False
        self.pose, self.side, self.count, self.target = np.eye(4), 2.0, 21, 0
        self.cells = np.zeros((self.count, self.count), int)
        self.proved = np.zeros((1, 1), bool)
        self._cancel = threading.Event()
        self._question: object = None
        self._soon = QTimer(self, singleShot=True, interval=250)
        self._soon.timeout.connect(self._survey)
        self._decided.connect(self._record)
        document.changed.connect(self._on_edit)
        document.gesture_ended.connect(self._on_release)

    def show(self, normal_axis: int) -> None:
        """A slice through the selected target, across one of the world's axes."""
        scene, selection = self._document.scene, self._document.selection
        self.target = selection.index if selection.kind == "target" else 0
        target = scene.targets[self.target]
        lengths = [np.linalg.norm(j.origin[:3, 3]) for j in scene.robot.chain(target.link)]
        self.side = (
            round(2.1 * max(float(sum(lengths)) * 0.8, float(np.linalg.norm(target.position))), 2)
            or 1.0
        )
        centre = np.zeros(3)
        centre[normal_axis] = target.position[normal_axis]
        self.pose = pose_matrix(centre, np.roll(np.eye(3), -(normal_axis + 1), axis=1))
        self.visible = True
        self.laid.emit()
        self.restart()

    def hide(self) -> None:
        self.visible = False
        self.cancel()

    def cancel(self) -> None:
        self._cancel.set()
        self._soon.stop()
        self.running = False
        self.changed.emit()

    def restart(self) -> None:
        """Empty the cells, and fill them again once the user has stopped moving things."""
        self.cells = np.zeros((self.count, self.count), int)
        self.proved = np.zeros((1, 1), bool)
        self._question = self._asked()
        self.cancel()
        if self.visible and self._document.gesture is None:
            self._soon.start()

    def _points(self, cells: Array, count: int) -> Array:
        """The centres of cells (..., 2) of a grid with `count` a side."""
        return ((cells + 0.5) / count - 0.5) * self.side @ self.pose[:3, :2].T + self.pose[:3, 3]

    def point(self, i: int, j: int) -> Array:
        return self._points(np.array([i, j]), self.count)

    def cell_at(self, point: Array) -> tuple[int, int] | None:
        i, j = np.floor((apply(invert(self.pose), point)[:2] / self.side + 0.5) * self.count)
        return (int(i), int(j)) if min(i, j) >= 0 and max(i, j) < self.count else None

    def _scene_at(self, scene: Scene, point: Array) -> Scene:
        targets = list(scene.targets)
        targets[self.target] = replace(targets[self.target], position=vec3(point))
        if self.position_only:
            targets[self.target] = replace(targets[self.target], quat_xyzw=None, axis=None)
        plain = tuple(replace(target, path=()) for target in targets)
        return replace(scene, targets=plain, closest=False, start=None)

    def _asked(self) -> Scene | None:
        """The scene, but for where the surveyed target happens to be."""
        scene = self._document.scene
        if not self.visible or self.target >= len(scene.targets):
            return None
        return self._scene_at(edits.as_problem(scene), np.zeros(3))

    def _on_edit(self) -> None:
        if self.visible and (asked := self._asked()) != self._question:
            self.hide() if asked is None else self.restart()

    def _on_release(self) -> None:
        if self.visible and not self.running and not self.cells.any():
            self._soon.start()

    def _survey(self) -> None:
        self._cancel = cancel = threading.Event()
        self.running = True
        # Coarse to fine, so that the outline shows early.
        cells = np.array(
            sorted(product(range(self.count), repeat=2), key=lambda c: -math.gcd(8, *c))
        )
        points, side = self._points(cells, self.count), _FINER * self.count
        fine = self._points(np.indices((side, side)).reshape(2, -1).T, side)
        survey = Survey(self._scene_at(self._document.scene, np.zeros(3)), self.target)
        options = {"time_limit": _SECONDS_PER_CELL, "restarts": 3, "postures": 1, "shortcuts": True}

        def work() -> None:
            workers = max(1, min((os.cpu_count() or 2) - 1, 8))  # a core stays with the window
            proved = np.zeros(len(fine), bool)
            with process_pool(workers) as pool:
                for found in survey.verdicts(points, pool, explain=False, **options):
                    if cancel.is_set():
                        return
                    if "infeasible" in found.values():
                        proved[~proved] = survey.proved(fine[~proved])
                    statuses = {tuple(cells[number]): status for number, status in found.items()}
                    self._decided.emit(
                        cancel, list(statuses.items()), proved.reshape(side, side).copy()
                    )

        def ended(error: Exception | None) -> None:
            if not cancel.is_set():
                self.cancel()
                if error is not None:
                    raise error

        self._tasks.run("", work, ended, ended)
        self.changed.emit()

    def _record(self, cancel: threading.Event, statuses: list[Any], proved: Array) -> None:
        if not cancel.is_set():
            for cell, status in statuses:
                self.cells[cell] = VERDICTS.index(status)
            self.proved = proved
            self.changed.emit()
