"""Steps of the parts, put together as iterates of the whole robot."""

import numpy as np

from ikspark.geometry.approximate.polyhedra import Polyhedron
from ikspark.model.items import Sphere
from ikspark.model.transforms import Array
from ikspark.recovery.iterates import Iterate, Phase
from ikspark.recovery.relaxed_program import Watchable
from ikspark.relaxation.problem import Problem

# When parts are in different phases, the iterate takes the most notable.
_NOTABLE: tuple[Phase, ...] = (
    "restart",
    "relaxation",
    "branch",
    "warm",
    "adaptive",
    "logdet",
    "rank",
    "local",
)


class Assembler:
    """Makes iterates of the whole robot. It keeps the last step of each part that has finished."""

    def __init__(self) -> None:
        self._latest: list[Watchable] = []
        self._count = 0
        self._points: set[Sphere] = set()

    def iterate(self, steps: list[Watchable]) -> Iterate:
        """Return the iterate after those new steps, one for each part that is still at work."""
        problem = steps[0].part.problem
        moved = {body for step in steps for body in step.part.bodies}
        kept = [
            step
            for step in self._latest
            if step.part.problem is problem and moved.isdisjoint(step.part.bodies)
        ]
        self._latest = latest = sorted(kept + steps, key=lambda step: step.part.bodies)
        q = problem.rest.copy()
        for step in latest:
            q[step.part.free] = step.q[step.part.free]
        spheres, points = steps[-1].spheres, steps[-1].points
        new_points, self._points = len(set(points) - self._points), set(points)
        delta, regions = _assignment(spheres, latest)
        phase = min((step.phase for step in steps), key=_NOTABLE.index)
        self._count += 1
        return Iterate(
            self._count - 1,
            phase,
            next(step.formulation for step in steps if step.phase == phase),
            tuple(block for step in latest for block in step.blocks()),
            _link_poses(problem, latest, q),
            problem.mechanism.posture(q),
            sum(step.cost for step in latest),
            sum(step.gap for step in latest),
            sum(step.size[0] for step in steps),
            sum(step.size[1] for step in steps),
            next((step.c for step in steps if step.c), None),
            delta,
            regions,
            spheres,
            len(points),
            new_points,
        )


def _link_poses(problem: Problem, steps: list[Watchable], q: Array) -> dict[str, Array]:
    """Return each link's relaxed pose. Bodies that are not lifted ride on their parents."""
    mechanism = problem.mechanism
    relaxed = {body: step.poses[body] for step in steps for body in step.part.bodies}
    relaxed[0] = np.eye(4)
    values = mechanism.posture(q)
    for index, body in mechanism.bodies.items():
        if index not in relaxed:
            motion = body.joint.motion(values[body.joint.name])
            relaxed[index] = relaxed[body.parent] @ body.origin @ motion
    return {link: relaxed[body] @ frame for link, (body, frame) in mechanism.frames.items()}


def _assignment(
    spheres: tuple[Sphere, ...], steps: list[Watchable]
) -> tuple[Array | None, tuple[Polyhedron, ...]]:
    spaces = [(step, step.space, step.delta) for step in steps if step.space is not None]
    if not spaces:
        return None, ()
    regions = list(dict.fromkeys(region for _, space, _ in spaces for region in space.regions))
    delta = np.full((len(spheres), len(regions)), np.nan)
    rows = {id(sphere): row for row, sphere in enumerate(spheres)}
    for step, space, values in spaces:
        columns = [regions.index(region) for region in space.regions]
        for number, shares in zip(space.spheres.numbers.tolist(), np.asarray(values), strict=True):
            # A part that has finished may have had points that were since dropped.
            if (
                row := number if step.spheres is spheres else rows.get(id(step.spheres[number]))
            ) is not None:
                delta[row, columns] = shares
    return delta, tuple(regions)
