"""The conic program whose variables are a leaf's weights and Lambdas, and whose value its bound.

It is the dual of the relaxation, so its own multipliers are a relaxed posture.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from ikspark.conic.budget import Budget
from ikspark.conic.program import Constraint, Program
from ikspark.geometry.exact.mesh_cache import cache_with_meshes
from ikspark.model.linear_constraints import LinearConstraints
from ikspark.model.mechanism import Mechanism
from ikspark.model.options import LOOSEST_TOLERANCE
from ikspark.model.scale import length_unit
from ikspark.model.transforms import Array
from ikspark.proof.claim import Case, Claim, Node
from ikspark.proof.joint_inequalities import FORCE, GEAR, MU, OWN, H, figures_of, inequality_of
from ikspark.recovery.rank_steps import HARD

_DIGITS = 10
LEAST_SURPLUS = 2e-6
_LEAST_FINE_SURPLUS = 3e-7  # for a claim with a tight tolerance, which must part near roots
ONLY_ROUNDING = -2e-8  # the mu of a joint on which the weights cancel


class _Joints:
    """The joints' cones. Columns: 12 weights on each pose (the base first), then the joints' own.

    `inputs[body]` gives that joint's u from the columns.
    """

    def __init__(
        self,
        mechanism: Mechanism,
        bodies: tuple[int, ...],
        ends: tuple[tuple[float, float], ...],
        tight: bool,
    ) -> None:
        figures = figures_of(mechanism)
        groups: dict[object, list[int]] = {}
        for body in bodies:
            groups.setdefault(
                (mechanism.bodies[body].coordinate, figures[body].gear_group), []
            ).append(body)
        geared = {body for group in groups.values() if len(group) > 1 for body in group}
        self.geared = geared
        self.inequalities = {
            body: inequality_of(figures[body], *range_, tight or body in geared)
            for body, range_ in zip(bodies, ends, strict=True)
        }
        self.slots = np.zeros(mechanism.count, int)
        self.slots[list(bodies)] = np.arange(1, len(bodies) + 1)
        self.poses = 12 * (len(bodies) + 1)
        gears = sum(
            (len(group) - 1) * (2 if figures[group[0]].kind == "revolute" else 1)
            for group in groups.values()
        )
        self.width = self.poses + gears + sum(1 + item.own for item in self.inequalities.values())
        self._used = self.poses
        self.inputs = {body: self._input_of(body) for body in (0, *bodies)}
        for first, *others in groups.values():
            for body in others:
                for row in range(
                    GEAR.start, GEAR.start + (2 if figures[body].kind == "revolute" else 1)
                ):
                    column = self._take(1)[0]
                    self.inputs[body][row, column], self.inputs[first][row, column] = 1, -1
        self.value = np.zeros(self.width)
        for body in reversed(bodies):
            self._pass_up(body, mechanism.bodies[body].parent, figures[body].origin[:3, 3])
        self.value += self.inputs[0][[0, 4, 8]].sum(axis=0)
        rows = [self.inequalities[body].rows @ self.inputs[body] for body in bodies]
        self.rows = np.concatenate([np.zeros((0, self.width)), *rows])
        self.cones = [cone for body in bodies for cone in self.inequalities[body].cones]

    def _take(self, count: int) -> Array:
        self._used += count
        return np.arange(self._used - count, self._used)

    def _input_of(self, body: int) -> Array:
        own = self.inequalities[body].own if body else 0
        matrix = np.zeros((OWN + own, self.width))
        pose = 12 * self.slots[body] + np.arange(12).reshape(3, 4)
        matrix[np.arange(12), np.append(pose[:, :3], pose[:, 3])] = 1
        if body:
            matrix[[MU, *range(OWN, OWN + own)], self._take(1 + own)] = 1
        return matrix

    def _pass_up(self, body: int, parent: int, shift: Array) -> None:
        """Pass a body's weights to its parent: H_parent += Lambda + f t', and f_parent += f."""
        mine, above, inequality = self.inputs[body], self.inputs[parent], self.inequalities[body]
        above[H] += inequality.lam.reshape(-1, 9).T @ mine
        above[H] += (mine[FORCE, None] * shift[:, None]).reshape(9, -1)
        above[FORCE] += mine[FORCE]
        self.value += inequality.mu @ mine


_joints_of = lru_cache(maxsize=64)(_Joints)


@dataclass(frozen=True, eq=False)
class Bound:
    """One solve's result. A positive `surplus` closes the case; `poses` are the relaxed robot's."""

    program: "DualProgram"
    surplus: float
    x: Array
    poses: Array

    @property
    def closes(self) -> bool:
        return self.surplus > self.program.least_surplus

    def leaf(self, spent: float) -> Node | None:
        """Write the leaf, giving up the share `spent` of the surplus to save the checker work."""
        return self.program.leaf(self.x, spent) if self.closes else None


class DualProgram:
    """Maximise L's least value less the equalities' allowances, with weights of total size 1.

    With `for_cost`, only the targets' weights are limited, to length 1: the value is then a
    bound on the root of the cost f.
    """

    def __init__(
        self, claim: Claim, case: Case, budget: Budget, *, tight: bool, for_cost: bool = False
    ) -> None:
        self.claim, self.case, self.tight, self.budget = claim, case, tight, budget
        is_fine = claim.tolerance < LOOSEST_TOLERANCE
        self.least_surplus = _LEAST_FINE_SURPLUS if is_fine else LEAST_SURPLUS
        mechanism = claim.mechanism
        coordinates = [mechanism.bodies[body].coordinate for body in claim.bodies]
        ends = tuple(
            zip(case.lower[coordinates].tolist(), case.upper[coordinates].tolist(), strict=True)
        )
        self._joints = joints = _joints_of(mechanism, claim.bodies, ends, tight)
        self._basis, equality_poses, self._spans = _equality_weights(claim)
        half_space_poses = -case.half_spaces.pose_weights(joints.slots, joints.poses // 12).T
        self._to_poses = np.hstack([equality_poses, half_space_poses])
        # Columns: 1, the weights, the joints' own variables, then each equality's size.
        self._weights = slice(1, 1 + self._to_poses.shape[1])
        self._half_spaces = slice(1 + equality_poses.shape[1], self._weights.stop)
        self._own = slice(self._weights.stop, self._weights.stop + joints.width - joints.poses)
        self._sizes = slice(self._own.stop, self._own.stop + len(claim.equalities))
        self._value = self._spread(joints.value[None])[0]
        self._value[self._half_spaces] += case.half_spaces.offsets
        is_goal = np.array([equality.role == "goal" for equality in claim.equalities], bool)
        self._value[self._sizes] = -claim.allowances * ~(is_goal & for_cost)
        rows, cones = self._size_rows(is_goal if for_cost else None)
        self._matrix = np.concatenate([self._spread(joints.rows), rows])
        self._cones = [*joints.cones, *cones]
        self.variables, self.rows = self._sizes.stop - 1, len(self._matrix)

    def _spread(self, rows: Array) -> Array:
        spread, poses = np.zeros((len(rows), self._sizes.stop)), self._joints.poses
        spread[:, self._weights], spread[:, self._own] = (
            rows[:, :poses] @ self._to_poses,
            rows[:, poses:],
        )
        return spread

    def _size_rows(self, goals: Array | None) -> tuple[Array, list[Constraint]]:
        """Return the rows for |w_i| <= size_i, y >= 0, and last of all the limit on their total."""
        columns, blocks, cones = np.eye(self._sizes.stop), [], []
        for size, span in zip(columns[self._sizes], self._spans, strict=True):
            weights = self._basis[span] @ columns[1 : self._half_spaces.start]
            blocks.append(np.vstack([size, weights]))
            cones.append(Constraint.cone("second_order", len(blocks[-1])))
        # Lengths are in the robot's own unit, so that the value does not depend on its size.
        unit = length_unit(self.claim.scene.robot) if goals is None else 1.0
        shares = np.array([unit if e.key.part == "position" else 1 for e in self.claim.equalities])
        if goals is not None:
            blocks.append(np.vstack([columns[0], columns[self._sizes][goals]]))
            cones.append(Constraint.cone("second_order", len(blocks[-1])))
            shares = 1.0 * ~goals
        total = columns[0] * (1 if goals is None else HARD) - shares @ columns[self._sizes]
        half_spaces = columns[self._half_spaces]
        blocks.append(np.vstack([half_spaces, total - unit * half_spaces.sum(axis=0)]))
        return np.concatenate(blocks), [*cones, Constraint.cone("nonnegative", len(blocks[-1]))]

    def solve(self, towards: Array | None = None, price: float = 1.0) -> Bound | None:
        """Solve for the bound. With `towards`, rotations (bodies, 3, 3), it is a rank step instead:
        the relaxed robot turns towards them, and pays `price` for each metre that it misses by.
        """
        joints, matrix = self._joints, self._matrix
        if towards is not None:
            pulls = np.zeros((joints.poses // 12, 3, 4))
            pulls[1:, :, :3] = -towards / (4 * price)
            matrix = matrix.copy()
            matrix[: len(joints.rows), 0] = joints.rows[:, : joints.poses] @ pulls.ravel()
        program = Program(len(self._value), self._cones, matrix)
        solution = self.budget.solve(self.budget.open(program), -self._value)
        if solution.x is None:
            return None
        rates = joints.value + solution.multipliers[: len(joints.rows)] @ joints.rows
        poses = np.tile(np.eye(4), (joints.poses // 12, 1, 1))
        poses[1:, :3] = rates[12 : joints.poses].reshape(-1, 3, 4)
        surplus = float(self._value @ solution.x) if towards is None else 0.0
        return Bound(self, surplus, solution.x, poses[joints.slots])

    def weights_on(self, x: Array, body: int) -> tuple[Array, Array]:
        """Return a solution's weights on a body: H (3, 3) on its rotation, f (3,) on its place."""
        u = self._joints.inputs[body] @ self._columns(x)
        return u[H].reshape(3, 3), u[FORCE]

    def surplus_of(self, x: Array, leaf: Node) -> float:
        """Return what is left of a solution's surplus in the leaf that was written for it."""
        joints, columns, figures = self._joints, self._columns(x), figures_of(self.claim.mechanism)
        given_up = sum(
            joints.inequalities[body].mu @ joints.inputs[body] @ columns
            - leaf["joints"][figures[body].name]["mu"]
            for body in self.claim.bodies
        )
        return float(self._value @ x - given_up) - self.least_surplus / 2

    def _columns(self, x: Array) -> Array:
        return np.append(self._to_poses @ x[self._weights], x[self._own])

    def leaf(self, x: Array, spent: float) -> Node | None:
        """Write the solution as a leaf, with each mu lowered to what surely holds."""
        claim, joints, figures = self.claim, self._joints, figures_of(self.claim.mechanism)
        columns = self._columns(x)
        surplus = float(self._value @ x)
        give = 3e-8 + spent * surplus / max(len(claim.bodies), 1)
        entries, gears = {}, dict[object, Array]()
        for body in reversed(claim.bodies):
            inequality, joint = joints.inequalities[body], figures[body]
            u = joints.inputs[body] @ columns
            lam, claimed = u @ inequality.lam.reshape(-1, 9), float(inequality.mu @ u)
            mu = claimed - inequality.shortfall(u) - give
            surplus += mu - claimed
            entries[joint.name] = entry = dict[str, Any](mu=round(float(mu), _DIGITS))
            if lam.any():
                entry["lambda"] = written_numbers(lam)
            if body in joints.geared:
                group = claim.mechanism.bodies[body].coordinate, joint.gear_group
                is_last = joints.inputs[body][GEAR].min() < 0  # it cancels the others exactly
                entry["gear"] = written_numbers(-gears[group] if is_last else u[GEAR])
                gears[group] = gears.get(group, np.zeros(2)) + entry["gear"]
        if surplus < self.least_surplus / 2:
            return None
        weights = self._basis @ x[1 : self._half_spaces.start]
        for body in claim.mechanism.with_ancestors(
            b for equality in claim.equalities for b in equality.bodies
        ):
            entries.setdefault(figures[body].name, {"mu": ONLY_ROUNDING})
        return {
            "weights": {
                equality.name: written_numbers(weights[span])
                for equality, span in zip(claim.equalities, self._spans, strict=True)
            },
            "walls": written_numbers(x[self._half_spaces].clip(0)),
            "joints": dict(reversed(entries.items())),
        }


def written_numbers(values: Array) -> list[float]:
    """Return the values as a flat list, rounded for a certificate."""
    return (values.ravel().round(_DIGITS) + 0.0).tolist()


@cache_with_meshes(8)
def _equality_weights(claim: Claim) -> tuple[Array, Array, list[slice]]:
    """Return a basis of the equalities' weights, its weights on the poses, and their rows.

    The weights must cancel on bodies outside the claim, as a target's and a loop's can.
    """
    constraints, count = (
        LinearConstraints.join([equality.rows for equality in claim.equalities]),
        claim.mechanism.count,
    )
    on_poses = constraints.pose_weights(np.arange(count), count).reshape(
        len(constraints), count, 12
    )
    inside = [0, *claim.bodies]
    outside = np.delete(on_poses, inside, axis=1).reshape(
        len(constraints), 12 * (count - len(inside))
    )
    basis = np.eye(len(constraints))
    if outside.any():
        vectors, sizes, _ = np.linalg.svd(outside)
        basis = vectors[:, np.count_nonzero(sizes > 1e-10) :]
    starts = np.cumsum([0, *(len(equality.rows) for equality in claim.equalities)]).tolist()
    to_poses = on_poses[:, inside].reshape(len(constraints), 12 * len(inside)).T @ basis
    return basis, to_poses, [slice(*ends) for ends in pairwise(starts)]


def close_case(claim: Claim, case: Case, budget: Budget, *, tight: bool) -> Bound | None:
    """Solve the loose program and, with `tight`, the tight one if the case stays open."""
    bound = DualProgram(claim, case, budget, tight=False).solve()
    if tight and not (bound and bound.closes):
        bound = DualProgram(claim, case, budget, tight=True).solve()
    return bound
