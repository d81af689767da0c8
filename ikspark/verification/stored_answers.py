"""Checking every claim of an answer that was read from a file, with no conic solver."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from ikspark.checking.certificates import check_cost_bound, claims_completeness
from ikspark.checking.completeness import check_completeness, width_in_words
from ikspark.checking.path import is_same_posture, moves_of_steps, path_tolerance
from ikspark.checking.posture import Check, check_posture
from ikspark.checking.sweep import collision_on_the_way
from ikspark.errors import InputError, errors_at
from ikspark.geometry.collision_model import reread_meshes
from ikspark.messages import wording
from ikspark.model.items import Posture
from ikspark.model.motors import binding_start, undriven_joints
from ikspark.model.options import LOOSEST_TOLERANCE
from ikspark.model.phrases import counted
from ikspark.model.result import Certificate, Proof
from ikspark.model.scale import length_tolerance
from ikspark.model.scene import Scene
from ikspark.verification import printed_figures
from ikspark.verification.printed_figures import Answer, Figures
from ikspark.verification.stored_certificates import refusing, verify


def recheck_answer(scene: Scene, answer: Answer) -> str:
    """Check every claim of a JSON answer, or a bare certificate, and say what it shows.

    Times and counts of iterations cannot be checked. Raises InputError if any other claim fails.
    """
    reread_meshes()
    status, findings = answer.get("status"), []
    figures: Figures = dict.fromkeys((*printed_figures.OF_A_POSTURE, "joints", "cost_bound"))
    certificate = answer if "tree" in answer else answer.get("certificate")
    with refusing():
        is_complete = certificate is not None and claims_completeness(certificate)
    if status in ("solved", "closest"):
        figures = _check_postures(scene, answer)
        holds = f"The {status} answer holds by forward kinematics."
        findings.append(holds + _check_bound(scene, answer, figures["cost"]))
        if "clearance" not in figures and answer.get("clearance") is not None:
            findings.append("Its clearance is in an earlier release's terms, and was not checked.")
    has_stops = answer.get("motion") or answer.get("trajectory") or status == "solved"
    if scene.waypoint_count and has_stops:
        findings.append(_check_motion(scene, answer))
    if certificate is not None and is_complete:
        findings.append(_check_list(scene, answer, certificate))
    elif answer.get("complete"):
        raise InputError("The answer calls its list complete, but no certificate says so.")
    elif certificate is not None:
        proof = verify(scene, certificate)
        printed_figures.require_proof_figures(answer.get("proof"), proof)
        figures["bound"] = proof.bound
        findings.append(_proof_in_words(scene, proof, certificate["version"]))
    elif status == "infeasible" or answer.get("proof"):
        raise InputError("The answer claims a proof, but has no certificate.")
    if not (findings or answer.get("remedies")):
        raise InputError("The answer has neither a posture nor a certificate.")
    printed_figures.require_figures(answer, figures)
    if not scene.waypoint_count:
        printed_figures.require_message(answer.get("message"), figures)
    for remedy in answer.get("remedies") or ():
        with errors_at(f"The remedy '{remedy.text}' does not hold"):
            _checked(remedy.applied_to(scene), remedy.joints, on_target=True)
    if answer.get("remedies"):
        findings.append("Each remedy's posture solves its changed scene.")
    return " ".join(findings)


def _posture(scene: Scene, joints: Any) -> Posture:
    if not isinstance(joints, dict) or joints.keys() != scene.robot.movable.keys():
        raise InputError("The answer does not give a value for every movable joint.")
    posture = scene.robot.complete(replace(scene, start=joints).start)
    for name, value in posture.items():
        if not np.allclose(value, joints[name], rtol=0, atol=1e-9):
            hint = (
                " Its soft limits count, unless the scene sets 'soft_limits' to false."
                if _has_soft_limits(scene, name)
                else ""
            )
            raise InputError(
                f"'{name}' is outside its limits, or does not follow its leader.{hint}"
            )
    return posture


def _has_soft_limits(scene: Scene, name: str) -> bool:
    return scene.robot.uses_soft_limits and name in scene.robot.with_soft_limits(False).soft_limits


def _checked(scene: Scene, joints: Any, *, on_target: bool) -> Check:
    check = check_posture(scene, _posture(scene, joints))
    if not check.keeps_constraints(LOOSEST_TOLERANCE):
        raise InputError(f"In the posture {check.culprit}.")
    if on_target and not check.meets_targets(LOOSEST_TOLERANCE):
        errors = f"{check.position_error:.2g} m and {check.rotation_error:.2g} rad"
        raise InputError(f"The posture misses a target by {errors}.")
    return check


def _check_postures(scene: Scene, answer: Answer) -> Figures:
    """Check each posture, and return the figures that the answer should print."""
    is_solved, others = answer["status"] == "solved", answer.get("postures") or ()
    if not isinstance(others, list | tuple):
        raise InputError("The answer's postures are not a list.")
    check = _checked(scene, answer.get("joints"), on_target=is_solved)
    checks = [check, *(_checked(scene, joints, on_target=is_solved) for joints in others)]
    # Answers of version 1 allowed a small robot the errors of a large one.
    if is_solved and "version" in answer and not all(each.is_within_scale for each in checks):
        allowed = length_tolerance(scene.robot, LOOSEST_TOLERANCE)
        raise InputError(f"A posture is off by more than the {allowed:.2g} m that this robot may.")
    posture = _posture(scene, answer["joints"])
    figures = printed_figures.figures_of(scene, posture, check)
    if not answer.get("collision"):  # version 1 measured the clearance on spheres
        del figures["clearance"]
    if answer.get("manipulability") is None:  # an earlier release's run has only the default
        del figures["near_singularity"]
    if "version" not in answer:
        return printed_figures.as_first_measured(scene, posture, answer, figures)
    return figures


def _check_list(scene: Scene, answer: Answer, certificate: Certificate) -> str:
    if answer.get("status") != "solved" or answer.get("proof"):
        raise InputError("A certificate of a complete list needs the solved answer that lists it.")
    postures = [_posture(scene, joints) for joints in answer.get("postures") or ()]
    with refusing():
        width = width_in_words(scene, check_completeness(scene, certificate, postures))
    second = "No listed posture stands for two exact solutions."
    if certificate["version"] == 3:
        second = "Version 3 does not rule out a second exact solution that near."
    return (
        f"Its list of {counted(len(postures), 'posture')} is complete: whole turns aside, every"
        f" posture is within {width} of a listed one, in each joint that moves a target."
        f" {second}"
    )


def _check_bound(scene: Scene, answer: Answer, cost: float) -> str:
    if not (bound := answer.get("cost_bound")):
        return ""
    if not isinstance(bound, int | float) or not bound <= cost * (1 + 1e-3) + 1e-6:
        raise InputError(f"The answer's cost_bound is {bound!r}, yet its own posture costs less.")
    if not (answer.get("collision") or answer.get("bound_certificate")):
        return " Its lower bound on the cost has no certificate, and was not checked."
    with refusing():
        proved = check_cost_bound(scene, answer["bound_certificate"])
    if bound > proved * (1 + 1e-9):
        raise InputError(
            f"The answer's cost_bound is {bound:.6g}, but only {proved:.6g} is proved."
        )
    return f" No posture costs under {bound:.4g}."


def _check_motion(scene: Scene, answer: Answer) -> str:
    stops, trajectory = answer.get("motion"), answer.get("trajectory")
    counts = (
        [scene.waypoint_count + 1]
        if answer.get("status") == "solved"
        else range(scene.waypoint_count + 1)
    )
    if not isinstance(stops, list | tuple) or len(stops) not in counts:
        raise InputError("The answer does not have one posture for each waypoint.")
    for index, joints in enumerate(stops):
        _checked(scene.at_waypoint(index), joints, on_target=True)
    if trajectory is None:
        return "The posture at each waypoint holds; there is no trajectory between them to check."
    if not isinstance(trajectory, list | tuple) or not trajectory:
        raise InputError("The answer's trajectory is not a list of postures.")
    postures, place = [_posture(scene, joints) for joints in trajectory], 0
    for number, (before, after) in enumerate(pairwise(postures), 2):
        with errors_at(f"Stop {number} of the trajectory"):
            _checked(scene, after, on_target=False)
            if hit := collision_on_the_way(scene, before, after):
                raise InputError(f"on the way there {hit}.")
    if scene.start is not None and not _is_same(_locked_start(scene), postures[0]):
        raise InputError("The trajectory does not begin at the scene's start.")
    for number, stop in enumerate(stops, 1):
        while not _is_same(postures[place], _posture(scene, stop)):
            if (place := place + 1) == len(postures):
                raise InputError(
                    f"The trajectory does not pass through the motion's posture {number}."
                )
    if answer.get("status") == "solved" and not _is_same(
        postures[-1], _posture(scene, answer["joints"])
    ):
        raise InputError("The trajectory does not end at the answer's posture.")
    clear = f"All {len(postures)} stops of its trajectory are clear, and so are the moves between."
    if answer.get("path_tolerance") is None:  # earlier releases made no such claim
        return clear
    _check_lines(scene, postures, [_posture(scene, stop) for stop in stops])
    if answer["path_tolerance"] != max(path_tolerance(target)[0] for target in scene.targets):
        raise InputError("The answer's path_tolerance is not the scene's.")
    return f"{clear} The tools keep to their straight lines."


def _locked_start(scene: Scene) -> Posture:
    return binding_start(scene) | scene.locked


def _check_lines(scene: Scene, postures: list[Posture], stops: list[Posture]) -> None:
    moves = moves_of_steps(scene, postures, stops)
    for number, (move, step) in enumerate(zip(moves, pairwise(postures), strict=False), 2):
        if max(move.deviation(step[1]), move.deviation_between(*step)) > 1:
            raise InputError(f"Before stop {number} of the trajectory a tool leaves its line.")
    for name in undriven_joints(scene):
        if not all(_is_same({name: postures[0][name]}, posture) for posture in postures):
            raise InputError(f"The trajectory moves '{name}', which no motor drives.")


def _is_same(first: Posture, second: Posture) -> bool:
    return is_same_posture(first, second, 1e-6)


def _proof_in_words(scene: Scene, proof: Proof, version: int) -> str:
    notes = []
    if version == 1:
        notes.append("a version 1 certificate is checked in floating point")
        if proof.kind == "blocked" and scene.uses_shapes:
            notes.append("it speaks of spheres, not of the real shapes: solve the scene again")
        scene = replace(scene, collision="spheres")
    return replace(wording.infeasible(scene, proof), notes=tuple(notes)).message
