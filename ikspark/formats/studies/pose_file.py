"""A table of poses, as a spreadsheet saves it. What is ambiguous is refused, by row and column."""

import json
import math
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from ikspark.errors import InputError, errors_at
from ikspark.formats.exchange.tables import spreadsheet_text
from ikspark.formats.studies.headers import count_position_titles, read_header
from ikspark.formats.text.cell_numbers import Column, is_number
from ikspark.formats.text.files import PathLike
from ikspark.formats.text.table_files import Row, TableFile, column_name
from ikspark.formats.text.units import METRES_PER, RADIANS_PER, UNITS, units_in, words_of
from ikspark.model.phrases import quoted
from ikspark.model.study import MOST_POSES, Study, StudyPose, Table
from ikspark.model.transforms import quat_from_rotation, rotation_from_rpy, vec3

_FAR = 25.0  # metres: when most poses are further off than this, the unit is in doubt
_SUMS = re.compile(r"(grand |sub)?totals?:?|sum(me)?:?|gesamt:?|average:?|mean:?", re.IGNORECASE)
_FRAME = re.compile(r"(.*header|ref|reference|parent|coordinate|base|)frame(id|name)?")
_LIKELY_HEADERS = {  # for a table that has none, by its number of columns
    4: ("name x y z", "x y z note"),
    6: ("x y z roll pitch yaw", "x y z nx ny nz"),
    7: ("x y z qx qy qz qw", "x y z qw qx qy qz"),
    8: ("time x y z qx qy qz qw", "time x y z qw qx qy qz"),
}
_NO_HEADER = (
    "a header must name the columns x, y and z, and none does. The plainest is "
    "name,x,y,z,qx,qy,qz,qw. A length may be in m, cm, mm or inches, as in 'x (mm)'."
)


class PoseFile:
    """The poses of a checked table. They are read again on each pass, so that none is held.

    Attributes:
        columns: The titles of the other columns, which each pose carries in its `notes`.
        notices: What was assumed in reading it.
        frame: The frame that a column such as `frame_id` names, or else "".
        is_export: Whether a study exported it.
        settings: The fields of `Study` that the table sets, as a study's export may.
    """

    def __init__(self, path: Path) -> None:
        self._file = file = TableFile(path, count_position_titles, 3, _NO_HEADER, _titles_for)
        self.notices = file.notices
        number, beneath = next(file.below(), (0, ["0"]))
        units = file.as_titles(beneath) if _is_row_of_units(beneath) else []
        with errors_at(f"{path}, row {file.header_row}"):
            self._header = header = read_header(file.titles, units)
        if units:
            file.header_row = number
        file.number_columns = header.numbers
        self._scales = self._scales_in_captions()
        self.columns = tuple(_text_of(file.titles[index]) for index in header.carried)
        self._count = self._check()
        self.is_export, self.settings = header.is_export, self._settings()
        frames = (k for k in header.carried if self._names_a_frame(k))
        self.frame = next(map(self._only_value, frames), "")

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[StudyPose]:
        return (self._pose(row, {}) for row in self._file.rows() if not self._is_gap(row[1]))

    def table(self) -> Table:
        """Return all the poses at once, to be kept in a scene's `Study`."""
        poses = list(self)
        return Table(
            tuple(pose.name for pose in poses),
            tuple(pose.position + (pose.quat_xyzw or pose.approach or ()) for pose in poses),
            self.columns,
            tuple(pose.notes for pose in poses) if self.columns else (),
        )

    def _scales_in_captions(self) -> dict[Column, Column]:
        """Map each column that names no unit to the same column with a caption's unit."""
        file, scaled = self._file, dict[Column, Column]()
        comments = file.comments()
        file.note_skipped([number for number, _ in comments], "comments")
        for units in (METRES_PER, RADIANS_PER):
            bare = [c for c in self._header.numbers if c.units is units and c.scale is None]
            mentions = [
                (number, word, is_stated and number < file.header_row)
                for number, cells in (file.above + comments if bare else ())
                for word, is_stated in units_in(file.text_of(cells), units)
            ]
            unit = next((word for _, word, is_stated in mentions if is_stated), "")
            for number, word, _ in mentions:
                if units[word] != units.get(unit, 1.0):
                    raise InputError(
                        f"{file.path}, row {number}: it mentions '{word}', so the unit of "
                        f"{column_name(bare[0].index, bare[0].title)} is in doubt. Name it in the "
                        f"header, as '{bare[0].title} ({word})'."
                    )
            if unit:
                scaled |= {column: replace(column, scale=units[unit]) for column in bare}
                titles = quoted(tuple(column.title for column in bare))
                self.notices.append(f"{file.path.name} says that {titles} are in '{unit}'.")
        return scaled

    def _is_gap(self, cells: list[str]) -> bool:
        """Return whether it is a row that PlotJuggler wrote for the message of another topic."""
        return self._file.titles[0] == "__time" and not any(
            cells[column.index] for column in self._header.numbers if column.index < len(cells)
        )

    def _in_unit_of(self, row: Row, column: Column) -> Column:
        """Return the column with the unit that a caption, or the row's own unit cell, gives it."""
        (number, cells), column = row, self._scales.get(column, column)
        for index in self._header.units:
            words = words_of(cells[index]) if index < len(cells) else []
            if not words or not all(word in UNITS for word in words):
                cause = "this is no unit such as m, mm or in. Rename the column if it holds none."
                raise self._file.error(number, index, cause)
            for scale in (column.units[word] for word in words if word in column.units):
                if column.scale not in (None, scale):
                    cause = f"the table gives '{column.title}' another unit."
                    raise self._file.error(number, index, cause)
                column = replace(column, scale=scale)
        return column

    def _numbers(self, row: Row, columns: list[Column], bare: dict[Column, float]) -> list[float]:
        """Read those columns of a row, and add to `bare` the values that are in no named unit."""
        values = []
        for column in columns:
            value, has_unit = self._file.number(row, self._in_unit_of(row, column))
            values.append(value)
            if not has_unit:
                bare[column] = value
        return values

    def _pose(self, row: Row, bare: dict[Column, float]) -> StudyPose:
        (number, cells), header = row, self._header
        padded = cells + [""] * len(self._file.titles)
        name = _text_of(padded[header.name]) if header.name is not None else ""
        pose = StudyPose(
            name or f"row {number}",
            vec3(self._numbers(row, header.position, bare)),
            notes=tuple(_text_of(padded[index]) for index in header.carried),
        )
        given = [
            (kind, columns)
            for kind, columns in header.orientations.items()
            if any(column.index >= len(cells) or cells[column.index] for column in columns)
        ]
        if not given:
            return pose
        (kind, columns), *others = given
        if others:
            other = column_name(others[0][1][0].index, others[0][1][0].title)
            cause = f"this and {other} give the orientation in two ways. Rename or remove one."
            raise self._file.error(number, columns[0].index, cause)
        values = self._numbers(row, columns, bare)
        if kind == "rpy":
            return pose._replace(quat_xyzw=quat_from_rotation(rotation_from_rpy(values)))
        if (length := math.hypot(*values)) < 1e-9:
            cause = f"the {kind} is zero, so it gives no direction."
            raise self._file.error(number, columns[0].index, cause)
        if kind == "quaternion":
            x, y, z, w = (value / length for value in values)
            return pose._replace(quat_xyzw=(x, y, z, w))
        sign = -1 if kind == "normal" else 1
        return pose._replace(approach=vec3(sign * value / length + 0.0 for value in values))

    def _check(self) -> int:
        """Read every row once, so that no fault turns up halfway through a long run."""
        file, header = self._file, self._header
        for number, cells in file.above:
            if all(c.index < len(cells) and is_number(cells[c.index]) for c in header.position):
                cause = "this looks like a pose, but stands above the header. Move the header up."
                raise file.error(number, header.position[0].index, cause)
        count = far = unturned = 0
        first_far, first_large, gaps = None, None, []
        has_bare_angles, are_round = False, True
        for row in file.rows():
            if self._is_gap(row[1]):
                gaps.append(row[0])
                continue
            bare: dict[Column, float] = {}
            pose = self._pose(row, bare)
            count += 1
            if pose.quat_xyzw is None and pose.approach is None:
                unturned += 1
            if header.position[0] in bare and not header.is_export:
                self._refuse_unread_unit(row)
            lengths = [c for c in bare if c.units is METRES_PER and abs(bare[c]) > _FAR]
            if lengths:
                far, first_far = far + 1, first_far or (row, lengths[0])
            for column, angle in bare.items():
                if column.units is RADIANS_PER:
                    has_bare_angles = True
                    are_round &= angle % 0.5 == 0
                    first_large = first_large or (abs(angle) >= 2 and (row[0], column))
                    if abs(angle) > math.tau + 0.01:
                        raise self._doubt(row, column, "radians", "deg", "rad")
        if first_large and are_round:
            number, column = first_large
            cause = (
                "the angles are round numbers, as degrees are. Name the unit in the header, as "
                f"'{column.title} (deg)' or '{column.title} (rad)'."
            )
            raise file.error(number, column.index, cause)
        if first_far and 2 * far > count and not header.is_export:
            raise self._doubt(*first_far, "metres", "mm", "m")
        if not 0 < count <= MOST_POSES:
            raise InputError(f"{file.path}: it must hold 1 to {MOST_POSES:,} poses, not {count:,}.")
        if count > 1 and header.name is not None and _SUMS.fullmatch(pose.name):
            cause = f"'{pose.name}' seems to sum up the table. Remove the row, or rename the pose."
            raise file.error(row[0], header.name, cause)
        file.note_skipped(gaps, "rows with no pose")
        self._note_assumptions(count, unturned, has_bare_angles)
        return count

    def _refuse_unread_unit(self, row: Row) -> None:
        for index, cell in enumerate(row[1]):
            if cell != "in" and METRES_PER.get(cell, 1.0) != 1.0 and index != self._header.name:
                cause = f"'{cell}' may be the position's unit. If it is, title this column 'unit'; "
                raise self._file.error(row[0], index, cause + "if not, write 'x (m)' and so on.")

    def _doubt(self, row: Row, column: Column, assumed: str, likely: str, plain: str) -> InputError:
        return self._file.error(
            row[0],
            column.index,
            f"{row[1][column.index]} is too large to be in {assumed}. Name the unit in the header, "
            f"as '{column.title} ({likely})' or '{column.title} ({plain})'.",
        )

    def _names_a_frame(self, index: int) -> bool:
        """Return whether a column names the poses' frame, and does not count a video's frames."""
        if not _FRAME.fullmatch("".join(words_of(self._file.titles[index]))):
            return False
        return not all(is_number(c[index]) for _, c in self._file.rows() if c[index:] and c[index])

    def _only_value(self, index: int) -> str:
        """Return the text of a column that must be the same in every row."""
        value = None
        for number, cells in self._file.rows():
            cell = cells[index] if index < len(cells) else ""
            if value not in (None, cell) and not self._is_gap(cells):
                raise self._file.error(number, index, "it must be the same in every row.")
            value = value if self._is_gap(cells) else cell
        return value or ""

    def _settings(self) -> dict[str, Any]:
        settings: dict[str, Any] = {}
        for key, index in self._header.settings.items():
            text = self._only_value(index)
            try:
                settings[key] = value = json.loads(text.lower())
                if not isinstance(value, list if key == "tool_axis" else int):
                    raise ValueError
                Study(**settings)
            except (ValueError, TypeError, RecursionError):
                cause = f"'{text[:40]}' cannot be a study's '{key}'."
                raise self._file.error(self._file.header_row + 1, index, cause) from None
        return settings

    def _note_assumptions(self, count: int, unturned: int, has_bare_angles: bool) -> None:
        name, header = self._file.path.name, self._header
        if not self._file.header_row:
            self.notices.append(f"{name} has no header, so it is read as x, y and z in metres.")
        elif not header.orientations:
            others = f" ({quoted(self.columns)} carried along)" if self.columns else ""
            self.notices.append(f"{name} gives positions, and no orientations{others}.")
        elif unturned:
            self.notices.append(f"{name} gives no orientation for {unturned} of its {count} poses.")
        if has_bare_angles:
            self.notices.append(f"{name} names no unit for its angles, so they are in radians.")
        if "normal" in header.orientations:
            self.notices.append(
                f"{name} gives normals, which point out of a surface: the tool points the other "
                "way, and may spin about that line."
            )


def _titles_for(cells: list[str]) -> list[str]:
    """Return the titles of a table that has no header, if only one reading is likely."""
    if len(cells) == 3:
        return ["x", "y", "z"]
    if len(cells) not in _LIKELY_HEADERS:
        raise InputError(f"it has {len(cells)} columns of numbers, but {_NO_HEADER}")
    # After a comment mark, titles may be parted by spaces whatever parts the numbers.
    lines = " or ".join(f"'# {line}'" for line in _LIKELY_HEADERS[len(cells)])
    raise InputError(
        f"it has no header, and its {len(cells)} columns could mean several things. Add the "
        f"first line that is right for it, such as {lines}."
    )


def _is_row_of_units(cells: list[str]) -> bool:
    words = ["".join(words_of(cell)) for cell in cells]
    if not cells[0] and not any(words):  # dashes for "no unit", and no pose's name
        return True
    has_digits = any(character.isdigit() for word in words for character in word)
    return not has_digits and sum(word in METRES_PER for word in words) >= 3


def _text_of(cell: str) -> str:
    """Return a cell without the apostrophe by which our own export keeps a text from being run."""
    return cell[1:] if spreadsheet_text(cell[1:]) == cell else cell


def read_poses(path: PathLike) -> PoseFile:
    """Read and check a table of poses. docs/studies.md lists the columns that it may have.

    Args:
        path: A CSV file. Positions are in the world frame, and in metres unless a unit is named.

    Returns:
        An iterable of `StudyPose` that has a length, `columns`, `notices` and `table()`.

    Raises:
        InputError: Naming the row and the column of whatever is wrong or ambiguous.
    """
    return PoseFile(Path(path))
