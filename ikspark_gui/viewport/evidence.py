"""What is drawn over the view to show why: the spheres that guide a search, a proof's culprits,
one of its cases, or a remedy.
"""

from collections.abc import Iterable

import numpy as np
from PySide6.QtGui import QColor

from ikspark.geometry.approximate.sphere_model import sphere_centres
from ikspark.geometry.collision_model import collision_model
from ikspark.geometry.contact_rules import spheres_of
from ikspark.model.result import Proof, Remedy
from ikspark.model.scene import Scene
from ikspark.model.transforms import Vec3, apply, axes_about, cross
from ikspark.proof.outline import Side
from ikspark_gui.look import COLLISION_COLOR, POINT_COLOR, REMEDY_COLOR, link_colors, region_color
from ikspark_gui.state.assignment import assignment_of
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.annotations import HIGHLIGHT, Annotator
from ikspark_gui.viewport.boxes import FACES, corners, cuboid_edges
from ikspark_gui.viewport.scenery import PLANE_COLOR
from ikspark_gui.viewport.solids_layer import bounding_box

_SIDE_COLOR = "#1f6fc5"


def draw_guides(annotator: Annotator, session: Session) -> None:
    """Draw the contact points, and over the links their inner spheres as pie charts of δ."""
    timeline, frame = session.timeline, session.timeline.frame
    is_watched = not timeline.at_end and frame is not None and frame.delta is not None
    are_the_only_ones = session.look.spheres and not session.scene.spheres
    wants_spheres = are_the_only_ones or session.display.hover or is_watched
    if not (wants_spheres or not timeline.at_end):
        return
    real = len(spheres_of(session.scene))
    spheres = (
        frame.spheres
        if frame
        else spheres_of(session.scene) + collision_model(session.scene).inner_spheres
    )
    first_point = len(spheres) - (frame.added_points if frame else 0)
    colors, centres = (
        link_colors(session.scene.robot),
        sphere_centres(spheres, session.display.shown.poses),
    )
    assignment = assignment_of(session)
    for index in range(real, len(spheres)):
        sphere, shares = (
            spheres[index],
            frame.delta[index] if frame and frame.delta is not None else (),
        )
        if index >= first_point:
            is_new = frame is not None and index >= len(spheres) - frame.new_points
            annotator.dot(
                annotator.camera.project(centres[index]), 6.5 if is_new else 4, POINT_COLOR
            )
        elif wants_spheres and not sphere.self_only:
            slices = [(region_color(k), share) for k, share in enumerate(shares) if share > 0.01]
            rim = colors[sphere.link].darker(140)
            if assignment is not None and assignment.outside[index]:
                rim, slices = QColor(COLLISION_COLOR), []
            annotator.pie(centres[index], sphere.radius, rim, slices)


def draw_proof(annotator: Annotator, session: Session) -> None:
    """Draw the remedy or the case being looked at; or else what the proof rests on."""
    result, view = session.solving.verdict, session.proof
    if result is None or result.proof is None:
        return
    if view.remedy is not None:
        _draw_remedy(annotator, session, view.remedy)
    elif view.case is not None and view.case.side is not None:
        _draw_side(annotator, session, view.case.side)
    else:
        _outline_obstacles(annotator, session.scene, result.proof.obstacles)
        _name_conflicting_targets(annotator, session.scene, result.proof)
        for name in result.proof.joints if result.proof.kind != "blocked" else ():
            origin = session.display.shown.poses[session.scene.robot.joints[name].child][:3, 3]
            annotator.halo(origin, 9 * annotator.camera.metres_per_pixel(origin), COLLISION_COLOR)
            if len(result.proof.joints) == 1:  # more names would hide the robot
                annotator.callout(origin, f"limit of {name}", COLLISION_COLOR)


def draw_plane_edge_on(annotator: Annotator, plane: tuple[Vec3, Vec3], extent: float) -> None:
    """Draw an upright plane as the line that it is in the flat view."""
    along = cross(np.array(plane[1]), np.eye(3)[2])
    annotator.line(plane[0] + np.outer([-0.4, 0.4], along) * extent, PLANE_COLOR, 3)


def _name_conflicting_targets(annotator: Annotator, scene: Scene, proof: Proof) -> None:
    numbers = proof.targets
    if proof.kind == "pose" and len(numbers) > 1:
        links = [target.link for target in scene.targets]
        is_numbered = any(links.count(links[number]) > 1 for number in numbers)  # as in the banner
        for number in numbers:
            target = scene.targets[number]
            text = (
                f"target {number}, for {target.link}" if is_numbered else f"target of {target.link}"
            )
            annotator.callout(np.array(target.position), text, COLLISION_COLOR)


def _outline_obstacles(annotator: Annotator, scene: Scene, numbers: Iterable[int]) -> None:
    for index in numbers:
        for edge in cuboid_edges(bounding_box(scene.obstacles[index])):
            annotator.line(edge, COLLISION_COLOR)


def _draw_remedy(annotator: Annotator, session: Session, remedy: Remedy) -> None:
    scene, camera = session.scene, annotator.camera
    _outline_obstacles(annotator, scene, remedy.without or ())
    shifts = remedy.moved or {}
    for index, shift in shifts.items():
        box = bounding_box(scene.obstacles[index])
        for face in (corners(box) + shift)[FACES]:
            annotator.face(face, REMEDY_COLOR)
    for index in list(shifts)[:1]:  # an arrow long enough to see, however short the shift
        start, way = np.array(scene.obstacles[index].center), np.array(shifts[index])
        stretch = max(1.0, 45 * camera.metres_per_pixel(start) / float(np.linalg.norm(way)))
        annotator.arrow(start, start + stretch * way, REMEDY_COLOR)
    for old, new in zip(scene.targets, remedy.targets or (), strict=False):
        if old.position != new.position:
            annotator.line(np.array([old.position, new.position]), REMEDY_COLOR, 3, dashed=True)
            annotator.dot(camera.project(np.array(new.position)), 5, REMEDY_COLOR)
    for name in remedy.limits or ():
        origin = scene.robot.link_poses(remedy.joints)[scene.robot.joints[name].child][:3, 3]
        annotator.halo(origin, 12 * camera.metres_per_pixel(origin), REMEDY_COLOR)


def _draw_side(annotator: Annotator, session: Session, side: Side) -> None:
    """Draw a case: its sphere, the grown box, and the side on which the sphere must be."""
    camera, centre = annotator.camera, apply(session.display.shown.poses[side.link], side.center)
    radius = max(side.radius, 4 * camera.metres_per_pixel(centre))
    for edge in cuboid_edges(side.box) if side.box else ():
        annotator.line(edge, COLLISION_COLOR, 1.5, dashed=True)
    if side.box and side.plane:
        normal, points = np.array(side.plane[1]), corners(side.box)
        face = points[np.argsort((points - side.plane[0]) @ normal)[-4:]]
        around = (face - face.mean(axis=0)) @ axes_about(normal)
        annotator.face(face[np.arctan2(around[:, 1], around[:, 0]).argsort()], _SIDE_COLOR)
        on_face = np.array(side.plane[0])
        annotator.arrow(
            on_face, on_face + normal * 55 * camera.metres_per_pixel(on_face), _SIDE_COLOR
        )
        annotator.line(np.array([centre, on_face]), HIGHLIGHT, 1.5, dashed=True)
    annotator.halo(centre, radius, HIGHLIGHT)
    annotator.callout(centre + radius * camera.axes[1], f"the sphere in {side.link}", HIGHLIGHT)
