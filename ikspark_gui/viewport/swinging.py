"""Dragging a redundant arm's elbow along its self-motion, while the hand holds still."""

from itertools import groupby

import numpy as np

from ikspark.editing import edits
from ikspark.editing.edits import Selection
from ikspark.model.transforms import Array, apply, invert
from ikspark.postures.self_motion import SelfMotion, swung_target
from ikspark_gui.look import SWING_COLORS
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.annotations import Annotator
from ikspark_gui.viewport.camera import Camera

_STEPS = np.linspace(-8, 8, 129)  # samples from the present place, among which the next is chosen
_MOST_STRIDES = 8


class Swing:
    """A drag of the elbow along its self-motion, which may arrive after the first moves."""

    def __init__(self, session: Session) -> None:
        self._session, self._choices = session, session.postures
        self._grip: tuple[str, Array] | None = None  # a link, and a point in its frame
        self._aim: tuple[Camera, Array] | None = None  # the mouse's pixel, until it is followed
        self._traced: tuple[SelfMotion, object, Array] | None = None
        session.document.gesture_ended.connect(self._end)
        self._choices.changed.connect(self._follow)

    @property
    def is_active(self) -> bool:
        return self._grip is not None

    def grab(self, thing: Selection, point: Array) -> bool:
        """Begin a gesture if the self-motion moves that point (3,) of a link or a sphere."""
        session, result = self._session, self._session.solving.verdict
        link = edits.item(session.scene, thing).link if thing.kind == "sphere" else thing.link
        is_solved = (
            result is not None and result.status == "solved" and not session.solving.is_solving
        )
        if not (link and is_solved and self._choices.applies) or session.document.is_held:
            return False
        local = apply(invert(session.display.shown.poses[link]), point)
        if (target := swung_target(session.scene, session.document.posture, link, local)) is None:
            return False
        self._choices.hold_still(target)
        self._grip = link, local
        session.document.begin_gesture()
        self._choices.watch(self, True)
        return True

    def move(self, camera: Camera, pixel: Array) -> None:
        """Bring the gripped point as near that pixel as the free part of the curve allows."""
        self._aim = camera, pixel
        self._follow()

    def draw(self, annotator: Annotator) -> None:
        """Draw the path of the gripped point or the elbow, in the colours of the slider's track."""
        motion, session = self._choices.motion, self._session
        if motion is None or not self._choices.is_watched or not session.timeline.at_end:
            return
        path = self._path(motion)
        for kind, members in groupby(range(motion.last + 1), motion.kind_at):
            run = list(members)
            points = path[max(run[0] - 1, 0) : run[-1] + 1]
            is_free = kind == "free"
            annotator.line(points, SWING_COLORS[kind], 3 if is_free else 1.5, dashed=not is_free)
        here = [np.interp(self._choices.place, range(len(path)), axis) for axis in path.T]
        annotator.dot(annotator.camera.project(np.array(here)), 5, SWING_COLORS["free"])

    def _path(self, motion: SelfMotion) -> Array:
        """Return the gripped point's path (samples, 3) in the world."""
        traced = self._traced
        if traced is None or traced[0] is not motion or traced[1] is not self._grip:
            link, point = self._grip or (motion.elbow, np.zeros(3))
            path = np.array([apply(poses[link], point) for poses in motion.link_poses])
            traced = self._traced = motion, self._grip, path
        return traced[2]

    def _follow(self) -> None:
        motion = self._choices.motion
        if self._grip is None or self._aim is None or motion is None:
            return
        (camera, pixel), self._aim = self._aim, None
        pixels, place = camera.project(self._path(motion)), self._choices.place
        for _ in range(_MOST_STRIDES):  # short strides, so that it never leaps across the circle
            places = motion.free_run(place, _STEPS)
            seen = np.column_stack([np.interp(places, range(len(pixels)), p) for p in pixels.T])
            place = float(places[np.linalg.norm(seen - pixel, axis=1).argmin()])
        if self._choices.slide_to(place):
            self._session.acted.emit("slide")

    def _end(self) -> None:
        if self._grip is not None:
            self._grip = self._aim = None
            self._choices.watch(self, False)
