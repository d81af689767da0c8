"""Which bodies of a compiled model are the robot, and which are its surroundings."""

from collections.abc import Iterable
from typing import Any

import mujoco
import numpy as np
from scipy.sparse.csgraph import connected_components

_DRIVES = mujoco.mjtTrn
# As plain numbers, since `in` never finds one of numpy's among MuJoCo's enums.
LOOPS = int(mujoco.mjtEq.mjEQ_CONNECT), int(mujoco.mjtEq.mjEQ_WELD)
_ON_JOINT = int(_DRIVES.mjTRN_JOINT), int(_DRIVES.mjTRN_JOINTINPARENT)
_ON_SITE = int(_DRIVES.mjTRN_SITE), int(_DRIVES.mjTRN_SLIDERCRANK)


def name_of(model: Any, kind: str, number: int) -> str:
    """Return the name of a "body", "joint", "geom" and so on; or else its kind and number."""
    return str(getattr(model, kind)(number).name or f"{kind}{number}")


def tendon_joints(model: Any, tendon: int) -> dict[int, float] | None:
    """Return a fixed tendon's length as {joint: coefficient}; None for a spatial tendon."""
    terms: dict[int, float] = {}
    for wrap in _wraps(model, tendon):
        if model.wrap_type[wrap] != mujoco.mjtWrap.mjWRAP_JOINT:
            return None
        joint = int(model.wrap_objid[wrap])
        terms[joint] = terms.get(joint, 0.0) + float(model.wrap_prm[wrap])
    return terms


def tendon_bodies(model: Any, tendon: int) -> list[int]:
    """Return the bodies that a tendon is fixed to or passes over."""
    kinds = mujoco.mjtWrap
    owners = {kinds.mjWRAP_JOINT: model.jnt_bodyid, kinds.mjWRAP_SITE: model.site_bodyid}
    return [
        int(owners.get(kinds(model.wrap_type[wrap]), model.geom_bodyid)[model.wrap_objid[wrap]])
        for wrap in _wraps(model, tendon)
        if model.wrap_type[wrap] != kinds.mjWRAP_PULLEY
    ]


def _wraps(model: Any, tendon: int) -> range:
    return range(model.tendon_adr[tendon], model.tendon_adr[tendon] + model.tendon_num[tendon])


def equality_bodies(model: Any, equality: int) -> list[int]:
    """Return the bodies that an equality constraint acts on."""
    kind, kinds = model.eq_type[equality], mujoco.mjtEq
    ends = [int(k) for k in (model.eq_obj1id[equality], model.eq_obj2id[equality]) if k >= 0]
    if kind in LOOPS:
        has_sites = model.eq_objtype[equality] == mujoco.mjtObj.mjOBJ_SITE
        return model.site_bodyid[ends].tolist() if has_sites else ends
    if kind == kinds.mjEQ_JOINT:
        return list(model.jnt_bodyid[ends])
    if kind == kinds.mjEQ_TENDON:
        return [body for tendon in ends for body in tendon_bodies(model, tendon)]
    first = model.flex_vertadr[ends[0]]
    return list(model.flex_vertbodyid[first : first + model.flex_vertnum[ends[0]]].clip(0))


def _driven_bodies(model: Any, actuator: int) -> list[int]:
    kind, target = model.actuator_trntype[actuator], int(model.actuator_trnid[actuator, 0])
    if kind in _ON_JOINT:
        return [model.jnt_bodyid[target]]
    if kind == _DRIVES.mjTRN_TENDON:
        return tendon_bodies(model, target)
    if kind in _ON_SITE:
        return [model.site_bodyid[target]]
    return [target] if kind == _DRIVES.mjTRN_BODY else []


class Bodies:
    """The model's bodies, sorted by their trees. A tree hangs from one child of the world body.

    The robot is the trees that have actuators, with those that equalities tie to them. In a model
    without actuators it is every tree but the loose objects.

    Attributes:
        equalities: The active ones that act on the robot.
        to_mocap: Those left out because they tie it to a mocap body, which a user moves at will.
        of_robot: The robot's bodies, parents first.
        props: The top bodies of the other trees that could move.
        pinned: The robot's free joints that are held at `qpos0`. The others belong to bodies
            that loops carry, such as the platform of a parallel robot.
    """

    def __init__(self, model: Any) -> None:
        self._model, self._tops = model, model.body_rootid.copy()
        self._tops[~np.isin(self._tops, self._tops[model.jnt_bodyid])] = 0  # these never move
        ties = {k: equality_bodies(model, k) for k in np.flatnonzero(model.eq_active0).tolist()}
        is_mocap = model.body_mocapid[model.body_rootid] >= 0
        is_led = is_mocap & (self._tops == 0)
        self.to_mocap = [k for k, bodies in ties.items() if is_led[bodies].any()]
        ties = {k: bodies for k, bodies in ties.items() if k not in self.to_mocap}
        is_free = model.jnt_type == mujoco.mjtJoint.mjJNT_FREE
        driven = [b for k in range(len(model.actuator_trntype)) for b in _driven_bodies(model, k)]
        tied = [body for bodies in ties.values() for body in bodies]
        seeds = driven or [*model.jnt_bodyid[~is_free], *tied] or list(model.jnt_bodyid)
        groups = self._groups([b for b in bodies if self._tops[b]] for bodies in ties.values())
        is_robot = np.isin(groups, groups[seeds]) & (self._tops > 0)
        if not is_robot.any():  # a model with no joint, such as a camera
            is_robot[1:] = True
        self.of_robot: list[int] = np.flatnonzero(is_robot).tolist()
        self.props: list[int] = sorted(set(self._tops[~is_robot].tolist()) - {0})
        self.equalities = [k for k, bodies in ties.items() if is_robot[bodies].any()]
        free = np.flatnonzero(is_free & is_robot[model.jnt_bodyid]).tolist()
        loops = [ties[k] for k in self.equalities if model.eq_type[k] in LOOPS]
        self.pinned = self._bases(free, loops)

    def _groups(self, ties: Iterable[list[int]]) -> Any:
        """Number each body by the group of trees that those lists of bodies join."""
        joined = np.zeros((self._model.nbody,) * 2, bool)
        for bodies in ties:
            joined[np.ix_(self._tops[bodies], self._tops[bodies])] = True
        return connected_components(joined, directed=False)[1][self._tops]

    def _bases(self, free: list[int], loops: list[list[int]]) -> set[int]:
        """Choose the largest tree of each group that nothing else ties to the world."""
        groups, owners = self._groups(loops), self._model.jnt_bodyid
        held = set(groups[~np.isin(self._tops, owners[free])].tolist())
        sizes, chosen = np.bincount(self._tops), dict[int, int]()
        for joint in sorted(free, key=lambda joint: -sizes[owners[joint]]):
            chosen.setdefault(groups[owners[joint]], joint)
        return {joint for group, joint in chosen.items() if group not in held}

    def motors(self) -> set[int]:
        """Return the joints that an actuator drives, directly or by a fixed tendon."""
        model, found = self._model, set[int]()
        for kind, target in zip(model.actuator_trntype, model.actuator_trnid[:, 0], strict=True):
            if kind in _ON_JOINT:
                found.add(int(target))
            elif kind == _DRIVES.mjTRN_TENDON:
                found.update(tendon_joints(model, target) or ())
        return found
