"""The link graph, and one of its edges written with vec and the Kronecker product."""

import numpy as np
from PySide6.QtGui import QPainter

from ikspark.model.mechanism import Body, mechanism_of
from ikspark.model.transforms import Array
from ikspark_gui.course.figures.figure import BLUE, GREEN, ORANGE, PURPLE, Figure, corners
from ikspark_gui.look import BASE_COLOR, link_colors
from ikspark_gui.widgets.printed import number

_GRAPH = 0.86  # the height of the row of links
_CELL = 0.142 - 0.115j  # from one entry to the next, across and down
_FIRST_OF_KRONECKER, _FIRST_OF_VEC, _FIRST_OF_STEP = -0.89 - 0.235j, 0.5 + 0.11j, 0.86 - 0.235j
_COLUMN_COLORS = (GREEN, ORANGE, PURPLE)


class LinkGraph(Figure):
    """Draws the path from the base to the first target's link. A click chooses an edge (i, j)."""

    NEEDS_THE_PLANAR_ARM = False
    IS_PRINTED_AFTER_TASK = False
    CAPTION_LETTERS = 140
    edge = 1

    @property
    def path(self) -> list[Body]:
        """The moving links, from the base outwards."""
        scene, path = self.session.scene, list[Body]()
        mechanism = mechanism_of(scene.robot)
        index = mechanism.frames[scene.targets[0].link][0] if scene.targets else 0
        while index:
            path.insert(0, mechanism.bodies[index])
            index = path[0].parent
        return path

    def _node(self, index: float) -> complex:
        return complex(1.76 * index / max(len(self.path), 1) - 0.88, _GRAPH)

    def stops(self) -> list[complex]:
        count = len(self.path)
        return [self._node(edge + 0.5) for edge in dict.fromkeys((count // 2, count - 1))]

    def touch(self, point: complex) -> None:
        edges = range(len(self.path))
        self.edge = min(edges, key=lambda k: abs(self._node(k + 0.5).real - point.real), default=0)

    def factors(self) -> tuple[Array, Array]:
        """Return the 3x9 matrix (T' ⊗ I) of the chosen edge, and vec(R_i) as it is drawn."""
        path, poses = self.path, self.session.display.shown.poses
        edge = min(self.edge, len(path) - 1)
        rotation = poses[path[edge - 1].joint.child][:3, :3] if edge else np.eye(3)
        return np.kron(path[edge].origin[:3, 3], np.eye(3)), rotation.flatten("F")

    def sketch(self, painter: QPainter) -> None:
        if not (path := self.path):
            return
        edge, muted = min(self.edge, len(path) - 1), self.look.colors.muted
        colors = link_colors(self.session.scene.robot)
        for index in range(len(path)):
            ends = self._node(index + 0.15), self._node(index + 0.85)
            self.arrow(painter, *ends, BLUE if index == edge else muted)
        self.dot(painter, self._node(0), BASE_COLOR, "base")
        for index, body in enumerate(path, 1):
            name = "ee" if index == len(path) else str(index)
            self.dot(painter, self._node(index), colors[body.joint.child].name(), name)
        for index, letter in ((edge, "i"), (edge + 1, "j")):
            self.label(painter, self._node(index), f"<i>{letter}</i>", BLUE, -1)
        offset = "<sup><i>i</i></sup><i>T<sub>j</sub></i>"
        written = ", ".join(number(value) for value in path[edge].origin[:3, 3])
        self.label(painter, 0.55j, f"{offset} = ({written})")
        for place, text in (
            (-0.32, f"({offset}<sup>T</sup> ⊗ <i>I</i><sub>3</sub>)"),
            (0.44, "vec(<i>R<sub>i</sub></i>)"),
            (0.87, "<i>T<sub>j</sub> − T<sub>i</sub></i>"),
        ):
            self.label(painter, place + 0.3j, text, BLUE)
        font = painter.font()
        font.setPixelSize(max(round(0.047 * (self.pixel(1).x() - self.pixel(0).x())), 6))
        painter.setFont(font)
        kronecker, stacked = self.factors()
        for (row, column), _ in np.ndenumerate(kronecker):
            if row == column % 3:
                self._tint(painter, _FIRST_OF_KRONECKER, row, column, column // 3)
        for row in range(9):
            self._tint(painter, _FIRST_OF_VEC, row, 0, row // 3)
        self._matrix(painter, _FIRST_OF_KRONECKER, kronecker)
        self._matrix(painter, _FIRST_OF_VEC, stacked[:, None])
        self.label(painter, 0.68 - 0.35j, "=")
        self._matrix(painter, _FIRST_OF_STEP, (kronecker @ stacked)[:, None])

    def _tint(self, painter: QPainter, first: complex, row: int, column: int, group: int) -> None:
        place = first + complex(column * _CELL.real, row * _CELL.imag)
        half = 0.52 * _CELL.real + 0.46j * _CELL.imag
        self.area(painter, corners(place - half, place + half), _COLUMN_COLORS[group], 0.2)

    def _matrix(self, painter: QPainter, first: complex, matrix: Array) -> None:
        rows, columns = matrix.shape
        last = first + complex((columns - 1) * _CELL.real, (rows - 1) * _CELL.imag)
        self.brackets(painter, first - 0.66 * _CELL, last + 0.66 * _CELL)
        for (row, column), value in np.ndenumerate(matrix):
            place = first + complex(column * _CELL.real, row * _CELL.imag)
            self.label(painter, place, number(value) if round(value, 2) else "0")

    def caption(self) -> str:
        if not (path := self.path):
            return "This picture needs a target for a link that moves."
        joint = path[min(self.edge, len(path) - 1)].joint.name
        return (
            f"The edge (i, j) is the joint '{joint}'. The matrix on the left is constant. The "
            "colours mark the three columns of R, which vec stacks."
        )
