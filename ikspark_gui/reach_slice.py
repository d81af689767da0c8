"""A plane of target positions, each given its verdict in the background."""

import os
import threading
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import replace
from itertools import product

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from ikspark.model.scene import Scene
from ikspark.model.transforms import Array, apply, invert, pose_matrix, vec3
from ikspark.workbench.solving import process_pool, solve_many
from ikspark_gui import edits
from ikspark_gui.document import Document
from ikspark_gui.tasks import Tasks

VERDICTS = ("pending", "solved", "infeasible", "undecided")
_SECONDS_PER_CELL = 0.7
_CELLS_PER_BATCH = 32  # few enough that cancelling leaves little queued


class ReachSlice(QObject):
    """`cells[i, j]` indexes VERDICTS, for the point at (i, j) in the x-y plane of `pose`."""

    changed = Signal()
    laid = Signal()  # a new slice, which the camera should take in
    _decided = Signal(object, int, int, str)

    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__()
        self._document, self._tasks = document, tasks
        self.visible = self.running = self.position_only = False
        self.pose, self.side, self.count, self.target = np.eye(4), 2.0, 21, 0
        self.cells = np.zeros((self.count, self.count), int)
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
        self._question = self._asked()
        self.cancel()
        if self.visible and self._document.gesture is None:
            self._soon.start()

    def point(self, i: int, j: int) -> Array:
        local = (np.array([i, j]) + 0.5) / self.count - 0.5
        return apply(self.pose, np.append(local * self.side, 0))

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
        cells = sorted(
            product(range(self.count), repeat=2), key=lambda c: (c[0] % 2 or c[1] % 2, c)
        )
        scene, points = self._document.scene, [self.point(*cell) for cell in cells]

        def work() -> None:
            workers = max(1, min((os.cpu_count() or 2) - 1, 8))  # a core stays with the window
            with process_pool(workers) as pool:
                for start in range(0, len(cells), _CELLS_PER_BATCH):
                    batch = slice(start, start + _CELLS_PER_BATCH)
                    if not cancel.is_set():
                        scenes = [self._scene_at(scene, point) for point in points[batch]]
                        self._decide(pool, scenes, cells[batch], cancel)

        def ended(error: Exception | None) -> None:
            if not cancel.is_set():
                self.cancel()
                if error is not None:
                    raise error

        self._tasks.run("", work, ended, ended)
        self.changed.emit()

    def _decide(
        self,
        pool: Executor,
        scenes: list[Scene],
        cells: list[tuple[int, ...]],
        cancel: threading.Event,
    ) -> None:
        options = {"time_limit": _SECONDS_PER_CELL, "restarts": 3, "postures": 1, "shortcuts": True}
        with closing(solve_many(scenes, pool, **options)) as results:
            for cell, result in zip(cells, results, strict=True):
                if cancel.is_set():
                    return
                self._decided.emit(cancel, *cell, result.status)

    def _record(self, cancel: threading.Event, i: int, j: int, status: str) -> None:
        if not cancel.is_set():
            self.cells[i, j] = VERDICTS.index(status)
            self.changed.emit()
