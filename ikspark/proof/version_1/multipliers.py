"""The check of a version 1 certificate, in floating point. It speaks of spheres and boxes only.

A certificate names some of the scene's conditions and a tree of cases. Each leaf holds
multipliers for that case's relaxation; the check rebuilds it and recomputes the bound.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, get_args

import numpy as np

from ikspark import limits
from ikspark.checking.certificates import FORMAT, scene_spoken_of
from ikspark.conic.program import Program
from ikspark.errors import InputError
from ikspark.model.conditions import Condition, rows_with_role
from ikspark.model.items import Frame
from ikspark.model.linear_constraints import LinearConstraints
from ikspark.model.options import Formulation
from ikspark.model.reroot import rerooted, transferred
from ikspark.model.result import Certificate, Proof
from ikspark.model.robot import Robot
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array, vec3
from ikspark.proof.version_1.splits import Case, children
from ikspark.relaxation.elastic import elastic_constraints, proved_bound
from ikspark.relaxation.lift import lift_of
from ikspark.relaxation.problem import Problem

_LEAST_BOUND = 1e-5
_DEEPEST = limits.NESTING // 2 - 5  # each level is an object in a list

_Node = dict[str, Any]


class _Claim:
    """The claim that no posture of `bodies` meets these conditions.

    With `frame`, the relaxation is made in that link's frame, with the base as a moving link.
    That is another relaxation of the same problem, which sees the hollow of a workspace.
    """

    def __init__(
        self,
        problem: Problem,
        conditions: list[Condition],
        bodies: tuple[int, ...],
        frame: str | None = None,
    ) -> None:
        self.problem, self.conditions, self.frame = problem, conditions, frame
        self.mechanism = mechanism = problem.mechanism
        if frame is not None:
            if bodies or not all(item.is_equality for item in conditions):
                raise InputError("only targets and loops can be seen from another frame.")
            self.mechanism = rerooted(mechanism, frame)
            self.conditions = [
                replace(item, rows=transferred(item.rows, mechanism, self.mechanism))
                for item in conditions
            ]
        needed = set(bodies).union(*(item.bodies for item in self.conditions))
        self.bodies = self.mechanism.with_ancestors(needed)
        self.root = Case(self.mechanism.lower, self.mechanism.upper)
        for body in map(self.mechanism.bodies.__getitem__, self.bodies):
            low, high = body.value_range(self.root.lower, self.root.upper)
            if body.joint.kind == "prismatic" and not math.isfinite(high - low):
                raise InputError("it involves a slider without limits, which nothing bounds.")

    def half_spaces(self, case: Case) -> LinearConstraints:
        return LinearConstraints.join(
            [rows_with_role(self.conditions, "inequality"), *case.half_spaces]
        )

    def program(self, case: Case, formulation: Formulation) -> tuple[Program, Array]:
        """Return the relaxation of one case, and the bounds on its variables."""
        lift = lift_of(self.mechanism, self.bodies, formulation, case.lower, case.upper)
        goals, loops = (rows_with_role(self.conditions, role) for role in ("goal", "loop"))
        constraints = elastic_constraints(lift, goals, loops, self.half_spaces(case))
        return Program(lift.width, constraints), lift.bounds


def _with_widest_limits(robot: Robot) -> Robot:
    """Return the robot with the URDF's own limits, which the rows hold, or today's where wider."""
    written, wider = robot.with_written_limits(), {}
    for name, joint in robot.movable.items():
        old = written.joints[name]
        if joint.lower < old.lower or joint.upper > old.upper:
            ends = min(joint.lower, old.lower), max(joint.upper, old.upper)
            wider[name] = np.clip(ends, -limits.METRES, limits.METRES).tolist()
    return written.with_limits(wider)


def check_version_1(scene: Scene, certificate: Certificate) -> Proof:
    if certificate["format"] != FORMAT:
        raise InputError(f"it is not an {FORMAT}.")
    if scene.base != Frame() or scene.allowed_contacts or scene.robot.no_default_collisions:
        raise InputError("version 1 knows no base or allowed contact; solve the scene again.")
    scene = replace(scene, robot=_with_widest_limits(scene.robot))
    problem = Problem(
        replace(scene_spoken_of(scene, certificate), collision="spheres", attached=())
    )
    named = {item.name: item for item in problem.conditions}
    for name in certificate["conditions"]:
        if name not in named:
            raise InputError(f"the scene has no condition '{name}'.")
    for link in certificate["links"]:
        scene.robot.require_link(link)
    bodies = tuple(problem.mechanism.frames[link][0] for link in certificate["links"])
    if (frame := certificate.get("frame")) is not None:
        scene.robot.require_link(frame)
        if "split" in certificate["tree"]:
            raise InputError("a proof in another frame cannot be split into cases.")
    claim = _Claim(problem, [named[name] for name in certificate["conditions"]], bodies, frame)
    check = _TreeCheck(claim)
    bounds = list(check.leaves(certificate["tree"], claim.root, 0))
    names = tuple(certificate["conditions"])
    proof = Proof(
        "blocked" if check.links else "pose",
        min(bounds),
        len(bounds),
        names,
        tuple(name for name, _ in check.limits.most_common()),
        tuple(link for link, _ in check.links.most_common()),
        tuple(index for index, _ in check.obstacles.most_common()),
    )
    if len(bounds) == len(names) == 1 and claim.conditions[0].role == "goal" and not check.links:
        if names[0].endswith(".position") and frame is None:
            target = claim.conditions[0].rows.vectors[0, 1, :3]
            normal = check.goal_pull / np.linalg.norm(check.goal_pull)
            point = vec3(target + normal * proof.bound)
            return replace(proof, kind="reach", plane_point=point, plane_normal=vec3(normal))
    return proof


class _TreeCheck:
    """Walks the tree, and notes what the proof leans on."""

    def __init__(self, claim: _Claim) -> None:
        self.claim = claim
        self.limits: Counter[str] = Counter()
        self.links: Counter[str] = Counter()
        self.obstacles: Counter[int] = Counter()
        self.goal_pull = np.zeros(3)
        self._checked = 0

    def leaves(self, node: _Node, case: Case, depth: int) -> Iterator[float]:
        if "split" not in node:
            yield self._bound(node, case)
            return
        problem, split = self.claim.problem, node["split"]
        cases = children(problem, self.claim.bodies, case, split)
        if len(cases) != len(node["children"]) or depth > _DEEPEST:
            raise InputError(f"a split into {len(cases)} cases has {len(node['children'])} proofs.")
        if "joint" not in split:
            self.links[problem.spheres[split["sphere"]].link] += 1
            if "obstacle" in split:
                self.obstacles[split["obstacle"]] += 1
        for child, child_case in zip(node["children"], cases, strict=True):
            yield from self.leaves(child, child_case, depth + 1)

    def _bound(self, node: _Node, case: Case) -> float:
        self._checked += 1
        name = f"leaf {self._checked}"
        if node["formulation"] not in get_args(Formulation):
            raise InputError(f"{name} names no known formulation.")
        program, bounds = self.claim.program(case, node["formulation"])
        multipliers = np.array(node["multipliers"], float)
        if multipliers.shape != (program.height,):
            raise InputError(f"{name} has {multipliers.size} multipliers, not {program.height}.")
        bound = proved_bound(program, bounds, multipliers)
        if bound <= _LEAST_BOUND:
            raise InputError(f"the multipliers of {name} prove nothing about this scene.")
        if not math.isclose(bound, node["bound"], rel_tol=1e-6, abs_tol=1e-7):
            raise InputError(
                f"{name} claims a bound of {node['bound']:.6g}, but gives {bound:.6g}."
            )
        largest = np.abs(multipliers).max()
        for part, where in program.slices():
            if part.label == "goals":
                self.goal_pull = -multipliers[where][1:4]
            elif (
                part.label.startswith("limit:")
                and np.abs(multipliers[where]).max() > 1e-3 * largest
            ):
                self.limits[part.label.removeprefix("limit:")] += 1
        return bound
