"""Checking a verdict that was read from a file, with no conic solver."""

from dataclasses import replace
from typing import Any

import numpy as np

from ikspark.checking.posture import check_posture
from ikspark.errors import InputError
from ikspark.model.options import Options
from ikspark.model.scene import Scene
from ikspark.proof.version_1.multipliers import verify
from ikspark.solver import wording


def recheck_answer(scene: Scene, answer: dict[str, Any]) -> str:
    """What the answer shows about the scene, or InputError if any of its claims fails."""
    status, findings = answer.get("status"), []
    certificate = answer if "tree" in answer else answer.get("certificate")
    if status in ("solved", "closest"):
        stops = answer.get("motion") if scene.waypoint_count else [answer.get("joints")]
        if not isinstance(stops, list | tuple) or len(stops) != scene.waypoint_count + 1:
            raise InputError("The answer does not have one posture for each waypoint.")
        for index, joints in enumerate(stops):
            _check_joints(scene.at_waypoint(index), joints, status == "solved")
        for joints in (answer.get("joints"), *(answer.get("postures") or ())):
            _check_joints(scene, joints, status == "solved")
        findings.append(f"The {status} answer holds by forward kinematics.")
    if certificate is not None:
        findings.append(wording.sentence(wording.infeasible(scene, verify(scene, certificate)), []))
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
