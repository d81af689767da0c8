"""What a proof sets out to show, and the cases that it is split into."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import localcontext
from functools import cached_property

import numpy as np

from ikspark.checking import exact_checker
from ikspark.checking.certificates import FORMAT, Node, allowance_of, leaves_of
from ikspark.checking.statement import Statement, slack_for, statement_of
from ikspark.model.condition_keys import condition_key
from ikspark.model.conditions import Condition, conditions_of
from ikspark.model.items import Contact
from ikspark.model.linear_constraints import LinearConstraints
from ikspark.model.mechanism import Mechanism, mechanism_of
from ikspark.model.options import LOOSEST_TOLERANCE
from ikspark.model.reroot import rerooted, transferred
from ikspark.model.result import Certificate
from ikspark.model.scale import chain_length, length_unit
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array


@dataclass(frozen=True, eq=False)
class Case:
    """The postures with q between `lower` and `upper` whose `half_spaces` are all at least zero."""

    lower: Array
    upper: Array
    half_spaces: LinearConstraints

    def within(self, coordinate: int, low: float, high: float) -> "Case":
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[coordinate], upper[coordinate] = low, high
        return Case(lower, upper, self.half_spaces)

    def behind(self, half_spaces: LinearConstraints) -> "Case":
        return Case(self.lower, self.upper, LinearConstraints.join([self.half_spaces, half_spaces]))


@dataclass(frozen=True, eq=False)
class Claim:
    """The claim that no posture meets the `equalities` (targets and loops) and the scene's
    `contacts`, with the joints `limited` inside their limits. The argument runs along `bodies` of
    `mechanism`, which with a `frame` is the robot as seen from that link. A posture counts if its
    errors are within `tolerance`.
    """

    scene: Scene
    mechanism: Mechanism
    bodies: tuple[int, ...]
    equalities: tuple[Condition, ...]
    limited: tuple[str, ...]
    contacts: bool = False
    frame: str | None = None
    tolerance: float = LOOSEST_TOLERANCE

    @cached_property
    def slack(self) -> float:
        """The statement's slack in metres."""
        return slack_for(self.scene.robot, self.tolerance).metres

    @property
    def size(self) -> float:
        """The length of the robot's longest chain, in metres."""
        return chain_length(self.scene.robot)

    @cached_property
    def units(self) -> Array:
        """For each coordinate of q, the amount that counts as one radian."""
        return np.where(self.mechanism.slides, length_unit(self.scene.robot), 1.0)

    @cached_property
    def allowances(self) -> Array:
        """For each equality, a little over what the checker allows it."""
        slack = slack_for(self.scene.robot, self.tolerance)
        return np.array([allowance_of(self.scene, slack, item.name) for item in self.equalities])

    @cached_property
    def root(self) -> Case:
        mechanism, scene = self.mechanism, self.scene
        lower, upper = np.full((2, len(mechanism.lower)), np.inf) * [[-1], [1]]
        kept = [mechanism.drivers[name] for name in self.limited]
        lower[kept], upper[kept] = mechanism.lower[kept], mechanism.upper[kept]
        half_spaces = [self._on_face(contact) for contact in scene.contacts if self.contacts]
        return Case(lower, upper, LinearConstraints.join(half_spaces))

    def _on_face(self, contact: Contact) -> LinearConstraints:
        """Return the checker's six half-spaces of a contact, in its order."""
        box, (body, frame) = self.scene.touched_box(contact), self.mechanism.frames[contact.link]
        normals, offsets = box_sides(box.pose, np.array(box.size) / 2)
        face = 2 * contact.face_axis + (contact.face_sign < 0)
        offsets[face] += contact.standoff
        offsets[face ^ 1] = -offsets[face]
        return LinearConstraints.heights(
            body, frame @ (*contact.point, 1.0), -normals, -offsets - self.slack
        )

    @cached_property
    def as_checked(self) -> exact_checker.Statement:
        """Its joints, targets, loops and contacts, as the checker reads them."""
        data = statement_of(self.scene, (), {}, contacts=self.contacts, tolerance=self.tolerance)
        with localcontext(exact_checker.EXACT):
            return exact_checker.Statement(data)

    def variable_of(self, coordinate: int) -> str:
        """Return the name of the joint whose value is that coordinate of q."""
        return next(name for name, k in self.mechanism.drivers.items() if k == coordinate)

    def without_limit(self, *names: str) -> "Claim":
        return replace(self, limited=tuple(name for name in self.limited if name not in names))

    def only(self, equalities: Iterable[Condition], *, contacts: bool) -> "Claim":
        """Return the claim about fewer conditions, and so perhaps fewer joints."""
        equalities = tuple(equalities)
        needed = {body for equality in equalities for body in equality.bodies}
        if contacts:
            needed |= {self.mechanism.frames[item.link][0] for item in self.scene.contacts}
        bodies = tuple(b for b in self.mechanism.with_ancestors(needed) if b in self.bodies)
        limited = _limited(self.mechanism, bodies)
        return replace(
            self,
            bodies=bodies,
            equalities=equalities,
            limited=tuple(n for n in self.limited if n in limited),
            contacts=contacts,
        )

    def certificate(
        self, tree: Node, solids: Statement | None = None, version: int = 2
    ) -> Certificate:
        """Write the certificate with that tree, stating only what its nodes refer to."""
        limited = self.limited + tuple(
            n for n in _slider_drivers(self, tree) if n not in self.limited
        )
        entries = (entry for leaf in leaves_of(tree) for entry in leaf["joints"].items())
        geared = {name for name, entry in entries if any(entry.get("gear", ()))}
        statement = statement_of(
            self.scene,
            limited,
            solids or {},
            contacts=self.contacts,
            tolerance=self.tolerance,
            geared=geared,
        )
        named = {joint["name"] for joint in statement["joints"]}
        for leaf in leaves_of(tree):  # the argument may have run along joints that it did not need
            leaf["joints"] = {
                name: entry for name, entry in leaf["joints"].items() if name in named
            }
        loops = self.scene.all_closures
        if "angle_slack" in statement or any(c.kind == "hinge" or any(c.allowances) for c in loops):
            version = 4  # the first that has these
        seen_from = {"frame": self.frame} if self.frame else {}
        return {
            "format": FORMAT,
            "version": version,
            "statement": statement,
            **seen_from,
            "tree": tree,
        }


def box_sides(pose: Array, half: Array) -> tuple[Array, Array]:
    """Return the outward normals and offsets of the sides +x, -x, +y, -y, +z and -z."""
    normals = pose[:3, :3].T.repeat(2, axis=0) * np.tile([1.0, -1.0], 3)[:, None]
    return normals, normals @ pose[:3, 3] + half.repeat(2)


def _limited(mechanism: Mechanism, bodies: Iterable[int]) -> tuple[str, ...]:
    driven = {mechanism.bodies[body].coordinate for body in bodies}
    has_end = np.isfinite(mechanism.lower) | np.isfinite(mechanism.upper)
    return tuple(name for name, k in mechanism.drivers.items() if k in driven and has_end[k])


def _slider_drivers(claim: Claim, tree: Node) -> list[str]:
    """List the variables of the prismatic joints that the argument passes through."""
    used = {name for leaf in leaves_of(tree) for name in leaf["joints"]}
    bodies = claim.mechanism.bodies.items()
    sliders = [
        k for k, body in bodies if body.joint.kind == "prismatic" and body.joint.name in used
    ]
    return list(_limited(claim.mechanism, sliders))


def claim_about(scene: Scene, bodies: Iterable[int], names: Iterable[str]) -> Claim:
    """Return the claim about the named conditions. With a loop, it has every equality."""
    mechanism, names = mechanism_of(scene.robot, scene.locked), set(names)
    kinds = {condition_key(name).kind for name in names}
    has_loop, contacts = "closures" in kinds, "contacts" in kinds
    conditions = conditions_of(scene, mechanism, pin=False)
    equalities = tuple(
        item for item in conditions if item.is_equality and (has_loop or item.name in names)
    )
    touching = [mechanism.frames[item.link][0] for item in scene.contacts]
    bodies = mechanism.with_ancestors([*bodies, *(touching if contacts else ())])
    return Claim(scene, mechanism, bodies, equalities, _limited(mechanism, bodies), contacts)


def seen_from(claim: Claim, link: str) -> Claim:
    """Return the claim with that link held still and the base moving: another relaxation."""
    mechanism = rerooted(claim.mechanism, link)
    equalities = tuple(
        replace(t, rows=transferred(t.rows, claim.mechanism, mechanism)) for t in claim.equalities
    )
    joints = {claim.mechanism.bodies[body].joint.name for body in claim.bodies}
    bodies = mechanism.with_ancestors(
        k for k, b in mechanism.bodies.items() if b.joint.name in joints
    )
    return replace(
        claim, mechanism=mechanism, bodies=bodies, equalities=equalities, contacts=False, frame=link
    )
