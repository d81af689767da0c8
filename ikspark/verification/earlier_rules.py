"""Answers of version 1, which were given before the whole robot was tested.

Those releases knew no limits but a URDF's <limit>, let jaws overlap, took files as written and
open meshes for bins, so their answers are checked that way.
They also passed over missing meshes and fixed links. Such an answer is refused,
though a run that recorded it still opens.
"""

from dataclasses import replace

from ikspark.checking.collisions import colliding_pairs
from ikspark.checking.untestable import doubts_of
from ikspark.errors import InputError
from ikspark.geometry.exact.mesh_solid import MeshSolid
from ikspark.geometry.exact.solids import obstacle_solid
from ikspark.model.obstacles import Mesh, Obstacle
from ikspark.model.robot import Robot
from ikspark.model.scene import NamePair, Scene
from ikspark.verification.printed_figures import Answer
from ikspark.verification.stored_answers import recheck_answer

_POSTURE_KEYS = ("status", "joints", "postures", "motion", "collision")


def recheck_stored_answer(scene: Scene, answer: Answer) -> str:
    """Check an answer as `recheck_answer` does, or one of version 1 by the rules of its time.

    The sentence that is returned then says what today's rules would refuse.
    """
    try:
        return recheck_answer(scene, answer)
    except InputError as error:
        if "version" in answer or "stage" not in answer:
            raise
        try:
            findings = recheck_answer(_as_first_tested(scene), answer)
        except InputError:
            raise error from None
        return (
            f"{findings} That is by the rules of the earlier release that wrote it. "
            f"Solve the scene again before you use it, as today's rules refuse it: {error}"
        )


def held_by_earlier_rules(scene: Scene, answer: Answer) -> bool:
    """Whether a recorded run's postures hold, but for all that its release may not have tested."""
    lenient = replace(_as_first_tested(replace(scene, is_provisional=True)), self_collision=False)
    if any(link.collisions for link in scene.robot.links.values()):
        only_drawn = [name for name, link in scene.robot.links.items() if not link.collisions]
        robot = lenient.robot.with_link_shapes(dict.fromkeys(only_drawn, "none"))
        lenient = replace(lenient, robot=robot)
    try:
        recheck_answer(lenient, {key: answer.get(key) for key in _POSTURE_KEYS})
    except InputError:
        return False
    return True


def _as_first_tested(scene: Scene) -> Scene:
    robot = scene.robot.with_written_limits()
    start = scene.start if robot is scene.robot else None  # reading it may have moved it
    obstacles = tuple(map(_open_if_doubtful, scene.obstacles))
    scene = replace(scene, robot=robot, start=start, obstacles=obstacles)
    scene = replace(scene, as_written=tuple(doubt.subject for doubt in doubts_of(scene)))
    at_home = (p for p in colliding_pairs(scene, robot.complete()) if robot.links.keys() >= set(p))
    return scene.allowing(*(pair for pair in at_home if _are_geared_jaws(robot, pair)))


def _open_if_doubtful(obstacle: Obstacle) -> Obstacle:
    """Return a mesh whose inside is unclear as thin walls, which is how a bin was read."""
    if isinstance(obstacle, Mesh) and isinstance(solid := obstacle_solid(obstacle), MeshSolid):
        return replace(obstacle, surface_only=obstacle.surface_only or solid.interior.is_doubtful)
    return obstacle


def _are_geared_jaws(robot: Robot, pair: NamePair) -> bool:
    """Whether each link has joints of its own, and one value drives them all."""
    first, second = ({j.name for j in robot.chain(link)} & robot.movable.keys() for link in pair)
    joints = [robot.joints[name] for name in first ^ second]
    leaders = {joint.mimic.leader if joint.mimic else joint.name for joint in joints}
    return bool(first - second and second - first) and len(leaders) == 1
