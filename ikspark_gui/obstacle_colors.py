"""A colour for each obstacle, so that a table, a wall and a part are told apart at a glance."""

from collections import defaultdict
from contextlib import suppress
from functools import lru_cache
from itertools import cycle
from typing import Literal

import numpy as np
from PySide6.QtGui import QColor

from ikspark.errors import InputError
from ikspark.geometry.exact.meshes import robot_size
from ikspark.geometry.exact.solids import obstacle_solid
from ikspark.model.obstacles import Obstacle
from ikspark.model.robot import Robot
from ikspark.model.scene import Scene
from ikspark_gui.look import Look, mixed

Role = Literal["floor", "board", "wall", "part"]

HELD_COLOR, TOOL_COLOR = "#f2c230", "#6b7685"
# All are duller than the links' colours, so that the robot stays the first thing seen.
_ROLE_COLORS = {"floor": "#d6d3cc", "board": "#e0c296", "wall": "#b4c3d3"}
_PART_COLORS = ("#7fa9cf", "#d8937b", "#93b98c", "#ad9ac9", "#cdb56a", "#cf9ab3")
_THIN = 0.25  # a slab's thickness, at most, as a share of its next longer side
_LARGE = 1.2  # a floor's shorter side, at least, as a share of the robot's size
_LEVEL = 0.8  # the cosine of the steepest slope that a board can have


def role_of(obstacle: Obstacle, robot: Robot) -> Role:
    """What an obstacle looks like by its proportions: a level or upright slab, or else a part."""
    sides = 2 * obstacle_solid(obstacle).half
    thinnest, middle, _ = np.argsort(sides)
    is_large = sides[middle] > _LARGE * robot_size(robot)
    if sides[thinnest] > _THIN * sides[middle] and not is_large:
        return "part"
    if abs(obstacle.pose[2, thinnest]) < _LEVEL:
        return "wall"
    return "floor" if is_large else "board"


def obstacle_colors(scene: Scene) -> tuple[QColor, ...]:
    """One for each of the scene's obstacles.

    Floors are grey, boards are the colour of wood, walls are slate blue, and parts take turns
    through a palette. A group has one colour, by what most of it is; a bin counts as a part.
    """
    return _colors(scene.obstacles, scene.robot.published)


def themed(color: QColor, look: Look) -> QColor:
    """An obstacle's colour in the 3D view: dimmer in the dark theme, where it would glare."""
    is_floor = color == QColor(_ROLE_COLORS["floor"])
    return mixed(color, look.colors.ground, 0.7 if is_floor else 0.42) if look.dark else color


@lru_cache(maxsize=4)
def _colors(obstacles: tuple[Obstacle, ...], robot: Robot) -> tuple[QColor, ...]:
    things: dict[str | int, list[int]] = {}
    for index, obstacle in enumerate(obstacles):
        things.setdefault(obstacle.group or index, []).append(index)
    colors: dict[int, QColor] = {}
    palette = cycle(_PART_COLORS)
    for members in things.values():
        areas = defaultdict[Role, float](float)
        for index in members:
            with suppress(InputError):  # a mesh's file is being rewritten, and a notice says so
                areas[role_of(obstacles[index], robot)] += _largest_face(obstacles[index])
        role = max(areas, key=areas.__getitem__) if areas else "part"
        is_container = role == "wall" and len(members) > 1
        color = next(palette) if role == "part" or is_container else _ROLE_COLORS[role]
        colors |= dict.fromkeys(members, QColor(color))
    return tuple(colors[index] for index in range(len(obstacles)))


def _largest_face(obstacle: Obstacle) -> float:
    return float(np.sort(obstacle_solid(obstacle).half)[1:].prod())
