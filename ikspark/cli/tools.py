"""The small commands: verify, new, examples and schema."""

import json
import sys
from argparse import Namespace
from dataclasses import replace
from typing import Any

import numpy as np

from ikspark.errors import InputError
from ikspark.formats.answer import read_answer
from ikspark.formats.robots import bundled_robots, load_robot
from ikspark.formats.scene_file import examples, load_scene, save_scene, scene_schema
from ikspark.formats.xacro_files import parse_arguments
from ikspark.model.options import Options
from ikspark.model.scene import Scene
from ikspark.model.suggestions import first_scene
from ikspark.solver import certificate, explain
from ikspark.solver.check import check_posture


def verify(arguments: Namespace) -> int:
    """0 if the answer holds, 1 if it does not."""
    scene = load_scene(arguments.scene, allow_xacro=arguments.allow_xacro)
    answer = read_answer(arguments.answer)
    try:
        print(f"Verified. {_verified(scene, answer)}")
    except InputError as error:
        print(f"Not verified. {error}")
        return 1
    return 0


def _verified(scene: Scene, answer: dict[str, Any]) -> str:
    status, findings = answer.get("status"), []
    proof_data = answer if "tree" in answer else answer.get("certificate")
    if status in ("solved", "closest"):
        stops = answer.get("motion") if scene.waypoint_count else [answer.get("joints")]
        if not isinstance(stops, list) or len(stops) != scene.waypoint_count + 1:
            raise InputError("The answer does not have one posture for each waypoint.")
        for index, joints in enumerate(stops):
            _check_joints(scene.at_waypoint(index), joints, status == "solved")
        findings.append(f"The {status} answer holds by forward kinematics.")
    if proof_data is not None:
        proof = certificate.verify(scene, proof_data)
        findings.append(explain.sentence(explain.infeasible(scene, proof), []))
    if not findings:
        raise InputError("The answer has neither a posture nor a certificate.")
    return " ".join(findings)


def _check_joints(scene: Scene, joints: Any, on_target: bool) -> None:
    if not isinstance(joints, dict) or joints.keys() != scene.robot.movable.keys():
        raise InputError("The answer does not give a value for every movable joint.")
    posture = scene.robot.complete(replace(scene, start=joints).start)
    for name, value in posture.items():
        if not np.allclose(value, joints[name], rtol=0, atol=1e-9):
            raise InputError(f"'{name}' is outside its limits, or does not follow its leader.")
    check, tolerance = check_posture(scene, posture), Options(method="sdp").tolerance
    if not check.keeps_constraints(tolerance):
        raise InputError(f"In the posture {check.culprit}.")
    if on_target and not check.solves(tolerance):
        errors = f"{check.position_error:.2g} m and {check.rotation_error:.2g} rad"
        raise InputError(f"The posture misses a target by {errors}.")


def new(arguments: Namespace) -> int:
    if arguments.scene.exists():
        raise InputError(f"{arguments.scene}: the file exists already.")
    robot = load_robot(arguments.robot, xacro_args=parse_arguments(arguments.xacro_arg))
    for notice in robot.notices:
        print(f"ikspark: note: {notice}", file=sys.stderr)
    scene = first_scene(robot, arguments.tip)
    save_scene(scene, arguments.scene)
    print(f"Wrote {arguments.scene}, with a target for '{scene.targets[0].link}'.")
    return 0


def list_examples(_arguments: Namespace) -> int:
    for name in examples():
        print(f"{name:<20} {load_scene(name).description}")
    print(f"\nRobots: {', '.join(bundled_robots())}")
    return 0


def schema(_arguments: Namespace) -> int:
    print(json.dumps(scene_schema(), indent=1))
    return 0
