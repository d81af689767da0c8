"""A study's cell, robot and markers as an SVG picture, drawn with no window and no GPU."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape

import numpy as np

from ikspark.formats.studies.verdict_table import StudyRun
from ikspark.geometry.exact.meshes import link_triangles, shape_triangles
from ikspark.geometry.exact.solids import obstacle_solid
from ikspark.model.links import Shape
from ikspark.model.obstacles import Ball, Cuboid, Cylinder, Obstacle
from ikspark.model.transforms import Array, apply, cross
from ikspark.studies.findings import SOLVED, STATUSES

WIDTH, HEIGHT = 520, 420
MOST_MARKERS = 2500
_MOST_FACES = 1500  # of a mesh obstacle; a finer one is drawn by its outline
_BORDER = 40
_BOX_FACES = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
# About the origin, for each of STATUSES: a dot, a disc, a cross and a triangle.
MARKS = (
    "m-.35 0a.35 .35 0 1 0 .7 0a.35 .35 0 1 0 -.7 0z",
    "m-1 0a1 1 0 1 0 2 0a1 1 0 1 0 -2 0z",
    "m0 -.42l.7 -.7l.42 .42l-.7 .7l.7 .7l-.42 .42l-.7 -.7l-.7 .7"
    "l-.42 -.42l.7 -.7l-.7 -.7l.42 -.42z",
    "m0 -1.2l1.15 2h-2.3z",
)


@dataclass(frozen=True, eq=False)
class _View:
    """A parallel projection. The rows of `axes` point right, up, and at the viewer."""

    axes: Array
    middle: Array
    scale: float

    @classmethod
    def of(cls, azimuth: float, elevation: float, points: Array) -> "_View":
        level = math.cos(elevation)
        back = np.array([level * math.cos(azimuth), level * math.sin(azimuth), math.sin(elevation)])
        right = np.array([-math.sin(azimuth), math.cos(azimuth), 0.0])
        axes = np.array([right, cross(back, right), back])
        flat = points @ axes[:2].T
        room = np.array([WIDTH, HEIGHT]) - 2 * _BORDER
        scale = (room / np.maximum(np.ptp(flat, axis=0), 0.05)).min()
        return cls(axes, (flat.min(axis=0) + flat.max(axis=0)) / 2, float(scale))

    def pixels(self, points: Array) -> Array:
        flat = (points @ self.axes[:2].T - self.middle) * self.scale
        return flat * (1, -1) + (WIDTH / 2, HEIGHT / 2)


def _outline(pixels: Array) -> Array:
    from scipy.spatial import ConvexHull, QhullError

    try:
        return pixels[ConvexHull(pixels).vertices]
    except (QhullError, ValueError):  # a flat thing, seen edge on
        return pixels[:2]


def _polygon(pixels: Array, style: str, title: str = "") -> str:
    corners = " ".join(dict.fromkeys(f"{x:.1f},{y:.1f}" for x, y in pixels.tolist()))
    tip = f"<title>{escape(title)}</title>" if title else ""
    return f'<polygon class="{style}" points="{corners}">{tip}</polygon>'


def _vertices(solid: Obstacle) -> Array:
    """Return a solid's vertices in its own frame."""
    if isinstance(solid, Cuboid):
        return (np.indices((2, 2, 2)).reshape(3, -1).T - 0.5) * solid.size
    if isinstance(solid, Cylinder):
        shape = Shape("cylinder", np.eye(4), (solid.radius, solid.length))
    elif isinstance(solid, Ball):
        shape = Shape("sphere", np.eye(4), (solid.radius,))
    else:
        return np.asarray(obstacle_solid(solid).vertices)  # type: ignore[union-attr]
    return shape_triangles(shape)[0].vertices


def _obstacle(view: _View, solid: Obstacle) -> Iterator[str]:
    pixels = view.pixels(apply(solid.pose, _vertices(solid)))
    if isinstance(solid, Cuboid):
        yield from (_polygon(pixels[list(face)], "obstacle", solid.name) for face in _BOX_FACES)
    elif len(faces := getattr(obstacle_solid(solid), "faces", ())) in range(1, _MOST_FACES):
        yield from (_polygon(pixels[face], "facet") for face in faces)
    else:
        yield _polygon(_outline(pixels), "obstacle", solid.name)


def _robot_pieces(run: StudyRun) -> list[Array]:
    """Return the vertices of each of the robot's shapes in the world, at the first solved pose."""
    scene, solved = run.scene, np.flatnonzero(run.findings.statuses == SOLVED)
    posture = run.findings.posture(int(solved[0])) if len(solved) else scene.start
    robot, posture = scene.robot, scene.robot.complete(posture)
    poses = robot.link_poses(posture)
    pieces = [
        apply(pose @ robot.telescope(link, posture) if piece.stretch else pose, piece.vertices)
        for link, pose in poses.items()
        for piece in link_triangles(robot, link, for_collision=True)
    ]
    held = [apply(poses[h.link] @ h.solid.pose, _vertices(h.solid)) for h in scene.attached]
    return pieces + held


def marker(status: int, x: float, y: float, size: float) -> str:
    """Draw a verdict's mark, `size` pixels in radius. The page's style gives its colour."""
    place = f"translate({x:.1f} {y:.1f}) scale({size:.1f})"
    return f'<path class="mark {STATUSES[status]}" transform="{place}" d="{MARKS[status]}"/>'


def sketches(run: StudyRun) -> Iterator[tuple[str, str]]:
    """Draw two pictures of the study, each with its caption."""
    findings, pieces = run.findings, _robot_pieces(run)
    shown = checked = np.flatnonzero(findings.statuses)
    if len(checked) > MOST_MARKERS:
        shown = np.random.default_rng(0).choice(checked, MOST_MARKERS, replace=False)
    points, statuses = findings.positions[shown].astype(float), findings.statuses[shown]
    framed = np.concatenate([points, *pieces] if pieces else [points, [run.scene.base.position]])
    size = float(np.clip(70 / math.sqrt(len(shown) + 1), 2, 6))
    sample = f" ({len(shown):,} of the poses, at random)" if len(shown) < len(checked) else ""
    for caption, azimuth, elevation in (
        ("The cell, with the robot at its first solved pose", -50, 26),
        ("From above: x to the right, y up", -90, 90),
    ):
        view = _View.of(math.radians(azimuth), math.radians(elevation), framed)
        parts = [text for solid in run.scene.obstacles for text in _obstacle(view, solid)]
        for piece in sorted(pieces, key=lambda piece: piece.mean(axis=0) @ view.axes[2]):
            parts.append(_polygon(_outline(view.pixels(piece)), "robot"))
        order = np.argsort(points @ view.axes[2])
        for status, (x, y) in zip(statuses[order], view.pixels(points[order]), strict=True):
            parts.append(marker(status, x, y, size))
        opening = f'<svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{caption}">'
        yield f"{opening}{''.join(parts)}</svg>", caption + sample
