"""A table, a bin or a shelf in one step: a group of boxes, put where there is room for it."""

from collections.abc import Callable, Iterator
from itertools import product

import numpy as np

from ikspark.editing import edits, names
from ikspark.editing.arranging import ROBOT, Body, floor_of
from ikspark.editing.edits import Selection
from ikspark.editing.resting import reach_of
from ikspark.geometry.resting import extent, piece_of
from ikspark.model.items import Posture
from ikspark.model.obstacles import Cuboid
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array, apply, vec3

Span = tuple[float, float]
Boards = dict[str, tuple[Span, Span, Span]]  # by name, the ends along x, y and z in metres
_USUAL_REACH = (0.6, 2.0)  # metres, for which furniture has its everyday size
_AWAY = 0.55  # the share of its reach at which furniture is put, if there is room
_ROOM = 0.1  # the share of its reach that is kept free around the robot's links
_SIDES = {"left": 1, "right": -1}  # as the robot sees them, looking along x
_ENDS = {"near": -1, "far": 1}


def _edge(sign: int, half: float, thickness: float) -> Span:
    return (half - thickness, half) if sign > 0 else (-half, thickness - half)


def _table() -> Boards:
    """Build a table so low that a robot on the floor can reach over it and be seen behind it."""
    depth, width, height, top, leg = 0.4, 0.6, 0.4, 0.04, 0.05  # the first two are halves
    boards: Boards = {"top": ((-depth, depth), (-width, width), (height - top, height))}
    for (end, x), (side, y) in product(_ENDS.items(), _SIDES.items()):
        spans = _edge(x, depth, leg), _edge(y, width, leg), (0.0, height - top)
        boards[f"{end} {side} leg"] = spans
    return boards


def _bin() -> Boards:
    depth, width, height, wall = 0.15, 0.2, 0.15, 0.01
    boards: Boards = {"floor": ((-depth, depth), (-width, width), (0.0, wall))}
    for end, x in _ENDS.items():
        boards[f"{end} wall"] = _edge(x, depth, wall), (-width, width), (wall, height)
    for side, y in _SIDES.items():
        boards[f"{side} wall"] = (wall - depth, depth - wall), _edge(y, width, wall), (wall, height)
    return boards


def _shelf() -> Boards:
    """Build a shelf for the robot's left, open towards it and towards the usual camera."""
    width, depth, height, board = 0.4, 0.15, 1.0, 0.02
    boards: Boards = {"back": ((-width, width), _edge(1, depth, board), (0.0, height))}
    front = (-depth, depth - board)
    for side, x in (("left", -1), ("right", 1)):
        boards[f"{side} side"] = _edge(x, width, board), front, (0.0, height)
    levels = np.linspace(0, height - board, 4).round(2).tolist()
    for name, z in zip(("bottom", "lower board", "upper board", "top"), levels, strict=True):
        boards[name] = (board - width, width - board), front, (z, z + board)
    return boards


FURNITURE: dict[str, Callable[[], Boards]] = {"table": _table, "bin": _bin, "shelf": _shelf}


def furnished(scene: Scene, posture: Posture, kind: str) -> tuple[Scene, Selection]:
    """Return the scene with a new piece of furniture, sized for its robot, and that group."""
    boards, reach = FURNITURE[kind](), reach_of(scene.robot)
    is_usual = _USUAL_REACH[0] <= reach <= _USUAL_REACH[1]
    ends = np.array(list(boards.values())) * (1.0 if is_usual else float(f"{reach / 1.2:.1g}"))
    size = ends[:, :, 1].max(axis=0) - ends[:, :, 0].min(axis=0)
    spot = _free_spot(scene, posture, size, kind)
    group = names.unique(kind, names.group_paths(scene) | names.taken_names(scene))
    for name, spans in zip(boards, ends, strict=True):
        box = Cuboid(
            vec3((spot + spans.mean(axis=1)).round(9)),
            vec3(np.ptp(spans, axis=1).round(9)),
            name=names.unique(f"{group} {name}", names.taken_names(scene)),
            group=group,
        )
        scene, _ = edits.added(scene, "obstacle", box)
    return scene, Selection("group", group=group)


def _free_spot(scene: Scene, posture: Posture, size: Array, kind: str) -> Array:
    """Find a spot for the middle of its underside, within reach and clear of everything."""
    reach, base = reach_of(scene.robot), np.array(scene.base.position)
    boxes = [extent(piece_of(solid), np.eye(3)) for solid in scene.obstacles]
    poses = scene.robot.link_poses(posture)
    bones = (
        np.linspace(poses[joint.parent][:3, 3], poses[joint.child][:3, 3], 5)
        for joint in scene.robot.joints.values()
    )
    points = np.concatenate([*bones, np.reshape([t.position for t in scene.targets], (-1, 3))])
    pedestal = extent(Body(scene, posture, [ROBOT]).pieces[0], np.eye(3))
    around = points[:, None] + _ROOM * reach * np.array([[-1], [1]])
    taken = np.concatenate([np.reshape([*boxes, pedestal], (-1, 2, 3)), around])
    ahead = apply(scene.base.pose, (_AWAY * reach, 0, 0))[:2]
    wanted = np.add(base[:2], (0, _AWAY * reach)) if kind == "shelf" else ahead
    floor = floor_of(scene.robot)
    highest = base[2] + reach if kind == "bin" else floor + _ROOM * reach
    tops = [box for box in boxes if box[1, 2] <= highest]
    half = np.array([[-0.5, -0.5, 0.0], [0.5, 0.5, 1.0]]) * size
    for spot in _candidates(tops, floor, size, wanted, reach):
        low, high = spot + half
        overlaps = np.minimum(high, taken[:, 1]) - np.maximum(low, taken[:, 0])
        if not (overlaps > 1e-6).all(axis=1).any():
            return spot
    return np.append(wanted, floor)


def _candidates(
    tops: list[Array], floor: float, size: Array, wanted: Array, reach: float
) -> Iterator[Array]:
    """List spots on the boxes that are wide enough, the highest first; then on the floor."""
    step = float(f"{reach / 20:.1g}")
    grid = (np.indices((81, 81)).reshape(2, -1).T - 40 + np.round(wanted / step)) * step
    grid = grid[np.argsort(np.linalg.norm(grid - wanted, axis=1), kind="stable")]
    for low, high in sorted(tops, key=lambda box: -box[1, 2]):
        fits = (grid - size[:2] / 2 >= low[:2] - 1e-9) & (grid + size[:2] / 2 <= high[:2] + 1e-9)
        yield from (np.append(spot, high[2]) for spot in grid[fits.all(axis=1)])
    yield from (np.append(spot, floor) for spot in grid)
