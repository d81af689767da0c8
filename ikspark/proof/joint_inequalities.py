"""One joint's inequality, <H, R_child> >= <Lambda, R_parent> + mu, as cones.

Each is linear in u = (H, f, mu, gear, the joint's own variables), with H (9) and f (3) the
weights on the child's rotation and position. docs/proofs.md has the argument.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ikspark.conic.program import ConeKind, Constraint, triangle, unpack_symmetric
from ikspark.model.mechanism import Mechanism
from ikspark.model.transforms import Array, perpendicular, rotation_about, skew

H, FORCE, MU, GEAR, OWN = slice(0, 9), slice(9, 12), 12, slice(13, 15), 15
_FIRST_ROW = np.array(
    [
        [(0, 0, 0), (0, 0, -1), (0, 1, 0)],
        [(0, 0, 1), (0, 0, 0), (-1, 0, 0)],
        [(0, -1, 0), (1, 0, 0), (0, 0, 0)],
    ]
)


def form(m: Array) -> Array:
    """Return K (..., 4, 4) of matrices (..., 3, 3): <M, R(q)> = q' K q for q = (w, x, y, z)."""
    k, trace = np.empty((*m.shape[:-2], 4, 4)), np.trace(m, axis1=-2, axis2=-1)
    k[..., 0, 0] = trace
    k[..., 0, 1:] = k[..., 1:, 0] = np.einsum("kij,...ij->...k", _FIRST_ROW, m)
    k[..., 1:, 1:] = m + m.swapaxes(-1, -2) - trace[..., None, None] * np.eye(3)
    return k


@dataclass(frozen=True, eq=False)
class JointFigures:
    """A body as the checker sees it: its value is ratio * variable, with any offset in `origin`."""

    name: str
    kind: str
    origin: Array
    axis: Array
    ratio: float
    known: Array | None  # the parent's rotation, where no joint can change it

    @property
    def gear_group(self) -> tuple[str, float]:
        return self.kind, self.ratio if self.kind == "revolute" else 0.0


@lru_cache(maxsize=32)
def figures_of(mechanism: Mechanism) -> dict[int, JointFigures]:
    found: dict[int, JointFigures] = {}
    for index, body in mechanism.bodies.items():
        joint, above = body.joint, found.get(body.parent)
        origin = body.origin @ joint.motion(body.offset) if body.offset else body.origin
        known = None if above else np.eye(3)
        if above and above.kind == "prismatic" and above.known is not None:
            known = above.known @ above.origin[:3, :3]
        axis = joint.axis * math.copysign(1, body.multiplier)
        found[index] = JointFigures(
            joint.name, joint.kind, origin, axis, abs(body.multiplier), known
        )
    return found


class Inequality:
    """One joint's inequality: `rows` @ u lies in `cones`.

    Lambda is `lam` @ u, and the certificate's mu is `mu` @ u.

    A `tight` joint takes any Lambda. Otherwise Lambda = nu a' + eta w', with the multipliers of
    the paper's shared axis a and of its limit ball about w: a smaller and looser program.
    """

    def __init__(self, joint: JointFigures, low: float, high: float, tight: bool) -> None:
        self._joint, self._low, self._high = joint, low, high
        self.cones: list[Constraint] = []
        self._rows: list[Array] = []
        self._middle = joint.ratio * (low + high) / 2 if math.isfinite(high - low) else 0.0
        self._half_range = joint.ratio * (high - low) / 2
        has_limit, is_known = self._half_range < math.pi, joint.known is not None
        if joint.kind == "spherical":
            self._begin(0)
            self._positive(form(self._h) - self._times_identity(self.mu, 4))
        elif joint.kind == "prismatic":
            self._slider()
        elif is_known:
            self._begin(int(has_limit))
            self._exact_revolute()
        elif tight:
            self._begin(9 + 6 + 10 * has_limit)
            self._exact_revolute()
        else:
            self._begin(7 if has_limit else 3)
            self._loose_revolute()
        self.rows = np.concatenate(self._rows)

    def shortfall(self, u: Array) -> float:
        """Return how far mu must be lowered, because a solver left u just outside the cones."""
        values, start, total = self.rows @ u, 0, 0.0
        for cone in self.cones:
            part = values[start : (start := start + cone.length)]
            if cone.kind == "psd":
                total += max(-np.linalg.eigvalsh(unpack_symmetric(part))[0], 0)
            else:
                total += max(math.hypot(*part[1:]) - part[0], 0)
        return 2 * float(total)

    def _begin(self, own: int) -> None:
        """Set up u. Every array below is a linear function of it, along its first axis."""
        self._u = u = np.eye(OWN + own)
        self._h, self._own = u[:, H].reshape(-1, 3, 3), u[:, OWN:]
        self.mu, self.lam, self.own = u[:, MU].copy(), np.zeros((len(u), 3, 3)), own

    @staticmethod
    def _times_identity(scalar: Array, size: int) -> Array:
        return scalar[:, None, None] * np.eye(size)

    def _require(self, kind: ConeKind, rows: Array) -> None:
        self.cones.append(Constraint.cone(kind, rows.shape[1]))
        self._rows.append(rows.T)

    def _positive(self, matrix: Array) -> None:
        rows, columns, scales = triangle(matrix.shape[1])
        self._require("psd" if len(rows) > 1 else "nonnegative", matrix[:, rows, columns] * scales)

    def _term(self, h: Array, turned: Array, shift: Array) -> Array:
        """Return a term: a number where the parent's rotation is known, else a 4x4 form."""
        if self._joint.known is not None:
            return ((h * turned).sum(axis=(1, 2)) + shift)[:, None, None]
        return form(h - turned) + self._times_identity(shift, 4)

    def _carried(self, turn: Array) -> Array:
        """Return the known rotation or Lambda, times `turn`.

        That product is the joint's variable.
        """
        if self._joint.known is not None:
            return self._joint.known @ turn
        carried = self._own[:, :9].reshape(-1, 3, 3)
        self.lam = carried @ turn.T
        return carried

    def _slider(self) -> None:
        joint = self._joint
        self._begin(9 if joint.known is None else 0)
        carried = self._carried(joint.origin[:3, :3])
        slide = self._u[:, FORCE, None] * joint.axis * joint.ratio
        for end in (self._low, self._high):
            shift = self._u[:, GEAR.start] * end - self.mu
            self._positive(self._term(self._h + end * slide, carried, shift))

    def _exact_revolute(self) -> None:
        """Add the cones of the tight relaxation.

        M0 + Mc cos + Ms sin is positive along the arc if, for some S >= 0 and skew W, [[M0 + Mc -
        (1 - c) S, Ms + W], [Ms - W, M0 - Mc + (1 + c) S]] is, with c = cos(half range).
        """
        joint, a, is_known = self._joint, self._joint.axis, self._joint.known is not None
        carried = self._carried(joint.origin[:3, :3] @ rotation_about(a, self._middle))
        turn = math.cos(self._middle), math.sin(self._middle)
        gear, varying = self._u[:, GEAR], self._h * is_known
        fixed = self._term(self._h, carried @ np.outer(a, a), -self.mu)
        cosine = self._term(varying, carried @ (np.eye(3) - np.outer(a, a)), gear @ turn)
        sine = self._term(varying, carried @ skew(a), gear @ (-turn[1], turn[0]))
        size, others = (1, self._own) if is_known else (4, self._own[:, 9:])
        w, s = np.zeros((2, len(self._u), size, size))
        above = np.triu_indices(size, 1)
        w[:, *above] = others[:, : len(above[0])]
        w -= w.swapaxes(1, 2).copy()
        if self._half_range < math.pi:
            rows, columns = np.triu_indices(size)
            s[:, rows, columns] = s[:, columns, rows] = others[:, len(above[0]) :]
            self._positive(s)
        c = math.cos(min(self._half_range, math.pi))
        top, bottom = fixed + cosine - (1 - c) * s, fixed - cosine + (1 + c) * s
        self._positive(np.block([[top, sine + w], [sine - w, bottom]]))

    def _loose_revolute(self) -> None:
        joint, own = self._joint, self._own
        carried = own[:, :3, None] * joint.axis
        shift = -self.mu
        if self._half_range < math.pi:
            carried = carried + own[:, 3:6, None] * perpendicular(joint.axis)
            self._require("second_order", own[:, [6, 3, 4, 5]])
            self.mu = self.mu - 2 * math.sin(self._half_range / 2) * own[:, 6]
        self.lam = carried @ (joint.origin[:3, :3] @ rotation_about(joint.axis, self._middle)).T
        self._positive(self._term(self._h, carried, shift))


inequality_of = lru_cache(maxsize=2048)(Inequality)
