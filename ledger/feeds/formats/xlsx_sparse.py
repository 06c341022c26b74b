"""Reads a sheet that calamine would need too much memory for.

calamine sets memory aside for every cell between a sheet's corners, and copies a shared string for
each cell that uses it. So it is given a stand-in sheet that lists each different cell once.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from html import escape
from typing import IO, NamedTuple

from ledger.feeds.formats.cells import Cell
from ledger.feeds.formats.xlsx_parts import Attributes, next_position, parse

_SHEET = (
    '<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
    "<sheetData>{}</sheetData></worksheet>"
)


class _Written(NamedTuple):
    """A cell as the file has it."""

    type: str
    style: str
    text: str

    def as_a_row(self) -> str:
        """The 0 before it keeps the row from being left out if the cell turns out to be empty."""
        is_inline = self.type == "inlineStr"
        value = '<is><t xml:space="preserve">{}</t></is>' if is_inline else "<v>{}</v>"
        kind, style = escape(self.type or "n"), escape(self.style)
        cell = f'<c t="{kind}" s="{style}">{value.format(escape(self.text))}</c>'
        return f"<row><c><v>0</v></c>{cell}</row>"


def filled_cells(
    part: IO[bytes], read_sheet: Callable[[str], Iterable[list[Cell]]]
) -> dict[int, dict[int, Cell]]:
    """The cells that are not blank, by row and column. `read_sheet` takes a sheet's XML."""
    listing = _Listing()
    parse(part, listing.start, listing.end, listing.text)
    rows: dict[int, dict[int, Cell]] = defaultdict(dict)
    for places, value in listing.values(read_sheet):
        for row, column in places if value is not None else ():
            rows[row][column] = value
    return rows


class _Listing:
    def __init__(self) -> None:
        self._places: dict[_Written, list[tuple[int, int]]] = defaultdict(list)
        self._position = -1, -1
        self._attributes: Attributes = {}
        self._texts: list[str] = []
        self._in_value = self._in_pronunciation = False

    def start(self, name: str, attributes: Attributes) -> None:
        if name in ("row", "c"):
            self._position = next_position(self._position, name, attributes)
            self._attributes, self._texts = attributes, []
        self._in_pronunciation |= name == "rPh"
        self._in_value = name in ("v", "t") and not self._in_pronunciation

    def text(self, data: str) -> None:
        if self._in_value:
            self._texts.append(data)

    def end(self, name: str) -> None:
        self._in_value = False
        self._in_pronunciation &= name != "rPh"
        kind, style = self._attributes.get("t", ""), self._attributes.get("s", "0")
        if name == "c" and self._texts and kind != "e":  # the survey has the errors
            self._places[_Written(kind, style, "".join(self._texts))].append(self._position)

    def values(
        self, read_sheet: Callable[[str], Iterable[list[Cell]]]
    ) -> Iterator[tuple[list[tuple[int, int]], Cell]]:
        if self._places:
            rows = read_sheet(_SHEET.format("".join(cell.as_a_row() for cell in self._places)))
            for places, cells in zip(self._places.values(), rows, strict=True):
                yield places, cells[1] if len(cells) > 1 else None
