"""What is drawn over the view to judge a posture: its clearance, and its manipulability."""

import numpy as np

from ikspark.checking.approach import Approach, nearest_approach
from ikspark.checking.quality import Dexterity, dexterities
from ikspark.model.phrases import length
from ikspark_gui.look import CLEARANCE_COLOR, COLLISION_COLOR, ELLIPSOID_COLOR
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.annotations import Annotator

_ELLIPSOID_SECONDS = 0.25  # it spans how far the tool moves in this time, at 1 rad/s in all


class QualityMarks:
    """The clearance lines (`approaches`) and the `ellipsoids` of a rigid robot on screen.

    Where two links are nearer each other than any obstacle, the nearest obstacle is shown too.
    """

    def __init__(self, session: Session) -> None:
        self._session = session
        self._measured: object = None
        self.approaches: list[Approach] = []
        self.ellipsoids: list[Dexterity] = []

    def update(self) -> None:
        """Measure the posture on screen. A collision posed by hand is always pointed out."""
        session, look = self._session, self._session.look
        scene, posture, is_rigid = (
            session.scene,
            session.display.shown.posture,
            not session.display.shown.relaxed,
        )
        wants_approach = is_rigid and (look.clearance or session.solving.posed_by_hand)
        wants_ellipsoids = is_rigid and look.ellipsoid
        wanted = scene, posture, wants_approach, wants_ellipsoids, look.clearance
        if wanted != self._measured:
            self._measured = wanted
            nearest = nearest_approach(scene, posture) if wants_approach else None
            self.approaches = [nearest] if nearest and (nearest.collision or look.clearance) else []
            self.ellipsoids = dexterities(scene, posture) if wants_ellipsoids else []

    def draw(self, annotator: Annotator) -> None:
        for each in self.ellipsoids:
            color = COLLISION_COLOR if each.is_nearly_singular else ELLIPSOID_COLOR
            semi_axes = _ELLIPSOID_SECONDS * each.semi_axes
            annotator.ellipsoid(each.centre, semi_axes, color)
            if len(self.ellipsoids) <= 2:  # more labels would hide the robot
                longest = semi_axes[:, np.linalg.norm(semi_axes, axis=0).argmax()]
                end = each.centre + np.copysign(1, longest[2]) * longest
                annotator.callout(end, f"manipulability {each.manipulability:.2g}", color)
        for approach in self.approaches:
            _draw_approach(annotator, approach)


def _draw_approach(annotator: Annotator, approach: Approach) -> None:
    color = COLLISION_COLOR if approach.collision else CLEARANCE_COLOR
    annotator.line(approach.points, "white", 5)
    annotator.line(approach.points, color, 3)
    for pixel in annotator.camera.project(approach.points):
        annotator.dot(pixel, 4, color)
    distance = length(approach.distance) if approach.distance > 1e-5 else "0 mm"
    other = "between links" if approach.is_between_links else f"to {approach.second}"
    annotator.callout(
        approach.points.mean(axis=0), approach.collision or f"{distance} {other}", color
    )
