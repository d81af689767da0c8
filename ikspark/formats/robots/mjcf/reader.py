"""Reading an MJCF file as a `Robot`. Importing this module imports MuJoCo."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from ikspark.errors import errors_at
from ikspark.formats.robots.mesh_paths import MeshFinder
from ikspark.formats.robots.mjcf.bodies import Bodies, name_of
from ikspark.formats.robots.mjcf.compiling import compile_model
from ikspark.formats.robots.mjcf.couplings import Couplings
from ikspark.formats.robots.mjcf.geoms import Geoms, tested_pairs
from ikspark.formats.robots.mjcf.tree import WORLD, Tree
from ikspark.model.items import KeptPosture, Posture
from ikspark.model.phrases import quoted
from ikspark.model.robot import Robot, RobotSource

# N m/rad and N/m. Above these a spring is a part that flexes under load, and no joint to pose.
_STIFF = {"revolute": 100.0, "prismatic": 5000.0}
_TOOL_SITE = re.compile(r"pinch|attach|grasp|grip|tcp|tool|effector|(^|[^a-z])eef?($|[^a-z])", re.I)


def read_mjcf(path: Path, source: RobotSource) -> Robot:
    """Build the robot of an MJCF file, with its loops, keyframes and surroundings.

    Raises:
        InputError: MuJoCo cannot compile it, or it has a constraint that we cannot express.
    """
    notices: list[str] = []
    compiled = compile_model(path, MeshFinder(path.parent, source.mesh_folders, notices))
    model, bodies = compiled.model, Bodies(compiled.model)
    tree = Tree(compiled, bodies)
    with errors_at(str(path)):
        couplings = Couplings(model, bodies, tree)
        geoms = Geoms(compiled, bodies, tree)
    motors = {tree.joint_names[number] for number in bodies.motors()}
    robot = Robot(
        source,
        compiled.digest,
        compiled.name,
        WORLD,
        tree.links,
        tree.joints,
        closures=tree.closures,
        exempt_pairs=geoms.exempt_pairs,
        enabled_pairs=geoms.enabled_pairs,
        obstacles=tuple(geoms.obstacles),
        obstacle_contacts=tuple(geoms.obstacle_contacts),
        tendon_limits=tuple(couplings.tendon_limits),
        stiff_joints=_stiff_joints(model, tree, motors),
        qpos_layout=tree.qpos_layout(),
        files=compiled.files,
    )
    states = tuple(
        KeptPosture(name_of(model, "key", key), robot.fitted(tree.posture(qpos))[0])
        for key, qpos in enumerate(model.key_qpos)
    )
    home = next((state.joints for state in states if state.name == "home"), None)
    at_zero = robot.complete()
    rest = {k: v for k, v in robot.fitted(tree.posture(model.qpos0))[0].items() if v != at_zero[k]}
    driven = {
        j.mimic.leader if j.mimic else name for name, j in tree.joints.items() if name in motors
    }
    sites = filter(robot.moves, tree.site_links.values())
    robot = replace(
        robot,
        home=home or rest,
        states=states,
        tools=tuple(sorted(filter(_TOOL_SITE.search, sites), key=lambda k: -len(robot.chain(k)))),
        passive_joints=tuple(name for name in robot.movable if driven and name not in driven),
    )
    return replace(robot, notices=(*notices, *_notices(model, bodies, robot)))


def _stiff_joints(model: Any, tree: Tree, motors: set[str]) -> Posture:
    """Return the joints with a stiff spring and no motor, each at the spring's rest value."""
    stiff: Posture = {}
    for number, name in tree.joint_names.items():
        joint = tree.joints.get(name)
        if joint and joint.kind in _STIFF and not joint.mimic and name not in motors:
            rest = float(model.qpos_spring[model.jnt_qposadr[number]])
            if model.jnt_stiffness[number] >= _STIFF[joint.kind]:
                stiff[name] = min(max(rest, joint.lower), joint.upper)
    return stiff


def _notices(model: Any, bodies: Bodies, robot: Robot) -> Iterator[str]:
    def named(kind: str, numbers: Any) -> str:
        return quoted(tuple(name_of(model, kind, number) for number in numbers))

    if bodies.pinned:
        bases = named("body", model.jnt_bodyid[sorted(bodies.pinned)])
        yield f"The free base {bases} is held where the file puts it. A scene's 'base' moves it."
    if robot.stiff_joints:
        yield (
            f"The joints {quoted(tuple(robot.stiff_joints))} are stiff springs. A posture leaves "
            "them at rest, unless the scene locks them elsewhere or lists them in 'as_written'."
        )
    if bodies.props:
        yield f"Loose objects stay where they are, as obstacles: {named('body', bodies.props)}."
    if planes := tuple(item.name for item in robot.obstacles if item.hidden):
        yield f"Planes are obstacles, as large boxes that are not drawn: {quoted(planes)}."
    if bodies.to_mocap:
        yield (
            "Equalities with a mocap body, which a user moves at will, are left out: "
            f"{named('equality', bodies.to_mocap)}."
        )
    if len(bodies.of_robot) > 1 and not tested_pairs(model).any():
        yield "The file lets none of its geoms collide, so its links may pass through each other."
