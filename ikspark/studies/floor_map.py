"""What a search for the base is given and gives: its rectangle, its map, and the best base."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ikspark.errors import InputError
from ikspark.geometry.exact.meshes import robot_size
from ikspark.model.items import Frame, Posture, finite_numbers
from ikspark.model.scene import Scene
from ikspark.model.study import Study
from ikspark.model.transforms import Array
from ikspark.studies.base_trials import (
    Stand,
    reach_of,
)
from ikspark.studies.first_study import support_of

Rectangle = tuple[float, float, float, float]


@dataclass(frozen=True, eq=False)
class Placement:
    """The best base found for some poses. A better one may exist.

    Attributes:
        base: Its pose in the world, for `Scene.base`; None if no base tried was clear.
        postures: For each pose, a checked posture from that base, or None if none was found.
        room: The least distance in metres from those postures to an obstacle, if there is any.
        message: The same in a sentence.
    """

    base: Frame | None
    postures: tuple[Posture | None, ...]
    room: float | None
    message: str


@dataclass(frozen=True, eq=False)
class FloorMap:
    """A search as it stands.

    Attributes:
        corners: x0, x1, y0, y1 of the mapped rectangle, in metres.
        counts: For each cell (along x, along y), the poses that its centre reaches: -1 where the
            base may not stand, and NaN if it has not been tried.
        out_of: How many poses the map counts.
        progress: From 0 to 1.
        best: Once the search has ended.
        stands: What was tried at each cell's centre so far.
    """

    corners: Rectangle
    counts: Array
    out_of: int
    progress: float = 0.0
    best: Placement | None = None
    stands: tuple[Stand, ...] = ()

    @property
    def most(self) -> int:
        """The highest count on the map."""
        return int(np.nanmax(self.counts, initial=0))

    def centre(self, cell: tuple[int, ...]) -> tuple[float, float]:
        """A cell's x and y."""
        x0, x1, y0, y1 = self.corners
        x, y = (np.add(cell, 0.5) / self.counts.shape).tolist()
        return x0 + x * (x1 - x0), y0 + y * (y1 - y0)


def checked_rectangle(within: Iterable[float]) -> Rectangle:
    """Return x0, x1, y0, y1, or raise InputError if a pair is the wrong way round."""
    x0, x1, y0, y1 = finite_numbers("within", within, 4)
    if x0 > x1 or y0 > y1:
        raise InputError(
            f"'within' is X0 X1 Y0 Y1, each pair from low to high, not {x0:g} {x1:g} {y0:g} {y1:g}."
        )
    return x0, x1, y0, y1


def rectangle_around(scene: Scene, study: Study, positions: Array) -> Rectangle:
    """Guess where to look: within an arm's length of the poses, and on the robot's table."""
    chain = scene.robot.chain(scene.targets[study.target].link)
    pedestal = 0.0
    for joint in chain:
        pedestal += math.hypot(*joint.origin[:3, 3])
        if joint.kind != "fixed":
            break
    arm = min(reach_of(scene, study) - pedestal, 2 * robot_size(scene.robot))
    low, high = positions.min(axis=0) - 0.7 * arm, positions.max(axis=0) + 0.7 * arm
    if support := support_of(scene):
        low, high = low.clip(*support), high.clip(*support)
    x0, x1, y0, y1 = (round(float(end), 2) for end in (low[0], high[0], low[1], high[1]))
    return x0, x1, y0, y1
