"""Controls for finding where the base should stand."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QLabel

from ikspark.model.items import Frame
from ikspark.studies.first_study import on_the_table
from ikspark.studies.floor_map import Rectangle, rectangle_around
from ikspark_gui.state.session import Session
from ikspark_gui.state.study_edits import move_base
from ikspark_gui.viewport.annotations import HIGHLIGHT
from ikspark_gui.viewport.study_layer import IN_AN_OBSTACLE, floor_color
from ikspark_gui.widgets.form import Form
from ikspark_gui.widgets.live import FormPanel
from ikspark_gui.widgets.numbers import NumberField, unit_name
from ikspark_gui.widgets.text import row

SEARCH, MOVE, CLEAR = "Map the floor", "Move the base to the best", "Clear the map"
HEIGHT, HEADING = "Stand it", "Keep its heading"


class BaseSearchPanel(FormPanel):
    """Sets the rectangle and the height to search for a base in, and shows the best spot."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, session.studies.changed)
        self._runner = session.studies
        self._typed: Rectangle | None = None
        self._guess: Rectangle = 0.0, 0.0, 0.0, 0.0
        self._guessed_for: object = None
        self._table: tuple[str, Frame] | None = None  # what the poses lie on, and a base on it
        self._wants_the_table = False
        self._keeps_heading = False
        self._runner.laid.connect(self._forget_choices)

    def _forget_choices(self) -> None:
        self._typed, self._wants_the_table = None, False

    def _follow_the_poses(self) -> None:
        results = self._runner.results
        if not (results and results.layout and results.findings):
            return
        if self._guessed_for != (results, self._wants_the_table):
            self._guessed_for = results, self._wants_the_table
            scene, positions = results.scene, results.layout.positions
            table = on_the_table(scene, positions)
            self._table = table and (scene.obstacle_name(table[0]), table[1])
            placed = replace(scene, base=self._base())
            self._guess = rectangle_around(placed, results.study, positions)

    def _base(self) -> Frame:
        """Return a base at the height to search at."""
        return self._table[1] if self._table and self._wants_the_table else self.session.scene.base

    def _choose_height(self, wants_the_table: bool) -> None:
        if wants_the_table != self._wants_the_table:
            self._typed, self._wants_the_table = None, wants_the_table
            self._runner.forget_floor()

    def _choose_heading(self, keeps_heading: bool) -> None:
        self._keeps_heading = keeps_heading
        self._runner.forget_floor()

    def _rectangle(self) -> Rectangle:
        """Return the rectangle as typed, or else a guess that follows the poses."""
        self._follow_the_poses()
        return self._typed or self._guess

    def _put_end(self, index: int, value: float) -> None:
        """Set one end of the rectangle, moving the other so that the two never cross."""
        ends = list(self._rectangle())
        low = index - index % 2
        ends[index] = value
        if ends[low] > ends[low + 1]:
            ends[low] = ends[low + 1] = value
        self._typed = ends[0], ends[1], ends[2], ends[3]
        self.invalidate()

    def _can_search(self) -> bool:
        results = self._runner.results
        return bool(results and results.findings) and self._runner.doing != "floor"

    def search(self) -> None:
        if self._can_search():
            self._typed = self._rectangle()
            self._runner.search_floor(self._typed, self._base(), keep_heading=self._keeps_heading)

    def _best_base(self) -> object:
        floor = self._runner.floor
        return floor and floor.map and floor.map.best and floor.map.best.base

    def _move(self) -> None:
        floor = self._runner.floor
        if floor and floor.map and floor.map.best and floor.map.best.base:
            move_base(self.session.document, floor.map.best.base)

    def _outcome(self) -> str:
        floor = self._runner.floor
        if floor is None:
            height = "" if self._table else ", at its present height"
            return (
                f"Try the base all over this rectangle{height}, and count the poses that it "
                "reaches from each spot."
            )
        if floor.map is None or floor.map.best is None:
            return "Searching…" if self._runner.doing == "floor" else "Stopped before the end."
        best = floor.map.best
        sample = ""
        if floor.map.out_of < len(best.postures):
            sample = f" The map counts a sample of {floor.map.out_of} poses."
        return best.message + sample

    def _key(self) -> str:
        floor = self._runner.floor
        if floor is None or floor.map is None:
            return ""
        shades = (QColor.fromRgbF(*color).name() for color in floor_color(np.linspace(0, 1, 6)))
        ramp = "".join(f"<font color='{shade}'>■</font>" for shade in shades)
        return (
            f"Reaches 0 {ramp} {floor.map.most} of {floor.map.out_of} poses<br>"
            f"<font color='{IN_AN_OBSTACLE}'>■</font> In an obstacle, or on a pose<br>"
            f"<font color='{HIGHLIGHT}'>●</font> The best found<br>"
            "Click a tile to stand the robot there."
        )

    def _ends(self, form: Form, axis: str, first: int) -> None:
        fields = form.fields[axis] = [NumberField(self.look, "length") for _ in range(2)]
        for index, field in enumerate(fields, first):
            field.edited.connect(partial(self._put_end, index))

        def show() -> None:
            for field, value in zip(fields, self._rectangle()[first:], strict=False):
                field.show_value(value)

        label = f"{axis} from, to ({unit_name(self.look, 'length')})"
        form.add(label, row(*fields), refresher=show)

    def structure(self) -> object:
        self._follow_the_poses()
        return self._table and self._table[0]

    def build(self, form: Form) -> None:
        if self._table:
            heights = {False: "At its present height", True: f"On {self._table[0]}"}
            form.choice(HEIGHT, heights, lambda: self._wants_the_table, self._choose_height)
        self._ends(form, "x", 0)
        self._ends(form, "y", 2)
        tip = "Only slide the base, as along an aisle. A base on a wall always keeps to that wall."
        form.check(HEADING, lambda: self._keeps_heading, self._choose_heading, tip)
        form.buttons((SEARCH, self.search, ""), (CLEAR, self._runner.forget_floor, ""))
        form.note(self._outcome)
        form.buttons((MOVE, self._move, "Among equals, the one with most room to the obstacles."))
        key = QLabel(wordWrap=True)

        def show() -> None:
            key.setText(self._key())
            form.fields[SEARCH].setEnabled(self._can_search())
            form.fields[CLEAR].setEnabled(self._runner.floor is not None)
            form.fields[MOVE].setEnabled(self._best_base() not in (None, self.session.scene.base))

        form.add("", key, refresher=show)
