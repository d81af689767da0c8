"""The robot in the 3D view: its body or its collision shapes, its shadow, and its ghosts."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtGui import QColor
from vtkmodules.vtkRenderingCore import vtkRenderer

from ikspark.checking.collisions import colliding_pairs
from ikspark.model.items import Posture
from ikspark.model.transforms import Array, apply
from ikspark_gui.look import COLLISION_COLOR, REMEDY_COLOR, RIVAL_COLOR, faded, link_colors
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.actors import AMBIENT, Actor, pick_actor, rgb
from ikspark_gui.viewport.camera import Ray
from ikspark_gui.viewport.robot_copies import Copy, Crowd, placed_points
from ikspark_gui.viewport.robot_meshes import Piece, collision_pieces, meshes_of
from ikspark_gui.viewport.shadow import Shadow

_DARKEST = 0.15  # pure black would show no shape
_PLAIN = (0.75, 0.76, 0.78)  # of a link with no material
_ONION_SKINS = 4
_RIGID = 0.01  # the rank gap below which an iterate is tested for contact
_THINNEST = 0.02  # a relaxed link's smallest scale, as it is drawn


def _drawable(pose: Array) -> Array:
    """Return a relaxed pose that is never quite flat or mirrored, which VTK lights as black."""
    u, sizes, v = np.linalg.svd(pose[:3, :3])
    u[:, 2] *= np.sign(np.linalg.det(u @ v))
    result = pose.copy()
    result[:3, :3] = u * np.maximum(sizes, _THINNEST) @ v
    return result


class RobotLayer:
    """Draws one robot. Moving its base or changing its limits needs no new layer."""

    def __init__(self, renderer: vtkRenderer, session: Session) -> None:
        self._renderer, self._session, self.robot = renderer, session, session.scene.robot.published
        self.meshes = meshes_of(self.robot)
        self.extent = max(float(np.linalg.norm(self.meshes.high - self.meshes.low)), 0.05)
        pieces, coarse = self.meshes.pieces, self.meshes.coarse
        self._solid = self.body = Copy(renderer, pieces)  # `body` is the one on show
        self.shapes: Copy | None = None  # the collision shapes, once they have been read
        self._are_shapes_ordered = self._is_removed = False
        self._ghost = Copy(renderer, pieces, 0.17, Actor.yield_to_others)
        self._remedy = Copy(renderer, pieces, 0.5, Actor.win_over_others)
        self._shadow, self._crowd = Shadow(renderer, coarse), Crowd(renderer, coarse)
        self._crowd.actor.yield_to_others()
        self.touching: tuple[str, ...] = ()  # the links, held things and obstacles in contact
        self.landmarks = np.zeros((0, 3))  # points in the world that obstacles should not hide
        self._painted: object = None

    @property
    def ground(self) -> float:
        """The grid's height: where the robot would stand with its base at the origin."""
        return round(float(self.meshes.low[2]), 4)

    @property
    def is_drawn(self) -> bool:
        return bool(self.body.actors)

    def remove(self) -> None:
        """Take every actor out of the view."""
        self._is_removed = True
        for copy in filter(None, (self._solid, self.shapes, self._ghost, self._remedy)):
            copy.remove()
        self._shadow.crowd.actor.remove()
        self._crowd.actor.remove()

    def update(self, ghosts: Sequence[tuple[Posture, QColor]] = ()) -> None:
        """Draw the session's robot, and further `ghosts` in colours with an alpha."""
        session = self._session
        scene, shown, look = session.scene, session.display.shown, session.look
        robot, poses = scene.robot, shown.poses
        if shown.relaxed:
            poses = {link: _drawable(pose) for link, pose in poses.items()}
        self.touching = self._things_in_contact()
        self._show_body(poses)
        points = placed_points(self.meshes.coarse, robot, poses, shown.posture)
        self._shadow.update(scene, look, points, self.ground, self.extent)
        self.landmarks = self._landmarks(poses, shown.posture)
        self._remedy.hide()
        if session.proof.remedy and session.timeline.at_end:
            posture = session.proof.remedy.joints
            remedy_poses = robot.link_poses(posture)
            self._remedy.show(robot, remedy_poses, posture)
            self._remedy.paint(lambda _: rgb(REMEDY_COLOR))
            self.landmarks = np.vstack([self.landmarks, self._landmarks(remedy_poses, posture)])
        self._crowd.show_postures(robot, [*self._other_runs(), *ghosts], shown.poses)
        if len(ghosts) == 1:  # one that is being looked at, even if it is sunk in a table
            posture = ghosts[0][0]
            marks = self._landmarks(robot.link_poses(posture), posture)
            self.landmarks = np.vstack([self.landmarks, marks])

    def pick(self, ray: Ray, far: float) -> tuple[str, Array] | None:
        """Return the link that a ray hits first within `far` metres, and the point hit."""
        hit = pick_actor(self._renderer, self.body.actors, ray.origin, ray.at(far))
        return hit and (self.body.pieces[hit[0]].link, hit[1])

    def _show_body(self, poses: dict[str, Array]) -> None:
        """Show the robot, with a pale ghost of the rigid posture or of its visual shapes."""
        session = self._session
        robot, posture, look = session.scene.robot, session.display.shown.posture, session.look
        body = self._solid
        if look.collision_shapes and session.scene.uses_shapes:
            self._order_shapes()
            body = self.shapes or body
        if body is not self.body:
            self.body.hide()
            self.body, self._painted = body, None
        body.show(robot, poses, posture)
        self._paint()
        ghost = self._ghost_posture() if look.ghost else None
        if ghost is None and body is self.shapes:
            ghost = posture
        if ghost is None:
            self._ghost.hide()
        else:
            self._ghost.show(robot, robot.link_poses(ghost), ghost)
            self._ghost.paint(lambda piece: rgb(link_colors(self.robot)[piece.link]))

    def _order_shapes(self) -> None:
        def take(pieces: tuple[Piece, ...]) -> None:
            if not self._is_removed:
                self.shapes = Copy(self._renderer, pieces, prepare=Actor.show_facets)
                self._session.display.shown_changed.emit()

        if not self._are_shapes_ordered:
            self._are_shapes_ordered = True
            self._session.tasks.run(
                "Reading the collision shapes…", lambda: collision_pieces(self.robot), take
            )

    def _landmarks(self, poses: dict[str, Array], posture: Posture) -> Array:
        """Return points on the links that move, which obstacles should not hide."""
        robot = self._session.scene.robot
        placed = [
            apply(piece.pose(robot, poses, posture), points)
            for piece, points in zip(self.meshes.coarse, self.meshes.landmarks, strict=True)
            if robot.moves(piece.link)
        ]
        return np.concatenate([np.zeros((0, 3)), *placed])

    def _things_in_contact(self) -> tuple[str, ...]:
        """Name what collides in a rigid posture that no verdict has checked."""
        session, frame = self._session, self._session.timeline.frame
        if session.display.shown.relaxed:
            is_unchecked = frame is not None and frame.rank_gap < _RIGID
        else:
            result = session.solving.result
            is_unchecked = session.solving.posed_by_hand or (
                result is not None and result.joints is None
            )
        pairs = (
            colliding_pairs(session.scene, session.display.shown.posture) if is_unchecked else ()
        )
        return tuple(dict.fromkeys(name for pair in pairs for name in pair))

    def _ghost_posture(self) -> Posture | None:
        """Return the rigid posture beside a relaxed robot, or how near a proof's iterate came."""
        shown, timeline = self._session.display.shown, self._session.timeline
        if shown.relaxed:
            return None if timeline.at_end and self._session.proof.remedy else shown.posture
        result, frame = self._session.solving.verdict, timeline.frame
        if (
            not (result and result.proof and frame)
            or result.joints
            or result.trajectory
            or result.preview
        ):
            return None
        return (
            None if self._session.proof.remedy or self._session.solving.is_solving else frame.joints
        )

    def _other_runs(self) -> list[tuple[Posture, QColor]]:
        """Return a pinned run's posture, and the onion skins of a motion."""
        timeline, look, ghosts = self._session.timeline, self._session.look, []
        if rival := self._rival_posture():
            ghosts.append((rival, faded(RIVAL_COLOR, 0.3)))
        if timeline.is_motion and look.onion_skins:
            for number in range(_ONION_SKINS):
                frame = timeline.frames[number * timeline.end // _ONION_SKINS]
                ghosts.append((frame.joints, faded(look.colors.accent, 0.13)))
        return ghosts

    def _rival_posture(self) -> Posture | None:
        session = self._session
        if (
            session.display.pinned is None
            or session.timeline.result is session.display.pinned[1].result
        ):
            return None
        run = session.display.pinned[1]
        if not session.timeline.at_end and session.timeline.position < len(run.iterates):
            return run.iterates[session.timeline.position].joints
        return run.result.joints or (run.iterates[-1].joints if run.iterates else None)

    def _paint(self) -> None:
        selection = self._session.document.selection
        wanted = self._session.look.link_colors, selection, self.touching
        if wanted != self._painted:
            self._painted = wanted
            self.body.paint(self._color_of)
            for piece, actor in zip(self.body.pieces, self.body.actors, strict=True):
                actor.style.SetAmbient(2 * AMBIENT if piece.link == selection.link else AMBIENT)

    def _color_of(self, piece: Piece) -> tuple[float, ...]:
        by_link = self._session.look.link_colors
        is_bundled = bool(self.robot.sphere_models)  # its own materials are only its trim
        if piece.link in self.touching:
            return rgb(COLLISION_COLOR)
        if piece.color and (is_bundled or not by_link):
            return tuple(max(value, _DARKEST) for value in piece.color)
        return rgb(link_colors(self.robot)[piece.link]) if by_link else _PLAIN
