"""How each entry of a rotation in space is read from a link's 4x4 matrix X."""

import numpy as np
from PySide6.QtGui import QPainter

from ikspark.model.mechanism import mechanism_of
from ikspark.recovery.iterates import BlockState
from ikspark_gui.course.figures.figure import BLUE, GREEN, ORANGE, Figure, corners
from ikspark_gui.widgets.printed import number

_SHOWN_ORDER, _STORED_ORDER = "wxyz", "xyzw"
# R[i][j] as coefficients of the entries of X = q q', for the unit quaternion q = (w, x, y, z)
RECIPES: tuple[tuple[dict[str, int], ...], ...] = (
    ({"ww": 1, "xx": 1, "yy": -1, "zz": -1}, {"xy": 2, "wz": -2}, {"xz": 2, "wy": 2}),
    ({"xy": 2, "wz": 2}, {"ww": 1, "xx": -1, "yy": 1, "zz": -1}, {"yz": 2, "wx": -2}),
    ({"xz": 2, "wy": -2}, {"yz": 2, "wx": 2}, {"ww": 1, "xx": -1, "yy": -1, "zz": 1}),
)
_CELL = 0.42 - 0.19j  # from one entry to the next, across and down
_FIRST_OF_X, _FIRST_OF_R = -0.5 + 0.72j, -0.29 - 0.16j


def _place(first: complex, row: int, column: int) -> complex:
    return first + complex(column * _CELL.real, row * _CELL.imag)


class RotationEntries(Figure):
    """Shows the selected link's X and R at the iterate on screen. A click chooses an entry of R."""

    NEEDS_THE_PLANAR_ARM = False
    IS_PRINTED_AFTER_TASK = False
    ASPECT = 1.15
    CAPTION_LETTERS = 110
    chosen = (0, 0)

    def stops(self) -> list[complex]:
        return [_place(_FIRST_OF_R, *entry) for entry in ((1, 1), (2, 2), (1, 0))]

    @property
    def block(self) -> BlockState | None:
        frame, link = self.session.timeline.frame, self.session.document.selection.link
        blocks = [b for b in frame.blocks if b.matrix.shape == (4, 4)] if frame else []
        bodies = mechanism_of(self.session.scene.robot).frames
        own = [block for block in blocks if link and bodies[block.link][0] == bodies[link][0]]
        return next(iter(own or blocks[len(blocks) // 2 :]), None)

    def lifted(self, name: str) -> float:
        """Return an entry of X, such as "xy", rounded as it is printed."""
        block = self.block
        return round(block.matrix[tuple(map(_STORED_ORDER.index, name))], 3) if block else 0.0

    def rotation(self, row: int, column: int) -> float:
        """Return an entry of R, from the printed entries of X."""
        return sum(factor * self.lifted(name) for name, factor in RECIPES[row][column].items())

    def touch(self, point: complex) -> None:
        self.chosen = min(np.ndindex(3, 3), key=lambda at: abs(point - _place(_FIRST_OF_R, *at)))

    def sketch(self, painter: QPainter) -> None:
        if self.block is None:
            return
        recipe, muted = RECIPES[self.chosen[0]][self.chosen[1]], self.look.colors.muted
        for index, letter in enumerate(_SHOWN_ORDER):
            self.label(painter, _place(_FIRST_OF_X, -1, index), f"<i>{letter}</i>", muted)
            self.label(painter, _place(_FIRST_OF_X, index, 3) + 0.31, f"<i>{letter}</i>", muted)
        for row, column in np.ndindex(4, 4):
            name = _SHOWN_ORDER[row] + _SHOWN_ORDER[column]
            color = "" if name not in recipe else GREEN if recipe[name] > 0 else ORANGE
            self._cell(painter, _place(_FIRST_OF_X, row, column), self.lifted(name), color)
        for entry in np.ndindex(3, 3):
            color = BLUE if entry == self.chosen else ""
            self._cell(painter, _place(_FIRST_OF_R, *entry), self.rotation(*entry), color)
        for name, first, last in (("X", _FIRST_OF_X, 3), ("R", _FIRST_OF_R, 2)):
            top_left, bottom_right = first - 0.55 * _CELL, _place(first, last, last) + 0.55 * _CELL
            self.brackets(painter, top_left, bottom_right)
            beside = complex(top_left.real - 0.04, (top_left + bottom_right).imag / 2)
            self.label(painter, beside, f"<i>{name}</i> =", anchor=1)
        symbols = self._written({name: f"<i>X<sub>{name}</sub></i>" for name in recipe})
        entry_name = f"<i>R</i><sub>{self.chosen[0] + 1}{self.chosen[1] + 1}</sub>"
        self.label(painter, -0.82j, f"{entry_name} = {symbols}", BLUE)

    def _cell(self, painter: QPainter, place: complex, value: float, color: str) -> None:
        if color:
            self.area(painter, corners(place - 0.46 * _CELL, place + 0.46 * _CELL), color, 0.22)
        self.label(painter, place, number(value, 3))

    def _written(self, terms: dict[str, str]) -> str:
        """Return the chosen entry's sum, with these texts in place of the entries of X."""
        parts = []
        for name, factor in RECIPES[self.chosen[0]][self.chosen[1]].items():
            parts += [
                "+" if factor > 0 else "−",
                f"2 × {terms[name]}" if abs(factor) == 2 else terms[name],
            ]
        return " ".join(parts[1:])

    def caption(self) -> str:
        if (block := self.block) is None:
            return "Solve to see a link's 4×4 matrix."
        values = {
            name: number(self.lifted(name), 3) for name in RECIPES[self.chosen[0]][self.chosen[1]]
        }
        terms = {name: f"({text})" if text[0] == "−" else text for name, text in values.items()}
        total = number(self.rotation(*self.chosen), 3)
        return f"{self._written(terms)} = {total}\nThe link is {block.link}. Click any entry of R."
