"""Delimited text as spreadsheets and programs save it: finding its header, rows and numbers."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from pathlib import Path

from ikspark import limits
from ikspark.errors import InputError, errors_at
from ikspark.formats.text.cell_numbers import Column, decimal_marks, is_number, read_number
from ikspark.formats.text.files import read_text
from ikspark.model.phrases import listed

_DELIMITERS = ",;\t| "
_TITLE_ROWS = 100  # at most, above the header
_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods", ".numbers")
_LINE = re.compile(r"[^\n]*\n|[^\n]+")
_INVISIBLE = "\ufeff\u200b\u200e\u200f"
_NO_COMMENT = re.compile(r"#(\d+|#+|N/?[AV]|[A-Z/0]+[!?])")  # a numbered name, or a failed formula
_BARE_NUMBER = re.compile(r"[-+]?(\d+([.,]\d+|\.)?|\.\d+)([eE][-+]?\d+)?")
Row = tuple[int, list[str]]  # its number as a spreadsheet shows it, and its cells


def column_name(index: int, title: str) -> str:
    """Name a column as a spreadsheet does: "column B ('x')"."""
    letters, number = "", index + 1
    while number:
        number, digit = divmod(number - 1, 26)
        letters = chr(ord("A") + digit) + letters
    return f"column {letters} ('{title}')" if title else f"column {letters}"


class TableFile:
    """A table in a text file. Its rows are parsed again on each pass, so that none is held.

    Args:
        path: The file.
        count_titles: Returns how many of the wanted titles a row holds.
        needed: How many the header must hold.
        advice: What the error says if no row does.
        titles_for: Returns the titles of a table that is only numbers, from its first row, or
            raises an InputError. Without it, such a table is refused with `advice`.

    Attributes:
        titles: The header's cells.
        header_row: Its number, or 0 if there is none. Rows of data come after it.
        above: The rows above the header.
        number_columns: Those that the caller reads as numbers. Set them before reading rows.
        notices: What was assumed in reading the file.
    """

    def __init__(
        self,
        path: Path,
        count_titles: Callable[[list[str]], int],
        needed: int,
        advice: str,
        titles_for: Callable[[list[str]], list[str]] | None = None,
    ) -> None:
        if path.suffix.lower() in _WORKBOOKS:
            raise InputError(f"{path}: this is a workbook. Save the sheet as CSV, and use that.")
        self.path, self.notices = path, list[str]()
        self._text = read_text(path, self.notices, limits.TABLE_BYTES)
        if titles_for and (first := self._leading_numbers()):
            with errors_at(str(path)):
                self._delimiter, self.header_row, cells = first[1], 0, titles_for(first[0])
        else:
            found = self._find_header(count_titles, needed, advice)
            self._delimiter, (self.header_row, cells) = found
        self.titles = self.as_titles(cells)
        self._width = max(index for index, title in enumerate(self.titles) if title) + 1
        rows = islice(self._parse(self._delimiter, strict=False), _TITLE_ROWS)
        self.above = [row for row in rows if row[0] < self.header_row]
        if cells[0].startswith("#"):
            self._delimiter = self._delimiter_of_data()
        self.number_columns: Sequence[Column] = ()
        self._marks: set[str] | None = None

    def as_titles(self, cells: list[str]) -> list[str]:
        """Return a row of titles or units, less the comment mark that numpy.savetxt adds."""
        first = cells[0].removeprefix("# ")
        if self._delimiter != " ":
            return [first, *cells[1:]]
        titles: list[str] = []
        for cell in cells[1:] if first == "#" else cells:
            if titles and cell.startswith(("(", "[")) and not titles[-1].endswith((")", "]")):
                titles[-1] += f" {cell}"  # the unit in "x (mm)"
            else:
                titles.append(cell)
        return titles

    def text_of(self, cells: list[str]) -> str:
        """Join a row's cells, as they stand in the file."""
        return self._delimiter.replace("\t", ",").join(cells)

    def _parse(self, delimiter: str, *, strict: bool = True) -> Iterator[Row]:
        """Yield the rows that are not blank."""
        padding = re.compile(f'" +(?=[{delimiter}\n]|$)')  # which a strict reader would refuse
        lines = (padding.sub('"', match[0]) for match in _LINE.finditer(self._text))
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
        number = 0
        try:
            for number, row in enumerate(reader, 1):
                if any(cells := [cell.strip(_INVISIBLE).strip() for cell in row]):
                    yield number, cells
        except csv.Error:
            if strict:
                raise InputError(
                    f"{self.path}, row {number + 1}: a cell never ends; a quotation mark "
                    "is missing or stray."
                ) from None

    def _leading_numbers(self) -> tuple[list[str], str] | None:
        """Return the first row and its delimiter, if it is numbers and no header follows."""
        for delimiter in _DELIMITERS:
            rows = [cells for _, cells in islice(self._parse(delimiter, strict=False), _TITLE_ROWS)]
            first = list(filter(None, rows[0])) if rows else []
            if first[1:] and all(map(_BARE_NUMBER.fullmatch, first)):
                if all(any(map(is_number, cells)) or cells[0][:1] == "#" for cells in rows):
                    return first, delimiter
        return None

    def _find_header(
        self, count_titles: Callable[[list[str]], int], needed: int, advice: str
    ) -> tuple[str, Row]:
        """Return the delimiter and the header: the last row above the numbers that has the titles,
        since a caption may have them too.
        """
        best, nearest = None, (0, "")
        for delimiter in _DELIMITERS:
            for number, cells in islice(self._parse(delimiter, strict=False), _TITLE_ROWS):
                if best and any(map(is_number, cells[1:])):
                    break
                if (count := count_titles(cells)) >= needed:
                    best = delimiter, (number, cells)
                elif delimiter != " " and count > nearest[0]:
                    nearest = count, f", row {number}"
            if best:
                return best
        raise InputError(f"{self.path}{nearest[1]}: {advice}")

    def _delimiter_of_data(self) -> str:
        """Return the delimiter that fits the first row of data, since savetxt takes any header."""
        for delimiter in (self._delimiter, *_DELIMITERS):
            rows = self._parse(delimiter, strict=False)
            data = (c for number, c in rows if number > self.header_row and c[0][:1] != "#")
            if len(next(data, ())) == len(self.titles):
                return delimiter
        return self._delimiter

    def below(self) -> Iterator[Row]:
        """Yield every row below the header, comments included."""
        return (row for row in self._parse(self._delimiter) if row[0] > self.header_row)

    def is_comment(self, cells: list[str]) -> bool:
        """Return whether a row begins with # and is not data, as a row named "#1" is."""
        if not cells[0].startswith("#") or _NO_COMMENT.fullmatch(cells[0]):
            return False
        numbers = [c.index < len(cells) and is_number(cells[c.index]) for c in self.number_columns]
        return not (all(numbers) if cells[0] == "#" else any(numbers))

    def rows(self) -> Iterator[Row]:
        """Yield the rows of data: not comments, and not repeats of the header."""
        for number, cells in self.below():
            if not self.is_comment(cells) and cells != self.titles:
                if any(cells[self._width :]):
                    cause = "the row has more cells than the header."
                    if self._delimiter == ",":
                        cause += " If its numbers have decimal commas, separate the cells by "
                        cause += "semicolons."
                    raise self.error(number, self._width, cause)
                yield number, cells

    def comments(self) -> list[Row]:
        """Return the comments below the header."""
        return [row for row in self.below() if self.is_comment(row[1])] if "#" in self._text else []

    def note_skipped(self, numbers: Sequence[int], reason: str) -> None:
        """Add a notice that the rows with these numbers were passed over."""
        if numbers:
            rows = listed([f"row {number}" for number in numbers])
            self.notices.append(f"In {self.path.name}, {reason} were passed over: {rows}.")

    def number(self, row: Row, column: Column) -> tuple[float, bool]:
        """Return a cell's value in metres or radians, and whether its unit was named.

        Raises:
            InputError: The cell is missing, empty, no number, or ambiguous.
        """
        if column.index >= len(row[1]):
            raise self.error(row[0], column.index, "the row ends before this column.")
        try:
            return read_number(row[1][column.index], column, self._decimal_marks)
        except InputError as error:
            raise self.error(row[0], column.index, str(error)) from None

    def _decimal_marks(self) -> set[str]:
        if self._marks is None:
            rows, columns = (cells for _, cells in self.rows()), self.number_columns
            marks = decimal_marks(r[c.index] for r in rows for c in columns if c.index < len(r))
            is_plain = self._delimiter == "," and '"' not in self._text
            self._marks = marks or ({"."} if is_plain else set())
        return self._marks

    def error(self, number: int, index: int, cause: str) -> InputError:
        """Return an error that names the file, the row with that number, and the column."""
        column = column_name(index, self.titles[index] if index < len(self.titles) else "")
        return InputError(f"{self.path}, row {number}, {column}: {cause}")
