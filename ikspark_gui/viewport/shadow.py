"""The robot's shadow, cast straight down on the floor or table under it, or else on the ground."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtGui import QColor
from vtkmodules.vtkRenderingCore import vtkRenderer

from ikspark.model.obstacles import Cuboid
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array
from ikspark_gui.look import Look
from ikspark_gui.obstacle_colors import obstacle_colors, themed
from ikspark_gui.viewport.robot_copies import Crowd
from ikspark_gui.viewport.robot_meshes import Piece

_MOST_SUPPORTS = 2  # a table, and the floor under it
_SMALLEST_SUPPORT = 0.3  # its shorter side, as a share of the robot's extent
_UPRIGHT = 0.9999  # the cosine of a box's tilt
_DARKER = 122  # per cent


class Shadow:
    """A flattened copy of the coarse robot on each surface that catches it."""

    def __init__(self, renderer: vtkRenderer, pieces: Sequence[Piece]) -> None:
        self.crowd = Crowd(renderer, pieces, lit=False)

    def update(self, scene: Scene, look: Look, points: Array, ground: float, extent: float) -> None:
        """Cast the shadow of the robot's vertices `points` (n, 3) on the `ground` or a table."""
        copies, colors = [], []
        highest = points[:, 2].min(initial=np.inf) + 0.03 * extent
        supports = _supports(scene, highest, _SMALLEST_SUPPORT * extent)
        for index, box in supports:
            turn, half = box.pose[:3, :3], np.array(box.size) / 2
            local = ((points - box.center) @ turn).clip(-half, half)
            local[:, 2] = half[2] + 3e-4 * extent
            copies.append(local @ turn.T + box.center)
            colors.append(themed(obstacle_colors(scene)[index], look).darker(_DARKER))
        if not supports:
            copies.append(points * (1, 1, 0) + (0, 0, ground - 0.003 * extent))
            colors.append(QColor(look.colors.shadow))
        self.crowd.show_points(copies, colors)


def _supports(scene: Scene, highest: float, smallest: float) -> list[tuple[int, Cuboid]]:
    """Return the widest upright boxes no higher than `highest`, with their numbers."""
    found = [
        (index, box)
        for index, box in enumerate(scene.obstacles)
        if isinstance(box, Cuboid)
        and not box.hidden
        and min(box.size[:2]) > smallest
        and box.pose[2, 2] > _UPRIGHT
        and box.center[2] + box.size[2] / 2 <= highest
    ]
    return sorted(found, key=lambda item: -item[1].size[0] * item[1].size[1])[:_MOST_SUPPORTS]
