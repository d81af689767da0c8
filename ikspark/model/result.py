"""A verdict, and what its proof shows."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any, Literal

from ikspark.errors import InputError
from ikspark.model.condition_keys import ConditionKey, condition_key
from ikspark.model.items import Posture, Target
from ikspark.model.motion_break import MotionBreak
from ikspark.model.scene import Scene
from ikspark.model.transforms import Vec3
from ikspark.model.words import Words

Status = Literal["solved", "closest", "infeasible", "undecided"]
Certificate = dict[str, Any]
# The two stages that are no search, and that callers tell from the others.
KEPT_PROOF, CHOSEN = "a kept proof", "your choice"


@dataclass(frozen=True)
class Proof:
    """What a checked certificate shows.

    The proof holds without any condition, joint limit or obstacle that it does not name.

    Attributes:
        kind: "reach" if a target's position alone is too far, "pose" if the targets and loops
            cannot be met even with no obstacles, and "blocked" if collisions are needed.
        bound: A lower bound on the error of every posture. For "reach" it is a distance in metres.
        leaves: How many cases branch and bound split the problem into.
        conditions: The targets, loops and contacts that it uses, such as "targets[0].position".
        joints: The joints whose limits it uses.
        links: The links that cannot keep clear.
        obstacles: The obstacles that it uses, by their places in `scene.obstacles`.
        plane_point: For "reach", a point of a plane that the tool cannot cross, in the world.
        plane_normal: That plane's unit normal, in the world.
        pairs: The pairs of links, held things and obstacles whose contact it uses, by name.
        hits: Where every posture of the pose collides: for each, the two things that do.
    """

    kind: Literal["reach", "pose", "blocked"]
    bound: float
    leaves: int
    conditions: tuple[str, ...]
    joints: tuple[str, ...] = ()
    links: tuple[str, ...] = ()
    obstacles: tuple[int, ...] = ()
    plane_point: Vec3 | None = None
    plane_normal: Vec3 | None = None
    pairs: tuple[tuple[str, str], ...] = ()
    hits: tuple[tuple[str, str], ...] = ()

    @property
    def cited(self) -> tuple[ConditionKey, ...]:
        """The `conditions`, each as its kind, number and part."""
        return tuple(map(condition_key, self.conditions))

    @property
    def targets(self) -> tuple[int, ...]:
        """The numbers of the targets that it rests on. Two or more cannot be met together."""
        return tuple(sorted({key.number for key in self.cited if key.kind == "targets"}))


@dataclass(frozen=True, eq=False)
class Remedy:
    """One change that makes an infeasible scene solvable. Just one of the last five is set.

    Attributes:
        text: The change in a sentence.
        joints: A checked posture of the changed scene, in radians and metres.
        targets: All the scene's targets, some of them moved or given a tolerance.
        limits: New joint limits, as {joint: (lower, upper)}.
        without: The obstacles to remove, by their places in `scene.obstacles`.
        allow: The pairs of names to add to `scene.allowed_contacts`.
        moved: Shifts of obstacles in the world, as {place in `scene.obstacles`: (dx, dy, dz)}.
    """

    text: str
    joints: Posture
    targets: tuple[Target, ...] | None = None
    limits: dict[str, tuple[float, float]] | None = None
    without: tuple[int, ...] | None = None
    allow: tuple[tuple[str, str], ...] | None = None
    moved: dict[int, Vec3] | None = None

    def applied_to(self, scene: Scene) -> Scene:
        """Return a copy of `scene`, the one that was solved, with this change made."""
        scene = scene.allowing(*self.allow) if self.allow else scene
        scene = replace(scene, robot=scene.robot.with_limits(self.limits or {}))
        scene = with_obstacles_moved(scene, self.moved or {}).without_obstacles(self.without or ())
        return scene if self.targets is None else replace(scene, targets=self.targets)


def with_obstacles_moved(scene: Scene, shifts: dict[int, Vec3]) -> Scene:
    """Return the scene with some obstacles shifted by (dx, dy, dz) metres in the world."""
    obstacles = list(scene.obstacles)
    for number, (dx, dy, dz) in shifts.items():
        if not 0 <= number < len(obstacles):
            raise InputError(f"There is no obstacle {number} to move.")
        x, y, z = obstacles[number].center
        obstacles[number] = replace(obstacles[number], center=(x + dx, y + dy, z + dz))
    return replace(scene, obstacles=tuple(obstacles)) if shifts else scene


_FIGURES = (
    "words",
    "clearance",
    "self_clearance",
    "limit_margin",
    "manipulability",
    "near_singularity",
)


def _figure(default: Any) -> Any:
    """Declare a field of `_FIGURES`. A plain default would be found before `__getattr__` is."""
    return field(default_factory=lambda: default)


@dataclass(frozen=True, eq=False)
class Result:
    """The verdict on a scene. A posture maps each movable joint's name to its value: radians,
    metres for a prismatic joint, or a quaternion (x, y, z, w) for a spherical one.

    Attributes:
        status: "solved" (a checked posture), "infeasible" (a checked proof that there is none),
            "closest" (a posture that keeps every constraint but the targets) or "undecided".
        words: The parts of `message`: its `headline`, `cause`, `advice` and `notes`.
        stage: The stage of the search that produced the answer.
        joints: The posture, if the status is "solved" or "closest".
        position_error: The greatest distance of a tool from its target, in metres.
        rotation_error: The greatest angle between a tool and its target, in radians.
        clearance: The metres from the robot to the nearest obstacle or, in a scene with none,
            between its links. Gaps that no posture changes are left out.
        self_clearance: The least gap between any two links that must keep apart, in metres.
        cost: The paper's f, the sum over the targets of |p - p*|^2 + |R - R*|^2.
        cost_bound: For "closest", a lower bound on the cost of every posture.
        iterations: How many steps of rank recovery, or of branch and bound, were taken.
        restarts: How many passes of rank recovery were begun afresh.
        seconds: The time taken to the checked verdict, without reading and preparing the robot.
        conic_seconds: The part of that spent inside the conic solver.
        postures: Every posture found, with `joints` first.
        motion: For a path, a posture for each waypoint reached, with the target last.
        trajectory: The motion from its start, with the steps between the waypoints. Only its
            straight joint moves were checked for collisions.
        proof: What the certificate shows, if the targets are proved impossible to meet.
        certificate: That proof as plain data, or else the proof that `postures` is complete.
        bound_certificate: The proof of `cost_bound`.
        remedies: With the option `explain`, single changes that give a posture, smallest first.
        collision: "shapes" or "spheres": the model of the robot that the verdict is about.
        notices: What was unusual in the files, and may bear on the verdict.
        limit_margin: The least distance from a limit of any joint that moves a target, in radians
            or metres.
        manipulability: Yoshikawa's sqrt(det(J J')), for the target that has least.
        near_singularity: Whether some tool has nearly lost a direction in which it can move.
        complete: Whether `certificate` proves that there is no posture beside `postures`.
        blamed: The pairs of names whose contact the verdict blames; see `Scene.allowing`.
        preview: If part of the robot cannot be tested, a posture that suits the rest. It is for
            display, and has not been accepted.
        motion_break: Where and why a motion could not go on.
        path_tolerance: For a solved motion, the metres within which every tool keeps to its
            straight moves.
        other_configuration: If only the scene's `configuration` is in the way, the labels of a
            posture that was found without it.
    """

    status: Status
    words: Words
    stage: str = ""
    joints: Posture | None = None
    position_error: float | None = None
    rotation_error: float | None = None
    clearance: float | None = _figure(None)
    self_clearance: float | None = _figure(None)
    cost: float | None = None
    cost_bound: float | None = None
    iterations: int = 0
    restarts: int = 0
    seconds: float = 0.0
    conic_seconds: float = 0.0
    postures: tuple[Posture, ...] = field(default=(), repr=False)
    motion: tuple[Posture, ...] | None = field(default=None, repr=False)
    trajectory: tuple[Posture, ...] | None = field(default=None, repr=False)
    proof: Proof | None = field(default=None, repr=False)
    certificate: Certificate | None = field(default=None, repr=False)
    bound_certificate: Certificate | None = field(default=None, repr=False)
    remedies: tuple[Remedy, ...] | None = field(default=None, repr=False)
    collision: str = ""
    notices: tuple[str, ...] = field(default=(), repr=False)
    limit_margin: float | None = _figure(None)
    manipulability: float | None = _figure(None)
    near_singularity: bool = _figure(False)
    complete: bool = False
    blamed: tuple[tuple[str, str], ...] = ()
    preview: Posture | None = field(default=None, repr=False)
    motion_break: MotionBreak | None = field(default=None, repr=False)
    path_tolerance: float | None = field(default=None, repr=False)
    other_configuration: tuple[str, ...] | None = field(default=None, repr=False)

    def measuring_later(self, measure: Callable[[], dict[str, Any]]) -> "Result":
        """Return a copy that calls `measure` for `words` and the figures when one is first read.

        They take a third of a quick solve, and many callers want only the joints.
        """
        copy = object.__new__(Result)
        kept = {name: value for name, value in vars(self).items() if name not in _FIGURES}
        vars(copy).update(kept, _measure=measure)
        return copy

    if not TYPE_CHECKING:  # or any misspelt attribute would pass

        def __getattr__(self, name: str) -> Any:
            if name in _FIGURES and (measure := vars(self).get("_measure")):
                vars(self).update(measure())
                vars(self).pop("_measure", None)
            return object.__getattribute__(self, name)

    def __getstate__(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @property
    def message(self) -> str:
        """One sentence on why, and on what to try."""
        return self.words.message

    @property
    def headline(self) -> str:
        """The first clause of `message`."""
        return self.words.headline

    @property
    def details(self) -> str:
        """For "solved", the stage and the residual in words."""
        return self.words.details
