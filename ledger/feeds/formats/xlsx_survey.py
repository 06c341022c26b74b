"""A pass over an xlsx file's XML for what calamine does not tell.

It reads error cells and uncalculated formulas as blanks, and sets memory aside for every cell
between a sheet's corners, however few are filled.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import IO

from ledger.feeds.formats.cells import Merge, Unreadable, error_cell
from ledger.feeds.formats.number_formats import Showing
from ledger.feeds.formats.xlsx_parts import Attributes, next_position, parse, position_of
from ledger.feeds.limits import MAX_WORKBOOK, MB, Refusal

_UNCALCULATED = Unreadable(
    "=...", "is a formula with no saved result; open the workbook in Excel and save it again"
)


class SheetSurvey:
    """A sheet's extent, merged cells, telling formats, and cells that hold no usable value."""

    def __init__(
        self, string_lengths: Sequence[int], never_calculated: bool, styles: Mapping[str, Showing]
    ) -> None:
        self._styles = styles
        self.styled_cells: dict[int, list[tuple[int, Showing]]] = defaultdict(list)
        self.height = self.width = 0
        self.merges: list[Merge] = []
        self.error_cells: dict[int, list[tuple[int, str]]] = defaultdict(list)
        self._string_lengths, self._never_calculated = string_lengths, never_calculated
        self._position = -1, -1
        self.text_size = self.filled = 0
        self._style = ""
        self._type: str | None = None
        self._value: str | None = None
        self._is_formula = self._in_value = False

    def read(self, part: IO[bytes]) -> None:
        parse(part, self._start, self._end, self._text)
        if self.text_size > MAX_WORKBOOK:
            raise Refusal(f"holds more than the limit of {MAX_WORKBOOK // MB} MB of text")

    def _start(self, name: str, attributes: Attributes) -> None:
        if name == "c":
            self._position = next_position(self._position, name, attributes)
            self._type, self._value, self._is_formula = attributes.get("t"), None, False
            self._style = attributes.get("s", "")
        elif name in ("v", "is"):
            self._value, self._in_value = "", name == "v"
        elif name == "f":
            self._is_formula = True
        elif name == "row":
            self._position = next_position(self._position, name, attributes)
        elif name == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            row, column = position_of(first)
            self.merges.append(Merge(row, position_of(last or first)[0], column))

    def _text(self, data: str) -> None:
        if self._in_value:
            self._value = (self._value or "") + data[:100]

    def _end(self, name: str) -> None:
        self._in_value = False
        if name != "c" or (self._value is None and not self._is_formula):
            return
        self.filled += 1
        row, column = self._position
        if row >= self.height or column >= self.width:
            self.height = max(self.height, row + 1)
            self.width = max(self.width, column + 1)
        if self._style in self._styles:
            self.styled_cells[row].append((column, self._styles[self._style]))
        if self._type == "e":
            self.error_cells[row].append((column, error_cell(self._value or "#VALUE!")))
        elif self._is_formula and self._has_no_result():
            self.error_cells[row].append((column, _UNCALCULATED))
        elif self._type == "s" and self._value:
            # calamine copies a shared string for each cell that uses it.
            self.text_size += self._string_lengths[int(self._value)]

    def _has_no_result(self) -> bool:
        if self._type == "str" and self._value is not None:
            return False  # its result is text, perhaps empty
        # Programs that cannot calculate write a 0, and ask Excel to calculate on opening.
        return not self._value or (self._never_calculated and self._value == "0")
