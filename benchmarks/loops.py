"""Closed chains against a plain arm: the time for a posture, and for a far target's proof.

The robots are Menagerie's, so the first run downloads them, unless MENAGERIE_ROOT names a copy.
"""

import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from benchmarks.report import milliseconds, share, table
from ikspark import Frame, Scene, Target, load_robot, solve
from ikspark.checking.collisions import colliding_pairs
from ikspark.editing.first_scene import first_scene
from ikspark.model.linkage import Linkage
from ikspark.model.mechanism import mechanism_of

ROBOTS = {
    "Panda": "gallery:panda",
    "Cassie": "menagerie:agility_cassie",
    "2F-85": "menagerie:robotiq_2f85",
}
_CASES, _FAR = 100, 3.0  # metres from a reachable pose


def reachable(first: Scene, rng: np.random.Generator) -> Iterator[Scene]:
    """Yield scenes with no start, each for the tool's full pose in a random valid posture."""
    robot, link = first.robot, first.targets[0].link
    mechanism, linkage = mechanism_of(robot, first.locked), Linkage(first)
    while True:
        posture = linkage.assembled(mechanism.posture(mechanism.random_vector(rng)))
        if posture and not colliding_pairs(first, posture):
            pose = Frame.of(robot.link_poses(posture)[link])
            yield replace(first, targets=(Target(link, pose.position, pose.quat_xyzw),), start=None)


def moved_away(scene: Scene, rng: np.random.Generator) -> Scene:
    direction, (target,) = rng.normal(size=3), scene.targets
    position = target.position + _FAR * direction / np.linalg.norm(direction)
    return replace(scene, targets=(replace(target, position=position),))


def run(scale: float) -> None:
    rng, count = np.random.default_rng(0), max(round(_CASES * scale), 4)
    cases = {}
    for name, reference in ROBOTS.items():
        near = list(islice(reachable(first_scene(load_robot(reference)), rng), count + 1))
        cases[name, "solved"], cases[name, "infeasible"] = near, [moved_away(s, rng) for s in near]
    seconds, right = {key: [] for key in cases}, dict.fromkeys(cases, 0)
    for number in range(count + 1):  # the robots take turns, so that a busy spell slows all alike
        for key, scenes in cases.items():
            began = time.process_time()
            status = solve(scenes[number]).status
            if number:  # the first solve prepares the robot
                seconds[key].append(time.process_time() - began)
                right[key] += status == key[1]

    def cells(name: str, status: str) -> list[str]:
        ratio = np.median(seconds[name, status]) / np.median(seconds["Panda", status])
        return [
            share(right[name, status], count),
            milliseconds(seconds[name, status]),
            f"{ratio:.1f}",
        ]

    table(
        "Closed chains (median CPU time)",
        ("robot", "solved", "ms", "× Panda", "far targets proved", "ms", "× Panda"),
        ([name, *cells(name, "solved"), *cells(name, "infeasible")] for name in ROBOTS),
    )
