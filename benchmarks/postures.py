"""Listing every posture, beside the analytic solver ssik; and choosing the best one."""

import math
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import numpy as np

import ikspark
from benchmarks import cases
from benchmarks.report import milliseconds, share, table
from benchmarks.rival_urdf import moving_joints, plain_urdf
from ikspark import Robot, Scene
from ikspark.checking.posture import check_posture
from ikspark.model.mechanism import mechanism_of
from ikspark.model.suggestions import target_at
from ikspark.model.transforms import Array, Vec3

_SAME = 1e-4  # radians
_AXES: list[Vec3] = [(0, 0, 1), (0, 1, 0), (0, 1, 0), (1, 0, 0), (0, 1, 0), (1, 0, 0)]
_OFFSET_WRISTS: dict[str, list[Vec3]] = {  # the joints' origins in metres
    "offset along the fifth axis, as a CRX's": [
        (0, 0, 0.25),
        (0, 0, 0),
        (0, 0, 0.7),
        (0, 0, 0),
        (0.55, -0.15, 0),
        (0.15, 0, 0),
    ],
    "offset across it, as a GoFa's": [
        (0, 0, 0.25),
        (0, 0, 0),
        (0, 0, 0.45),
        (0, 0, 0.1),
        (0.45, 0, 0),
        (0.1, 0, 0.08),
    ],
}


def _analytic_solver(scene: Scene) -> Callable[[Scene], list[Array]]:
    """Every posture, with no regard to limits or collisions."""
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "arm.urdf")).write_text(plain_urdf(scene, with_shapes=False))
        arm = import_module("ssik").Manipulator.from_urdf(
            file, base=scene.robot.root, ee=scene.targets[0].link
        )

    def solve(scene: Scene) -> list[Array]:
        pose = scene.targets[0].pose @ np.linalg.inv(scene.targets[0].offset.pose)
        return [s.q for s in arm.solve(pose, respect_limits=False, enumerate_windings=False)]

    return solve


def _valid(scene: Scene, roots: list[Array], near: Array) -> list[Array]:
    """Those that solve the scene, each joint at its turn nearest `near`."""
    mechanism, names = mechanism_of(scene.robot), moving_joints(scene)
    columns, found = [mechanism.drivers[name] for name in names], []
    for root in roots:
        q = mechanism.vector(None)
        q[columns] = root
        q = mechanism.nearest_turn(q, near)
        if check_posture(scene, mechanism.posture(q)).solves(1e-5):
            found.append(q)
    return found


def _is_among(q: Array, others: list[Array]) -> bool:
    return any(np.abs((q - other + math.pi) % math.tau - math.pi).max() < _SAME for other in others)


def _six_joint_rows(title: str, scenes: list[Scene]) -> Iterator[list[object]]:
    analytic, mechanism = _analytic_solver(scenes[0]), mechanism_of(scenes[0].robot)
    rng, ours, theirs, proofs = np.random.default_rng(14), [], [], []
    equal = complete = nearest = 0
    for scene in scenes:
        start, began = mechanism.random_vector(rng), time.perf_counter()
        roots = analytic(scene)
        seconds = time.perf_counter() - began
        if not (truth := _valid(scene, roots, start)):
            continue
        listed = ikspark.solve(scene, postures="all", branching=False)
        ours.append(listed.seconds)
        theirs.append(seconds)
        vectors = list(map(mechanism.vector, listed.postures))
        equal += len(vectors) == len(truth) and all(_is_among(q, vectors) for q in truth)
        proved = ikspark.solve(scene, postures="all")
        complete += proved.complete
        proofs.append(proved.seconds)
        found = ikspark.solve(replace(scene, start=mechanism.posture(start))).joints
        least = min(math.dist(q, start) for q in truth)
        nearest += found is not None and math.dist(mechanism.vector(found), start) < least + _SAME
    feasible, ratio = len(ours), np.median(ours) / np.median(theirs)
    yield [title, "the list equals ssik's", share(equal, feasible)]
    yield [title, "proved complete", f"{share(complete, feasible)}, in {milliseconds(proofs)} ms"]
    times = f"{milliseconds(ours)} / {milliseconds(theirs)} ms = {ratio:.0f}"
    yield [title, "time for the list alone / ssik's", times]
    yield [title, "nearest to a random start", share(nearest, feasible)]


def _offset_wrist(joints: list[tuple[Vec3, Vec3]]) -> Robot:
    """Build an arm with no limits and no shapes, from each joint's origin and axis."""
    text = '<robot name="arm"><link name="l0"/>'
    for k, (origin, axis) in enumerate(joints, 1):
        text += (
            f'<link name="l{k}"/><joint name="j{k}" type="continuous"><parent link="l{k - 1}"/>'
            f'<child link="l{k}"/><origin xyz="{" ".join(map(str, origin))}"/>'
            f'<axis xyz="{" ".join(map(str, axis))}"/></joint>'
        )
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "arm.urdf")).write_text(f"{text}</robot>")
        return ikspark.load_robot(file)


def _offset_wrist_rows(count: int) -> Iterator[list[object]]:
    rng = np.random.default_rng(16)
    for title, origins in _OFFSET_WRISTS.items():
        robot = _offset_wrist(list(zip(origins, _AXES, strict=True)))
        mechanism = mechanism_of(robot)
        postures = (mechanism.posture(mechanism.random_vector(rng)) for _ in range(count))
        scenes = [Scene(robot, (target_at(robot, "l6", posture),)) for posture in postures]
        results = [ikspark.solve(scene, postures="all") for scene in scenes]
        proved = share(sum(result.complete for result in results), count)
        most = max(len(result.postures) for result in results)
        yield [title, proved, most, milliseconds(result.seconds for result in results)]


def _preference_rows(title: str, scenes: list[Scene]) -> Iterator[list[object]]:
    for prefer in ("quickest", "limits", "dexterity"):
        results = [r for r in ikspark.solve_many(scenes, prefer=prefer) if r.status == "solved"]
        margins = np.degrees([result.limit_margin for result in results])
        yield [
            title,
            prefer,
            share(int((margins < 1).sum()), len(results)),
            f"{np.median(margins):.1f}",
            f"{np.median([result.manipulability for result in results]):.3f}",
            milliseconds(result.seconds for result in results),
        ]


def run(scale: float, own_cases: dict[str, list[Scene]]) -> None:
    count = max(5, round(50 * scale))
    sets = own_cases or {"UR5": cases.ur5_at_a_table(count), "Sawyer": cases.sawyer_workcell(count)}
    is_six = {title: len(moving_joints(scenes[0])) == 6 for title, scenes in sets.items()}
    if find_spec("ssik"):
        rows = (
            row for title in sets if is_six[title] for row in _six_joint_rows(title, sets[title])
        )
        table("Every posture", ["cases", "figure", "measured"], rows)
    else:
        print("\nThe extra 'ssik' is not installed, so the lists of postures are left out.")
    header = ["wrist", "proved complete", "most postures", "ms"]
    table("Offset wrists", header, _offset_wrist_rows(count))
    header = [
        "cases",
        "prefer",
        "within 1 degree of a limit",
        "margin, degrees",
        "manipulability",
        "ms",
    ]
    rows = (
        row for title in sets if not is_six[title] for row in _preference_rows(title, sets[title])
    )
    table("The best posture", header, rows)
