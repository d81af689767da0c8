"""Reaching for obstacles, picking them up and putting them down."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain, pairwise

import numpy as np

from ikspark.checking.collisions import colliding_pairs
from ikspark.editing import edits, groups, names
from ikspark.editing.arranging import Body, placed_at
from ikspark.editing.edits import Selection
from ikspark.editing.resting import DOWN, reach_of, surroundings
from ikspark.editing.tools import hand_links
from ikspark.geometry.resting import joint_extent, least_gap, link_pieces, moved, piece_of, travel
from ikspark.model.items import Frame, Posture
from ikspark.model.obstacles import Attached, Ball, Obstacle
from ikspark.model.scene import NamePair, Scene
from ikspark.model.transforms import (
    Array,
    invert,
    pose_matrix,
    rotation_about,
    turn_onto,
    vec3,
)

_WITHIN_GRASP = 0.03  # the share of the robot's reach by which the hand may miss what it picks up
_LONGEST_FINGER = 0.1  # as a share of the robot's reach
_HOVER = 0.002  # metres left between the hand and a thing that it is sent to


def gap_to_hand(body: Body, tool: str) -> float:
    """Return the metres from the hand to the body, or 0 if it is near enough to pick it up."""
    scene = body.scene
    hand = link_pieces(scene, body.posture, hand_links(scene.robot, tool))
    origin = scene.robot.link_poses(body.posture)[tool][:3, 3]
    gap = least_gap(hand or [piece_of(Ball(vec3(origin), _HOVER))], body.pieces)
    return 0.0 if gap < _WITHIN_GRASP * reach_of(scene.robot) + scene.margin else gap


def can_reach_for(scene: Scene) -> bool:
    """Return whether the first target can be sent to a thing: it is oriented, and has no path."""
    return bool(scene.targets and scene.targets[0].quat_xyzw) and not scene.waypoint_count


def reaching_for(body: Body) -> Scene:
    """Move the first target to just short of the body, with the tool's z axis pointing at it.

    The tool comes from above; or, where something covers the body, level from the robot's side.
    """
    scene, target = body.scene, body.scene.targets[0]
    centre, reach = body.pose[:3, 3], reach_of(scene.robot)
    headroom = travel(body.pieces, surroundings(body), -DOWN)
    outward = (centre - scene.base.position) * (1, 1, 0)
    is_covered = headroom is not None and 0 <= headroom < 0.4 * reach and outward.any()
    sides = np.concatenate([body.axes.T, -body.axes.T])
    way = sides[(sides @ outward).argmax()] if is_covered else DOWN
    turn = turn_onto(target.pose[:3, 2], way) @ target.pose[:3, :3]
    turn = _squared_to(body.axes, turn)
    afar = pose_matrix(centre - way * (reach + body.size.max()), turn)
    tool = scene.robot.link_poses(body.posture)[target.link] @ target.offset.pose
    hand = link_pieces(scene, body.posture, hand_links(scene.robot, target.link))
    hand = [moved(piece, afar @ invert(tool)) for piece in hand]
    to_face = joint_extent(body.pieces, turn)[0, 2] - afar[:3, 3] @ way
    to_touch = travel(hand, body.pieces, way)
    distance = to_face if to_touch is None else min(to_face, to_touch - scene.margin - _HOVER)
    arrived = [moved(piece, pose_matrix(way * distance)) for piece in hand]
    spare = travel(arrived, surroundings(body), way)  # open fingers may reach the table first
    if spare is not None and spare > -_LONGEST_FINGER * reach:
        distance += min(spare - scene.margin - _HOVER, 0.0)
    goal = Frame.of(pose_matrix((afar[:3, 3] + way * distance).round(4), turn.round(12)))
    return edits.changed(
        scene, Selection("target"), position=goal.position, quat_xyzw=goal.quat_xyzw
    )


def _squared_to(axes: Array, turn: Array) -> Array:
    """Roll a tool's rotation about its z axis until its sides are square to a body's `axes`."""
    across = turn.T @ axes[:, np.abs(turn[:, 2] @ axes).argmin()]
    quarter = np.pi / 2
    roll = (np.arctan2(across[1], across[0]) + quarter / 2) % quarter - quarter / 2
    return rotation_about(turn[:, 2], float(roll)) @ turn


def picked_up(
    scene: Scene, obstacles: Sequence[Selection], link: str, pose: Array
) -> groups.Selected:
    """Make obstacles the held things of a link whose pose in the world is `pose` (4, 4)."""
    held, solids = [], _out_of_groups(scene, obstacles)
    for solid in solids:
        new = Attached(link, placed_at(solid, invert(pose) @ solid.pose))
        scene, selection = edits.added(scene, "attached", new)
        held.append(selection)
    return groups.deleted(scene, obstacles), tuple(held)


def _out_of_groups(scene: Scene, things: Sequence[Selection]) -> list[Obstacle]:
    """Return the solids, each taken out of any group that has members besides these."""
    solids = []
    for solid in (edits.solid(scene, each) for each in things):
        lineage = names.lineage(solid.group)
        whole = [path for path in lineage if set(edits.members(scene, path)) <= set(things)]
        solids.append(solid if whole else replace(solid, group=""))
    return solids


def last_picked_up(scene: Scene, earlier_scenes: Iterable[Scene]) -> list[Selection]:
    """Find the things, still held, that were obstacles until the latest pick-up.

    `earlier_scenes` are those that led to `scene`, the latest first.
    """
    keys = [(item.link, item.solid.name, item.solid.shape) for item in scene.attached]
    for after, before in pairwise(chain([scene], earlier_scenes)):
        if len(after.obstacles) < len(before.obstacles):
            taken = after.attached[len(before.attached) :]
            wanted = {(item.link, item.solid.name, item.solid.shape) for item in taken}
            held = [k for k in range(len(scene.tools), len(keys)) if keys[k] in wanted]
            if held:
                return [Selection("attached", k) for k in held[-len(taken) :]]
    return []


def put_down(scene: Scene, posture: Posture, held: Sequence[Selection]) -> groups.Selected:
    """Make held things obstacles, where they are at that posture."""
    poses, obstacles = scene.robot.link_poses(posture), []
    for each in held:
        thing = edits.item(scene, each)
        new = placed_at(thing.solid, piece_of(thing.solid, poses[thing.link]).origin)
        scene, selection = edits.added(scene, "obstacle", new)
        obstacles.append(selection)
    return groups.deleted(scene, held), tuple(obstacles)


def grip_contacts(
    scene: Scene, posture: Posture, things: Sequence[Selection], tool: str
) -> list[NamePair]:
    """List the pairs of a hand link and one of the things that are too near at that posture."""
    keys = {names.key_of(scene, each) for each in things}
    hand = set(hand_links(scene.robot, tool))
    pairs = colliding_pairs(scene, posture)
    return [pair for pair in pairs if keys.intersection(pair) and hand.intersection(pair)]
