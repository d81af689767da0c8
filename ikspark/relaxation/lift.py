"""The relaxed kinematics of some bodies: poses affine in the blocks, and the way back."""

import math
from collections import Counter
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from ikspark.conic.affine import Affine
from ikspark.conic.program import Constraint
from ikspark.model.linear_constraints import LinearConstraints
from ikspark.model.mechanism import Body, Mechanism
from ikspark.model.options import Formulation
from ikspark.model.transforms import Array, quat_from_rotation
from ikspark.relaxation import mimic, prismatic, rotations
from ikspark.relaxation.blocks import Builder, Pattern
from ikspark.relaxation.revolute import RevoluteJoint
from ikspark.relaxation.rotations import Orientation

if TYPE_CHECKING:  # slow to import, so the first solve does it while the window opens
    from scipy import sparse

# A position sums a term from every link before it. Naming the sum as new variables this often
# keeps a long chain's program linear in its length.
_LINKS_PER_POSITION = 9
_DENSE_ENTRIES = 100_000


class Lift:
    """The lifted variables and constraints of `bodies` (closed under parents, in tree order), with
    q between `lower` and `upper`.

    Every rigid posture in that range is a point of it: see `rigid_point`.
    """

    def __init__(
        self,
        mechanism: Mechanism,
        bodies: tuple[int, ...],
        formulation: Formulation,
        lower: Array,
        upper: Array,
    ) -> None:
        self.mechanism, self.bodies, self.formulation = mechanism, bodies, formulation
        self.lower, self.upper = lower, upper
        self.slots = np.zeros(mechanism.count, int)
        self.slots[list(bodies)] = np.arange(1, len(bodies) + 1)
        self.extensions: dict[int, Affine] = {}
        self.loose_gears: list[tuple[mimic.Geared, mimic.Geared]] = []
        self._builder = builder = Builder()
        self._sharing = Counter(mechanism.bodies[index].coordinate for index in bodies)
        self._gears: dict[int, list[mimic.Geared]] = {}
        self._orientations = {0: rotations.BASE}
        self._positions = {0: Affine.constant(np.zeros(3))}
        for index in bodies:
            self._add_body(index, mechanism.bodies[index])
        self.blocks, self.constraints = builder.blocks, builder.constraints
        self.bounds = np.array(builder.bounds)
        self.width = len(self.bounds)
        self._poses = self._pose_matrix()
        # Blocks of one pattern are handled together: pattern -> (block numbers, their columns).
        self.groups: dict[Pattern, tuple[list[int], Array]] = {}
        for pattern in dict.fromkeys(block.pattern for block in self.blocks):
            members = [k for k, block in enumerate(self.blocks) if block.pattern is pattern]
            self.groups[pattern] = members, np.array([self.blocks[k].columns for k in members])
        self.total_trace = sum(block.pattern.trace for block in self.blocks)

    def _add_body(self, index: int, body: Body) -> None:
        builder, parent = self._builder, self._orientations[body.parent]
        position = self._positions[body.parent] + parent.rotation @ body.origin[:3, 3]
        low, high = body.value_range(self.lower, self.upper)
        rotation_form = self.formulation == "rotation"
        lift_rotation = rotations.rotation_block if rotation_form else rotations.quaternion_block
        if body.is_spherical:
            child = lift_rotation(builder, index, np.eye(4))
        elif body.joint.kind == "prismatic":
            turn = rotations.right_product(np.array(quat_from_rotation(body.origin[:3, :3])))
            child = Orientation(parent.rotation @ body.origin[:3, :3], turn @ parent.span)
            direction = child.rotation @ body.joint.axis
            shift, value = prismatic.slide(builder, index, body, direction, low, high)
            position, self.extensions[index] = position + shift, value
            self._add_gear(mimic.Geared(body, value))
        elif self.formulation == "tight" or self._sharing[body.coordinate] > 1:
            child, angle = RevoluteJoint(index, body, parent, low, high).lift_joint(builder)
            self._add_gear(mimic.Geared(body, angle))
        else:
            child = RevoluteJoint(index, body, parent, low, high).share_axis(builder, lift_rotation)
        if self.mechanism.ancestry[index].sum() % _LINKS_PER_POSITION == 0:
            bound = np.abs(position.coefficients) @ np.take(builder.bounds, position.columns)
            named = builder.variables(3, bound.max(), lambda poses, _: poses[index, :3, 3])
            builder.require("zero", named - position, "position")
            position = named
        self._orientations[index], self._positions[index] = child, position

    def _add_gear(self, gear: mimic.Geared) -> None:
        earlier = self._gears.setdefault(gear.body.coordinate, [])
        if earlier and not any(mimic.couple(self._builder, other, gear) for other in earlier):
            self.loose_gears.append((earlier[0], gear))
        earlier.append(gear)

    def _pose_matrix(self) -> "Array | sparse.csr_matrix":
        """Build the matrix that maps x to the top three rows of every pose, the base's first."""
        order = np.append(np.arange(9).reshape(3, 3), [[9], [10], [11]], axis=1).ravel()
        rows, columns, values = [], [], []
        for slot, index in enumerate((0, *self.bodies)):
            pose = Affine.stack([self._orientations[index].rotation, self._positions[index]])
            entries = Constraint.of("zero", pose[order], "")
            rows.append(entries.rows + 12 * slot)
            columns.append(entries.columns)
            values.append(entries.values)
        shape = (12 * len(rows), self.width)
        from scipy import sparse

        matrix = sparse.csr_matrix(
            (np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))), shape=shape
        )
        return matrix.toarray() if math.prod(shape) < _DENSE_ENTRIES else matrix

    def express(self, constraints: LinearConstraints) -> Affine:
        """Write constraints on the lifted bodies as an affine vector over all `width` columns."""
        coefficients = constraints.pose_weights(self.slots, len(self.bodies) + 1) @ self._poses
        coefficients[:, 0] -= constraints.offsets
        return Affine(np.arange(self.width), coefficients)

    def rotation(self, body: int) -> Affine:
        """Return a body's relaxed rotation matrix, which is affine in x."""
        return self._orientations[body].rotation

    def relaxed_poses(self, x: Array) -> Array:
        """Read the poses (mechanism.count, 4, 4) off x.

        They are not rigid before rank 1, and are the identity for other bodies.
        """
        poses = np.zeros((len(self.bodies) + 1, 4, 4))
        poses[:, :3] = (self._poses @ x[: self.width]).reshape(-1, 3, 4)
        poses[:, 3, 3] = 1
        return poses[self.slots]

    def rigid_directions(self, q: Array) -> list[Array]:
        """For each group, the unit vectors v with X = trace v v' at the posture q."""
        poses, values = self.mechanism.body_poses(q), self.mechanism.joint_values(q)
        return [
            np.array([self.blocks[k].rigid_vector(poses, values) for k in members])
            / math.sqrt(pattern.trace)
            for pattern, (members, _) in self.groups.items()
        ]

    def rigid_point(self, q: Array) -> Array:
        """The x that stands for the posture q."""
        poses, values = self.mechanism.body_poses(q), self.mechanism.joint_values(q)
        x = np.zeros(self.width)
        x[0] = 1
        for block in self.blocks:
            vector = block.rigid_vector(poses, values)
            x[block.columns[1:]] = vector[block.pattern.rows] * vector[block.pattern.columns]
        for columns, rigid_value in self._builder.aliases:
            x[columns] = rigid_value(poses, values)
        return x

    def matrices(self, x: Array) -> list[Array]:
        """For each group, its blocks as (count, size, size)."""
        return [
            (x[columns] @ pattern.flat.T).reshape(-1, pattern.size, pattern.size)
            for pattern, (_, columns) in self.groups.items()
        ]

    def alignment(self, directions: list[Array]) -> Array:
        """The row a with a @ x = sum of v' X v over all blocks: the linearised sum of lambda_1."""
        return self.inner_products([v[:, :, None] * v[:, None, :] for v in directions])

    def inner_products(self, matrices: list[Array]) -> Array:
        """The row a with a @ x = sum of <W, X>, for each group's W as (count, size, size)."""
        row = np.zeros(self.width)
        for (pattern, (_, columns)), group in zip(self.groups.items(), matrices, strict=True):
            weights = group.reshape(len(group), -1) @ pattern.flat
            row[columns[:, 1:]] = weights[:, 1:]
            row[0] += weights[:, 0].sum()
        return row


@lru_cache(maxsize=64)
def _cached(
    mechanism: Mechanism,
    bodies: tuple[int, ...],
    formulation: Formulation,
    lower: bytes,
    upper: bytes,
) -> Lift:
    return Lift(mechanism, bodies, formulation, np.frombuffer(lower), np.frombuffer(upper))


def lift_of(
    mechanism: Mechanism,
    bodies: tuple[int, ...],
    formulation: Formulation,
    lower: Array,
    upper: Array,
) -> Lift:
    """Return the lift of those bodies.

    It is cached, because dragging a target changes none of it.
    """
    return _cached(mechanism, bodies, formulation, lower.tobytes(), upper.tobytes())
