"""The iterates of the latest run, and which of them is on screen."""

from collections import deque
from collections.abc import Iterable
from dataclasses import replace
from itertools import tee

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from ikspark.model.items import Posture
from ikspark.model.result import Result
from ikspark.model.scene import Scene
from ikspark.recovery.iterates import Iterate

_SLOWEST_MS, _FASTEST_MS, _MOTION_MS = 550, 35, 70
STRIP_STEPS = 100
_PLAY_MS = 7000  # a long run is played in about this time


class Timeline(QObject):
    """Positions 0 to len(frames) - 1 show iterates; the one after them shows the verdict."""

    changed = Signal()  # the frames, the result or whether it plays
    moved = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.scene: Scene | None = None  # the scene that the frames and the result speak of
        self._frames: list[Iterate] = []
        self._unread: Iterable[Iterate] = ()
        self._strip: deque[list[Iterate] | Iterable[Iterate]] = deque(maxlen=STRIP_STEPS)
        self.result: Result | None = None
        self.running = self.playing = False
        self._position: int | None = None  # None stays at the end as frames arrive
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._advance)

    @property
    def frames(self) -> list[Iterate]:
        """A drag step's iterates are only assembled if something looks at them."""
        self._frames += self._unread
        self._unread = ()
        return self._frames

    @property
    def end(self) -> int:
        return len(self.frames)

    @property
    def position(self) -> int:
        return self.end if self._position is None else self._position

    @property
    def at_end(self) -> bool:
        return self._position is None or self._position >= self.end

    @property
    def frame(self) -> Iterate | None:
        """The iterate that plots should show: at the verdict, the last one."""
        return self.frames[min(self.position, self.end - 1)] if self.frames else None

    @property
    def is_motion(self) -> bool:
        return self.result is not None and bool(self.result.trajectory)

    def begin(self, scene: Scene | None, *, from_start: bool = False, play: bool = False) -> None:
        """An empty run for a scene; with None, no run at all."""
        self.scene, self.result, self.running = scene, None, scene is not None
        self._frames, self._unread = [], ()
        self._position, self.playing = 0 if from_start else None, play
        self._timer.stop()
        self._announce()

    def append(self, iterate: Iterate) -> None:
        self.frames.append(iterate)
        self.changed.emit()
        if self._position == self.end - 1:
            self.moved.emit()
        self._keep_playing()

    def finish(self, result: Result, iterates: Iterable[Iterate]) -> None:
        self._unread, self.result, self.running = iterates, result, False
        if result.trajectory and self.scene:
            self._frames = _motion_frames(self.scene, self.frames, result.trajectory)
            self._position = self._position and 0
        self._keep_playing()
        self._announce()

    def show(self, scene: Scene, iterates: Iterable[Iterate], result: Result) -> None:
        """A whole run at once, at its verdict."""
        self.scene, self._frames, self._position, self.playing = scene, [], None, False
        self._timer.stop()
        self.finish(result, iterates)

    def extend_strip(self, scene: Scene, iterates: Iterable[Iterate], result: Result) -> None:
        """As `show`, for a step of a drag, whose last iterate also joins the strip."""
        iterates, again = tee(iterates)
        self._strip.append(again)
        self.show(scene, iterates, result)

    def end_strip(self) -> None:
        self._strip.clear()
        self.changed.emit()

    @property
    def strip(self) -> list[Iterate]:
        """The last iterate of each of the drag's latest steps."""
        for index, step in enumerate(self._strip.copy()):
            if not isinstance(step, list):
                self._strip[index] = list(step)[-1:]
        return [iterate for step in self._strip for iterate in step]

    def seek(self, position: int) -> None:
        self.playing = False
        self._timer.stop()
        self._go(position)
        self.changed.emit()

    def follow_end(self) -> None:
        """Stay at the end as frames arrive, and so land on the verdict."""
        self._position, self.playing = None, False
        self._timer.stop()
        self._announce()

    def play(self) -> None:
        self.playing = True
        self._go(0 if self.at_end and not self.running else self.position)
        self._keep_playing()
        self.changed.emit()

    def toggle(self) -> None:
        self.seek(self.position) if self.playing else self.play()

    def _go(self, position: int) -> None:
        last = self.end - 1 if self.running else self.end
        self._position = max(0, min(position, last))
        self.moved.emit()

    def _keep_playing(self) -> None:
        if self.playing and self.at_end and not self.running:
            self.playing = False
        elif self.playing and not self._timer.isActive() and self.frames:
            pace = min(_SLOWEST_MS, max(_FASTEST_MS, _PLAY_MS // self.end))
            self._timer.start(_MOTION_MS if self.scene and self.scene.waypoint_count else pace)

    def _advance(self) -> None:
        self._go(self.position + max(1, self.end * _FASTEST_MS // _PLAY_MS))
        self._keep_playing()
        self.changed.emit()

    def _announce(self) -> None:
        self.changed.emit()
        self.moved.emit()


def _motion_frames(
    scene: Scene, iterates: list[Iterate], postures: tuple[Posture, ...]
) -> list[Iterate]:
    """One frame per posture of a motion, with the eigenvalues of the solve that found it."""
    flat = np.array([np.hstack([0, *item.joints.values()]) for item in iterates])
    frames = []
    for index, posture in enumerate(postures):
        poses = scene.robot.link_poses(posture)
        frame = Iterate(index, "warm", "", (), poses, posture, 0.0, 0.0)
        if index and iterates:  # the first posture is given, not solved for
            apart = np.abs(flat - np.hstack([0, *posture.values()])).sum(axis=1)
            frame = replace(iterates[apart.argmin()], index=index, link_poses=poses, joints=posture)
        frames.append(frame)
    return frames
