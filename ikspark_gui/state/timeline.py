"""The iterates of the latest run, and which of them is on screen."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from ikspark.api.live_pass import LivePass
from ikspark.model.items import Posture
from ikspark.model.result import Result
from ikspark.model.scene import Scene
from ikspark.recovery.iterates import Iterate

_SLOWEST_MS, _FASTEST_MS, _MOTION_MS = 550, 35, 70
_PLAY_MS = 7000  # a long run is played in about this time


class Timeline(QObject):
    """The iterates of a run, at positions 0 to len(frames) - 1, and then its verdict.

    It stays where it was put through edits and drags, even while a pass is too short to get there.
    """

    changed = Signal()  # the frames, the result or whether it plays
    moved = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.scene: Scene | None = None  # the scene that the frames and the result speak of
        self._frames: list[Iterate] = []
        self._unread: Iterable[Iterate] = ()
        self.live_pass: LivePass | None = None  # if the frames are one
        self.is_stale = False  # the frames are of the scene before the latest edit
        self.result: Result | None = None
        self.running = self.playing = False
        self._position: int | None = None  # None stays at the end as frames arrive
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._advance)

    @property
    def frames(self) -> list[Iterate]:
        """The iterates. A drag step's are only assembled if something looks at them."""
        self._frames += self._unread
        self._unread = ()
        return self._frames

    @property
    def end(self) -> int:
        return len(self.frames)

    @property
    def position(self) -> int:
        return (
            self.end if self.parked_at is None or self.at_end else min(self.parked_at, self.end - 1)
        )

    @property
    def parked_at(self) -> int | None:
        """The iterate that was asked for, or None for the verdict."""
        return self._position

    @property
    def at_end(self) -> bool:
        return self._position is None or not self.frames

    @property
    def frame(self) -> Iterate | None:
        """The iterate that plots should show: at the verdict, the last one."""
        return self.frames[min(self.position, self.end - 1)] if self.frames else None

    @property
    def is_motion(self) -> bool:
        return self.result is not None and bool(self.result.trajectory)

    def begin(self, scene: Scene | None, *, from_start: bool = False, play: bool = False) -> None:
        """Begin an empty run for a scene; with None, forget the run."""
        self.scene, self.result, self.running = scene, None, scene is not None
        self._set_frames([])
        self._position, self.playing = 0 if from_start else None, play
        self._timer.stop()
        self._announce()

    def await_pass(self, scene: Scene, *, is_running: bool) -> None:
        """Keep the frames and the position until `show_pass`, though the scene has changed."""
        if self.playing or self.is_motion:
            self._position, self.playing = None, False
            self._timer.stop()
        if self.is_motion:
            self._set_frames([])
        self.is_stale = True
        if is_running:
            self.scene, self.result, self.running = scene, None, True
            self._announce()

    def show_verdict(self, scene: Scene, result: Result | None) -> None:
        """End the run with a verdict, and leave the frames and the position as they are."""
        self.scene, self.result, self.running = scene, result, False
        self._announce()

    def show_pass(self, run: LivePass, *, is_stale: bool) -> None:
        """Replace the frames by a live pass, and leave the verdict and the position."""
        self._set_frames(list(run.iterates))
        self.live_pass, self.is_stale = run, is_stale
        self._announce()

    def append(self, iterate: Iterate) -> None:
        if self.is_stale:
            self._set_frames([])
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
        """Show a whole run at once, at its verdict."""
        self.scene, self._position, self.playing = scene, None, False
        self._set_frames([])
        self._timer.stop()
        self.finish(result, iterates)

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

    def _set_frames(self, frames: list[Iterate]) -> None:
        self._frames, self._unread, self.live_pass, self.is_stale = frames, (), None, False

    def _go(self, position: int) -> None:
        is_past_the_end = position >= self.end and not self.running
        self._position = None if is_past_the_end else max(0, min(position, self.end - 1))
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
    """Make one frame per posture of a motion, with the eigenvalues of the nearest iterate."""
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
