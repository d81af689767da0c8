"""Constraints between joint values.

Linear equalities become mimic joints, and fixed tendons keep their ranges. Whatever else could
change a verdict is refused by name.
"""

import math
from dataclasses import replace
from typing import Any

import mujoco

from ikspark.errors import InputError
from ikspark.formats.robots.mjcf.bodies import LOOPS, Bodies, name_of, tendon_bodies, tendon_joints
from ikspark.formats.robots.mjcf.tree import Tree
from ikspark.model.links import Mimic, TendonLimit
from ikspark.model.phrases import listed

_ZERO = 1e-9
Terms = dict[str, float]  # the coefficients of a sum of joint values


class Couplings:
    """Applies the model's couplings to the joints of `tree`.

    Attributes:
        tendon_limits: The ranges of fixed tendons that the joints' own limits do not imply.

    Raises:
        InputError: The robot has a constraint that we cannot express.
    """

    def __init__(self, model: Any, bodies: Bodies, tree: Tree) -> None:
        self._model, self._names, self._joints = model, tree.joint_names, tree.joints
        self._motors = {self._names[joint] for joint in bodies.motors()}
        self._refused: list[str] = []
        self.tendon_limits: list[TendonLimit] = []
        for equality in bodies.equalities:
            if model.eq_type[equality] not in LOOPS:
                self._add_equality(equality)
        for tendon in range(model.ntendon):
            is_on_robot = set(tendon_bodies(model, tendon)) & set(bodies.of_robot)
            if model.tendon_limited[tendon] and is_on_robot:
                self._add_tendon_range(tendon)
        for number, name in self._names.items():
            is_ball = name in self._joints and self._joints[name].kind == "spherical"
            if is_ball and model.jnt_limited[number] and model.jnt_range[number, 1] < math.pi:
                self._refused.append(f"the range of the ball joint '{name}'")
        for flex in range(model.nflex):
            owners = model.flex_vertbodyid[model.flex_vertadr[flex] :][: model.flex_vertnum[flex]]
            if set(owners.tolist()) & set(bodies.of_robot):
                self._refused.append("the deformable parts (<flex>) of the robot")
                break
            meets = (model.flex_contype[flex] & model.geom_conaffinity) | (
                model.flex_conaffinity[flex] & model.geom_contype
            )
            if set(model.geom_bodyid[meets != 0].tolist()) & set(bodies.of_robot):
                self._refused.append("a deformable object (<flex>) that the robot can hit")
                break
        if self._refused:
            self._refused.sort(key=lambda what: "equality" not in what)
            raise InputError(
                f"IKSPARK cannot express {listed(self._refused)}. Without "
                f"{'them' if self._refused[1:] else 'it'} a verdict could be wrong."
            )

    def _length(self, equality: int, item: int) -> Terms | None:
        """Return a joint's value or a fixed tendon's length as a sum; None if it is no such sum."""
        kind = self._model.eq_type[equality]
        if item < 0:
            return {}
        if kind == mujoco.mjtEq.mjEQ_JOINT:
            return {self._names[item]: 1.0}
        return self._tendon_terms(item) if kind == mujoco.mjtEq.mjEQ_TENDON else None

    def _tendon_terms(self, tendon: int) -> Terms | None:
        terms = tendon_joints(self._model, tendon)
        return None if terms is None else {self._names[k]: factor for k, factor in terms.items()}

    def _add_equality(self, equality: int) -> None:
        """MuJoCo's form is y - y0 = a0 + a1 (x - x0) + ... + a4 (x - x0)^4, from `qpos0`."""
        model, (a0, a1, *higher) = self._model, self._model.eq_data[equality, :5].tolist()
        y, x = (self._length(equality, k[equality]) for k in (model.eq_obj1id, model.eq_obj2id))
        kind = mujoco.mjtEq(model.eq_type[equality]).name.removeprefix("mjEQ_").lower()
        what = f"{kind} equality '{name_of(model, 'equality', equality)}'"
        if y is None or x is None:
            self._refused.append(f"the {what}")
        elif x and any(higher):
            self._refused.append(f"the nonlinear {what} (on '{next(iter(y))}')")
        else:
            terms = {name: y.get(name, 0.0) - a1 * x.get(name, 0.0) for name in y | x}
            at_rest = sum(
                factor * model.joint(self._number(name)).qpos0[0] for name, factor in terms.items()
            )
            if not self._couple(terms, a0 + float(at_rest)):
                self._refused.append(f"the {what}")

    def _number(self, name: str) -> int:
        return next(number for number, own in self._names.items() if own == name)

    def _in_leaders(self, terms: Terms) -> tuple[Terms, float]:
        """Rewrite a sum in the joints that are still independent, and return its constant too."""
        leaders, constant = dict[str, float](), 0.0
        for name, factor in terms.items():
            mimic = self._joints[name].mimic or Mimic(name)
            leader = self._joints[mimic.leader]
            constant += factor * mimic.offset
            if leader.lower == leader.upper:
                constant += factor * mimic.multiplier * leader.lower
            else:
                leaders[leader.name] = leaders.get(leader.name, 0.0) + factor * mimic.multiplier
        return {name: factor for name, factor in leaders.items() if abs(factor) > _ZERO}, constant

    def _couple(self, terms: Terms, total: float) -> bool:
        """Make the sum equal `total`, and return whether that could be expressed."""
        terms, constant = self._in_leaders(terms)
        total -= constant
        if len(terms) not in (1, 2):
            return not terms and abs(total) < _ZERO
        *others, name = sorted(
            terms, key=lambda name: (name in self._motors, name != next(iter(terms))), reverse=True
        )
        follower = self._joints[name]
        if not others:
            self._narrow(name, total / terms[name], total / terms[name])
            return True
        mimic = Mimic(others[0], -terms[others[0]] / terms[name], total / terms[name])
        # MuJoCo keeps a follower within its own limits, so they narrow its leader's.
        ends = [(end - mimic.offset) / mimic.multiplier for end in (follower.lower, follower.upper)]
        self._narrow(mimic.leader, min(ends), max(ends))
        for key, joint in self._joints.items():
            if joint.mimic and joint.mimic.leader == name:
                ratio, offset = joint.mimic.multiplier, joint.mimic.offset
                chained = Mimic(
                    mimic.leader, ratio * mimic.multiplier, ratio * mimic.offset + offset
                )
                self._joints[key] = replace(joint, mimic=chained)
        self._joints[name] = replace(follower, mimic=mimic)
        return True

    def _narrow(self, name: str, lower: float, upper: float) -> None:
        joint = self._joints[name]
        lower, upper = max(lower, joint.lower) + 0.0, min(upper, joint.upper) + 0.0
        if lower > upper + _ZERO:
            raise InputError(f"its couplings and limits leave the joint '{name}' no value.")
        self._joints[name] = replace(joint, lower=min(lower, upper), upper=upper)

    def _add_tendon_range(self, tendon: int) -> None:
        name, terms = name_of(self._model, "tendon", tendon), self._tendon_terms(tendon)
        if terms is None or terms.keys() - self._joints.keys():
            self._refused.append(f"the range of the tendon '{name}'")
            return
        terms, constant = self._in_leaders(terms)
        lower, upper = (self._model.tendon_range[tendon] - constant).tolist()
        spans = [
            sorted((factor * self._joints[key].lower, factor * self._joints[key].upper))
            for key, factor in terms.items()
        ]
        if lower <= sum(span[0] for span in spans) and sum(span[1] for span in spans) <= upper:
            return
        if len(terms) == 1:
            ((key, factor),) = terms.items()
            self._narrow(key, *sorted((lower / factor, upper / factor)))
        else:
            self.tendon_limits.append(TendonLimit(name, tuple(terms.items()), lower, upper))
